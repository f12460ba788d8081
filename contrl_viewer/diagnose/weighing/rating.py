"""How well one place bears out one error code."""

from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from operator import or_

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.terminators import malformed_tag_fault, split_off_fault, surplus_of
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.diagnose.precedents.contrast import Contrast, Difference, Kind
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.weighing.byte_tests import (
    byte_faults,
    byte_faults_within,
    is_figure,
    value_spec,
)
from contrl_viewer.diagnose.weighing.neighbours import enclosing_parts, following_part
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place

Meanings = tuple[Meaning, ...]

_QUICK_TO_CHECK = 200_000  # bytes
_MOST_DIFFERENCES = 4
_DATES_AND_TIMES = ("2380", "0017", "0019")
# Where our check only warns of these, the bytes still show exactly what the code says.
_PLAIN_TO_SEE = (Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER, Code.TRAILING_SEPARATOR)
# For these, the bytes of every value are tested if the report names only a segment or message.
_SOUGHT_IN_VALUES = (Code.INVALID_CHARACTER, Code.WRONG_TYPE, Code.DECIMAL_NOTATION)
_NEED_A_VALUE = (
    *(Code.TOO_LONG, Code.WRONG_TYPE, Code.DECIMAL_NOTATION, Code.NO_LEADING_DIGIT),
    *(Code.TOO_MANY_PARTS, Code.WRONG_COUNT, Code.REFERENCES_DIFFER),
)
# The ways of differing from the accepted messages that each code can mean.
_MEANT_BY: dict[str, Kind] = {
    Code.MISSING: Kind.ABSENT,
    Code.MISPLACED: Kind.PRESENT | Kind.ORDER | Kind.REPEATS,
    Code.TOO_MANY_PARTS: Kind.PRESENT,
    Code.DECIMAL_NOTATION: Kind.CHARACTERS,
    Code.INVALID_CHARACTER: Kind.CHARACTERS,
    Code.WRONG_TYPE: Kind.CHARACTERS,
    Code.TOO_LONG: Kind.LONGER,
    Code.TOO_SHORT: Kind.SHORTER | Kind.ABSENT,
    Code.TOO_MANY_REPEATS: Kind.REPEATS,
    Code.TOO_MANY_GROUP_REPEATS: Kind.REPEATS,
}


class Rating(IntEnum):
    IMPOSSIBLE = 0  # the place cannot exist, or the code cannot apply to it
    POSSIBLE = 1  # nothing is known against it
    SUSPECT = 2  # our check only warns, or it differs from all accepted messages
    CONFIRMED = 3  # there is an error that the code can mean


@dataclass(frozen=True, slots=True)
class Evidence:
    rating: Rating
    faults: tuple[Fault, ...] = ()  # that bear the code out
    remark: str = ""  # how it differs from the accepted messages, or why it is impossible
    is_by_bytes: bool = False  # by the code's own test, and not by our check
    is_weak: bool = False  # a letter in an identifier, which may be how that is written


NO_EVIDENCE = Evidence(Rating.POSSIBLE)


def claims(meanings: Meanings, *codes: Code) -> bool:
    """Whether the reported error is of exactly one of those kinds."""
    return any(each.kind in codes for each in meanings)


def can_mean(meanings: Meanings, fault: Fault) -> bool:
    # BDEW has no code 15 for a value that its guide does not use, so partners call it invalid.
    is_unused_value = fault.code == Code.MISPLACED and (fault.place.element or 0) > 1
    codes = (fault.code, Code.INVALID_VALUE) if is_unused_value else (fault.code,)
    return any(each.is_confirmed_by(code) for each in meanings for code in codes)


