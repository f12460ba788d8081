"""The verdict at the top of a tab, and the notices below it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.gui.parts.icons import icon, tone_of
from contrl_viewer.gui.parts.theme import colour, colours, scaled_font
from contrl_viewer.gui.parts.widgets import button, column, label, row

_VERDICT_GLYPHS = {
    Verdict.ACCEPTED: "accepted",
    Verdict.ACCEPTED_WITH_ERRORS: "warning",
    Verdict.PARTLY_REJECTED: "error",
    Verdict.REJECTED: "error",
    Verdict.RECEIVED: "received",
    Verdict.UNKNOWN: "unknown",
}


def verdict_glyph(outcome: Outcome) -> str:
    is_queried = outcome.has_note and not outcome.rejects
    return "warning" if is_queried else _VERDICT_GLYPHS[outcome.verdict]


@dataclass(frozen=True)
class Notice:
    text: str
    buttons: Sequence[tuple[str, Callable[[], object]]] = ()
    glyph: str = "warning"


class _Strip(QWidget):
    """A tinted band with an icon at its left."""

    def __init__(self, glyph: str, icon_size: int) -> None:
        super().__init__()
        self.glyph = glyph
        self._icon_size = icon_size

    def paintEvent(self, event: QPaintEvent) -> None:
        size = self._icon_size
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(colours().tint(tone_of(self.glyph))))
            painter.fillRect(0, self.height() - 1, self.width(), 1, colour(colours().line))
            icon(self.glyph).paint(
                painter, QRect(26 - size // 2, (self.height() - size) // 2, size, size)
            )


class Banner(QWidget):
    def __init__(self, *tools: QWidget) -> None:
        super().__init__()
        self.headline = label(wraps=True)
        self.headline.setMinimumWidth(200)
        self.headline.setFont(scaled_font(1.3, bold=True))
        self.summary = label(wraps=True)
        self.summary.setMinimumWidth(200)
        self._verdict = _Strip("note", 26)
        texts = column(self.headline, self.summary, spacing=1)
        self._verdict.setLayout(row(texts, *tools, margin=(50, 6, 10, 7), grows=texts))
        self._layout = column(self._verdict)
        self.setLayout(self._layout)
        self._strips: list[_Strip] = []
        self.notices: list[Notice] = []

    @property
    def glyph(self) -> str:
        return self._verdict.glyph

    def show_verdict(self, glyph: str, headline: str, summary: str) -> None:
        self._verdict.glyph = glyph
        self.headline.setText(headline)
        self.summary.setText(summary)
        self._verdict.update()

    def show_notices(self, notices: list[Notice]) -> None:
        if notices == self.notices:
            return
        self.notices = notices
        for strip in self._strips:
            strip.hide()
            strip.deleteLater()
        self._strips = [*map(_notice_strip, notices)]
        for strip in self._strips:
            self._layout.addWidget(strip)
            strip.show()


def _notice_strip(notice: Notice) -> _Strip:
    strip = _Strip(notice.glyph, 16)
    text = label(notice.text, wraps=True)
    text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    text.setMinimumWidth(200)
    buttons = (button(name, clicked) for name, clicked in notice.buttons)
    strip.setLayout(row(text, *buttons, margin=(50, 5, 10, 6), grows=text))
    return strip
