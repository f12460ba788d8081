"""How well the evidence at one place bears out what the partner claims."""

from enum import Enum, IntEnum, auto
from functools import reduce
from itertools import chain, islice
from operator import itemgetter, or_
from typing import NamedTuple

from contrl_viewer.answers.claim import Claim
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.terminators import malformed_tag_fault, surplus_of
from contrl_viewer.diagnose.evidence.byte_tests import values_within
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.precedents.contrast import Contrast, Difference, Kind
from contrl_viewer.diagnose.weighing.neighbours import following_part
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place

_QUICK_TO_TEST = 200_000  # bytes
_NEAR = 2  # segments
_MOST_DIFFERENCES, _MOST_FAULTS = 4, 20
# Where our check only warns of these, the bytes still show exactly what the code says.
_PLAIN_TO_SEE = (
    Code.INVALID_CHARACTER,
    Code.INVALID_SERVICE_CHARACTER,
    Code.TRAILING_SEPARATOR,
    Code.OUTSIDE_MESSAGE,
)
# For these, the bytes of every value are tested if the report names only a segment or message.
_SOUGHT_IN_VALUES = (Code.INVALID_CHARACTER, Code.WRONG_TYPE, Code.DECIMAL_NOTATION)
_NEED_A_VALUE = (
    *(Code.TOO_LONG, Code.WRONG_TYPE, Code.DECIMAL_NOTATION, Code.NO_LEADING_DIGIT),
    *(Code.TOO_MANY_PARTS, Code.WRONG_COUNT, Code.REFERENCES_DIFFER),
)
# The ways of differing from the accepted messages that each code can mean.
_MEANT_BY: dict[Code, Kind] = {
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
    SUSPECT = 2  # our check only warns, or it differs from a PDF guide or all accepted messages
    CONFIRMED = 3  # there is an error that the code can mean


class Obstacle(Enum):
    """Why a code cannot be about a place."""

    OTHER_ELEMENT = auto()  # of the UNB
    COMPONENT_OF_TAG = auto()
    SOUND_TAG = auto()
    UNDEFINED = auto()
    NO_VALUE = auto()
    VALUE_THERE = auto()
    SINGLE_VALUE = auto()


class Support(NamedTuple):
    rating: Rating
    faults: tuple[Fault, ...] = ()  # that bear the code out
    contrast: Contrast | None = None  # with the accepted messages, where that makes it suspect
    obstacle: Obstacle | None = None
    is_by_bytes: bool = False  # by the code's own test, and not by our check

    @property
    def is_weak(self) -> bool:
        return self.is_by_bytes and _is_weak(self.faults[0])


NO_SUPPORT = Support(Rating.POSSIBLE)


class EvidenceFinder:
    """Looks for what bears out one claim."""

    def __init__(self, evidence: Evidence, claim: Claim) -> None:
        self.evidence, self.claim = evidence, claim
        self.meant = (
            reduce(
                or_, (kind for code, kind in _MEANT_BY.items() if claim.is_about(code)), Kind.NONE
            )
            or Kind.VALUE
        )
        self._is_general = not claim.is_about(*_MEANT_BY)

    def rate(self, place: Place, *, asks_precedents: bool = True) -> Support:
        faults = self._checked(place)
        if errors := [each for each in faults if not each.is_warning]:
            return Support(Rating.CONFIRMED, self._with_shift(place, errors))
        if piece := self._piece_after(place):
            return Support(Rating.CONFIRMED, (piece,))
        seen = [each for each in faults if self._is_plain_to_see(each)]
        if place.element:
            tested = [each for each in self.evidence.byte_faults(place) if self._tests(each)]
            seen += [each for each in tested if not each.is_warning]
            faults += tested
        elif place.segment and not seen:
            seen = self.seen_within(place)
        if seen:
            return Support(Rating.CONFIRMED, tuple(seen), is_by_bytes=True)
        if not faults and (obstacle := self._obstacle(place)):
            return Support(Rating.IMPOSSIBLE, obstacle=obstacle)
        contrast = self.contrast(place) if asks_precedents else None
        if asks_precedents:  # like them, a PDF guide can make a place suspect and no more
            faults = [*filter(self.claim.can_mean, self.evidence.guide_faults(place)), *faults]
        # Another name or number is usual, even if all the accepted ones share theirs.
        if contrast and self.fits(contrast) and (faults or Kind.CONTENT not in contrast.kind):
            return Support(Rating.SUSPECT, tuple(faults), contrast)
        return Support(Rating.SUSPECT, tuple(faults)) if faults else NO_SUPPORT

    def rate_around(self, part: Place) -> Support:
        """For a part that encloses the reported one: only a fault of that very part counts."""
        faults = [each for each in self._checked(part) if each.place.span == part.span]
        return Support(Rating.CONFIRMED, tuple(faults)) if faults else NO_SUPPORT

    def contrast(self, place: Place) -> Contrast | None:
        """What is unusual about a segment, such as its qualifier, is no fault of its tag."""
        is_sound_tag = place.element == 1 and not self.claim.is_about(Code.MISPLACED)
        return None if place.is_whole or is_sound_tag else self.evidence.precedents.about(place)

    def fits(self, contrast: Contrast) -> bool:
        return contrast.differs and (self._is_general or bool(contrast.kind & self.meant))

    def seen_within(self, place: Place) -> list[Fault]:
        """What the code's own test finds in any value of a segment or a short message."""
        is_long = place.span.end - place.span.start > _QUICK_TO_TEST
        if not self.claim.is_about(*_SOUGHT_IN_VALUES) or (is_long and place.is_whole):
            return []
        faults = chain.from_iterable(map(self.evidence.byte_faults, values_within(place)))
        return [
            each for each in faults if self.claim.is_about(*each.codes) and is_beyond_doubt(each)
        ]

    def elsewhere(self, place: Place) -> list[Fault]:
        """In the same message: the partner may number its segments in some other way."""
        return [
            each
            for each in (self.evidence.listed_in(place)[:_MOST_FAULTS] if place.message else ())
            if each.place.is_gap == self.claim.pointer.is_gap
            and not each.is_warning
            and self.claim.can_mean(each)
        ]

    def differences(self, scope: Place) -> list[Difference]:
        """The few ways in which a message or a segment differs from all accepted ones."""
        found = self.evidence.precedents.differences(scope.message) if scope.message else []
        return [each for each in found if scope.contains(each.place)][:_MOST_DIFFERENCES]

    def differences_near(self, place: Place) -> list[Difference]:
        """Those that the code can mean, the nearest first: some partners number segments oddly."""
        position = place.position or 0
        found = self.evidence.precedents.differences(place.message) if place.message else []
        near = [
            (abs((each.place.position or 0) - position), each)
            for each in found
            if self.fits(Contrast(each.text, True, each.kind)) and Kind.CONTENT not in each.kind
        ]
        return [each for distance, each in sorted(near, key=itemgetter(0)) if distance <= _NEAR]

    def _checked(self, place: Place) -> list[Fault]:
        """What our check finds there that the code can mean."""
        claim, evidence = self.claim, self.evidence
        if claim.is_about(Code.WRONG_COUNT, Code.REFERENCES_DIFFER) and (
            found := self._of_trailer(place)
        ):
            return found
        faults = evidence.listed_at(place)
        if all(each.is_warning or not claim.can_mean(each) for each in faults):
            faults = evidence.faults_in(place)
        if not faults and place.component and place.element and place.is_absent:
            element = place.inside(place.element, None, place.occurrence)
            faults = evidence.faults_in(element) if element.is_absent else []
        is_misplaced = faults and claim.is_about(Code.MISPLACED) and not place.element
        if is_misplaced and evidence.library.rulebook_at(place).has_wrong_qualifier(place):
            return faults
        faults = [*islice(filter(claim.can_mean, faults), _MOST_FAULTS)]
        if place.message or not (place.is_whole and claim.is_testable):
            return faults
        return self._below(place, faults) if all(each.is_warning for each in faults) else faults

    def _of_trailer(self, place: Place) -> list[Fault]:
        """A wrong count is borne out best by the segments that are split or run together."""
        listed = self.evidence.listed_in(place)
        is_count = self.claim.is_about(Code.WRONG_COUNT) and place.tag in (None, "UNT")
        garbled = [each for each in listed if each.kind in (kinds.SPLIT_OFF, *kinds.MERGED)]
        if is_count and garbled:
            return garbled[:_MOST_FAULTS]
        return [] if place.element or not place.segment else [*filter(self.claim.can_mean, listed)]

    def _below(self, whole: Place, warnings: list[Fault]) -> list[Fault]:
        """A code that is given for a group or an interchange can be about a message in it."""
        found = (
            each
            for each in self.evidence.listed_below(whole)
            if self.claim.can_mean(each)
            and not (each.is_warning and (warnings or not self._is_claimed_plainly(each)))
        )
        return [*islice(found, _MOST_FAULTS // 4)] or warnings

    def _with_shift(self, place: Place, errors: list[Fault]) -> tuple[Fault, ...]:
        """With the slip, if there is one, that has moved another element's value to this place."""
        if place.message and place.segment and place.element:
            for fault in self.evidence.listed_between(place, *place.segment.span):
                if fault.shifted_from and fault.shifted_from <= place.element:
                    return *(each for each in errors if each.place != fault.place), fault
        return tuple(errors)

    def _piece_after(self, place: Place) -> Fault | None:
        """A terminator in the last value of a segment makes its rest look like the next segment."""
        is_named = self.claim.is_about(Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
        segment = place.segment
        if not (segment and place.span.end == segment.end):
            return None
        if not (is_named or self.claim.is_about(Code.INVALID_VALUE)):
            return None
        start = segment.tokenizer.skip_gap(segment.stop, place.interchange.stop)
        listed = self.evidence.listed_between(place, start, start)
        piece = next((each for each in listed if each.kind in kinds.PIECES), None)
        # The rest of MC'DON looks like a tag, but the code and the count both say otherwise.
        if is_named and not piece and place.message and surplus_of(place.message) > 0:
            after = following_part(place)
            if after and not self.evidence.library.rulebook_at(after).segment(after.tag or ""):
                return malformed_tag_fault(after)
        return piece

    def _is_claimed_plainly(self, warning: Fault) -> bool:
        return warning.code in _PLAIN_TO_SEE and self.claim.is_about(warning.code)

    def _is_plain_to_see(self, warning: Fault) -> bool:
        return self._is_claimed_plainly(warning) or warning.kind in kinds.IMPOSSIBLE_TIMES

    def _tests(self, fault: Fault) -> bool:
        """A general code such as 12 is borne out only by what is wrong beyond doubt."""
        return self.claim.is_about(*fault.codes) or (
            is_beyond_doubt(fault) and self.claim.can_mean(fault)
        )

    def _obstacle(self, place: Place) -> Obstacle | None:
        if place.element is None:
            return None
        if place.tag == "UNB":
            meant = [each.element_in("UNB") for each in self.claim.meanings]
            if all(meant) and place.element not in meant:
                return Obstacle.OTHER_ELEMENT
        if place.element == 1:
            return self._obstacle_at_tag(place)
        rulebook = self.evidence.library.rulebook_at(place)
        if place.is_absent:
            if rulebook.is_undefined(place):
                return Obstacle.UNDEFINED
            return Obstacle.NO_VALUE if self.claim.is_about(*_NEED_A_VALUE) else None
        return self._obstacle_at_value(place, rulebook)

    def _obstacle_at_tag(self, tag: Place) -> Obstacle | None:
        if tag.component and (tag.is_absent or tag.component == 1):
            return Obstacle.COMPONENT_OF_TAG
        is_about_values = self.claim.is_about(Code.MISSING, Code.TOO_SHORT, *_NEED_A_VALUE)
        return Obstacle.SOUND_TAG if is_about_values else None

    def _obstacle_at_value(self, place: Place, rulebook: Rulebook) -> Obstacle | None:
        if not self.claim.is_about(Code.MISSING, Code.TOO_MANY_PARTS):
            return None
        spec = rulebook.binding_spec_at(place)
        is_simple = spec is not None and not spec.components
        if self.claim.is_about(Code.MISSING):
            return Obstacle.VALUE_THERE if is_simple or place.component else None
        # A later component may be one more than the partner's guide has.
        return Obstacle.SINGLE_VALUE if is_simple and place.component in (None, 1) else None


def _is_weak(fault: Fault) -> bool:
    return fault.kind is kinds.LETTER_IN_IDENTIFIER


def is_beyond_doubt(fault: Fault) -> bool:
    return not (fault.is_warning or _is_weak(fault))
