"""Checking one message: its envelope, the order of its segments, and what is inside each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contrl_viewer.check.envelopes import message_envelope_faults, without_repeated_reference
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.order.faults import Order, nodes_by_tags
from contrl_viewer.check.security import security_faults
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.shifts import with_shift_as_one
from contrl_viewer.check.sieve import Sieve, sieve_for
from contrl_viewer.check.sifting import BATCH, Sifted, follows_guide, sift
from contrl_viewer.check.terminators import malformed_tag_fault, merged_segments, split_pieces
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import SECURITY_TAGS, TAG, Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, nth_stage, stage, unwatched

_REMEMBERED = 5000


def faults_of_messages(
    interchange: Interchange,
    indexes: Sequence[int],
    library: Library,
    progress: Progress = unwatched,
    tags_seen: dict[Rulebook, set[str]] | None = None,
) -> Iterator[Fault]:
    """All faults inside these messages, by the quickest way that each allows."""
    tags_seen = {} if tags_seen is None else tags_seen
    screens: dict[tuple[str, ...], Screen] = {}
    identifiers = interchange.identifiers
    for done, index in enumerate(indexes):
        if done % 8 == 0:
            progress(done / len(indexes))
        if (screen := screens.get(identifiers[index])) is None:
            rulebook = library.rulebook_for(interchange.message(index))
            screen = Screen(interchange, rulebook, tags_seen.setdefault(rulebook, set()))
            screens[identifiers[index]] = screen
        if (faults := screen.faults(index)) is not None:
            yield from faults
            continue
        message, rulebook = interchange.message(index), screen.rulebook
        share = nth_stage(progress, done, len(indexes))
        sifted = sift(message, rulebook, stage(share, 0, 0.5))
        tags_seen[rulebook].update(sifted.tags)
        yield from message_faults(message, rulebook, sifted, stage(share, 0.5, 1))


def message_faults(
    message: Message, rulebook: Rulebook, sifted: Sifted, progress: Progress = unwatched
) -> Iterator[Fault]:
    order = Order(message, rulebook, sifted.tags, stage(progress, 0, 0.5))
    merged = [] if "USD" in sifted.tags else merged_segments(message)
    garbled = {fault.place.segment for fault in merged}
    yield from merged
    yield from () if merged else order.faults()  # the swallowed segments would seem missing
    pieces = split_pieces(message, sifted.tags, rulebook)
    for fault in message_envelope_faults(message):
        if not ((merged or pieces) and fault.code == Code.WRONG_COUNT):
            yield fault
    if not SECURITY_TAGS.isdisjoint(sifted.tags):
        pairs = zip(message.segment_starts, sifted.tags, strict=True)
        secured = (message.segment_at(start) for start, tag in pairs if tag in SECURITY_TAGS)
        yield from security_faults(message_place(message), secured)
    sieve = sieve_for(message.interchange, rulebook)
    for done, index in enumerate(suspects := sorted(pieces.union(sifted.suspects))):
        progress(0.5 + 0.5 * done / len(suspects))
        if index in order.strays:
            continue
        place = order.place(index)
        assert place.segment is not None
        is_cut_off = not place.segment.is_terminated and message.trailer is None
        if is_cut_off or place.segment in garbled:
            continue
        if not TAG.fullmatch(sifted.tags[index]) or index in pieces:
            yield malformed_tag_fault(place)
            continue
        for fault in without_repeated_reference(_examined(place, sieve)):
            is_in_next_piece = index + 1 in pieces and fault.place.span.start == place.span.end
            if not is_in_next_piece:
                yield fault


def _examined(place: Place, sieve: Sieve) -> list[Fault]:
    return with_shift_as_one(place, segment_faults(place, sieve.rulebook), sieve)


def _is_plain(tags: Sequence[str]) -> bool:
    distinct = set(tags)
    is_well_formed = tags[0] == "UNH" and all(map(TAG.fullmatch, distinct))
    return is_well_formed and OUTSIDE_STRUCTURE.isdisjoint(distinct)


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
    """Judges at little cost the messages of one kind that are short and properly closed.

    Nearly all have no fault at all. The others mostly have the same few, which are remembered.
    """

    def __init__(self, interchange: Interchange, rulebook: Rulebook, tags_seen: set[str]) -> None:
        self.rulebook = rulebook
        self._interchange = interchange
        self._sieve = sieve_for(interchange, rulebook)
        self._structure = rulebook.structure
        self._element = interchange.characters.element.decode("latin-1")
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
        if not (segments := self._segments(index)):
            return None
        if self.rulebook.guide:
            return [] if follows_guide(segments, self._sieve) else None
        tags = self._sieve.passed_tags(segments)
        if tuple(tags) in self._sound_shapes:
            return []
        suspects = [at for at, tag in enumerate(tags) if not tag]
        for at in suspects:
            tags[at] = segments[at][:4].decode("latin-1").removesuffix(self._element)
        if len(tags) - 1 in suspects:
            return None
        if self._is_sound(tuple(tags)):
            return self._faults_of_suspects(index, segments, suspects) if suspects else []
        if not _is_plain(tags):
            return None
        order = Order(self._interchange.message(index), self.rulebook, tags)
        suspects = [at for at in suspects if at not in order.strays]
        return [*order.faults(), *self._faults_of_suspects(index, segments, suspects)]

    def _segments(self, index: int) -> list[bytes]:
        """None at all unless the message is short, plain and closed by the right UNT."""
        interchange = self._interchange
        start, stop = interchange.starts[index], interchange.stops[index]
        if stop - start > BATCH or interchange.objects:
            return []
        text = interchange.tokenizer.unwrapped(start, stop)
        segments = self._sieve.split(text)
        trailer = self._element.join(("UNT", str(len(segments)), interchange.references[index]))
        is_closed = text.endswith(interchange.characters.terminator)
        return segments if is_closed and segments[-1].decode("latin-1") == trailer else []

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
            else _examined(place, self._sieve)
        )
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        self._known[key] = [
            _Known(each, each.place.span.start - offset, each.place.span.end - offset)
            for each in faults
        ]
        return faults
