"""Finding the files below folders, without opening any."""

import os
from collections import deque
from collections.abc import Container, Iterator
from pathlib import Path

from contrl_viewer.progress import Progress

Stamp = list[int]
"""Changes whenever the file does."""


def files_below(
    root: str, seen: set[str], refused: dict[str, OSError], progress: Progress
) -> Iterator[tuple[str, Stamp]]:
    """Follows links, but enters each folder once, and without a link if there is a way.

    `seen` holds the real paths of folders to skip, and `refused` takes what could not be listed.
    """
    waiting = deque([root])
    while waiting:
        folder = waiting.popleft()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as found:
                entries = sorted(found, key=lambda each: each.name)
        except OSError as error:
            if os.path.isfile(folder):  # noqa: PTH113 (it never raises)
                yield from _stamped(Path(folder), folder, refused)
            else:
                refused[folder] = error
            continue
        for entry in entries:
            progress(0)
            try:
                if entry.is_dir():
                    (waiting.append if entry.is_symlink() else waiting.appendleft)(entry.path)
                elif entry.is_file():
                    yield from _stamped(entry, entry.path, refused)
            except OSError as error:
                refused[entry.path] = error


def _stamped(
    file: Path | os.DirEntry[str], path: str, refused: dict[str, OSError]
) -> Iterator[tuple[str, Stamp]]:
    try:
        status = file.stat()
    except OSError as error:
        refused[path] = error
    else:
        yield path, [status.st_mtime_ns, status.st_ctime_ns, status.st_size]


def is_within(path: str, roots: Container[str]) -> bool:
    while path not in roots:
        path, child = os.path.split(path)
        if not child:
            return False
    return True


def mount_of(folder: str) -> tuple[int, bool] | None:
    """The device that it is on, and whether it is empty; None for what is no folder."""
    try:
        with os.scandir(folder) as entries:
            return Path(folder).stat().st_dev, next(entries, None) is None
    except OSError:
        return None
