"""Starts a reply to the given subject, changes it, and dies without any cleaning up."""

import os
import signal
import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from contrl_viewer.compose.address import Address
from contrl_viewer.gui.shell.main_window import MainWindow


def wait_until(condition):
    while not condition():
        QApplication.processEvents()


application = QApplication([])
window = MainWindow()
window.opener.open_paths([Path(sys.argv[1])])
wait_until(window.commands.actions["reply"].isEnabled)
window.commands.actions["reply"].trigger()
wait_until(lambda: window.tabs.count() == 2)
window.tabs.current().session.change(lambda rewrite: rewrite.marker.report(Address(), "26"))
wait_until(lambda: window.tabs.current().is_modified)
os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
