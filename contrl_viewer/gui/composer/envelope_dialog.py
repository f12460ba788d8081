"""Editing the envelope of a reply, and the references to its subject."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from contrl_viewer.compose.envelope import Envelope, fresh_reference
from contrl_viewer.edifact.charsets import CHARACTER_SETS
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import (
    Dialog,
    button,
    column,
    dialog_buttons,
    label,
    named,
    row,
)


class PartyField(QWidget):
    def __init__(self, components: list[str], name: str) -> None:
        super().__init__()
        self._rest = components[3:]
        identification, qualifier, routing = (*components, "", "", "")[:3]
        self.identification = QLineEdit(identification, placeholderText="ID")
        self.qualifier = QLineEdit(qualifier, placeholderText="Qualifier")
        self.qualifier.setMaximumWidth(80)
        self.routing = QLineEdit(routing, placeholderText="Routing")
        self.routing.setMaximumWidth(130)
        self.fields = (self.identification, self.qualifier, self.routing)
        for field in self.fields:
            field.setAccessibleName(f"{name}: {field.placeholderText()}")
        self.setLayout(row(*self.fields))
        self.setFocusProxy(self.identification)

    def components(self) -> list[str]:
        components = [field.text() for field in self.fields] + self._rest
        while components[1:] and not components[-1]:
            components.pop()
        return components

    def follow(self, leader: "PartyField") -> None:
        """Repeat what is typed there, for as long as the two agree."""
        for own, led in zip(self.fields, leader.fields, strict=True):
            led.setProperty("before", led.text())
            led.textEdited.connect(lambda text, own=own, led=led: _repeat(own, led, text))


def _repeat(follower: QLineEdit, leader: QLineEdit, text: str) -> None:
    if follower.text() == leader.property("before"):
        follower.setText(text)
    leader.setProperty("before", text)


class EnvelopeDialog(Dialog):
    def __init__(
        self, parent: QWidget, envelope: Envelope, done: Callable[[Envelope], None]
    ) -> None:
        super().__init__(parent, "Envelope")
        self._envelope, self._done = envelope, done
        self.subject_reference = QLineEdit(envelope.subject_reference)
        self.subject_sender = PartyField(envelope.subject_sender, "Its sender")
        self.subject_recipient = PartyField(envelope.subject_recipient, "Its recipient")
        self.reply_sender = PartyField(envelope.sender, "From")
        self.reply_recipient = PartyField(envelope.recipient, "To")
        self.reply_sender.follow(self.subject_recipient)
        self.reply_recipient.follow(self.subject_sender)
        self.reference = named(QLineEdit(envelope.reference), "Reference of the reply")
        self.message_reference = QLineEdit(envelope.message_reference)
        self.charset = QComboBox()
        for key in sorted({envelope.charset, *CHARACTER_SETS}):
            self.charset.addItem(str(CHARACTER_SETS.get(key, key)), key)
        self.charset.setCurrentIndex(self.charset.findData(envelope.charset))
        self.is_test = QCheckBox("This is a te&st")
        self.is_test.setChecked(bool(envelope.test_indicator.strip("0")))
        renew = button("&New", lambda: self.reference.setText(fresh_reference()))
        renew.setAutoDefault(False)
        form = QFormLayout()
        form.addRow(_heading("The interchange that is answered"))
        form.addRow("Its &reference", self.subject_reference)
        form.addRow("Its s&ender", self.subject_sender)
        form.addRow("Its re&cipient", self.subject_recipient)
        form.addRow(_heading("The reply"))
        form.addRow("&From", self.reply_sender)
        hint = "A third party may send it only to reject the whole interchange."
        form.addRow("", label(hint, is_quiet=True))
        form.addRow("&To", self.reply_recipient)
        form.addRow("Reference", row(self.reference, renew))
        form.addRow("&Message reference", self.message_reference)
        form.addRow("C&haracter set", self.charset)
        form.addRow("", self.is_test)
        self.problem = label(wraps=True)
        self.setLayout(
            column(form, self.problem, dialog_buttons(self, "OK"), margin=14, spacing=10)
        )
        self.setMinimumWidth(600)

    def accept(self) -> None:
        needed = {
            self.subject_reference: "the reference of the answered interchange",
            self.subject_sender.identification: "the sender of the answered interchange",
            self.subject_recipient.identification: "the recipient of the answered interchange",
            self.reply_sender.identification: "the sender of the reply",
            self.reply_recipient.identification: "the recipient of the reply",
            self.reference: "the reference of the reply",
            self.message_reference: "the message reference",
        }
        if empty := next((field for field in needed if not field.text().strip()), None):
            self.problem.setText(f"Give {needed[empty]}.")
            empty.setFocus()
            return
        old = self._envelope
        is_unchanged = self.is_test.isChecked() == bool(old.test_indicator.strip("0"))
        envelope = replace(
            old,
            subject_reference=self.subject_reference.text(),
            subject_sender=self.subject_sender.components(),
            subject_recipient=self.subject_recipient.components(),
            sender=self.reply_sender.components(),
            recipient=self.reply_recipient.components(),
            reference=self.reference.text(),
            message_reference=self.message_reference.text(),
            charset=self.charset.currentData(),
            test_indicator=old.test_indicator if is_unchanged else "1" * self.is_test.isChecked(),
        )
        super().accept()
        self._done(envelope)


def _heading(text: str) -> QWidget:
    heading = label(text)
    heading.setFont(scaled_font(bold=True))
    heading.setContentsMargins(0, 6, 0, 0)
    return heading
