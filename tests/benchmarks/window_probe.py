"""Opens a pair in the real window, uses it, and prints how long things took, as JSON.

An action is timed from its key press until the window has been painted. The first actions run
while our own check is still busy in the background.
"""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.shell.main_window import MainWindow

TICK_MS = 5


def wait_until(condition):
    """Returns the longest time for which the window did not respond meanwhile."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=TICK_MS), [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if condition():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def timed(action, times):
    """The duration of each repeat, with a pause between them as a person would make."""
    durations = []

    def once():
        start = time.perf_counter()
        action()
        QApplication.processEvents()
        durations.append(time.perf_counter() - start)

    for done in range(times):
        QTimer.singleShot(30, once)
        wait_until(lambda done=done: len(durations) > done)
    return durations


def press(widget, keys):
    return lambda: QTest.keySequence(widget, QKeySequence(keys))


def expand_next(tree):
    index = tree.indexBelow(tree.currentIndex())
    tree.setCurrentIndex(index if index.isValid() else tree.model().index(0, 0))
    QTest.keyClick(tree, Qt.Key.Key_Right)


def is_idle(window):
    return not window.tabs.current().tasks.is_running()


def inspect(window, figures):
    tab = window.tabs.current()
    bar = tab.subject.tree.verticalScrollBar()

    def jump():
        bar.setValue((bar.value() + bar.maximum() // 7 + 3) % (bar.maximum() + 1))

    figures["actions"]["step"] = timed(press(window, "F8"), 20)
    figures["actions"]["scroll"] = timed(jump, 20)
    figures["actions"]["expand"] = timed(lambda: expand_next(tab.subject.tree), 20)
    figures["stalls"].append(wait_until(lambda: is_idle(window)))
    press(window, "F8")()
    tab.findings.setFocus()
    figures["actions"]["unfold"] = timed(press(tab.findings, "Return"), 4)
    use_table(window, figures)


def use_table(window, figures):
    tab = window.tabs.current()
    table = tab.messages.table
    for start in (
        press(window, "Ctrl+M"),
        lambda: tab.messages.filter.setText("invoic"),
        lambda: table.horizontalHeader().setSortIndicator(1, Qt.SortOrder.DescendingOrder),
    ):
        figures["stalls"] += [*timed(start, 1), wait_until(lambda: is_idle(window))]
    press(table, "Ctrl+Home")()
    figures["actions"]["table"] = timed(press(table, "PgDown"), 20)
    figures["stalls"] += timed(press(table, "Ctrl+A"), 1)


def compose(window, figures):
    tabs = window.tabs
    window.commands.actions["reply_edit"].trigger()
    opening = wait_until(lambda: tabs.count() == 2 and tabs.current().session.is_up_to_date)
    tab = tabs.current()
    opening = max(opening, wait_until(lambda: not tab.editor.isReadOnly()))
    tab.editor.setFocus()
    QTest.keySequence(tab.editor, QKeySequence("Ctrl+End"))
    figures["actions"]["type"] = timed(press(tab.editor, "X"), 20)
    figures["composer"] = max(opening, wait_until(lambda: tab.session.is_up_to_date))
    tab.work.mark_saved(tab.work.state)


def open_pair(window, paths):
    window.opener.open_paths(paths)
    stall = wait_until(lambda: window.tabs.count() and window.tabs.current().finding)
    QApplication.processEvents()
    return stall


def main(paths):
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 740)
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    figures = {"actions": {}}

    start = time.perf_counter()
    figures["stalls"] = [open_pair(window, paths)]
    figures |= {"open": time.perf_counter() - start, "shown_at": time.time()}
    inspect(window, figures)
    figures["stalls"] += [*timed(press(window, "F5"), 1), wait_until(lambda: is_idle(window))]
    compose(window, figures)
    print(json.dumps(figures))
    stop_all_workers()


if __name__ == "__main__":
    application = QApplication([])
    main([*map(Path, sys.argv[1:])])
