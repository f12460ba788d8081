"""Every question and message box, in one place that tests can replace."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from contrl_viewer.bundled import sample_pair
from contrl_viewer.storage.settings import change_settings, load_settings

APP_NAME = "CONTRL Viewer"


def files_to_open(parent: QWidget, title: str, pattern: str = "") -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, load_settings().open_folder, pattern)
    if names:
        change_settings(open_folder=str(Path(names[0]).parent))
    return [*map(Path, names)]


def folder(parent: QWidget, title: str, start: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, start)
    return Path(name) if name else None


def file_to_save(parent: QWidget, title: str, suggestion: Path, pattern: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(suggestion.parent), pattern)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix.lstrip("."))
    dialog.selectFile(suggestion.name)
    names = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(names[0]) if names else None


def suggested_path(name: str, beside: Path | None) -> Path:
    """A file name made safe, beside a file of the user's or else in the last folder used."""
    is_theirs = beside is not None and beside.parent != sample_pair()[0].parent
    place = beside.parent if beside and is_theirs else load_settings().open_folder or Path.home()
    return Path(place, _safe(name))


def suggested_copy_path(name: str) -> Path:
    """Not beside the sent file: that folder is an archive, where a copy would pass for sent."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (Path(each) for each in (load_settings().copy_folder, documents) if each)
    return next(filter(os.path.isdir, folders), Path.home()) / _safe(name)


def _safe(name: str) -> str:
    return "".join(each if each.isalnum() or each in "-_." else "_" for each in name)


def tell(parent: QWidget | None, text: str) -> None:
    box = _box(parent, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def tell_and_wait(parent: QWidget, text: str) -> None:
    """For a window that is about to close, and would take the box with it."""
    box = _box(parent, text)
    box.exec()
    box.deleteLater()


def ask(
    parent: QWidget,
    text: str,
    choices: Sequence[str],
    *,
    is_risky: bool = False,
    cancel_as: str = "",
) -> str | None:
    """One of the answers, or None for Cancel. Where it is risky, Enter cancels."""
    box = _box(parent, text)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    cancel = box.addButton(QMessageBox.StandardButton.Cancel)
    cancel.setText(cancel_as or cancel.text())
    box.setDefaultButton(cancel if is_risky else buttons[0])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return next((a for a, button in zip(choices, buttons, strict=True) if button is clicked), None)


def _box(parent: QWidget | None, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(APP_NAME)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box
