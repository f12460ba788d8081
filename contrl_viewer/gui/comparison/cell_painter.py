"""Painting a cell: its position, its text wrapped to the width, and its marks."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.comparison.cells import CONTENT, Cell
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font, scaled_font
from contrl_viewer.gui.subject.raw.line_painter import paint_frame, paint_mark
from contrl_viewer.gui.subject.raw.row_layout import lay_out

_MARGIN = 2
_DEEPEST = 4
_CENTRED = Qt.AlignmentFlag.AlignVCenter


def line_height() -> int:
    return round(QFontMetricsF(fixed_font()).height()) + 2


def cell_height(lines: int = 1) -> int:
    return lines * line_height() + 2 * _MARGIN


class CellLayout:
    """Coordinates count from the cell's top left corner."""

    def __init__(self, cell: Cell, width: int, digits: int) -> None:
        self.cell = cell
        self._font, self._step = fixed_font(), line_height()
        letter = QFontMetricsF(self._font).horizontalAdvance("8")
        self._gutter = (digits + 1.5) * letter
        self._left = self._gutter + (1.5 + 2 * min(cell.depth, _DEEPEST)) * letter
        room = max(width - self._left - letter, 12 * letter)
        self._rows = (
            lay_out(cell.line, cell.shown, self._font, colours(), room) if cell.line else []
        )
        self.height = cell_height(len(self._rows) + bool(cell.note) or 1)

    def _band(self, number: int, left: float, width: float) -> QRectF:
        return QRectF(left, _MARGIN + number * self._step, width, self._step)

    def boxes(self, span: Span) -> Iterator[QRectF]:
        """One for each row that the span touches; without width where it is empty."""
        for number, row in enumerate(self._rows):
            if row.shows(span):
                left, right = map(row.x_of, span)
                yield self._band(number, self._left + left, right - left)

    def paint(self, painter: QPainter, rect: QRectF, selected: Span | None) -> None:
        theme, cell = colours(), self.cell
        if cell.tone:
            painter.fillRect(rect, colour(theme.tint(cell.tone)))
        elif cell.line is None:
            painter.fillRect(rect, colour(theme.window))
        tones = [cell.tone, *(mark.tone for mark in reversed(cell.marks))]
        tone = next((each for each in tones if each not in ("", CONTENT)), "")
        if tone:
            painter.fillRect(QRectF(0, 1, 3, rect.height() - 2), colour(theme.ink(tone)))
        for mark in cell.marks:
            for box in self.boxes(mark.span):
                if mark.tone == CONTENT:
                    painter.fillRect(box, colour(theme.neutral_tint))
                else:
                    paint_mark(painter, box, mark.tone)
        for box in self.boxes(selected) if selected else ():
            paint_frame(painter, box)
        painter.setPen(colour(theme.text))
        for number, row in enumerate(self._rows):
            middle = self._band(number, 0, 0).center().y()
            row.text.draw(painter, QPointF(self._left, middle - row.text.height() / 2))
        painter.setPen(colour(theme.ink(tone or "quiet")))
        if cell.line and cell.line.position:
            painter.setFont(self._font)
            right = _CENTRED | Qt.AlignmentFlag.AlignRight
            painter.drawText(self._band(0, 0, self._gutter), right, str(cell.line.position))
        if cell.note:
            painter.setFont(scaled_font())
            band = self._band(len(self._rows), self._left, rect.width())
            painter.drawText(band, _CENTRED, cell.note)
