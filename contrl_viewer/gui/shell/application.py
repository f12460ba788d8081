"""Starting Qt and the window, and ending them in good order."""

import sys
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.shell.crash import CrashHandler
from contrl_viewer.gui.shell.main_window import MainWindow


class _Application(QApplication):
    window: MainWindow | None = None

    def event(self, event: QEvent) -> bool:
        # macOS hands over files in events rather than as arguments.
        if isinstance(event, QFileOpenEvent) and self.window:
            self.window.opener.open_paths([Path(event.file())])
        return super().event(event)


def run(paths: list[Path], *, shows_sample: bool = False) -> int:
    application = _Application(sys.argv[:1])
    application.setApplicationName("contrl-viewer")
    application.setDesktopFileName("contrl-viewer")
    window = application.window = MainWindow()
    sys.excepthook = CrashHandler(window.rescue)
    window.start(paths, shows_sample=shows_sample)
    window.starter.recover()
    window.resend_starter.recover()
    window.show()
    status = application.exec()
    stop_all_workers()
    return status
