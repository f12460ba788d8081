"""Running work off the main thread, with progress and cancelling.

Work takes and returns plain data, and must not refer to any widget.
"""

import gc
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractEventDispatcher, QObject, QThread, Signal

from contrl_viewer.errors import InputError
from contrl_viewer.progress import Cancelled, Progress

T = TypeVar("T")

_LONGEST_COURTESY = 0.5  # seconds


class _RightOfWay(QObject):
    """Makes workers pause while the window handles events.

    Painting calls into Python hundreds of times, and each call would otherwise queue for the
    interpreter lock behind the worker.
    """

    def __init__(self) -> None:
        super().__init__()
        self._is_idle = threading.Event()
        self._is_idle.set()
        self._busy_since = 0.0
        sys.setswitchinterval(0.001)
        dispatcher = QAbstractEventDispatcher.instance()
        dispatcher.awake.connect(self.claim)
        dispatcher.aboutToBlock.connect(self._release)

    def claim(self) -> None:
        if self._is_idle.is_set():
            self._busy_since = time.monotonic()
            self._is_idle.clear()

    def _release(self) -> None:
        self._is_idle.set()

    def give_way(self) -> None:
        if not self._is_idle.is_set():
            patience = self._busy_since + _LONGEST_COURTESY - time.monotonic()
            if patience > 0:
                self._is_idle.wait(patience)


@cache
def _right_of_way() -> _RightOfWay:
    return _RightOfWay()


def hold_workers() -> None:
    """Until the window is idle again. On Linux, Qt announces that it has woken only afterwards."""
    _right_of_way().claim()


class _Worker(QThread):
    running: "set[_Worker]" = set()  # noqa: RUF012 (shared on purpose: it keeps threads alive)
    ended = Signal(object)

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__()
        self.share = 0.0
        self.is_cancelled = False
        self.result: Any = None
        self.error: BaseException | None = None
        self._work: Callable[[Progress], Any] | None = work
        self._give_way = _right_of_way().give_way
        self.finished.connect(self._end)

    def begin(self) -> None:
        gc.disable()  # the collector might run on the worker, and destroy widgets there
        self.running.add(self)
        self.start()

    def run(self) -> None:
        assert self._work is not None
        self._give_way()  # to whatever has started it, and may have more to do
        try:
            self.result = self._work(self._tick)
        except MemoryError:
            self.error = InputError("There is not enough free memory for this.")
        except Exception as error:
            self.error = error

    def _tick(self, share: float) -> None:
        self.share = share
        if self.is_cancelled:
            raise Cancelled
        self._give_way()

    def _end(self) -> None:
        hold_workers()
        self.wait()
        self.running.discard(self)
        try:
            self.ended.emit(self)
        finally:
            self.result = self.error = self._work = None
            self.deleteLater()
            if not self.running:
                gc.enable()


@dataclass(frozen=True)
class _Task:
    worker: _Worker
    label: str
    done: Callable[[Any], object]
    failed: Callable[[str], None] | None


class Tasks(QObject):
    """The work of one owner. Starting a task anew drops the late result of the earlier one."""

    changed = Signal()
    failed = Signal(str)  # bad input, for a task without a handler of its own
    cancelled = Signal(str)  # by the user

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks: dict[str, _Task] = {}

    def run(
        self,
        name: str,
        label: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """Without a label, a task is neither shown nor cancelled by the user."""
        self.drop(name)
        worker = _Worker(work)
        self._tasks[name] = _Task(worker, label, done, failed)
        worker.ended.connect(self._deliver)
        worker.begin()
        self.changed.emit()

    def is_running(self, name: str | None = None) -> bool:
        return name in self._tasks if name else bool(self._tasks)

    def shown(self) -> tuple[str, float] | None:
        labelled = [task for task in self._tasks.values() if task.label]
        return (labelled[-1].label, labelled[-1].worker.share) if labelled else None

    def cancel_shown(self) -> None:
        for name in [name for name, task in self._tasks.items() if task.label][-1:]:
            self.drop(name)
            self.cancelled.emit(name)

    def drop(self, name: str) -> None:
        if task := self._tasks.pop(name, None):
            task.worker.is_cancelled = True
            self.changed.emit()

    def drop_all(self) -> None:
        for name in list(self._tasks):
            self.drop(name)

    def _deliver(self, worker: _Worker) -> None:
        name = next((name for name, task in self._tasks.items() if task.worker is worker), None)
        if name is None:
            return
        task = self._tasks.pop(name)
        try:
            if worker.error is None:
                task.done(worker.result)
            elif isinstance(worker.error, InputError):
                (task.failed or self.failed.emit)(str(worker.error))
            else:
                raise worker.error
        finally:
            self.changed.emit()


def stop_all_workers() -> None:
    for worker in _Worker.running:
        worker.is_cancelled = True
    for worker in list(_Worker.running):
        worker.wait()
