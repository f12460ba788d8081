"""The definitions that a directory holds."""

import re
from dataclasses import dataclass
from functools import cache

from contrl_viewer.wording import in_sentence

_FORMAT = re.compile(r"(an|a|n)(\.\.)?(\d+)")


@dataclass(frozen=True, slots=True)
class Format:
    kind: str  # "a" alphabetic, "n" numeric, "an" either
    length: int
    is_fixed: bool

    def __str__(self) -> str:
        return f"{self.kind}{'' if self.is_fixed else '..'}{self.length}"


@cache
def parse_format(text: str) -> Format | None:
    match = _FORMAT.fullmatch(text)
    return Format(match[1], int(match[3]), not match[2]) if match else None


@dataclass(frozen=True, slots=True)
class ElementSpec:
    id: str
    name: str
    is_mandatory: bool
    format: Format | None = None
    components: tuple["ElementSpec", ...] = ()
    repeats: int = 1

    @property
    def label(self) -> str:
        return f"{in_sentence(self.name)} ({self.id})"

    def component(self, number: int) -> "ElementSpec | None":
        """A stand-alone element is its own first component."""
        parts = self.components or (self,)
        return parts[number - 1] if 1 <= number <= len(parts) else None


@dataclass(frozen=True, slots=True)
class SegmentSpec:
    tag: str
    name: str
    elements: tuple[ElementSpec, ...]

    def element(self, position: int) -> ElementSpec | None:
        """By its position in a CONTRL, where the tag is 1."""
        return self.elements[position - 2] if 2 <= position <= len(self.elements) + 1 else None


@dataclass(frozen=True, slots=True, eq=False)
class Slot:
    """A segment or a segment group in the structure of a message."""

    name: str  # a tag, or "SG" and the group's number
    is_mandatory: bool
    repeats: int
    children: tuple["Slot", ...] = ()

    @property
    def first_tag(self) -> str:
        return self.children[0].first_tag if self.children else self.name
