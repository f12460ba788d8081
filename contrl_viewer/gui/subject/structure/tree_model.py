"""The outline as a Qt item model."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QSize, Qt
from PySide6.QtWidgets import QTreeView

from contrl_viewer.gui.parts.lists import ROOT, Index
from contrl_viewer.gui.parts.widgets import tooltip
from contrl_viewer.gui.subject.structure.cells import COLUMNS, Cells, Describer
from contrl_viewer.gui.subject.structure.outline import Node, Outline

_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value


class TreeModel(QAbstractItemModel):
    """Indexes point at nodes that the outline owns."""

    def __init__(self, parent: QTreeView) -> None:
        super().__init__(parent)
        self.outline: Outline | None = None
        self._row_size = QSize(60, parent.fontMetrics().height() + 7)
        self._describer: Describer | None = None
        self._cells: dict[Node, Cells] = {}

    def show(self, outline: Outline | None, describer: Describer | None) -> None:
        self.beginResetModel()
        old = self.outline  # indexes into it exist until the reset ends
        self.outline, self._describer, self._cells = outline, describer, {}
        self.endResetModel()
        del old

    def node(self, index: Index) -> Node:
        assert self.outline is not None
        node: Node = index.internalPointer() or self.outline.root
        return node

    def index_of(self, node: Node) -> QModelIndex:
        return self.createIndex(node.row, 0, node) if node.parent else ROOT

    def cells(self, index: Index) -> Cells:
        node = self.node(index)
        if node not in self._cells:
            assert self.outline is not None and self._describer is not None
            self._cells[node] = self._describer.cells(node, self.outline.place(node))
        return self._cells[node]

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        if (outline := self.outline) and 0 <= column < len(COLUMNS):
            node = parent.internalPointer() or outline.root
            if 0 <= row < outline.row_count(node):
                return self.createIndex(row, column, outline.child(node, row))
        return QModelIndex()

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        above = self.node(index).parent if index.isValid() else None
        return self.index_of(above) if above else QModelIndex()

    def rowCount(self, parent: Index = ROOT) -> int:
        outline = self.outline if parent.column() <= 0 else None
        return outline.row_count(self.node(parent)) if outline else 0

    def hasChildren(self, parent: Index = ROOT) -> bool:
        outline = self.outline if parent.column() <= 0 else None
        return outline.has_children(self.node(parent)) if outline else False

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        is_wanted = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return COLUMNS[section] if is_wanted else None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == Qt.ItemDataRole.SizeHintRole and index.isValid():
            return self._row_size
        if role == Qt.ItemDataRole.AccessibleTextRole and index.isValid():
            # A screen reader speaks only the current cell, and the selection is a whole row.
            position, name, value, _format, status = self.cells(index).texts
            return ", ".join(filter(None, (position, name, value, status)))
        if role not in (_DISPLAY, _TOOLTIP) or not index.isValid():
            return None
        text = self.cells(index).texts[index.column()]
        return text if role == _DISPLAY else tooltip(text)
