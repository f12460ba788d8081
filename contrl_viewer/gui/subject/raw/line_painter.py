"""Painting one row of raw text with its position, its marks and the selection."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colour, colours
from contrl_viewer.gui.subject.marks import TextMark, starting_in
from contrl_viewer.gui.subject.raw.row_layout import Row

PADDING = 8
_CENTRED = Qt.AlignmentFlag.AlignVCenter
_RIGHT = _CENTRED | Qt.AlignmentFlag.AlignRight
_GAP_LABELS = ("↓ segment missing", "↓ missing", "↓")


class Selection(NamedTuple):
    place: Span | None
    is_gap: bool
    text: Span | None


def paint_mark(painter: QPainter, box: QRectF, tone: str) -> None:
    """A box without width marks an empty value."""
    theme = colours()
    if box.width():
        painter.fillRect(box, colour(theme.bad_mark if tone == "bad" else theme.tint(tone)))
    line = box.adjusted(0, box.height() - 2, 0, 0) if box.width() else box.adjusted(-1, 0, 1, 0)
    painter.fillRect(line, colour(theme.ink(tone)))


def paint_frame(painter: QPainter, box: QRectF) -> None:
    room = 1 if box.width() else 3
    painter.setPen(QPen(colour(colours().accent), 1))
    painter.drawRect(box.adjusted(-room, -0.5, room, 0.5))


class RowPainter:
    def __init__(self, painter: QPainter, row: Row, rect: QRectF, gutter: int) -> None:
        self._painter, self._row, self._rect, self._gutter = painter, row, rect, gutter
        self._left = gutter + PADDING
        self._theme = colours()

    def paint(self, marks: Sequence[TextMark], selection: Selection) -> None:
        painter, theme, rect, row = self._painter, self._theme, self._rect, self._row
        start, end = row.line.span
        place = None if selection.is_gap else selection.place
        is_current = place is not None and (
            start <= place.start < end or place.start < start < place.end
        )
        is_part = is_current and place and start <= place.start and place.end <= end
        part = place if is_part and place and row.shows(place) else None
        nearby = starting_in(marks, start, end + 1)
        inline = [each for each in nearby if not each.is_gap and each.span.end <= end]
        if is_current:
            painter.fillRect(rect, colour(theme.container))
        if part:
            painter.fillRect(self._box(part), colour(theme.selection))
        for mark in inline:
            if row.shows(mark.span):
                paint_mark(painter, self._box(mark.span), mark.tone)
        if part:
            paint_frame(painter, self._box(part))
        if selection.text and row.shows(selection.text):
            painter.fillRect(self._box(selection.text), colour(theme.selection))
        row.text.draw(painter, QPointF(self._left, rect.center().y() - row.text.height() / 2))
        for mark in nearby if row.is_last else ():
            if mark.is_gap and mark.span.start > start:
                self._gap(mark, is_current=selection.is_gap and selection.place == mark.span)
        self._position(inline[0].tone if inline else "")

    def _box(self, span: Span) -> QRectF:
        left, right = map(self._row.x_of, span)
        return QRectF(self._left + left, self._rect.y() + 1, right - left, self._rect.height() - 2)

    def _gap(self, mark: TextMark, *, is_current: bool) -> None:
        painter, rect = self._painter, self._rect
        style = Qt.PenStyle.SolidLine if is_current else Qt.PenStyle.DotLine
        painter.setPen(QPen(colour(self._theme.ink(mark.tone)), 2, style))
        painter.drawLine(QLineF(self._gutter, rect.bottom() - 1, rect.right(), rect.bottom() - 1))
        room = rect.adjusted(self._left + self._row.x_of(self._row.span.end) + 2 * PADDING, 0, 0, 0)
        width_of = painter.fontMetrics().horizontalAdvance
        fitting = (text for text in _GAP_LABELS if width_of(text) <= room.width())
        painter.drawText(room, _CENTRED, next(fitting, ""))

    def _position(self, tone: str) -> None:
        painter, row, y, height = self._painter, self._row, self._rect.y(), self._rect.height()
        ink = colour(self._theme.ink(tone or "quiet"))
        if row.is_first and row.line.position:
            painter.setPen(ink)
            room = QRectF(0, y, self._gutter - PADDING / 2, height)
            painter.drawText(room, _RIGHT, str(row.line.position))
        if tone:
            bar = QRectF(0, y, 3, height)
            painter.fillRect(bar.adjusted(0, 2 * row.is_first, 0, -2 * row.is_last), ink)
