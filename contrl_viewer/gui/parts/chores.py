"""Work on the main thread that is done in steps, so that the window responds in between."""

import time
from collections import deque
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

_SLICE = 0.01  # seconds


class Chores(QTimer):
    """Takes the steps of each chore in turn, as many as fit between two events."""

    def __init__(self, pause_ms: int, parent: QObject | None = None) -> None:
        super().__init__(parent, interval=pause_ms)
        self._chores: deque[Iterator[object]] = deque()
        self.timeout.connect(self._work)

    def add(self, steps: Iterator[object]) -> None:
        self._chores.append(steps)
        self.start()

    def drop_all(self) -> None:
        self._chores = deque()
        self.stop()

    def _work(self) -> None:
        chores, deadline = self._chores, time.monotonic() + _SLICE
        if all(time.monotonic() < deadline for _step in chores[0]):
            chores.popleft()
        if not self._chores:
            self.stop()
