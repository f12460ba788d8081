"""The faults of all that is in question, found once and then only looked up."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from operator import attrgetter

from contrl_viewer.check import kinds
from contrl_viewer.check.envelopes import duplicate_faults
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.messages import faults_of_messages
from contrl_viewer.check.run import faults_of_whole, in_file_order
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.terminators import malformed_tag_fault
from contrl_viewer.check.values import ValueRules
from contrl_viewer.diagnose.evidence.byte_tests import byte_faults, value_problems
from contrl_viewer.diagnose.evidence.file_form import form_faults
from contrl_viewer.diagnose.evidence.tolerance import Tolerance, guide_faults
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Group, Interchange, Message
from contrl_viewer.edifact.place import Place, tag_before
from contrl_viewer.edifact.qualifiers import segment_name
from contrl_viewer.edifact.segment import TAG, components_in
from contrl_viewer.progress import Progress

_Owner = Message | Group | Interchange
_start = attrgetter("place.span.start")


class Evidence:
    """It never changes once it is made, so any thread may ask it.

    A fault that accepted messages have too is no evidence. Only `tolerated_in` gives those.
    """

    def __init__(
        self,
        document: Document | None,
        wholes: Sequence[Place],
        messages: list[Message],
        precedents: Precedents,
        library: Library,
        progress: Progress,
    ) -> None:
        """`wholes` are the interchanges and groups whose own envelopes are in question."""
        self.precedents, self.library = precedents, library
        self.tolerance = Tolerance(precedents, library)
        self._rules = cache(ValueRules.of)
        self._faults: dict[_Owner, list[Fault]] = {}
        self._tolerated: dict[_Owner, list[Fault]] = {}
        self._flawed: set[int] = set()  # where the segments start that have any fault
        found = [*self._envelope_faults(document, wholes), *_duplicates(wholes, messages)]
        for fault in in_file_order([*found, *faults_of_messages(messages, library, progress)]):
            index = self._tolerated if self.tolerance.count(fault, is_listed=True) else self._faults
            index.setdefault(_owner(fault.place), []).append(fault)
            self._flawed.add((fault.place.segment or fault.place.span).start)

    def _envelope_faults(
        self, document: Document | None, wholes: Sequence[Place]
    ) -> Iterator[Fault]:
        for whole in wholes:
            yield from faults_of_whole(whole, self.library)
            if document and not whole.group:
                yield from form_faults(document, whole.interchange)

    def all_faults(self) -> Iterator[Fault]:
        """The tolerated ones too."""
        return chain(*self._faults.values(), *self._tolerated.values())

    def listed_in(self, whole: Place) -> Sequence[Fault]:
        """What our check lists for the message there, or for that envelope itself."""
        return self._faults.get(_owner(whole), ())

    def listed_between(self, whole: Place, start: int, end: int) -> Sequence[Fault]:
        faults = self.listed_in(whole)
        return faults[
            bisect_left(faults, start, key=_start) : bisect_right(faults, end, key=_start)
        ]

    def listed_below(self, whole: Place) -> Iterator[Fault]:
        """For the messages of a group or an interchange."""
        for index in whole.message_indexes if self._faults else ():
            yield from self._faults.get(whole.interchange.message(index), ())

    def listed_at(self, place: Place) -> list[Fault]:
        """What our check lists at the place or inside it."""
        if place.is_whole:
            return [*self.listed_in(place)]
        nearby = self.listed_between(place, *(place.segment or place).span)
        return [each for each in nearby if place.contains(each.place)]

    def faults_in(self, place: Place) -> list[Fault]:
        """With what it leaves unsaid beside a more telling fault."""
        is_flawed = place.segment and (
            place.segment.start in self._flawed or place.tag in place.envelope_tags
        )
        unlisted = self._untolerated(self._unlisted_faults(place)) if is_flawed else []
        return list(dict.fromkeys([*self.listed_at(place), *unlisted]))

    def _unlisted_faults(self, place: Place) -> Iterator[Fault]:
        if not TAG.fullmatch(place.tag or "") and place.element in (None, 1):
            yield malformed_tag_fault(place)
        segment, rulebook = place.whole_segment(), self.library.rulebook_at(place)
        found = segment_faults(
            segment, rulebook, every_problem=True, among=[place.element] if place.element else None
        )
        yield from (each for each in found if place.contains(each.place))

    def blank_form(self, place: Place, elements: range) -> tuple[object, ...] | None:
        """None if anything is known against those elements of its segment, or against its gap.

        Else all that is left to weigh a report by: which segment it is, and which values are there.
        """
        message, segment, interchange = place.message, place.segment, place.interchange
        if not message or message in self._faults or message in self._tolerated or place.is_whole:
            return None
        if self.library.pdf_guide_at(place):  # its row depends on the value and on the group
            return None
        if self.precedents.has_any_like(message) and self.precedents.differs_near(place):
            return None
        rulebook = self.library.rulebook_for(message)
        if segment is None:
            return rulebook, tag_before(place)
        written = interchange.tokenizer.data[segment.start : segment.end]
        layout = rulebook.binding_layout_at(place)
        if not (layout and written.isascii() and interchange.tokenizer.is_plain(written)):
            return None
        values, filled = segment.values(), []
        for element in elements:
            spec = layout.element(element)
            for number, value in enumerate(components_in(values, element), 1):
                if (
                    value
                    and spec
                    and value_problems(value, spec.component(number), self._rules(interchange))
                ):
                    return None
                filled.append(value and (element, number))
        return rulebook, layout, segment_name(segment), *filled

    def byte_faults(self, place: Place) -> list[Fault]:
        return self._untolerated(byte_faults(place, self.library))

    def guide_faults(self, place: Place) -> list[Fault]:
        return self._untolerated(guide_faults(place, self.library))

    def usual_gaps(self, message: Message, near: Place | None = None) -> list[Fault]:
        """The segments that all accepted messages have, and this one lacks."""
        kind, gaps = kinds.USUAL_SEGMENT_MISSING, self.precedents.gaps(message, near)
        return [kind.at(each.place, difference=each.text, lacking=each.name) for each in gaps]

    def tolerated_in(self, place: Place) -> list[Fault]:
        faults = [*self._tolerated.get(_owner(place), ())]
        faults += byte_faults(place, self.library) if place.element else []
        faults += guide_faults(place, self.library)
        return [
            each for each in faults if place.contains(each.place) and self.tolerance.count(each)
        ]

    def _untolerated(self, faults: Iterable[Fault]) -> list[Fault]:
        return [each for each in faults if not self.tolerance.count(each)]


def _owner(place: Place) -> _Owner:
    return place.message or place.group or place.interchange


def _duplicates(wholes: Sequence[Place], messages: list[Message]) -> Iterator[Fault]:
    owners = {*map(_owner, wholes), *messages}
    interchanges = {each.interchange for each in wholes} | {each.interchange for each in messages}
    faults = chain.from_iterable(map(duplicate_faults, interchanges))
    return (each for each in faults if _owner(each.place) in owners)
