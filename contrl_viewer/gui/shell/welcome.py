"""The empty window: what to do, the sample, and the recent cases."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.parts.icons import app_icon
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import STRETCH, button, column, label, literal, row, tooltip
from contrl_viewer.storage.settings import load_settings
from contrl_viewer.wording import shortened

_RECENT_SHOWN = 4
_INSTRUCTIONS = (
    "From your folders, you will see what got through and what needs attention.\n"
    "From one answer, the exact value that is rejected, and why.\n"
    "You can also drop the mail or archive that holds them, or paste the lines that a mail quotes."
)


def recent_cases() -> list[tuple[str, list[Path]]]:
    cases = [[*map(Path, case)] for case in load_settings().recent]
    return [
        (literal("  +  ".join(shortened(path.name, 40) for path in case)), case) for case in cases
    ]


class Welcome(QWidget):
    recent_wanted = Signal(list)

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        picture = QLabel()
        picture.setPixmap(app_icon().pixmap(72))
        heading = label("Drop what you sent and what the partner answered here", wraps=True)
        heading.setFont(scaled_font(1.5, bold=True))
        instructions = label(_INSTRUCTIONS, is_quiet=True, wraps=True)
        for each in (picture, heading, instructions):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.open_button = button("Open files…", commands.actions["open"].trigger, is_primary=True)
        folder = button("Open a folder…", commands.actions["open_folder"].trigger)
        self.sample_button = button("&Try the sample", commands.actions["sample"].trigger)
        paste = button("Paste", commands.actions["paste"].trigger)
        blank = button("Write a CONTRL…", commands.actions["reply_blank"].trigger)
        buttons = row(
            STRETCH, self.open_button, folder, paste, self.sample_button, blank, STRETCH, spacing=8
        )
        self._caption = label("Recent", is_quiet=True)
        self._caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._caption.setContentsMargins(0, 14, 0, 0)
        self._cases: list[tuple[str, list[Path]]] = []
        self._entries = [button("", partial(self._open, n)) for n in range(_RECENT_SHOWN)]
        zone = QFrame()
        zone.setObjectName("dropZone")
        recent = row(STRETCH, column(self._caption, *self._entries, spacing=4), STRETCH)
        parts = picture, heading, instructions, buttons, recent
        zone.setLayout(column(STRETCH, *parts, STRETCH, margin=20, spacing=16))
        self.setLayout(column(zone, margin=24))
        self.setFocusProxy(self.open_button)

    def refresh(self) -> None:
        cases = self._cases = recent_cases()[:_RECENT_SHOWN]
        self._caption.setVisible(bool(cases))
        for number, entry in enumerate(self._entries):
            entry.setVisible(number < len(cases))
        for entry, (name, paths) in zip(self._entries, cases, strict=False):
            entry.setText(name)
            entry.setToolTip(tooltip(str(paths[0].parent)))

    def _open(self, number: int) -> None:
        self.recent_wanted.emit(self._cases[number][1])
