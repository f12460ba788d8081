"""Reports that follow from one earlier fault, and so are no causes of their own.

A receiver that meets a wrong tag, a swap or a group without its first segment loses its way, and
objects to the sound segments after it.
"""

from contrl_viewer.answers.claim import Claim
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.precedents.contrast import Kind
from contrl_viewer.diagnose.weighing.readings import Weighed
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place

_REACH = 4  # segments after such a fault, within which a receiver first stumbles
_OF_ORDER = (Code.MISPLACED, Code.TOO_MANY_REPEATS, Code.TOO_MANY_GROUP_REPEATS)
_GARBLING = (*kinds.PIECES, *kinds.MERGED, kinds.BAD_TAG, kinds.SMALL_TAG, kinds.NO_TAG)


class Consequences:
    """Takes the reports in their order, which within a message is that of its segments."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._lost_since: dict[Message, tuple[Fault, int]] = {}  # and where it last stumbled

    def root_of(self, claim: Claim, weighed: Weighed) -> Fault | None:
        place = weighed.location.place
        if not (place and place.message and place.position) or claim.is_in_words:
            return None
        is_of_order = place.is_gap or (place.element in (None, 1) and claim.is_about(*_OF_ORDER))
        root = self._garbling(place) or (self._derailing(place, weighed) if is_of_order else None)
        if root and is_of_order:
            self._lost_since[place.message] = root, place.position
        return None if root in weighed.lead.support.faults else root

    def _garbling(self, place: Place) -> Fault | None:
        """A wrong tag or a stray terminator makes all in its segment look wrong."""
        if not (place.segment and self._evidence.listed_in(place)):
            return None
        start, stop = place.segment.start, place.segment.stop
        for fault in self._evidence.listed_between(place, start, stop + 1):
            is_here = fault.place.segment == place.segment and _garbles(fault)
            if is_here or (fault.kind in kinds.PIECES and place.is_absent):
                return fault
        return None

    def _derailing(self, place: Place, weighed: Weighed) -> Fault | None:
        assert place.message and place.position
        support = weighed.lead.support
        known, last = self._lost_since.get(place.message, (None, 0))
        if weighed.is_confirmed:
            return next(filter(_derails, support.faults), None)
        if support.contrast and support.contrast.kind in (Kind.PRESENT, Kind.ABSENT):
            return known if place.is_gap else None
        if known and (place.is_gap or place.position - last <= _REACH):
            return known
        first = place.message.counted_starts[max(place.position - _REACH - 1, 0)]
        listed = self._evidence.listed_between(place, first, place.span.start)
        usual = [] if place.is_gap else self._evidence.usual_gaps(place.message, place)
        for fault in (*reversed(listed), *usual):
            distance = place.position - (fault.place.position or 0)
            is_next = distance == 1 and fault.place.is_gap and not place.is_gap
            if is_next or (_derails(fault) and 0 <= distance <= _REACH):
                return fault
        return None


def _garbles(fault: Fault) -> bool:
    return fault.kind in _GARBLING or fault.remark(kinds.MEANT) is not None


def _derails(fault: Fault) -> bool:
    return fault.kind in (kinds.TRIGGER_MISSING, kinds.SWAPPED) or _garbles(fault)
