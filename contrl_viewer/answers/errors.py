"""An error that the partner reports."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.contrl.report import Level, Report, ReportPath, owner_of
from contrl_viewer.wording import shortened


class Pointer(NamedTuple):
    """Where in a message, group or interchange, in the partner's numbers as they were sent."""

    segment: str | None = None  # its position
    tag: str = ""
    element: tuple[str, ...] = ()  # with its component and occurrence
    security_reference: str = ""
    security_position: str = ""
    is_gap: bool = False

    def __str__(self) -> str:
        parts = {
            "segment": self.segment or self.tag,
            "security segment": self.security_position,
            "element": ":".join(self.element).rstrip(":"),
        }
        return ", ".join(f"{word} {shortened(part, 24)}" for word, part in parts.items() if part)


@dataclass(frozen=True, eq=False)
class Claim:
    """What an error says, apart from the message that it is about. Equal reports share one."""

    level: Level
    code: str
    meanings: tuple[Meaning, ...]
    pointer: Pointer

    def is_about(self, *codes: Code) -> bool:
        """Whether it is of exactly one of those kinds."""
        return not self._kinds.isdisjoint(codes)

    def can_mean(self, fault: Fault) -> bool:
        return any(each.is_confirmed_by(code) for each in self.meanings for code in fault.codes)

    @property
    def is_testable(self) -> bool:
        """Whether it is a matter of syntax inside what was sent."""
        return any(each.confirmed_by not in ("", Code.DUPLICATE) for each in self.meanings)

    @cached_property
    def _kinds(self) -> frozenset[str]:
        return frozenset(each.kind for each in self.meanings)


@dataclass(slots=True, eq=False)
class ReportedError:
    claim: Claim
    path: ReportPath
    is_accepted: bool  # it caused no rejection
    leader: "ReportedError | None" = None  # a finer or more telling report of the same fault

    @property
    def owner(self) -> Report:
        return owner_of(self.path)
