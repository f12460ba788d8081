"""The progress of background work, with its Cancel button."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.widgets import icon_button, label, row

_REFRESH_MS = 200  # also how long work may take before the bar appears


class BusyBar(QWidget):
    def __init__(self, watched: Callable[[], list[Tasks]]) -> None:
        super().__init__()
        self._watched = watched
        self._label = label()
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setFixedSize(160, 10)
        self._bar.setAccessibleName("Progress")
        self.cancel_button = icon_button("close", "Cancel (Esc)", self.cancel)
        self.cancel_button.setStyleSheet("padding: 0")
        self.setLayout(row(self._label, self._bar, self.cancel_button))
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        self.hide()

    def _busy(self) -> Tasks | None:
        return next((tasks for tasks in self._watched() if tasks.shown()), None)

    def notice_change(self) -> None:
        if self._busy() is None:
            self._timer.stop()
            self.hide()
        elif not self._timer.isActive():
            self._timer.start()

    def _refresh(self) -> None:
        tasks = self._busy()
        if tasks and (shown := tasks.shown()):
            self._label.setText(shown[0])
            self._bar.setValue(round(100 * shown[1]))
            self.show()

    def cancel(self) -> bool:
        tasks = self._busy()
        if tasks:
            tasks.cancel_shown()
        return tasks is not None
