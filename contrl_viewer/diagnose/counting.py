"""Telling from the data how a partner counts.

Each report is placed both ways, and each place is judged by how well it fits the error code.
The standard reading gives way only if some report contradicts it and none speaks for it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code
from contrl_viewer.check.segments import TAG
from contrl_viewer.contrl.codes import error_meanings, plain_code
from contrl_viewer.contrl.report import Report, ReportPath
from contrl_viewer.diagnose.evidence import confirming
from contrl_viewer.diagnose.locating import (
    Counting,
    ElementCounting,
    Location,
    MissingSegment,
    locate,
)
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import shortened

_MOST_WEIGHED = 1000  # reports, spread evenly over a CONTRL that has more
_MISSING_CODES = ("9", Code.MISSING)
_TESTABLE_CODES = (
    *_MISSING_CODES,
    *(Code.TOO_LONG, Code.TOO_SHORT, Code.WRONG_TYPE, Code.INVALID_CHARACTER),
    *(Code.TOO_MANY_PARTS, Code.DECIMAL_NOTATION, Code.NO_LEADING_DIGIT),
    *(Code.WRONG_COUNT, Code.REFERENCES_DIFFER),
)


class Fit(IntEnum):
    IMPOSSIBLE = 0
    ELSEWHERE = 1  # we find the error, but at another place
    DOUBTFUL = 2  # we can test the error, and do not find it
    PLAUSIBLE = 3
    CONFIRMED = 4


@dataclass(frozen=True)
class Choice:
    """The user's wishes; None leaves the matter to the evidence."""

    elements: ElementCounting | None = None
    missing: MissingSegment | None = None

    @classmethod
    def parse(cls, elements: str, missing: str) -> "Choice":
        return cls(
            next((each for each in ElementCounting if each == elements), None),
            next((each for each in MissingSegment if each == missing), None),
        )

    def with_way(self, field: str, way: str) -> "Choice":
        ways = {"elements": self.elements or "", "missing": self.missing or "", field: way}
        return self.parse(**ways)


@dataclass(frozen=True)
class Remark:
    """What the evidence says about one of the two ways of counting."""

    text: str
    field: str  # of `Choice`
    other_way: str  # the way that is not in use
    is_doubt: bool  # whether the data speaks against the way in use


@dataclass(frozen=True)
class _Question:
    concerns: Callable[[Report], bool]
    field: str
    standard: ElementCounting | MissingSegment
    other: ElementCounting | MissingSegment
    standard_habit: str
    other_habit: str


_QUESTIONS = (
    _Question(
        lambda report: bool(report.get("element")),
        "elements",
        ElementCounting.STANDARD,
        ElementCounting.TAG_NOT_COUNTED,
        "counts the tag as position 1, as the standard says",
        "counts the first data element as 1, not the tag",
    ),
    _Question(
        lambda report: report.is_gap,
        "missing",
        MissingSegment.STANDARD,
        MissingSegment.EXPECTED_POSITION,
        "names the segment before a gap, as the standard says",
        "names the position where a missing segment was expected",
    ),
)


