"""The panes of the composer: the subject on one side, the live reply on the other."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from contrl_viewer.check.checker import Checker
from contrl_viewer.compose.draft import Draft
from contrl_viewer.compose.validation import Problem
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.contrl.report import ReportPath
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.editor import ReplyEditor
from contrl_viewer.gui.composer.pointing import Pointing
from contrl_viewer.gui.composer.sending import Sending
from contrl_viewer.gui.composer.session import Preview, Recovered, Session, Subject
from contrl_viewer.gui.editing.editing_tab import EditingTab
from contrl_viewer.gui.parts.banner import Banner, Notice, verdict_glyph
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.findings_view import Entry, FindingsView, NoteRow, Section
from contrl_viewer.gui.parts.tab import step_label, stepping
from contrl_viewer.gui.parts.widgets import (
    Pane,
    Splitter,
    action_button,
    button,
    column,
    label,
    named,
)
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.panes import SubjectPanes
from contrl_viewer.storage.settings import change_partner
from contrl_viewer.wording import counted, sentences, shortened

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_POINTING = ("reject", "accept", "gap", "by_position", "remove")


class ComposerTab(EditingTab):
    def __init__(
        self,
        library: Library,
        commands: Commands,
        draft: Draft,
        subject: Subject | None,
        recovered: Recovered | None = None,
    ) -> None:
        super().__init__(library)
        self.glyph = "reply"
        self.session = Session(self, draft, subject, recovered)
        self.work = self.session.work
        self.first_step: Callable[[], object] | None = None  # taken once the draft has been read
        self._path: ReportPath | None = None  # the selected report
        self._checker = Checker(library)
        self._build(commands)
        self.pointing = Pointing(self, self.session, self.subject, lambda: self._path)
        self.sending = Sending(self, self.session)
        if subject:
            self.subject.show(subject.lines, self._checker, Marks([], library), None)
        else:
            self.subject.show_nothing(
                "There is no subject. Add reports with “By position”, or type them."
            )
        self.session.draft_changed.connect(self._show_draft)
        self.session.previewed.connect(self._show_preview)
        self.editor.typed.connect(lambda: self.session.type(self.editor.text()))
        self.editor.moved.connect(self._follow_cursor)
        self.profile.activated.connect(self._choose_profile)
        self.reports.picked.connect(self._pick_entry)
        self.subject.picked.connect(self._pick_place)
        self._show_draft()
        self.session.judge()

    def _build(self, commands: Commands) -> None:
        actions = commands.actions
        self.profile = named(QComboBox(), "Profile")
        for key, profile in profiles().items():
            self.profile.addItem(profile.name, key)
        caption = label("&Profile")
        caption.setBuddy(self.profile)
        self.save_button = button("Save…", actions["save"].trigger, is_primary=True)
        tools = [action_button(actions[name]) for name in ("envelope", "copy_reply")]
        self.banner = Banner(caption, self.profile, *tools, self.save_button)
        self.buttons = {name: action_button(actions[name]) for name in _POINTING}
        self.subject = SubjectPanes(self, *self.buttons.values(), is_composing=True)
        self.editor = ReplyEditor()
        self.reports = FindingsView()
        for view in (self.subject.tree, self.subject.source, self.reports):
            view.addActions([actions[name] for name in _POINTING])
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        history = [action_button(actions[name]) for name in ("undo", "redo")]
        left = Splitter(
            "composer subject", _DOWN, (self.subject.tree_pane, 52), (self.subject.source_pane, 48)
        )
        right = Splitter(
            "composer reply",
            _DOWN,
            (Pane("CONTRL", self.editor, *history), 52),
            (Pane("Reports and problems", self.reports), 48),
        )
        layout = column(self.banner, Splitter("composer", _ACROSS, (left, 62), (right, 38)))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.subject.tree if self.session.subject else self.editor)

    @property
    def _findings(self) -> list[Finding]:
        outcome = self.session.outcome
        return outcome.findings if outcome else []

    @property
    def _finding(self) -> Finding | None:
        preview = self.session.preview
        return preview.reports.finding_of(self._path) if preview and self._path else None

    def _show_draft(self) -> None:
        draft = self.session.draft
        self.editor.set_text(draft.text)
        self.profile.setCurrentIndex(self.profile.findData(draft.profile.key))
        self.changed.emit()

    def _show_preview(self) -> None:
        session = self.session
        assert session.preview is not None
        validation, marks = session.preview.validation, session.preview.marks
        outcome, document = validation.outcome, validation.document
        self._show_verdict(session.preview)
        self.editor.show_problems(
            validation.problems, document.interchanges[0].characters if document else None
        )
        problems = [
            NoteRow("warning" if each.is_warning else "error", each.text, each)
            for each in validation.problems
        ]
        heading = (
            f"Reports: {len(self._findings):,}" if self._findings else "No errors are reported yet"
        )
        sections = [
            Section(heading, self._findings),
            Section(f"Problems with the reply: {len(problems):,}", problems),
        ]
        self.reports.show_sections(
            sections[::-1] if validation.errors else sections[: 1 + bool(problems)]
        )
        if session.subject:
            self.subject.show(
                session.subject.lines, self._checker, marks, outcome.statuses if outcome else None
            )
        if self.editor.hasFocus() or session.subject is None:
            self._follow_cursor()
        else:
            self._pick_place(self.subject.place)
        if outcome and (step := self.first_step):
            self.first_step = None
            step()
        self.sending.resume()

    def _show_verdict(self, preview: Preview) -> None:
        validation, outcome = preview.validation, preview.validation.outcome
        if outcome is None:
            self.banner.show_verdict(
                "warning", "The text is not a CONTRL yet", validation.problems[0].text
            )
        elif errors := validation.errors:
            headline = f"The reply has {counted(len(errors), 'error')}"
            self.banner.show_verdict(
                "warning", headline, f"The partner would read “{outcome.headline}”."
            )
        elif doubt := self.session.doubt:
            self.banner.show_verdict("warning", "The reports may not fit the subject", doubt)
        else:
            hint = (
                "Pick a fault and press Reject."
                if self.session.subject and not outcome.findings
                else ""
            )
            summary = sentences("The reply is valid, and that is what the partner will read.", hint)
            self.banner.show_verdict(verdict_glyph(outcome), outcome.headline, summary)
        remarks = filter(None, [*validation.draft.remarks[:3], self.work.keeping_problem])
        self.banner.show_notices([Notice(remark, glyph="note") for remark in remarks])

    def _select_report(self, path: ReportPath | None) -> None:
        self._path = path
        segment = path[-1].segment if path and self.session.current_preview else None
        self.editor.highlight(segment.span if segment else None)
        self.reports.select(self._finding)
        self.changed.emit()

    def _pick_place(self, place: Place | None) -> None:
        preview, path = self.session.preview, None
        if preview and place:
            found = preview.marks.at(place)
            report = found[0].report if found else None
            path = (
                preview.reports.path_at(report.segment.start) if report and report.segment else None
            )
            path = path or (preview.reports.path_on(place) if place.is_whole else None)
        self._select_report(path)

    def _show_report(self, path: ReportPath | None) -> None:
        if path and self.session.preview:
            self.subject.select(self.session.preview.reports.place_of(path))
        self._select_report(path)

    def _follow_cursor(self) -> None:
        if preview := self.session.current_preview:
            self._show_report(preview.reports.path_at(self.editor.byte_at_cursor()))

    def _pick_entry(self, entry: Entry) -> None:
        preview = self.session.preview
        if isinstance(entry, Finding):
            segment = entry.report.segment if entry.report else None
            self._show_report(
                preview.reports.path_at(segment.start) if preview and segment else None
            )
        elif isinstance(entry.payload, Problem):
            self._path = preview.reports.path_at(entry.payload.span.start) if preview else None
            self.editor.highlight(entry.payload.span)
            self.said.emit(entry.text)
            self.changed.emit()

    def _choose_profile(self) -> None:
        profile = profiles()[self.profile.currentData()]
        if profile is self.session.draft.profile:
            return
        self.session.change(lambda rewrite: rewrite.set_profile(profile))
        if partner := self._partner():
            with suppress(InputError):  # the choice holds for this reply even so
                change_partner(partner, profile=profile.key)

    def _partner(self) -> str:
        outcome = self.session.outcome
        return outcome.contrl.root.parties[0].identification if outcome else ""

    @property
    def name(self) -> str:
        subject = self.session.interchange
        return (
            f"Reply to {shortened(subject.reference, 20)}"
            if subject and subject.reference
            else "Reply"
        )

    def save(self) -> bool:
        return self.sending.save()

    def handlers(self) -> Handlers:
        handlers = {
            **super().handlers(),
            **self.subject.handlers(),
            **self.pointing.handlers(),
            **self.sending.handlers(),
        }
        handlers |= stepping(self._findings, self._finding, self._pick_entry)
        return handlers

    def checked(self) -> set[str]:
        return self.subject.checked() | (
            {"segment_per_line"} if self.sending.is_per_line else set()
        )

    def step_label(self) -> str:
        return step_label(self._findings, self._finding)

    def panes(self) -> Sequence[QWidget]:
        return self.subject.tree, self.subject.source, self.editor, self.reports

    def use_library(self, library: Library) -> None:
        super().use_library(library)
        self._checker = Checker(library)
        self.session.judge()

    def shut_down(self) -> None:
        self.session.end()
        super().shut_down()
