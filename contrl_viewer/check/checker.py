"""The check, asked about single places rather than run over a whole file."""

from itertools import islice

from contrl_viewer.check import envelopes
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.messages import Order, Screen, message_faults, sift
from contrl_viewer.check.run import envelope_faults
from contrl_viewer.check.segments import TAG, malformed_tag_fault, segment_faults
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, unwatched

_KEPT_ORDERS = 512
_ENOUGH = 20


class Checker:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.progress: Progress = unwatched
        self._orders: dict[Message, Order] = {}
        self._latest: tuple[Place, list[Fault]] | None = None
        self._message_faults: dict[Message, list[Fault]] = {}
        self._screens: dict[tuple[Interchange, Rulebook], Screen] = {}
        self._duplicates: dict[Interchange, list[Fault]] = {}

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
        if place.is_whole or place.tag in ("UNA", *place.envelope_tags):
            faults += self.envelope_faults(place)
        if place.is_whole and message:
            faults += self._first_faults(message)
        elif message and place.element is None:
            faults += self.order(message).faults_near(place)
        if place.segment and not TAG.fullmatch(place.tag or ""):
            faults.append(malformed_tag_fault(place.inside(1) if place.element else place))
        if place.segment:
            segment = place.whole_segment()
            faults += segment_faults(segment, rulebook, every_problem=True, only=place.element)
        return list(dict.fromkeys(fault for fault in faults if place.contains(fault.place)))

    def _first_faults(self, message: Message) -> list[Fault]:
        if self._is_sound(message):
            return []
        if (faults := self._message_faults.get(message)) is None:
            rulebook = self.library.rulebook_for(message)
            found = message_faults(
                message, rulebook, sift(message, rulebook, self.progress), self.progress
            )
            faults = self._message_faults[message] = list(islice(found, _ENOUGH))
        return faults

    def _is_sound(self, message: Message) -> bool:
        key = message.interchange, self.library.rulebook_for(message)
        if key not in self._screens:
            self._screens[key] = Screen(*key, set())
        return self._screens[key].passes(message.index)

    def envelope_faults(self, place: Place) -> list[Fault]:
        """The faults in the header and trailer of the message, group or interchange there."""
        interchange, message = place.interchange, place.message
        if interchange not in self._duplicates:
            self._duplicates[interchange] = list(
                islice(envelopes.duplicate_faults(interchange), _KEPT_ORDERS)
            )
        whole = place.whole()
        faults = [each for each in self._duplicates[interchange] if each.place.whole() == whole]
        if message:
            is_sound = self._is_sound(message)
            return faults if is_sound else [*faults, *envelopes.message_envelope_faults(message)]
        return [*faults, *envelope_faults(whole, self.library.rulebook_at(whole))]
