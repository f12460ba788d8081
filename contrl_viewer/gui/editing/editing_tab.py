"""A tab with unsaved work: undoing it, saving it, and asking before it is lost."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QPushButton

from contrl_viewer.errors import InputError
from contrl_viewer.export.mails import Mail
from contrl_viewer.gui.dialogs.mail import MailDialog
from contrl_viewer.gui.editing.history import History
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.widgets import button
from contrl_viewer.progress import Progress
from contrl_viewer.storage.files import write_new
from contrl_viewer.wording import visible

_SAVE, _DISCARD = "&Save…", "&Discard"


class EditingTab(Tab):
    """A subclass sets `work`, and gives `name`, `save` and `mail_writer`."""

    work: History[Any]
    saved_path: Path | None = None

    @property
    def name(self) -> str:
        raise NotImplementedError

    def save(self) -> bool:
        """Whether it was saved. Ends in `save_as`."""
        raise NotImplementedError

    def mail_writer(self) -> Callable[[Progress], Mail]:
        """For a worker to call."""
        raise NotImplementedError

    def new_mail_button(self) -> QPushButton:
        """Hidden until there is something to tell."""

        def write() -> None:
            work = self.mail_writer()
            self.tasks.run("mail", "Writing the mail", work, lambda m: MailDialog(self, m).open())

        result = button("Write the mail…", write, is_primary=True)
        result.hide()
        return result

    @property
    def title(self) -> str:
        return f"{self.name} •" if self.is_modified else self.name

    @property
    def is_modified(self) -> bool:
        return self.work.is_modified

    def handlers(self) -> Handlers:
        handlers: Handlers = {}
        if self.work.can_undo:
            handlers["undo"] = lambda: self._name_step("Undone", self.work.undo())
        if self.work.can_redo:
            handlers["redo"] = lambda: self._name_step("Redone", self.work.redo())
        return handlers

    def _name_step(self, verb: str, text: str) -> None:
        if text:
            self.said.emit(f"{verb}: {text}")

    def save_as(
        self, state: object, content: bytes, noun: str, first: Path, opened: Sequence[Path | None]
    ) -> bool:
        """Ask for a file, never one of those `opened`. `first` is the first suggestion."""
        pattern = "EDIFACT (*.edi);;All files (*)"
        path = prompts.file_to_save(self, f"Save the {noun}", self.saved_path or first, pattern)
        if path is None:
            return False
        try:
            write_new(path, content, opened)
        except InputError as error:
            self.tell(f"The {noun} was not saved. {error}")
            return False
        self.saved_path = path
        self.work.mark_saved(state)
        self.said.emit(f"Saved as {visible(str(path))}")
        self.changed.emit()
        return True

    def may_close(self) -> bool:
        if not self.is_modified:
            return True
        choice = prompts.ask(self, f"{self.name} is not saved.", [_SAVE, _DISCARD])
        return choice == _DISCARD or (choice == _SAVE and self.save())

    def rescue(self) -> None:
        self.work.keep()

    def shut_down(self) -> None:
        try:
            self.work.end()
        except InputError as error:
            # Asked rather than told, since the window may be about to close.
            prompts.ask(self, f"This draft will be recovered again. {error}", ["OK"])
        super().shut_down()
