"""The few terms that the window uses, explained."""

from PySide6.QtWidgets import QTextBrowser, QWidget

from contrl_viewer.gui.parts.widgets import Dialog, column, dialog_buttons, named

_TERMS = {
    "Interchange": "What one party sends another in one go, from UNB to UNZ. It has a reference.",
    "Envelope": "The first and last segments of an interchange or a group, such as UNB and UNZ.",
    "Group": "A bundle of messages inside an interchange, from UNG to UNE. Few files have one.",
    "Message": "One document in an interchange, such as an invoice, from UNH to UNT.",
    "Segment": "One line of a message, such as NAD for a party. The UNH is segment 1.",
    "Element, component": "A field of a segment, after a +, and a part of that, after a colon.",
    "Answer": "What the partner says of it: a CONTRL, an APERAK, an error text or a mail.",
    "CONTRL": "An answer on the syntax. What it accepts may still be refused for its content.",
    "UCI, UCF, UCM": "What a CONTRL says of the interchange, of a group and of a message.",
    "UCS, UCD": "What it says of a segment, and of a value in that.",
    "Profile": "A community's own rules for a CONTRL, such as EANCOM's in retail.",
    "APERAK": "An answer on the content, from the partner's application.",
    "Received": "The partner has the file, and has not yet accepted or rejected it.",
    "Settled": "What was rejected has been sent again, and accepted.",
    "Cause": "One thing that is wrong, in however many places.",
    "Our check": "This program's own test. It also finds what the partner has not reported.",
    "Confirmed": "The error that the partner reports can be seen at that place.",
    "Directory": "The UN's definition of a release, such as D96A. It lets our check test more.",
    "Guide": "The partner's own rules for one kind of message.",
    "an..35, M, C": "Up to 35 letters or digits (n: a number). Mandatory, or conditional.",
}


class Terms(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Terms")
        self.text = named(QTextBrowser(), "Terms")
        rows = (f"<tr><td><b>{term}</b></td><td>{text}</td></tr>" for term, text in _TERMS.items())
        self.text.setHtml(f'<table cellpadding="4">{"".join(rows)}</table>')
        self.setLayout(column(self.text, dialog_buttons(self), margin=14, spacing=8))
        self.resize(760, 440)
