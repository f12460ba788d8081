"""A reply being written: its changes, and what the partner will see of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.compose.draft import Draft, Rewrite, changed
from contrl_viewer.compose.validation import Validation, validate
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.gui.editing.keeper import Keeper
from contrl_viewer.gui.editing.recovery import stored_subject
from contrl_viewer.gui.editing.work import Work
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.report_index import ReportIndex
from contrl_viewer.progress import Progress, stage
from contrl_viewer.storage.drafts import REPLY, StoredSubject

Change = Callable[[Rewrite], None]

_PAUSE_MS = 200  # in typing, after which the text is judged and kept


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


@dataclass(frozen=True)
class Recovered:
    keeper: Keeper
    subject: StoredSubject  # as it was stored, so that a file that is away is not forgotten
    doubt: str  # why the reports cannot be trusted to fit the subject, if so


def _record(draft: Draft) -> dict[str, str]:
    return {"text": draft.text, "profile": draft.profile.key}


class Session(QObject):
    draft_changed = Signal()
    previewed = Signal()

    def __init__(
        self, tab: Tab, draft: Draft, subject: Subject | None, recovered: Recovered | None
    ) -> None:
        super().__init__(tab)
        self._tab = tab
        self.subject = subject
        self.preview: Preview | None = None
        self.doubt = recovered.doubt if recovered else ""
        self.opened = [subject.lines.document.path] if subject else []  # never overwritten
        keeper, stored = Keeper.new(REPLY), StoredSubject()
        if recovered:
            keeper, stored = recovered.keeper, recovered.subject
            self.opened += [Path(stored.subject_path)] if stored.subject_path else []
        if subject and not self.doubt:
            stored = stored_subject(subject.lines.document, subject.interchange)
        self.work = Work(self, draft, keeper, stored, _record, is_modified=bool(recovered))
        self._is_typing = False
        self._waiting: list[Change] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._settle)
        self.work.stepped.connect(self._after_step)
        tab.tasks.cancelled.connect(self._note_cancel)

    @property
    def draft(self) -> Draft:
        return self.work.state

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

    def type(self, text: str) -> None:
        """Keys typed without a pause are undone together."""
        step = (
            self.work.amend if self._pause.isActive() and self.work.is_modified else self.work.push
        )
        self._is_typing = True
        step(Draft(text, self.draft.profile), keeps_later=True)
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
                self.work.push(after)
            else:
                self.work.restate(after)  # for its remarks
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
        if self._is_typing:
            self._tab.tasks.drop("preview")
            self._pause.start()
            self._tab.changed.emit()
        else:
            self._pause.stop()
            self.draft_changed.emit()
            self.judge()

    def _settle(self) -> None:
        self.work.keep()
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

    def end(self) -> None:
        self._pause.stop()
