"""The panes of the composer: the subject on one side, the live reply on the other."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from contrl_viewer.check.run import CheckResult
from contrl_viewer.compose.draft import Draft
from contrl_viewer.compose.validation import Problem
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.contrl.report import ReportPath
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.export.mails import Mail, reply_mail
from contrl_viewer.gui.composer.editor import ReplyEditor
from contrl_viewer.gui.composer.pointing import Pointing
from contrl_viewer.gui.composer.sending import Sending
from contrl_viewer.gui.composer.session import Recovered, Session, Subject
from contrl_viewer.gui.composer.verdict import notices_for, sections_for, verdict_for
from contrl_viewer.gui.editing.controls import menu_button, set_primary
from contrl_viewer.gui.editing.editing_tab import EditingTab
from contrl_viewer.gui.parts.banner import Banner
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.entries import Entry
from contrl_viewer.gui.parts.findings_view import FindingsView
from contrl_viewer.gui.parts.tab import step_label, stepping
from contrl_viewer.gui.parts.widgets import (
    ACROSS,
    DOWN,
    Pane,
    Splitter,
    action_button,
    button,
    column,
    named,
)
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.panes import SubjectPanes
from contrl_viewer.progress import Progress
from contrl_viewer.wording import shortened

_PATIENCE_MS = 600
_POINTING = ("reject", "accept", "gap", "by_position", "remove")
_MORE = (
    ("accept", "gap", "by_position"),
    ("undo", "redo"),
    ("envelope", "make_receipt", "copy_reply"),
)


class ComposerTab(EditingTab):
    def __init__(
        self,
        library: Library,
        commands: Commands,
        draft: Draft,
        subject: Subject | None,
        recovered: Recovered | None = None,
        found: CheckResult | None = None,
    ) -> None:
        """`found` is our check of the subject, if that is at hand already."""
        super().__init__(library)
        self.glyph = "reply"
        self.session = Session(self, draft, subject, recovered)
        self.work = self.session.work
        self.first_step: Callable[[], object] | None = None  # taken once the draft has been read
        self._path: ReportPath | None = None  # the selected report
        self._own: Finding | None = None  # or else the selected finding of our check
        self._shown: Draft | None = None
        self._selections: dict[int, tuple[Draft, int]] = {}  # of the drafts that Undo goes back to
        self._accept = commands.actions["accept"]
        self._build(commands)
        self.pointing = Pointing(self, self.session, self.subject, lambda: self._path)
        self.sending = Sending(self, self.session, self._offer_mail)
        if subject:
            self.subject.show(subject.lines, self.library, Marks([], library), None)
        else:
            self.subject.show_nothing(
                "Their file is not open. Report errors by position, or type them."
            )
        self.session.draft_changed.connect(self._show_draft)
        self.session.previewed.connect(self._show_preview)
        self.editor.typed.connect(lambda: self.session.type(self.editor.text()))
        self.editor.moved.connect(self._follow_cursor)
        self.profile.activated.connect(self._choose_profile)
        self.reports.picked.connect(self._pick_entry)
        self.subject.picked.connect(self._pick_place)
        self._overdue = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._overdue.timeout.connect(self._show_waiting)
        self.work.stepped.connect(self._overdue.start)
        self._show_waiting()
        self.changed.connect(self._show_buttons)
        self._show_draft()
        self.session.check(found)

    def _build(self, commands: Commands) -> None:
        actions = commands.actions
        self.profile = named(QComboBox(), "Profile")
        for key, profile in profiles().items():
            self.profile.addItem(profile.name, key)
        self.profile.setToolTip("The kind of CONTRL that the partner expects")
        self.save_button = button("Save…", actions["save"].trigger, is_primary=True)
        self.mail_button = self.new_mail_button()
        self.banner = Banner(self.save_button, self.mail_button)
        first = "reject" if self.session.subject else "by_position"
        self.buttons = {name: action_button(actions[name]) for name in ("remove", first)}
        self.more_button = menu_button("More", *([actions[n] for n in each] for each in _MORE))
        tools = *self.buttons.values(), self.more_button
        self.subject = SubjectPanes(self, *tools, is_composing=True)
        self.subject.tree_pane.title.setText("Their file")
        self.subject.source_pane.hide_header()
        self.subject.source.setAccessibleName("Text of their file")
        self.editor = ReplyEditor()
        self.reports = FindingsView()
        for view in (self.subject.tree, self.subject.source, self.reports):
            view.addActions([actions[name] for name in _POINTING])
        for view in (self.subject.source, self.reports):  # the tree has a menu of its own
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        parts = (self.subject.tree_pane, 66), (self.subject.source_pane, 34)
        left = Splitter("composer subject", DOWN, *parts)
        reports, reply = (
            Pane("Reports", self.reports),
            Pane("Your reply", self.editor, self.profile),
        )
        right = Splitter("composer reports", DOWN, (reports, 56), (reply, 44))
        panes = Splitter("composer", ACROSS, (left, 66), (right, 34))
        self.setLayout(column(self.banner, panes, grows=panes))

    def take_focus(self) -> None:
        (self.subject.tree if self.session.subject else self.editor).setFocus()

    @property
    def _findings(self) -> list[Finding]:
        preview = self.session.preview
        return preview.reported + preview.unreported if preview else []

    @property
    def _finding(self) -> Finding | None:
        preview = self.session.preview
        return preview.reports.finding_of(self._path) if preview and self._path else self._own

    def _show_draft(self) -> None:
        draft = self.session.draft
        self.editor.set_text(draft.text)
        if not self.session.is_changing:  # else the user is already further down the list
            self.profile.setCurrentIndex(self.profile.findData(draft.profile.key))
        self.changed.emit()

    def _show_buttons(self) -> None:
        take_back = self.buttons["remove"]
        if self.session.is_up_to_date:  # else it would flicker with each change
            applies = "remove" in self.pointing.handlers()
            if take_back.hasFocus() and not applies:
                self.setFocus()
            take_back.setVisible(applies)
        is_sent = self.sending.sent is self.session.draft
        has_mail = is_sent and self.session.outcome is not None
        self.mail_button.setVisible(has_mail)
        self.save_button.setVisible(not has_mail or self.is_modified or not self.saved_path)
        set_primary(self.save_button, is_primary=not has_mail)

    def _offer_mail(self) -> None:
        self._show_buttons()
        if self.mail_button.isVisible():
            self.mail_button.setFocus()

    def mail_writer(self) -> Callable[[Progress], Mail]:
        validation = self.session.validation()
        outcome, answer = validation.outcome, validation.answer
        assert outcome and answer
        reference, found = answer.contrl.interchange.reference, self.session.found
        return lambda _progress: reply_mail(outcome, reference, found.faults if found else ())

    def _show_waiting(self) -> None:
        """The verdict on an earlier text must not pass for that on this one."""
        if self.session.current_preview is None:
            self.banner.show_verdict("note", "Checking the reply…", "")

    def _show_preview(self) -> None:
        session, preview = self.session, self.session.preview
        if preview is None:
            return
        validation = preview.validation
        outcome, document = validation.outcome, validation.document
        self.banner.show_verdict(*verdict_for(session, preview))
        self._overdue.start()
        self.banner.show_notices(notices_for(session, preview, self.pointing.edit_envelope))
        self.editor.show_problems(
            validation.problems, document.interchanges[0].characters if document else None
        )
        self.reports.show_sections(sections_for(preview))
        if session.subject:
            statuses = outcome.statuses if outcome else None
            self.subject.show(session.subject.lines, self.library, preview.marks, statuses)
        is_back = self._shown is not validation.draft
        self._shown = validation.draft
        if is_back and (earlier := self._selections.get(id(self._shown))):
            self._show_report(preview.reports.path_at(earlier[1]))
        elif self.editor.hasFocus() or session.subject is None:
            self._follow_cursor()
        else:
            self._pick_place(self.subject.place)
        if outcome and (step := self.first_step):
            self.first_step = None
            step()
        self.sending.resume()

    def _select_report(self, path: ReportPath | None, own: Finding | None = None) -> None:
        self._path, self._own = path, own
        segment = None
        if self.session.current_preview:
            draft, segment = self.session.draft, path[-1].segment if path else None
            self._selections.pop(id(draft), None)
            if segment:
                self._selections[id(draft)] = draft, segment.start
        self.editor.highlight(segment.span if segment else None)
        self.reports.select(self._finding)
        self._name_accept()
        self.changed.emit()

    def _name_accept(self) -> None:
        if self.isVisible():  # all composers share the action
            text = f"Accept {self.pointing.accepted_noun()}"
            self._accept.setText(f"&{text}")
            self._accept.setIconText(text)
            self._accept.setToolTip(f"{text}, and drop the reports in it (Ctrl+K)")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._name_accept()

    def select_a_report(self) -> None:
        """The first, unless one is selected."""
        if self._finding is None and self._findings:
            self._pick_entry(self._findings[0])

    def _pick_place(self, place: Place | None) -> None:
        preview, path, own = self.session.preview, None, None
        if preview and place:
            found = preview.marks.at(place)
            own = next((each for each in found if each.is_ours), None)
            path = next(filter(None, map(preview.reports.path_of, found)), None)
            path = path or (preview.reports.path_on(place) if place.is_whole else None)
        self._select_report(path, own)

    def _show_report(self, path: ReportPath | None) -> None:
        if path and self.session.preview:
            self.subject.select(self.session.preview.reports.place_of(path))
        self._select_report(path)

    def _follow_cursor(self) -> None:
        if preview := self.session.current_preview:
            self._show_report(preview.reports.path_at(self.editor.byte_at_cursor()))

    def _pick_entry(self, entry: Entry) -> None:
        preview = self.session.preview
        if isinstance(entry, Finding) and entry.is_ours:
            self.subject.select(entry.anchor)
            self._select_report(None, entry)
            self.said.emit(entry.explanation)
        elif isinstance(entry, Finding):
            self._show_report(preview.reports.path_of(entry) if preview else None)
        elif isinstance(entry.payload, Problem):
            self._path = preview.reports.path_at(entry.payload.span.start) if preview else None
            self.editor.highlight(entry.payload.span)
            self.said.emit(entry.text)
            self.changed.emit()

    def _choose_profile(self) -> None:
        self.session.convert(profiles()[self.profile.currentData()])

    @property
    def name(self) -> str:
        reference = self.session.interchange.reference if self.session.interchange else ""
        return f"Reply to {shortened(reference, 20)}" if reference else "Reply"

    def save(self) -> bool:
        return self.sending.save()

    def handlers(self) -> Handlers:
        handlers = super().handlers() | self.subject.handlers()
        handlers |= self.pointing.handlers() | self.sending.handlers()
        return handlers | stepping(self._findings, self._finding, self._pick_entry)

    def checked(self) -> set[str]:
        layout = {"segment_per_line"} if self.sending.is_per_line else set()
        return self.subject.checked() | layout

    def step_label(self) -> str:
        return step_label(self._findings, self._finding) if self.session.preview else ""

    def selected_code(self) -> Meaning | None:
        return self._finding.meanings[0] if self._finding else None

    def panes(self) -> Sequence[QWidget]:
        return self.subject.tree, self.subject.source, self.editor, self.reports

    def wanted_releases(self) -> Sequence[str]:
        return self.library.wanted_releases(filter(None, [self.session.interchange]))

    def use_library(self, library: Library) -> None:
        super().use_library(library)
        self.session.check()

    def shut_down(self) -> None:
        self.session.end()
        super().shut_down()
