"""Misplaced terminators. One of them garbles two segments and the count, yet is one fault."""

import re

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault, Problem
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import TAG, as_number
from contrl_viewer.wording import quoted

_NEARLY_A_TAG = re.compile(r"\w{2,4}")
# What stands before the rest of L'EAU, O'DAY, DELL'ORO or 40' DRY, but not after UNS+D'.
_IN_TEXT = re.compile(
    rb"(?:(?<!UNS)[^A-Z][DLO]'|[A-Z]LL'|[A-Z]S' |[ :+][0-9]{1,2}' )\Z", re.IGNORECASE
)


def surplus_of(message: Message) -> int:
    """How many more segments the message has than its UNT states."""
    trailer = None if message.is_package else message.trailer
    stated = as_number(trailer.value(2)) if trailer else None
    return 0 if stated is None else len(message.counted_starts) - stated


def how_to_write(character: bytes, characters: ServiceCharacters) -> Problem:
    """The advice for a service character that was meant as text."""
    kind = kinds.HOW_TO_WRITE if characters.release else kinds.CANNOT_BE_WRITTEN
    return kind(character=character, release=characters.release)


def is_split_off(place: Place, rulebook: Rulebook | None = None) -> bool:
    """Whether this "segment" is the rest of a value that holds a terminator.

    Only with a rulebook can a piece be known that happens to look like a tag.
    """
    segment, message, tag = place.segment, place.message, place.tag or ""
    data, characters = place.interchange.tokenizer.data, place.interchange.characters
    if segment is None or characters.ends_at_line_break or segment.start == segment.end:
        return False
    before = data[max(0, segment.start - 16) : segment.start]
    before = before.translate(None, characters.ignored if place.interchange.wrap_width else b"")
    if not before.rstrip(b" ").endswith(characters.terminator):
        return False
    if TAG.fullmatch(tag):
        is_unknown = rulebook is not None and rulebook.segment(tag) is None
        is_word = _IN_TEXT.search(before.replace(characters.terminator, b"'"))
        return bool(is_unknown and is_word and message and surplus_of(message) > 0)
    is_mistyped = _NEARLY_A_TAG.fullmatch(tag) and len(segment.elements) > 1
    return not is_mistyped or (message is not None and surplus_of(message) > 0)


def pieces_in(message: Message, tags: list[str], rulebook: Rulebook) -> list[int]:
    """The indexes of what seem to be no segments. They are none if the count bears that out."""
    surplus, whole, starts = surplus_of(message), message_place(message), message.segment_starts

    def is_piece(index: int) -> bool:
        segment = message.segment_at(starts[index])
        return not segment.written or is_split_off(whole.at_segment(segment), rulebook)

    garbled = [index for index, tag in enumerate(tags) if not TAG.fullmatch(tag)]
    if surplus <= 0:  # then a garbled tag is more likely mistyped
        return [*filter(is_piece, garbled)]
    unknown = (index for index, tag in enumerate(tags) if rulebook.segment(tag) is None)
    return sorted({*garbled, *filter(is_piece, unknown if len(garbled) < surplus else ())})


def malformed_tag_fault(place: Place) -> Fault:
    """For a segment, or its first element, that does not start with a tag or only seems to."""
    whole, tag, characters = place.whole_segment(), place.tag or "", place.interchange.characters
    piece = quoted(tag) if tag and not whole.may_be_password else "This"
    if is_split_off(whole) or TAG.fullmatch(tag):
        fault = (kinds.SPLIT_OFF if place.message else kinds.SPLIT_OFF_ENVELOPE).at(
            place, piece=piece
        )
        return fault.with_remark(how_to_write(characters.terminator, characters))
    if not tag:
        return (kinds.NO_TAG if whole.span.start < whole.span.end else kinds.EMPTY_SEGMENT).at(
            place
        )
    return (kinds.SMALL_TAG if TAG.fullmatch(tag.upper()) else kinds.BAD_TAG).at(place, piece=piece)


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
    if not pattern.search(interchange.tokenizer.data, *message.extent):
        return []
    whole, faults = message_place(message), []
    for segment in interchange.segments_in(message.extent):
        for match in pattern.finditer(interchange.tokenizer.data, *segment.span):
            kind = kinds.RELEASED_TERMINATOR if match[1].strip() else kinds.LOST_TERMINATOR
            fault = kind.at(whole.at_segment(segment), following=match[2], characters=characters)
            hint = how_to_write(characters.release, characters) if match[1].strip() else None
            faults.append(fault.with_remark(hint))
    return faults if len(faults) == lacking else []
