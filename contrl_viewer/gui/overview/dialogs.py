"""Choosing the user's folders, and a partner's name and waiting time."""

from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QSpinBox, QWidget

from contrl_viewer.errors import InputError
from contrl_viewer.gui.parts import prompts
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
from contrl_viewer.storage.settings import LONGEST_WAIT, change_partner, load_partner, load_settings
from contrl_viewer.wording import shortened, visible

_LONGEST_NAME = 60


def ask_for_folder(parent: QWidget) -> Path | None:
    settings = load_settings()
    start = str(Path(settings.folders[-1]).parent) if settings.folders else settings.search_folder
    return prompts.folder(parent, "Choose a folder of sent files or answers", start)


class FoldersDialog(Dialog):
    def __init__(self, parent: QWidget, folders: list[Path]) -> None:
        super().__init__(parent, "Your folders")
        self.folders = [*folders]
        self.list = named(QListWidget(), "Folders")
        self._remover = button("&Remove", self._remove)
        text = (
            "Where your sent files and the partners' answers are kept. "
            "They are only ever read, with their subfolders."
        )
        closers = dialog_buttons(self, "OK")
        buttons = row(button("&Add…", self._add), self._remover, STRETCH, closers)
        self.setLayout(column(label(text, wraps=True), self.list, buttons, margin=14, spacing=10))
        self.resize(560, 260)
        self._fill()

    def _fill(self) -> None:
        self.list.clear()
        self.list.addItems([visible(str(each)) for each in self.folders])
        self.list.setCurrentRow(len(self.folders) - 1)
        self._remover.setEnabled(bool(self.folders))

    def _add(self) -> None:
        if (folder := ask_for_folder(self)) and folder not in self.folders:
            self.folders.append(folder)
            self._fill()

    def _remove(self) -> None:
        del self.folders[self.list.currentRow()]
        self._fill()


class PartnerDialog(Dialog):
    def __init__(self, parent: QWidget, identification: str) -> None:
        super().__init__(parent, f"Partner {shortened(identification)}")
        self._identification, partner = identification, load_partner(identification)
        self.name = QLineEdit(partner.name, maxLength=_LONGEST_NAME)
        self.name.setPlaceholderText(shortened(identification))
        self.name.selectAll()
        self.hours = QSpinBox(maximum=LONGEST_WAIT, suffix=" hours")
        self.hours.setValue(partner.waiting_hours)
        form = QFormLayout()
        form.setSpacing(8)
        form.addRow("&Name", self.name)
        form.addRow("&Waiting time", self.hours)
        hint = label("After this time, an answer that is expected is overdue.", is_quiet=True)
        self.setLayout(column(form, hint, dialog_buttons(self, "OK"), margin=14, spacing=10))
        self.setMinimumWidth(380)

    def accept(self) -> None:
        name, hours = self.name.text().strip(), self.hours.value()
        try:
            change_partner(self._identification, name=name, waiting_hours=hours)
        except InputError as error:
            prompts.tell(self, str(error))
        else:
            super().accept()
