"""Taking in files and text, and giving each its place: in the current tab or in a new one."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QMimeData

from contrl_viewer.contrl.reader import contrl_share
from contrl_viewer.diagnose.pairing.files import (
    Pair,
    are_meant_as_pair,
    belong_together,
    pair_up,
    sort_out,
    summary,
    without_quotes,
)
from contrl_viewer.edifact.document import Contents, Document, read_contents, unpack
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.dialogs.directories import import_files
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.progress import Progress, nth_stage
from contrl_viewer.wording import counted, sentences, visible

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
    pairs: list[Pair] = field(default_factory=list)
    choices: list[Pair] = field(default_factory=list)  # where the user must pick
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    has_imported: bool = False
    passed_over: int = 0  # files in a wrapper that belong to none of its pairs


def _take_in(
    items: Sequence[Path | _Reading], waiting: Document | None, progress: Progress
) -> _Intake:
    """`waiting` is the file in the current tab, if that lacks its counterpart."""
    from contrl_viewer.directory.importing import is_directory_or_guide  # slow to import

    intake, documents = _Intake(), []
    for done, item in enumerate(items):
        share = nth_stage(progress, done, len(items))
        if isinstance(item, Path) and is_directory_or_guide(item):
            imported, problems = import_files([item], share)
            intake.remarks += imported
            intake.has_imported |= bool(imported)
            intake.problems += problems
            continue
        try:
            contents = read_contents(item, None, share) if isinstance(item, Path) else item(share)
            documents += _noted(without_quotes(contents.documents), contents.notes)
            intake.remarks += contents.notes[len(contents.problems) :]
            intake.problems += contents.problems
        except InputError as error:
            intake.problems.append(str(error))
    if are_meant_as_pair(documents):
        try:
            intake.pairs = [sort_out(documents)]
            return intake
        except InputError as error:
            intake.problems.append(f"{error} Each is shown alone.")
    _arrange(intake, documents, waiting)
    return intake


def _noted(documents: list[Document], notes: list[str]) -> list[Document]:
    """What was not read stays among the notes of the tab, and there only once."""
    if not notes:
        return documents
    bearers = set(filter(contrl_share, documents)) or set(documents)
    return [
        replace(each, notes=each.notes + notes) if each in bearers else each for each in documents
    ]


def _arrange(intake: _Intake, documents: list[Document], waiting: Document | None) -> None:
    pairs = pair_up(documents)
    if any(map(all, pairs)):
        wanted = [(one, other) for one, other in pairs if other or not (one and one.member)]
        intake.passed_over, pairs = len(pairs) - len(wanted), wanted
    elif waiting and pairs[1:] and len({each.path for each in documents}) == 1:
        fitting = [pair for pair in pair_up([waiting, *documents]) if all(pair) and waiting in pair]
        pairs = [(None, b) if a is waiting else (a, None) for a, b in fitting] or pairs
    for pair, is_clear in zip(pairs, _clarity(pairs), strict=True):
        (intake.pairs if is_clear else intake.choices).append(pair)


def _clarity(pairs: list[Pair]) -> list[bool]:
    """Unclear are a CONTRL with several subjects, and one wrapper's many pairs or lone files."""
    leads = [lead for subject, contrl_file in pairs if (lead := contrl_file or subject)]
    kinds = [(lead.path, all(pair)) for lead, pair in zip(leads, pairs, strict=True)]
    uses, alike = Counter(leads), Counter(kinds)
    return [
        uses[lead] == 1
        and (not lead.member or alike[path, is_paired] <= (_OPENED_UNASKED if is_paired else 1))
        for lead, (path, is_paired) in zip(leads, kinds, strict=True)
    ]


def _row(pair: Pair, *, names_wrapper: bool) -> str:
    documents = [each for each in dict.fromkeys(pair) if each]
    names = "  +  ".join(
        each.name if names_wrapper else each.member or each.name for each in documents
    )
    return visible(f"{names}  –  {summary(documents[0].interchanges[0])}")


def _pasted(text: str, html: str, progress: Progress) -> Contents:
    try:
        return unpack(text, PASTED, None, progress)
    except InputError:
        if not html:
            raise
    return unpack(f"<html>{html}", PASTED, None, progress)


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
    return unpack(content, name, None, progress)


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

    def _open(self, items: Sequence[Path | _Reading]) -> None:
        tab, waiting = self.tabs.current(), None
        if isinstance(tab, InspectorTab) and not (tab.pair.subject and tab.pair.contrl_file):
            waiting = tab.pair.subject or tab.pair.contrl_file
        work = partial(_take_in, items, waiting)
        self.tasks.run(f"open {next(_numbers)}", "Reading", work, self._receive)

    def _receive(self, intake: _Intake) -> None:
        remarks = intake.remarks
        if intake.has_imported:
            self.tabs.reload_library()
        self._place(intake.pairs)
        if intake.passed_over:
            others = counted(intake.passed_over, "other file")
            remarks = [*remarks, f"Not opened: {others} in there that no CONTRL answers."]
        if remarks:
            self.tabs.said.emit(sentences(*remarks))
        if intake.choices:
            self._ask(intake.choices)
        if intake.problems:
            self.tasks.failed.emit("\n\n".join(intake.problems[:8]))

    def _ask(self, choices: list[Pair]) -> None:
        files = {each.path for pair in choices for each in pair if each}
        rows = [_row(each, names_wrapper=len(files) > 1) for each in choices]
        if len(choices) <= _OPENED_AT_ONCE:
            every = f"All {len(choices)}" if choices[2:] else "Both"
            rows.append(f"{every}, each in a tab of its own")
        question = "Which do you want to open?"
        if len({contrl_file for _, contrl_file in choices}) == 1 and all(choices[0]):
            question = "The CONTRL fits more than one file. Which one do you mean?"

        def chosen(row: int) -> None:
            self._place(choices[row : row + 1] or choices)

        Chooser(self.tabs.window(), "Choose what to open", question, rows, chosen).open()

    def _place(self, pairs: list[Pair]) -> None:
        for subject, contrl_file in pairs:
            tab = self.tabs.current()
            if len(pairs) == 1 and isinstance(tab, InspectorTab) and not (subject and contrl_file):
                if tab.pair.complete_with(subject, contrl_file):
                    break
                if (
                    contrl_file
                    and tab.pair.subject
                    and belong_together(tab.pair.subject, contrl_file)
                ):
                    subject = tab.pair.subject
            tab = InspectorTab(self.tabs.library, self.commands)
            self.tabs.add(tab)
            tab.pair.load(subject, contrl_file)
