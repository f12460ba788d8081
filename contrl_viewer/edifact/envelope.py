"""The index of an interchange: its groups, messages and packages as byte ranges."""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import compress, count
from operator import itemgetter, not_
from typing import NamedTuple

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.charsets import CharacterSet, character_set
from contrl_viewer.edifact.naming import document_date, document_heading, noun_for
from contrl_viewer.edifact.passwords import secret_in_header
from contrl_viewer.edifact.reading.opening import Opening
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment, as_number, components_in, value_in
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.storage.settings import partner_name
from contrl_viewer.wording import shortened

NONE = -1
_U = ord("U")
_SECURITY_TAG = re.compile(rb"US[ACDHRTU]\W")
_SHORT_MESSAGE = 8000  # bytes
_KEPT_SPLITS = 256
_WORTH_KEEPING = 2000  # segments; splitting such a message again would be felt


class Kind(IntEnum):
    MESSAGE = 0
    PACKAGE = 1
    HEADLESS = 2  # a message that lacks its UNH


_PACKAGE = Kind.PACKAGE.value  # far quicker to look up


class Party(NamedTuple):
    identification: str
    qualifier: str = ""

    @classmethod
    def of(cls, components: Sequence[str]) -> "Party":
        return cls(*components[:2])

    def __str__(self) -> str:
        """For sentences only: the name that the user has given it, or else its ID."""
        return shortened(partner_name(self.identification) or self.identification) or "(nobody)"


@dataclass(frozen=True, slots=True)
class RawObject:
    """The bytes after a UNO or USD, which are not EDIFACT."""

    span: Span
    header: Segment
    stated_length: int | None


def _reference_in(header: Segment | None, trailer: Segment | None) -> str:
    """The trailer's, if the header has none or a slip may have put its password there."""
    stated, repeated = header.value(6) if header else "", trailer.value(3) if trailer else ""
    if header is None or stated in ("", repeated):
        return repeated
    secret = secret_in_header(header, repeated)
    return repeated if secret and secret.start < header.span_of(6, 1, None).end else stated


@dataclass(eq=False)
class Group:
    start: int
    first_message: int
    header: Segment | None = None
    trailer: Segment | None = None
    stop: int = 0
    message_count: int = 0

    @cached_property
    def reference(self) -> str:
        return _reference_in(self.header, self.trailer)

    @property
    def message_indexes(self) -> range:
        return range(self.first_message, self.first_message + self.message_count)


