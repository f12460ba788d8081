"""Keeping an unsaved draft on disk, and finding those that a dead process left behind."""

from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile

from contrl_viewer.storage.drafts import (
    StoredDraft,
    discard_draft,
    draft_paths,
    keep_draft,
    new_draft_path,
)
from contrl_viewer.storage.files import make_folder


class Keeper:
    """The lock tells other windows that this draft is in use, and lapses if the process dies."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or new_draft_path()
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, draft: StoredDraft) -> None:
        make_folder(self.path.parent)
        self.claim()
        keep_draft(self.path, draft)

    def discard(self) -> None:
        discard_draft(self.path)
        self.release()


def orphans() -> Iterator[Keeper]:
    return (keeper for keeper in map(Keeper, draft_paths()) if keeper.claim())
