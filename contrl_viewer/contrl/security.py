"""Security header and trailer groups, which a CONTRL addresses by reference and position."""

from collections.abc import Iterator

from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment


def security_pairs(whole: Place) -> dict[str, list[Segment]]:
    """By security reference (0534), the segments that 0138 counts; the USH is the first."""
    pairs: dict[str, list[Segment]] = {}
    current: list[Segment] = []
    for segment in _security_segments(whole):
        if segment.tag in ("USH", "UST"):
            reference = segment.value(3 if segment.tag == "USH" else 2)
            current = pairs.setdefault(reference, [])
        current.append(segment)
    return pairs


def _security_segments(whole: Place) -> Iterator[Segment]:
    if message := whole.message:
        return map(message.segment_at, sorted(message.security_starts))
    interchange = whole.interchange
    return (
        segment
        for segment in interchange.loose_segments()
        if segment.tag in SECURITY_TAGS and interchange.group_at(segment.start) is whole.group
    )


def security_counting_note(message: Message) -> str:
    if not message.security_starts:
        return ""
    if len(message.counted_starts) < len(message.segment_starts):
        return f"Security segments are not counted in {message}, since its UNT leaves them out."
    return f"Security segments are counted in {message}, since its UNT does not leave them out."
