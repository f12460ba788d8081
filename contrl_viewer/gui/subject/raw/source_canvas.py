"""A file's raw text, a segment to a line, wrapped. It lays out and paints only the rows in view.

The scroll bar counts bytes, so that nothing needs to know how many rows the whole file makes.
"""

from collections.abc import Sequence
from itertools import islice

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QAbstractSlider, QApplication

from contrl_viewer.edifact.lines import Lines
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font
from contrl_viewer.gui.subject.marks import TextMark
from contrl_viewer.gui.subject.raw.line_painter import PADDING, RowPainter, Selection
from contrl_viewer.gui.subject.raw.row_layout import Row
from contrl_viewer.gui.subject.raw.wrapped_rows import WrappedRows

_WHEEL_NOTCH = 120
_Slider = QAbstractSlider.SliderAction


class SourceCanvas(QAbstractScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Lines | None = None
        self.current: Span | None = None  # the shared selection
        self.text_selection: Span | None = None  # what the user has dragged over, to copy
        self._is_gap = False
        self._marks: Sequence[TextMark] = ()
        self._placeholder = ""
        self._wrapped: WrappedRows | None = None
        self._look: object = None  # what it was wrapped for
        self._follows_selection = False  # until the user scrolls away from it
        self._wheeled = 0.0  # rows that are yet to be scrolled
        self._font = fixed_font()
        metrics = QFontMetricsF(self._font)
        self._advance = metrics.horizontalAdvance("0")
        self.row_height = round(metrics.height()) + 4
        self._gutter = self._gutter_for(999)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().actionTriggered.connect(self._step_by_rows)

    def show_lines(self, lines: Lines | None, placeholder: str = "") -> None:
        self._placeholder = placeholder
        if lines is not self.lines:
            self.lines, self.current, self.text_selection = lines, None, None
            self.verticalScrollBar().setValue(0)
            self._wrap()
        self.viewport().update()

    def show_marks(self, marks: Sequence[TextMark]) -> None:
        self._marks = marks
        self.viewport().update()

    def select(self, span: Span | None, *, is_gap: bool = False) -> None:
        self.current, self._is_gap, self.text_selection = span, is_gap, None
        self._show_selection()
        self.viewport().update()

    def _show_selection(self) -> None:
        if (span := self.current) and self.lines:
            is_after = self._is_gap and span.start
            self.scroll_to(Span(span.start - 1, span.start - 1) if is_after else span)
            self._follows_selection = True

    @property
    def visible_rows(self) -> int:
        return max(1, self.viewport().height() // self.row_height)

    def scroll_to(self, span: Span) -> None:
        """Shows the span's start, and as much of the rest of its segment as there is room for."""
        assert self._wrapped is not None
        self._follows_selection = False
        first = self._wrapped.at(span.start)
        self._make_room_for(first.line.position)
        first, end = self._wrapped.at(span.start), min(span.end, first.line.span.end)
        shown = self._rows_in_view()[: self.visible_rows]
        is_start_shown = shown[0].span.start <= first.span.start <= shown[-1].span.start
        if not (is_start_shown and end <= shown[-1].span.end):
            taken = sum(
                row.span.start < end for row in islice(self._wrapped.onward(first), len(shown))
            )
            above = (self.visible_rows - max(taken, 1)) // 2
            self.verticalScrollBar().setValue(self._wrapped.moved(first, -above).span.start)

    def scroll_by(self, rows: int) -> None:
        self._follows_selection = False
        self.verticalScrollBar().setValue(self._top_after(rows))

    def point_of(self, offset: int) -> QPoint:
        """Where in the viewport the character at that byte is; outside it, if it is not in view."""
        assert self._wrapped is not None
        starts = [row.span.start for row in self._rows_in_view()]
        row = self._wrapped.at(offset)
        index = starts.index(row.span.start) if row.span.start in starts else -1
        x = self._gutter + PADDING + row.x_of(offset) + self._advance / 3
        return QPoint(round(x), round((index + 0.5) * self.row_height))

    def offset_at(self, point: QPointF, *, between: bool = False) -> int:
        rows = self._rows_in_view()
        row = rows[min(max(int(point.y() // self.row_height), 0), len(rows) - 1)]
        if point.x() < self._gutter:
            return row.span.start if between else row.line.span.start
        offset = row.offset_at(point.x() - self._gutter - PADDING, between=between)
        return offset if between else min(offset, row.span.end - 1)

    def _gutter_for(self, position: int | None) -> int:
        return round(len(str(position or "")) * self._advance) + 2 * PADDING

    def _make_room_for(self, position: int | None) -> bool:
        """Whether the gutter had to grow, which moves every row's end."""
        if (needed := self._gutter_for(position)) <= self._gutter:
            return False
        self._gutter = needed
        self._wrap()
        return True

    def _wrap(self) -> None:
        bar = self.verticalScrollBar()
        if not self.lines:
            self._wrapped = self._look = None
            bar.setRange(0, 0)
            return
        # Room for the bar is always kept: else its coming would rewrap what made it come.
        width = self.width() - bar.sizeHint().width() - self._gutter - PADDING - 2
        look = self.lines, max(width, 18 * self._advance), colours()
        if look != self._look:
            self._look, self._wrapped = look, WrappedRows(self.lines, self._font, look[1])
        self._fit_range()

    def _fit_range(self) -> None:
        """The last rows are laid out only when the view comes near them."""
        if (rows := self._wrapped) is None or (lines := self.lines) is None:
            return
        bar = self.verticalScrollBar()
        first, end = lines.line(0).span.start, lines.line(len(lines) - 1).span.end
        near = lines.line(max(len(lines) - self.visible_rows, 0)).span.start
        if is_near := max(bar.value(), first) >= near:
            near = rows.moved(rows.at(end), 1 - self.visible_rows).span.start
        bar.setPageStep(end - near)
        bar.setRange(first, near if is_near else end)

    def _top(self) -> Row:
        assert self._wrapped is not None
        return self._wrapped.at(self.verticalScrollBar().value())

    def _top_after(self, rows: int) -> int:
        return self._wrapped.moved(self._top(), rows).span.start if self._wrapped else 0

    def _rows_in_view(self) -> list[Row]:
        assert self._wrapped is not None
        rows = list(islice(self._wrapped.onward(self._top()), self.visible_rows + 1))
        if self._make_room_for(max(row.line.position or 0 for row in rows)):
            return self._rows_in_view()
        return rows

    def _step_by_rows(self, action: int) -> None:
        self._follows_selection = False
        steps = {
            _Slider.SliderSingleStepAdd: 1,
            _Slider.SliderSingleStepSub: -1,
            _Slider.SliderPageStepAdd: self.visible_rows,
            _Slider.SliderPageStepSub: -self.visible_rows,
        }
        if rows := steps.get(_Slider(action)):
            self.verticalScrollBar().setSliderPosition(self._top_after(rows))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheeled -= event.angleDelta().y() / _WHEEL_NOTCH * QApplication.wheelScrollLines()
        if rows := int(self._wheeled):
            self._wheeled -= rows
            self.scroll_by(rows)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap()
        if self._follows_selection:
            self._show_selection()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._wrap()
        super().changeEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._fit_range()
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, area = colours(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, colour(theme.base))
            if self._wrapped is None:
                painter.setPen(colour(theme.quiet))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(20, 0, -20, 0), flags, self._placeholder)
                return
            painter.setFont(self._font)
            selection = Selection(self.current, self._is_gap, self.text_selection)
            for index, row in enumerate(self._rows_in_view()):
                rect = QRectF(0, index * self.row_height, area.width(), self.row_height)
                RowPainter(painter, row, rect, self._gutter).paint(self._marks, selection)