class Rater:
    def __init__(self, checker: Checker, precedents: Precedents) -> None:
        self.checker = checker
        self.precedents = precedents

    def rate(self, place: Place, meanings: Meanings, *, asks_precedents: bool = True) -> Evidence:
        rulebook = self.checker.library.rulebook_at(place)
        faults = self._checked(place, meanings)
        if errors := [each for each in faults if not each.is_warning]:
            for shift in self.checker.shift_before(place):
                same = shift.code, shift.place
                errors = [*(each for each in errors if (each.code, each.place) != same), shift]
            return Evidence(Rating.CONFIRMED, tuple(errors))
        seen = [each for each in faults if _is_plain_to_see(each, meanings, rulebook)]
        if split := _split_after(place, meanings, rulebook):
            return Evidence(Rating.CONFIRMED, (split,))
        if place.element:
            tested = [
                each for each in byte_faults(place, rulebook) if _tests(each, meanings, rulebook)
            ]
            seen += [each for each in tested if not each.is_warning]
            faults += tested
        elif place.segment and not (seen or place.is_gap):
            seen = _seen_within(place, meanings, rulebook)
        if seen:
            is_weak = _is_weak(seen[0], rulebook)
            return Evidence(Rating.CONFIRMED, tuple(seen), is_by_bytes=True, is_weak=is_weak)
        if not faults and (reason := _why_impossible(place, meanings, rulebook)):
            return Evidence(Rating.IMPOSSIBLE, remark=reason)
        if asks_precedents:
            return self._by_precedents(place, meanings, tuple(faults))
        return Evidence(Rating.SUSPECT, tuple(faults)) if faults else NO_EVIDENCE

    def rate_around(self, part: Place, meanings: Meanings) -> Evidence:
        """For a part that encloses the reported one: only a fault of that very part counts."""
        faults = [each for each in self._checked(part, meanings) if each.place.span == part.span]
        return Evidence(Rating.CONFIRMED, tuple(faults)) if faults else NO_EVIDENCE

    def seen_in_message(self, whole: Place, meanings: Meanings) -> list[Fault]:
        """What the code's own test finds in any value. Too slow for rating every report."""
        if (
            not whole.is_whole
            or not whole.message
            or whole.span.end - whole.span.start > _QUICK_TO_CHECK
        ):
            return []
        return _seen_within(whole, meanings, self.checker.library.rulebook_at(whole))

    def other_faults(self, place: Place) -> tuple[list[Fault], list[Fault]]:
        """Whatever is wrong at the place, and in the parts that enclose and follow it."""
        checker = self.checker
        here = checker.faults_in(place)
        if place.element and not here:
            rulebook = checker.library.rulebook_at(place)
            tested = byte_faults(place, rulebook)
            here = [each for each in tested if not (each.is_warning or _is_weak(each, rulebook))]
        near = [
            fault
            for part in enclosing_parts(place)
            for fault in checker.faults_in(part)
            if fault.place.span == part.span or not fault.is_warning
        ]
        if following := following_part(place):
            errors = (each for each in checker.faults_in(following) if not each.is_warning)
            near += [each for each in errors if each.place.span == following.span]
        return here, list(dict.fromkeys(near))

    def same_error_in(
        self, place: Place, meanings: Meanings, is_gap: bool | None = None
    ) -> list[Fault]:
        """In the same message: the partner may number its segments in some other way."""
        message, is_gap = place.message, place.is_gap if is_gap is None else is_gap
        if message is None or message.stop - message.start > _QUICK_TO_CHECK:
            return []
        return [
            each
            for each in self.checker.faults_in(place.whole())
            if each.place.is_gap == is_gap and not each.is_warning and can_mean(meanings, each)
        ]

    def precedent(self, place: Place, meanings: Meanings) -> str:
        """What the accepted messages have there, if that bears on the code."""
        contrast = self._contrast(place, meanings)
        return contrast.text_for(_meant_by(meanings)) if contrast else ""

    def _contrast(self, place: Place, meanings: Meanings) -> Contrast | None:
        """What is unusual about a segment, such as its qualifier, is no fault of its tag."""
        is_sound_tag = place.element == 1 and not claims(meanings, Code.MISPLACED)
        return None if place.is_whole or is_sound_tag else self.precedents.about(place)

    def differences(self, scope: Place | None) -> list[Difference]:
        """The few ways in which a message or a segment differs from all accepted ones."""
        if scope is None or scope.message is None:
            return []
        found = self.precedents.differences(scope.message)
        return [each for each in found if scope.contains(each.place)][:_MOST_DIFFERENCES]

    def _checked(self, place: Place, meanings: Meanings) -> list[Fault]:
        checker = self.checker
        faults = checker.faults_in(place)
        if claims(meanings, Code.WRONG_COUNT) and (causes := checker.count_causes(place)):
            return causes
        is_misplaced = claims(meanings, Code.MISPLACED) and not place.element
        if is_misplaced and checker.library.rulebook_at(place).has_wrong_qualifier(place):
            return faults
        if claims(meanings, Code.WRONG_COUNT, Code.REFERENCES_DIFFER) and not place.element:
            faults = list(dict.fromkeys(faults + checker.envelope_faults(place)))
        elif place.component and place.is_absent and place.element:
            element = place.inside(place.element, None, place.occurrence)
            faults = checker.faults_in(element) if element.is_absent else faults
        faults = [each for each in faults if can_mean(meanings, each)]
        is_unexplained = all(each.is_warning for each in faults)
        if is_unexplained and place.is_whole and not place.message and _may_be_below(meanings):
            takes_warnings = not faults and claims(meanings, *_PLAIN_TO_SEE)

            def is_meant(fault: Fault) -> bool:
                if fault.is_warning:
                    return takes_warnings and claims(meanings, fault.code)
                return can_mean(meanings, fault)

            return checker.first_faults_below(place, is_meant) or faults
        return faults

    def _by_precedents(
        self, place: Place, meanings: Meanings, warnings: tuple[Fault, ...]
    ) -> Evidence:
        contrast = self._contrast(place, meanings)
        is_general = not any(each.kind in _MEANT_BY for each in meanings)
        if contrast and contrast.differs and (is_general or contrast.kind & _meant_by(meanings)):
            # Another name or number is usual, even if all the accepted ones share theirs.
            if warnings or Kind.CONTENT not in contrast.kind:
                return Evidence(Rating.SUSPECT, warnings, contrast.text_for(_meant_by(meanings)))
        elif contrast and not contrast.kind and self._has_accepted_value(place):
            return NO_EVIDENCE
        return Evidence(Rating.SUSPECT, warnings) if warnings else NO_EVIDENCE

    def _has_accepted_value(self, place: Place) -> bool:
        """A private code that the partner takes in other messages is not what it minds."""
        return place.value in self.precedents.values_at(place)


