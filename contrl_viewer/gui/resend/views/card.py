"""The card above the tree: what is wrong at the place, and the means to correct it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy, QWidget

from contrl_viewer.gui.editing.controls import set_primary
from contrl_viewer.gui.parts.icons import icon, set_icon
from contrl_viewer.gui.parts.theme import colours, scaled_font, theme
from contrl_viewer.gui.parts.widgets import (
    STRETCH,
    ElidedLabel,
    button,
    column,
    icon_button,
    label,
    literal,
    named,
    row,
    tooltip,
)
from contrl_viewer.gui.resend.views.field import Field
from contrl_viewer.resend.typing_help import Hint

Offer = tuple[str, Callable[[], object]]
_MOST_FIXES = 3


class Card(QFrame):
    """Its height never changes, so that the tree below it does not move under the pointer."""

    stepped = Signal(int)  # to another place of the same task
    next_wanted = Signal()
    field_gone = Signal()  # while it had the focus

    def __init__(self) -> None:
        super().__init__()
        self._glyph, self._hint = "", Hint("")
        self._icon = label()
        self._icon.setFixedWidth(18)
        self.heading = label()
        self.heading.setFont(scaled_font(1.08, bold=True))
        self.where = ElidedLabel()
        self.counter = label(is_quiet=True)
        self._stepper: list[QWidget] = [
            icon_button("previous", "The place before", lambda: self.stepped.emit(-1)),
            self.counter,
            icon_button("next", "The next place", lambda: self.stepped.emit(1)),
        ]
        self.explanation = label(wraps=True)
        self.explanation.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.explanation.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.explanation.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.field = named(Field(), "New value")
        self.hint = ElidedLabel(is_quiet=False)
        self._offers: dict[QPushButton, Offer] = {}
        self._for_all = self._offer_button()
        self._fixes = [self._offer_button() for _each in range(_MOST_FIXES)]
        for each in self._fixes:
            set_icon(each, "fix")
        self.next = button("Next", self.next_wanted.emit)
        self.next.setToolTip("Apply what is typed, and go to the next thing to do (F8)")
        heading = row(self._icon, self.heading, self.where, *self._stepper)
        heading.setStretch(2, 1)
        editor = row(self.field, self._for_all, STRETCH, self.next)
        editor.setStretch(0, 1000)
        last = row(self.hint, *self._fixes)
        last.setStretch(0, 1)
        heading.addStrut(self._stepper[0].sizeHint().height())
        last.addStrut(self.next.sizeHint().height())
        layout = column(heading, self.explanation, editor, last, spacing=2, grows=self.explanation)
        layout.setContentsMargins(10, 1, 10, 3)
        self.setLayout(layout)
        # Two lines for the explanation, and more where there is nothing to type.
        self.setFixedHeight(layout.sizeHint().height() + 2 * self.fontMetrics().lineSpacing() + 2)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        theme().changed.connect(self._recolour)

    def _offer_button(self) -> QPushButton:
        made = button("", lambda: self._offers[made][1]())
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click must not end the typing
        return made

    def show_place(self, glyph: str, heading: str, where: str, explanation: str) -> None:
        self._glyph = glyph
        self.heading.setText(heading)
        self.where.setText(where)
        self.explanation.setText(explanation)
        self.explanation.setToolTip(tooltip(explanation))
        self._recolour()

    def show_field(self, *, is_shown: bool) -> None:
        had_focus = self.field.hasFocus()
        self.field.setVisible(is_shown)
        if had_focus and not is_shown:
            self.field_gone.emit()

    def show_next(self, *, is_shown: bool, leads: bool) -> None:
        self.next.setVisible(is_shown)
        set_primary(self.next, is_primary=leads)

    def show_counter(self, number: int, count: int) -> None:
        self.counter.setText(f"{number:,} of {count:,}")
        for each in self._stepper:
            each.setVisible(count > 1)

    def show_offers(self, for_all: Offer | None, fixes: Sequence[Offer]) -> None:
        self._offers = dict(zip(self._fixes, fixes, strict=False))
        self._offers |= {self._for_all: for_all} if for_all else {}
        for each in (self._for_all, *self._fixes):
            each.setText(literal(self._offers[each][0]) if each in self._offers else "")
            each.setVisible(each in self._offers)

    def show_hint(self, hint: Hint) -> None:
        is_recoloured, self._hint = hint.is_problem != self._hint.is_problem, hint
        self.hint.setText(hint.text)
        self.hint.setToolTip(tooltip(hint.text))
        self.field.setAccessibleDescription(hint.text)
        if is_recoloured:
            self._recolour()

    def _recolour(self) -> None:
        self._icon.setPixmap(icon(self._glyph or "edit").pixmap(16, 16))
        sheet = f"color: {colours().ink('bad' if self._hint.is_problem else 'quiet')}"
        if sheet != self.hint.styleSheet():
            self.hint.setStyleSheet(sheet)
