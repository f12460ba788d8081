"""Unsaved replies, kept on disk so that they outlive the process."""

import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from contrl_viewer.errors import InputError
from contrl_viewer.storage.files import home, read_record, write_record


@dataclass(frozen=True)
class StoredDraft:
    text: str
    profile: str
    subject_path: str = ""
    subject_encoding: str = ""
    subject_start: str = ""  # the offset of the interchange, where the file has several
    pasted_subject: str = ""  # a pasted subject has no file to go back to


def new_draft_path() -> Path:
    return home() / "drafts" / f"{os.urandom(8).hex()}.json"


def draft_paths() -> list[Path]:
    return sorted((home() / "drafts").glob("*.json"))


def keep_draft(path: Path, draft: StoredDraft) -> None:
    write_record(path, asdict(draft))


def load_draft(path: Path) -> StoredDraft:
    record = read_record(path)
    try:
        if all(isinstance(value, str) for value in record.values()):
            return StoredDraft(**record)
    except TypeError:
        pass
    raise InputError(f"{path} is damaged.")


def discard_draft(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
