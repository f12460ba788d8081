"""Checking one message: its envelope, the order of its segments, and what is inside each."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice, pairwise

from contrl_viewer.check.envelopes import message_envelope_faults, without_repeated_reference
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.sieve import Sieve, sieve_for
from contrl_viewer.check.structure import Fit, Misfit, Node, fit
from contrl_viewer.check.terminators import (
    is_split_off,
    malformed_tag_fault,
    merged_segments,
    split_pieces,
)
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import SECURITY_TAGS, TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import in_sentence, shortened

_BATCH, _BATCH_SEGMENTS = 1 << 15, 1024  # how many bytes or segments are sifted at a time
_REMEMBERED_SHAPE = 500  # segments; the shapes of short messages recur throughout a file
_GAPS_NAMED = 3
_REMEMBERED_SHAPES = 5000
_OUTSIDE_STRUCTURE = SECURITY_TAGS | {"UNO", "UNP"}


@dataclass(frozen=True)
class Sifted:
    tags: list[str]
    suspects: list[int]  # the indexes of the segments that the fast path did not pass


def sift(message: Message, rulebook: Rulebook, progress: Progress = unwatched) -> Sifted:
    sieve = sieve_for(message.interchange, rulebook)
    tags: list[str] = []
    suspects: list[int] = []
    for batch in _segment_texts(message, sieve, progress):
        tags += sieve.passed_tags(batch)
    if "" in tags:
        starts = message.segment_starts
        suspects = [index for index, tag in enumerate(tags) if not tag]
        for index in suspects:
            tags[index] = message.segment_at(starts[index]).tag
    return Sifted(tags, suspects)


def _segment_texts(message: Message, sieve: Sieve, progress: Progress) -> Iterator[list[bytes]]:
    interchange = message.interchange
    tokenizer, (start, stop) = interchange.tokenizer, message.extent
    characters = interchange.characters
    if characters.ends_at_line_break or interchange.objects_in(message.extent):
        for segment in interchange.segments_in(message.extent):
            progress((segment.start - start) / (stop - start))
            yield [sieve.single(tokenizer.unwrapped(*segment.span))]
    elif stop - start < _BATCH:
        yield sieve.split(tokenizer.unwrapped(start, stop))
    else:
        starts = message.segment_starts
        for edges in pairwise([*starts[::_BATCH_SEGMENTS], stop]):
            progress((edges[0] - start) / (stop - start))
            yield sieve.split(tokenizer.unwrapped(*edges))


def message_faults(
    message: Message, rulebook: Rulebook, sifted: Sifted, progress: Progress = unwatched
) -> Iterator[Fault]:
    order = Order(message, rulebook, sifted.tags, stage(progress, 0, 0.5))
    merged = merged_segments(message)
    garbled = {fault.place.segment for fault in merged}
    yield from merged
    yield from () if merged else order.faults()  # the swallowed segments would seem missing
    pieces = split_pieces(message, sifted.tags, rulebook)
    is_count_explained = bool(merged or pieces)
    for fault in message_envelope_faults(message):
        if not (is_count_explained and fault.code == Code.WRONG_COUNT):
            yield fault
    for done, index in enumerate(suspects := sorted(pieces.union(sifted.suspects))):
        progress(0.5 + 0.5 * done / len(suspects))
        place = order.place(index)
        assert place.segment is not None
        is_cut_off = not place.segment.is_terminated and message.trailer is None
        if index in order.strays or is_cut_off or place.segment in garbled:
            continue
        if TAG.fullmatch(sifted.tags[index]) and index not in pieces:
            yield from without_repeated_reference(segment_faults(place, rulebook))
        else:
            yield malformed_tag_fault(place)


def _tags_of(message: Message, progress: Progress) -> list[str]:
    data, element = message.interchange.tokenizer.data, message.interchange.characters.element
    known: dict[bytes, str] = {}
    tags = []
    for start in tracked(message.segment_starts, progress, 1024):
        head = data[start : start + 4]
        tag = known.get(head) or message.segment_at(start).tag
        if head[3:] == element:
            known[head] = tag
        tags.append(tag)
    return tags


class Screen:
    """Tells at little cost that a message of one kind is entirely sound, as nearly all are."""

    def __init__(self, interchange: Interchange, rulebook: Rulebook, tags_seen: set[str]) -> None:
        self.rulebook = rulebook
        self._interchange = interchange
        self._sieve = sieve_for(interchange, rulebook)
        self._structure = rulebook.structure
        self._element = interchange.characters.element.decode("latin-1")
        self._sound_shapes: set[tuple[str, ...]] = set()
        self._tags_seen = tags_seen

    def passes(self, index: int) -> bool:
        interchange = self._interchange
        start, stop = interchange.starts[index], interchange.stops[index]
        if stop - start > _BATCH or interchange.objects:
            return False
        text = interchange.tokenizer.unwrapped(start, stop)
        segments = self._sieve.split(text)
        trailer = self._element.join(("UNT", str(len(segments)), interchange.references[index]))
        if segments[-1].decode("latin-1") != trailer or not text.endswith(
            interchange.characters.terminator
        ):
            return False
        shape = tuple(self._sieve.passed_tags(segments))
        if shape in self._sound_shapes:
            return True
        is_sound = shape[0] == "UNH" and "" not in shape and _OUTSIDE_STRUCTURE.isdisjoint(shape)
        if not is_sound or (self._structure and _fit_of_shape(self._structure, shape).misfits):
            return False
        self._tags_seen.update(shape)
        if len(self._sound_shapes) < _REMEMBERED_SHAPES:
            self._sound_shapes.add(shape)
        return True


@lru_cache(maxsize=512)
def _fit_of_shape(structure: Slot, tags: tuple[str, ...]) -> Fit:
    return fit(structure, tags)


class Order:
    """How the segments of a message fit its structure, if that is known."""

    def __init__(
        self, message: Message, rulebook: Rulebook, tags: list[str], progress: Progress = unwatched
    ) -> None:
        self._message, self._rulebook, self._tags = message, rulebook, tags
        self._indexes: Sequence[int] = range(len(tags))  # of the segments that take part
        self._fit = Fit([], [])
        if structure := rulebook.structure:
            if not _OUTSIDE_STRUCTURE.isdisjoint(tags):
                self._indexes = [n for n, tag in enumerate(tags) if tag not in _OUTSIDE_STRUCTURE]
                tags = [tags[index] for index in self._indexes]
            has_trailer = tags[-1] == "UNT"
            shape = tuple(tags) if has_trailer else (*tags, "UNT")
            is_short = len(shape) < _REMEMBERED_SHAPE
            self._fit = (
                _fit_of_shape(structure, shape) if is_short else fit(structure, shape, progress)
            )
        # What a message without a trailer lacks at its end is part of that one fault.
        self._misfits = [each for each in self._fit.misfits if each.at < len(self._indexes)]
        self.strays = {self._indexes[m.at] for m in self._misfits if m.code == Code.MISPLACED}

    @classmethod
    def of(cls, message: Message, rulebook: Rulebook, progress: Progress = unwatched) -> "Order":
        tags = _tags_of(message, progress) if rulebook.structure else []
        return cls(message, rulebook, tags, progress)

    def place(self, index: int) -> Place:
        segment = self._message.segment_at(self._message.segment_starts[index])
        return message_place(self._message).at_segment(segment)

    @property
    def is_long(self) -> bool:
        return len(self._tags) > _REMEMBERED_SHAPE

    def _index_of(self, place: Place) -> int:
        return bisect_left(self._message.segment_starts, place.span.start)

    def node_at(self, place: Place) -> Node | None:
        """The slot of a whole segment."""
        index = self._index_of(place)
        position = bisect_left(self._indexes, index)
        takes_part = position < len(self._indexes) and self._indexes[position] == index
        return self._fit.nodes[position] if takes_part and self._fit.nodes else None

    def faults(self) -> Iterator[Fault]:
        return map(self._fault, self._misfits)

    def gaps(self) -> list[Place]:
        """The first few places where a mandatory segment is missing."""
        missing = (each for each in self._misfits if each.code == Code.MISSING)
        return [self._fault(each).place for each in islice(missing, _GAPS_NAMED)]

    def first_excess_of(self, slot: Slot) -> Place | None:
        excesses = (
            each for each in self._misfits if each.slot is slot and each.code != Code.MISSING
        )
        return next((self._fault(each).place for each in excesses), None)

    def faults_near(self, place: Place) -> list[Fault]:
        """Those of a whole segment or a gap, and of its neighbours."""
        position = bisect_left(self._indexes, self._index_of(place))
        first, last = (
            bisect_left(self._misfits, position + step, key=lambda misfit: misfit.at)
            for step in (-1, 2)
        )
        return [*map(self._fault, self._misfits[first:last])]

    def _fault(self, misfit: Misfit) -> Fault:
        index, slot, rulebook = self._indexes[misfit.at], misfit.slot, self._rulebook
        message_type = f"{rulebook.message_type} {rulebook.release_name}"
        if slot is None:
            tag = self._tags[index]
            if not TAG.fullmatch(tag) or is_split_off(self.place(index), rulebook):
                return malformed_tag_fault(self.place(index))
            before, after = (
                shortened(each, 12)
                for each in (*self._tags[index - 1 : index + 2 : 2], "the end")[:2]
            )
            text = f"In {message_type}, {tag} does not fit between {before} and {after}."
            if rulebook.segment(tag) is None:
                text = f"{rulebook.release_name} has no segment {tag}."
            return Fault(misfit.code, self.place(index), text)
        tag = slot.first_tag
        layout = rulebook.segment(tag)
        name = f"{tag} ({in_sentence(layout.name)})" if layout else tag
        if misfit.code == Code.MISSING:
            role = (
                f"it opens segment group {slot.name[2:]} of"
                if slot.children
                else "it is mandatory in"
            )
            gap = self.place(self._indexes[misfit.at - 1]).gap_after(tag)
            return Fault(misfit.code, gap, f"{name} belongs here: {role} {message_type}.")
        what = f"Segment group {slot.name[2:]}, which {tag} opens," if slot.children else name
        limit = "once" if slot.repeats == 1 else f"{slot.repeats:,} times"
        text = f"{what} may occur {limit} here in {message_type}; this is one too many."
        return Fault(misfit.code, self.place(index), text)
