"""Taking in files and text, and giving each its place: in an open tab or in a new one."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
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
    usable,
)
from contrl_viewer.edifact.document import Contents, Document, read_contents, unpack
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.directories import import_files
from contrl_viewer.gui.dialogs.pdf_guide import PdfGuideDialog
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.overview.starting import Overviews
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
    folders: list[Path] = field(default_factory=list)
    listed: list[Path] = field(default_factory=list)  # files for an overview
    held: list[Document] = field(default_factory=list)  # likewise, but without a path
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
        if isinstance(item, Path) and os.path.isdir(item):  # noqa: PTH112 (it never raises)
            intake.folders.append(item)
            continue
        if isinstance(item, Path) and is_pdf(item):
            intake.pdfs += [item] * (len(items) <= _OPENED_AT_ONCE)
            continue
        if isinstance(item, Path) and is_directory_or_guide(item):
            imported, problems = import_files([item], share)
            intake.remarks += imported
            intake.has_imported |= bool(imported)
            intake.problems += problems
            continue
        if isinstance(item, Path) and len(items) > _OPENED_AT_ONCE:
            intake.listed.append(item)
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
        _arrange(intake, _joined(pair_up(documents), subjects), waiting, subjects)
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


def _arrange(
    intake: _Intake, cases: list[CaseFiles], waiting: list[Document], subjects_open: list[Document]
) -> None:
    """One case opens by itself, and several make an overview."""
    documents = [document for each in cases for document in each.documents]
    if waiting and cases[1:] and len({each.path for each in documents}) == 1:
        subjects = [each.subject for each in pair_up([*waiting, *documents]) if all(each)]
        cases = [each for each in cases if each.subject in subjects and not each.answers] or cases
    # An answer that has joined an open subject stays there, and only whole files make rows.
    rows = [each for each in cases if each.subject not in subjects_open and _suits_overview(each)]
    if rows[1:]:
        documents = [*dict.fromkeys(one for each in rows for one in each.documents)]
        intake.listed += (each.path for each in documents if each.path)
        intake.held += (each for each in documents if not each.path)
        cases = [each for each in cases if each not in rows]
    intake.cases = cases[:_OPENED_AT_ONCE]
    if left := [each.documents[0].name for each in cases[_OPENED_AT_ONCE:]]:
        intake.remarks.append(f"Not opened, since they are many: {listed(left)}.")


def _suits_overview(case: CaseFiles) -> bool:
    is_whole = case.subject is None or any(each.header for each in case.subject.interchanges)
    return is_whole and not any(map(is_only_words, case.answers))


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

    @cached_property
    def overviews(self) -> Overviews:
        return Overviews(self.tabs, self.commands, self.open_paths)

    def open_paths(self, paths: list[Path]) -> None:
        if paths:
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
        self._place(intake.cases)
        if intake.folders:
            self.overviews.add_folders(intake.folders)
        if intake.listed or intake.held:
            self.overviews.show_files(intake.listed, intake.held)
        if intake.remarks:
            self.tabs.said.emit(sentences(*intake.remarks))
        for path in intake.pdfs[:_OPENED_UNASKED]:
            self._offer_as_guide(path)
        if intake.problems:
            self.tasks.failed.emit("\n\n".join([*dict.fromkeys(intake.problems)][:8]))

    def _offer_as_guide(self, path: Path) -> None:
        tab = self.tabs.current()
        like = tab.likely_message if isinstance(tab, InspectorTab) else None
        dialog = PdfGuideDialog(self.tabs.window(), path, like)
        dialog.imported.connect(self.tabs.reload_library)
        dialog.imported.connect(self.tabs.said)
        dialog.open()

    def _place(self, cases: list[CaseFiles]) -> None:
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
                tab.pair.load(case)
