"""Which variant of a guide each segment of a message is."""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from weakref import WeakKeyDictionary

from contrl_viewer.directory.guide import Guide, objections
from contrl_viewer.directory.model import SegmentSpec, Slot, separators_before
from contrl_viewer.directory.order.fitting import SHORT, fit
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE, Key, similar_tags
from contrl_viewer.directory.order.misfit import Fit, Misfit, Slip
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.segment import Values, value_in
from contrl_viewer.progress import Progress, stage, tracked, unwatched

_KEPT_READINGS, _REMEMBERED = 512, 20_000


class GuideReading:
    """One message as its guide reads it. Indexes count all of the message's segments."""

    def __init__(self, guide: Guide, keys: list[Key], progress: Progress) -> None:
        self._guide = guide
        self._indexes = [n for n, key in enumerate(keys) if key.tag not in OUTSIDE_STRUCTURE]
        self._keys = [keys[index] for index in self._indexes]
        trailer = [] if self._keys[-1].tag == "UNT" else [Key("UNT")]
        nodes, misfits = fit(guide.structure, self._keys + trailer, progress)
        self._nodes = nodes
        self._undecided = {each.at for each in misfits if each.code == Slip.WRONG_QUALIFIER}
        self._mistyped = {each.at for each in misfits if each.meant}
        self._guessed = {at for each in misfits for at in self._guessed_through(each)}
        # A wrong qualifier is a wrong code, which the layout shows.
        others = (each for each in misfits if each.code != Slip.WRONG_QUALIFIER)
        self.fit = Fit(nodes, [*map(self._in_order_of_guide, others)])
        self.is_long = len(keys) > SHORT

    def layout(self, index: int) -> SegmentSpec | None:
        """For naming. A segment that fits nowhere gets that of a variant with its qualifier."""
        at = self._position(index)
        if at is None or at in self._mistyped:
            return None
        if node := self._nodes[at]:
            slot = node.path[-1]
            return self._guide.undecided_layout(slot) if at in self._undecided else slot.layout
        key = self._keys[at]
        slots = (slot for each in self._guide.positions.get(key.tag, ()) for slot in each)
        return next((slot.layout for slot in slots if slot in (key.variants or ())), None)

    def binding_layout(self, index: int) -> SegmentSpec | None:
        """None where the variant is only a guess."""
        at = self._position(index)
        is_sure = at is not None and self._nodes[at] and at not in self._guessed
        return self.layout(index) if is_sure else None

    def doubtful(self) -> list[int]:
        """The segments that are read as they are only because of a fault, or by chance."""
        swapped = (each for each in self.fit.misfits if each.swapped_with is not None)
        pairs = (at or 0 for each in swapped for at in (each.at, each.swapped_with))
        doubtful = self._guessed.union(self._undecided, pairs, self._in_twin_groups())
        return [self._indexes[at] for at in doubtful if at < len(self._indexes)]

    def has_wrong_qualifier(self, index: int) -> bool:
        return self._position(index) in self._undecided

    def label(self, index: int) -> str:
        """The segment's tag, with its qualifier if the guide has several layouts for that tag."""
        if (at := self._position(index)) is None:
            return ""
        key = self._keys[at]
        return key.tag + key.qualifier

    def missing_before(self, index: int) -> list[Slot]:
        at = bisect_left(self._indexes, index)
        gaps = (each for each in self.fit.misfits if each.at == at and each.code == Slip.MISSING)
        return [each.slot for each in gaps if each.slot]

    def _in_twin_groups(self) -> Iterator[int]:
        """Only the values further in tell apart groups whose first segments are alike."""
        if twins := self._guide.twins:
            for at, node in enumerate(self._nodes):
                if node and any(group.first in twins for group in node.groups):
                    yield at

    def _position(self, index: int) -> int | None:
        at = bisect_left(self._indexes, index)
        return at if self._indexes[at : at + 1] == [index] else None

    def _guessed_through(self, misfit: Misfit) -> range:
        """The segments of a group whose first one is missing or does not say which variant."""
        node = self._nodes[misfit.at]
        if node is None:
            return range(0)
        if misfit.code == Slip.MISSING and misfit.slot in node.groups:
            group, start = misfit.slot, misfit.at
        elif (misfit.code == Slip.WRONG_QUALIFIER or misfit.meant) and node.indexes[-1] == 0:
            group, start = node.path[-2], misfit.at + 1
        else:
            return range(0)
        if group is None or group.variant is None:
            return range(0)
        end = start
        while end < len(self._nodes):
            node = self._nodes[end]
            if node and (group not in node.groups or node.path[-1] is group.first):
                break
            end += 1
        return range(start, end)

    def _in_order_of_guide(self, misfit: Misfit) -> Misfit:
        """A variant is missed only when its position ends, but belongs before the later ones."""
        slot, at, node = misfit.slot, misfit.at, self._nodes[misfit.at]
        if misfit.code != Slip.MISSING or slot is None or (node and slot in node.groups):
            return misfit
        while slot.variant is not None and (before := self._nodes[at - 1]):
            parents = (self._guide.structure, *before.groups)
            if not any(
                slot in parent.children[index - (each.variant or 0) : index]
                for parent, each, index in zip(parents, before.path, before.indexes, strict=True)
            ):
                break
            at -= 1
        return misfit._replace(at=at)


