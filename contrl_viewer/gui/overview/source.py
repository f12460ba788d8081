"""The files behind an overview tab, and keeping up with them."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.gui.overview.listing import Listing
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.overview.survey import survey
from contrl_viewer.progress import Progress, stage, unwatched

# A network share tells nobody of new files, so all folders are listed again from time to time.
LEAST_PAUSE_MS = 10_000
_LONGEST_PAUSE_MS = 120_000
_PAUSE_PER_WORK = 20
_INTERIM_MS = 100


@dataclass(frozen=True)
class Scope:
    """What an overview is of."""

    paths: Sequence[Path] = ()
    documents: Sequence[Document] = ()  # pasted, or handed over without a file
    background: Sequence[Path] = ()  # it completes the rows, but adds none


def _survey(
    scope: Scope, library: Library, interim: deque[Listing] | None, progress: Progress
) -> Listing:
    overview = survey(
        scope.paths,
        library,
        stage(progress, 0, 0.97),
        documents=scope.documents,
        background=scope.background,
        show=None if interim is None else lambda each: interim.append(Listing(each, unwatched)),
    )
    return Listing(overview, stage(progress, 0.97, 1))


class Source(QObject):
    changed = Signal()

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._tab = tab
        self.scope = Scope()
        self.listing: Listing | None = None
        self.problem = ""  # why it is not being kept up to date
        self._interim: deque[Listing] = deque(maxlen=1)
        self._started = 0.0
        self._next_look = QTimer(self, singleShot=True)
        self._next_look.timeout.connect(partial(self.refresh, is_quiet=True))
        self._peek = QTimer(self, interval=_INTERIM_MS)
        self._peek.timeout.connect(self._take_interim)
        tab.tasks.cancelled.connect(self._note_cancel)

    def cover(self, scope: Scope) -> None:
        self.scope = scope
        self.refresh()

    def refresh(self, *, is_quiet: bool = False) -> None:
        self.stop()
        self.problem, self._started = "", time.monotonic()
        self._interim = deque(maxlen=1)
        interim = None if is_quiet else self._interim
        work = partial(_survey, self.scope, self._tab.library, interim)
        label = "" if is_quiet else "Reading the files"
        self._tab.tasks.run("survey", label, work, self._take, self._give_up)
        if not is_quiet:
            self._peek.start()
            self.changed.emit()

    def stop(self) -> None:
        self._next_look.stop()
        self._peek.stop()

    def _take_interim(self) -> None:
        if self._interim:
            self.listing = self._interim.pop()
            self.changed.emit()

    def _take(self, listing: Listing) -> None:
        self.stop()
        self.listing = listing
        pause = round((time.monotonic() - self._started) * 1000 * _PAUSE_PER_WORK)
        self._next_look.start(min(max(pause, LEAST_PAUSE_MS), _LONGEST_PAUSE_MS))
        self.changed.emit()

    def _note_cancel(self, name: str) -> None:
        if name == "survey":
            self._give_up("Reading was cancelled, so rows and answers may be missing.")

    def _give_up(self, problem: str) -> None:
        self.stop()
        self.problem = problem
        self.changed.emit()
