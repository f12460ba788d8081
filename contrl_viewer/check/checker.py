"""The check, asked about single places rather than run over a whole file."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from contrl_viewer.check import envelopes
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.messages import faults_of_messages
from contrl_viewer.check.order.faults import Order, tags_of
from contrl_viewer.check.run import envelope_faults
from contrl_viewer.check.screen import NONE_SPARED, Screen, Spared
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.terminators import is_split_off, malformed_tag_fault, merged_segments
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, unwatched

_KEPT_ORDERS = 512
_ENOUGH = 20
_QUICK_MESSAGE = 200_000  # bytes


class Checker:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.progress: Progress = unwatched
        self._orders: dict[Message, Order] = {}
        self._latest: tuple[Place, list[Fault]] | None = None
        self._message_faults: dict[Message, list[Fault]] = {}
        self._screens: dict[tuple[Interchange, Rulebook], Screen] = {}
        self._duplicates: dict[Interchange, dict[Place, list[Fault]]] = {}

    def knows_order(self, message: Message) -> bool:
        return message in self._orders

    def order(self, message: Message) -> Order:
        order = self._orders.get(message)
        if order is None:
            if len(self._orders) > _KEPT_ORDERS:
                self._orders = {m: known for m, known in self._orders.items() if known.is_long}
            order = Order.of(message, self.library.rulebook_for(message), self.progress)
            self._orders[message] = order
        return order

    def faults_in(self, place: Place) -> list[Fault]:
        """The first few faults at the place or inside it."""
        # A finding asks twice in a row: to explain, and to weigh the counting.
        latest = self._latest
        if latest is None or latest[0] is not place:
            latest = self._latest = place, self._find_faults(place)
        return latest[1]

    def _find_faults(self, place: Place) -> list[Fault]:
        rulebook, message = self.library.rulebook_at(place), place.message
        faults: list[Fault] = []
        is_at_end = message is not None and place.is_gap and place.span.start == message.stop
        if place.is_whole or is_at_end or place.tag in ("UNA", *place.envelope_tags):
            faults += self.envelope_faults(place)
        if place.is_whole and message:
            first = self._first_faults(message)
            # The full check leaves out a wrong count that another fault accounts for.
            faults = first + [each for each in faults if each.code == Code.DUPLICATE]
        elif message and place.element is None:
            faults += self.order(message).faults_near(place)
            faults += (
                merged_segments(message) if message.stop - message.start < _QUICK_MESSAGE else []
            )
        if place.segment and not TAG.fullmatch(place.tag or ""):
            faults.append(malformed_tag_fault(place.inside(1) if place.element else place))
        if place.segment:
            segment = place.whole_segment()
            faults += segment_faults(segment, rulebook, every_problem=True, only=place.element)
        return list(dict.fromkeys(fault for fault in faults if place.contains(fault.place)))

    def _first_faults(self, message: Message) -> list[Fault]:
        faults = self._screen(message).faults(message.index)
        if faults is None and (faults := self._message_faults.get(message)) is None:
            found = self.faults_of(message.interchange, [message.index])
            faults = self._message_faults[message] = list(islice(found, _ENOUGH))
        return faults

    def _screen(self, message: Message) -> Screen:
        key = message.interchange, self.library.rulebook_for(message)
        if key not in self._screens:
            self._screens[key] = Screen(*key, set())
        return self._screens[key]

    def faults_of(
        self, interchange: Interchange, indexes: Sequence[int], spared: Spared = NONE_SPARED
    ) -> Iterator[Fault]:
        """The faults inside those messages."""
        return faults_of_messages(interchange, indexes, self.library, self.progress, spared=spared)

    def first_faults_below(self, whole: Place, is_wanted: Callable[[Fault], bool]) -> list[Fault]:
        """The first few errors of a kind in the messages of a group or an interchange."""
        interchange = whole.interchange
        indexes = whole.group.message_indexes if whole.group else range(interchange.message_count)
        faults = self.faults_of(interchange, indexes)
        return list(islice((each for each in faults if is_wanted(each)), _ENOUGH // 4))

    def count_causes(self, place: Place) -> list[Fault]:
        """What makes the count of that message wrong: segments that are split or run together."""
        if place.message is None or not (place.is_whole or place.tag == "UNT"):
            return []
        rulebook = self.library.rulebook_at(place)
        if merged := merged_segments(place.message):
            return merged
        has_pieces = not all(map(rulebook.segment, set(tags_of(place.message, self.progress))))
        faults = self._first_faults(place.message) if has_pieces else []
        return [f for f in faults if not f.place.element and is_split_off(f.place, rulebook)]

    def shift_before(self, place: Place) -> list[Fault]:
        """The slip, if there is one, that has moved another element's value to this place."""
        message, element = place.message, place.element
        if not (message and element) or message.stop - message.start > _QUICK_MESSAGE:
            return []
        if not self._screen(message).may_be_shifted(place):
            return []
        faults = (each for each in self._first_faults(message) if each.shifted_from)
        return [
            each
            for each in faults
            if each.place.segment == place.segment and (each.shifted_from or 0) <= element
        ]

    def duplicates(self, interchange: Interchange) -> dict[Place, list[Fault]]:
        """By the group or message that repeats a reference."""
        if interchange not in self._duplicates:
            found = envelopes.duplicate_faults(interchange)
            self._duplicates[interchange] = {each.place.whole(): [each] for each in found}
        return self._duplicates[interchange]

    def envelope_faults(self, place: Place) -> list[Fault]:
        """The faults in the header and trailer of the message, group or interchange there."""
        whole, message = place.whole(), place.message
        faults = self.duplicates(place.interchange).get(whole, [])
        if message:
            is_sound = self._screen(message).passes(message.index)
            return faults if is_sound else [*faults, *envelopes.message_envelope_faults(message)]
        return [*faults, *envelope_faults(whole, self.library.rulebook_at(whole))]
