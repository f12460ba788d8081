"""The tree of an interchange, down to components and occurrences."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QRect, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QMenu, QStyleOptionViewItem, QTreeView

from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.parts.lists import SELECT_ROW, Index
from contrl_viewer.gui.subject.marks import Key
from contrl_viewer.gui.subject.structure.cells import COLUMNS, Describer
from contrl_viewer.gui.subject.structure.column_fit import ColumnFit
from contrl_viewer.gui.subject.structure.outline import Node, Outline
from contrl_viewer.gui.subject.structure.row_painter import Row, RowPainter
from contrl_viewer.gui.subject.structure.tree_model import TreeModel
from contrl_viewer.wording import capitalised

_KEPT_OPEN = 40


class SubjectTree(QTreeView):
    picked = Signal(object)  # a Place, chosen by the user

    def __init__(self, *, selects_several: bool) -> None:
        super().__init__()
        self.rows = TreeModel(self)
        self._opened: dict[tuple[Key, ...], None] = {}  # by the user, latest last
        self._revealed: list[Node] = []  # opened only to show a place
        self.setModel(self.rows)
        self.setFrameShape(self.Shape.NoFrame)
        self._row_painter = RowPainter(self.font())
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setAllColumnsShowFocus(True)
        if selects_several:
            self.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.header().setSectionsMovable(False)
        self._columns = ColumnFit(self)
        self.expanded.connect(self._note_opened)
        self.collapsed.connect(self._note_closed)
        self.selectionModel().selectionChanged.connect(self._announce)

    def show_outline(
        self, outline: Outline | None, describer: Describer | None, *, keeps_view: bool
    ) -> None:
        paths = [*self._opened, *(node.path for node in self._revealed)] if keeps_view else []
        scrolled = self.verticalScrollBar().value() if keeps_view else 0
        self._revealed = []
        if not keeps_view:
            self._opened = {}
            self._columns.forget()
        with QSignalBlocker(self):
            self.rows.show(outline, describer)
            if outline and outline.row_count(outline.root) == 1:
                self.expand(self.rows.index(0, 0))
            for path in paths[-_KEPT_OPEN:]:
                if outline and (node := outline.node_at(path)).path == path:
                    self._open_down_to(node)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def reveal(self, place: Place) -> None:
        """Select the place's row, and close again what was opened only for an earlier one."""
        if self.rows.outline is None:
            return
        node = self.rows.outline.node_for(place)
        index, needed = self.rows.index_of(node), _lineage(node)
        with QSignalBlocker(self):
            for old in self._revealed:
                if old not in needed:
                    self.collapse(self.rows.index_of(old))
            self._revealed = [old for old in self._revealed if old in needed]
            self._open_down_to(node.parent)
            around = self.visualRect(index).adjusted(0, -20, 0, 20)
            self.selectionModel().setCurrentIndex(index, SELECT_ROW)
        if not self.viewport().rect().contains(around):
            self.scrollTo(index, QTreeView.ScrollHint.PositionAtCenter)

    def _open_down_to(self, node: Node | None) -> None:
        for each in _lineage(node):
            index = self.rows.index_of(each)
            if not self.isExpanded(index):
                self.expand(index)
                if each.is_range or each.path not in self._opened:
                    self._revealed.append(each)

    def selected_places(self) -> list[Place]:
        """A selected range stands for the messages folded into it."""
        outline = self.rows.outline
        nodes = [self.rows.node(index) for index in self.selectionModel().selectedRows()]
        chosen, places = set(nodes), []
        while outline and nodes:
            node = nodes.pop()
            if node.is_range:
                nodes += [outline.child(node, row) for row in range(outline.row_count(node))]
            elif (place := outline.place(node)) and (place.is_whole or node in chosen):
                places.append(place)
        return sorted(places, key=lambda place: place.span)

    def _announce(self) -> None:
        index, outline = self.currentIndex(), self.rows.outline
        if outline and index.isValid() and self.selectionModel().hasSelection():
            node = self.rows.node(index)
            self.picked.emit(None if node.is_range else outline.place(node))

    def _note_opened(self, index: QModelIndex) -> None:
        if not (node := self.rows.node(index)).is_range:
            self._opened[node.path] = None

    def _note_closed(self, index: QModelIndex) -> None:
        node = self.rows.node(index)
        self._revealed = [each for each in self._revealed if node not in _lineage(each)]
        if not node.is_range:
            depth = len(node.path)
            self._opened = {path: None for path in self._opened if path[:depth] != node.path}

    def drawRow(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paints the whole row, since Qt's own painting asks the model some thirty questions."""
        node, header = self.rows.node(index), self.header()
        is_open = self.isExpanded(index) if self.rows.hasChildren(index) else None
        rect = QRect(0, option.rect.y(), self.viewport().width(), option.rect.height())
        columns = [
            (header.sectionViewportPosition(n), header.sectionSize(n)) for n in range(len(COLUMNS))
        ]
        is_selected = self.selectionModel().isSelected(index)
        row = Row(
            self.rows.cells(index), len(_lineage(node)) * self.indentation(), is_open, is_selected
        )
        self._row_painter.paint(painter, rect, columns, row)
        self._columns.need(self._row_painter.widths(row))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._columns.fit()
        if event.size().height() < event.oldSize().height() and self.selectedIndexes():
            self.scrollTo(self.currentIndex())  # a notice above must not push it out of sight

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([action for action in self.actions() if action.isEnabled()])
        menu.addSeparator()
        places = self.selected_places()
        for name, text_of in _COPIES.items():
            if places and text_of(places[0]):
                menu.addAction(name, partial(_copy, text_of, places))
        if not menu.isEmpty():
            menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            _copy(_copied, self.selected_places())
        elif event.key() == Qt.Key.Key_Asterisk:  # Qt's key to expand all, which could take hours
            self.expand(self.currentIndex())
        else:
            super().keyPressEvent(event)


_COPIES: dict[str, Callable[[Place], str | None]] = {
    "Copy the &value": lambda place: place.value,
    "Copy the &segment": lambda place: place.segment.written if place.segment else None,
    "Copy the document &number": lambda place: (
        place.message.document_number if place.message else None
    ),
    "Copy the &position": lambda place: capitalised(str(place)),
}


def _copy(text_of: Callable[[Place], str | None], places: list[Place]) -> None:
    text = "\n".join(text_of(place) or "" for place in places)
    QApplication.clipboard().setText(text.encode(errors="replace").decode())


def _copied(place: Place) -> str:
    if place.is_whole:
        return place.owner_name
    return place.value or (place.segment.written if place.segment and not place.element else "")


def _lineage(node: Node | None) -> list[Node]:
    """The node and those above it, the topmost first, without the root."""
    return [*_lineage(node.parent), node] if node and node.parent else []
