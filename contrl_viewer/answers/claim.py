"""What a reported error claims, and where it points."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.contrl.report import Level
from contrl_viewer.wording import quoted, shortened


class Quotation(NamedTuple):
    """What the partner repeats from a message, from the widest to the narrowest."""

    transaction: str = ""
    line: str = ""
    segment: str = ""
    values: tuple[str, ...] = ()
    tag: str = ""
    name: str = ""  # of the segment, in the partner's guide
    words: str = ""  # free text, which may mention a value

    def __str__(self) -> str:
        parts = [
            f"{noun} {shortened(each)}"
            for noun, each in (("transaction", self.transaction), ("line", self.line))
            if each
        ]
        texts = filter(None, (self.tag, self.name, self.segment, *self.values[:1]))
        return ", ".join([*parts, *map(quoted, texts)])


class Pointer(NamedTuple):
    """Where in a message, group or interchange, in the partner's numbers as they were sent."""

    segment: str | None = None  # its position
    tag: str = ""
    element: tuple[str, ...] = ()  # with its component and occurrence
    security_reference: str = ""
    security_position: str = ""
    is_gap: bool = False
    quotation: Quotation | None = None  # it decides where the numbers say otherwise

    def __str__(self) -> str:
        parts = {
            "segment": self.segment or self.tag,
            "security segment": self.security_position,
            "element": ":".join(self.element).rstrip(":"),
        }
        numbers = (f"{word} {shortened(part, 24)}" for word, part in parts.items() if part)
        return ", ".join(filter(None, [*numbers, str(self.quotation or "")]))


@dataclass(frozen=True, eq=False)
class Claim:
    """What an error says, apart from the message that it is about. Equal reports share one."""

    level: Level
    code: str
    meanings: tuple[Meaning, ...]
    pointer: Pointer
    is_in_words: bool = False  # its code says nothing that we could test or title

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
