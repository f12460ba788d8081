"""The line in which a value or a segment is typed."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCompleter, QLineEdit, QWidget

from contrl_viewer.gui.parts.icons import set_icon
from contrl_viewer.gui.parts.theme import fixed_font
from contrl_viewer.wording import shortened

_BETWEEN = "  –  "
_LONGEST = 1 << 24  # Qt's own limit would cut a long segment silently
_STAYING = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)


class _Codes(QCompleter):
    """Searches the codes and their meanings, and enters only the code."""

    def pathFromIndex(self, index: QModelIndex | QPersistentModelIndex) -> str:
        return str(index.data()).partition(_BETWEEN)[0]


class Field(QLineEdit):
    entered = Signal()  # with Enter
    left = Signal()  # the focus has gone elsewhere in the window
    cancelled = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._given = ""
        self.codes: Mapping[str, str] = {}
        self._lines = QStringListModel(self)
        self._completer = _Codes(self._lines, self)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.setMaxVisibleItems(10)
        self.setCompleter(self._completer)
        self._list = QAction("Show the codes (Down)", self)
        set_icon(self._list, "unfolded")
        self._list.triggered.connect(self._list_codes)
        self.addAction(self._list, QLineEdit.ActionPosition.TrailingPosition)
        self.setFont(fixed_font())
        self.setMaxLength(_LONGEST)

    @property
    def is_changed(self) -> bool:
        return self.text() != self._given

    def offer(self, text: str, codes: Mapping[str, str]) -> None:
        lines = [f"{code}{_BETWEEN}{shortened(meaning, 90)}" for code, meaning in codes.items()]
        self.codes = codes
        self._lines.setStringList(lines)
        self._list.setVisible(bool(codes))
        self.setText(text)
        self._given = self.text()  # Qt alters some characters, which is no edit of the user's

    def _list_codes(self) -> None:
        self._completer.setCompletionPrefix("")
        self._completer.complete()

    def event(self, event: QEvent) -> bool:
        """With nothing typed here, undo and redo are the copy's."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if (event.matches(keys.Undo) or event.matches(keys.Redo)) and not self.is_changed:
                event.ignore()
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        is_listing = popup is not None and popup.isVisible()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if popup and is_listing:
                popup.hide()
            self.entered.emit()
        elif event.key() == Qt.Key.Key_Escape and not is_listing:
            self.setText(self._given)
            self.cancelled.emit()
        elif event.key() == Qt.Key.Key_Down and not (is_listing or event.modifiers()):
            self._list_codes()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _STAYING:
            self.left.emit()
