"""The definitions that a UN release or a guide holds."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from contrl_viewer.edifact.numbers import number_in
from contrl_viewer.wording import in_sentence

_QUALIFIERS_NAMED = _LONGEST_CODE = 3
# Quantities, amounts, prices, rates and measures, which some releases type as text.
_NUMBERS = frozenset({"6060", "6066", "5004", "5118", "5402", "5482", "6314"})
_FORMAT = re.compile(r"(an|a|n)(\.\.)?(\d+)")


@dataclass(frozen=True, slots=True)
class Format:
    kind: str  # "a" alphabetic, "n" numeric, "an" either
    length: int
    is_fixed: bool

    def __str__(self) -> str:
        return f"{self.kind}{'' if self.is_fixed else '..'}{self.length}"

    def takes(self, value: str) -> bool:
        """By its length and kind alone; the check knows the finer rules of a number."""
        if self.kind == "n":
            return number_in(value) is not None and self.allows(self.length_of(value))
        return self.allows(len(value))

    def allows(self, length: int) -> bool:
        return length == self.length if self.is_fixed else length <= self.length

    def length_of(self, value: str) -> int:
        number = number_in(value) if self.kind == "n" else None
        return number.length if number else len(value)


@lru_cache(maxsize=256)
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
    guide: str = ""  # the name of the guide that it comes from; only then do the next two apply
    is_unused: bool = False
    codes: Mapping[str, str] = field(default_factory=dict, hash=False)  # all that are allowed

    @property
    def label(self) -> str:
        """A guide's names keep their capitals, which its language may need."""
        return f"{self.name if self.guide else in_sentence(self.name)} ({self.id})"

    @property
    def is_code(self) -> bool:
        return bool(self.format and self.format.kind != "n" and self.format.length <= _LONGEST_CODE)

    @property
    def is_number(self) -> bool:
        return self.id in _NUMBERS or bool(self.format and self.format.kind == "n")

    @property
    def is_figure(self) -> bool:
        """The UN numbers dates, amounts and measures from 2000, 5000 and 6000, and codes oddly."""
        return self.id[0] in "256" and self.id[-1] in "02468"

    def component(self, number: int) -> "ElementSpec | None":
        """A stand-alone element is its own first component."""
        parts = self.components or (self,)
        return parts[number - 1] if 1 <= number <= len(parts) else None


@dataclass(frozen=True, slots=True, eq=False)
class SegmentSpec:
    tag: str
    name: str
    elements: tuple[ElementSpec, ...]

    @property
    def name_in_sentence(self) -> str:
        is_of_guide = self.elements and self.elements[0].guide
        return self.name if is_of_guide else in_sentence(self.name)

    def element(self, position: int) -> ElementSpec | None:
        """By its position in a CONTRL, where the tag is 1."""
        return self.elements[position - 2] if 2 <= position <= len(self.elements) + 1 else None

    @property
    def qualifier_at(self) -> tuple[int, int] | None:
        """In a guide, the element and component of the first code, which tells variants apart."""
        return next(((position, number) for position, number, _ in self._coded()), None)

    @property
    def qualifiers(self) -> list[str]:
        return next((list(spec.codes) for _, _, spec in self._coded()), [])

    @property
    def label(self) -> str:
        """The tag, with the qualifier that a guide gives it: "NAD+MR" or "CCI+++Z86"."""
        at, qualifiers = self.qualifier_at, self.qualifiers
        if at is None or self.tag == "UNH" or len(qualifiers) > _QUALIFIERS_NAMED:
            return self.tag
        return f"{self.tag}{separators_before(*at)}{'/'.join(qualifiers)}"

    def _coded(self) -> Iterator[tuple[int, int, ElementSpec]]:
        for position, element in enumerate(self.elements, 2):
            for number, spec in enumerate(element.components or (element,), 1):
                if spec.codes:
                    yield position, number, spec


@dataclass(frozen=True, slots=True, eq=False)
class Slot:
    """A segment or a segment group in the structure of a message."""

    name: str  # a tag, or "SG" and the group's number
    is_mandatory: bool
    repeats: int
    children: tuple["Slot", ...] = ()
    # The rest is known only from a guide.
    variant: int | None = None  # among neighbours that share a position and come in any order
    title: str = ""
    layout: SegmentSpec | None = None
    example: str = ""

    @property
    def first(self) -> "Slot":
        """The segment itself, or the one that opens the group."""
        return self.children[0].first if self.children else self

    @property
    def first_tag(self) -> str:
        return self.first.name

    @property
    def label(self) -> str:
        return self.first.layout.label if self.first.layout else self.first_tag


def separators_before(element: int, component: int) -> str:
    """What stands between the tag and a value if all before it are empty."""
    return "+" * (element - 1) + ":" * (component - 1)
