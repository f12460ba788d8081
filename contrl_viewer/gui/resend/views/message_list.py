"""The subject's messages, each with a tick that says whether it is sent again."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from contrl_viewer.gui.parts.findings_view import ROOT, Index
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.theme import colour, colours
from contrl_viewer.gui.parts.widgets import tooltip
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.selection import Tick
from contrl_viewer.wording import capitalised

_NAME, _EDITED, _STATUS = range(3)
_Role, _Flag = Qt.ItemDataRole, Qt.ItemFlag
_ROLES = frozenset(
    role.value
    for role in (
        _Role.DisplayRole,
        _Role.ToolTipRole,
        _Role.CheckStateRole,
        _Role.DecorationRole,
        _Role.ForegroundRole,
    )
)
_CHECKS = {
    Tick.OUT: Qt.CheckState.Unchecked,
    Tick.IN: Qt.CheckState.Checked,
    Tick.UNDECIDED: Qt.CheckState.PartiallyChecked,
}
_SELECTABLE = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
_CHECKABLE = _SELECTABLE | _Flag.ItemIsUserCheckable


class _Model(QAbstractTableModel):
    toggled = Signal(int)

    def __init__(self, parent: QTableView, copy: Copy) -> None:
        super().__init__(parent)
        self.copy = copy
        self._names: dict[int, str] = {}

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.copy.selection.ticks)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else _STATUS + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return _Flag.NoItemFlags
        return _CHECKABLE if index.column() == _NAME else _SELECTABLE

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        row, column, selection = index.row(), index.column(), self.copy.selection
        if role == _Role.ForegroundRole:
            return None if selection.has(row) else colour(colours().quiet)
        if role == _Role.CheckStateRole:
            return _CHECKS[Tick(selection.ticks[row])] if column == _NAME else None
        glyph, text = "", "edited" if row in self.copy.edited else ""
        if column == _NAME:
            if row not in self._names:
                self._names[row] = capitalised(selection.interchange.message(row).name)
            text = self._names[row]
        elif column == _STATUS:
            glyph, text = STATUS_LOOKS[selection.statuses[row]] if selection.statuses else ("", "")
        if role == _Role.DecorationRole:
            return icon(glyph) if glyph else None
        return text if role == _Role.DisplayRole else tooltip(text)

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _Role.CheckStateRole:
            self.toggled.emit(index.row())
        return role == _Role.CheckStateRole


class MessageList(QTableView):
    picked = Signal(int)  # a message's index, chosen by the user
    ticked = Signal(list, Tick)  # indexes

    def __init__(self, copy: Copy) -> None:
        super().__init__()
        self._rows = _Model(self, copy)
        self._is_quiet = False
        self.setModel(self._rows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        metrics, header = self.fontMetrics(), self.horizontalHeader()
        header.hide()
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(_EDITED, metrics.horizontalAdvance("edited") + 14)
        self.setColumnWidth(_STATUS, metrics.horizontalAdvance("Unknown") + 44)
        self.setColumnHidden(_STATUS, copy.selection.statuses is None)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 7)
        self._rows.toggled.connect(lambda row: self._toggle([row]))
        self.selectionModel().currentRowChanged.connect(self._announce)

    def show_copy(self, copy: Copy) -> None:
        old, self._rows.copy = self._rows.copy, copy
        if copy.selection is not old.selection or copy.edited.keys() != old.edited.keys():
            self.viewport().update()

    def select(self, row: int) -> None:
        if row >= 0 and row != self.currentIndex().row():
            self._is_quiet = True
            flags = QItemSelectionModel.SelectionFlag
            index = self._rows.index(row, _NAME)
            self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
            self.scrollTo(index)
            self._is_quiet = False

    def _announce(self, index: Index) -> None:
        if not self._is_quiet and index.isValid():
            self.picked.emit(index.row())

    def _toggle(self, rows: list[int]) -> None:
        are_in = all(map(self._rows.copy.selection.has, rows))
        self.ticked.emit(rows, Tick.OUT if are_in else Tick.IN)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            ranges = self.selectionModel().selection().toList()
            self._toggle([row for each in ranges for row in range(each.top(), each.bottom() + 1)])
        else:
            super().keyPressEvent(event)
