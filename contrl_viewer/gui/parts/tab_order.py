"""The order in which the Tab key visits the controls of a tab."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QSplitter,
    QTabBar,
    QWidget,
)

_CONTROLS = (QAbstractButton, QAbstractScrollArea, QAbstractSpinBox, QComboBox, QLineEdit, QTabBar)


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
