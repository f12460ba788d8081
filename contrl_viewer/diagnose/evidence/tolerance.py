"""The faults that the partner evidently tolerates, since messages that it accepted have them."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice, product

from contrl_viewer.check.fault import Fault
from contrl_viewer.check.messages import faults_of_messages
from contrl_viewer.check.run import faults_of_whole
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.diagnose.evidence.byte_tests import byte_faults
from contrl_viewer.diagnose.evidence.file_form import form_faults
from contrl_viewer.diagnose.precedents.candidates import Version, version_of
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, interchange_place, message_place
from contrl_viewer.edifact.qualifiers import segment_name

_CHECKED_BYTES, _LEAST_CHECKED = 300_000, 3  # of accepted messages; how many in any case
_MOST_TESTED = 400  # values

_Signature = tuple[object, ...]
_Holders = dict[_Signature, dict[object, set[object]]]


class Tolerance:
    def __init__(self, precedents: Precedents, library: Library) -> None:
        self._precedents, self._library = precedents, library
        self._checked = cache(self._check)
        self._tested = cache(self._test)
        self._in_envelopes = _holders(
            fault
            for document in precedents.files
            for interchange in document.interchanges
            if precedents.is_accepted(interchange)
            for fault in (
                *form_faults(document, interchange),
                *faults_of_whole(interchange_place(interchange), library),
            )
        )

    def count(self, fault: Fault, *, is_listed: bool = False) -> int:
        """How many accepted messages, or else interchanges, have this very fault.

        For one that our check lists, it is enough to look at what it lists for them.
        """
        place = fault.place
        if place.message is None:
            return _count(self._in_envelopes, fault)
        if not self._precedents.has_any_like(place.message):
            return 0
        version = version_of(place.message)
        count = _count(self._checked(version), fault)
        if count or is_listed or not place.element:
            return count
        return _count(self._tested(version, place.tag, place.element, place.component), fault)

    def _sample(self, version: Version) -> Iterator[Message]:
        return self._precedents.sample(version, _CHECKED_BYTES, _LEAST_CHECKED)

    def _check(self, version: Version) -> _Holders:
        return _holders(faults_of_messages(self._sample(version), self._library))

    def _test(self, version: Version, tag: str, element: int, component: int | None) -> _Holders:
        places = (
            message_place(message).at_segment(segment).inside(element, component)
            for message in self._sample(version)
            for segment in message.interchange.segments_in(message.extent)
            if segment.tag == tag
        )
        return _holders(chain.from_iterable(map(self._value_faults, islice(places, _MOST_TESTED))))

    def _value_faults(self, place: Place) -> list[Fault]:
        segment, rulebook = place.whole_segment(), self._library.rulebook_at(place)
        faults = segment_faults(segment, rulebook, every_problem=True, among=[place.element or 1])
        return faults + byte_faults(place, self._library) + guide_faults(place, self._library)


def guide_faults(place: Place, library: Library) -> list[Fault]:
    if not library.pdf_guide_at(place):
        return []
    from contrl_viewer.diagnose.evidence.guide_rows import row_faults  # few have such a guide

    return row_faults(place, library)


def _signatures(fault: Fault) -> list[_Signature]:
    """One for each strange character, since a partner may take small letters and yet no “€”."""
    place, detail = fault.place, fault.facts.get(fault.kind.differs_by)
    marks = [detail]
    if isinstance(detail, tuple):
        marks = ["a" if each.isascii() and each.islower() else each for each in detail]
    where = place.tag, place.is_gap, place.element, place.component or 1
    return [(fault.kind, *where, mark) for mark in marks]


def _likenesses(fault: Fault) -> list[object]:
    """A bad DTM+4 excuses another DTM+4, or the same value elsewhere, but not any bad date."""
    place = fault.place
    if fault.kind.differs_by or not (place.segment and place.element):
        return [None]
    name = segment_name(place.segment)
    return [("in", name), ("of", place.value)] if place.value else [("in", name)]


def _holders(faults: Iterable[Fault]) -> _Holders:
    holders: _Holders = {}
    for fault in faults:
        holder = fault.place.message or fault.place.interchange
        for signature, likeness in product(_signatures(fault), _likenesses(fault)):
            holders.setdefault(signature, {}).setdefault(likeness, set()).add(holder)
    return holders


def _count(holders: _Holders, fault: Fault) -> int:
    found = [holders.get(each, {}) for each in _signatures(fault)]
    likenesses = _likenesses(fault) if all(found) else []
    return min(max((len(each.get(one, ())) for one in likenesses), default=0) for each in found)