class GuideReadings:
    """Reads the messages of one guide, and keeps the latest for as long as their file is open."""

    def __init__(self, guide: Guide, real_tags: Container[str]) -> None:
        """One of the `real_tags` that the guide does not use is no typing error."""
        self._guide, self._real_tags = guide, real_tags
        self._tags = frozenset(guide.positions) - {"UNH", "UNT"}
        self._kept: WeakKeyDictionary[Interchange, dict[int, GuideReading]] = WeakKeyDictionary()
        self._by_text: WeakKeyDictionary[Interchange, dict[bytes, Key]] = WeakKeyDictionary()
        self._keys: dict[tuple[object, ...], Key] = {}
        self._qualifiers_at = {
            tag: sorted({at for each in positions for slot in each if (at := _qualifier_at(slot))})
            for tag, positions in guide.positions.items()
        }
        self._short = lru_cache(maxsize=256)(
            lambda keys: GuideReading(guide, list(keys), unwatched)
        )

    def of(self, message: Message, progress: Progress = unwatched) -> GuideReading:
        kept = self._kept.setdefault(message.interchange, {})
        if (reading := kept.get(message.index)) is None:
            if len(kept) > _KEPT_READINGS:
                kept = {index: each for index, each in list(kept.items()) if each.is_long}
                self._kept[message.interchange] = kept
            keys = self._keys_of(message, stage(progress, 0, 0.7))
            reading = self._read(keys, stage(progress, 0.7, 0.85))
            if doubtful := reading.doubtful():  # read again, and let the values have a say
                for index in doubtful:
                    values = message.segment_at(message.segment_starts[index]).values()
                    keys[index] = _with_unsuited(keys[index], values)
                reading = self._read(keys, stage(progress, 0.85, 1))
            kept[message.index] = reading
        return reading

    def _keys_of(self, message: Message, progress: Progress) -> list[Key]:
        starts, data = message.segment_starts, message.interchange.tokenizer.data
        known = self._by_text.setdefault(message.interchange, {})  # most recur to the letter
        keys = []
        for start, stop in zip(
            tracked(starts, progress, 256), [*starts[1:], message.stop], strict=True
        ):
            if (key := known.get(text := data[start:stop])) is None:
                key = self._key(message.segment_at(start).values())
                if len(known) < _REMEMBERED:
                    known[text] = key
            keys.append(key)
        return keys

    def _read(self, keys: list[Key], progress: Progress = unwatched) -> GuideReading:
        is_long = len(keys) > SHORT
        return GuideReading(self._guide, keys, progress) if is_long else self._short(tuple(keys))

    def _key(self, values: Values) -> Key:
        tag = values[0][0][0]
        places = self._qualifiers_at.get(tag, [])
        codes = tag, *[value_in(values, *at) for at in places]
        if known := self._keys.get(codes):
            return known
        positions = self._guide.positions.get(tag, [])
        if len(positions) == 1 == len(positions[0]):
            return self._remember(codes, Key(tag))
        if not positions:
            similar = () if tag in self._real_tags else similar_tags(tag[:8], self._tags)
            return self._remember(codes, Key(tag, resembles=similar))
        variants: list[Slot] = []
        refusing: list[Slot] = []
        has_twins = False
        for position in positions:
            taking = [slot for slot in position if _takes_qualifier(slot, values, position)]
            has_twins = has_twins or len(taking) > 1
            variants += _best_fitting(taking, values)
            refusing += () if taking else position
        own = {_qualifier_at(slot) for slot in variants} or places
        given = (
            (at, code) for at, code in zip(places, codes[1:], strict=True) if code and at in own
        )
        qualifier = next((f"{separators_before(*at)}{code}" for at, code in given), "")
        key = Key(tag, qualifier, (), frozenset(variants), frozenset(refusing))
        return key if has_twins else self._remember(codes, key)

    def _remember(self, codes: tuple[object, ...], key: Key) -> Key:
        if len(self._keys) > _REMEMBERED:
            self._keys = {}
        self._keys[codes] = key
        return key


def _qualifier_at(slot: Slot) -> tuple[int, int] | None:
    return slot.layout.qualifier_at if slot.layout else None


def _takes_qualifier(slot: Slot, values: Values, variants: Sequence[Slot]) -> bool:
    if slot.layout is None:
        return True
    if (at := slot.layout.qualifier_at) is None:  # it is the variant for a segment without one
        given = (each for each in map(_qualifier_at, variants) if each and value_in(values, *each))
        specs = (slot.layout.element(element) for element, _component in given)
        return all(spec and not spec.is_unused for spec in specs)
    element = slot.layout.element(at[0])
    assert element
    spec, value = element.component(at[1]), value_in(values, *at)
    assert spec
    return value in spec.codes if value else not (element.is_mandatory and spec.is_mandatory)


def _with_unsuited(key: Key, values: Values) -> Key:
    slots = [*(key.variants or ()), *key.refusing]
    return key._replace(unsuited=frozenset(slots).difference(_best_fitting(slots, values)))


def _best_fitting(slots: list[Slot], values: Values) -> list[Slot]:
    """Those that the values suit best."""
    if len(slots) < 2:
        return slots
    counts = [objections(slot.layout, values) if slot.layout else 0 for slot in slots]
    return [slot for slot, count in zip(slots, counts, strict=True) if count == min(counts)]
