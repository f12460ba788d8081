"""Opening a comparison from an inspector tab, and the commands for the accepted file."""

from dataclasses import dataclass
from functools import partial

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.gui.comparison.accepted_file import AcceptedFile
from contrl_viewer.gui.comparison.comparison_tab import ComparisonTab
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.shell.tabs import Tabs


@dataclass(frozen=True)
class Comparer:
    tabs: Tabs

    def handlers(self) -> Handlers:
        tab = self.tabs.current()
        if isinstance(tab, ComparisonTab):
            return accepted.handlers() if (accepted := tab.accepted_file) else {}
        if not (isinstance(tab, InspectorTab) and tab.case and (outcome := tab.case.outcome)):
            return {}
        if not (outcome.subject and outcome.subject.message_count):
            return {}
        accepted, compare = AcceptedFile(tab, tab.pair, outcome), partial(self._compare, tab)
        if not (outcome.findings or outcome.rejects):
            return accepted.handlers()
        choose = partial(accepted.choose, then=compare)
        return {**accepted.handlers(), "compare": compare, "compare_file": choose}

    def _compare(self, source: InspectorTab) -> None:
        assert source.case is not None and source.case.outcome is not None
        place = _place_to_compare(source.case.outcome, source.subject.place)
        if not (place and place.message):
            source.tell("The partner finds no fault with any message, so none needs comparing.")
            return
        near = None if place.is_whole else place
        for tab in self.tabs.all():
            if isinstance(tab, ComparisonTab) and tab.message == place.message:
                self.tabs.setCurrentWidget(tab)
                tab.go_to(near)
                return
        tab = ComparisonTab(source, place.message, near)
        tab.place_wanted.connect(partial(self._go_back, tab))
        self.tabs.add(tab)

    def _go_back(self, tab: ComparisonTab, place: Place | None) -> None:
        if place and tab.source and tab.accepted_file:
            self.tabs.setCurrentWidget(tab.source)
            tab.source.select_place(place)


def _place_to_compare(outcome: Outcome, selected: Place | None) -> Place | None:
    """The selection, unless its message is itself accepted; else the first that went wrong."""
    subject, statuses = outcome.subject, outcome.statuses
    assert subject is not None and statuses is not None
    message = selected.message if selected and selected.interchange is subject else None
    if message and message.index not in statuses.cleanly_accepted():
        return selected
    anchors = (each.anchor for each in outcome.findings)
    rejected = (message_place(subject.message(n)) for n in statuses.having(Status.REJECTED))
    return next((each for each in anchors if each and each.message), None) or next(rejected, None)
