"""A file's raw text, one segment a line. It lays out and paints only the rows in view."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from contrl_viewer.edifact.lines import Line, LineKind, Lines
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.subject.marks import TextMark, TextMarks
from contrl_viewer.gui.subject.row_layout import LONG_LINE, RowLayout
from contrl_viewer.gui.theme import Colours, colour, colours, fixed_font

_KEPT_ROWS = 400
_WINDOW_STEP = 512  # bytes by which the laid-out part of a long line moves
_PADDING = 8


class SourceCanvas(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Lines | None = None
        self.current: Span | None = None  # the shared selection
        self.text_selection: Span | None = None  # what the user has dragged over, to copy
        self._is_gap = False
        self._marks = TextMarks()
        self._placeholder = ""
        self._layouts: dict[tuple[int, int], RowLayout] = {}
        self._lines_in_view: dict[int, Line] = {}
        self._widest = 0.0
        self._font = fixed_font()
        metrics = QFontMetricsF(self._font)
        self._advance = metrics.horizontalAdvance("0")
        self._text_height = metrics.height()
        self.row_height = round(self._text_height) + 4
        self._gutter = round(4 * self._advance) + 2 * _PADDING
        self.horizontalScrollBar().setSingleStep(round(4 * self._advance))

    def show_lines(self, lines: Lines | None, placeholder: str = "") -> None:
        self._placeholder = placeholder
        if lines is not self.lines:
            self.lines, self.current, self.text_selection = lines, None, None
            self._layouts.clear()
            self._lines_in_view = {}
            self._widest = 0
            self.verticalScrollBar().setValue(0)
            self._set_ranges()
        self.viewport().update()

    def show_marks(self, marks: TextMarks) -> None:
        self._marks = marks
        self.viewport().update()

    def select(self, span: Span | None, *, is_gap: bool = False) -> None:
        self.current, self._is_gap, self.text_selection = span, is_gap, None
        if span and self.lines:
            self.scroll_to(Span(span.start - 1, span.start - 1) if is_gap and span.start else span)
        self.viewport().update()

    @property
    def visible_rows(self) -> int:
        return max(1, self.viewport().height() // self.row_height)

    def scroll_to(self, span: Span) -> None:
        assert self.lines is not None
        row, vertical = self.lines.row_at(span.start), self.verticalScrollBar()
        if not vertical.value() <= row < vertical.value() + self.visible_rows:
            vertical.setValue(row - self.visible_rows // 2)
        line = self.lines.line(row)
        left, right = (self._x_of(row, line, min(at, line.span.end)) for at in span)
        self._widen(self._width_of(row, line))
        room, horizontal = (
            self.viewport().width() - self._gutter - 3 * _PADDING,
            self.horizontalScrollBar(),
        )
        is_whole_line = span.start == line.span.start
        if right <= room or is_whole_line:
            horizontal.setValue(0)
        elif left < horizontal.value() or right > horizontal.value() + room:
            horizontal.setValue(
                round(min(left - 4 * self._advance, right - room + 8 * self._advance))
            )

    def point_of(self, offset: int) -> QPoint:
        """Where in the viewport the character at that byte is."""
        assert self.lines is not None
        row = self.lines.row_at(offset)
        x = self._origin + self._x_of(row, self.lines.line(row), offset) + self._advance / 3
        return QPoint(
            round(x), round((row - self.verticalScrollBar().value() + 0.5) * self.row_height)
        )

    def offset_at(self, point: QPointF, *, between: bool = False) -> int:
        assert self.lines is not None
        row = self.verticalScrollBar().value() + int(point.y() // self.row_height)
        row = min(max(row, 0), len(self.lines) - 1)
        line = self.lines.line(row)
        layout = self._layout(row, line)
        x = point.x() - self._origin - layout.skipped * self._advance
        offset = (
            line.span.start if point.x() < self._gutter else layout.offset_at(x, between=between)
        )
        return offset if between else min(offset, line.span.end - 1)

    @property
    def _origin(self) -> float:
        return self._gutter + _PADDING - self.horizontalScrollBar().value()

    def _layout(self, row: int, line: Line, near: int | None = None) -> RowLayout:
        """For a long line, of the part in view or of the part `near` a byte."""
        length = line.span.end - line.span.start
        skipped = 0
        if length > LONG_LINE and line.kind != LineKind.OBJECT:
            column = (
                self.horizontalScrollBar().value() / self._advance
                if near is None
                else near - line.span.start
            )
            skipped = max(0, int(min(column, length) - 64) // _WINDOW_STEP * _WINDOW_STEP)
        if (row, skipped) not in self._layouts:
            if len(self._layouts) > _KEPT_ROWS:
                self._layouts.clear()
            self._layouts[row, skipped] = RowLayout(line, skipped, self._font, colours())
        return self._layouts[row, skipped]

    def _x_of(self, row: int, line: Line, offset: int) -> float:
        layout = self._layout(row, line, offset)
        return layout.skipped * self._advance + layout.x_of(offset)

    def _width_of(self, row: int, line: Line) -> float:
        length = line.span.end - line.span.start
        is_long = length > LONG_LINE and line.kind != LineKind.OBJECT
        return length * self._advance if is_long else self._layout(row, line).width

    def _widen(self, width: float) -> None:
        if width > self._widest:
            self._widest = width
            self._set_ranges()

    def _set_ranges(self) -> None:
        rows = len(self.lines) if self.lines else 0
        self.verticalScrollBar().setRange(0, max(0, rows - self.visible_rows))
        self.verticalScrollBar().setPageStep(self.visible_rows)
        room = self.viewport().width() - self._gutter - 3 * _PADDING
        self.horizontalScrollBar().setRange(0, max(0, round(self._widest - room)))
        self.horizontalScrollBar().setPageStep(max(room, 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._layouts.clear()
        super().changeEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, area = colours(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, colour(theme.base))
            if self.lines is None:
                painter.setPen(colour(theme.quiet))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(20, 0, -20, 0), flags, self._placeholder)
                return
            first = self.verticalScrollBar().value()
            rows = range(first, min(first + self.visible_rows + 1, len(self.lines)))
            known = self._lines_in_view
            self._lines_in_view = {row: known.get(row) or self.lines.line(row) for row in rows}
            shown = self._lines_in_view.items()
            digits = max(len(str(line.position or "")) for _row, line in shown) if shown else 0
            self._gutter = max(self._gutter, round(digits * self._advance) + 2 * _PADDING)
            painter.setFont(self._font)
            for index, (row, line) in enumerate(shown):
                self._paint_row(painter, theme, row, line, index * self.row_height)
        self._widen(max((self._width_of(row, line) for row, line in shown), default=0))

    def _paint_row(self, painter: QPainter, theme: Colours, row: int, line: Line, y: int) -> None:
        layout, (start, end) = self._layout(row, line), line.span
        left, height, width = (
            self._origin + layout.skipped * self._advance,
            self.row_height,
            self.viewport().width(),
        )

        def box(span: Span) -> QRectF:
            x = layout.x_of(max(span.start, start))
            return QRectF(left + x, y + 1, layout.x_of(min(span.end, end)) - x, height - 2)

        current = self.current
        is_current = (
            current is not None
            and not self._is_gap
            and (start <= current.start < end or current.start < start < current.end)
        )
        if is_current:
            painter.fillRect(0, y, width, height, colour(theme.container))
        is_part = (
            is_current and current is not None and start <= current.start and current.end <= end
        )
        marks = self._marks.starting_in(start, end + 1)
        inline = [
            mark
            for mark in marks
            if not mark.is_gap and mark.span.start < end + (mark.span.end == end)
        ]
        if is_part and current:
            painter.fillRect(box(current), colour(theme.selection))
        for mark in inline:
            _paint_mark(painter, theme, mark, box(mark.span))
        if is_part and current:
            painter.setPen(QPen(colour(theme.accent), 1))
            painter.drawRect(
                box(current).adjusted(
                    -1 if current.end > current.start else -3,
                    -0.5,
                    1 if current.end > current.start else 3,
                    0.5,
                )
            )
        if (chosen := self.text_selection) and chosen.start < end and start < chosen.end:
            painter.fillRect(box(chosen), colour(theme.selection))
        layout.layout.draw(painter, QPointF(left, y + (height - self._text_height) / 2))
        for mark in marks:
            if mark.is_gap and mark.span.start > start:
                self._paint_gap(painter, theme, mark, QRectF(left + layout.width, y, width, height))
        painter.fillRect(
            0, y, self._gutter, height, colour(theme.container if is_current else theme.base)
        )
        painter.setPen(colour(theme.ink(inline[0].tone) if inline else theme.quiet))
        number = QRectF(0, y, self._gutter - _PADDING, height)
        painter.drawText(
            number,
            Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
            str(line.position or ""),
        )
        if inline:
            painter.fillRect(0, y + 2, 3, height - 4, colour(theme.ink(inline[0].tone)))

    def _paint_gap(self, painter: QPainter, theme: Colours, mark: TextMark, rest: QRectF) -> None:
        is_current = self._is_gap and self.current == mark.span
        ink = colour(theme.ink(mark.tone))
        painter.setPen(QPen(ink, 2, Qt.PenStyle.SolidLine if is_current else Qt.PenStyle.DotLine))
        painter.drawLine(
            QPointF(self._gutter, rest.bottom() - 1),
            QPointF(self.viewport().width(), rest.bottom() - 1),
        )
        painter.drawText(
            rest.translated(2 * self._advance, 0),
            Qt.AlignmentFlag.AlignVCenter,
            "↓ segment missing",
        )


def _paint_mark(painter: QPainter, theme: Colours, mark: TextMark, box: QRectF) -> None:
    ink = colour(theme.ink(mark.tone))
    if mark.span.start == mark.span.end:
        painter.fillRect(box.adjusted(-1, 0, 1, 0), ink)
    else:
        painter.fillRect(
            box, colour(theme.bad_mark if mark.tone == "bad" else theme.tint(mark.tone))
        )
        painter.fillRect(QRectF(box.x(), box.bottom() - 2, box.width(), 2), ink)
