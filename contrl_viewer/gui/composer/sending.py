"""Saving and copying a reply, never with errors that the user has not been told of."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication

from contrl_viewer.compose.draft import Draft
from contrl_viewer.compose.saving import as_sent, encoded
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.session import Session
from contrl_viewer.gui.editing.editing_tab import EditingTab
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.storage.settings import change_partner, change_settings, load_settings
from contrl_viewer.wording import counted

_ERRORS_LISTED = 5


class Sending:
    def __init__(self, tab: EditingTab, session: Session, on_sent: Callable[[], object]) -> None:
        self._tab, self._session, self._on_sent = tab, session, on_sent
        self.sent: Draft | None = None  # the latest that was saved or copied
        self._postponed: Callable[[], object] | None = None
        self._profile = session.draft.profile  # another one is remembered once it is used
        self.is_per_line = load_settings().segment_per_line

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
        if self._postponed and self._session.is_up_to_date:
            action, self._postponed = self._postponed, None
            action()

    def _is_confirmed(self, verb: str) -> bool:
        """May correct the counts on the way."""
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
        correct = f"C&orrect and {verb.lower()}"
        choices = [correct] * any(each.is_count for each in errors) + [f"&{verb} with errors"]
        choice = prompts.ask(self._tab, text, choices, is_risky=len(choices) == 1)
        if choice == correct:
            self._session.recount_now()
            return self._is_confirmed(verb)
        return choice is not None

    def _note_sent(self, draft: Draft) -> None:
        self.sent = draft
        self._remember_profile()
        self._on_sent()

    def _remember_profile(self) -> None:
        profile = self._session.draft.profile
        outcome = self._session.validation().outcome
        partner = outcome.answer.root.parties[0].identification if outcome else ""
        if partner and profile is not self._profile:
            self._profile = profile
            try:
                change_partner(partner, profile=profile.key)
            except InputError as error:
                self._tab.tell(f"The profile is not remembered for this partner. {error}")

    def save(self) -> bool:
        if not self._is_confirmed("Save"):
            return False
        draft, subject = self._session.draft, self._session.subject
        try:
            content = encoded(draft.text, segment_per_line=self.is_per_line)
        except InputError as error:
            self._tab.tell(f"The reply was not saved. {error}")
            return False
        location = subject.lines.document.location if subject else None
        name = f"{location.stem}-reply.edi" if location else "contrl.edi"
        opened = self._session.opened
        first = prompts.suggested_path(name, next(filter(None, opened), None))
        is_saved = self._tab.save_as(draft, content, "reply", first, opened)
        if is_saved:
            self._note_sent(draft)
        return is_saved

    def _copy(self) -> None:
        if self._is_confirmed("Copy"):
            text = as_sent(self._session.draft.text, segment_per_line=self.is_per_line)
            QApplication.clipboard().setText(text)
            self._note_sent(self._session.draft)
            self._tab.said.emit("The reply is on the clipboard.")
