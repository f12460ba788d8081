"""Commands as Qt actions, enabled while some part of the window has a handler for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from contrl_viewer.gui.parts.icons import set_icon

Handlers = dict[str, Callable[[], object]]


@dataclass(frozen=True)
class Command:
    """A name with a colon is one of a set of choices, named by what stands before the colon."""

    name: str
    text: str
    keys: str | QKeySequence.StandardKey = ""
    glyph: str = ""
    short: str = ""  # on a button
    is_switch: bool = False


@dataclass(frozen=True)
class Menu:
    name: str
    title: str
    items: "tuple[Command | Menu | None, ...]" = ()


class Commands(QObject):
    triggered = Signal(str)

    def __init__(self, window: QMainWindow, menus: Sequence[Menu]) -> None:
        super().__init__(window)
        self.actions: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self._groups: dict[str, QActionGroup] = {}
        for menu in menus:
            self._fill(window.menuBar().addMenu(menu.title), menu)

    def _fill(self, target: QMenu, menu: Menu) -> None:
        self.menus[menu.name] = target
        for item in menu.items:
            if item is None:
                target.addSeparator()
            elif isinstance(item, Menu):
                self._fill(target.addMenu(item.title), item)
            else:
                target.addAction(self._action(item))

    def _action(self, command: Command) -> QAction:
        action = self.actions[command.name] = QAction(command.text, self)
        if isinstance(command.keys, str):
            action.setShortcuts(QKeySequence.listFromString(command.keys))
        else:
            action.setShortcuts(command.keys)
        if command.glyph:
            set_icon(action, command.glyph)
        plain = command.text.replace("&", "")
        action.setIconText(command.short or plain)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{plain.rstrip('…')} ({keys})" if keys else plain)
        group, is_choice, _ = command.name.partition(":")
        action.setCheckable(command.is_switch or bool(is_choice))
        if is_choice:
            if group not in self._groups:
                self._groups[group] = QActionGroup(self)
            self._groups[group].addAction(action)
        action.triggered.connect(lambda: self.triggered.emit(command.name))
        return action

    def offer(self, available: Handlers, checked: set[str]) -> None:
        """What does not apply is not shown, nor is a menu that this leaves empty."""
        for name, action in self.actions.items():
            action.setChecked(name in checked)
            action.setVisible(name in available)
            action.setEnabled(name in available)
        for menu in reversed(self.menus.values()):
            entries = [each.isVisible() for each in menu.actions() if not each.isSeparator()]
            menu.menuAction().setVisible(any(entries) or not entries)
