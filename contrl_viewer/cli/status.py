"""`contrl status`"""

import argparse
import sys
from itertools import chain
from pathlib import Path

from contrl_viewer.cli.inputs import require_reachable
from contrl_viewer.cli.output import FINE, FOUND_ERRORS, print_pieces
from contrl_viewer.directory.library import Library
from contrl_viewer.errors import InputError
from contrl_viewer.export.as_csv import table_csv
from contrl_viewer.export.overview import TABLE_HEADINGS, overview_json, overview_text, table_rows
from contrl_viewer.overview import words
from contrl_viewer.overview.survey import survey
from contrl_viewer.wording import counted, quoted, sentences, visible


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_status)
    parser.epilog = "Exit status: 0 nothing is open; 1 something is; 2 it could not be done."
    add = parser.add_argument
    add("paths", type=Path, metavar="PATH", nargs="+", help="folders, archives or files")
    add("--format", choices=("text", "json", "csv"), default="text")
    add("--document", metavar="NUMBER", help="tell what became of this document")
    add("--all", action="store_true", help="also list the interchanges that are not open")


def _status(options: argparse.Namespace) -> int:
    overview = survey(options.paths, Library())
    rows, lines = overview.rows, overview_text(overview, shows_all=options.all)
    if options.document is not None:
        sendings = words.sendings_of(overview, options.document)
        rows = [*dict.fromkeys(each.row for each in sendings)]
        lines = (
            "\n  ".join(map(visible, [f"{each.headline}.", *each.steps]))
            for each in words.stories(sendings)
        )
        partners = {row.partner for row in rows}
        lost = (each for each in overview.strays if each.rejects and each.parties[1] in partners)
        doubts = (
            f"{each.position.path} fits no sent file. {words.stray_note(each)}" for each in lost
        )
        lines = chain(lines, map(visible, doubts))
    if not rows:
        require_reachable(overview.away)
    if not rows and options.document is not None:
        unread = f"{counted(len(overview.unread), 'file')} could not be read in full."
        text = f"No document {quoted(options.document)} is among what was sent."
        raise InputError(sentences(text, unread * bool(overview.unread)))
    if options.format == "json":
        print_pieces(overview_json(overview, rows))
    elif options.format == "csv":
        sys.stdout.buffer.write(table_csv(table_rows(rows), TABLE_HEADINGS))
    else:
        print_pieces(f"{line}\n" for line in lines)
    require_reachable(overview.away)
    return FOUND_ERRORS if any(each.is_open for each in rows) else FINE
