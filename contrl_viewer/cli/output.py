"""Exit statuses, and writing to the terminal."""

import errno
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from itertools import islice
from typing import Any, TextIO

from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.wording import visible

FINE, FOUND_ERRORS, FAILED, INTERRUPTED = 0, 1, 2, 130


class _Outlet(io.BufferedIOBase):
    """Passes on every byte, or fails once. Python's unbuffered streams ignore a short write."""

    def __init__(self, stream: TextIO | None, *, is_vital: bool) -> None:
        self._stream, self._is_vital, self._has_failed = stream, is_vital, False

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._stream is not None and not self._has_failed and self._stream.isatty()

    def write(self, data: Any) -> int:
        try:
            if data and not self._has_failed:
                self._pass_on(memoryview(data))
        except OSError as error:
            self._has_failed = True
            if self._stream:
                with suppress(OSError):
                    self._stream.close()  # or Python tries again as it exits, and ends with 120
            if self._is_vital:
                is_cut_off = error.errno in (errno.EPIPE, errno.EINVAL)  # the latter on Windows
                cause = "it was closed by its reader" if is_cut_off else cause_of(error)
                raise InputError(f"The output could not be written: {cause}.") from error
        return len(data)

    def _pass_on(self, rest: memoryview) -> None:
        if self._stream is None:
            raise OSError("standard output is closed")
        while rest:
            if not (written := self._stream.buffer.write(rest)):
                raise OSError("it takes no more")
            rest = rest[written:]
        self._stream.buffer.flush()


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Output is whole or raises InputError. Remarks that cannot be written are dropped."""
    with (
        redirect_stdout(_guarded(sys.stdout, is_vital=True)),
        redirect_stderr(_guarded(sys.stderr, is_vital=False)),
    ):
        yield


def _guarded(stream: TextIO | None, *, is_vital: bool) -> TextIO:
    """In UTF-8, since a Windows pipe would get a code page that lacks most characters."""
    if stream and not hasattr(stream, "buffer"):
        return stream  # the caller collects the text in memory
    outlet: Any = _Outlet(stream, is_vital=is_vital)
    return io.TextIOWrapper(outlet, "utf-8", "replace", write_through=True)


def print_pieces(pieces: Iterator[str]) -> None:
    """In batches, since each write is a system call."""
    while batch := "".join(islice(pieces, 16)):
        sys.stdout.write(batch)


def tell(text: str) -> None:
    print(f"contrl: {visible(text)}", file=sys.stderr)
