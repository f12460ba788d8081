"""The few buttons of an editing tab, and the order in which Tab visits its controls."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QComboBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QSplitter,
    QToolButton,
    QWidget,
)

from contrl_viewer.gui.parts.widgets import action_button

_CONTROLS = (QAbstractButton, QAbstractScrollArea, QComboBox, QLineEdit)


def tool_button(action: QAction) -> QToolButton:
    """Tab reaches it, but a click leaves the focus where the user is working."""
    result = action_button(action)
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return result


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


def order_tab_stops(root: QWidget) -> None:
    """Qt's own order is that in which widgets were given a parent."""
    for first, second in pairwise(_controls_in(root)):
        QWidget.setTabOrder(first, second)


def _controls_in(widget: QWidget) -> Iterator[QWidget]:
    """Line by line, and pane by pane."""
    if isinstance(widget, _CONTROLS):
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        return
    children = [
        each
        for each in widget.children()
        if isinstance(each, QWidget) and each.isVisible() and not each.isWindow()
    ]
    if isinstance(widget, QSplitter):
        children.sort(key=widget.indexOf)
    else:
        tops = {each: min(o.y() for o in children if _is_level(each, o)) for each in children}
        children.sort(key=lambda each: (tops[each], each.x()))
    for child in children:
        yield from _controls_in(child)


def _is_level(one: QWidget, other: QWidget) -> bool:
    return one is other or other.y() <= one.geometry().center().y() <= other.geometry().bottom()
