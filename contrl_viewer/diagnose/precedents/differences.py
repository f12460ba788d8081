"""All the places at which a message departs from the precedents."""

from collections.abc import Iterator

from contrl_viewer.diagnose.precedents.contrast import Difference, Gap, Kind
from contrl_viewer.diagnose.precedents.message_diff import LackingSegment, MessageDiff
from contrl_viewer.diagnose.precedents.outline import Outline
from contrl_viewer.diagnose.precedents.usage import Position, filled_positions, value_at
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.qualifiers import QUALIFIER


def differences_in(outline: Outline, diff: MessageDiff) -> Iterator[Difference]:
    for lack in diff.lacks:
        if lack not in diff.replaced:
            gap = gap_of(outline, lack)
            yield Difference(gap.place, gap.text, Kind.ABSENT, gap.name)
    for index in range(len(outline.starts)):
        yield from differences_at(outline, diff, index)


def differences_at(outline: Outline, diff: MessageDiff, index: int) -> Iterator[Difference]:
    """Those of one segment and its values."""
    whole = diff.of_segment(index)
    if whole and whole.differs:
        place = outline.place(index)
        yield Difference(
            _part(place, QUALIFIER) if Kind.VALUE in whole.kind else place, whole.text, whole.kind
        )
    if not diff.is_namesake(index):
        return
    values = outline.segment(index).values()
    filled = {*filled_positions(values)}
    emptied = 0  # an element that is left out is one difference, not one for each component
    for position in sorted({*filled, *diff.positions(index)}):
        column = diff.column(index, position)
        contrast = column.contrast(value_at(values, position)) if column else None
        if contrast and contrast.differs and position[0] != emptied:
            emptied = 0 if any(each[0] == position[0] for each in filled) else position[0]
            yield Difference(_part(outline.place(index), position), contrast.text, contrast.kind)


def weight(difference: Difference) -> tuple[int, int]:
    """Segments come before values, and another name or number last."""
    place = difference.place
    return 2 if Kind.CONTENT in difference.kind else int(bool(place.element)), place.span.start


def gap_of(outline: Outline, lack: LackingSegment) -> Gap:
    return Gap(outline.place(lack.after).gap_after(lack.usage.tag), lack.usage.name, lack.text)


def _part(place: Place, position: Position) -> Place:
    assert place.segment
    element, component = position
    is_simple = component == 1 and len(place.segment.components(element)) == 1
    return place.inside(element, None if is_simple else component)
