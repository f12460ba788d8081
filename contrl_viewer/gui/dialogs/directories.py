"""Listing, importing and removing releases of the UN directory."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from contrl_viewer.directory.library import WHERE_TO_GET, Library, ReleaseSummary
from contrl_viewer.errors import InputError
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.busy_bar import BusyBar
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.widgets import (
    STRETCH,
    Dialog,
    button,
    column,
    dialog_buttons,
    label,
    named,
    row,
)
from contrl_viewer.progress import Progress, nth_stage

_INTRODUCTION = (
    "A directory gives the names, formats, code lists and segment order of a release such as "
    "D96A. The UN's licence does not let us ship them. Download the ZIP archive of a release from "
    f"{WHERE_TO_GET}; then import it here, or drop it on the window."
)


def import_archives(paths: list[Path], progress: Progress) -> tuple[list[str], list[str]]:
    """What was imported, and why the rest was not."""
    imported, problems = [], []
    for done, path in enumerate(paths):
        try:
            share = nth_stage(progress, done, len(paths))
            imported.append(f"Imported {Library().import_archive(path, share)}.")
        except InputError as error:
            problems.append(str(error))
    return imported, problems


class DirectoriesDialog(Dialog):
    changed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "UN directories")
        self.tasks = Tasks(self)
        self.list = named(QTreeWidget(), "Imported releases")
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels(["Release", "Contents"])
        self.status = label(wraps=True)
        self.import_button = button("&Import…", self._import)
        self.remove_button = button("&Remove", self._remove)
        busy = BusyBar(lambda: [self.tasks])
        self.tasks.changed.connect(busy.notice_change)
        self.tasks.cancelled.connect(self._after_change)
        self.finished.connect(self._stop)
        buttons = row(self.import_button, self.remove_button, busy, STRETCH, dialog_buttons(self))
        self.setLayout(
            column(
                label(_INTRODUCTION, wraps=True),
                self.list,
                self.status,
                buttons,
                margin=14,
                spacing=8,
            )
        )
        self.resize(680, 400)
        self._list_releases()

    def _list_releases(self) -> None:
        self.tasks.run("list", "", lambda _progress: Library().summaries(), self._show)

    def _show(self, summaries: list[ReleaseSummary]) -> None:
        self.list.clear()
        self.list.addTopLevelItems(
            [QTreeWidgetItem([each.name, each.contents]) for each in summaries]
        )
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self.remove_button.setEnabled(bool(summaries))
        if not (summaries or self.status.text()):
            self.status.setText(
                "None is imported yet. The commonest segments of D96A and D01B are built in."
            )

    def _import(self) -> None:
        if paths := prompts.files_to_open(
            self, "Import a UN directory", "ZIP archives (*.zip *.ZIP)"
        ):
            self.tasks.run(
                "import",
                "Importing",
                lambda progress: import_archives(paths, progress),
                self._imported,
            )

    def _imported(self, outcome: tuple[list[str], list[str]]) -> None:
        self.status.setText("\n".join([*outcome[0], *outcome[1]]))
        self._after_change()

    def _remove(self) -> None:
        if item := self.list.currentItem():
            try:
                self.status.setText(f"Removed {Library().remove(item.text(0))}.")
            except InputError as error:
                self.status.setText(str(error))
            self._after_change()

    def _after_change(self) -> None:
        self._list_releases()
        self.changed.emit()

    def _stop(self) -> None:
        if self.tasks.is_running("import"):
            self.changed.emit()  # some of several archives may be in already
        self.tasks.drop_all()
