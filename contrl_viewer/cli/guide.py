"""`contrl guide`"""

import argparse
from pathlib import Path

from contrl_viewer.cli.directory import print_summaries, show_progress
from contrl_viewer.cli.output import FINE
from contrl_viewer.directory.library import Library
from contrl_viewer.errors import InputError
from contrl_viewer.wording import visible


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    importing = actions.add_parser(
        "import", help="import a partner's PDF, or a BDEW guide's Word or XML edition"
    )
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.add_argument("--partner", metavar="ID", help="for a PDF: the recipient in the UNB")
    importing.add_argument("--message", metavar="TYPE", help="for a PDF: such as INVOIC")
    importing.set_defaults(run=_import_guide)
    actions.add_parser("list", help="list the imported guides").set_defaults(run=_list_guides)
    removing = actions.add_parser(
        "remove", help="remove a guide, such as UTILTS 1.1e or INVOIC for ACME"
    )
    removing.add_argument("name", nargs="+", metavar="NAME")
    removing.set_defaults(run=_remove_guide)


def _import_guide(options: argparse.Namespace) -> int:
    from contrl_viewer.directory.readers.un_archive import looks_like_directory  # slow to import

    if looks_like_directory(options.file):
        name = visible(options.file.name)
        raise InputError(f"{name} is a UN directory: use “contrl directory import”.")
    if options.partner is None and options.message is None:
        summary = Library().import_guide(options.file, show_progress)
    else:
        tie = options.partner or "", options.message or ""
        summary = Library().import_pdf(options.file, *tie, show_progress)
    print(visible(f"Imported {summary}"))
    return FINE


def _list_guides(_options: argparse.Namespace) -> int:
    print_summaries(Library().guide_summaries(), "No guide is imported.")
    return FINE


def _remove_guide(options: argparse.Namespace) -> int:
    print(visible(f"Removed {Library().remove_guide(' '.join(options.name))}"))
    return FINE
