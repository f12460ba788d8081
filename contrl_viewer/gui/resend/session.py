"""A copy being corrected: its history, the cursor in it, and our check as it goes on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from contrl_viewer.directory.library import Library
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.gui.editing.history import History
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.resend.cursor import Cursor, Entry
from contrl_viewer.gui.resend.draft import KIND, Start
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.checking.todo import Review
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.parts import StablePlace
from contrl_viewer.resend.selection import Tick

_PAINTING_MS = 15  # an edit is painted before the check competes for the interpreter
_KEPT_AT_ONCE = 300  # edited messages; a longer draft is written a moment after the edit shows


class Session(QObject):
    edited = Signal()
    reviewed = Signal()
    moved = Signal()  # the cursor

    def __init__(self, tab: Tab, start: Start, draft_file: DraftFile | None) -> None:
        super().__init__(tab)
        self._tasks, self._reported = tab.tasks, start.reported
        self.outcome = start.outcome
        self.precedents = start.outcome.precedents if start.outcome else None
        self.checker = start.checker
        self.cursor = Cursor(start.review)
        self.work = History(
            self,
            start.review.copy,
            draft_file or DraftFile.new(KIND),
            start.subject,
            start.record,
            is_modified=draft_file is not None,
        )
        self._soon = QTimer(self, singleShot=True, interval=_PAINTING_MS)
        self._soon.timeout.connect(self._check)
        self.work.stepped.connect(self._show_step)

    @property
    def copy(self) -> Copy:
        return self.work.state

    @property
    def library(self) -> Library:
        return self.checker.library

    @property
    def review(self) -> Review:
        return self.cursor.review

    @property
    def is_up_to_date(self) -> bool:
        return self.review.copy is self.copy

    def change(self, copy: Copy, name: str) -> None:
        if copy is not self.copy:
            self.work.push(copy, name, keeps_later=len(copy.edited) > _KEPT_AT_ONCE)

    def tick(self, indexes: Sequence[int], tick: Tick) -> None:
        selection = self.copy.selection.ticked(indexes, tick)
        verb = "including" if tick == Tick.IN else "leaving out"
        if selection.ticks != self.copy.selection.ticks:
            name = f"{verb} {selection.counted(len(indexes))}"
            self.change(replace(self.copy, selection=selection), name)

    def go_to(self, spot: StablePlace) -> None:
        self.cursor.go_to(spot)
        self.moved.emit()

    def go_to_entry(self, entry: Entry) -> None:
        self.cursor.go_to_entry(*entry)
        self.moved.emit()

    def use_library(self, library: Library) -> None:
        self.checker = CopyChecker(library)
        self._check()

    def _show_step(self) -> None:
        self.cursor.show_copy(self.copy)
        self.stop_checking()
        self.edited.emit()
        self._soon.start()

    def _check(self) -> None:
        work = partial(review, self.copy, self._reported, self.checker)
        self._tasks.run("review", "", work, self._take_review)

    def _take_review(self, result: Review) -> None:
        self.cursor.show_review(result)
        self.reviewed.emit()

    def stop_checking(self) -> None:
        self._soon.stop()
        self._tasks.drop("review")

    def catch_up(self) -> None:
        """Wait for the check, where the next step depends on it."""
        if not self.is_up_to_date:
            self.stop_checking()
            self._take_review(review(self.copy, self._reported, self.checker))
