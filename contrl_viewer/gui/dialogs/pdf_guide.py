"""Asking whose guide a PDF is and for which messages, and then importing it."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from contrl_viewer.directory.library import Library
from contrl_viewer.directory.summary import Summary
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.gui.parts.busy_bar import BusyBar
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.widgets import STRETCH, Dialog, column, dialog_buttons, label, row
from contrl_viewer.wording import visible


class PdfGuideDialog(Dialog):
    imported = Signal(str)  # in words

    def __init__(self, parent: QWidget, path: Path, like: Message | None = None) -> None:
        """`like` is a message that it is probably meant for."""
        super().__init__(parent, "Import a PDF guide")
        self._path, self.tasks = path, Tasks(self)
        self.partner = QLineEdit(like.interchange.recipient.identification if like else "")
        self.partner.setPlaceholderText("The recipient in the UNB, without its qualifier")
        self.message = QLineEdit(like.type if like else "", placeholderText="Such as INVOIC")
        self.status, busy = label(wraps=True), BusyBar(lambda: [self.tasks])
        self.tasks.changed.connect(busy.notice_change)
        self.finished.connect(self.tasks.drop_all)
        form = QFormLayout()
        form.addRow("&Partner's ID", self.partner)
        form.addRow("&Message type", self.message)
        text = (
            f"Keep {visible(path.name)} as the guide for these messages, in place of any other PDF."
        )
        buttons = row(busy, STRETCH, dialog_buttons(self, "Import"))
        parts = label(text, wraps=True), form, self.status, buttons
        self.setLayout(column(*parts, margin=14, spacing=8))
        self.setMinimumWidth(480)

    def accept(self) -> None:
        wish = self._path, self.partner.text(), self.message.text()
        if not self.tasks.is_running():
            self.tasks.run(
                "import",
                "Importing",
                lambda progress: Library().import_pdf(*wish, progress),
                self._finish,
                self.status.setText,
            )

    def _finish(self, summary: Summary) -> None:
        self.imported.emit(visible(f"Imported {summary}."))
        super().accept()
