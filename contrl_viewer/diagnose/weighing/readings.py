"""The readings of one report, and the choice among them."""

from enum import Enum, auto
from typing import NamedTuple

from contrl_viewer.diagnose.location import Location
from contrl_viewer.diagnose.weighing.rating import Rating, Support


class ReadingKind(Enum):
    """How a reading is reached from the numbers."""

    REPORTED = auto()  # in the counting that is in use
    OTHER_COUNTING = auto()
    FOLLOWING = auto()
    ENCLOSING = auto()
    ELSEWHERE = auto()  # a gap that was reported at the trailer


class Reading(NamedTuple):
    kind: ReadingKind
    location: Location
    support: Support

    @property
    def rating(self) -> Rating:
        """Only the reported place can be confirmed by weak evidence."""
        is_lowered = self.support.is_weak and self.kind != ReadingKind.REPORTED
        return Rating.SUSPECT if is_lowered else self.support.rating

    @property
    def is_certain(self) -> bool:
        """Whether it is confirmed well enough to overturn the numbers."""
        return self.rating == Rating.CONFIRMED and not self.support.is_weak


class Weighed(NamedTuple):
    location: Location
    lead: Reading  # the place that is shown, or the first candidate
    reported: Reading
    form: object = None  # shared by the reports that the evidence cannot tell apart

    @property
    def is_confirmed(self) -> bool:
        return self.location.place is not None and self.lead.rating == Rating.CONFIRMED


def decide(reported: Reading, rivals: list[Reading]) -> Weighed:
    """The table in docs/positions.md."""
    own = reported.rating
    if reported.location.is_at_trailer:  # the place just before it is no likelier than any other
        elsewhere = [each for each in rivals if each.kind == ReadingKind.ELSEWHERE]
        if len(elsewhere) != 1:
            return _ambiguous(elsewhere, reported) if elsewhere else _stay(reported)
        return Weighed(elsewhere[0].location, elsewhere[0], reported)
    # The finest place among those rated best.
    best = max(
        rivals, key=lambda each: (each.rating, each.kind != ReadingKind.ENCLOSING), default=None
    )
    if best is None:
        return _stay(reported)
    if reported.support.is_weak and best.is_certain:
        own = Rating.SUSPECT
    if best.rating <= own or (reported.location.place is None and best.rating < Rating.CONFIRMED):
        return _stay(reported)
    if own == Rating.IMPOSSIBLE or (own == Rating.POSSIBLE and best.is_certain):
        return Weighed(best.location, best, reported)
    return _ambiguous([best, reported], reported)


def _stay(reported: Reading) -> Weighed:
    return Weighed(reported.location, reported, reported)


def _ambiguous(readings: list[Reading], reported: Reading) -> Weighed:
    places = tuple(each.location.place for each in readings if each.location.place)
    return Weighed(Location(candidates=places), readings[0], reported)
