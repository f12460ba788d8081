"""The two files of an inspector tab and the user's choices about them, and the work they start."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from contrl_viewer.diagnose.counting import Choice, ElementCounting, MissingSegment
from contrl_viewer.diagnose.diagnosis import Options, remembered_choice
from contrl_viewer.edifact.document import Document, read_again, read_file
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.inspector.content.case import Case, load_case, showing, with_own_check
from contrl_viewer.gui.inspector.file_watch import FileWatch
from contrl_viewer.gui.inspector.subject_search import find_subject
from contrl_viewer.gui.parts.commands import ENCODINGS, Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.storage.settings import change_partner, remember_recent
from contrl_viewer.wording import capitalised, shortened

_Documents = tuple[Document | None, Document | None]
_WAYS = {"elements": ("", *ElementCounting), "missing": ("", *MissingSegment)}


def _listed_as(message: Message, *, with_interchange: bool) -> str:
    parts = [
        capitalised(message.name),
        shortened(message.document_date),
        str(message) if message.document_number else "",
        shortened(message.type),
        f"interchange {shortened(message.interchange.reference)}" if with_interchange else "",
    ]
    return " · ".join(filter(None, parts))


class Pair(QObject):
    changed = Signal()

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._tab = tab
        self._options = Options()
        self._remembered = Choice()  # for the partner of the outcome on show
        self._wants_message = False
        self.subject: Document | None = None
        self.contrl_file: Document | None = None
        self.case: Case | None = None
        self.problem = ""  # why the reply could not be read
        self.watch = FileWatch(self)
        self.watch.changed.connect(self.changed)
        tab.tasks.cancelled.connect(self._note_cancel)

    def complete_with(self, subject: Document | None, contrl_file: Document | None) -> bool:
        """Take one file as the counterpart, if that is lacking or has proved to be wrong."""
        is_wrong = bool(self.case and self.case.diagnosis.mismatch)
        is_quoted = bool(
            self.contrl_file
            and self.contrl_file.path is None
            and contrl_file
            and contrl_file.path is None
        )
        if subject and self.contrl_file and (self.subject is None or is_wrong):
            self.load(subject, self.contrl_file)
        elif contrl_file and self.subject and (self.contrl_file is None or is_wrong or is_quoted):
            self.load(self.subject, contrl_file)
        else:
            return False
        return True

    def load(self, subject: Document | None, contrl_file: Document | None) -> None:
        self.subject, self.contrl_file, self.problem = subject, contrl_file, ""
        self._options = Options(self._options.choice, accepted=self._options.accepted)
        self._wants_message = True
        documents = [each for each in dict.fromkeys((subject, contrl_file)) if each]
        if paths := [each.location for each in documents if each.location]:
            remember_recent(paths)
        self.watch.watch(documents)
        self.rework()

    def rework(self) -> None:
        self._tab.tasks.drop("check")
        work = partial(
            load_case, self.subject, self.contrl_file, self._tab.library, self._options, self.case
        )
        self._tab.tasks.run("case", "Locating the errors", work, self._take, self._refuse_contrl)
        if self.case is None:
            self.changed.emit()

    def _take(self, case: Case) -> None:
        self.case = case
        self._remembered = remembered_choice(case.outcome.partner) if case.outcome else Choice()
        if case.subject_lines and case.check is None:
            self._tab.tasks.run("check", "Checking", partial(with_own_check, case), self._take)
        self.changed.emit()
        if (
            self._wants_message
            and self.needs_message
            and any(f.location.candidates for f in case.findings[:1])
        ):
            self.choose_message()
        self._wants_message = False

    def _refuse_contrl(self, problem: str) -> None:
        if self.subject and self.contrl_file:
            self.load(self.subject, None)
        self.problem = problem
        self.changed.emit()

    def _note_cancel(self, name: str) -> None:
        if name == "case" and self.case:
            self.subject, self.contrl_file = (
                self.case.diagnosis.subject,
                self.case.diagnosis.contrl_file,
            )
        self.changed.emit()

    def _change(self, options: Options) -> None:
        self._options = options
        self.rework()

    def show_outcome(self, number: int) -> None:
        if (case := self.case) and case.outcome is not (outcome := case.diagnosis.outcomes[number]):
            self._tab.tasks.drop("check")
            self._tab.tasks.run(
                "case",
                "Locating the errors",
                partial(showing, case, outcome, case.check),
                self._take,
            )

    def show_outcome_at(self, offset: int) -> None:
        for number, outcome in enumerate(self.case.diagnosis.outcomes if self.case else []):
            if (message := outcome.contrl.message) and message.start <= offset < message.stop:
                self.show_outcome(number)
                break

    def compare_with(self, accepted: tuple[Document, ...] | None) -> None:
        self._change(replace(self._options, accepted=accepted))

    def force(self) -> None:
        self._change(replace(self._options, is_forced=True))

    def unforce(self) -> None:
        self._change(replace(self._options, is_forced=False))

    @property
    def is_forced(self) -> bool:
        return self._options.is_forced

    @property
    def choice(self) -> Choice:
        return self._options.choice or self._remembered

    def count(self, field: str, way: str) -> None:
        self._change(replace(self._options, choice=self.choice.with_way(field, way)))

    def remember_counting(self) -> None:
        """Remembers the ways in use, so that it also serves where the data has shown them."""
        assert self.case is not None and self.case.outcome is not None
        outcome, choice = self.case.outcome, self.choice
        shown = {remark.field for remark in outcome.remarks if not remark.is_doubt}
        try:
            change_partner(
                outcome.partner,
                element_counting=choice.elements
                or (outcome.counting.elements if "elements" in shown else "auto"),
                missing_segment=choice.missing
                or (outcome.counting.missing if "missing" in shown else "auto"),
            )
        except InputError as error:
            self._tab.tell(str(error))
        else:
            self._tab.said.emit(f"The counting is remembered for {shortened(outcome.partner)}.")
            self._change(replace(self._options, choice=None))

    @property
    def needs_message(self) -> bool:
        outcome = self.case.outcome if self.case else None
        return bool(outcome and outcome.match and outcome.contrl.needs_message)

    @property
    def message(self) -> Message | None:
        return self._options.message

    def choose_message(self) -> None:
        assert self.subject is not None
        interchanges = self.subject.interchanges

        def names(progress: Progress) -> list[str]:
            messages = [message for each in interchanges for message in each.messages()]
            says_where = len(interchanges) > 1
            return [
                _listed_as(each, with_interchange=says_where)
                for each in tracked(messages, progress)
            ]

        def apply(row: int) -> None:
            for each in interchanges:
                if row < each.message_count:
                    self._change(replace(self._options, message=each.message(row)))
                    return
                row -= each.message_count

        question = "These segments do not say which message they are about. Apply them to:"
        self._tab.tasks.run(
            "choose",
            "Listing the messages",
            names,
            lambda rows: Chooser(self._tab, "Choose the message", question, rows, apply).open(),
        )

    def find_subject(self, folder: Path | None = None) -> None:
        assert self.case is not None and self.case.outcome is not None
        find_subject(self._tab, self.case.outcome.contrl, self._open_subject, folder)

    def _open_subject(self, path: Path) -> None:
        self._tab.tasks.run(
            "case",
            "Reading",
            lambda progress: read_file(path, progress=progress),
            lambda found: self.load(found, self.contrl_file),
        )

    def reload(self, **encodings: str) -> None:
        """`encodings` may give another one for the "subject" or the "contrl"."""
        subject, contrl_file = self.subject, self.contrl_file

        def read(progress: Progress) -> _Documents:
            def again(document: Document | None, role: str) -> Document | None:
                if document is None:
                    return None
                encoding = encodings.get(role, document.encoding) or None
                return read_again(document, encoding, progress)

            first = again(
                subject, "contrl" if contrl_file is subject and "contrl" in encodings else "subject"
            )
            return first, first if contrl_file is subject else again(contrl_file, "contrl")

        self._tab.tasks.run("case", "Reading", read, lambda documents: self.load(*documents))

    def handlers(self) -> Handlers:
        handlers: Handlers = {"reload": self.reload}
        if self.is_forced:
            handlers["undo"] = self.unforce
        for role, document in (("subject", self.subject), ("contrl", self.contrl_file)):
            if document and document.path and not document.is_decoded:
                handlers |= {
                    f"{role}_encoding:{codec}": partial(self.reload, **{role: codec})
                    for codec in ENCODINGS
                }
        if outcome := self.case.outcome if self.case else None:
            handlers |= {
                f"{field}:{way}": partial(self.count, field, way)
                for field, ways in _WAYS.items()
                for way in ways
            }
            if outcome.partner:
                handlers["remember_counting"] = self.remember_counting
            if not outcome.contrl.root.is_implied:
                handlers["find_subject"] = self.find_subject
        return handlers

    def checked(self) -> set[str]:
        choice = self.choice
        documents = {"subject": self.subject, "contrl": self.contrl_file}
        encodings = {
            f"{role}_encoding:{each.encoding or ''}" for role, each in documents.items() if each
        }
        return {f"elements:{choice.elements or ''}", f"missing:{choice.missing or ''}", *encodings}
