"""Times edits of a 9 MB copy in the real window, from the key until the window is painted.

All 12,500 invoices are in the copy, which is the most work that the file can make.
"""

import os
import statistics
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.shell.main_window import MainWindow
from tests.benchmarks.data import invoices
from tests.benchmarks.window_probe import press, timed, wait_until

REPEATS = 20


def focused(keys):
    return lambda: press(QApplication.focusWidget(), keys)()


def open_copy(folder):
    subject, reply = invoices(12_500)
    paths = [Path(folder, name) for name in ("subject.edi", "contrl.edi")]
    for path, text in zip(paths, (subject, reply.replace(":14+7'", ":14+4'")), strict=True):
        path.write_bytes(text.encode("latin-1"))
    window = MainWindow()
    window.showNormal()
    window.resize(1366, 740)
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    window.opener.open_paths(paths)
    action = window.commands.actions["resend"]
    wait_until(lambda: action.isEnabled() and not window.tabs.current().tasks.is_running())
    start = time.perf_counter()
    action.trigger()
    wait_until(lambda: window.tabs.count() == 2)
    print(f"Making and checking the copy: {time.perf_counter() - start:.1f} s")
    return window


def main(folder):
    window = open_copy(folder)
    tab = window.tabs.current()

    def edit():
        tab.card.field.setText(f"SHOP {time.monotonic_ns()}")
        focused("Return")()

    actions = {
        "Edit a value": edit,
        "Undo": focused("Ctrl+Z"),
        "Move a segment": focused("Alt+Down"),
        "Go to the next invoice": focused("F8"),
    }
    for name, action in actions.items():
        shown, checked, processor = [], [], time.process_time()
        for _repeat in range(REPEATS):
            shown += timed(action, 1)
            start = time.perf_counter()
            wait_until(lambda: tab.session.is_up_to_date)
            checked.append(shown[-1] + time.perf_counter() - start)
        print(
            f"{name}: shown after {statistics.median(shown) * 1000:.0f} ms "
            f"(at most {max(shown) * 1000:.0f}), "
            f"checked after {statistics.median(checked) * 1000:.0f} ms, "
            f"processor time {(time.process_time() - processor) / REPEATS * 1000:.0f} ms"
        )
    (draft,) = Path(folder).rglob("*/resend/*.json")
    print(f"The draft on disk: {draft.stat().st_size:,} bytes")
    stop_all_workers()


if __name__ == "__main__":
    application = QApplication([])
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["CONTRL_VIEWER_HOME"] = temporary
        main(temporary)
