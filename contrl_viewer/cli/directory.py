"""`contrl directory`"""

import argparse
import sys
from pathlib import Path

from contrl_viewer.cli.output import (
    FINE,
    tell,
)
from contrl_viewer.directory.library import WHERE_TO_GET, Library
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


def _import_release(options: argparse.Namespace) -> int:
    def show(share: float) -> None:
        if sys.stderr.isatty():
            print(f"Importing… {share:4.0%}", end="\r", file=sys.stderr)

    print(visible(f"Imported {Library().import_archive(options.archive, show)}"))
    return FINE


def _list_releases(_options: argparse.Namespace) -> int:
    summaries = Library().summaries()
    for summary in summaries:
        print(visible(str(summary)))
    if not summaries:
        tell(f"No release is imported. The archives are at {WHERE_TO_GET}.")
    return FINE


def _remove_release(options: argparse.Namespace) -> int:
    print(f"Removed {Library().remove(options.release)}")
    return FINE
