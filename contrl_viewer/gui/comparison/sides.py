"""The two messages side by side. Only the rows in view are read and laid out."""

from bisect import bisect_left
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from contrl_viewer.diagnose.precedents.comparison import Comparison
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.comparison.cell_painter import CellLayout, cell_height
from contrl_viewer.gui.comparison.cells import OURS, THEIRS, cells_of, place_of
from contrl_viewer.gui.parts.lists import Cell, Index, ListView
from contrl_viewer.gui.parts.theme import colour, colours, theme


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "Sides") -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, rect = self._view, QRectF(option.rect)
        is_current = view.items[index.row()] == view.number
        place = view.place if is_current and index.column() == OURS else None
        painter.save()
        painter.setClipRect(rect)
        painter.translate(rect.topLeft())
        rect.moveTo(0, 0)
        if is_current:
            painter.fillRect(rect, colour(colours().container))
        layout = view.layouts(index.row())[index.column()]
        layout.paint(painter, rect, place.span if place and place.element else None)
        if is_current:
            for y in (0, rect.height() - 1):
                painter.fillRect(QRectF(0, y, rect.width(), 1), colour(colours().selection))
        if index.column() == OURS:
            painter.fillRect(QRectF(rect.width() - 1, 0, 1, rect.height()), colour(colours().line))
        painter.restore()


class Sides(ListView[int]):
    """Its items are the numbers of the comparison's rows."""

    moved = Signal()  # the user has selected another place

    def __init__(self) -> None:
        super().__init__(("", ""))
        self.place: Place | None = None  # what is selected in the rejected message
        self._comparison: Comparison | None = None
        self.layouts = lru_cache(maxsize=400)(self._lay_out)
        self.setItemDelegate(_Painter(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.picked.connect(self._follow_row)
        self.verticalHeader().setDefaultSectionSize(cell_height())
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)
        theme().changed.connect(self._lay_out_again)

    @property
    def number(self) -> int | None:
        """The comparison's row that is selected."""
        return next((self.items[row] for row in self.selected_rows()), None)

    def show_rows(self, comparison: Comparison | None, *, only_points: bool) -> None:
        self._comparison, self.place = comparison, None
        self.layouts.cache_clear()
        every = range(len(comparison.rows) if comparison else 0)
        self.show_items(sorted(comparison.points_in) if comparison and only_points else every)
        self._fit_rows()

    def select(self, number: int, place: Place | None) -> None:
        row = min(bisect_left(self.items, number), len(self.items) - 1)
        self._fit_above(row)
        self.select_row(row, centres=True)
        self.place = place
        self._fit_rows()
        self.viewport().update()

    def cells(self, row: int) -> list[Cell]:
        return [Cell(each.cell.text) for each in self.layouts(row)]

    def _lay_out(self, row: int) -> list[CellLayout]:
        assert self._comparison is not None
        width, digits = self.viewport().width() // 2, len(str(self._comparison.longest))
        return [
            CellLayout(each, width, digits) for each in cells_of(self._comparison, self.items[row])
        ]

    def _fit(self, row: int) -> int:
        height = max(each.height for each in self.layouts(row))
        if height != self.rowHeight(row):
            self.setRowHeight(row, height)
        return height

    def _fit_rows(self) -> None:
        row, room = max(self.rowAt(0), 0), self.viewport().height()
        while room > 0 and row < len(self.items):
            room -= self._fit(row)
            row += 1

    def _fit_above(self, last: int) -> None:
        """Scrolling to a row needs the heights of those that may show above it."""
        reach = self.viewport().height() // self.verticalHeader().defaultSectionSize()
        for row in range(max(last - reach, 0), last + 1):
            self._fit(row)
        self.updateGeometries()

    def _lay_out_again(self) -> None:
        self.layouts.cache_clear()
        if self.number is not None:
            self.select(self.number, self.place)
        self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lay_out_again()

    def _follow_row(self, number: int) -> None:
        assert self._comparison is not None
        points = self._comparison.points_in.get(number)
        self._move_to(points[0].place if points else self._segment_place())

    def _segment_place(self) -> Place | None:
        comparison, number = self._comparison, self.number
        index = comparison.rows[number].ours if comparison and number is not None else None
        return comparison.ours.place(index) if comparison and index is not None else None

    def _move_to(self, place: Place | None) -> None:
        self.place = place
        self.viewport().update()
        self.moved.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on either side selects that value in the rejected message."""
        super().mousePressEvent(event)
        index, segment = self.indexAt(event.position().toPoint()), self._segment_place()
        if not (index.isValid() and segment):
            return
        layouts = self.layouts(index.row())
        layout = layouts[index.column()]
        point = event.position() - QPointF(self.visualRect(index).topLeft())
        for part, span in layout.cell.parts.items():
            if any(box.adjusted(-3, 0, 3, 0).contains(point) for box in layout.boxes(span)):
                parts = [*layouts[OURS].cell.parts, *layouts[THEIRS].cell.parts]
                self._move_to(place_of(segment, part, parts))
                return

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}.get(event.key())
        if step is None:
            super().keyPressEvent(event)
        elif (segment := self._segment_place()) and self.place:
            parts = self.layouts(self.currentIndex().row())[OURS].cell.parts
            here = self.place.span.start
            ahead = [part for part, span in parts.items() if (span.start - here) * step > 0]
            if ahead or step < 0:
                self._move_to(
                    place_of(segment, ahead[min(step, 0)], [*parts]) if ahead else segment
                )
