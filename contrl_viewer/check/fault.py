"""What the check finds."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import capitalised, filled, sentences


class Code(StrEnum):
    """The CONTRL error codes (0085) that we assign ourselves."""

    SYNTAX_NOT_SUPPORTED = "2"
    INVALID_VALUE = "12"
    MISSING = "13"
    VALUE_NOT_SUPPORTED = "14"
    MISPLACED = "15"
    TOO_MANY_PARTS = "16"
    UNSPECIFIED = "18"
    DECIMAL_NOTATION = "19"
    BAD_ADVICE = "20"
    INVALID_CHARACTER = "21"
    INVALID_SERVICE_CHARACTER = "22"
    DUPLICATE = "26"
    REFERENCES_DIFFER = "28"
    WRONG_COUNT = "29"
    GROUPS_MIXED = "30"
    MIXED_TYPES = "31"
    EMPTY = "32"
    OUTSIDE_MESSAGE = "33"
    TOO_MANY_REPEATS = "35"
    TOO_MANY_GROUP_REPEATS = "36"
    WRONG_TYPE = "37"
    NO_LEADING_DIGIT = "38"
    TOO_LONG = "39"
    TOO_SHORT = "40"
    TRAILING_SEPARATOR = "45"
    CHARACTER_SET_NOT_SUPPORTED = "46"


@dataclass(frozen=True, eq=False)
class FaultKind:
    code: Code
    words: str  # a template for the facts, the `place` and the `name` of the value there
    _: KW_ONLY
    is_warning: bool = False
    code_in_4: Code | None = None  # where syntax 4 has another
    also: tuple[Code, ...] = ()  # under which partners report it too
    differs_by: str = ""  # the fact that makes two faults in one element different ones
    title: str = ""  # like a code's phrase, where that would not fit
    advice: str = ""  # where that of its code would not fit

    def __call__(self, **facts: Any) -> "Problem":
        return Problem(self, facts)

    def at(self, place: Place, **facts: Any) -> "Fault":
        return Fault(self, place, facts, self.is_warning)


class Problem(NamedTuple):
    """What is wrong, wherever it may stand."""

    kind: FaultKind
    facts: Mapping[str, Any]

    def at(self, place: Place, **more: Any) -> "Fault":
        return Fault(self.kind, place, {**self.facts, **more}, self.kind.is_warning)

    def text(self, **more: object) -> str:
        return filled(self.kind.words, {**self.facts, **more})


@dataclass(frozen=True, slots=True)
class Fault:
    kind: FaultKind
    place: Place
    facts: Mapping[str, Any] = field(compare=False)
    is_warning: bool = False
    remarks: tuple[Problem, ...] = ()  # what else is to be said of it

    @property
    def code(self) -> Code:
        return (self.place.interchange.syntax == 4 and self.kind.code_in_4) or self.kind.code

    @property
    def codes(self) -> tuple[Code, ...]:
        """All that a partner may report it under."""
        return self.code, *self.kind.also

    @property
    def text(self) -> str:
        name = name_of(self.place, self.facts.get("spec"))
        parts = Problem(self.kind, self.facts), *self.remarks
        return sentences(*(each.text(place=self.place, name=name) for each in parts))

    def __hash__(self) -> int:
        return hash((self.kind, self.place))

    def as_warning(self, is_warning: bool = True) -> "Fault":
        return replace(self, is_warning=is_warning)

    def with_remark(self, remark: Problem | None) -> "Fault":
        return replace(self, remarks=(*self.remarks, remark)) if remark else self

    @property
    def shifted_from(self) -> int | None:
        """The element from which on the values are out of place."""
        return next(
            (each.facts["shifted_from"] for each in self.remarks if "shifted_from" in each.facts),
            None,
        )

    def remark(self, kind: FaultKind) -> Problem | None:
        return next((each for each in self.remarks if each.kind is kind), None)


def name_of(place: Place, spec: ElementSpec | None) -> str:
    """What to call the element or component at the start of a sentence."""
    if spec:
        return capitalised(spec.label)
    if place.element == 1:
        return "The tag"
    component = f"Component {place.component} of element" if place.component else "Element"
    return f"{component} {place.element}"
