"""Importing a guide of 170 full pages, and showing one: python -m tests.benchmarks.pdf_guide"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from contrl_viewer.directory.library import Library
from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.shell.main_window import MainWindow
from tests.directory.small_pdf import as_pdf, guide_pages
from tests.gui.driver import Driver
from tests.gui.screenshots import Waiter
from tests.support import SAMPLE_CONTRL, SAMPLE_SUBJECT

PAGES = 170
REMARK = [(60, "A remark that fills the page, as the notes and examples of a real guide do.")]


def measure(path):
    start = time.perf_counter()
    summary = Library().import_pdf(path, "2000000000022", "INVOIC")
    print(f"Import ({summary.contents}): {time.perf_counter() - start:.1f} s; the aim is 10 s")
    user, times = Driver(Waiter(), MainWindow(), None), []
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    for _ in range(20):
        start = time.perf_counter()
        QTest.keyClick(user.tab.findings, Qt.Key.Key_F8)
        while user.tab.tasks.is_running():  # the driver's waiting would hold up the workers
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        user.tab.guide.view.viewport().repaint()
        times.append((time.perf_counter() - start) * 1000)
    middle, most = statistics.median(times), max(times)
    print(f"From F8 to its page: {middle:.0f} ms, at most {most:.0f} ms; the aim is 200 ms")
    stop_all_workers()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CONTRL_VIEWER_HOME"] = home
        application, made = QApplication([]), Path(home, "guide.pdf")
        full = [lines + [REMARK] * (50 - len(lines)) for lines in guide_pages("columns")]
        made.write_bytes(as_pdf((full * PAGES)[:PAGES]))
        measure(Path(sys.argv[1]) if sys.argv[1:] else made)
