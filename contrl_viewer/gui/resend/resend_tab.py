"""The tab for resending: what is to do and what is sent, beside one message to correct."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.export.mails import Mail, copy_mail
from contrl_viewer.gui.editing.controls import menu_button
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.gui.editing.editing_tab import EditingTab
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.widgets import ACROSS, DOWN, Pane, Splitter, action_button, column
from contrl_viewer.gui.resend.bulk_edit import BulkEdit
from contrl_viewer.gui.resend.correcting import Correcting
from contrl_viewer.gui.resend.draft import Start
from contrl_viewer.gui.resend.excerpt_panes import ExcerptPanes
from contrl_viewer.gui.resend.heading import Heading, verdict_on
from contrl_viewer.gui.resend.session import Session
from contrl_viewer.gui.resend.views.message_list import MessageList
from contrl_viewer.gui.resend.views.preview import Preview
from contrl_viewer.gui.resend.views.todo_list import TodoList
from contrl_viewer.progress import Progress
from contrl_viewer.resend.cautions import note_saved, provenance_of, repeat_warnings, warnings_about
from contrl_viewer.resend.changes import all_changes, names_of
from contrl_viewer.resend.checking.losses import loss_warnings
from contrl_viewer.resend.checking.todo import Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import restamped
from contrl_viewer.resend.fixes.offers import has_certain_fix
from contrl_viewer.resend.parts import StablePlace
from contrl_viewer.resend.selection import Tick
from contrl_viewer.storage.settings import change_settings
from contrl_viewer.wording import listed, quoted, sentences, shortened

_SEGMENT_TOOLS = ("edit_segment", "insert_segment", "delete_segment", "segment_up", "segment_down")
_TRIED_TASKS, _TRIED_PLACES = 20, 2


class ResendTab(EditingTab):
    def __init__(
        self,
        commands: Commands,
        start: Start,
        draft_file: DraftFile | None = None,
        opened_elsewhere: Callable[[], Sequence[Path | None]] = tuple,
    ) -> None:
        super().__init__(start.checker.library)
        self.glyph = "resend"
        self._opened, self._opened_elsewhere = start.opened, opened_elsewhere
        self.session = session = Session(self, start, draft_file)
        self.work = session.work
        self._bulk_edit = BulkEdit(self, session, lambda: self.correcting.focus())
        self._build(commands, start.remarks)
        session.edited.connect(self._show)
        session.reviewed.connect(self._show)
        session.reviewed.connect(self._look_for_fixes)
        session.moved.connect(self._show)
        self.subject.picked.connect(self._pick_place)
        self.todo.picked.connect(self._pick_task)
        self.todo.activated.connect(self.correcting.focus)
        self.todo.clicked.connect(self.correcting.focus)
        self.messages.picked.connect(self._pick_message)
        self.messages.ticked.connect(session.tick)
        self.card.stepped.connect(self._step_in_task)
        self.card.next_wanted.connect(self._go_on)
        self.correcting.next_wanted.connect(self._go_on)
        self.correcting.refused.connect(self.said)
        self.correcting.include_wanted.connect(self._include)
        self.banner.refused.connect(self.said)
        self.banner.decided.connect(self._resume)
        self._look_for_fixes()

    def _build(self, commands: Commands, remarks: Sequence[str]) -> None:
        actions, session = commands.actions, self.session
        self.banner = Heading(session, remarks, actions["save"].trigger, self.new_mail_button())
        self.todo, self.messages = TodoList(), MessageList(session.copy)
        edits = [actions[name] for name in ("correct_value", *_SEGMENT_TOOLS)]
        self.edit_button = menu_button("Edit", edits, [actions["undo"], actions["redo"]])
        self.subject = ExcerptPanes(self, self.edit_button, shows_unused=True)
        self.subject.tree_pane.title.setText("New file")
        self.subject.source_pane.hide_header()
        self.subject.source.setAccessibleName("Text of the new file")
        self.correcting = Correcting(session, self.subject.tree, self._bulk_edit)
        self.card = self.correcting.card
        for view in (self.subject.tree, self.subject.source):
            view.addActions(edits)
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._fix_button = action_button(actions["fix_evident"])
        self._fix_button.hide()
        todo = Pane("To do", self.todo, self._fix_button)
        messages = Pane("Messages to send", self.messages)
        left = Splitter("resend lists", DOWN, (todo, 58), (messages, 42))
        parts = (self.subject.tree_pane, 72), (self.subject.source_pane, 28)
        right = QWidget()
        right.setLayout(column(self.card, Splitter("resend page", DOWN, *parts)))
        panes = Splitter("resend", ACROSS, (left, 30), (right, 70))
        self.setLayout(column(self.banner, panes, grows=panes))

    def take_focus(self) -> None:
        self.correcting.focus()

    def is_copy_of(self, diagnosis: Diagnosis, interchange: Interchange) -> bool:
        """A copy made before an answer was there has other messages, and is another one."""
        theirs, ours = (
            [each.answer.document for each in outcome.parts] if outcome else []
            for outcome in (diagnosis.outcome_for(interchange), self.session.outcome)
        )
        return self.session.copy.original.interchange is interchange and ours == theirs

    def open_at(self, place: Place | None) -> None:
        """At a place in the subject; without one, at the first thing that is still to do."""
        session, entry = self.session, self.session.cursor.entry
        if place:
            session.go_to(session.copy.original.spot_of(place))
        elif not (entry and entry[1].state.is_open):
            self._step_or_go_round(1)
        self._show()
        self.correcting.focus()

    def _show(self) -> None:
        cursor = self.session.cursor
        entry = cursor.entry
        self.banner.refresh()
        self.todo.show_tasks(cursor.review.tasks)
        self.todo.select(entry[0] if entry else None)
        self.messages.show_copy(self.session.copy)
        self.messages.select(cursor.excerpt.key)
        self.subject.show_excerpt(cursor, self.library)
        self.correcting.show()
        self.card.show_next(is_shown=bool(cursor.review.open_tasks), leads=not self.banner.is_saved)
        self.changed.emit()

    def _look_for_fixes(self) -> None:
        """The button shows if one of the first places of a task has a safe fix."""
        review, library = self.session.review, self.library
        targets = [
            item.target
            for task in review.tasks[:_TRIED_TASKS]
            for item in islice((each for each in task.items if each.state.is_open), _TRIED_PLACES)
            if item.fault
        ]
        self.tasks.run(
            "fixes",
            "",
            lambda _progress: has_certain_fix(review.copy, targets, library),
            self._fix_button.setVisible,
        )

    def _include(self) -> None:
        """Leaves the user where they can type: at the value, or at what is to do in the message."""
        cursor = self.session.cursor
        self.session.tick([cursor.excerpt.key], Tick.IN)
        self.session.catch_up()
        if cursor.spot.is_whole:
            self._pick_message(cursor.excerpt.key)
        self.correcting.focus()
        if self.card.field.isHidden():  # rather than Next, which a typed blank would press
            self.subject.tree.setFocus()

    def _resume(self) -> None:
        self.session.catch_up()
        self.open_at(None)

    def _pick_place(self, place: Place | None) -> None:
        if place and place.interchange is self.session.cursor.excerpt.interchange:
            self.session.go_to(self.session.cursor.excerpt.spot_of(place))

    def _pick_task(self, task: Task) -> None:
        self.session.go_to_entry((task, min(task.items, key=lambda item: not item.state.is_open)))

    def _pick_message(self, index: int) -> None:
        entries = self.session.review.by_part.get(index)
        if entries:
            self.session.go_to_entry(min(entries, key=lambda entry: entry[1].state))
        else:
            self.session.go_to(StablePlace(index))

    def _step_in_task(self, step: int) -> None:
        if self.correcting.commit() and (entry := self.session.cursor.entry):
            task, item = entry
            index = (task.items.index(item) + step) % len(task.items)
            self.session.go_to_entry((task, task.items[index]))
            self.correcting.focus()

    def _step(self, step: int, *, only_open: bool) -> bool:
        if entry := self.session.cursor.entry_after(step, only_open=only_open):
            self.session.go_to_entry(entry)
            self.correcting.focus()
        return entry is not None

    def _go_on(self) -> None:
        """To the next thing that is still to do; after the last one, to the button that saves."""
        if self.correcting.commit():
            self.session.catch_up()
            if not self._step(1, only_open=True):
                self.banner.next_step.setFocus()

    def _step_or_go_round(self, step: int) -> None:
        if self.correcting.commit() and not self._step(step, only_open=True):
            self._step(step, only_open=False)

    @property
    def name(self) -> str:
        return f"Resend of {shortened(self.session.copy.original.interchange.reference, 20)}"

    def _commit(self) -> bool:
        return self.correcting.commit() and self.banner.commit()

    def save(self) -> bool:
        """Waits for the answer, as closing must."""
        if dialog := self._review():
            dialog.exec()
        return dialog is not None and not self.is_modified

    def _review(self) -> Preview | None:
        """Show the changes, from where they can be saved."""
        if not self._commit():
            return None
        selection = self.session.copy.selection
        if selection.undecided:
            unknown = selection.counted(len(selection.undecided))
            self.tell(f"Decide first whether to include the {unknown} of unknown status.")
        elif not selection.included:
            self.tell("No message is ticked, so there is nothing to save.")
        else:
            if self.is_modified or not self.saved_path:
                self.work.restate(restamped(self.session.copy))
            self.session.catch_up()
            return self._show_changes()
        return None

    def _show_changes(self) -> Preview:
        review = self.session.review
        copy, accept = review.copy, "Save anyway…" if review.open_tasks else "Save…"
        dialog = Preview(self, "Changes before saving", copy, [[*all_changes(copy)]], accept)
        glyph, headline, summary = verdict_on(review)
        if review.open_tasks:
            summary = f"{listed([quoted(task.title) for task in review.open_tasks], limit=3)}."
        dialog.banner.show_verdict(glyph, headline, summary)
        first = copy.original.interchange.message(copy.selection.included[0])
        remarks = sentences(
            f"In the file: {names_of(copy, copy.selection.included, 8)}.",
            *copy.original.remarks,
            self.library.rulebook_for(first).limitation,
        )
        content = copy.content()
        warnings = [
            *provenance_of(copy.original.document),
            *loss_warnings(copy, review.losses),
            *review.cautions,
            *warnings_about(copy),
            *repeat_warnings(copy, content),
        ]
        dialog.ask(warnings, partial(self._write, copy, content), remarks)
        return dialog

    def _write(self, copy: Copy, content: bytes) -> None:
        location = copy.original.document.location
        name = f"{location.stem if location else 'resend'}-{copy.reference}.edi"
        opened = [*self._opened, *self._opened_elsewhere()]
        first = prompts.suggested_copy_path(name)
        if self.save_as(copy, content, "copy", first, opened) and self.saved_path:
            change_settings(copy_folder=str(self.saved_path.absolute().parent))
            note_saved(copy, content, self.saved_path)
            self.banner.note_saved(copy, self.saved_path)
            self._show()

    def mail_writer(self) -> Callable[[Progress], Mail]:
        self.session.catch_up()
        review, library = self.session.review, self.library
        return lambda _progress: copy_mail(review, library)

    def _fix_evident(self) -> None:
        if self._commit():
            self._bulk_edit.fix_evident()

    def handlers(self) -> Handlers:
        handlers = {**super().handlers(), **self.subject.handlers(), **self.correcting.handlers()}
        handlers["save"] = self._review
        if self.session.review.tasks:
            handlers["next_error"] = partial(self._step_or_go_round, 1)
            handlers["previous_error"] = partial(self._step_or_go_round, -1)
            handlers["fix_evident"] = self._fix_evident
        return handlers

    def checked(self) -> set[str]:
        return self.subject.checked()

    def step_label(self) -> str:
        review = self.session.review
        if review.open_tasks:
            return f"{len(review.open_tasks):,} to do"
        others = sum(task.state.is_open for task in review.tasks)
        return f"{others:,} to look at" if others else "Done"

    def panes(self) -> Sequence[QWidget]:
        return self.todo, self.messages, self.card.field, self.subject.tree, self.subject.source

    def wanted_releases(self) -> Sequence[str]:
        return self.library.wanted_releases([self.session.copy.original.interchange])

    def use_library(self, library: Library) -> None:
        super().use_library(library)
        self.session.use_library(library)

    def may_close(self) -> bool:
        self._commit()
        return super().may_close()

    def shut_down(self) -> None:
        self.session.stop_checking()
        super().shut_down()
