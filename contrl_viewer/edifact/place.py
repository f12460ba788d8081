"""A place in an interchange: what findings point at, and what the window selects."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from contrl_viewer.edifact.envelope import Group, Interchange, Message
from contrl_viewer.edifact.passwords import MASK, secret_in_header, secret_in_stray
from contrl_viewer.edifact.segment import Field, Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import shortened


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen one is slow to make
class Place:
    """Numbers are those of a CONTRL in standard counting. What is absent has an empty span."""

    interchange: Interchange
    span: Span
    group: Group | None = None
    message: Message | None = None
    segment: Segment | None = None
    tag: str | None = None  # of the segment; at a gap, of the missing one if that is known
    position: int | None = None  # at a gap, of the segment before it
    is_gap: bool = False
    element: int | None = None
    component: int | None = None
    occurrence: int | None = None

    @property
    def is_whole(self) -> bool:
        """Whether this is an entire interchange, group, message or package."""
        return self.tag is None and not self.is_gap

    @property
    def field(self) -> Field | None:
        return Field(self.interchange.tokenizer, *self.span) if self.element else None

    @property
    def is_absent(self) -> bool:
        return self.is_gap or (self.element is not None and self.span.start == self.span.end)

    @property
    def value(self) -> str | None:
        start, end = self.span
        return (
            self.interchange.tokenizer.value(start, end) if self.element and start < end else None
        )

    @property
    def secret(self) -> Span | None:
        """What could be a password in this place's segment."""
        segment, interchange = self.segment, self.interchange
        if segment is None or self.message:
            return None
        run = interchange.loose_run_at(segment.start)
        if run is None:
            trailer = (self.group or interchange).trailer
            return secret_in_header(segment, trailer.value(3) if trailer else "")
        before = bisect_left(interchange.starts, run.start) - 1
        skip_gap = interchange.tokenizer.skip_gap
        follows_message = before >= 0 and skip_gap(interchange.stops[before], run.end) == run.start
        if interchange.opening.is_fragment or follows_message:
            return None
        return secret_in_stray(segment, (self.group or interchange).header)

    @property
    def may_be_password(self) -> bool:
        """Whether this value, or this segment's tag, must not be quoted."""
        secret = self.secret
        start, end = self.span if self.element else (self.span.start, self.span.start + 1)
        return secret is not None and secret.start < end and start < secret.end

    @property
    def shown_tag(self) -> str:
        is_secret = self.segment is not None and self.secret == self.segment.span
        return MASK if is_secret else shortened(self.tag or "", 12)

    def contains(self, other: "Place") -> bool:
        """Whether the other place is this one or lies inside it."""
        if self.is_whole:
            return (
                other.interchange is self.interchange
                and self.group in (None, other.group)
                and self.message in (None, other.message)
            )
        if self.segment is None:
            return other.span == self.span and other.is_gap == self.is_gap
        occurrence = self.occurrence or (1 if self.component else None)
        return (
            other.segment == self.segment
            and self.element in (None, other.element)
            and occurrence in (None, other.occurrence or 1)
            and self.component in (None, other.component or 1)
        )

    def at_segment(self, segment: Segment, position: int | None = None) -> "Place":
        if position is None and self.message:
            position = self.message.position_of(segment)
        return Place(
            self.interchange, segment.span, self.group, self.message, segment, segment.tag, position
        )

    def at_gap(self, offset: int, position: int | None = None, tag: str | None = None) -> "Place":
        span = Span(offset, offset)
        return Place(self.interchange, span, self.group, self.message, None, tag, position, True)

    def gap_after(self, tag: str | None = None) -> "Place":
        assert self.segment is not None
        return self.at_gap(self.segment.stop, self.position, tag)

    def whole(self) -> "Place":
        """The message, group or interchange that this place lies in."""
        if self.message:
            return message_place(self.message)
        if self.group:
            return group_place(self.interchange, self.group)
        return interchange_place(self.interchange)

    def above(self) -> "Place | None":
        """The group or interchange that this whole lies in."""
        if self.message and self.group:
            return group_place(self.interchange, self.group)
        return interchange_place(self.interchange) if self.message or self.group else None

    def whole_segment(self) -> "Place":
        assert self.segment is not None
        return self._in_segment(self.segment.span)

    def _in_segment(self, span: Span, *numbers: int | None) -> "Place":
        same = self.group, self.message, self.segment, self.tag, self.position
        return Place(self.interchange, span, *same, False, *numbers)

    def inside(
        self, element: int, component: int | None = None, occurrence: int | None = None
    ) -> "Place":
        """A part of this place's segment. A component alone means the first occurrence."""
        assert self.segment is not None
        span = self.segment.span_of(element, component, occurrence)
        return self._in_segment(span, element, component, occurrence)

    def same_part_as(self, other: "Place") -> "Place":
        """In this place's segment, the part that the other place is of its own."""
        if other.element is None:
            return self.whole_segment()
        return self.inside(other.element, other.component, other.occurrence)

    def envelope(self, *, trailer: bool) -> "Place":
        """The header or trailer of this whole; the gap where it belongs if it is missing."""
        owner = self.message or self.group or self.interchange
        if segment := owner.trailer if trailer else owner.header:
            return self.at_segment(segment)
        tag = self.envelope_tags[trailer]
        if trailer:
            last = len(self.message.counted_starts) if self.message else None
            return self.at_gap(owner.stop, last, tag)
        is_interchange = owner is self.interchange
        offset = self.interchange.opening.first_segment if is_interchange else owner.start
        return self.at_gap(offset, None, tag)

    @property
    def message_indexes(self) -> range:
        """Of the messages in this group or interchange."""
        return self.group.message_indexes if self.group else range(self.interchange.message_count)

    @property
    def envelope_tags(self) -> tuple[str, str]:
        if self.message:
            return self.message.envelope_tags
        return ("UNG", "UNE") if self.group else ("UNB", "UNZ")

    @property
    def owner_name(self) -> str:
        if self.message:
            return self.message.name
        if self.group:
            return f"group {shortened(self.group.reference)}"
        return f"interchange {shortened(self.interchange.reference)}".rstrip()

    def __str__(self) -> str:
        parts = [self.owner_name]
        if self.message and self.message.document_number:
            parts[0] += f" ({self.message})"
        tag = self.shown_tag
        if self.is_gap:
            parts.append(f"after segment {self.position}" if self.position else f"missing {tag}")
        elif self.tag is not None:
            parts.append(f"segment {self.position} ({tag})" if self.position else tag)
        numbers = {"element": self.element, "occurrence": self.occurrence}
        numbers["component"] = self.component
        parts += [f"{word} {number}" for word, number in numbers.items() if number]
        return ", ".join(parts)


