"""A reply being written: its history, its validation and its copy on disk."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from contrl_viewer.compose.draft import Draft, Rewrite, changed
from contrl_viewer.compose.validation import Validation, validate
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.keeper import Keeper
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.report_index import ReportIndex
from contrl_viewer.progress import Progress, stage
from contrl_viewer.storage.drafts import StoredDraft

Change = Callable[[Rewrite], None]

_PAUSE_MS = 200  # in typing, after which the text is judged and kept
_LONGEST_UNKEPT_MS = 2000


@dataclass(frozen=True)
class Subject:
    lines: Lines
    interchange: Interchange


@dataclass(frozen=True)
class Preview:
    """What the partner will see."""

    validation: Validation
    marks: Marks
    reports: ReportIndex


def _preview(
    draft: Draft, subject: Interchange | None, library: Library, progress: Progress
) -> Preview:
    validation = validate(draft, subject, library, stage(progress, 0, 0.8))
    outcome = validation.outcome
    marks = Marks(outcome.findings if outcome else [], library, stage(progress, 0.8, 0.9))
    return Preview(validation, marks, ReportIndex(outcome, stage(progress, 0.9, 1)))


class _Step(QUndoCommand):
    def __init__(self, session: "Session", new: Draft) -> None:
        super().__init__()
        # Weakly, since Qt keeps its commands out of the cycle collector's sight.
        self._session = weakref.proxy(session)
        self._old, self.new = session.draft, new

    def redo(self) -> None:
        self._session.show(self.new)

    def undo(self) -> None:
        self._session.show(self._old)


class Session(QObject):
    draft_changed = Signal()
    previewed = Signal()

    def __init__(
        self, tab: Tab, draft: Draft, subject: Subject | None, keeper: Keeper | None
    ) -> None:
        super().__init__(tab)
        self._tab = tab
        self.draft = draft
        self.subject = subject
        self.preview: Preview | None = None
        self.history = QUndoStack(self)
        self.keeping_problem = ""
        self._keeper = keeper or Keeper()
        self._burst: _Step | None = None  # keys typed without a pause are undone together
        self._is_typing = False
        self._waiting: list[Change] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._settle)
        self._overdue = QTimer(self, singleShot=True, interval=_LONGEST_UNKEPT_MS)
        self._overdue.timeout.connect(self.keep)
        if keeper:
            self.history.resetClean()
        self.history.indexChanged.connect(self._after_step)
        tab.tasks.cancelled.connect(self._note_cancel)

    @property
    def interchange(self) -> Interchange | None:
        return self.subject.interchange if self.subject else None

    @property
    def current_preview(self) -> Preview | None:
        return (
            self.preview if self.preview and self.preview.validation.draft is self.draft else None
        )

    @property
    def outcome(self) -> Outcome | None:
        """The latest preview's; None while the text does not parse."""
        return self.preview.validation.outcome if self.preview else None

    @property
    def is_settled(self) -> bool:
        return self.current_preview is not None and not self._waiting

    def show(self, draft: Draft) -> None:
        self.draft = draft
        if not self._is_typing:
            self.draft_changed.emit()

    def type(self, text: str) -> None:
        self._is_typing = True
        draft = Draft(text, self.draft.profile)
        if self._burst:
            self._burst.new = self.draft = draft
            self._after_step()
        else:
            self._burst = _Step(self, draft)
            self.history.push(self._burst)
        self._is_typing = False

    def change(self, change: Change) -> None:
        """Changes are made one after the other, each to the result of the one before."""
        self._waiting.append(change)
        if len(self._waiting) == 1:
            self._start_change()

    def _start_change(self) -> None:
        draft = self.draft
        work = partial(changed, draft, self.interchange, self._waiting[0])
        self._tab.tasks.run(
            "change", "Changing the reply", work, partial(self._end_change, draft), self._refuse
        )

    def _end_change(self, before: Draft, after: Draft) -> None:
        if before is self.draft:  # else the user has typed meanwhile, and it is done again
            self._waiting.pop(0)
            if (after.text, after.profile) != (before.text, before.profile):
                self.history.push(_Step(self, after))
            else:
                self.show(after)  # for its remarks
                self.judge()
        if self._waiting:
            self._start_change()

    def _refuse(self, problem: str) -> None:
        self._waiting.clear()
        self.draft_changed.emit()
        self._tab.tell(problem)

    def _note_cancel(self, name: str) -> None:
        if name == "change":
            self._waiting.clear()
            self.draft_changed.emit()

    def _after_step(self) -> None:
        if not self._is_typing:
            self._settle()
            return
        self._tab.tasks.drop("preview")
        self._pause.start()
        if not self._overdue.isActive():
            self._overdue.start()
        self._tab.changed.emit()

    def _settle(self) -> None:
        self._pause.stop()
        self._burst = None
        self.keep()
        self.judge()

    def judge(self) -> None:
        work = partial(_preview, self.draft, self.interchange, self._tab.library)
        self._tab.tasks.run("preview", "", work, self._take_preview)

    def _take_preview(self, preview: Preview) -> None:
        self.preview = preview
        self.previewed.emit()

    def validation(self) -> Validation:
        """Of the draft as it is now, even if that means waiting for it."""
        preview = self.current_preview
        return (
            preview.validation
            if preview
            else validate(self.draft, self.interchange, self._tab.library)
        )

    def mark_saved(self, draft: Draft) -> None:
        if draft is self.draft:
            self._burst = None
            self.history.setClean()
            self.keep()

    def keep(self) -> None:
        self._overdue.stop()
        if self.history.isClean():
            self._keeper.discard()
            return
        stored = StoredDraft(self.draft.text, self.draft.profile.key)
        if self.subject:
            document = self.subject.lines.document
            stored = replace(
                stored,
                subject_encoding=document.encoding or "",
                subject_start=str(self.subject.interchange.start),
            )
            if document.path:
                stored = replace(stored, subject_path=str(document.path.absolute()))
            else:
                stored = replace(
                    stored, pasted_subject=document.source.data.decode(errors="replace")
                )
        try:
            self._keeper.keep(stored)
            self.keeping_problem = ""
        except InputError as error:
            self.keeping_problem = f"This draft would not survive a crash. {error}"

    def end(self) -> None:
        self._pause.stop()
        self._overdue.stop()
        self.history.indexChanged.disconnect(self._after_step)
        self._keeper.discard()
