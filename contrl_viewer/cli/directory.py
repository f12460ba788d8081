"""`contrl directory`"""

import argparse
import sys
from pathlib import Path

from contrl_viewer.cli.output import FINE, tell
from contrl_viewer.directory.downloads import DOWNLOAD_PAGE
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.summary import Summary
from contrl_viewer.errors import InputError
from contrl_viewer.wording import visible


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    importing = actions.add_parser("import", help="import an official archive, such as d96a.zip")
    importing.add_argument("archive", type=Path, metavar="ARCHIVE")
    importing.set_defaults(run=_import_release)
    actions.add_parser("list", help="list the imported releases").set_defaults(run=_list_releases)
    removing = actions.add_parser("remove", help="remove a release, such as D96A")
    removing.add_argument("release", metavar="RELEASE")
    removing.set_defaults(run=_remove_release)


def show_progress(share: float) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"Importing… {share:4.0%}", end="\r", file=sys.stderr)


def print_summaries(summaries: list[Summary], if_none: str) -> None:
    for summary in summaries:
        print(visible(str(summary)))
    if not summaries:
        tell(if_none)


def _import_release(options: argparse.Namespace) -> int:
    from contrl_viewer.directory.readers.guides import looks_like_guide  # zipfile is slow to import

    if looks_like_guide(options.archive):
        raise InputError(f"{visible(options.archive.name)} is a guide: use “contrl guide import”.")
    print(visible(f"Imported {Library().import_archive(options.archive, show_progress)}"))
    return FINE


def _list_releases(_options: argparse.Namespace) -> int:
    if_none = f"No release is imported. The archives are at {DOWNLOAD_PAGE}"
    print_summaries(Library().summaries(), if_none)
    return FINE


def _remove_release(options: argparse.Namespace) -> int:
    print(f"Removed {Library().remove(options.release)}")
    return FINE
