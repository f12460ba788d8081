"""What stands beside the verdict: the choice of interchange, and the next steps."""

from PySide6.QtWidgets import QComboBox, QWidget

from contrl_viewer.export.mails import query_mail
from contrl_viewer.gui.dialogs.mail import MailDialog
from contrl_viewer.gui.editing.controls import set_primary
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.parts.banner import verdict_glyph
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.widgets import button, command_button, named, row
from contrl_viewer.overview.history import KnownCase
from contrl_viewer.overview.rows import Row
from contrl_viewer.wording import shortened


class VerdictTools(QWidget):
    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self._listed: object = None
        self._awaited: Row | None = None
        self.outcomes = named(QComboBox(), "The interchange to show")
        self._summary = command_button(commands.actions["copy_summary"])
        self._compare = command_button(commands.actions["compare"])
        self._resend = command_button(commands.actions["resend"], is_primary=True)
        self._reply = command_button(commands.actions["reply"], is_primary=True)
        self._ask = button("Ask the partner…", self._write_query, is_primary=True)
        tools = self.outcomes, self._summary, self._compare, self._ask, self._resend, self._reply
        self.setLayout(row(*tools))
        for tool in tools:
            tool.hide()

    def show_case(self, case: Case, known: KnownCase | None) -> None:
        outcome = case.outcome
        is_rejected = bool(outcome and outcome.match and (outcome.rejects or outcome.has_note))
        is_ours = known.is_ours if known else None
        self._awaited = known.awaited if known and not is_rejected else None
        self._summary.setVisible(bool(outcome or case.findings))
        self._compare.setVisible(is_rejected and bool(case.listing and case.listing.count))
        self._resend.setVisible(is_rejected and is_ours is not False)
        self._ask.setVisible(self._awaited is not None)
        # A file that is opened by itself may be a partner's, whatever the folders suggest.
        may_reply = outcome is None and not (is_ours and known and known.focus)
        self._reply.setVisible(may_reply)
        asking_leads = bool(self._awaited and (is_ours or not may_reply))
        set_primary(self._ask, is_primary=asking_leads)
        set_primary(self._reply, is_primary=not asking_leads)
        if self._listed is not case:  # else the list may be open
            self._listed = case
            self._list_outcomes(case)

    def _write_query(self) -> None:
        if row := self._awaited:
            MailDialog(self, query_mail(row.sent, has_receipt=bool(row.answers))).open()

    def _list_outcomes(self, case: Case) -> None:
        outcomes = case.diagnosis.outcomes
        self.outcomes.clear()
        for number, each in enumerate(outcomes if outcomes[1:] else [], 1):
            reference = each.subject.reference if each.subject else each.answer.root.reference
            text = f"{number} of {len(outcomes)}: {shortened(reference, 14) or each.label}"
            self.outcomes.addItem(icon(verdict_glyph(each)), text)
        self.outcomes.setCurrentIndex(outcomes.index(case.outcome) if case.outcome else -1)
        self.outcomes.setVisible(len(outcomes) > 1)
