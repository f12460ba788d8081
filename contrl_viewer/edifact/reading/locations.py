"""Paths that may go on inside a file, such as mail.eml/run.zip/reply.edi."""

import os
import re
import stat
from collections import Counter
from pathlib import Path

from contrl_viewer.errors import InputError
from contrl_viewer.wording import visible

MAX_FILE_SIZE = 2 << 30


def name_of(path: Path) -> str:
    return visible(path.name or str(path))


def split_location(location: Path) -> tuple[Path, str]:
    """The file on disk, and the part of it that is meant, if any."""
    if not os.path.lexists(location):
        for file in location.parents:
            if os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises where access is denied)
                return file, location.relative_to(file).as_posix()
    return location, ""


def load(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
        raise InputError(f"{name_of(path)} is {kind}, not a file.")
    if status.st_size > MAX_FILE_SIZE:
        raise InputError(
            f"{name_of(path)} is too large: it has {status.st_size:,} bytes, "
            f"and the limit is {MAX_FILE_SIZE >> 30} GiB."
        )
    return path.read_bytes()


class Members:
    """Gives each part of a file a path of its own, which on any system stays below the file."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def add(self, names: tuple[str, ...]) -> str:
        steps = (step.strip() for name in names for step in re.split(r"[/\\]", name))
        member = "/".join(
            visible(step[-120:]).replace(":", "_") for step in steps if step.strip(". ")
        )
        member = member or ("attachment" if names else "")
        self._uses[member.lower()] += 1
        uses = self._uses[member.lower()]
        return member if uses == 1 else self.add((f"{member} ({uses})",))


def is_meant(member: str, wanted: str) -> bool:
    """The end of its path is enough."""
    return f"/{member}".endswith(f"/{wanted}")
