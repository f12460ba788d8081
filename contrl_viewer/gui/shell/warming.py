"""Setting up in idle moments what would otherwise be set up at its first use.

That would stall the first tab. It would also scatter lasting objects through the memory of a large
case, where each keeps a megabyte from being given back.
"""

import time
from collections.abc import Iterator

from PySide6 import QtCore, QtGui, QtWidgets

from contrl_viewer.contrl.codes import all_errors
from contrl_viewer.contrl.profiles import profiles

_SLICE_MS = 10


class Warming(QtCore.QTimer):
    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self._steps = _steps()
        self.timeout.connect(self._work)
        self.start(_SLICE_MS)

    def _work(self) -> None:
        deadline = time.monotonic() + _SLICE_MS / 1000
        if all(time.monotonic() < deadline for _step in self._steps):
            self.stop()


def _steps() -> Iterator[object]:
    """PySide makes its classes lazily, and hundreds at once when Qt hands it an unknown object."""
    for module in (QtWidgets, QtGui, QtCore):
        for name in dir(module):
            yield getattr(module, name)
    yield profiles()
    yield all_errors()
