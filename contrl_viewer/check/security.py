"""The security segments of syntax 4 come in pairs. What they secure is not verified."""

from collections.abc import Iterable, Iterator

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Segment

# The header and the trailer, each with the position of the reference that ties them.
_PAIRS = ((("USH", 3), ("UST", 2)), (("USD", 3), ("USU", 3)))


def security_faults(whole: Place, segments: Iterable[Segment]) -> Iterator[Fault]:
    """`segments` are the security segments of that message, group or interchange itself."""
    if whole.interchange.syntax < 4:
        return
    places = [*map(whole.at_segment, segments)]
    for header, trailer in _PAIRS:
        yield from _pair_faults(whole, places, header, trailer)


def _pair_faults(
    whole: Place, places: list[Place], header: tuple[str, int], trailer: tuple[str, int]
) -> Iterator[Fault]:
    (header_tag, header_at), (trailer_tag, trailer_at) = header, trailer
    unclosed: dict[str, int] = {}
    unopened: list[Place] = []
    for place in places:
        if place.tag == header_tag:
            reference = place.inside(header_at).value or ""
            unclosed[reference] = unclosed.get(reference, 0) + 1
        elif place.tag == trailer_tag:
            if unclosed.get(reference := place.inside(trailer_at).value or ""):
                unclosed[reference] -= 1
            else:
                unopened.append(place)
    references = [reference for reference, count in unclosed.items() for _ in range(count)]
    for place in unopened:
        stated = place.inside(trailer_at)
        if not references:
            yield kinds.UNOPENED.at(place, header=header_tag)
        elif (reference := references.pop()) and stated.value:
            yield kinds.REFERENCES_DIFFER.at(
                stated, header=header_tag, wanted=reference, value=stated.value
            )
    end = whole.envelope(trailer=True)
    for reference in references if end.segment else ():  # else it is cut off, which is one fault
        gap = whole.at_gap(end.span.start, end.position and end.position - 1, trailer_tag)
        yield kinds.UNCLOSED.at(gap, header=header_tag, value=reference)
