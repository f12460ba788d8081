"""Regenerates the manual's pictures from the real window: python -m tests.gui.screenshots"""

import os
import tempfile

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from contrl_viewer.bundled import sample_pair
from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.shell.main_window import MainWindow
from tests.directory.small_pdf import SAMPLE_GUIDE
from tests.gui.driver import Driver
from tests.gui.invoice_run import invoice_run
from tests.support import ROOT, contrl, interchange, message, rejection


class Waiter:
    """The one thing that the driver needs of pytest-qt."""

    def waitUntil(self, condition, timeout=5000):
        for _ in range(timeout // 10):
            if condition():
                return
            QTest.qWait(10)
        raise TimeoutError


def save(widget, name):
    QTest.qWait(200)
    assert widget.grab().save(str(ROOT / "docs" / "images" / f"{name}.png"))


def take_pictures(user):
    window = user.window
    user.choose("appearance:light")
    user.choose("sample")
    save(window, "overview")
    user.press("Ctrl+W")

    user.drop(*sample_pair())
    save(window, "inspector")

    user.press("Shift+F8", "Shift+F8", "Ctrl+T")
    save(window, "comparison")
    user.press("Ctrl+W", "F8", "F8")

    user.press("Ctrl+Shift+S", "F8", "F8")
    user.type("120")
    user.press("Return", "Shift+F8")
    save(window, "resend")
    user.tab.work.mark_saved(user.tab.work.state)
    user.press("Ctrl+W", "Ctrl+W")

    user.drop(sample_pair()[0])
    user.click_button("Reply")
    save(window, "composer")
    user.click_row("2  BGM")
    user.press("Ctrl+J")
    save(user.dialog, "code-picker")
    user.press("Escape")
    user.tab.work.mark_saved(user.tab.work.state)
    user.press("Ctrl+W", "Ctrl+W", "Ctrl+D")
    save(user.dialog, "directories")
    user.press("Escape")

    for text in invoice_run():
        user.paste(text)
    user.press("Down", "Ctrl+M")
    save(window, "messages")
    user.press("Ctrl+W")

    user.drop(*sample_pair())
    user.drop(SAMPLE_GUIDE)
    user.press("Return", "Shift+F8", "Shift+F8")
    save(window, "guide")
    user.press("Ctrl+W")

    user.choose("appearance:dark")
    body = "BGM+380+26-0106+9'DTM+137:20260105:102'LIN+1'QTY+47:1O:PCE'UNS+S'MOA+86:18'"
    user.paste(interchange(message(body)))
    user.paste(contrl(rejection("UCS+5'UCD+37+1:2'")))
    save(window, "counting")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CONTRL_VIEWER_HOME"] = home
        application = QApplication([])
        take_pictures(Driver(Waiter(), MainWindow(), None))
        stop_all_workers()
