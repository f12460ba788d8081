"""The banner of a copy: what goes out, what is left to do, and the new control reference."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from contrl_viewer.errors import InputError
from contrl_viewer.gui.editing.controls import set_primary
from contrl_viewer.gui.parts.banner import Banner, Notice
from contrl_viewer.gui.parts.widgets import button, label, named
from contrl_viewer.gui.resend.session import Session
from contrl_viewer.gui.resend.views.field import Field
from contrl_viewer.resend.cautions import provenance_of, warnings_about
from contrl_viewer.resend.checking.todo import Review, State
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import REFERENCE_LENGTH, set_reference
from contrl_viewer.resend.selection import Selection, Tick
from contrl_viewer.wording import counted, sentences, visible


def verdict_on(review: Review, saved_as: str = "") -> tuple[str, str, str]:
    """A glyph, a headline and a summary. None of them claims what only the partner can know."""
    selection, left = review.copy.selection, len(review.open_tasks)
    count, total = len(selection.included), len(selection.ticks)
    if not count:
        return "note", "Nothing to resend", "Tick the messages that should go out."
    share = (
        selection.counted(total) if count == total else f"{count:,} of {selection.counted(total)}"
    )
    if left and saved_as:
        return "warning", f"Saved {share} as {saved_as}", f"{counted(left, 'thing')} still to do."
    if left:
        summary = "Correct each one below. The sent file stays as it is."
        if review.losses:
            summary = "Data may be lost. Check that before you send it."
        elif not review.errors:
            summary = "Our check finds no error, but not all that the partner reported is changed."
        return "warning", f"Resending {share}: {counted(left, 'thing')} to do", summary
    unjudged = sum(task.tally[State.CHANGED] for task in review.tasks)
    doubt = f"Only the partner can judge {counted(unjudged, 'change')}." * bool(unjudged)
    if any(not task.has_reason for task in review.tasks):
        doubt = sentences(doubt, "The partner has rejected without a reason, and may do so again.")
    if selection.statuses is None:
        doubt = "If the first file has arrived, the partner gets its documents twice."
    warned = sum(task.is_warning and task.state.is_open for task in review.tasks)
    rest = f"{counted(warned, 'warning')} left to look at." * bool(warned)
    summary = sentences("Our check finds no error.", rest, doubt)
    glyph = "warning" if warned or review.cautions else "received" if doubt else "accepted"
    if selection.undecided:
        return "unknown", f"Resending {share}, once you have decided on the others", summary
    headline = f"Saved {share} as {saved_as}" if saved_as else f"Ready to resend {share}"
    return glyph, headline, summary


class Heading(Banner):
    refused = Signal(str)
    decided = Signal()  # about the messages of unknown status

    def __init__(
        self,
        session: Session,
        remarks: Sequence[str],
        save: Callable[[], object],
        mail_button: QPushButton,
    ) -> None:
        reference, caption = named(Field(), "New control reference"), label("&New reference")
        save_button = button("Review and save…", save)
        super().__init__(caption, reference, save_button, mail_button)
        self.reference, self.save_button, self._mail_button = reference, save_button, mail_button
        self._session, self._remarks, self._problem = session, remarks, ""
        self._shown: object = None
        self._saved: dict[Copy, str] = {}  # the latest, with the name of its file
        caption.setBuddy(reference)
        reference.setToolTip("The new interchange’s control reference, such as your next number")
        reference.setFixedWidth(
            reference.fontMetrics().horizontalAdvance("0") * (REFERENCE_LENGTH + 4)
        )
        reference.entered.connect(self.commit)
        reference.left.connect(self.commit)
        reference.cancelled.connect(self.commit)

    def commit(self) -> bool:
        """Take the reference that is typed. False if it cannot be one."""
        self._problem = ""
        if self.reference.is_changed:
            try:
                copy = set_reference(self._session.copy, self.reference.text())
            except InputError as error:
                self._problem = str(error)
                self.refused.emit(self._problem)
            else:
                self.reference.offer(copy.reference, {})
                self._session.change(copy, "the new control reference")
        self.refresh()
        return not self._problem

    def note_saved(self, copy: Copy, path: Path) -> None:
        self._saved = {copy: visible(path.name)}
        self._remarks, self._shown = (), None  # they were to be read before saving
        self.refresh()
        if self.is_saved:
            self._mail_button.setFocus()

    @property
    def is_saved(self) -> bool:
        return self._session.copy in self._saved

    @property
    def next_step(self) -> QPushButton:
        return self._mail_button if self.is_saved else self.save_button

    def refresh(self) -> None:
        session, copy = self._session, self._session.copy
        if not self.reference.is_changed and self.reference.text() != copy.reference:
            self.reference.offer(copy.reference, {})
        self.show_verdict(*verdict_on(session.review, self._saved.get(copy, "")))
        self.save_button.setVisible(not self.is_saved)
        self._mail_button.setVisible(self.is_saved)
        is_ready = copy.selection.included and not copy.selection.undecided
        set_primary(self.save_button, is_primary=bool(is_ready and not session.review.open_tasks))
        provenance = provenance_of(copy.original.document)
        warnings = *provenance, *session.review.cautions, *warnings_about(copy)
        texts = [self._problem, *warnings, session.work.keeping_problem]
        if self._shown != (texts, copy.selection):
            self._shown = texts, copy.selection
            notices = [*self._decision(copy.selection), *map(Notice, filter(None, texts))]
            remarks = [Notice(sentences(*self._remarks), glyph="note")] if self._remarks else []
            self.show_notices(notices + remarks)

    def _decision(self, selection: Selection) -> list[Notice]:
        unknown = selection.undecided

        def decide(tick: Tick) -> None:
            self._session.tick(unknown, tick)
            self.decided.emit()

        text = (
            f"The answer neither accepts nor rejects {selection.counted(len(unknown))}. "
            "Resending risks a duplicate, and leaving out risks a loss."
        )
        buttons = [
            ("Include", partial(decide, Tick.IN)),
            ("Leave out", partial(decide, Tick.OUT)),
        ]
        return [Notice(text, buttons, "unknown")] if unknown else []
