"""A reply being written: its changes, and what the partner will see of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.check.envelopes import repeated_interchange_faults
from contrl_viewer.check.run import CheckResult
from contrl_viewer.compose.draft import Draft, Rewrite, changed, converted
from contrl_viewer.compose.start import check_subject, report_errors
from contrl_viewer.compose.validation import Validation, validate
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.composer.preview import Preview, preview_of
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.gui.editing.history import History
from contrl_viewer.gui.editing.recovery import stored_subject
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress
from contrl_viewer.storage.drafts import REPLY, StoredSubject

Change = Callable[[Rewrite], None]
_Step = Callable[[Draft, Progress], Draft]

_PAUSE_MS = 200  # in typing, after which the text is judged and kept


@dataclass(frozen=True)
class Subject:
    lines: Lines
    interchange: Interchange


@dataclass(frozen=True)
class Recovered:
    draft_file: DraftFile
    subject: StoredSubject  # as it was stored, so that a file that is away is not forgotten
    doubt: str  # why the reports cannot be trusted to fit the subject, if so


def checked(subject: Subject, library: Library, progress: Progress) -> CheckResult:
    among = list(repeated_interchange_faults(subject.lines.document.interchanges))
    return check_subject(subject.interchange, library, progress, among)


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
        self.found: CheckResult | None = None  # by our check of the subject
        self._let_pass: set[Place] = set()  # impossible times that the user accepts
        self.doubt = recovered.doubt if recovered else ""
        self.opened = [subject.lines.document.path] if subject else []  # never overwritten
        draft_file, stored = DraftFile.new(REPLY), StoredSubject()
        if recovered:
            draft_file, stored = recovered.draft_file, recovered.subject
            self.opened += [Path(stored.subject_path)] if stored.subject_path else []
        if subject and not self.doubt:
            stored = stored_subject(subject.lines.document, subject.interchange)
        self.work = History(self, draft, draft_file, stored, _record, is_modified=bool(recovered))
        self._is_typing = False
        self._waiting: list[_Step] = []
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._end_typing)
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
    def is_changing(self) -> bool:
        return bool(self._waiting)

    @property
    def is_up_to_date(self) -> bool:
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
        subject = self.interchange
        self._queue(lambda draft, progress: changed(draft, subject, change, progress))

    def convert(self, profile: Profile) -> None:
        subject = self.interchange
        self._queue(lambda draft, progress: converted(draft, subject, profile, progress))

    def report_found(self) -> None:
        if found := self.found:
            self.change(lambda rewrite: report_errors(rewrite.marker, found))

    @property
    def undecided_times(self) -> list[Finding]:
        times = self.preview.impossible_times if self.preview else []
        return [each for each in times if each.place not in self._let_pass]

    def report_times(self) -> None:
        faults = [each.faults[0].as_warning(False) for each in self.undecided_times]
        self.change(lambda rewrite: report_errors(rewrite.marker, CheckResult(faults, [])))

    def let_times_pass(self) -> None:
        self._let_pass |= {each.faults[0].place for each in self.undecided_times}
        self.previewed.emit()

    def recount_now(self) -> None:
        self.work.push(changed(self.draft, self.interchange, lambda _rewrite: None))

    def _queue(self, step: _Step) -> None:
        """Changes are made one after the other, each to the result of the one before."""
        self._waiting.append(step)
        if len(self._waiting) == 1:
            self._start_change()

    def _start_change(self) -> None:
        work, done = partial(self._waiting[0], self.draft), partial(self._end_change, self.draft)
        self._tab.tasks.run("change", "Changing the reply", work, done, self._refuse)

    def _end_change(self, before: Draft, after: Draft) -> None:
        if before is self.draft:  # else the user has typed meanwhile, and it is done again
            self._waiting.pop(0)
            if (after.text, after.profile) == (before.text, before.profile):
                # For its remarks.
                self.work.restate(replace(after, converted_from=before.converted_from))
            elif after is before.converted_from:
                self.work.undo()
            elif after.converted_from and before.converted_from:
                self.work.amend(after)
            else:
                self.work.push(after)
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

    def _end_typing(self) -> None:
        self.work.keep()
        self.judge()

    def check(self, found: CheckResult | None = None) -> None:
        """A large subject takes a while, so the reply is shown without waiting for this."""
        if found:
            self.found = found
        elif subject := self.subject:
            work = partial(checked, subject, self._tab.library)
            self._tab.tasks.run("check", "", work, self._take_check)
        self.judge()

    def _take_check(self, found: CheckResult) -> None:
        self.found = found
        self.judge()

    def judge(self) -> None:
        work = partial(preview_of, self.draft, self.interchange, self.found, self._tab.library)
        self._tab.tasks.run("preview", "", work, self._take_preview)

    def _take_preview(self, preview: Preview) -> None:
        self.preview = preview
        self.previewed.emit()

    def validation(self) -> Validation:
        """Of the draft as it is now, even if that means waiting for it."""
        if preview := self.current_preview:
            return preview.validation
        return validate(self.draft, self.interchange, self._tab.library, found=self.found)

    def end(self) -> None:
        self._pause.stop()
