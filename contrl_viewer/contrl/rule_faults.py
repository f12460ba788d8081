"""Collecting the faults of a CONTRL at the places in its own text."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from contrl_viewer.check.fault import Code, Fault, FaultKind
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import FIELDS, Report
from contrl_viewer.edifact.place import Place, owner_at
from contrl_viewer.edifact.segment import Segment


class Breach(NamedTuple):
    """A fault that has not been given its place yet."""

    code: Code
    at: Report | Segment | int  # a number counts among reports that are given later
    text: str
    field: str
    is_warning: bool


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
        self.all.append(Fault(_rule(code, text), place, {}, is_warning))

    def add_all(self, breaches: Iterable[Breach], reports: Sequence[Report] = ()) -> None:
        for code, at, text, field, is_warning in breaches:
            self.add(
                code, reports[at] if isinstance(at, int) else at, text, field, is_warning=is_warning
            )

    def withdraw(self, code: Code, text: str) -> None:
        """For a doubt that better knowledge settles."""
        self.all = [fault for fault in self.all if fault.kind is not _rule(code, text)]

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


class Noted(Faults):
    """Takes faults down without placing them, so that they can be said of other reports too."""

    def __init__(self, contrl: Contrl) -> None:
        super().__init__(contrl)
        self._breaches: list[Breach] = []

    def add(
        self,
        code: Code,
        at: Report | Segment,
        text: str,
        field: str = "",
        *,
        is_warning: bool = False,
    ) -> None:
        self._breaches.append(Breach(code, at, text, field, is_warning))

    def take(self) -> list[Breach]:
        taken, self._breaches = self._breaches, []
        return taken


@lru_cache(maxsize=1024)
def _rule(code: Code, text: str) -> FaultKind:
    """Each rule of CONTRL is a kind of fault, with no facts but its place."""
    return FaultKind(code, text.replace("{", "{{").replace("}", "}}"))
