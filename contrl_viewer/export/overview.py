"""The overview as text, JSON and a table."""

import json
from collections.abc import Iterable, Iterator, Sequence

from contrl_viewer.diagnose.pairing.times import time_of
from contrl_viewer.export.as_json import SCHEMA, json_safe
from contrl_viewer.overview import words
from contrl_viewer.overview.rows import Overview, Row
from contrl_viewer.wording import counted, visible

TABLE_HEADINGS = (*words.Line._fields, "open", "path")
_LISTED = 20  # strays, and unread files


def table_rows(rows: Iterable[Row]) -> Iterator[Sequence[str]]:
    """With every document's number, so that a spreadsheet can be searched for one."""
    for row in rows:
        numbers = ", ".join(filter(None, (each.number for each in row.sent.headings)))
        line = words.line_of(row)
        yield (
            *line._replace(documents=numbers or line.documents),
            "yes" if row.is_open else "no",
            str(row.sent.position.path),
        )


def overview_text(overview: Overview, *, shows_all: bool) -> Iterator[str]:
    yield f"{words.headline(overview)}."
    if rows := overview.rows if shows_all else overview.open_rows:
        yield ""
        yield from _aligned([[*map(str.capitalize, words.Line._fields)], *map(words.line_of, rows)])
    if rest := words.tally(each for each in overview.rows if not each.is_open):
        yield from ("", f"Not open: {rest}.")
    yield from loose_ends(overview, shows_all=shows_all)


def loose_ends(overview: Overview, *, shows_all: bool) -> Iterator[str]:
    strays = [f"{each.position.path}: {words.stray_note(each)}" for each in overview.strays]
    unread = [f"{path}: {reason}" for path, reason in overview.unread.items()]
    for title, lines in (
        (f"{counted(len(strays), 'answer')} to nothing that is here:", strays),
        (f"{counted(len(unread), 'file')} could not be read in full:", unread),
    ):
        shown = lines if shows_all else lines[:_LISTED]
        if shown:
            yield from ("", title, *(f"  {visible(each)}" for each in shown))
        if more := len(lines) - len(shown):
            yield f"  And {more:,} more; --all lists them."


def _aligned(lines: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        yield visible("  ".join(map(str.ljust, line, widths)).rstrip())


def overview_json(overview: Overview, rows: Iterable[Row]) -> Iterator[str]:
    fields = {
        "schema": SCHEMA,
        "notes": words.away_notes(overview.away),
        "strays": [
            {"path": json_safe(str(each.position.path)), "reference": json_safe(each.reference)}
            for each in overview.strays
        ],
        "unread": [
            {"path": json_safe(path), "reason": json_safe(reason)}
            for path, reason in overview.unread.items()
        ],
    }
    yield json.dumps(fields)[:-1] + ', "interchanges": ['
    for number, row in enumerate(rows):
        yield (",\n" if number else "\n") + json.dumps(_row_fields(row))
    yield "]}\n"


def _row_fields(row: Row) -> dict[str, object]:
    sent, time = row.sent, time_of(row.sent.prepared)
    return {
        "reference": json_safe(sent.reference),
        "sender": json_safe(sent.parties[0].identification),
        "recipient": json_safe(sent.parties[1].identification),
        "sent": time.isoformat() if time else None,
        "path": json_safe(str(sent.position.path)),
        "status": row.status,
        "open": row.is_open,
        "cause": json_safe(row.judgement.cause) or None,
        "answers": [*dict.fromkeys(json_safe(str(each.position.path)) for each in row.answers)],
        "documents": [
            {
                "document": json_safe(each.heading.number) or None,
                "type": json_safe(each.heading.type),
                "status": each.status,
                "settled_by": json_safe(by.sent.reference) if (by := each.settled_by) else None,
            }
            for each in row.sendings()
        ],
    }
