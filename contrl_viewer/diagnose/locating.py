"""From the numbers in a report to a place in the subject."""

from itertools import islice

from contrl_viewer.answers.claim import Pointer
from contrl_viewer.contrl.security import security_pairs
from contrl_viewer.diagnose.counting import Counting
from contrl_viewer.diagnose.location import Location, Unresolved
from contrl_viewer.diagnose.pairing.targets import MOST_CANDIDATES, WRONG_FILE, Target
from contrl_viewer.diagnose.quoted import quoted_places
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import (
    Place,
    advice_place,
    group_place,
    interchange_place,
    message_place,
)
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.wording import capitalised, counted, quoted

_NOWHERE = Location()


def locate(pointer: Pointer, target: Target, counting: Counting, library: Library) -> Location:
    if not target.places:
        nearest = next(iter(target.suspects), None)
        return Location(reason=target.reason, nearest=nearest, is_guess=True)
    places: list[Place] = []
    failure = _NOWHERE
    for whole in target.places:
        try:
            is_quoted = pointer.quotation and whole.message
            places += (
                quoted_places(whole, pointer, library.rulebook_at(whole))
                if is_quoted
                else _within(whole, pointer, counting)
            )
        except Unresolved as unresolved:
            failure = unresolved.location
    if not places:
        return failure if target.certain else Location(reason=failure.reason)
    if pointer.quotation and not target.certain:  # what it quotes may tell the messages apart
        places = [each for each in places if not each.is_whole] or places
    if target.certain and len(places) == 1:
        return Location(places[0])
    reason, candidates = _why_ambiguous(pointer, target), tuple(places[:MOST_CANDIDATES])
    return Location(reason=reason, candidates=candidates, is_guess=not target.certain)


def _why_ambiguous(pointer: Pointer, target: Target) -> str:
    if target.reason:
        return target.reason
    if pointer.quotation:
        return "What the partner quotes stands in more than one place."
    if pointer.tag:
        return f"There is more than one {quoted(pointer.tag)}, and the CONTRL does not say which."
    return "The CONTRL gives an element position, but not whether it means header or trailer."


def _within(whole: Place, pointer: Pointer, counting: Counting) -> list[Place]:
    if pointer.quotation:
        segments = (
            _tagged_segments(whole, pointer.quotation.tag) if pointer.quotation.tag else [whole]
        )
    elif pointer.segment is not None:
        segments = [_numbered_segment(whole, pointer, counting)]
    elif pointer.security_reference:
        segments = [_security_segment(whole, pointer)]
    elif pointer.tag:
        segments = _tagged_segments(whole, pointer.tag)
    elif pointer.element:
        segments = [whole.envelope(trailer=False), whole.envelope(trailer=True)]
    else:
        return [whole]
    if not pointer.element:
        return segments
    # The UNA has no elements, and a missing segment has none to point at.
    return [_element(each, pointer, counting) if each.segment else each for each in segments]


def _number(text: str, name: str, nearest: Place, least: int = 1) -> int:
    number = as_number(text)
    if number is not None and number >= least:
        return number
    if not text.strip():
        raise Unresolved(f"The CONTRL gives no {name} position.", nearest)
    if number is None:
        raise Unresolved(f"The {name} position {quoted(text)} is not a number.", nearest)
    raise Unresolved(f"There is no {name} position {number}; they start at {least}.", nearest)


def _numbered_segment(whole: Place, pointer: Pointer, counting: Counting) -> Place:
    message = whole.message
    assert message is not None
    shift = counting.gap_shift if pointer.is_gap else 0
    position = _number(pointer.segment or "", "segment", whole, 1 - shift) + shift
    if (start := message.counted_start(position)) is None:
        count = len(message.counted_starts)
        reason = (
            f"The CONTRL names segment {position - shift:,}, but {message} has only "
            f"{counted(count, 'segment')}; {WRONG_FILE}"
        )
        raise Unresolved(reason, whole)
    place = whole.at_segment(message.segment_at(start), position)
    if not pointer.is_gap:
        return place
    if place.segment == message.trailer:
        reason = (
            f"The CONTRL points at the trailer (segment {position}), "
            "as some partners do for any gap. "
            f"A segment is missing somewhere in {message}."
        )
        raise Unresolved(reason, whole, is_at_trailer=True)
    return place.gap_after()


def _element(segment: Place, pointer: Pointer, counting: Counting) -> Place:
    shift = counting.element_shift
    first, second, third, *_ = *pointer.element, "", ""
    element = _number(first, "element", segment, 1 - shift) + shift
    component = _number(second, "component", segment) if (second := second.strip()) else None
    occurrence = _number(third, "occurrence", segment) if (third := third.strip()) else None
    if occurrence and occurrence > 1 and not segment.interchange.characters.repetition:
        reason = (
            f"The CONTRL names occurrence {occurrence}, but this interchange has no repetition "
            "separator, so nothing in it repeats."
        )
        raise Unresolved(reason, segment.inside(element))
    return segment.inside(element, component, occurrence)


def _security_segment(whole: Place, pointer: Pointer) -> Place:
    reference = pointer.security_reference
    segments = security_pairs(whole).get(reference)
    if not segments:
        reason = f"{capitalised(whole.owner_name)} has no security header {quoted(reference)}."
        raise Unresolved(reason, whole)
    position = _number(pointer.security_position, "security segment", whole)
    if position > len(segments):
        reason = f"Security group {quoted(reference)} has only {counted(len(segments), 'segment')}."
        raise Unresolved(reason, whole)
    place = whole.at_segment(segments[position - 1])
    if pointer.is_gap:
        return place.gap_after(pointer.tag or None)
    if pointer.tag not in ("", place.tag):
        reason = f"Security segment {position} is a {place.tag}, not a {quoted(pointer.tag)}."
        raise Unresolved(reason, place)
    return place


def _tagged_segments(whole: Place, tag: str) -> list[Place]:
    """Partners also name tags that belong to another level, or to no service segment."""
    interchange = whole.interchange
    if tag == "UNA":
        return [advice_place(interchange)]
    if tag in whole.envelope_tags:
        owners = [whole]
    elif tag in ("UNB", "UNZ"):
        owners = [interchange_place(interchange)]
    elif tag in ("UNG", "UNE"):
        groups = [whole.group] if whole.group else interchange.groups[:MOST_CANDIDATES]
        owners = [group_place(interchange, group) for group in groups]
    elif whole.message is None and tag in ("UNH", "UNT", "UNO", "UNP"):
        inside = (m for m in interchange.messages() if whole.group in (None, m.group))
        fitting = (message for message in inside if tag in message.envelope_tags)
        owners = [*map(message_place, islice(fitting, MOST_CANDIDATES))]
    else:
        owners = []
    places = [owner.envelope(trailer=tag == owner.envelope_tags[1]) for owner in owners]
    if not places:
        segments = interchange.loose_segments()
        if whole.message:
            segments = interchange.segments_in(whole.message.extent)
        tagged = (
            each
            for each in segments
            if each.tag == tag and interchange.group_at(each.start) is whole.group
        )
        places = [*map(whole.at_segment, islice(tagged, MOST_CANDIDATES))]
    if not places:
        raise Unresolved(f"{capitalised(whole.owner_name)} has no segment {quoted(tag)}.", whole)
    return places
