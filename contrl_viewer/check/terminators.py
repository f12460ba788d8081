"""Misplaced terminators. One of them garbles two segments and the count, yet is one fault."""

import re
from bisect import bisect_right

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place, segment_place_at
from contrl_viewer.edifact.segment import TAG, Segment, as_number
from contrl_viewer.wording import quoted, sentences, visible

_NEARLY_A_TAG = re.compile(r"\w{2,4}")
# What stands before the rest of L'EAU, O'DAY, DELL'ORO or JONES' BAR, but not after UNS+D'.
_IN_TEXT = re.compile(rb"(?:(?<!UNS)[^A-Z][DLO]'|[A-Z]LL'|[A-Z]S' )\Z", re.IGNORECASE)


def surplus_of(message: Message) -> int:
    """How many more segments the message has than its UNT states."""
    trailer = None if message.is_package else message.trailer
    stated = as_number(trailer.value(2)) if trailer else None
    return 0 if stated is None else len(message.counted_starts) - stated


def how_to_write(character: bytes, characters: ServiceCharacters) -> str:
    """The advice for a service character that was meant as text."""
    shown, release = (visible(each.decode("latin-1")) for each in (character, characters.release))
    if not release:
        return f"A value cannot hold “{shown}”, since this interchange has no release character."
    return f"In a value, “{shown}” must be written “{release}{shown}”."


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


def split_pieces(message: Message, tags: list[str], rulebook: Rulebook) -> set[int]:
    """The indexes of what are no segments, if they account for all that the count lacks."""
    if (surplus := surplus_of(message)) <= 0:
        return set()
    pieces = {index for index, tag in enumerate(tags) if not TAG.fullmatch(tag)}
    if len(pieces) < surplus:
        whole, starts = message_place(message), message.segment_starts
        pieces.update(
            index
            for index, tag in enumerate(tags)
            if rulebook.segment(tag) is None
            and is_split_off(whole.at_segment(message.segment_at(starts[index])), rulebook)
        )
    return pieces if len(pieces) == surplus else set()


def split_off_fault(place: Place, rulebook: Rulebook | None = None) -> Fault | None:
    """The fault on the piece after this place's segment, if that piece is its split-off end."""
    segment, message, interchange = place.segment, place.message, place.interchange
    if segment is None:
        return None
    if message:
        if rulebook and rulebook.segment(_tag_after(segment, message)):
            return None  # which spares splitting the message
        following = bisect_right(starts := message.segment_starts, segment.start)
        if following == len(starts):
            return None
        piece = place.at_segment(message.segment_at(starts[following]))
    else:
        start = interchange.tokenizer.skip_gap(segment.stop, interchange.stop)
        if interchange.loose_run_at(start) is None:
            return None
        piece = segment_place_at(interchange, start)
    return _piece_fault(piece) if is_split_off(piece, rulebook) else None


def _tag_after(segment: Segment, message: Message) -> str:
    return message.segment_at(segment.tokenizer.skip_gap(segment.stop, message.stop)).tag


def malformed_tag_fault(place: Place) -> Fault:
    """For a segment, or its first element, that does not start with a tag."""
    whole, tag = place.whole_segment(), place.tag or ""
    if is_split_off(whole) or TAG.fullmatch(tag):
        return _piece_fault(place)
    if whole.span.start == whole.span.end:
        terminator = visible(place.interchange.characters.terminator.decode("latin-1"))
        text = f"This segment is empty: two “{terminator}” stand in a row."
    elif not tag:
        text = "This segment has no tag."
    else:
        is_small = TAG.fullmatch(tag.upper())
        rule = "is written in capitals" if is_small else "has three capital letters"
        text = f"{_name_of_piece(whole)} is not a segment tag. A tag {rule}."
    return Fault(Code.MISPLACED, place, text)


def _piece_fault(place: Place) -> Fault:
    characters = place.interchange.characters
    terminator = visible(characters.terminator.decode("latin-1"))
    text = sentences(
        f"{_name_of_piece(place.whole_segment())} is not a segment. It looks like the rest of "
        f"the one before, which a “{terminator}” in a value ended too early.",
        how_to_write(characters.terminator, characters),
    )
    return Fault(Code.MISPLACED if place.message else Code.OUTSIDE_MESSAGE, place, text)


def _name_of_piece(place: Place) -> str:
    return quoted(place.tag) if place.tag and not place.may_be_password else "This"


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
    release, terminator = (
        visible(each.decode("latin-1")) for each in (characters.release, characters.terminator)
    )
    whole, faults = message_place(message), []
    for segment in interchange.segments_in(message.extent):
        for match in pattern.finditer(interchange.tokenizer.data, *segment.span):
            cause = f"the “{terminator}” that should end it is missing."
            if match[1].strip():
                cause = f"the “{release}” at its end turns the “{terminator}” into text. "
                cause += how_to_write(characters.release, characters)
            text = f"This segment runs into the {match[2].decode()} after it: {cause}"
            faults.append(Fault(Code.INVALID_SERVICE_CHARACTER, whole.at_segment(segment), text))
    return faults if len(faults) == lacking else []
