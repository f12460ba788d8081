"""The table of messages for a spreadsheet."""

import csv
import io
from collections.abc import Iterable

from contrl_viewer.diagnose.causes.message_table import MessageRow
from contrl_viewer.wording import visible

_FORMULA_STARTS = ("=", "+", "-", "@")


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


def _as_text(value: str) -> str:
    value = visible(value)
    return f"'{value}" if value.lstrip().startswith(_FORMULA_STARTS) else value
