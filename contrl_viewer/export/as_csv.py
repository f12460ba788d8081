"""A table for a spreadsheet."""

import csv
import html
import io
from collections.abc import Iterable, Sequence

from contrl_viewer.diagnose.causes.message_table import MessageRow
from contrl_viewer.wording import visible

_FORMULA_STARTS = ("=", "+", "-", "@")
_HTML_START = (
    '<html><head><meta charset="utf-8"><style>th { text-align: left; } '
    'td { mso-number-format: "\\@"; }</style></head><body><table>'
)
Rows = Iterable[Sequence[str]]


def table_text(rows: Rows, headings: Sequence[str], delimiter: str = ",") -> str:
    """With a tab as the delimiter, it can be pasted into a spreadsheet."""
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter)
    if headings:
        writer.writerow(headings)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def table_csv(rows: Rows, headings: Sequence[str] = MessageRow._fields) -> bytes:
    """Excel takes a file for UTF-8 only if it has a byte order mark."""
    return table_text(rows, headings).encode("utf-8-sig")


def table_html(rows: Rows, headings: Sequence[str]) -> str:
    """For the clipboard. From plain text, Excel would make 123 of “000123” and a date of “3-12”."""

    def line(tag: str, values: Iterable[str]) -> str:
        cells = (f"<{tag}>{html.escape(_as_text(each))}</{tag}>" for each in values)
        return f"<tr>{''.join(cells)}</tr>"

    lines = [line("th", headings)] * bool(headings) + [line("td", row) for row in rows]
    return "\n".join([_HTML_START, *lines, "</table></body></html>"])


def _as_text(value: str) -> str:
    value = visible(value)
    return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
