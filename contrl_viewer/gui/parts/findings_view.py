"""The list of causes, findings and notes, in sections. It stays quick with 100,000 rows."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.gui.parts.entries import Entry, Fold, Item, Section, lines_of
from contrl_viewer.gui.parts.entry_painter import FOLD_HANDLE, ROW, EntryPainter, Row
from contrl_viewer.gui.parts.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class FindingsModel(QAbstractListModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.sections: list[Section] = []
        self.heading_rows: list[int] = []
        self.items: list[Item] = []
        self._unfolded: dict[Fold, range] = {}

    def set_sections(self, sections: list[Section], opened: set[Finding]) -> None:
        """`opened` has the examples of the folds whose findings are to be listed."""
        self.beginResetModel()
        self.sections, self.heading_rows, self.items, self._unfolded = sections, [], [], {}
        items = self.items
        for section in sections:
            self.heading_rows.append(len(items))
            items.append(section)
            if not opened:
                items += section.entries
                continue
            for entry in section.entries:
                items.append(entry)
                if isinstance(entry, Fold) and entry.example in opened:
                    self._unfolded[entry] = range(len(items), len(items) + len(entry.findings))
                    items += entry.findings
        self.endResetModel()

    def row_of(self, entry: Entry | Fold) -> int | None:
        """Its own row, or else that of the fold that hides it."""
        if isinstance(entry, Fold):
            entry = entry.example
        elif entry in self.items:
            return self.items.index(entry)
        folds = ((row, each) for row, each in enumerate(self.items) if isinstance(each, Fold))
        return next((row for row, fold in folds if entry in fold.findings), None)

    def fold_above(self, row: int) -> Fold | None:
        return next((fold for fold, rows in self._unfolded.items() if row in rows), None)

    def is_open(self, item: Item) -> bool:
        return item in self._unfolded

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or index.row() in self.heading_rows:
            return Qt.ItemFlag.NoItemFlags
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        roles = Qt.ItemDataRole
        if not index.isValid() or role not in (roles.DisplayRole, roles.ToolTipRole, ROW):
            return None
        item, is_nested = self.items[index.row()], self.fold_above(index.row()) is not None
        if role == ROW:
            return Row(item, is_nested, self.is_open(item))
        text = ", ".join(filter(None, lines_of(item, is_nested=is_nested)))
        return tooltip(text) if role == roles.ToolTipRole else text


class FindingsView(QTableView):
    picked = Signal(object)  # an Entry, chosen by the user
    grown = Signal()  # it has more rows, or fewer

    def __init__(self) -> None:
        super().__init__()
        self.findings = FindingsModel(self)
        self._is_quiet = False
        self._opened: set[Finding] = set()
        self.setModel(self.findings)
        self.setItemDelegate(EntryPainter(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 12)
        self.selectionModel().selectionChanged.connect(self._announce)

    def show_sections(self, sections: list[Section]) -> None:
        entry, scrolled = self._selected(), self.verticalScrollBar().value()
        self._opened &= {
            each.example
            for section in sections
            for each in (section.entries if self._opened else ())
            if isinstance(each, Fold)
        }
        self._is_quiet = True
        for heading_row in self.findings.heading_rows:  # row heights outlive a reset
            self.setRowHeight(heading_row, self.verticalHeader().defaultSectionSize())
        self.findings.set_sections(sections, self._opened)
        for heading_row in self.findings.heading_rows:
            self.setRowHeight(heading_row, self.fontMetrics().height() + 10)
        self._is_quiet = False
        self.grown.emit()
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self.select(entry)

    def current(self) -> Entry | None:
        item = self._selected()
        return item.example if isinstance(item, Fold) else item

    def _selected(self) -> Entry | Fold | None:
        indexes = self.selectionModel().selectedIndexes()
        item = self.findings.items[indexes[0].row()] if indexes else None
        return None if isinstance(item, Section) else item

    def select(self, entry: Entry | Fold | None) -> None:
        if isinstance(fold := self._selected(), Fold) and fold.example is entry:
            entry = fold
        row = self.findings.row_of(entry) if entry else None
        self._is_quiet = True
        if row is None:
            self.clearSelection()
        else:
            if row - 1 in self.findings.heading_rows:
                self.scrollTo(self.findings.index(row - 1))
            self.setCurrentIndex(self.findings.index(row))
            self.scrollTo(self.findings.index(row))
        self._is_quiet = False

    def set_open(self, fold: Fold, *, is_open: bool) -> None:
        if len(fold.findings) > 1 and is_open != (fold.example in self._opened):
            self._opened ^= {fold.example}
            self.show_sections(self.findings.sections)

    def _toggle(self) -> None:
        if isinstance(fold := self._selected(), Fold):
            self.set_open(fold, is_open=not self.findings.is_open(fold))

    def _announce(self) -> None:
        if not self._is_quiet and (entry := self.current()):
            self.picked.emit(entry)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        is_on_handle = event.position().x() > self.viewport().width() - FOLD_HANDLE
        if is_on_handle and event.button() == Qt.MouseButton.LeftButton:
            self._toggle()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.position().x() <= self.viewport().width() - FOLD_HANDLE:
            self._toggle()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, entry = event.key(), self._selected()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._toggle()
        elif key in (Qt.Key.Key_Right, Qt.Key.Key_Left) and isinstance(entry, Fold):
            self.set_open(entry, is_open=key == Qt.Key.Key_Right)
        elif key == Qt.Key.Key_Left and (
            fold := self.findings.fold_above(self.currentIndex().row())
        ):
            self.set_open(fold, is_open=False)
        else:
            super().keyPressEvent(event)
