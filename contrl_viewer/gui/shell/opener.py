"""Taking in files and text, and giving each its place: in an open tab or in a new one."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, starmap
from pathlib import Path

from PySide6.QtCore import QMimeData

from contrl_viewer.answers.reading import answer_share, is_only_words
from contrl_viewer.diagnose.pairing.files import (
    CaseFiles,
    are_meant_as_pair,
    belong_together,
    pair_up,
    sort_out,
    subject_of,
    summary,
    usable,
)
from contrl_viewer.edifact.document import Contents, Document, read_contents, unpack
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.dialogs.directories import import_files
from contrl_viewer.gui.dialogs.pdf_guide import PdfGuideDialog
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.banner import Notice
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.progress import Progress, nth_stage
from contrl_viewer.wording import listed, sentences, visible

PASTED = "Pasted text"
# Outlook hands over what is dragged out of it as content, with no file on disk.
_VIRTUAL_NAME = 'application/x-qt-windows-mime;value="FileGroupDescriptorW"'
_VIRTUAL_CONTENT = 'application/x-qt-windows-mime;value="FileContents"'
_FIRST_DESCRIPTOR, _DESCRIPTOR_SIZE, _NAME_OFFSET = 4, 592, 72
_OPENED_UNASKED, _OPENED_AT_ONCE = 4, 20
_numbers = count()

_Reading = Callable[[Progress], Contents]


@dataclass
class _Intake:
    cases: list[CaseFiles] = field(default_factory=list)
    choices: list[CaseFiles] = field(default_factory=list)  # where the user must pick
    beside: list[CaseFiles] = field(default_factory=list)  # unanswered, in a wrapper with cases
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    has_imported: bool = False
    pdfs: list[Path] = field(default_factory=list)  # guides, of which the user must say whose


def _take_in(
    items: Sequence[Path | _Reading],
    waiting: list[Document],
    subjects: list[Document],
    progress: Progress,
) -> _Intake:
    """`waiting` are the current tab's answers, if it lacks their subject; `subjects` are open."""
    from contrl_viewer.directory.importing import is_directory_or_guide, is_pdf  # slow to import

    intake, documents = _Intake(), []
    refusals: dict[Document, str] = {}
    for done, item in enumerate(items):
        share = nth_stage(progress, done, len(items))
        if isinstance(item, Path) and is_pdf(item):
            intake.pdfs.append(item)
            continue
        if isinstance(item, Path) and is_directory_or_guide(item):
            imported, problems = import_files([item], share)
            intake.remarks += imported
            intake.has_imported |= bool(imported)
            intake.problems += problems
            continue
        try:
            contents = (
                read_contents(item, None, share, or_texts=True)
                if isinstance(item, Path)
                else item(share)
            )
        except InputError as error:
            intake.problems.append(str(error))
            continue
        found = _noted(usable(contents), contents.notes if contents.documents else [])
        documents += found
        refusals |= dict.fromkeys(found, contents.refusal)
        intake.remarks += contents.notes[len(contents.problems) :] if contents.documents else []
        intake.problems += contents.problems
    others = [each for each in (*documents, *subjects) if not each.is_excerpt]
    for text in [each for each in documents if each.is_text and is_only_words(each)]:
        if not any(belong_together(each, text) for each in others):
            documents.remove(text)
            hint = "It quotes nothing from what is open either." if others else ""
            intake.problems.append(sentences(refusals[text] or f"{text.name} is no answer.", hint))
    if are_meant_as_pair(documents):
        try:
            intake.cases = _joined([sort_out(documents)], subjects)
        except InputError as error:
            intake.problems.append(f"{error} Each is shown alone.")
    if not intake.cases:
        _arrange(intake, _joined(pair_up(documents), subjects), waiting)
    return intake


def _joined(cases: list[CaseFiles], subjects: list[Document]) -> list[CaseFiles]:
    """Lone answers go to the open subject that they are about."""
    answers: dict[Document, tuple[Document, ...]] = {}
    others = []
    for case in cases:
        is_lone = not case.subject or (not case.answers and is_only_words(case.subject))
        found = {each: subject_of(each, subjects) for each in case.documents if is_lone}
        for answer, subject in found.items():
            if subject:
                answers[subject] = (*answers.get(subject, ()), answer)
        if not any(found.values()):
            others.append(case)
        elif left := tuple(answer for answer, subject in found.items() if not subject):
            others.append(CaseFiles(None, left))
    return [*starmap(CaseFiles, answers.items()), *others]


