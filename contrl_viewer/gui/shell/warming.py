"""Setting up in idle moments what would otherwise be set up at its first use.

That would stall the first tab. It would also scatter lasting objects through the memory of a large
case, where each keeps a megabyte from being given back.
"""

from collections.abc import Iterator

from PySide6 import QtCore, QtGui, QtWidgets

from contrl_viewer.contrl.codes import all_errors
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.gui.parts.chores import Chores
from contrl_viewer.gui.parts.sweeper import sweeper

_PAUSE_MS = 10  # which leaves time to the worker that reads the first files


def warm_up(window: QtCore.QObject) -> None:
    Chores(_PAUSE_MS, window).add(_steps())


def _steps() -> Iterator[object]:
    """PySide makes its classes lazily, and hundreds at once when Qt hands it an unknown object."""
    for module in (QtWidgets, QtGui, QtCore):
        for name in dir(module):
            yield getattr(module, name)
    yield sweeper()
    yield profiles()
    yield all_errors()
