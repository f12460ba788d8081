"""Unsaved work, kept on disk so that it outlives the process."""

import os
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from contrl_viewer.storage.files import DamagedError, home, read_record, write_record

REPLY = "reply"
_LONGEST_WRITE = 60  # seconds, after which a temporary file has no writer any more


@dataclass(frozen=True)
class StoredSubject:
    """Which interchange a draft is about. All is empty if it has none."""

    subject_path: str = ""
    subject_encoding: str = ""
    subject_start: str = ""  # the offset of the interchange, where the file has several
    subject_digest: str = ""  # of the interchange; the first release did not store it
    pasted_subject: str = ""  # a pasted subject has no file to go back to
    pasted_bytes: str = ""  # likewise, as Latin-1, if it did not come as text


@dataclass(frozen=True)
class StoredDraft:
    work: dict[str, Any]  # its kind decides what is in it
    subject: StoredSubject = StoredSubject()


def draft_folder(kind: str) -> Path:
    """The first release takes all in the top folder for replies, so other kinds lie below it."""
    return home() / "drafts" / ("" if kind == REPLY else kind)


def new_draft_path(kind: str) -> Path:
    return draft_folder(kind) / f"{os.urandom(8).hex()}.json"


def keep_draft(path: Path, draft: StoredDraft) -> None:
    write_record(path, draft.work | asdict(draft.subject))


def load_draft(path: Path) -> StoredDraft:
    record = read_record(path)
    subject = {each.name: record.pop(each.name, "") for each in fields(StoredSubject)}
    if not all(isinstance(value, str) for value in subject.values()):
        raise DamagedError(f"{path} is damaged.")
    return StoredDraft(record, StoredSubject(**subject))


def sweep_temporaries(kind: str) -> None:
    """Delete what writes left behind when their process was killed."""
    for path in draft_folder(kind).glob(".*.tmp"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _LONGEST_WRITE:
                path.unlink()
