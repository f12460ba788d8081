"""Listing, importing and removing releases of the UN directory and partners' guides."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from contrl_viewer.directory.library import Library
from contrl_viewer.directory.summary import Summary
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.download import Download
from contrl_viewer.gui.dialogs.pdf_guide import PdfGuideDialog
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
    tooltip,
)
from contrl_viewer.progress import Progress, nth_stage
from contrl_viewer.wording import capitalised, visible

_INTRODUCTION = (
    "A UN directory gives the names, formats, code lists and segment order of a release such as "
    "D96A. A partner's guide gives the rules that the partner judges one message type by; BDEW's "
    "guides (MIGs) can be imported from Word or XML, and any guide as a PDF. Import them, or "
    "drop them here."
)
_NONE_YET = "Nothing is imported yet. The commonest segments of D96A and D01B are built in."
_FILTER = "Directories and guides (*.zip *.ZIP *.docx *.xml *.pdf *.PDF)"
_RELEASE, _GUIDE = "UN directory", "Guide"


def import_files(paths: list[Path], progress: Progress) -> tuple[list[str], list[str]]:
    """What was imported, and why the rest was not."""
    from contrl_viewer.directory.importing import import_file  # zipfile is slow to import

    imported, problems = [], []
    for done, path in enumerate(paths):
        try:
            summary = import_file(path, nth_stage(progress, done, len(paths)))
            imported.append(visible(f"Imported {summary}."))
        except InputError as error:
            problems.append(str(error))
    return imported, problems


def _everything(_progress: Progress) -> list[tuple[str, Summary]]:
    library = Library()
    releases = [(_RELEASE, each) for each in library.summaries()]
    return releases + [(_GUIDE, each) for each in library.guide_summaries()]


def _files_in(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


class DirectoriesDialog(Dialog):
    changed = Signal()

    def __init__(self, parent: QWidget, wanted: Sequence[str] = ()) -> None:
        """`wanted` names the releases that the open file needs."""
        super().__init__(parent, "Directories and guides")
        self.tasks = Tasks(self)
        self.list = named(QTreeWidget(), "Imported directories and guides")
        self.list.setRootIsDecorated(False)
        self.list.setStyleSheet("QTreeWidget::item { padding: 3px 12px 3px 2px }")
        self.list.setHeaderLabels(["Name", "Kind", "Contents"])
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.download = Download(wanted)
        self.download.import_wanted.connect(lambda path: self._import([path]))
        self.status = label(wraps=True)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.import_button = button("&Import…", self._choose_files)
        self.remove_button = button("&Remove", self._remove)
        busy = BusyBar(lambda: [self.tasks])
        self.tasks.changed.connect(busy.notice_change)
        self.tasks.cancelled.connect(self._after_change)
        self.finished.connect(self._stop)
        actions = self.import_button, self.remove_button
        buttons = row(*actions, busy, STRETCH, dialog_buttons(self))
        parts = label(_INTRODUCTION, wraps=True), self.download, self.list, self.status, buttons
        self.setLayout(column(*parts, margin=14, spacing=8))
        self.resize(760, 420)
        self.setAcceptDrops(True)
        self._list()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files_in(event) and not self.tasks.is_running("import"):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would delete the user's file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self._import(_files_in(event))

    def _list(self) -> None:
        self.tasks.run("list", "", _everything, self._show)

    def _show(self, entries: list[tuple[str, Summary]]) -> None:
        self.list.clear()
        for kind, each in entries:
            lines = [visible(text) for text in (each.contents, capitalised(each.note)) if text]
            item = QTreeWidgetItem(self.list, [visible(each.name), kind, "\n".join(lines)])
            item.setToolTip(2, tooltip(". ".join(lines)))
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self.remove_button.setEnabled(bool(entries))
        if not (entries or self.status.text()):
            self.status.setText(_NONE_YET)
        self.download.note_imported([each for kind, each in entries if kind == _RELEASE])

    def _choose_files(self) -> None:
        self._import(prompts.files_to_open(self, "Import a directory or a guide", _FILTER))

    def _import(self, paths: list[Path]) -> None:
        from contrl_viewer.directory.importing import is_pdf

        for path in filter(is_pdf, paths):
            dialog = PdfGuideDialog(self, path)
            dialog.imported.connect(lambda text: self._imported(([text], [])))
            dialog.open()
        if paths := [each for each in paths if not is_pdf(each)]:
            self.tasks.run(
                "import",
                "Importing",
                lambda progress: import_files(paths, progress),
                self._imported,
            )

    def _imported(self, outcome: tuple[list[str], list[str]]) -> None:
        imported, problems = outcome
        self.status.setText("\n".join([*imported, *problems]))
        self._after_change()

    def _remove(self) -> None:
        if item := self.list.currentItem():
            library = Library()
            remove = library.remove_guide if item.text(1) == _GUIDE else library.remove
            try:
                self.status.setText(f"Removed {remove(item.text(0))}.")
            except InputError as error:
                self.status.setText(str(error))
            self._after_change()

    def _after_change(self) -> None:
        self._list()
        self.changed.emit()

    def _stop(self) -> None:
        self.download.stop()
        if self.tasks.is_running("import"):
            self.changed.emit()  # some of several files may be in already
        self.tasks.drop_all()
