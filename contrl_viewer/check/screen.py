"""The quick way to judge the messages that are short and properly closed, which nearly all are."""

from collections.abc import Mapping, Sequence
from itertools import chain, filterfalse, islice
from typing import NamedTuple

from contrl_viewer.check.fault import Fault
from contrl_viewer.check.order.faults import Order, nodes_by_tags
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.shifts import examined
from contrl_viewer.check.sieve import sieve_for
from contrl_viewer.check.sifting import BATCH, follows_guide
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import TAG, Segment
from contrl_viewer.edifact.tokenizer import Span

_REMEMBERED = 5000

Value = tuple[int, int, int | None]
"""By the numbers of its segment, element and component."""


class Spared(NamedTuple):
    """The faults that may be left out, since nobody will ask about them."""

    values: Mapping[int, tuple[Value, ...]] = {}  # by the index of their message
    unlisted_codes: bool = False


NONE_SPARED = Spared()


def _is_plain(tags: Sequence[str]) -> bool:
    distinct = set(tags)
    is_well_formed = tags[0] == "UNH" and all(map(TAG.fullmatch, distinct))
    return is_well_formed and OUTSIDE_STRUCTURE.isdisjoint(distinct)


class _Model(NamedTuple):
    trailer: str
    dated: list[tuple[int, int]]  # its segments with a date, from the start of the message


class _Known(NamedTuple):
    """A fault apart from where its segment or element stands."""

    fault: Fault
    start: int
    end: int

    def at(self, segment: Place, offset: int) -> Fault:
        fault, was = self.fault, self.fault.place
        span = Span(offset + self.start, offset + self.end)
        same = segment.group, segment.message, segment.segment, segment.tag, segment.position
        numbers = was.element, was.component, was.occurrence
        place = Place(segment.interchange, span, *same, False, *numbers)
        return Fault(fault.code, place, fault.text, fault.is_warning, fault.shifted_from)