def interchange_place(interchange: Interchange) -> Place:
    return Place(interchange, _without_terminator(interchange, interchange.start, interchange.stop))


def group_place(interchange: Interchange, group: Group) -> Place:
    return Place(interchange, _without_terminator(interchange, group.start, group.stop), group)


def message_place(message: Message) -> Place:
    interchange, index = message.interchange, message.index
    span = _without_terminator(interchange, interchange.starts[index], interchange.stops[index])
    return Place(interchange, span, message.group, message)


def advice_place(interchange: Interchange) -> Place:
    if advice := interchange.opening.advice:
        return Place(interchange, advice, tag="UNA")
    return interchange_place(interchange).at_gap(interchange.start, tag="UNA")


def position_place(message: Message, position: int) -> Place:
    segment = message.segment_at(message.counted_starts[position - 1])
    return message_place(message).at_segment(segment, position)


def _without_terminator(interchange: Interchange, start: int, stop: int) -> Span:
    tokenizer = interchange.tokenizer
    if tokenizer.data.endswith(tokenizer.characters.terminator, start, stop):
        stop -= 1
    return tokenizer.trimmed(start, stop)


def owner_at(interchange: Interchange, offset: int) -> Place:
    if message := interchange.message_at(offset):
        return message_place(message)
    group = interchange.group_at(offset)
    return group_place(interchange, group) if group else interchange_place(interchange)


def segment_place_at(interchange: Interchange, offset: int) -> Place:
    """The segment that holds the byte; between segments, what surrounds it."""
    advice = interchange.opening.advice
    if advice and advice.start <= offset < advice.end:
        return advice_place(interchange)
    owner = owner_at(interchange, offset)
    if span := owner.message.extent if owner.message else interchange.loose_run_at(offset):
        starts = interchange.segment_starts(span)
        start = starts[max(bisect_right(starts, offset) - 1, 0)]
        return owner.at_segment(Segment(interchange.tokenizer, start, span.end))
    whole = owner.group or interchange
    for segment in (whole.header, whole.trailer):
        if segment and segment.start <= offset < segment.stop:
            return owner.at_segment(segment)
    return owner


def tag_before(gap: Place) -> str:
    start = gap.message.counted_start(gap.position) if gap.message and gap.position else None
    if gap.message and start is not None:
        return shortened(gap.message.segment_at(start).tag, 12)
    return segment_place_at(gap.interchange, gap.span.start - 1).shown_tag


def place_at(interchange: Interchange, offset: int) -> Place:
    """The smallest place that holds the byte. A separator belongs to the part before it."""
    place = segment_place_at(interchange, offset)
    if place.segment is None or offset >= place.segment.end:
        return place
    element = bisect_left(place.segment.elements.cuts, offset)
    if element == 1:
        return place
    occurrences = place.segment.elements.at(element).occurrences
    occurrence = min(max(bisect_left(occurrences.cuts, offset), 1), len(occurrences))
    components = occurrences.at(occurrence).components
    component = min(max(bisect_left(components.cuts, offset), 1), len(components))
    return place.inside(
        element,
        component if len(components) > 1 else None,
        occurrence if len(occurrences) > 1 else None,
    )
