"""Noticing that an open file has changed on disk."""

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, Signal

from contrl_viewer.edifact.document import Document, stamp_of


class FileWatch(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._documents: dict[Path, Document] = {}
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self._look)
        self._watcher.directoryChanged.connect(self._look)
        self.stale: list[Document] = []

    def watch(self, documents: list[Document]) -> None:
        self._documents = {each.path: each for each in documents if each.path}
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        self._look()

    def _look(self) -> None:
        # An editor saves by replacing the file, which ends the watch on it; its folder tells us.
        watched = self._watcher.files() + self._watcher.directories()
        for path in (each for file in self._documents for each in (file, file.parent)):
            if str(path) not in watched and path.exists():
                self._watcher.addPath(str(path))
        stale = [
            each
            for path, each in self._documents.items()
            if stamp_of(path) not in (None, each.stamp)
        ]
        if stale != self.stale:
            self.stale = stale
            self.changed.emit()
