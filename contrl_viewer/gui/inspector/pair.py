"""The two files of an inspector tab and the user's choices about them, and the work they start."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import Options, remembered_choice
from contrl_viewer.diagnose.locating import ElementCounting, MissingSegment
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.inspector.case import Case, load_case, showing, with_own_check
from contrl_viewer.gui.inspector.file_watch import FileWatch
from contrl_viewer.gui.inspector.subject_search import find_subject
from contrl_viewer.gui.parts.commands import ENCODINGS, Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress
from contrl_viewer.storage.settings import change_partner, remember_recent
from contrl_viewer.wording import shortened

_Documents = tuple[Document | None, Document | None]
_WAYS = {"elements": ("", *ElementCounting), "missing": ("", *MissingSegment)}


class Pair(QObject):
    changed = Signal()

    def __init__(self, tab: Tab) -> None:
        super().__init__(tab)
        self._tab = tab
        self._options = Options()
        self._wants_message = False
        self.subject: Document | None = None
        self.reply: Document | None = None
        self.case: Case | None = None
        self.problem = ""  # why the reply could not be read
        self.watch = FileWatch(self)
        self.watch.changed.connect(self.changed)
        tab.tasks.cancelled.connect(self._note_cancel)

    def complete_with(self, subject: Document | None, reply: Document | None) -> bool:
        """Take one file as the counterpart, if that is lacking or has proved to be wrong."""
        is_wrong = bool(self.case and self.case.diagnosis.mismatch)
        is_quoted = bool(self.reply and self.reply.path is None and reply and reply.path is None)
        if subject and self.reply and (self.subject is None or is_wrong):
            self.load(subject, self.reply)
        elif reply and self.subject and (self.reply is None or is_wrong or is_quoted):
            self.load(self.subject, reply)
        else:
            return False
        return True

    def load(self, subject: Document | None, reply: Document | None) -> None:
        self.subject, self.reply, self.problem = subject, reply, ""
        self._options = Options(self._options.choice)
        self._wants_message = True
        documents = [each for each in dict.fromkeys((subject, reply)) if each]
        if paths := [each.path for each in documents if each.path]:
            remember_recent(paths)
        self.watch.watch(documents)
        self.rework()

    def rework(self) -> None:
        self._tab.tasks.drop("check")
        work = partial(
            load_case, self.subject, self.reply, self._tab.library, self._options, self.case
        )
        self._tab.tasks.run("case", "Locating the errors", work, self._take, self._refuse_reply)
        if self.case is None:
            self.changed.emit()

    def _take(self, case: Case) -> None:
        self.case = case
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

    def _refuse_reply(self, problem: str) -> None:
        if self.subject and self.reply:
            self.load(self.subject, None)
        self.problem = problem
        self.changed.emit()

    def _note_cancel(self, name: str) -> None:
        if name == "case" and self.case:
            self.subject, self.reply = self.case.diagnosis.subject, self.case.diagnosis.reply
        self.changed.emit()

    def _change(self, options: Options) -> None:
        self._options = options
        self.rework()

    def show_answer(self, number: int) -> None:
        if (case := self.case) and case.answer is not (answer := case.diagnosis.answers[number]):
            self._tab.tasks.drop("check")
            self._tab.tasks.run(
                "case",
                "Locating the errors",
                partial(showing, case, answer, case.check),
                self._take,
            )

    def show_answer_at(self, offset: int) -> None:
        for number, answer in enumerate(self.case.diagnosis.answers if self.case else []):
            if (message := answer.contrl.message) and message.start <= offset < message.stop:
                self.show_answer(number)
                break

    def force(self) -> None:
        self._change(replace(self._options, is_forced=True))

    @property
    def choice(self) -> Choice:
        answer = self.case.answer if self.case else None
        return self._options.choice or (remembered_choice(answer.partner) if answer else Choice())

    def count(self, field: str, way: str) -> None:
        self._change(replace(self._options, choice=self.choice.with_way(field, way)))

    def remember_counting(self) -> None:
        """Remembers the ways in use, so that it also serves where the data has shown them."""
        assert self.case is not None and self.case.answer is not None
        answer, choice = self.case.answer, self.choice
        shown = {remark.field for remark in answer.remarks if not remark.is_doubt}
        try:
            change_partner(
                answer.partner,
                element_counting=choice.elements
                or (answer.counting.elements if "elements" in shown else "auto"),
                missing_segment=choice.missing
                or (answer.counting.missing if "missing" in shown else "auto"),
            )
        except InputError as error:
            self._tab.tell(str(error))
        else:
            self._tab.said.emit(f"The counting is remembered for {shortened(answer.partner)}.")
            self._change(replace(self._options, choice=None))

    @property
    def needs_message(self) -> bool:
        answer = self.case.answer if self.case else None
        return bool(answer and answer.match and answer.contrl.needs_message)

    @property
    def message(self) -> Message | None:
        return self._options.message

    def choose_message(self) -> None:
        assert self.subject is not None
        interchanges = self.subject.interchanges
        rows = [
            f"{shortened(reference)}   {shortened(kind)}"
            + (f"   in {shortened(each.reference)}" if len(interchanges) > 1 else "")
            for each in interchanges
            for reference, kind in zip(each.references, each.types, strict=True)
        ]

        def apply(row: int) -> None:
            for each in interchanges:
                if row < each.message_count:
                    self._change(replace(self._options, message=each.message(row)))
                    return
                row -= each.message_count

        question = "These segments do not say which message they are about. Apply them to:"
        Chooser(self._tab, "Choose the message", question, rows, apply).open()

    def find_subject(self, folder: Path | None = None) -> None:
        assert self.case is not None and self.case.answer is not None
        find_subject(self._tab, self.case.answer.contrl, self._open_subject, folder)

    def _open_subject(self, path: Path) -> None:
        self._tab.tasks.run(
            "case",
            "Reading",
            lambda progress: read_file(path, progress=progress),
            lambda found: self.load(found, self.reply),
        )

    def reload(self, **encodings: str) -> None:
        """`encodings` may give another one for the "subject" or the "reply"."""
        subject, reply = self.subject, self.reply

        def read(progress: Progress) -> _Documents:
            def again(document: Document | None, role: str) -> Document | None:
                if document is None or document.path is None:
                    return document
                return read_file(
                    document.path, encodings.get(role, document.encoding) or None, progress
                )

            first = again(
                subject, "reply" if reply is subject and "reply" in encodings else "subject"
            )
            return first, first if reply is subject else again(reply, "reply")

        self._tab.tasks.run("case", "Reading", read, lambda documents: self.load(*documents))

    def handlers(self) -> Handlers:
        handlers: Handlers = {"reload": self.reload}
        for role, document in (("subject", self.subject), ("reply", self.reply)):
            if document and document.path:
                handlers |= {
                    f"{role}_encoding:{codec}": partial(self.reload, **{role: codec})
                    for codec in ENCODINGS
                }
        if answer := self.case.answer if self.case else None:
            handlers |= {
                f"{field}:{way}": partial(self.count, field, way)
                for field, ways in _WAYS.items()
                for way in ways
            }
            if answer.partner:
                handlers["remember_counting"] = self.remember_counting
            if not answer.contrl.root.is_implied:
                handlers["find_subject"] = self.find_subject
        return handlers

    def checked(self) -> set[str]:
        choice = self.choice
        documents = {"subject": self.subject, "reply": self.reply}
        encodings = {
            f"{role}_encoding:{each.encoding or ''}" for role, each in documents.items() if each
        }
        return {f"elements:{choice.elements or ''}", f"missing:{choice.missing or ''}", *encodings}
