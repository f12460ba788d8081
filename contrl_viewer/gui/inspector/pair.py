"""An inspector tab's subject and answers, the user's choices, and the work that they start."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from contrl_viewer.answers.answer import AnswerKind
from contrl_viewer.contrl.reader import contrl_share
from contrl_viewer.diagnose.counting import Choice, ElementCounting, MissingSegment
from contrl_viewer.diagnose.diagnosis import History, Options, remembered_choice
from contrl_viewer.diagnose.pairing.files import CaseFiles, may_be_subject, sort_out
from contrl_viewer.edifact.document import Document, read_again
from contrl_viewer.edifact.envelope import Message, Party
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.inspector.content.case import Case, load_case, showing, with_own_check
from contrl_viewer.gui.inspector.encodings import choose_encoding
from contrl_viewer.gui.inspector.file_watch import FileWatch
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.overview.history import KnownCase, look_up
from contrl_viewer.overview.records import digest_of
from contrl_viewer.overview.rows import Row
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.storage.settings import change_partner, load_folders, remember_recent
from contrl_viewer.wording import capitalised, shortened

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
        self.files = CaseFiles(None)
        self.known: KnownCase | None = None  # what the history adds, once it has been asked
        self.history_problem = ""
        self._sources: Sequence[Path] = ()  # of the overview that it came from
        self.case: Case | None = None
        self.problem = ""  # why the answer could not be read
        self.watch = FileWatch(self)
        self.watch.changed.connect(self.changed)
        tab.tasks.cancelled.connect(self._note_cancel)

    def complete_with(self, files: CaseFiles) -> bool:
        """Take a lone subject or lone answers, if they are lacking or have proved to be wrong."""
        (subject, answers), is_wrong = self.files, bool(self.case and self.case.diagnosis.mismatch)
        if files.subject and answers and (self.lacks_subject or is_wrong):
            self.load(CaseFiles(files.subject, answers))
        elif files.answers and subject and not self.lacks_subject and (not answers or is_wrong):
            self.load(CaseFiles(subject, files.answers))
        else:
            return False
        return True

    @property
    def lacks_subject(self) -> bool:
        """An APERAK that is open alone stands in as its own."""
        subject, answers = self.files
        return subject is None or (subject in answers and not sort_out([subject]).subject)

    @property
    def wants_subject(self) -> bool:
        return self.lacks_subject or bool(self.case and self.case.diagnosis.mismatch)

    def add_answers(self, added: Sequence[Document]) -> None:
        """Each replaces its own earlier copy; a pasted CONTRL replaces one pasted before."""

        def is_replaced(old: Document) -> bool:
            return any(
                new.source.data == old.source.data
                or (
                    new.location == old.location
                    and bool(new.path or (contrl_share(new) and contrl_share(old)))
                )
                for new in added
            )

        kept = () if self.wants_subject else filterfalse(is_replaced, self.files.answers)
        self.load(CaseFiles(self.files.subject, (*kept, *added)))

    def load(self, files: CaseFiles) -> None:
        if files.subject is None and len(files.answers) == 1 and may_be_subject(files.answers[0]):
            files = CaseFiles(files.answers[0], files.answers)
        self.known = None
        self._show(files)
        self.consult_history()

    def load_known(self, known: KnownCase, sources: Sequence[Path]) -> None:
        self._tab.tasks.drop("history")
        self.known, self._sources = known, sources
        self._show(known.files)

    @property
    def unanswered(self) -> Row | None:
        return self.known.unanswered if self.known else None

    def is_showing(self, other: KnownCase) -> bool:
        """Whether both are of one row of an overview."""
        own = self.known.focus if self.known else None
        return bool(own and other.focus and digest_of(own) == digest_of(other.focus))

    def consult_history(self) -> None:
        """The case is on show meanwhile, since the folders may be large or far away."""
        self.history_problem = ""
        if folders := [*self._sources, *load_folders()]:
            work = partial(look_up, self.files, folders, self._tab.library)
            self._tab.tasks.run(
                "history", "Looking in your folders", work, self._take_history, self._do_without
            )

    def _take_history(self, known: KnownCase) -> None:
        self.known = replace(known, focus=self.known.focus if self.known else None)
        if known.files != self.files:
            self._show(known.files)
        elif known.rows:
            self._change(replace(self._options, history=known.history))
        self.changed.emit()

    def _do_without(self, problem: str) -> None:
        self.history_problem = f"Your folders were not used. {problem}"
        self.changed.emit()

    def _show(self, files: CaseFiles) -> None:
        self.files, self.problem, documents = files, "", files.documents
        self._options = Options(
            self._options.choice,
            accepted=self._options.accepted,
            history=self.known.history if self.known else History(),
        )
        self._wants_message = True
        if paths := [each.location for each in documents if each.location]:
            remember_recent(paths)
        self.watch.watch(documents)
        self.rework()

    def rework(self) -> None:
        self._tab.tasks.drop("check")
        focus = self.known.focus if self.known else None
        work = partial(load_case, self.files, self._tab.library, self._options, self.case, focus)
        self._tab.tasks.run("case", "Locating the errors", work, self._take, self._refuse_answers)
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

    def _refuse_answers(self, problem: str) -> None:
        if self.files.subject and self.files.answers:
            self.load(CaseFiles(self.files.subject))
        self.problem = problem
        self.changed.emit()

    def _note_cancel(self, name: str) -> None:
        if name == "history":
            self._do_without("The search was cancelled.")
        if name == "case" and self.case:
            diagnosis = self.case.diagnosis
            self.files = CaseFiles(diagnosis.subject, tuple(diagnosis.answer_files))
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

    def show_outcome_at(self, document: Document, offset: int) -> None:
        for number, outcome in enumerate(self.case.diagnosis.outcomes if self.case else []):
            for answer in (each.answer for each in outcome.parts):
                if answer.document is document and answer.span.start <= offset < answer.span.end:
                    self.show_outcome(number)
                    return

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
            self._tab.said.emit(f"The counting is remembered for {Party(outcome.partner)}.")
            self._change(replace(self._options, choice=None))

    @property
    def needs_message(self) -> bool:
        outcome = self.case.outcome if self.case else None
        return bool(
            outcome and outcome.match and any(each.answer.needs_message for each in outcome.parts)
        )

    @property
    def message(self) -> Message | None:
        return self._options.message

    def choose_message(self) -> None:
        assert self.files.subject is not None
        interchanges = self.files.subject.interchanges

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

    def reload(self, encodings: dict[Document, str] | None = None) -> None:
        files, chosen = self.files, encodings or {}

        def read(progress: Progress) -> CaseFiles:
            again = {
                each: read_again(each, chosen.get(each, each.encoding) or None, progress)
                for each in files.documents
            }
            return CaseFiles(
                files.subject and again[files.subject], tuple(again[each] for each in files.answers)
            )

        self._tab.tasks.run("case", "Reading", read, self.load)

    def handlers(self) -> Handlers:
        handlers: Handlers = {"reload": self.reload}
        if self.is_forced:
            handlers["undo"] = self.unforce
        documents = (each for each in self.files.documents if each.path)
        if in_bytes := [each for each in documents if not (each.is_decoded or each.is_text)]:
            handlers["encoding"] = partial(choose_encoding, self._tab, in_bytes, self.reload)
        outcome = self.case.outcome if self.case else None
        if outcome and any(
            each.answer.kind == AnswerKind.CONTRL and each.findings for each in outcome.parts
        ):
            handlers |= {
                f"{field}:{way}": partial(self.count, field, way)
                for field, ways in _WAYS.items()
                for way in ways
            }
            if outcome.partner:
                handlers["remember_counting"] = self.remember_counting
        return handlers

    def checked(self) -> set[str]:
        choice = self.choice
        return {f"elements:{choice.elements or ''}", f"missing:{choice.missing or ''}"}
