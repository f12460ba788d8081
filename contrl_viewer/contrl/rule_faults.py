"""Collecting the faults of a CONTRL at the places in its own text."""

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
    at: Report | Segment
    text: str
    field: str
    is_warning: bool


class Faults:
    def __init__(self, contrl: Contrl) -> None:
        self._contrl = contrl
        self.breaches: list[Breach] = []

    def add(
        self,
        code: Code,
        at: Report | Segment,
        text: str,
        field: str = "",
        *,
        is_warning: bool = False,
    ) -> None:
        self.breaches.append(Breach(code, at, text, field, is_warning))

    def withdraw(self, code: Code, text: str) -> None:
        """For a doubt that better knowledge settles."""
        self.breaches = [each for each in self.breaches if (each.code, each.text) != (code, text)]

    @property
    def all(self) -> list[Fault]:
        return [
            Fault(_rule(code, text), self._place(at, field), {}, is_warning)
            for code, at, text, field, is_warning in self.breaches
        ]

    def _place(self, at: Report | Segment, field: str) -> Place:
        """A report that is only implied is stood for by the first one below it."""
        interchange = self._contrl.interchange
        if isinstance(at, Segment):
            return owner_at(interchange, at.start).at_segment(at)
        if at.segment:
            place = self._place(at.segment, "")
            return place.inside(FIELDS[at.level][field]) if field else place
        if at.children:
            return self._place(at.children[0], "")
        return owner_at(interchange, (self._contrl.message or interchange).start)


@lru_cache(maxsize=1024)
def _rule(code: Code, text: str) -> FaultKind:
    """Each rule of CONTRL is a kind of fault, with no facts but its place."""
    return FaultKind(code, text.replace("{", "{{").replace("}", "}}"))
