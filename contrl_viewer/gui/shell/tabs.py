"""The open tabs, and the library of directories that they share."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabBar, QTabWidget

from contrl_viewer.directory.library import Library
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.widgets import icon_button, literal
from contrl_viewer.wording import shortened


class Tabs(QTabWidget):
    changed = Signal()
    said = Signal(str)

    def __init__(self) -> None:
        super().__init__(movable=True, documentMode=True, elideMode=Qt.TextElideMode.ElideRight)
        self.library = Library()
        self.tabBar().setDrawBase(False)
        self.currentChanged.connect(self._enter)

    def all(self) -> list[Tab]:
        return [tab for tab in map(self.widget, range(self.count())) if isinstance(tab, Tab)]

    def current(self) -> Tab | None:
        tab = self.currentWidget()
        return tab if isinstance(tab, Tab) else None

    def add(self, tab: Tab) -> None:
        tab.changed.connect(self.relabel)
        tab.tasks.changed.connect(self.changed)
        tab.said.connect(self.said)
        index = self.addTab(tab, "")
        closer = icon_button("close", "Close tab", lambda: self.close_tab(tab))
        closer.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, closer)
        self.setCurrentIndex(index)
        self.relabel()
        tab.setFocus()

    def relabel(self) -> None:
        for index, tab in enumerate(self.all()):
            self.setTabText(index, literal(shortened(tab.title, 36)))
            self.setTabIcon(index, icon(tab.glyph))
        self.changed.emit()

    def _enter(self) -> None:
        if tab := self.current():
            tab.setFocus()
        self.changed.emit()

    def close_tab(self, tab: Tab) -> None:
        if not tab.may_close():
            return
        tab.shut_down()
        self.removeTab(self.indexOf(tab))
        tab.deleteLater()

    def close_all(self) -> bool:
        """All or none, so that cancelling one question loses no other tab."""
        for tab in self.all():
            if tab.is_modified:
                self.setCurrentWidget(tab)
            if not tab.may_close():
                return False
        for tab in self.all():
            tab.shut_down()
        self.clear()
        return True

    def reload_library(self) -> None:
        self.library = Library()
        for tab in self.all():
            tab.use_library(self.library)
