"""Collecting the faults of a CONTRL at the places in its own text."""

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import FIELDS, Report
from contrl_viewer.edifact.place import Place, owner_at
from contrl_viewer.edifact.segment import Segment


class Faults:
    def __init__(self, contrl: Contrl) -> None:
        self._contrl = contrl
        self.all: list[Fault] = []

    def add(
        self,
        code: Code,
        at: Report | Segment,
        text: str,
        field: str = "",
        *,
        is_warning: bool = False,
    ) -> None:
        place = self._at_segment(at) if isinstance(at, Segment) else self._at_report(at, field)
        self.all.append(Fault(code, place, text, is_warning))

    def _at_segment(self, segment: Segment) -> Place:
        return owner_at(self._contrl.interchange, segment.start).at_segment(segment)

    def _at_report(self, report: Report, field: str) -> Place:
        """A report that is only implied is stood for by the first one below it."""
        if report.segment:
            place = self._at_segment(report.segment)
            return place.inside(FIELDS[report.level][field]) if field else place
        if report.children:
            return self._at_report(report.children[0], "")
        interchange = self._contrl.interchange
        return owner_at(interchange, (self._contrl.message or interchange).start)
