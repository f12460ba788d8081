"""A file's raw text, one segment a line. It lays out and paints only the rows in view."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from contrl_viewer.edifact.lines import Line, LineKind, Lines
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font
from contrl_viewer.gui.subject.marks import TextMarks
from contrl_viewer.gui.subject.raw.line_painter import PADDING, LinePainter, Selection
from contrl_viewer.gui.subject.raw.row_layout import LONG_LINE, RowLayout

_KEPT_ROWS = 400
_WINDOW_STEP = 512  # bytes by which the laid-out part of a long line moves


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
        self.row_height = round(metrics.height()) + 4
        self._gutter = round(4 * self._advance) + 2 * PADDING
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
            self.viewport().width() - self._gutter - 3 * PADDING,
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
        return self._gutter + PADDING - self.horizontalScrollBar().value()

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
        room = self.viewport().width() - self._gutter - 3 * PADDING
        self.horizontalScrollBar().setRange(0, max(0, round(self._widest - room)))
        self.horizontalScrollBar().setPageStep(max(room, 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()
        if self.lines and self.current and event.size().height() < event.oldSize().height():
            # A notice that appears above must not push the selection out of sight.
            row, bar = self.lines.row_at(self.current.start), self.verticalScrollBar()
            if (
                self.visible_rows
                <= row - bar.value()
                <= event.oldSize().height() // self.row_height
            ):
                bar.setValue(row - self.visible_rows // 2)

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
            self._gutter = max(self._gutter, round(digits * self._advance) + 2 * PADDING)
            painter.setFont(self._font)
            selection = Selection(self.current, self._is_gap, self.text_selection)
            for index, (row, line) in enumerate(shown):
                layout = self._layout(row, line)
                left = self._origin + layout.skipped * self._advance
                rect = QRectF(0, index * self.row_height, area.width(), self.row_height)
                LinePainter(painter, line, layout, rect, left).paint(
                    self._gutter, self._marks, selection
                )
        self._widen(max((self._width_of(row, line) for row, line in shown), default=0))
