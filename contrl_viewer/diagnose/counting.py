"""The ways in which partners count, and what the user or the data says about them."""

from dataclasses import dataclass, replace
from enum import Enum, StrEnum
from functools import cache, cached_property

from contrl_viewer.answers.claim import Pointer


class ElementCounting(StrEnum):
    STANDARD = "standard"
    TAG_NOT_COUNTED = "tag-not-counted"


class MissingSegment(StrEnum):
    STANDARD = "standard"
    EXPECTED_POSITION = "expected-position"


class CountingRule(Enum):
    """One of the two things that a partner may count differently."""

    ELEMENTS = (
        "elements",
        ElementCounting.TAG_NOT_COUNTED,
        "counts the tag as position 1, as the standard says",
        "counts the first data element as 1, not the tag",
    )
    MISSING = (
        "missing",
        MissingSegment.EXPECTED_POSITION,
        "names the segment before a gap, as the standard says",
        "names the position where a missing segment was expected",
    )

    def __init__(self, field: str, other: str, standard_habit: str, other_habit: str) -> None:
        self.field = field  # of `Choice` and `Counting`
        self.other = other
        self.standard_habit, self.other_habit = standard_habit, other_habit

    @classmethod
    def raised_by(cls, pointer: Pointer) -> "CountingRule | None":
        if pointer.quotation:
            return None
        if any(pointer.element[:1]):
            return cls.ELEMENTS
        return cls.MISSING if pointer.is_gap and pointer.segment is not None else None


@dataclass(frozen=True)
class Counting:
    elements: ElementCounting = ElementCounting.STANDARD
    missing: MissingSegment = MissingSegment.STANDARD

    @cached_property
    def element_shift(self) -> int:
        return int(self.elements is ElementCounting.TAG_NOT_COUNTED)

    @cached_property
    def gap_shift(self) -> int:
        return -int(self.missing is MissingSegment.EXPECTED_POSITION)

    def is_standard(self, rule: CountingRule) -> bool:
        return bool(getattr(self, rule.field) != rule.other)

    @cache  # noqa: B019 (there are four)
    def flipped(self, rule: CountingRule) -> "Counting":
        ways = ElementCounting if rule is CountingRule.ELEMENTS else MissingSegment
        (way,) = (each for each in ways if each != getattr(self, rule.field))
        return replace(self, **{rule.field: way})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Choice:
    """The user's wishes; None leaves the matter to the evidence."""

    elements: ElementCounting | None = None
    missing: MissingSegment | None = None
    is_literal: bool = False  # the numbers are our own, so no other reading of them counts

    @classmethod
    def parse(cls, elements: str, missing: str) -> "Choice":
        return cls(
            next((each for each in ElementCounting if each == elements), None),
            next((each for each in MissingSegment if each == missing), None),
        )

    def with_way(self, field: str, way: str) -> "Choice":
        ways = {"elements": self.elements or "", "missing": self.missing or "", field: way}
        return self.parse(**ways)

    @property
    def counting(self) -> Counting:
        return Counting(
            self.elements or ElementCounting.STANDARD, self.missing or MissingSegment.STANDARD
        )


@dataclass(frozen=True)
class Remark:
    """What the evidence says about one of the two ways of counting."""

    gist: str
    proof: str
    field: str  # of `Choice`
    other_way: str  # the way that is not in use
    is_doubt: bool  # whether the data speaks against the way in use

    @property
    def text(self) -> str:
        return f"{self.gist}: {self.proof}."
