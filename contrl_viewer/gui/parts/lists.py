"""The one flat list or table. It asks only for the rows in view, so it can hold any number."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSignalBlocker,
    Qt,
    Signal,
)
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.theme import colour, colours
from contrl_viewer.gui.parts.widgets import tooltip

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
SELECT_ROW = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)

_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag


class Cell(NamedTuple):
    text: str = ""
    glyph: str = ""
    tone: str = ""  # of the text
    tick: Qt.CheckState | None = None
    description: str = ""  # for the tooltip and for screen readers, where the text says too little


_ANSWERS: dict[int, Callable[[Cell], object]] = {
    _Role.DisplayRole: lambda cell: cell.text,
    _Role.ToolTipRole: lambda cell: tooltip(cell.description or cell.text),
    _Role.AccessibleDescriptionRole: lambda cell: cell.description or None,
    _Role.DecorationRole: lambda cell: icon(cell.glyph) if cell.glyph else None,
    _Role.ForegroundRole: lambda cell: colour(colours().ink(cell.tone)) if cell.tone else None,
    _Role.CheckStateRole: lambda cell: cell.tick,
}


class _Model(QAbstractTableModel):
    def __init__(self, view: "ListView[Any]", columns: Sequence[str]) -> None:
        super().__init__(view)
        self._view, self._columns = view, columns
        self.cells = lru_cache(maxsize=256)(view.cells)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._view.items)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_wanted = role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self._columns[section] if is_wanted else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or index.row() in self._view.heading_rows:
            return _Flag.NoItemFlags
        usual = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        return usual | _Flag.ItemIsUserCheckable if self._view.has_ticks else usual

    def data(self, index: Index, role: int = 0) -> Any:
        answer = _ANSWERS.get(role) if index.isValid() else None
        return answer(self.cells(index.row())[index.column()]) if answer else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            self._view.toggled.emit(index.row())
        return role == _Role.CheckStateRole


class ListView(QTableView, Generic[T]):
    """A subclass gives `cells`. The header shows if the columns have names."""

    picked = Signal(object)  # an item, chosen by the user
    toggled = Signal(int)  # the row whose tick the user has clicked
    has_ticks = False
    heading_rows: Sequence[int] = ()  # which cannot be selected

    def __init__(
        self, columns: Sequence[str] = ("",), *, lines: int = 1, selects_several: bool = False
    ) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.items: Sequence[T] = ()
        self._model = _Model(self, columns)
        self.setModel(self._model)
        self.setFrameShape(self.Shape.NoFrame)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(lines * (self.fontMetrics().height() + 5) + 2)
        header = self.horizontalHeader()
        # A header that shares the selection asks about every row when all are selected.
        header.setSelectionModel(QItemSelectionModel(self._model, self))
        if not any(columns):
            header.hide()
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        if selects_several:
            self.selectionModel().currentRowChanged.connect(lambda index: self.pick(index.row()))
        else:
            self.setSelectionMode(self.SelectionMode.SingleSelection)
            self.selectionModel().selectionChanged.connect(self._pick_selected)

    def cells(self, row: int) -> Sequence[Cell]:
        raise NotImplementedError

    def show_items(self, items: Sequence[T]) -> None:
        self._model.beginResetModel()
        self.items = items
        self.refresh()
        self._model.endResetModel()
        self.doItemsLayout()  # so that it can be scrolled at once

    def refresh(self) -> None:
        """For when the same items have other cells."""
        self._model.cells.cache_clear()
        self.viewport().update()

    def select_row(self, row: int | None, *, centres: bool = False) -> None:
        """Picks nothing. With `centres`, a row that is out of view comes to the middle."""
        with QSignalBlocker(self):
            if row is None:
                self.clearSelection()
                return
            index = self._model.index(row, 0)
            lowest = self.viewport().height() - self.rowHeight(row)
            if centres and not 0 <= self.rowViewportPosition(row) <= lowest:
                self.scrollTo(index, self.ScrollHint.PositionAtCenter)
            self.selectionModel().setCurrentIndex(index, SELECT_ROW)
            self.scrollTo(index)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection().toList()
        return sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})

    def pick(self, row: int) -> None:
        if row >= 0:
            self.picked.emit(self.items[row])

    def _pick_selected(self) -> None:
        for row in self.selected_rows():
            self.pick(row)


class RowDelegate(QStyledItemDelegate):
    """Paints the selection, and leaves the rest of each row to `paint_row`."""

    def __init__(self, view: QTableView, paint_row: Callable[[QPainter, QRect, int], None]) -> None:
        super().__init__(view)
        self._paint_row = paint_row

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect = option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colour(colours().selection))
            painter.fillRect(rect.x(), rect.y(), 3, rect.height(), colour(colours().accent))
        self._paint_row(painter, rect, index.row())
        painter.restore()


def two_lines(painter: QPainter, rect: QRect, glyph: str) -> tuple[QRect, QRect]:
    """Paints the icon of a row, and returns the room for its two lines."""
    if glyph:
        icon(glyph).paint(painter, rect.x() + 10, rect.y() + 5, 16, 16)
    upper = rect.adjusted(34, 4, -6, -rect.height() // 2)
    return upper, upper.translated(0, upper.height())


def write(painter: QPainter, room: QRect, text: str, font: QFont, tone: str = "") -> None:
    """Takes what it uses from the left of the room."""
    painter.setFont(font)
    painter.setPen(colour(colours().ink(tone)))
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width())
    painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
    room.setLeft(room.left() + painter.fontMetrics().horizontalAdvance(text))