class Judge:
    def __init__(self, targets: Targets, checker: Checker) -> None:
        self._targets = targets
        self._checker = checker

    def decide(
        self, paths: list[ReportPath], choice: Choice, progress: Progress
    ) -> tuple[Counting, list[Remark]]:
        counting, remarks = Counting(), []
        for question in _QUESTIONS:
            concerned = [
                path for path in tracked(paths, progress, 256) if question.concerns(path[-1])
            ]
            concerned = concerned[:: len(concerned) // _MOST_WEIGHED + 1]
            chosen = getattr(choice, question.field)
            way, remark = self._answer(question, concerned, chosen, progress)
            counting = _with(counting, question, way)
            remarks += [remark] if remark else []
        return counting, remarks

    def _answer(
        self, question: _Question, paths: list[ReportPath], chosen: str | None, progress: Progress
    ) -> tuple[str, Remark | None]:
        standard, other = Counting(), _with(Counting(), question, question.other)

        def speaks_for_other(path: ReportPath) -> bool:
            here = self._fit(path, standard)
            needed = Fit.DOUBTFUL if here == Fit.IMPOSSIBLE else Fit.CONFIRMED
            return here <= Fit.DOUBTFUL and self._fit(path, other) >= needed

        def speaks_for_standard(path: ReportPath) -> bool:
            here, there = self._fit(path, standard), self._fit(path, other)
            return here > there and (here == Fit.CONFIRMED or there == Fit.IMPOSSIBLE)

        def witness(speaks: Callable[[ReportPath], bool], reading: Counting) -> str:
            for path in filter(speaks, tracked(paths, progress, every=1)):
                place = locate(path, self._targets, reading).place
                return (
                    f": only then does code {shortened(path[-1].code, 12)} fit "
                    f"({place or 'several places'})."
                )
            return ""

        if chosen == question.other:
            against = witness(speaks_for_standard, standard)
            text = f"The data suggests that this partner {question.standard_habit}{against}"
            return chosen, Remark(
                text, question.field, question.standard, True
            ) if against else None
        if not (against := witness(speaks_for_other, other)):
            return question.standard, None
        is_mixed = bool(witness(speaks_for_standard, standard))
        if chosen is None and not is_mixed:
            text = f"This partner {question.other_habit}, and the CONTRL is read that way{against}"
            return question.other, Remark(text, question.field, question.standard, is_doubt=False)
        start = "The evidence is mixed, but part of it" if is_mixed else "The data"
        text = f"{start} suggests that this partner {question.other_habit}{against}"
        return question.standard, Remark(text, question.field, question.other, is_doubt=True)

    def alternative(
        self, path: ReportPath, location: Location, counting: Counting, *, is_mixed: bool
    ) -> Place | None:
        """Where the other way of counting lands, if that fits better or the evidence is mixed."""
        question = next((each for each in _QUESTIONS if each.concerns(path[-1])), None)
        if question is None:
            return None
        here = self._fit_at(location, path[-1])
        if here == Fit.CONFIRMED and not is_mixed:
            return None
        is_standard = getattr(counting, question.field) == question.standard
        flipped = _with(counting, question, question.other if is_standard else question.standard)
        elsewhere = locate(path, self._targets, flipped)
        there = self._fit_at(elsewhere, path[-1])
        is_worth_showing = there > max(here, Fit.PLAUSIBLE) or (
            here == Fit.IMPOSSIBLE and there >= Fit.DOUBTFUL
        )
        return elsewhere.place if is_worth_showing or (is_mixed and there >= here) else None

    def _fit(self, path: ReportPath, counting: Counting) -> Fit:
        return self._fit_at(locate(path, self._targets, counting), path[-1])

    def _fit_at(self, location: Location, report: Report) -> Fit:
        place, code = location.place, plain_code(report.code)
        if place is None:
            if location.candidates:
                return Fit.PLAUSIBLE
            return Fit.IMPOSSIBLE if report.is_gap else Fit.DOUBTFUL
        if confirming(self._checker.faults_in(place), error_meanings(code)):
            return Fit.CONFIRMED
        rulebook = self._checker.library.rulebook_at(place)
        if place.is_gap:
            if place.message and self._checker.order(place.message).gaps():
                return Fit.ELSEWHERE
            return Fit.DOUBTFUL if rulebook.structure else Fit.PLAUSIBLE
        for meaning in error_meanings(code):
            # Such a code as "unknown sender" can only mean one element of the UNB.
            if place.tag == "UNB" and meaning.about.startswith("UNB"):
                return Fit.CONFIRMED if meaning.about == f"UNB {place.element}" else Fit.DOUBTFUL
        if place.element == 1:
            if not TAG.fullmatch(place.tag or ""):
                return Fit.CONFIRMED
            is_nesting_counter = place.component not in (None, 1) and not place.is_absent
            is_far_fetched = (place.component and not is_nesting_counter) or code in _TESTABLE_CODES
            return Fit.IMPOSSIBLE if is_far_fetched else Fit.DOUBTFUL
        spec = rulebook.binding_spec_at(place)
        if place.is_absent:
            is_undefined = spec is None and rulebook.binding_segment(place.tag or "")
            return Fit.PLAUSIBLE if code in _MISSING_CODES and not is_undefined else Fit.DOUBTFUL
        if code in _MISSING_CODES:
            return Fit.PLAUSIBLE if spec and spec.components else Fit.DOUBTFUL
        can_test = spec is not None or code == Code.INVALID_CHARACTER
        return Fit.DOUBTFUL if can_test and code in _TESTABLE_CODES else Fit.PLAUSIBLE


def _with(counting: Counting, question: _Question, way: str) -> Counting:
    if question.field == "elements":
        return replace(counting, elements=ElementCounting(way))
    return replace(counting, missing=MissingSegment(way))
