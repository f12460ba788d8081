"""The rows of the table as a Qt item model, in the order and selection that the user asked for."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QTableView

from contrl_viewer.gui.inspector.messages.listing import COLUMNS, STATUS, Listing, looks_of
from contrl_viewer.gui.parts.findings_view import ROOT, Index
from contrl_viewer.gui.parts.icons import icon, tone_of
from contrl_viewer.gui.parts.theme import colour, colours
from contrl_viewer.gui.parts.widgets import tooltip

_Role = Qt.ItemDataRole
_DISPLAY, _TOOLTIP = _Role.DisplayRole.value, _Role.ToolTipRole.value
_ICON, _INK = _Role.DecorationRole.value, _Role.ForegroundRole.value


class MessagesModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.listing: Listing | None = None
        self.shown: Sequence[int] = ()  # for each row, the number of its message in the listing

    def show(self, listing: Listing | None, shown: Sequence[int]) -> None:
        self.beginResetModel()
        self.listing, self.shown = listing, shown
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        is_wanted = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return COLUMNS[section] if is_wanted else None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TOOLTIP, _ICON, _INK) or not (self.listing and index.isValid()):
            return None
        number, column = self.shown[index.row()], index.column()
        if role in (_DISPLAY, _TOOLTIP):
            text = looks_of(self.listing.row(number))[1][column]
            return text if role == _DISPLAY else tooltip(text)
        if column != STATUS or not (glyph := looks_of(self.listing.row(number))[0]):
            return None
        return icon(glyph) if role == _ICON else colour(colours().ink(tone_of(glyph)))
