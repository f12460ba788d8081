"""The field for finding text in the subject or a guide."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit

from contrl_viewer.gui.parts.widgets import STRETCH, icon_button, label, row


class FindBar(QFrame):
    wanted = Signal(int)  # 1 for the next match, -1 for the previous, 0 for one from here on
    closed = Signal()

    def __init__(self, name: str = "Find in the file") -> None:
        super().__init__()
        self.setObjectName("paneHeader")
        self.field = QLineEdit(placeholderText=name, maxLength=200)
        self.field.setAccessibleName(name)
        self.field.setMinimumWidth(240)
        self.result = label(is_quiet=True)
        self.field.textEdited.connect(lambda: self.wanted.emit(0))
        previous = icon_button("previous", "Previous (Shift+Enter)", lambda: self.wanted.emit(-1))
        following = icon_button("next", "Next (Enter)", lambda: self.wanted.emit(1))
        close = icon_button("close", "Close (Esc)", self.dismiss)
        self.setLayout(row(self.field, previous, following, self.result, STRETCH, close, margin=4))
        self.hide()

    def summon(self) -> None:
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def dismiss(self) -> None:
        self.hide()
        self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.wanted.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)
