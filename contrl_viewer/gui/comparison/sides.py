"""The two messages side by side. Only the rows in view are read and laid out."""

from bisect import bisect_left
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QPointF,
    QRectF,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from contrl_viewer.diagnose.precedents.comparison import Comparison
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.comparison.cell_painter import CellLayout, cell_height
from contrl_viewer.gui.comparison.cells import OURS, THEIRS, cells_of, place_of
from contrl_viewer.gui.parts.theme import colour, colours, theme

_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_KEPT_LAYOUTS = 400


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.comparison: Comparison | None = None
        self.shown: list[int] = []  # the comparison's rows

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else 2

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole or not (self.comparison and index.isValid()):
            return None
        return cells_of(self.comparison, self.shown[index.row()])[index.column()].text


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "Sides") -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        view, rect = self._view, QRectF(option.rect)
        is_current = index.row() == view.currentIndex().row()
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


class Sides(QTableView):
    picked = Signal()  # the user has moved the selection

    def __init__(self) -> None:
        super().__init__()
        self.place: Place | None = None  # what is selected in the rejected message
        self._rows = _Rows(self)
        self._layouts: dict[int, tuple[CellLayout, CellLayout]] = {}
        self._is_steered = False
        self.setModel(self._rows)
        self.setItemDelegate(_Painter(self))
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(cell_height())
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)
        theme().changed.connect(self._lay_out_again)

    @property
    def number(self) -> int | None:
        """The comparison's row that is selected."""
        current = self.currentIndex()
        return self._rows.shown[current.row()] if current.isValid() else None

    def show_rows(self, comparison: Comparison | None, *, only_points: bool) -> None:
        rows = self._rows
        rows.beginResetModel()
        rows.comparison, rows.shown, self.place = comparison, [], None
        if comparison:
            rows.shown = sorted(
                comparison.points_in if only_points else range(len(comparison.rows))
            )
        self._layouts.clear()
        rows.endResetModel()
        self._fit_rows()

    def select(self, number: int, place: Place | None) -> None:
        row = min(bisect_left(self._rows.shown, number), len(self._rows.shown) - 1)
        self._is_steered = True
        self.setCurrentIndex(self._rows.index(row, OURS))
        self._is_steered = False
        self.place = place
        self._reveal()

    def layouts(self, row: int) -> tuple[CellLayout, CellLayout]:
        if row not in self._layouts:
            comparison, number = self._rows.comparison, self._rows.shown[row]
            assert comparison is not None
            cells = cells_of(comparison, number)
            digits = len(str(comparison.longest))
            if len(self._layouts) > _KEPT_LAYOUTS:
                self._layouts.clear()
            ours, theirs = (
                CellLayout(each, self.viewport().width() // 2, digits) for each in cells
            )
            self._layouts[row] = ours, theirs
        return self._layouts[row]

    def _fit(self, row: int) -> int:
        height = max(each.height for each in self.layouts(row))
        if height != self.rowHeight(row):
            self.setRowHeight(row, height)
        return height

    def _fit_rows(self) -> None:
        row, room = max(self.rowAt(0), 0), self.viewport().height()
        while room > 0 and row < self._rows.rowCount():
            room -= self._fit(row)
            row += 1

    def _reveal(self) -> None:
        """Scrolls only if it must, and then shows what stands around the selection too."""
        current = self.currentIndex()
        if current.isValid():
            reach = self.viewport().height() // self.verticalHeader().defaultSectionSize()
            for row in range(max(current.row() - reach, 0), current.row() + 1):
                self._fit(row)
            self.updateGeometries()
            if not self.viewport().rect().contains(self.visualRect(current)):
                self.scrollTo(current, QTableView.ScrollHint.PositionAtCenter)
        self._fit_rows()
        self.viewport().update()

    def _lay_out_again(self) -> None:
        self._layouts.clear()
        self._reveal()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._lay_out_again()

    def currentChanged(self, current: _Index, previous: _Index) -> None:
        if self._is_steered:
            return
        super().currentChanged(current, previous)
        if (comparison := self._rows.comparison) and (number := self.number) is not None:
            points = comparison.points_in.get(number)
            self._pick(points[0].place if points else self._segment_place())

    def _segment_place(self) -> Place | None:
        comparison, number = self._rows.comparison, self.number
        index = comparison.rows[number].ours if comparison and number is not None else None
        return comparison.ours.place(index) if comparison and index is not None else None

    def _pick(self, place: Place | None) -> None:
        self.place = place
        self.viewport().update()
        self.picked.emit()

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
                self._pick(place_of(segment, part, parts))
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
                self._pick(place_of(segment, ahead[min(step, 0)], [*parts]) if ahead else segment)
