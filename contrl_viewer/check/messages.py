"""Checking messages: the envelope of each, the order of its segments, and what is inside them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from contrl_viewer.check.envelopes import message_envelope_faults, without_repeated_reference
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.order.faults import Order, is_in_order
from contrl_viewer.check.security import security_faults
from contrl_viewer.check.segment_patterns import SegmentPatterns, segment_patterns
from contrl_viewer.check.shifts import examined
from contrl_viewer.check.terminators import (
    malformed_tag_fault,
    merged_segments,
    pieces_in,
    surplus_of,
)
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import SegmentSpec
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import SECURITY_TAGS, TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched

_REMEMBERED = 5000  # faulty segments


def faults_of_messages(
    messages: Iterable[Message],
    library: Library,
    progress: Progress = unwatched,
    tags_seen: dict[Rulebook, set[str]] | None = None,
) -> Iterator[Fault]:
    """`progress` learns how far into its file the check has come."""
    check = _MessageCheck(library, {} if tags_seen is None else tags_seen)
    for message in messages:
        size = len(message.interchange.tokenizer.data)
        progress(start := message.start / size)
        yield from check.faults_of(message, stage(progress, start, message.stop / size))


class _MessageCheck:
    def __init__(self, library: Library, tags_seen: dict[Rulebook, set[str]]) -> None:
        self._library, self._tags_seen = library, tags_seen
        self._patterns: dict[tuple[Interchange, tuple[str, ...]], SegmentPatterns] = {}
        self._examined: dict[tuple[bytes, SegmentSpec | None, SegmentPatterns], list[Fault]] = {}

    def faults_of(self, message: Message, progress: Progress) -> Iterator[Fault]:
        patterns = self._patterns_for(message)
        rulebook = patterns.rulebook
        tags, last = _passed_tags(message, patterns, progress)
        suspects = {index for index, tag in enumerate(tags) if not tag} if "" in tags else set()
        for index in suspects:
            tags[index] = message.segment_at(message.segment_starts[index]).tag
        self._tags_seen.setdefault(rulebook, set()).update(tags)

        merged: list[Fault] = []
        pieces: set[int] = set()
        is_closed = OUTSIDE_STRUCTURE.isdisjoint(tags) and _is_closed(message, tags, last)
        if is_closed and not suspects and is_in_order(rulebook, tags):
            return
        if not is_closed:
            merged = [] if "USD" in tags else merged_segments(message)
            seeming = pieces_in(message, tags, rulebook)
            pieces = set(seeming if len(seeming) == surplus_of(message) else ())
            yield from merged
            yield from _envelope_faults(message, tags, is_count_explained=bool(merged or pieces))
        order = Order(message, rulebook, tags, stage(progress, 1, 1))
        yield from () if merged else order.faults()  # the swallowed segments would seem missing

        garbled = {fault.place.segment for fault in merged}
        indexes = sorted((suspects | pieces) - order.strays)
        for index in tracked(indexes, stage(progress, 1, 1)):
            place = order.place(index)
            assert place.segment is not None
            is_cut_off = not place.segment.is_terminated and message.trailer is None
            if is_cut_off or place.segment in garbled:
                continue
            if not TAG.fullmatch(tags[index]) or index in pieces:
                yield malformed_tag_fault(place)
                continue
            for fault in without_repeated_reference(self._examine(place, patterns)):
                is_in_next_piece = index + 1 in pieces and fault.place.span.start == place.span.end
                if not is_in_next_piece:
                    yield fault

    def _patterns_for(self, message: Message) -> SegmentPatterns:
        interchange = message.interchange
        key = interchange, interchange.identifiers[message.index]
        if key not in self._patterns:
            self._patterns[key] = segment_patterns(interchange, self._library.rulebook_for(message))
        return self._patterns[key]

    def _examine(self, place: Place, patterns: SegmentPatterns) -> list[Fault]:
        """A mapping writes the same faulty segment into every message."""
        text = place.interchange.tokenizer.data[slice(*place.span)]
        key = text, patterns.rulebook.binding_layout_at(place), patterns
        if (known := self._examined.get(key)) is not None:
            return [replace(each, place=place.same_part_as(each.place)) for each in known]
        faults = examined(place, patterns)
        if len(self._examined) < _REMEMBERED:
            self._examined[key] = faults
        return faults


def _passed_tags(
    message: Message, patterns: SegmentPatterns, progress: Progress
) -> tuple[list[str], bytes]:
    """For each segment its tag if the patterns pass it, or else ""; and the last segment."""
    rulebook = patterns.rulebook
    reading = rulebook.reading(message, progress) if rulebook.guide else None
    tags: list[str] = []
    batch = [b""]
    for batch in patterns.texts_of(message, progress):
        if reading is None:
            tags += map(patterns.passed_tag, batch)
            continue
        for index, segment in enumerate(batch, len(tags)):
            layout = reading.binding_layout(index)
            tags.append(layout.tag if layout and patterns.for_variant(layout)(segment) else "")
    return tags, batch[-1]


def _is_closed(message: Message, tags: list[str], last: bytes) -> bool:
    """Whether the trailer is, to the letter, the one that it should be."""
    tokenizer, element = message.interchange.tokenizer, message.interchange.characters.element
    wanted = element.join((b"UNT", b"%d" % len(tags), message.reference.encode(errors="replace")))
    is_ended = tokenizer.data.endswith(tokenizer.characters.terminator, 0, message.stop)
    return tags[0] == "UNH" and last == wanted and is_ended


def _envelope_faults(
    message: Message, tags: list[str], *, is_count_explained: bool
) -> Iterator[Fault]:
    for fault in message_envelope_faults(message):
        if not (is_count_explained and fault.code == Code.WRONG_COUNT):
            yield fault
    if not SECURITY_TAGS.isdisjoint(tags):
        pairs = zip(message.segment_starts, tags, strict=True)
        secured = (message.segment_at(start) for start, tag in pairs if tag in SECURITY_TAGS)
        yield from security_faults(message_place(message), secured)
