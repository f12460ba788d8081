"""Painting one line of raw text with its position, its marks and the selection."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from contrl_viewer.edifact.lines import Line
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colour, colours
from contrl_viewer.gui.subject.marks import TextMark, TextMarks
from contrl_viewer.gui.subject.raw.row_layout import RowLayout

PADDING = 8
_CENTRED = Qt.AlignmentFlag.AlignVCenter
_RIGHT = _CENTRED | Qt.AlignmentFlag.AlignRight


class Selection(NamedTuple):
    place: Span | None
    is_gap: bool
    text: Span | None


class LinePainter:
    def __init__(
        self, painter: QPainter, line: Line, layout: RowLayout, rect: QRectF, left: float
    ) -> None:
        """`rect` is the whole row, and `left` is where the layout starts in it."""
        self._painter, self._line, self._layout = painter, line, layout
        self._rect, self._left = rect, left
        self._theme = colours()

    def paint(self, gutter: int, marks: TextMarks, selection: Selection) -> None:
        painter, theme, rect, (start, end) = self._painter, self._theme, self._rect, self._line.span
        place = None if selection.is_gap else selection.place
        is_current = place is not None and (
            start <= place.start < end or place.start < start < place.end
        )
        part = place if is_current and place and start <= place.start and place.end <= end else None
        nearby = marks.starting_in(start, end + 1)
        inline = [each for each in nearby if not each.is_gap and each.span.end <= end]
        if is_current:
            painter.fillRect(rect, colour(theme.container))
        if part:
            painter.fillRect(self._box(part), colour(theme.selection))
        for mark in inline:
            self._mark(mark)
        if part:
            room = 1 if part.end > part.start else 3
            painter.setPen(QPen(colour(theme.accent), 1))
            painter.drawRect(self._box(part).adjusted(-room, -0.5, room, 0.5))
        if selection.text and selection.text.start < end and start < selection.text.end:
            painter.fillRect(self._box(selection.text), colour(theme.selection))
        self._layout.layout.draw(
            painter, QPointF(self._left, rect.center().y() - self._layout.height / 2)
        )
        for mark in nearby:
            if mark.is_gap and mark.span.start > start:
                self._gap(
                    mark, gutter, is_current=selection.is_gap and selection.place == mark.span
                )
        self._gutter(
            gutter, theme.container if is_current else theme.base, inline[0].tone if inline else ""
        )

    def _box(self, span: Span) -> QRectF:
        start, end = self._line.span
        left, right = (
            self._layout.x_of(max(span.start, start)),
            self._layout.x_of(min(span.end, end)),
        )
        return QRectF(self._left + left, self._rect.y() + 1, right - left, self._rect.height() - 2)

    def _mark(self, mark: TextMark) -> None:
        theme, box = self._theme, self._box(mark.span)
        ink = colour(theme.ink(mark.tone))
        if mark.span.start == mark.span.end:
            self._painter.fillRect(box.adjusted(-1, 0, 1, 0), ink)
        else:
            fill = theme.bad_mark if mark.tone == "bad" else theme.tint(mark.tone)
            self._painter.fillRect(box, colour(fill))
            self._painter.fillRect(box.adjusted(0, box.height() - 2, 0, 0), ink)

    def _gap(self, mark: TextMark, gutter: int, *, is_current: bool) -> None:
        painter, rect = self._painter, self._rect
        style = Qt.PenStyle.SolidLine if is_current else Qt.PenStyle.DotLine
        painter.setPen(QPen(colour(self._theme.ink(mark.tone)), 2, style))
        painter.drawLine(QLineF(gutter, rect.bottom() - 1, rect.right(), rect.bottom() - 1))
        after_text = rect.translated(self._left + self._layout.width + 2 * PADDING, 0)
        painter.drawText(after_text, _CENTRED, "↓ segment missing")

    def _gutter(self, width: int, paper: str, tone: str) -> None:
        painter, y, height = self._painter, self._rect.y(), self._rect.height()
        ink = colour(self._theme.ink(tone or "quiet"))
        painter.fillRect(QRectF(0, y, width, height), colour(paper))
        painter.setPen(ink)
        painter.drawText(
            QRectF(0, y, width - PADDING, height), _RIGHT, str(self._line.position or "")
        )
        if tone:
            painter.fillRect(QRectF(0, y + 2, 3, height - 4), ink)