class Screen:
    """For messages of one kind. Most have no fault, and the others mostly the same few."""

    def __init__(
        self,
        interchange: Interchange,
        rulebook: Rulebook,
        tags_seen: set[str],
        spared: Spared = NONE_SPARED,
    ) -> None:
        self.rulebook = rulebook
        self._interchange = interchange
        self._sieve = sieve_for(interchange, rulebook)
        self._first_sieve = sieve_for(interchange, rulebook, has_codes=not spared.unlisted_codes)
        self._spared = spared.values
        self._has_models = spared.unlisted_codes and not rulebook.guide
        self._models: dict[tuple[object, ...], _Model] = {}
        self._structure = rulebook.structure
        self._element = interchange.characters.element.decode("latin-1")
        self._terminator = interchange.characters.terminator
        self._sound_shapes: set[tuple[str, ...]] = set()
        self._tags_seen = tags_seen
        self._known: dict[tuple[str | None, int | None, bytes], list[_Known]] = {}

    def passes(self, index: int) -> bool:
        """Whether the message is known to be entirely sound."""
        segments = self._segments(index)
        if segments and self.rulebook.guide:
            return follows_guide(segments, self._sieve)
        return bool(segments) and self._is_sound(tuple(self._sieve.passed_tags(segments)))

    def faults(self, index: int) -> list[Fault] | None:
        """All the faults of the message, or None if it needs the full examination."""
        return self.faults_of_each([index])[0]

    def faults_of_each(self, indexes: list[int]) -> list[list[Fault] | None]:
        """The sieve is quicker on the segments of many messages at once."""
        if self.rulebook.guide:
            split = map(self._segments, indexes)
            return [[] if each and follows_guide(each, self._sieve) else None for each in split]
        found: dict[int, list[Fault] | None] = {}
        new = [*filterfalse(self._is_like_model, indexes)] if self._has_models else indexes
        texts = [*map(self._segments, new)]
        passed = iter(self._first_sieve.passed_tags([*chain.from_iterable(texts)]))
        for index, segments in zip(new, texts, strict=True):
            tags = tuple(islice(passed, len(segments)))
            if tags not in self._sound_shapes:
                found[index] = self._faults(index, segments, list(tags))
            if self._has_models and found.get(index, []) == []:
                self._take_as_model(index, segments)
        return [found.get(index, []) for index in indexes]

    def _likeness(self, index: int) -> tuple[object, ...]:
        return self._interchange.lookalikes.model_of(index), self._spared.get(index)

    def _take_as_model(self, index: int, segments: list[bytes]) -> None:
        """A message that is sound apart from what is spared."""
        if (likeness := self._likeness(index))[0] != index and likeness not in self._models:
            message, undated = self._interchange.message(index), self._first_sieve.undated
            dated = [
                message.segment_at(start).span
                for start, text in zip(message.segment_starts, segments, strict=True)
                if text[:3].decode("latin-1") not in undated
            ]
            spans = [(start - message.start, end - message.start) for start, end in dated]
            self._models[likeness] = _Model(self._trailer_before_reference(segments), spans)

    def _is_like_model(self, index: int) -> bool:
        """Of the digits, only those in the trailer and in dates can make it faulty."""
        if (model := self._models.get(self._likeness(index))) is None:
            return False
        interchange = self._interchange
        data, start = interchange.tokenizer.data, interchange.starts[index]
        trailer = f"{model.trailer}{interchange.references[index]}".encode("latin-1", "replace")
        return data.endswith(trailer, start, interchange.stops[index] - 1) and all(
            self._first_sieve.passes(data[start + first : start + end])
            for first, end in model.dated
        )

    def _trailer_before_reference(self, segments: list[bytes]) -> str:
        return f"UNT{self._element}{len(segments)}{self._element}"

    def _faults(self, index: int, segments: list[bytes], tags: list[str]) -> list[Fault] | None:
        if not (tags and tags[-1]):
            return None
        for position, element, component in self._spared.get(index, ()):
            if (at := position - 1) < len(tags) and not tags[at]:
                tags[at] = self._first_sieve.passed_apart_from(element, component, segments[at])
        suspects = [at for at, tag in enumerate(tags) if not tag] if "" in tags else []
        for at in suspects:
            tags[at] = segments[at][:4].decode("latin-1").removesuffix(self._element)
        if self._is_sound(tuple(tags)):
            return self._faults_of_suspects(index, segments, suspects) if suspects else []
        if not _is_plain(tags):
            return None
        order = Order(self._interchange.message(index), self.rulebook, tags)
        suspects = [at for at in suspects if at not in order.strays]
        return [*order.faults(), *self._faults_of_suspects(index, segments, suspects)]

    def may_be_shifted(self, place: Place) -> bool:
        """False if the segment is known to have at most one fault, which spares a full look."""
        if self.rulebook.guide or not (place.segment and place.element):
            return True
        text = self._sieve.single(self._interchange.tokenizer.unwrapped(*place.segment.span))
        return not self._sieve.passed_apart_from(place.element, place.component, text)

    def _segments(self, index: int) -> list[bytes]:
        """None at all unless the message is short, plain and closed by the right UNT."""
        interchange = self._interchange
        start, stop = interchange.starts[index], interchange.stops[index]
        if stop - start > BATCH or interchange.objects:
            return []
        text = interchange.tokenizer.unwrapped(start, stop)
        segments = self._sieve.split(text)
        trailer = self._trailer_before_reference(segments) + interchange.references[index]
        is_closed = text.endswith(self._terminator) and segments[-1].decode("latin-1") == trailer
        return segments if is_closed else []

    def _is_sound(self, shape: tuple[str, ...]) -> bool:
        if shape in self._sound_shapes:
            return True
        if not _is_plain(shape) or (self._structure and not nodes_by_tags(self._structure, shape)):
            return False
        self._tags_seen.update(shape)
        if len(self._sound_shapes) < _REMEMBERED:
            self._sound_shapes.add(shape)
        return True

    def _faults_of_suspects(
        self, index: int, segments: list[bytes], suspects: list[int]
    ) -> list[Fault]:
        message, faults = self._interchange.message(index), []
        tokenizer, start, stop = self._interchange.tokenizer, message.start, message.stop
        is_as_written = sum(map(len, segments)) + len(segments) == stop - start
        for at in suspects:
            if is_as_written:
                offset = start + sum(map(len, segments[:at])) + at
            else:
                offset = message.segment_starts[at]
            segment, tag = Segment(tokenizer, offset, stop), segments[at][:3].decode()
            place = Place(
                self._interchange, segment.span, message.group, message, segment, tag, at + 1
            )
            faults += self._faults_of_segment(place, segments[at])
        return faults

    def _faults_of_segment(self, place: Place, sifted: bytes) -> list[Fault]:
        start, separator = place.span.start, self._sieve.characters.element
        text = self._interchange.tokenizer.data[start : place.span.end]
        position = self._sieve.only_suspect(text) if len(text) == len(sifted) else None
        if position:
            elements = text.split(separator)
            offset = start + len(separator.join(elements[: position - 1])) + 1
            faults = self._remembered(place, position, elements[position - 1], offset)
            if len(faults) < 2:  # more may come from a shift, which only the whole segment shows
                return faults
        return self._remembered(place, None, text, start)

    def _remembered(self, place: Place, only: int | None, text: bytes, offset: int) -> list[Fault]:
        """The faults of the segment or of `only` one element, whose `text` stands at `offset`."""
        key = place.tag, only, text
        if (known := self._known.get(key)) is not None:
            return [each.at(place, offset) for each in known]
        faults = (
            segment_faults(place, self.rulebook, only=only)
            if only
            else examined(place, self._sieve)
        )
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        self._known[key] = [
            _Known(each, each.place.span.start - offset, each.place.span.end - offset)
            for each in faults
        ]
        return faults
