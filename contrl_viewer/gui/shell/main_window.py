"""The main window. It only wires the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QStatusBar

from contrl_viewer.gui.comparison.starting import Comparer
from contrl_viewer.gui.composer.starting import Starter
from contrl_viewer.gui.dialogs.about import About
from contrl_viewer.gui.dialogs.code_list import CodeReference
from contrl_viewer.gui.dialogs.directories import DirectoriesDialog
from contrl_viewer.gui.dialogs.terms import Terms
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.busy_bar import BusyBar
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.icons import app_icon, recolour_icons
from contrl_viewer.gui.parts.tasks import Tasks, hold_workers
from contrl_viewer.gui.parts.theme import theme
from contrl_viewer.gui.parts.widgets import store_layout, stored_layout
from contrl_viewer.gui.resend.starting import ResendStarter
from contrl_viewer.gui.shell.menus import MENUS
from contrl_viewer.gui.shell.opener import Opener
from contrl_viewer.gui.shell.status_line import StatusLine
from contrl_viewer.gui.shell.tab_tools import TabTools
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.gui.shell.welcome import Welcome, recent_cases
from contrl_viewer.storage import troubles
from contrl_viewer.storage.settings import change_settings, load_settings

_FIRST_SIZE = QSize(1400, 880)
_BEGINNINGS = (QEvent.Type.UpdateRequest, QEvent.Type.LayoutRequest, QEvent.Type.ShortcutOverride)
_STATUS_MS = 12_000
_APPEARANCES = ("system", "light", "dark")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._appearance = load_settings().appearance
        theme().choose(self._appearance)
        self.setWindowIcon(app_icon())
        self.setAcceptDrops(True)
        self.commands = Commands(self, MENUS)
        self.tasks = Tasks(self)
        self.tabs = Tabs()
        self.opener = Opener(self.tabs, self.commands, self.tasks)
        self.starter = Starter(self.tabs, self.commands, self.tasks)
        self.resend_starter = ResendStarter(self.tabs, self.commands, self.tasks)
        self.welcome = Welcome(self.commands)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.tabs)
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(self._pages)
        self.tools = TabTools(self.commands)
        self.tabs.setCornerWidget(self.tools)
        self.busy_bar = BusyBar(
            lambda: [self.tasks, *(tab.tasks for tab in [self.tabs.current()] if tab)]
        )
        self._status_line = StatusLine(self, self.busy_bar)

        self.commands.triggered.connect(self._run)
        self.commands.menus["recent"].aboutToShow.connect(self._list_recent)
        self.tabs.changed.connect(self._refresh)
        self.tabs.said.connect(self._say)
        self.tasks.changed.connect(self._refresh)
        self.tasks.failed.connect(self._tell)
        self.welcome.recent_wanted.connect(self.opener.open_paths)
        theme().changed.connect(self._recolour)
        if not self.restoreGeometry(stored_layout("window")):
            room = self.screen().availableGeometry().size()
            self.resize(_FIRST_SIZE.boundedTo(room * 0.9))
            if room.height() < _FIRST_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._refresh()

    def start(self, paths: list[Path], *, shows_sample: bool = False) -> None:
        """With nothing else to open, on the overview of the user's folders."""
        self.opener.open_paths(paths)
        if shows_sample:
            self.opener.overviews.show_sample()
        elif not paths and load_settings().folders:
            self.opener.overviews.show_own()

    def _handlers(self) -> Handlers:
        handlers: Handlers = {
            "open": lambda: self.opener.open_paths(
                prompts.files_to_open(self, "Open an interchange, its CONTRL, or both")
            ),
            "paste": lambda: self.opener.open_data(QApplication.clipboard().mimeData()),
            "open_folder": self.opener.overviews.ask_for_folder,
            "overview": self.opener.overviews.show_own,
            "sample": self.opener.overviews.show_sample,
            "directories": self._manage_directories,
            "codes": self._show_codes,
            "terms": lambda: Terms(self).show(),
            "about": lambda: About(self).open(),
            "quit": self.close,
        }
        for each in _APPEARANCES:
            handlers[f"appearance:{each}"] = partial(self._choose_appearance, each)
        for starter in (self.starter, Comparer(self.tabs), self.resend_starter):
            handlers |= starter.handlers()
        if tab := self.tabs.current():
            handlers["close_tab"] = partial(self.tabs.close_tab, tab)
            handlers["next_pane"] = tab.focus_next_pane
            handlers |= tab.handlers()
        return handlers

    def _run(self, name: str) -> None:
        if handler := self._handlers().get(name):
            handler()
        self._refresh()

    def _refresh(self) -> None:
        tab = self.tabs.current()
        self.commands.offer(
            self._handlers(), {f"appearance:{self._appearance}", *(tab.checked() if tab else ())}
        )
        self.tools.refresh(tab.step_label() if tab else "")
        self.setWindowTitle(
            f"{tab.title.replace('[*]', '')} – {prompts.APP_NAME}" if tab else prompts.APP_NAME
        )
        self.busy_bar.notice_change()
        QTimer.singleShot(0, self, self._tell_troubles)  # at the start, once the window is shown
        page = self.tabs if tab else self.welcome
        if page is not self._pages.currentWidget():
            if tab is None:
                self.welcome.refresh()
            self._pages.setCurrentWidget(page)
            (tab or self.welcome).setFocus()

    def statusBar(self) -> QStatusBar:
        return self._status_line

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _STATUS_MS)

    def _tell(self, text: str) -> None:
        prompts.tell(self, text)

    def _tell_troubles(self) -> None:
        if untold := troubles.take_untold():
            self._tell("\n\n".join(untold))

    def _list_recent(self) -> None:
        menu = self.commands.menus["recent"]
        menu.clear()
        for name, paths in recent_cases():
            menu.addAction(name, partial(self.opener.open_paths, paths))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _show_codes(self) -> None:
        tab = self.tabs.current()
        CodeReference(self, tab.selected_code() if tab else None).show()

    def _manage_directories(self) -> None:
        tab = self.tabs.current()
        dialog = DirectoriesDialog(self, tab.wanted_releases() if tab else ())
        dialog.changed.connect(self.tabs.reload_library)
        dialog.open()

    def _choose_appearance(self, appearance: str) -> None:
        self._appearance = appearance
        change_settings(appearance=appearance)
        theme().choose(appearance)

    def _recolour(self) -> None:
        recolour_icons(self)
        self.tabs.relabel()

    def rescue(self) -> None:
        for tab in self.tabs.all():
            tab.rescue()

    def event(self, event: QEvent) -> bool:
        if event.type() in _BEGINNINGS:
            hold_workers()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (event.key() == Qt.Key.Key_Escape and self.busy_bar.cancel()):
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.opener.can_open(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would delete the user's file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.opener.open_data(event.mimeData())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.tabs.close_all():
            event.ignore()
            return
        self.tasks.drop_all()
        store_layout("window", self.saveGeometry())
        if untold := troubles.take_untold():
            prompts.tell_and_wait(self, "\n\n".join(untold))
        event.accept()
