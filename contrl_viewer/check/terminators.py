"""Misplaced terminators. One of them garbles two segments and the count, yet is one fault."""

import re

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.segments import TAG
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import message_place
from contrl_viewer.edifact.segment import as_number


def surplus_of(message: Message) -> int:
    """How many more segments the message has than its UNT states."""
    trailer = None if message.is_package else message.trailer
    stated = as_number(trailer.value(2)) if trailer else None
    return 0 if stated is None else len(message.counted_starts) - stated


def is_split_by_data(message: Message, tags: list[str]) -> bool:
    """Whether unreleased terminators in the data account for the whole surplus."""
    surplus = surplus_of(message)
    return surplus > 0 and surplus == sum(not TAG.fullmatch(tag) for tag in tags)


def merged_segments(message: Message) -> list[Fault]:
    """Segments that run into the next one, if they account for all that the count lacks."""
    lacking = -surplus_of(message)
    interchange = message.interchange
    characters = interchange.characters
    if lacking <= 0 or characters.ends_at_line_break:
        return []
    released = re.escape(characters.release + characters.terminator) + rb"\s*"
    ends = [released] * bool(characters.release) + [rb"[\r\n]"] * (not interchange.wrap_width)
    pattern = re.compile(
        rb"(%s)([A-Z]{3})%s" % (b"|".join(ends) or b"(?!)", re.escape(characters.element))
    )
    whole, faults = message_place(message), []
    for segment in interchange.segments_in(message.extent):
        for match in pattern.finditer(interchange.tokenizer.data, *segment.span):
            release, cause = characters.release.decode("latin-1"), "its terminator is missing"
            if match[1].strip():
                cause = f"the “{release}” at its end must be written “{release * 2}”"
            text = f"This segment runs into the {match[2].decode()} after it: {cause}."
            faults.append(Fault(Code.INVALID_SERVICE_CHARACTER, whole.at_segment(segment), text))
    return faults if len(faults) == lacking else []
