"""Opening a resend tab: from an inspector tab, or from a draft left on disk."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.gui.editing.recovery import recover
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.resend.draft import KIND, Start, prepare, restore
from contrl_viewer.gui.resend.resend_tab import ResendTab
from contrl_viewer.gui.shell.tabs import Tabs


@dataclass(frozen=True)
class ResendStarter:
    tabs: Tabs
    commands: Commands
    tasks: Tasks

    def handlers(self) -> Handlers:
        tab = self.tabs.current()
        if not (isinstance(tab, InspectorTab) and tab.case and tab.case.diagnosis.subject):
            return {}
        if tab.tasks.is_running("history") or tab.tasks.is_running("case"):
            return {}  # it is not known yet which documents are settled
        handlers: Handlers = {"resend": partial(self._start, tab, None)}
        if (place := tab.subject.place) and not place.is_whole:
            handlers["correct_value"] = partial(self._start, tab, place)
        return handlers

    def _start(self, source: InspectorTab, place: Place | None) -> None:
        """An interchange has one copy, so a second call leads back to it."""
        assert source.case is not None
        diagnosis, interchange = source.case.diagnosis, _interchange_of(source, place)
        for tab in self.tabs.all():
            if isinstance(tab, ResendTab) and tab.is_copy_of(diagnosis, interchange):
                self.tabs.setCurrentWidget(tab)
                tab.open_at(place)
                return
        work = partial(prepare, diagnosis, interchange)
        self.tasks.run("resend", "Making the copy", work, partial(self._open, None, place=place))

    def _open(self, draft_file: DraftFile | None, start: Start, place: Place | None = None) -> None:
        tab = ResendTab(self.commands, start, draft_file, self._opened)
        self.tabs.add(tab)
        tab.open_at(place)

    def _opened(self) -> list[Path | None]:
        """The files of all inspector tabs, with those that they compare with."""
        cases = [tab.case for tab in self.tabs.all() if isinstance(tab, InspectorTab) and tab.case]
        documents = []
        for diagnosis in (case.diagnosis for case in cases):
            documents += diagnosis.documents
            for outcome in diagnosis.outcomes:
                documents += outcome.precedents.files if outcome.precedents else ()
        return [each.path for each in documents]

    def recover(self) -> None:
        work = partial(restore, self.tabs.library)
        recover(KIND, self.tasks, work, self._open, self.tabs)


def _interchange_of(source: InspectorTab, place: Place | None) -> Interchange:
    assert source.case is not None and source.case.diagnosis.subject is not None
    outcome, selected = source.case.outcome, source.subject.place
    if place is None and outcome and outcome.subject:
        return outcome.subject
    return selected.interchange if selected else source.case.diagnosis.subject.interchanges[0]
