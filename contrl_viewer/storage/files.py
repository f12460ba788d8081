"""The data folder, atomic writes and versioned records."""

import json
import os
from binascii import crc32
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.storage.locking import patiently
from contrl_viewer.wording import visible

FORMAT = 1


class DamagedError(InputError):
    """The record was read, and makes no sense. Reading it again will not help."""


class MissingError(InputError):
    """There is no such record."""


class NewerFormatError(InputError):
    """The record comes from a later release, so this one must neither guess nor overwrite."""


def home() -> Path:
    if chosen := os.environ.get("CONTRL_VIEWER_HOME"):
        return Path(chosen)
    import platformdirs  # here, to keep it out of the start-up of commands that store nothing

    return platformdirs.user_data_path("contrl-viewer", appauthor=False)


def require_readable_home() -> None:
    """It need not exist yet."""
    folder = home()
    try:
        os.scandir(folder).close()
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(
            f"The data folder {folder} could not be read: {cause_of(error)}. "
            "CONTRL_VIEWER_HOME can name another."
        ) from error


def is_same_file(first: Path, second: Path | None) -> bool:
    try:
        return second is not None and first.samefile(second)
    except OSError:
        return False


def write_atomically(path: Path, content: bytes) -> None:
    """Replace the file whole, or leave it as it was."""
    target = Path(os.path.realpath(path))  # write through a link rather than replace it
    temporary = target.parent / f"{_temporary_prefix(target)}{os.urandom(6).hex()}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError("it is not a writable file")
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        patiently(lambda: temporary.replace(target))
    except OSError as error:
        with suppress(InputError):
            delete(temporary)
        raise InputError(f"{path} could not be written: {cause_of(error)}.") from error


def write_new(path: Path, content: bytes, opened: Iterable[Path | None]) -> None:
    """Write anywhere but over an opened file, and clear up after a save that was killed."""
    if any(is_same_file(path, each) for each in opened):
        raise InputError(f"{visible(path.name)} is an opened file, which is never overwritten.")
    remove_temporaries(path)
    write_atomically(path, content)


def _temporary_prefix(target: Path) -> str:
    """Tells whose temporary it is, and stays short however long the target's name is."""
    return f".{crc32(os.fsencode(target.name)):08x}-"


def remove_temporaries(path: Path) -> None:
    """Only for a file that no other process is writing."""
    target = Path(os.path.realpath(path))
    with suppress(OSError):
        for temporary in target.parent.glob(f"{_temporary_prefix(target)}*.tmp"):
            temporary.unlink()


def delete(path: Path) -> None:
    """It need not be there."""
    try:
        if os.path.lexists(path):
            patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise InputError(f"{path} could not be deleted: {cause_of(error)}.") from error


def set_aside(path: Path) -> Path:
    """Moves a damaged file to where it can still be mended, and never over an earlier one."""
    names = (path.with_suffix(f".{n}.damaged" if n > 1 else ".damaged") for n in count(1))
    target = next(each for each in names if not os.path.lexists(each))
    try:
        return patiently(lambda: path.replace(target))
    except OSError as error:
        raise InputError(
            f"{path} is damaged, and could not be set aside: {cause_of(error)}."
        ) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} could not be made: {cause_of(error)}.") from error


def write_record(path: Path, record: dict[str, Any]) -> None:
    make_folder(path.parent)
    write_atomically(path, json.dumps({"format": FORMAT, **record}).encode())


def read_record(path: Path, patience: float | None = None) -> dict[str, Any]:
    try:
        record = json.loads(patiently(path.read_bytes, patience))
    except OSError as error:
        kind = MissingError if isinstance(error, FileNotFoundError) else InputError
        raise kind(f"{path} could not be read: {cause_of(error)}.") from error
    except (ValueError, RecursionError) as error:
        raise DamagedError(f"{path} is damaged.") from error
    if not isinstance(record, dict) or not isinstance(record.get("format"), int):
        raise DamagedError(f"{path} is damaged.")
    if record.pop("format") > FORMAT:
        raise NewerFormatError(f"{path} was written by a later version of CONTRL Viewer.")
    return record
