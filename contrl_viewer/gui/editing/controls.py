"""The few buttons of an editing tab."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton, QToolButton


def menu_button(text: str, *groups: Sequence[QAction]) -> QToolButton:
    """Its menu lists only the commands that apply just now."""
    result = QToolButton()
    result.setText(text)
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    result.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    result.setStyleSheet("QToolButton { padding-right: 18px }")  # for the arrow
    menu = QMenu(result)

    def fill() -> None:
        menu.clear()
        for group in groups:
            menu.addActions([action for action in group if action.isEnabled()])
            menu.addSeparator()

    menu.aboutToShow.connect(fill)
    result.setMenu(menu)
    return result


def set_primary(button: QPushButton, *, is_primary: bool) -> None:
    name = "primary" if is_primary else ""
    if button.objectName() != name:
        button.setObjectName(name)
        button.style().unpolish(button)
        button.style().polish(button)
        button.updateGeometry()
