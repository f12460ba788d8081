"""Giving the memory of closed tabs back to the system.

Python does that a megabyte at a time, and one small survivor keeps all of such a block. So all
that was made while a tab's data was there must go with it, or else be made before (see `warming`).
"""

import ctypes
import re
import sys
from collections.abc import Iterator
from functools import cache

import shiboken6
from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.gui.parts.sweeper import holds_much, sweep, sweeper
from contrl_viewer.gui.parts.tasks import release_memory

_PAUSE_MS = 250
_Cache = type(cache(id))
_C_LIBRARY = ctypes.CDLL(None) if sys.platform == "linux" else None


class Reclaimer(QObject):
    swept = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._is_last = False
        self._collector = QTimer(self, interval=_PAUSE_MS)
        self._collector.timeout.connect(self._collect)
        self.swept.connect(self._collector.start)

    def delete(self, tab: QObject, *, is_last: bool) -> None:
        self._is_last = is_last
        steps = self._steps([vars(each) for each in (tab, *tab.findChildren(QObject))])
        tab.destroyed.connect(lambda: sweeper().add(steps))
        tab.deleteLater()

    def _steps(self, attributes: list[dict[str, object]]) -> Iterator[None]:
        def let_go() -> None:
            while attributes:
                attributes.pop().clear()  # a tab and its parts refer to each other

        yield from sweep(attributes, let_go)
        _clear_caches()
        if shiboken6.isValid(self):
            self.swept.emit()

    def _collect(self) -> None:
        """The cycle collector cannot work in slices, so it runs only on what is left."""
        if sweeper().isActive():
            return
        if (holds_much() and not self._is_last) or release_memory():
            self._collector.stop()
            if trim := getattr(_C_LIBRARY, "malloc_trim", None):
                trim(0)  # the GNU C library keeps what is freed, unless told to hand it back


def _clear_caches() -> None:
    """Of ours those with a limit, since they remember pieces of files."""
    for name, module in list(sys.modules.items()):
        for each in list(vars(module).values()) if name.startswith("contrl_viewer.") else ():
            if isinstance(each, _Cache) and each.cache_parameters()["maxsize"]:
                each.cache_clear()
    re.purge()
    getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
