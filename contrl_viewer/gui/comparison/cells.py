"""What one side of a row shows: a segment's text, and the stretches of it that are marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from contrl_viewer.diagnose.precedents.alignment import LeftOut
from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.diagnose.precedents.outline import Outline
from contrl_viewer.edifact.lines import Line, LineKind
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.subject.marks import TextMark
from contrl_viewer.wording import visible

OURS, THEIRS = 0, 1
CONTENT = "content"  # the tone of a value that is merely another

Part = tuple[int, int, int]  # element, occurrence and component

_LONGEST = 1000  # bytes of a segment that are shown


@dataclass(frozen=True)
class Cell:
    line: Line | None = None
    depth: int = 0
    parts: dict[Part, Span] = field(default_factory=dict)
    marks: list[TextMark] = field(default_factory=list)
    tone: str = ""  # of the whole
    note: str = ""  # in place of a segment, or of its rest

    @property
    def shown(self) -> Span:
        assert self.line is not None
        start, end = self.line.span
        return Span(start, min(end, start + _LONGEST))

    @property
    def text(self) -> str:
        line = self.line
        return visible(line.interchange.tokenizer.written(*self.shown)) if line else self.note


def tone_of(point: Point) -> str:
    return "bad" if point.reported_as else "caution" if point.is_of_form else CONTENT


def cells_of(comparison: Comparison, number: int) -> tuple[Cell, Cell]:
    row, points = comparison.rows[number], comparison.points_in.get(number, [])
    if row.left_out == LeftOut.STRETCH:
        return Cell(note="… a long stretch that is not compared"), Cell()
    if row.left_out == LeftOut.THEIR_LINES:
        return Cell(), Cell(note="… more lines, which is no difference")
    ours, theirs = (
        None if index is None else outline.segment(index)
        for outline, index in ((comparison.ours, row.ours), (comparison.theirs, row.theirs))
    )
    our_parts, their_parts = _parts(ours), _parts(theirs)
    our_marks, their_marks = list[TextMark](), list[TextMark]()
    if ours and theirs:
        our_marks += _unlike(ours, our_parts, theirs, their_parts)
        their_marks += _unlike(theirs, their_parts, ours, our_parts)
    for point in reversed(points):  # so that the weightiest lies on top
        if point.place.element:
            our_marks.append(TextMark(point.place.span, tone_of(point)))
            if theirs and tone_of(point) != CONTENT:
                their_marks.append(TextMark(_counterpart(point.place, theirs), "good"))
    whole = next((each for each in points if not each.place.element), None)
    tone, is_gap = tone_of(whole) if whole else "", bool(whole and whole.place.is_gap)
    right = _cell(comparison.theirs, row.theirs, their_parts, their_marks, "good" * is_gap)
    if whole and is_gap:
        note = f"{whole.lacking or whole.place.tag or 'A segment'} is missing"
        return Cell(depth=right.depth, tone=tone, note=note), right
    return _cell(comparison.ours, row.ours, our_parts, our_marks, tone), right


def _cell(
    outline: Outline, index: int | None, parts: dict[Part, Span], marks: list[TextMark], tone: str
) -> Cell:
    if index is None:
        return Cell()
    segment, message = outline.segment(index), outline.message
    span = Span(segment.start, segment.stop)
    line = Line(LineKind.SEGMENT, span, message.interchange, message.position_of(segment))
    depth = len([*outline.shape.lineage(index)]) - 1
    note = "… the rest is too long to show" * (span.end - span.start > _LONGEST)
    return Cell(line, depth, parts, marks, tone, note)


def place_of(segment_place: Place, part: Part, parts: Sequence[Part]) -> Place:
    """The place of a value, without the numbers that say nothing."""
    element, occurrence, component = part
    siblings = [each for each in parts if each[0] == element]
    has_components = any(each[2] > 1 for each in siblings)
    repeats = any(each[1] > 1 for each in siblings)
    return segment_place.inside(
        element, component if has_components else None, occurrence if repeats else None
    )


def _parts(segment: Segment | None) -> dict[Part, Span]:
    found = (
        ((element, occurrence, component), value.span)
        for element, whole in enumerate(segment.elements if segment else (), 1)
        for occurrence, each in enumerate(whole.occurrences, 1)
        for component, value in enumerate(each.components, 1)
        if element > 1
    )
    return dict(islice(found, _LONGEST))


def _unlike(
    segment: Segment, parts: dict[Part, Span], other: Segment, others: dict[Part, Span]
) -> Iterator[TextMark]:
    for part, span in parts.items():
        value = segment.tokenizer.value(*span)
        if value and (part not in others or value != other.tokenizer.value(*others[part])):
            yield TextMark(span, CONTENT)


def _counterpart(place: Place, segment: Segment) -> Span:
    """A lone value stands for the first component of a composite."""
    assert place.element and place.segment
    is_lone = not place.is_absent and len(place.segment.components(place.element)) == 1
    found = segment.elements.at(place.element)
    if place.component or is_lone:
        found = found.occurrences.at(place.occurrence or 1).components.at(place.component or 1)
    return found.span