def _noted(documents: list[Document], notes: list[str]) -> list[Document]:
    """What was not read stays among the notes of the tab, and there only once."""
    if not notes:
        return documents
    bearers = set(filter(answer_share, documents)) or set(documents)
    return [
        replace(each, notes=each.notes + notes) if each in bearers else each for each in documents
    ]


def _arrange(intake: _Intake, cases: list[CaseFiles], waiting: list[Document]) -> None:
    documents = [document for each in cases for document in each.documents]
    if any(map(all, cases)):
        intake.beside = [each for each in cases if not each.answers and each.documents[0].member]
        cases = [each for each in cases if each not in intake.beside]
    elif waiting and cases[1:] and len({each.path for each in documents}) == 1:
        subjects = [each.subject for each in pair_up([*waiting, *documents]) if all(each)]
        cases = [each for each in cases if each.subject in subjects] or cases
    for case, is_clear in zip(cases, _clarity(cases), strict=True):
        (intake.cases if is_clear else intake.choices).append(case)


def _clarity(cases: list[CaseFiles]) -> list[bool]:
    """Unclear are an answer with several subjects, and one wrapper's many cases or lone files."""
    leads = [each.documents[-1] for each in cases]
    kinds = [(lead.path, all(case)) for lead, case in zip(leads, cases, strict=True)]
    uses, alike = Counter(leads), Counter(kinds)
    return [
        uses[lead] == 1
        and (not lead.member or alike[path, is_paired] <= (_OPENED_UNASKED if is_paired else 1))
        for lead, (path, is_paired) in zip(leads, kinds, strict=True)
    ]


def _row(case: CaseFiles, *, names_wrapper: bool) -> str:
    documents = case.documents
    names = "  +  ".join(
        each.name if names_wrapper else each.member or each.name for each in documents
    )
    return visible(f"{names}  –  {summary(documents[0].interchanges[0])}")


def _pasted(text: str, html: str, progress: Progress) -> Contents:
    """A mail program's plain text may have lost what its HTML still has."""
    with suppress(InputError):
        found = unpack(text, PASTED, None, progress, or_texts=True)
        if found.documents or not html:
            return found
    return unpack(f"<html>{html}" if html else text, PASTED, None, progress, or_texts=True)


def _virtual_files(data: QMimeData) -> list[_Reading]:
    descriptors = bytes(data.data(_VIRTUAL_NAME).data())
    readings: list[_Reading] = []
    for index, start in enumerate(range(_FIRST_DESCRIPTOR, len(descriptors), _DESCRIPTOR_SIZE)):
        wide = descriptors[start + _NAME_OFFSET : start + _DESCRIPTOR_SIZE]
        name = visible(wide.decode("utf-16-le", "replace").partition("\0")[0])
        content = data.data(f"{_VIRTUAL_CONTENT};index={index}" if index else _VIRTUAL_CONTENT)
        if name:
            readings.append(partial(_virtual_file, bytes(content.data()), name))
    return readings


def _virtual_file(content: bytes, name: str, progress: Progress) -> Contents:
    if not content:  # a whole mail comes in a form that Qt cannot take
        raise InputError(
            f"The mail program did not hand over {name}. Drag its attachment here, "
            "or drag it to the desktop first and from there to this window."
        )
    return unpack(content, name, None, progress, or_texts=True)


