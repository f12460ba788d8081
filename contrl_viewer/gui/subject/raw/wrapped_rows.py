"""The rows that a file makes at one width, found from a byte and laid out only when asked for."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import islice

from PySide6.QtGui import QFont

from contrl_viewer.edifact.lines import Line, LineKind, Lines
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colours
from contrl_viewer.gui.subject.raw.row_layout import Row, lay_out

_PIECE = 2048  # bytes; a longer line is wrapped piece by piece, each from a new row
_KEPT = 400  # pieces
_LONGEST_CHARACTER = 4


class WrappedRows:
    def __init__(self, lines: Lines, font: QFont, width: float) -> None:
        self._lines = lines
        self._line = lru_cache(_KEPT)(lines.line)
        self._rows_of = lru_cache(_KEPT)(partial(lay_out, font=font, theme=colours(), width=width))

    def at(self, offset: int) -> Row:
        """The row that holds the byte, or the last row before it."""
        line = self._line(self._lines.row_at(offset))
        offset = max(min(offset, line.span.end - 1), line.span.start)
        rows = self._rows_of(line, _piece_at(line, offset))
        return rows[bisect_right(rows, offset, key=lambda row: row.span.start) - 1]

    def onward(self, row: Row) -> Iterator[Row]:
        while True:
            yield row
            if not row.is_last:
                row = self.at(row.span.end)
            elif (number := self._lines.row_at(row.span.start) + 1) < len(self._lines):
                row = self.at(self._line(number).span.start)
            else:
                return

    def moved(self, row: Row, steps: int) -> Row:
        if steps >= 0:
            return list(islice(self.onward(row), steps + 1))[-1]
        for _ in range(-steps):
            row = self.at(row.span.start - 1)
        return row


def _piece_at(line: Line, offset: int) -> Span:
    start, end = line.span
    if end - start <= _PIECE or line.kind == LineKind.OBJECT:
        return line.span
    number = (offset - start) // _PIECE
    number -= offset < _cut(line, number)
    return Span(_cut(line, number), _cut(line, number + 1))


def _cut(line: Line, number: int) -> int:
    """Where a piece starts: never inside a character of UTF-8."""
    data, cut = line.interchange.tokenizer.data, line.span.start + number * _PIECE
    for at in range(cut, min(cut + _LONGEST_CHARACTER, line.span.end)):
        if number == 0 or data[at] & 0xC0 != 0x80:
            return at
    return min(cut + _LONGEST_CHARACTER - 1, line.span.end)
