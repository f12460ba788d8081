"""Taking in files and text, and giving each its place: in an open tab or in a new one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QMimeData

from contrl_viewer.diagnose.pairing.files import CaseFiles
from contrl_viewer.gui.dialogs.pdf_guide import PdfGuideDialog
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.overview.starting import Overviews
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.sorting import Intake, Reading, take_in
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.gui.shell.transfers import VIRTUAL_NAME, pasted, virtual_files
from contrl_viewer.wording import sentences

_MOST_GUIDES = 4  # each asks whose it is
_numbers = count()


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
        elif readings := virtual_files(data):
            self._open(readings)
        elif data.text() or data.html():
            self._open([partial(pasted, data.text(), data.html())])
        else:
            self.tasks.failed.emit("The clipboard holds neither text nor files.")

    @staticmethod
    def can_open(data: QMimeData) -> bool:
        return data.hasUrls() or data.hasText() or data.hasHtml() or data.hasFormat(VIRTUAL_NAME)

    def _inspectors(self) -> list[InspectorTab]:
        """The current one first, and then the latest."""
        tabs = dict.fromkeys([self.tabs.current(), *reversed(self.tabs.all())])
        return [each for each in tabs if isinstance(each, InspectorTab)]

    def _open(self, items: Sequence[Path | Reading]) -> None:
        tab = self.tabs.current()
        is_waiting = isinstance(tab, InspectorTab) and tab.pair.lacks_subject
        waiting = [*tab.pair.files.answers] if isinstance(tab, InspectorTab) and is_waiting else []
        subjects = [*filter(None, (each.pair.files.subject for each in self._inspectors()))]
        work = partial(take_in, items, waiting, subjects)
        self.tasks.run(f"open {next(_numbers)}", "Reading", work, self._receive)

    def _receive(self, intake: Intake) -> None:
        if intake.has_imported:
            self.tabs.reload_library()
        self._place(intake.cases)
        if intake.folders:
            self.overviews.add_folders(intake.folders)
        if intake.listed or intake.held:
            self.overviews.show_files(intake.listed, intake.held)
        if intake.remarks:
            self.tabs.said.emit(sentences(*intake.remarks))
        for path in intake.pdfs[:_MOST_GUIDES]:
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
