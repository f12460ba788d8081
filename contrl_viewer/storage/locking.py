"""Sharing files with other programs: waiting for them, and taking turns with our own."""

import errno
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from contrl_viewer.errors import InputError, cause_of

T = TypeVar("T")

PATIENCE = 1.5  # seconds; a virus scanner or an indexer lets go of a file well within this
_LONGEST_TURN = 10.0
_PAUSE = 0.01
# Windows refuses with the first; a mounted share with the second; a held lock with any.
_IN_USE = (errno.EACCES, errno.EBUSY, errno.EAGAIN)

if sys.platform == "win32":
    import msvcrt

    def _set_lock(descriptor: int, is_held: bool) -> None:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK if is_held else msvcrt.LK_UNLCK, 1)
        except OSError as error:
            raise PermissionError from error  # Wine gives a held lock no error number

else:
    import fcntl

    def _set_lock(descriptor: int, is_held: bool) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if is_held else fcntl.LOCK_UN)


def patiently(action: Callable[[], T], seconds: float | None = None) -> T:
    """Repeats the action for as long as its file may merely be open in another program."""
    deadline = time.monotonic() + (PATIENCE if seconds is None else seconds)
    while True:
        try:
            return action()
        except OSError as error:
            if not _is_in_use(error) or time.monotonic() >= deadline:
                raise
        time.sleep(_PAUSE)


def _is_in_use(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in _IN_USE


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """One process or thread at a time. The system ends the lock of one that dies.

    The lock file stays: were it deleted, two could each lock a file of that name.
    """
    try:
        file = path.with_suffix(".lock").open("ab", buffering=0)
    except OSError as error:
        raise InputError(f"{path} could not be written: {cause_of(error)}.") from error
    with file:
        try:
            patiently(lambda: _set_lock(file.fileno(), True), _LONGEST_TURN)
        except OSError as error:
            # Any other error is from a drive without locks, which must still be usable.
            if _is_in_use(error):
                raise InputError(f"{path} is in use by another CONTRL Viewer.") from error
        try:
            yield
        finally:
            with suppress(OSError):
                _set_lock(file.fileno(), False)  # Windows may be slow to do it on closing
