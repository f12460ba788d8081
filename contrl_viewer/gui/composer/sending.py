"""Saving and copying a reply, never with errors that the user has not been told of."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from contrl_viewer.compose import saving
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.session import Session
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.storage.settings import change_settings, load_settings
from contrl_viewer.wording import counted, visible

_ERRORS_LISTED = 5


class Sending:
    def __init__(self, tab: Tab, session: Session) -> None:
        self._tab, self._session = tab, session
        self._postponed: Callable[[], object] | None = None
        self.is_per_line = load_settings().segment_per_line
        self.path: Path | None = None

    def handlers(self) -> Handlers:
        return {
            "save": partial(self._once_judged, self.save),
            "copy_reply": partial(self._once_judged, self._copy),
            "segment_per_line": self._switch_layout,
        }

    def _switch_layout(self) -> None:
        self.is_per_line = not self.is_per_line
        change_settings(segment_per_line=self.is_per_line)

    def _once_judged(self, action: Callable[[], object]) -> None:
        self._postponed = action
        self.resume()

    def resume(self) -> None:
        """Carry out what was asked for while the latest change was still being judged."""
        if self._postponed and self._session.is_settled:
            action, self._postponed = self._postponed, None
            action()

    def _is_confirmed(self, verb: str) -> bool:
        errors = self._session.validation().errors
        if not errors:
            return True
        lines = [f"• {each.text}" for each in errors[:_ERRORS_LISTED]]
        text = "\n\n".join(
            [
                f"This reply has {counted(len(errors), 'error')}:",
                "\n".join(lines),
                "Send it only if the partner has agreed to such exceptions.",
            ]
        )
        return prompts.ask(self._tab, text, [f"&{verb} with errors"], is_risky=True) is not None

    def save(self) -> bool:
        session = self._session
        draft = session.draft
        subject_path = session.subject.lines.document.path if session.subject else None
        try:
            content = saving.encoded(draft.text, segment_per_line=self.is_per_line)
            if not self._is_confirmed("Save"):
                return False
            name = f"{subject_path.stem}-reply.edi" if subject_path else "contrl.edi"
            suggestion = self.path or prompts.suggested_path(name, subject_path)
            path = prompts.file_to_save(
                self._tab, "Save the reply", suggestion, "EDIFACT (*.edi);;All files (*)"
            )
            if path is None:
                return False
            saving.save(content, path, subject_path)
        except InputError as error:
            self._tab.tell(f"The reply was not saved. {error}")
            return False
        self.path = path
        session.mark_saved(draft)
        self._tab.said.emit(f"Saved as {visible(str(path))}")
        self._tab.changed.emit()
        return True

    def _copy(self) -> None:
        if self._is_confirmed("Copy"):
            text = saving.laid_out(self._session.draft.text, segment_per_line=self.is_per_line)
            QApplication.clipboard().setText(text)
            self._tab.said.emit("The reply is on the clipboard.")
