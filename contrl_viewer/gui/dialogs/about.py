"""Versions and notices."""

import platform

import compressed_rtf
import olefile
import platformdirs
import pygments
import PySide6
import striprtf
from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QLabel, QPlainTextEdit, QWidget

from contrl_viewer import __version__
from contrl_viewer.bundled import resource
from contrl_viewer.gui.parts.icons import app_icon
from contrl_viewer.gui.parts.prompts import APP_NAME
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import STRETCH, Dialog, column, dialog_buttons, label, row
from contrl_viewer.storage.files import home

_LIBRARIES = {
    "PySide": PySide6,
    "Pygments": pygments,
    "platformdirs": platformdirs,
    "olefile": olefile,
    "compressed-rtf": compressed_rtf,
    "striprtf": striprtf,
}


class About(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, f"About {APP_NAME}")
        picture = QLabel()
        picture.setPixmap(app_icon().pixmap(56))
        name = label(f"{APP_NAME} {__version__}")
        name.setFont(scaled_font(1.4, bold=True))
        libraries = ", ".join(f"{name} {each.__version__}" for name, each in _LIBRARIES.items())
        self.facts = label(
            f"Python {platform.python_version()}, Qt {qVersion()}, {libraries}\n"
            f"Settings, drafts and directories: {home()}",
            wraps=True,
        )
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notices = QPlainTextEdit(
            resource("NOTICES.txt").read_text("utf-8"), readOnly=True, tabChangesFocus=True
        )
        self.notices.setAccessibleName("Notices")
        heading = row(
            picture,
            column(
                name,
                label("Finds what a CONTRL rejects. It never uses the network.", is_quiet=True),
            ),
            STRETCH,
            spacing=12,
        )
        self.setLayout(
            column(heading, self.facts, self.notices, dialog_buttons(self), margin=16, spacing=10)
        )
        self.resize(620, 440)
