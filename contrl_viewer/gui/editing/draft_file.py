"""Keeping unsaved work on disk, and finding what a dead process left behind."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile

from contrl_viewer.storage.drafts import (
    StoredDraft,
    draft_folder,
    keep_draft,
    new_draft_path,
    sweep_temporaries,
)
from contrl_viewer.storage.files import delete, make_folder, remove_temporaries


class DraftFile:
    """The lock tells other windows that this draft is in use, and lapses if the process dies."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)

    @classmethod
    def new(cls, kind: str) -> "DraftFile":
        return cls(new_draft_path(kind))

    def claim(self) -> bool:
        lock = self._lock
        if lock.isLocked() or lock.tryLock(0):
            return True
        # Qt trusts a lock file that is empty or names another computer. The system knows
        # better: it refuses the removal for as long as the owner lives.
        return lock.removeStaleLockFile() and lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, draft: StoredDraft) -> None:
        make_folder(self.path.parent)
        self.claim()
        keep_draft(self.path, draft)

    def discard(self) -> None:
        try:
            delete(self.path)
        finally:
            self.release()


def orphans(kind: str) -> Iterator[DraftFile]:
    folder = draft_folder(kind)
    sweep_temporaries(kind)
    stems = {path.stem for path in folder.glob("*") if path.suffix in (".json", ".lock")}
    for draft_file in (DraftFile(folder / f"{stem}.json") for stem in sorted(stems)):
        # Where no lock can be made, nobody can be keeping a draft either.
        if draft_file.claim() or not _can_lock_in(kind):
            remove_temporaries(draft_file.path)
            if draft_file.path.exists():
                yield draft_file
            else:
                draft_file.release()


def _can_lock_in(kind: str) -> bool:
    probe = DraftFile.new(kind)
    could = probe.claim()
    probe.release()
    return could
