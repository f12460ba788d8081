"""The panes of the inspector, and the one selection that runs through them all."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QToolButton, QWidget

from contrl_viewer.answers.answer import Answer
from contrl_viewer.answers.quotes import segment_names_in
from contrl_viewer.contrl.codes import Meaning, action_meaning
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.guide.pane import GuidePane
from contrl_viewer.gui.inspector import summary
from contrl_viewer.gui.inspector.content.carrying_over import (
    counterpart,
    is_only_checked,
    opens_elsewhere,
    start_of,
)
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.inspector.details import Details
from contrl_viewer.gui.inspector.exporting import export_handlers, save_table
from contrl_viewer.gui.inspector.messages.view import MessagesView
from contrl_viewer.gui.inspector.notices import notices
from contrl_viewer.gui.inspector.pair import Pair
from contrl_viewer.gui.inspector.text_panes import TextPanes
from contrl_viewer.gui.inspector.verdict_tools import VerdictTools
from contrl_viewer.gui.parts.banner import Banner
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.entries import Entry
from contrl_viewer.gui.parts.findings_view import FindingsView
from contrl_viewer.gui.parts.tab import Tab, step_label, stepping
from contrl_viewer.gui.parts.widgets import (
    ACROSS,
    DOWN,
    Pane,
    Splitter,
    action_button,
    column,
    named,
)
from contrl_viewer.gui.subject.panes import SubjectPanes
from contrl_viewer.wording import listed

_FINDINGS_MENU = ("copy_summary", "copy_finding", "copy_findings", "codes")
_TREE_MENU = ("correct_value", "copy_finding")


class InspectorTab(Tab):
    def __init__(self, library: Library, commands: Commands) -> None:
        super().__init__(library)
        self.pair = Pair(self)
        self.finding: Finding | None = None
        self._action = ""  # the code that decides the selected place
        self._shown: Case | None = None
        self._commands = commands
        self._shows_all = False  # every finding in a saved report
        self.tools = VerdictTools(commands)
        self.banner = Banner(self.tools)
        self.messages = named(MessagesView(self), "Messages")
        self.findings = FindingsView()
        self.details = named(Details(), "Details")
        tools = (action_button(commands.actions[name]) for name in ("correct_value", "text"))
        self.subject = SubjectPanes(self, *tools, beside_tree=self.messages)
        self.texts = TextPanes(self.subject.source_pane)
        self.answer_source = self.texts.answer_source
        self.guide = GuidePane(self.tasks)
        self._import = QToolButton()
        self._import.setToolTip("With the UN's directory, we can check much more")
        self._import.setObjectName("link")
        self._import.hide()
        findings = Pane("Findings", self.findings, self._import)
        parts = (self.details, 32), (self.subject.tree_pane, 68), (self.texts, 45), (self.guide, 60)
        panes = Splitter("case", ACROSS, (findings, 29), (Splitter("reading", DOWN, *parts), 71))
        self.setLayout(column(self.banner, panes, grows=panes))
        self.banner.show_verdict("note", "Reading…", "")
        self.findings.addActions([commands.actions[name] for name in _FINDINGS_MENU])
        self.findings.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.subject.tree.addActions([commands.actions[name] for name in _TREE_MENU])
        self._connect()

    def _connect(self) -> None:
        self.pair.changed.connect(self._refresh)
        self.tools.outcomes.activated.connect(self.pair.show_outcome)
        self.findings.picked.connect(self._pick_entry)
        self.subject.picked.connect(self._pick_place)
        self.answer_source.picked.connect(self._pick_in_answer)
        self.details.place_wanted.connect(self.select_place)
        self.details.messages_wanted.connect(self._list_messages)
        self.guide.enlarge.toggled.connect(self._enlarge_guide)
        self.details.guide_wanted.connect(self._go_to_guide)
        self.messages.picked.connect(self._pick_message)
        self.messages.opened.connect(self.subject.switch_view)
        self.messages.save_wanted.connect(self._save_messages)
        self.subject.errors_only.toggled.connect(self.messages.show_errors_only)
        self._import.clicked.connect(self._commands.actions["directories"].trigger)
        self.details.import_wanted.connect(self._commands.actions["directories"].trigger)

    @property
    def case(self) -> Case | None:
        return self.pair.case

    @property
    def title(self) -> str:
        return next((each.name for each in self.pair.files.documents), "")

    @property
    def likely_message(self) -> Message | None:
        """The selected one, or else the first."""
        subject, place = self.pair.files.subject, self.subject.place
        messages = (
            m for each in (subject.interchanges if subject else ()) for m in each.messages()
        )
        return (place and place.message) or next(messages, None)

    def _refresh(self) -> None:
        case, before = self.case, self._shown
        if case is None:
            self.banner.show_verdict(
                "note", "Reading…" if self.tasks.is_running() else "Not loaded", ""
            )
        else:
            self._shown = case
            self.glyph, headline, line = summary.verdict(case, self.pair.unanswered)
            self.tools.show_case(case, self.pair.known)
            self.banner.show_verdict(self.glyph, headline, line)
            self.findings.show_sections(
                summary.sections(case, is_checking=self.tasks.is_running("check"))
            )
            if case is not before:
                self._show_files(case)
                self._keep_selection(case, before)
        self.banner.show_notices(notices(self.pair, self._commands))
        self.changed.emit()

    def _show_files(self, case: Case) -> None:
        diagnosis, outcome = case.diagnosis, case.outcome
        if case.subject_lines:
            self.subject.show(
                case.subject_lines,
                diagnosis.library,
                case.marks,
                outcome.statuses if outcome else None,
            )
        else:
            self.subject.show_nothing("Drop the interchange that was sent here.")
        self.messages.show_listing(case.listing)
        self.subject.name_other_view(
            f"Messages ({case.listing.count:,})" if case.listing else "Messages"
        )
        self.texts.show_answer(outcome.answer if outcome else None, case)
        if self.subject.tree_pane.isHidden() == (case.subject_lines is not None):
            self.subject.tree_pane.setVisible(case.subject_lines is not None)
            # The panes need their new heights before they scroll to the selection.
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self._import.setText(f"Import {listed(case.wanted_releases, limit=1)}…")
        self._import.setVisible(bool(case.wanted_releases))

    def _keep_selection(self, case: Case, before: Case | None) -> None:
        """Stay where the user is if only our check has come in; else go to the matching error."""
        if before and is_only_checked(case, before):
            if opens_elsewhere(case, before, self.finding, self.subject.place):
                self.select_finding(case.findings[0])
            elif self.finding and case.findings:
                self._explain(counterpart(self.finding, before, case))
        elif case.findings:
            self.select_finding(counterpart(self.finding, before, case))
        elif start := start_of(case):
            self.select_place(start)
        else:
            self.finding = None
            self.details.show_texts(self.banner.headline.text(), [self.banner.summary.text()])

    def select_finding(self, finding: Finding) -> None:
        assert self.case is not None
        self.subject.select(self.case.gathered.finest(finding).anchor)
        self._explain(finding)

    def select_place(self, place: Place) -> None:
        self.subject.select(place)
        self._pick_place(place)

    def _explain(self, finding: Finding) -> None:
        assert self.case is not None
        self.finding = finding = self.case.gathered.listed(finding)
        self.findings.select(finding)
        self.details.show_finding(finding, self.case)
        self._select_source(finding.answer, finding.error.span if finding.error else None)
        self._show_guide(self.case.gathered.finest(finding))
        self.changed.emit()

    def _show_guide(self, finding: Finding) -> None:
        place, missing = finding.anchor, next(iter(finding.missing_names), "")
        if place and not finding.is_located:  # what is only near it has no row to show
            place, missing = place.whole(), ""
        if place and place.is_whole and not missing:  # as in "DTM+137 is missing"
            missing = next(iter(segment_names_in(" ".join(finding.free_texts))), "")
        self.guide.show_place(place, self.library, missing)

    def _enlarge_guide(self, is_large: bool) -> None:
        self.subject.tree_pane.setMaximumHeight(0 if is_large else self.maximumHeight())

    def _go_to_guide(self, finding: Finding) -> None:
        self._show_guide(finding)
        self.guide.view.setFocus()

    def _pick_place(self, place: Place | None) -> None:
        case = self.case
        if case is None or place is None:
            return
        if found := case.marks.at(place):
            self._explain(self.finding if self.finding in found else found[0])
            return
        self.finding = None
        self.findings.select(None)
        self.details.show_place(place, case)
        self.guide.show_place(place, self.library)
        answer, ruling = case.answers.deciding(place) or (None, None)
        self._select_source(
            answer, ruling.span if ruling else None, ruling.action if ruling else ""
        )
        self.changed.emit()

    def _select_source(self, answer: Answer | None, span: Span | None, action: str = "") -> None:
        self._action = action
        self.messages.select(self.subject.place.message if self.subject.place else None)
        if self.case and answer and answer is not self.texts.answer:
            self.texts.show_answer(answer, self.case)
        self.answer_source.select(span)

    def _pick_message(self, message: Message) -> None:
        assert self.case is not None
        place = message_place(message)
        if finding := self.case.marks.first_in(place):
            self.select_finding(finding)
        if not (finding and self.subject.place and self.subject.place.message == message):
            self.select_place(place)

    def _list_messages(self, cause: Cause) -> None:
        self.messages.restrict(cause.title, cause.messages)
        if self.subject.shows_tree:
            self.subject.switch_view()

    def _save_messages(self) -> None:
        assert self.case is not None
        save_table(self, self.case, self.messages.shown)

    def _switch_text(self) -> None:
        self.texts.toggle()
        # The panes need their new heights before they scroll to the selection.
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        self.subject.select(self.subject.place)
        self.answer_source.select(self.answer_source.current)

    def _switch_shows_all(self) -> None:
        self._shows_all = not self._shows_all

    def _pick_entry(self, entry: Entry) -> None:
        if isinstance(entry, Finding):
            self.select_finding(entry)
        elif isinstance(part := entry.payload, Outcome):
            self.finding = None
            texts = [part.summary, part.action_note, *part.answer.texts]
            self.details.show_texts(part.headline, [*filter(None, texts)])
            self._select_source(part.answer, part.answer.root.span)
            self.changed.emit()
        else:
            self._show_notes(entry.text)

    def _show_notes(self, first: str) -> None:
        assert self.case is not None
        self.finding = None
        self.details.show_texts(
            "Notes", sorted(summary.all_notes(self.case), key=lambda note: note != first)
        )
        self.changed.emit()

    def _pick_in_answer(self, offset: int) -> None:
        assert self.case is not None and self.texts.answer is not None
        answer, lines = self.texts.answer, self.case.lines[self.texts.answer.document]
        line = lines.line(lines.row_at(offset)).span
        found = self.case.answers.on(answer.document, line, offset)
        if isinstance(found, Finding):
            self.select_finding(found)
        elif found:
            self.select_place(found)
        else:
            self.pair.show_outcome_at(answer.document, offset)
        current = self.answer_source.current
        if not (
            self.texts.answer is answer
            and current
            and line.start <= current.start < current.end <= line.end + 1
        ):
            self._select_source(answer, line, self._action)

    def handlers(self) -> Handlers:
        handlers = {**self.pair.handlers(), **self.subject.handlers()}
        if case := self.case:
            handlers |= stepping(
                case.findings, self.finding, self.select_finding, self.subject.place
            )
            handlers |= export_handlers(self, case, self.finding, shows_all=self._shows_all)
            handlers["every_finding"] = self._switch_shows_all
            if case.listing:
                handlers["messages"] = self.subject.switch_view
                handlers["text"] = self._switch_text
        if find := handlers.get("find"):
            handlers["find"] = lambda: (
                self.guide.find_bar.summon() if self.guide.is_active else find()
            )
        return handlers

    def checked(self) -> set[str]:
        switches = {
            "every_finding": self._shows_all,
            "messages": not self.subject.shows_tree,
            "text": not self.texts.isHidden(),
        }
        on = {name for name, is_on in switches.items() if is_on}
        return self.pair.checked() | self.subject.checked() | on

    def step_label(self) -> str:
        return step_label(self.case.findings, self.finding) if self.case else ""

    def selected_code(self) -> Meaning | None:
        if self.finding:
            return self.finding.meanings[0]
        return action_meaning(self._action)

    def panes(self) -> Sequence[QWidget]:
        return (
            self.findings,
            self.details,
            self.subject.tree,
            self.messages.table,
            self.subject.source,
            self.answer_source,
            self.guide.view,
        )

    def wanted_releases(self) -> Sequence[str]:
        return self.case.wanted_releases if self.case else ()

    def use_library(self, library: Library) -> None:
        super().use_library(library)
        self.pair.rework()