@dataclass(frozen=True)
class Opener:
    tabs: Tabs
    commands: Commands
    tasks: Tasks

    def open_paths(self, paths: list[Path]) -> None:
        tab = self.tabs.current()
        if (
            len(paths) == 1
            and paths[0].is_dir()
            and isinstance(tab, InspectorTab)
            and "find_subject" in tab.handlers()
        ):
            tab.pair.find_subject(paths[0])
        elif paths:
            self._open(list(dict.fromkeys(paths)))

    def open_data(self, data: QMimeData | None) -> None:
        """What was dropped or pasted: files if there are any, else text."""
        data = data or QMimeData()
        if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
            self.open_paths(paths)
        elif readings := _virtual_files(data):
            self._open(readings)
        elif data.text() or data.html():
            self._open([partial(_pasted, data.text(), data.html())])
        else:
            self.tasks.failed.emit("The clipboard holds neither text nor files.")

    @staticmethod
    def can_open(data: QMimeData) -> bool:
        return data.hasUrls() or data.hasText() or data.hasHtml() or data.hasFormat(_VIRTUAL_NAME)

    def _inspectors(self) -> list[InspectorTab]:
        """The current one first, and then the latest."""
        tabs = dict.fromkeys([self.tabs.current(), *reversed(self.tabs.all())])
        return [each for each in tabs if isinstance(each, InspectorTab)]

    def _open(self, items: Sequence[Path | _Reading]) -> None:
        tab = self.tabs.current()
        is_waiting = isinstance(tab, InspectorTab) and tab.pair.lacks_subject
        waiting = [*tab.pair.files.answers] if isinstance(tab, InspectorTab) and is_waiting else []
        subjects = [*filter(None, (each.pair.files.subject for each in self._inspectors()))]
        work = partial(_take_in, items, waiting, subjects)
        self.tasks.run(f"open {next(_numbers)}", "Reading", work, self._receive)

    def _receive(self, intake: _Intake) -> None:
        if intake.has_imported:
            self.tabs.reload_library()
        self._place(intake.cases, intake.beside)
        if intake.remarks:
            self.tabs.said.emit(sentences(*intake.remarks))
        for path in intake.pdfs[:_OPENED_UNASKED]:
            self._offer_as_guide(path)
        if intake.choices:
            self._ask(intake.choices, intake.beside)
        if intake.problems:
            self.tasks.failed.emit("\n\n".join([*dict.fromkeys(intake.problems)][:8]))

    def _offer_as_guide(self, path: Path) -> None:
        tab = self.tabs.current()
        like = tab.likely_message if isinstance(tab, InspectorTab) else None
        dialog = PdfGuideDialog(self.tabs.window(), path, like)
        dialog.imported.connect(self.tabs.reload_library)
        dialog.imported.connect(self.tabs.said)
        dialog.open()

    def _ask(self, choices: list[CaseFiles], beside: Sequence[CaseFiles] = ()) -> None:
        files = {each.path for case in choices for each in case.documents}
        rows = [_row(each, names_wrapper=len(files) > 1) for each in choices]
        if 1 < len(choices) <= _OPENED_AT_ONCE:
            every = f"All {len(choices)}" if choices[2:] else "Both"
            rows.append(f"{every}, each in a tab of its own")
        question = "Which do you want to open?"
        if len({each.answers for each in choices}) == 1 and all(choices[0]):
            question = "The answer fits more than one file. Which one do you mean?"

        def chosen(row: int) -> None:
            self._place(choices[row : row + 1] or choices, beside)

        Chooser(self.tabs.window(), "Choose what to open", question, rows, chosen).open()

    def _place(self, cases: list[CaseFiles], beside: Sequence[CaseFiles] = ()) -> None:
        for case in cases:
            tab = self.tabs.current()
            holders = [
                each for each in self._inspectors() if each.pair.files.subject is case.subject
            ]
            if case.subject and holders:
                self.tabs.setCurrentWidget(holders[0])
                holders[0].pair.add_answers(case.answers)
            elif (
                cases[1:]
                or all(case)
                or not (isinstance(tab, InspectorTab) and tab.pair.complete_with(case))
            ):
                tab = InspectorTab(self.tabs.library, self.commands)
                self.tabs.add(tab)
                tab.pair.notices = [self._notice_of(beside)] if beside else []
                tab.pair.load(case)

    def _notice_of(self, unanswered: Sequence[CaseFiles]) -> Notice:
        names = listed([each.documents[0].member for each in unanswered], limit=5)
        button = "Ope&n…", partial(self._ask, [*unanswered])
        return Notice(f"No answer is here for {names}, which came with it.", [button], "note")
