"""The table of messages for a spreadsheet."""

import csv
import html
import io
from collections.abc import Iterable

from contrl_viewer.diagnose.causes.message_table import MessageRow
from contrl_viewer.wording import visible

_FORMULA_STARTS = ("=", "+", "-", "@")
_HTML_START = (
    '<html><head><meta charset="utf-8"><style>th { text-align: left; } '
    'td { mso-number-format: "\\@"; }</style></head><body><table>'
)


def table_text(rows: Iterable[MessageRow], delimiter: str = ",", *, has_header: bool = True) -> str:
    """With a tab as the delimiter, it can be pasted into a spreadsheet."""
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter)
    if has_header:
        writer.writerow(MessageRow._fields)
    writer.writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def table_csv(rows: Iterable[MessageRow]) -> bytes:
    """Excel takes a file for UTF-8 only if it has a byte order mark."""
    return table_text(rows).encode("utf-8-sig")


def table_html(rows: Iterable[MessageRow], *, has_header: bool = True) -> str:
    """For the clipboard. From plain text, Excel would make 123 of “000123” and a date of “3-12”."""

    def line(tag: str, values: Iterable[str]) -> str:
        cells = (f"<{tag}>{html.escape(_as_text(each))}</{tag}>" for each in values)
        return f"<tr>{''.join(cells)}</tr>"

    lines = [line("th", MessageRow._fields)] * has_header + [line("td", row) for row in rows]
    return "\n".join([_HTML_START, *lines, "</table></body></html>"])


def _as_text(value: str) -> str:
    value = visible(value)
    return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
