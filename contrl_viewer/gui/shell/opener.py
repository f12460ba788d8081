"""Taking in files and text, and giving each its place: in the current tab or in a new one."""

from dataclasses import dataclass, field
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QMimeData

from contrl_viewer.diagnose.pairing.files import belong_together, sort_out
from contrl_viewer.edifact.document import Document, read_file, read_text
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.directories import import_archives
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.progress import Progress, nth_stage

PASTED = "Pasted text"
_Pair = tuple[Document | None, Document | None]
_numbers = count()


@dataclass
class _Intake:
    pairs: list[_Pair] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    imported: list[str] = field(default_factory=list)


def _take_in(paths: list[Path], progress: Progress) -> _Intake:
    from contrl_viewer.directory.archive import looks_like_directory  # zipfile is slow to import

    intake, documents = _Intake(), []
    for done, path in enumerate(paths):
        share = nth_stage(progress, done, len(paths))
        try:
            documents.append(read_file(path, progress=share))
        except InputError as error:
            if looks_like_directory(path):
                imported, problems = import_archives([path], share)
                intake.imported += imported
                intake.problems += problems
            else:
                intake.problems.append(str(error))
    if len(documents) == 2:
        try:
            intake.pairs = [sort_out(documents)]
            return intake
        except InputError as error:
            intake.problems.append(f"{error} Each is shown alone.")
    intake.pairs = _paired([sort_out([document]) for document in documents])
    return intake


def _paired(singles: list[_Pair]) -> list[_Pair]:
    subjects = [subject for subject, contrl_file in singles if subject and not contrl_file]
    pairs: list[_Pair] = [
        (
            subject
            or next((each for each in subjects if belong_together(each, contrl_file)), None),
            contrl_file,
        )
        for subject, contrl_file in singles
        if contrl_file
    ]
    return pairs + [(each, None) for each in subjects if all(each is not used for used, _ in pairs)]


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
            self.tasks.run(
                f"open {next(_numbers)}",
                "Reading",
                partial(_take_in, list(dict.fromkeys(paths))),
                self._place,
            )

    def open_text(self, text: str) -> None:
        def read(progress: Progress) -> _Intake:
            return _Intake([sort_out([read_text(text, PASTED, progress)])])

        self.tasks.run(f"open {next(_numbers)}", "Reading", read, self._place)

    def open_data(self, data: QMimeData | None) -> None:
        """What was dropped or pasted: files if there are any, else text."""
        paths = (
            [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
        )
        if paths:
            self.open_paths(paths)
        elif data and data.text():
            self.open_text(data.text())
        else:
            self.tasks.failed.emit("The clipboard holds neither text nor files.")

    def _place(self, intake: _Intake) -> None:
        if intake.imported:
            self.tabs.reload_library()
            self.tabs.said.emit(" ".join(intake.imported))
        for subject, contrl_file in intake.pairs:
            tab = self.tabs.current()
            if (
                len(intake.pairs) == 1
                and isinstance(tab, InspectorTab)
                and not (subject and contrl_file)
            ):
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
        if intake.problems:
            self.tasks.failed.emit("\n\n".join(intake.problems[:8]))
