"""Giving back the memory of closed tabs without a stall.

Freeing the millions of objects of a large case at once takes seconds, and so does one run of the
cycle collector over them. So they are freed a slice at a time, and it runs on what is left.
"""

import ctypes
import gc
import re
import sys
from collections import deque
from collections.abc import Iterator
from functools import cache
from types import FunctionType, ModuleType

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.gui.parts.tasks import release_memory

_PAUSE_MS, _STEP_MS = 250, 1
_LARGE = 1000  # items of a list or dict, and how many are freed in one step
_MOST_VISITED = 20_000
_QUICKLY_COLLECTED = 1_000_000  # allocated blocks
_Cache = type(cache(id))
# The GNU C library keeps what is freed, unless it is told to hand it back.
_trim = getattr(ctypes.CDLL(None) if sys.platform == "linux" else None, "malloc_trim", int)


class Sweeper(QObject):
    swept = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._sweeps: deque[Iterator[None]] = deque()
        self._is_last = False
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._step)

    def delete(self, tab: QObject, *, is_last: bool) -> None:
        sweep = _sweep([tab, *tab.findChildren(QObject)])
        self._is_last = is_last
        tab.destroyed.connect(lambda: self._start(sweep))
        tab.deleteLater()

    def _start(self, sweep: Iterator[None]) -> None:
        self._sweeps.append(sweep)
        self._timer.start(_PAUSE_MS)

    def _step(self) -> None:
        self._timer.setInterval(_STEP_MS if self._sweeps else _PAUSE_MS)
        if self._sweeps:
            try:
                next(self._sweeps[0])
            except StopIteration:
                self._sweeps.popleft()
                self.swept.emit()
            return
        is_too_slow = not self._is_last and sys.getallocatedblocks() > _QUICKLY_COLLECTED
        if is_too_slow or release_memory():
            self._timer.stop()
            _trim(0)


def _sweep(deleted: list[QObject]) -> Iterator[None]:
    """The data itself is never changed, since another tab may share it."""
    held = []
    collections = _large_collections([vars(each) for each in deleted])
    while collections:
        held.append(gc.get_referents(collections.pop()))
        yield
    while deleted:
        vars(deleted.pop()).clear()  # a tab and its parts refer to each other
    for items in held:
        while items:
            yield
            del items[-_LARGE:]
    # Python gives memory back a megabyte at a time, and one small survivor keeps all of that.
    _clear_caches()
    getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()


def _clear_caches() -> None:
    """Those of ours that have a limit, since they remember pieces of files."""
    for name, module in list(sys.modules.items()):
        for each in list(vars(module).values()) if name.startswith("contrl_viewer.") else ():
            if isinstance(each, _Cache) and each.cache_parameters()["maxsize"]:
                each.cache_clear()
    re.purge()


def _large_collections(roots: list[object]) -> list[object]:
    found: list[object] = []
    queue, seen = list(roots), set(map(id, roots))
    for each in queue:
        if isinstance(each, list | dict) and len(each) > _LARGE:
            found.append(each)
            # One item leads to what all of them share.
            inside = [next(iter(each.values() if isinstance(each, dict) else each))]
        elif isinstance(each, type | ModuleType | FunctionType | QObject):
            continue
        else:
            inside = gc.get_referents(each)[:_LARGE]
        if len(queue) < _MOST_VISITED:
            new = [item for item in inside if id(item) not in seen and gc.is_tracked(item)]
            seen.update(map(id, new))
            queue += new
    return found
