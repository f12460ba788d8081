"""Exit statuses, and writing to the terminal."""

import io
import sys
from collections.abc import Iterator
from itertools import islice

from contrl_viewer.wording import visible

FINE, FOUND_ERRORS, FAILED, INTERRUPTED = 0, 1, 2, 130


def use_utf8() -> None:
    """A Windows pipe would get a code page that lacks most characters of a file."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def print_pieces(pieces: Iterator[str]) -> None:
    """In batches, since an unbuffered stream would make a system call for each piece."""
    while batch := "".join(islice(pieces, 16)):
        sys.stdout.write(batch)


def tell(text: str) -> None:
    print(f"contrl: {visible(text)}", file=sys.stderr)
