"""The subject's messages, each with a tick that says whether it is sent again."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView

from contrl_viewer.gui.parts.lists import Cell, ListView
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.selection import Tick
from contrl_viewer.wording import capitalised, shortened

_STATUS = 1
_CHECKS = {
    Tick.OUT: Qt.CheckState.Unchecked,
    Tick.IN: Qt.CheckState.Checked,
    Tick.UNDECIDED: Qt.CheckState.PartiallyChecked,
}


class MessageList(ListView[int]):
    ticked = Signal(list, Tick)  # indexes
    has_ticks = True

    def __init__(self, copy: Copy) -> None:
        super().__init__(("", ""), selects_several=True)
        self._copy = copy
        self.show_items(range(len(copy.selection.ticks)))
        self._is_of_one_type = len(set(copy.selection.interchange.types)) == 1
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # numbers differ at their end
        self.horizontalHeader().setSectionResizeMode(_STATUS, QHeaderView.ResizeMode.Fixed)
        self.setColumnWidth(_STATUS, self.fontMetrics().horizontalAdvance("Unknown") + 40)
        self.setColumnHidden(_STATUS, copy.selection.statuses is None)
        self.toggled.connect(lambda row: self._toggle([row]))

    def cells(self, row: int) -> list[Cell]:
        selection = self._copy.selection
        tone = "" if selection.has(row) else "quiet"
        message, is_edited = selection.interchange.message(row), row in self._copy.edited
        name = capitalised(message.name)
        number = shortened(message.document_number) if self._is_of_one_type else ""
        # Document numbers may repeat.
        reference = f" ({shortened(message.reference)})" if message.document_number else ""
        tick, description = _CHECKS[Tick(selection.ticks[row])], name + ", edited" * is_edited
        glyph, status = STATUS_LOOKS[selection.statuses[row]] if selection.statuses else ("", "")
        return [
            Cell(f"{number or name}{reference}", "edit" * is_edited, tone, tick, description),
            Cell(status, glyph, tone),
        ]

    def show_copy(self, copy: Copy) -> None:
        self._copy = copy
        self.refresh()

    def select(self, row: int) -> None:
        if row >= 0 and row != self.currentIndex().row():
            self.select_row(row)

    def _toggle(self, rows: list[int]) -> None:
        are_in = all(map(self._copy.selection.has, rows))
        self.ticked.emit(rows, Tick.OUT if are_in else Tick.IN)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.selected_rows())
        else:
            super().keyPressEvent(event)