@dataclass(eq=False)
class Interchange:
    """Messages are rows of parallel arrays, so that a million of them cost a few megabytes."""

    tokenizer: Tokenizer
    opening: Opening
    stop: int = 0
    header: Segment | None = None
    trailer: Segment | None = None
    groups: list[Group] = field(default_factory=list)
    loose: list[Span] = field(default_factory=list)  # runs of segments outside every message
    objects: list[RawObject] = field(default_factory=list)
    inner_line_break: int | None = None  # the first one that stands inside a segment
    wrap_width: int | None = None
    encoding_conflict: str = ""
    starts: "array[int]" = field(default_factory=lambda: array("q"))
    trailers: "array[int]" = field(default_factory=lambda: array("q"))
    stops: "array[int]" = field(default_factory=lambda: array("q"))
    kinds: bytearray = field(default_factory=bytearray)
    # As far as the scan could take them as they stand; an empty identifier marks the rest.
    scanned_references: list[str] = field(default_factory=list)
    scanned_identifiers: list[tuple[str, ...]] = field(default_factory=list)
    _splits: dict[Span, Sequence[int]] = field(default_factory=dict)
    _long_splits: dict[Span, Sequence[int]] = field(default_factory=dict)

    @property
    def start(self) -> int:
        return self.opening.start

    @property
    def characters(self) -> ServiceCharacters:
        return self.tokenizer.characters

    @cached_property
    def charset(self) -> CharacterSet:
        return character_set(self._header_value(2, 1))

    @cached_property
    def version(self) -> str:
        return self._header_value(2, 2)

    @cached_property
    def syntax(self) -> int:
        """The version whose rules apply: 1 to 4. Where none is stated, the likeliest."""
        if self.version in ("1", "2", "3", "4"):
            return int(self.version)
        is_version_4 = self.characters.repetition or Kind.PACKAGE in self.kinds
        if self.header is None and self.starts:
            is_version_4 = is_version_4 or self.message(0).identifier[1:2] == ["4"]
        return 4 if is_version_4 else 3

    @cached_property
    def reference(self) -> str:
        return _reference_in(self.header, self.trailer)

    @cached_property
    def sender(self) -> Party:
        return Party(self._header_value(3, 1), self._header_value(3, 2))

    @cached_property
    def recipient(self) -> Party:
        return Party(self._header_value(4, 1), self._header_value(4, 2))

    @cached_property
    def prepared(self) -> str:
        date, time = self._header_value(5, 1), self._header_value(5, 2)
        if len(date) == 6:
            date = ("19" if date >= "80" else "20") + date
        if len(date) != 8 or as_number(date + time) is None:
            return ""
        return f"{date[:4]}-{date[4:6]}-{date[6:]} {time[:2]}:{time[2:4]}".rstrip(" :")

    def _header_value(self, element: int, component: int = 1) -> str:
        return self.header.value(element, component) if self.header else ""

    @property
    def message_count(self) -> int:
        return len(self.starts)

    def message(self, index: int) -> "Message":
        return Message(self, index)

    def messages(self) -> Iterator["Message"]:
        return map(self.message, range(self.message_count))

    def message_at(self, offset: int) -> "Message | None":
        index = bisect_right(self.starts, offset) - 1
        return self.message(index) if index >= 0 and offset < self.stops[index] else None

    def group_at(self, offset: int) -> Group | None:
        index = bisect_right(self.groups, offset, key=lambda group: group.start) - 1
        return self.groups[index] if index >= 0 and offset < self.groups[index].stop else None

    def loose_run_at(self, offset: int) -> Span | None:
        index = bisect_right(self.loose, offset, key=lambda run: run.start) - 1
        return self.loose[index] if index >= 0 and offset < self.loose[index].end else None

    def loose_segments(self) -> Iterator[Segment]:
        for run in self.loose:
            yield from self.segments_in(run)

    @cached_property
    def identifiers(self) -> list[tuple[str, ...]]:
        """The components of each message's S009. Equal ones are one object."""
        references, identifiers = self.scanned_references, self.scanned_identifiers
        known: dict[tuple[str, ...], tuple[str, ...]] = {}
        for index in compress(count(), map(not_, identifiers)):
            references[index], identifier = self.message(index).read_heading()
            identifiers[index] = known.setdefault(identifier, identifier)
        return identifiers

    @cached_property
    def references(self) -> list[str]:
        return self.scanned_references if self.identifiers else []

    @cached_property
    def repeats_references(self) -> bool:
        return len(set(self.references)) < self.message_count

    @cached_property
    def types(self) -> list[str]:
        """Empty for a package."""
        return list(map(itemgetter(0), self.identifiers))

    def objects_in(self, span: Span) -> Sequence[RawObject]:
        if not self.objects:
            return ()
        first, last = (
            bisect_left(self.objects, edge, key=lambda raw: raw.header.start) for edge in span
        )
        return self.objects[first:last]

    def text_in(self, span: Span) -> Iterator[Span]:
        """The parts of the range that hold segments rather than raw objects."""
        start = span.start
        for raw in self.objects_in(span):
            yield Span(start, raw.span.start)
            start = raw.span.end
        yield Span(start, span.end)

    def segment_starts(self, span: Span) -> Sequence[int]:
        starts = self._splits.get(span) or self._long_splits.get(span)
        if starts is None:
            starts = array("q")
            for part in self.text_in(span):
                starts.extend(self.tokenizer.segment_starts(*part))
            if len(self._splits) > _KEPT_SPLITS:
                self._splits.clear()
            (self._long_splits if len(starts) > _WORTH_KEEPING else self._splits)[span] = starts
        return starts

    def segments_in(self, span: Span) -> Iterator[Segment]:
        return (Segment(self.tokenizer, start, span.end) for start in self.segment_starts(span))


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen one is slow to make
class Message:
    """A view of one message or package."""

    interchange: Interchange
    index: int

    @property
    def start(self) -> int:
        return self.interchange.starts[self.index]

    @property
    def stop(self) -> int:
        return self.interchange.stops[self.index]

    @property
    def extent(self) -> Span:
        return Span(self.start, self.stop)

    @property
    def is_package(self) -> bool:
        return self.interchange.kinds[self.index] == _PACKAGE

    @property
    def noun(self) -> str:
        return "package" if self.is_package else "message"

    @property
    def envelope_tags(self) -> tuple[str, str]:
        return ("UNO", "UNP") if self.is_package else ("UNH", "UNT")

    @property
    def group(self) -> Group | None:
        return self.interchange.group_at(self.start) if self.interchange.groups else None

    @property
    def header(self) -> Segment | None:
        is_headless = self.interchange.kinds[self.index] == Kind.HEADLESS
        return None if is_headless else self.segment_at(self.start)

    @property
    def trailer(self) -> Segment | None:
        start = self.interchange.trailers[self.index]
        return None if start == NONE else self.segment_at(start)

    def read_heading(self) -> tuple[str, tuple[str, ...]]:
        """The reference and the identifier, from the segments themselves."""
        if header := self.header:
            values = header.values()
            return value_in(values, 2), ("",) if self.is_package else tuple(
                components_in(values, 3)
            )
        trailer = self.trailer
        return trailer.value(3) if trailer else "", ("",)

    @property
    def reference(self) -> str:
        return self.interchange.references[self.index]

    @property
    def type(self) -> str:
        return self.interchange.types[self.index]

    @property
    def identifier(self) -> list[str]:
        """The components of S009."""
        return list(self.interchange.identifiers[self.index])

    @property
    def _document(self) -> tuple[str, str]:
        if self.is_package:
            return "", ""
        return document_heading(self.interchange.tokenizer, self.extent)

    @property
    def document_number(self) -> str:
        return self._document[1]

    @property
    def document_date(self) -> str:
        return "" if self.is_package else document_date(self.interchange.tokenizer, self.extent)

    @property
    def name(self) -> str:
        """As people know it, such as "invoice 26-0102"; with its group if references repeat."""
        kind, number = self._document
        name = f"{noun_for(self.type, kind)} {shortened(number, 35)}" if number else str(self)
        group = self.group if self.interchange.repeats_references else None
        return f"{name} in group {shortened(group.reference)}" if group else name

    def __str__(self) -> str:
        """As a CONTRL refers to it."""
        return f"{self.noun} {shortened(self.reference) or '(no reference)'}"

    def segment_at(self, start: int) -> Segment:
        return Segment(self.interchange.tokenizer, start, self.interchange.stops[self.index])

    @property
    def segment_starts(self) -> Sequence[int]:
        return self.interchange.segment_starts(self.extent)

    @property
    def counted_starts(self) -> Sequence[int]:
        """The segments that positions count.

        The standards leave open whether security segments count, so the message's UNT decides.
        """
        starts = self.segment_starts
        security = self.security_starts
        trailer = self.trailer if security else None
        if trailer and as_number(trailer.value(2)) == len(starts) - len(security):
            return [start for start in starts if start not in security]
        return starts

    @property
    def may_be_secured(self) -> bool:
        """A quick look, which spares nearly all messages from being split for this."""
        interchange, index = self.interchange, self.index
        start, stop = interchange.starts[index], interchange.stops[index]
        if stop - start > _SHORT_MESSAGE:
            return True
        if interchange.inner_line_break is not None:
            return _SECURITY_TAG.search(interchange.tokenizer.unwrapped(start, stop)) is not None
        return _SECURITY_TAG.search(interchange.tokenizer.data, start, stop) is not None

    def counted_start(self, position: int) -> int | None:
        """Where the segment at that position starts, if the message has so many."""
        interchange = self.interchange
        if self.may_be_secured or interchange.objects:
            starts = self.counted_starts
            return starts[position - 1] if position <= len(starts) else None
        start, stop = interchange.starts[self.index], interchange.stops[self.index]
        return interchange.tokenizer.segment_start(start, stop, min(position, stop))

    @property
    def security_starts(self) -> frozenset[int]:
        """The security segments, which stand just inside the header and the trailer."""
        if not self.may_be_secured:
            return frozenset()
        starts = self.segment_starts
        found: set[int] = set()
        if len(starts) < 3 or _U not in itemgetter(starts[1], starts[-2])(
            self.interchange.tokenizer.data
        ):
            return frozenset()
        for indexes in (range(1, len(starts)), range(len(starts) - 2, 0, -1)):
            for index in indexes:
                if self.segment_at(starts[index]).tag not in SECURITY_TAGS:
                    break
                found.add(starts[index])
        return frozenset(found)

    def position_of(self, segment: Segment) -> int | None:
        """The position as a CONTRL gives it, with UNH as 1."""
        starts = self.counted_starts
        index = bisect_left(starts, segment.start)
        return index + 1 if index < len(starts) and starts[index] == segment.start else None
