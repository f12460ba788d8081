"""The mail that ends the job, to copy or to hand to the mail program."""

from urllib.parse import quote

from PySide6.QtCore import QSize, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QWidget

from contrl_viewer.export.mails import Mail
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

_LONGEST_LINK = 2000  # Windows and Outlook cut a longer one without a word


class MailDialog(Dialog):
    def __init__(self, parent: QWidget, mail: Mail) -> None:
        super().__init__(parent, "Mail")
        self.title = named(QLineEdit(mail.title), "Title of the mail")
        self.title.setCursorPosition(0)
        self.body = named(QPlainTextEdit(), "Text of the mail")
        self.body.setPlainText(mail.body)
        self.body.setTabChangesFocus(True)
        self.status = label("Nothing is sent from here, and no file is attached.", wraps=True)
        send = button("&Open in the mail program", self._open, is_primary=True)
        buttons = row(send, button("&Copy the text", self._copy), STRETCH, dialog_buttons(self))
        self.setLayout(column(self.title, self.body, self.status, buttons, margin=12, spacing=8))
        self.resize(QSize(720, 520).boundedTo(parent.window().size() * 0.9))
        send.setFocus()

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.body.toPlainText())
        self.status.setText("The text is on the clipboard.")

    def _open(self) -> None:
        title, body = (
            quote(text, safe="", errors="replace")
            for text in (self.title.text(), self.body.toPlainText().replace("\n", "\r\n"))
        )
        link = f"mailto:?subject={title}"
        fits = len(link) + len(body) < _LONGEST_LINK
        link += f"&body={body}" * fits
        is_opened = QDesktopServices.openUrl(QUrl.fromEncoded(link.encode()))
        if is_opened and fits:
            self.accept()
            return
        self._copy()
        reason = "The text is too long to hand over" if is_opened else "No mail program opened"
        self.status.setText(f"{reason}. It is on the clipboard: paste it into your mail.")