def _may_be_below(meanings: Meanings) -> bool:
    """Whether the code, given for a group or an interchange, can be about a message in it."""
    return any(each.confirmed_by not in ("", Code.DUPLICATE) for each in meanings)


def _meant_by(meanings: Meanings) -> Kind:
    return reduce(or_, (_MEANT_BY.get(each.kind, Kind.VALUE) for each in meanings))


def _split_after(place: Place, meanings: Meanings, rulebook: Rulebook) -> Fault | None:
    """A terminator in the last value of a segment makes its rest look like the next segment."""
    is_named = claims(meanings, Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
    if not (is_named or claims(meanings, Code.INVALID_VALUE)):
        return None
    if place.segment is None or place.span.end != place.segment.end:
        return None
    if (fault := split_off_fault(place, rulebook)) or not is_named:
        return fault
    # The rest of MC'DON looks like a tag, but the code and the count both say otherwise.
    piece = following_part(place)
    if piece and piece.message and not rulebook.segment(piece.tag or ""):
        return malformed_tag_fault(piece) if surplus_of(piece.message) > 0 else None
    return None


def _seen_within(place: Place, meanings: Meanings, rulebook: Rulebook) -> list[Fault]:
    if not claims(meanings, *_SOUGHT_IN_VALUES):
        return []
    return [
        each
        for each in byte_faults_within(place, rulebook)
        if claims(meanings, each.code) and not (each.is_warning or _is_weak(each, rulebook))
    ]


def is_impossible_date(warning: Fault, rulebook: Rulebook) -> bool:
    """No error of syntax, and yet wrong for every partner."""
    spec = rulebook.spec_at(warning.place)
    return warning.code == Code.INVALID_VALUE and spec is not None and spec.id in _DATES_AND_TIMES


def _is_plain_to_see(warning: Fault, meanings: Meanings, rulebook: Rulebook) -> bool:
    is_claimed = warning.code in _PLAIN_TO_SEE and claims(meanings, warning.code)
    return is_claimed or is_impossible_date(warning, rulebook)


def _is_weak(fault: Fault, rulebook: Rulebook) -> bool:
    return fault.code == Code.WRONG_TYPE and not is_figure(value_spec(fault.place, rulebook))


def _tests(fault: Fault, meanings: Meanings, rulebook: Rulebook) -> bool:
    """A general code such as 12 is borne out only by what is wrong beyond doubt."""
    is_beyond_doubt = not (fault.is_warning or _is_weak(fault, rulebook))
    return claims(meanings, fault.code) or (is_beyond_doubt and can_mean(meanings, fault))


def _why_impossible(place: Place, meanings: Meanings, rulebook: Rulebook) -> str:
    if place.element is None:
        return ""
    only = [each.element_in("UNB") for each in meanings if place.tag == "UNB"]
    if only and all(only) and place.element not in only:
        return "that code is about another element of the UNB"
    if place.element == 1:
        if place.component and (place.is_absent or place.component == 1):
            return "a tag has no components"
        is_about_values = claims(meanings, Code.MISSING, Code.TOO_SHORT, *_NEED_A_VALUE)
        return "the tag is sound" if is_about_values else ""
    spec = rulebook.binding_spec_at(place)
    if place.is_absent:
        if spec is None and rulebook.binding_layout_at(place):
            return f"{rulebook.source_of(place.tag or '')} defines no such position"
        return "there is no value" if claims(meanings, *_NEED_A_VALUE) else ""
    is_simple = place.component is not None or (spec is not None and not spec.components)
    if is_simple and claims(meanings, Code.MISSING):
        return "the value is there"
    if is_simple and spec and claims(meanings, Code.TOO_MANY_PARTS):
        return "it is a single value"
    return ""
