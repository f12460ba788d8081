"""Checking headers and trailers: pairs, counts, references and duplicates."""

from collections.abc import Iterator

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.terminators import is_split_off, malformed_tag_fault
from contrl_viewer.edifact.envelope import Group, Interchange, Message
from contrl_viewer.edifact.place import (
    Place,
    advice_place,
    group_place,
    interchange_place,
    message_place,
    owner_at,
    place_at,
)
from contrl_viewer.edifact.segment import SECURITY_TAGS, as_number
from contrl_viewer.wording import capitalised, counted, quoted, visible

_SYNTAX_VERSIONS = ("1", "2", "3", "4", "X")


def interchange_faults(interchange: Interchange) -> Iterator[Fault]:
    whole = interchange_place(interchange)
    groups = interchange.groups
    if fault := interchange.opening.advice_fault:
        yield Fault(Code.BAD_ADVICE, advice_place(interchange), f"The UNA is not usable. {fault}")
    yield from _form_faults(whole)
    grouped = sum(group.message_count for group in groups)
    is_mixed = bool(groups) and grouped < interchange.message_count
    count, noun = (len(groups), "group") if groups else (interchange.message_count, "message")
    yield from _pair_faults(whole, interchange.reference, None if is_mixed else count, noun)
    if is_mixed:
        outside = counted(interchange.message_count - grouped, "message")
        text = f"The interchange has groups, and {outside} outside them."
        yield Fault(Code.GROUPS_MIXED, whole, text)
    if not (groups or interchange.message_count or interchange.loose):
        yield Fault(Code.EMPTY, whole, "The interchange holds no message.")
    for run in interchange.loose:
        strays = [each for each in interchange.segments_in(run) if each.tag not in SECURITY_TAGS]
        if strays:
            yield _stray_fault(owner_at(interchange, run.start).at_segment(strays[0]), len(strays))


def _stray_fault(place: Place, count: int) -> Fault:
    if is_split_off(place):
        return malformed_tag_fault(place)
    name = "This segment" if place.may_be_password else f"Segment {quoted(place.tag or '')}"
    more = f", with {count - 1:,} more after it" if count > 1 else ""
    return Fault(Code.OUTSIDE_MESSAGE, place, f"{name} stands outside any message{more}.")


def _form_faults(whole: Place) -> Iterator[Fault]:
    interchange = whole.interchange
    if guess := interchange.opening.guess:
        yield Fault(Code.INVALID_SERVICE_CHARACTER, whole, guess)
    if interchange.inner_line_break is not None and not interchange.wrap_width:
        place = place_at(interchange, interchange.inner_line_break)
        text = "A line break stands inside this segment, and perhaps inside later ones."
        yield Fault(Code.INVALID_CHARACTER, place, text, is_warning=True)
    if interchange.header is None:
        return
    header = whole.envelope(trailer=False)
    if interchange.version and interchange.version not in _SYNTAX_VERSIONS:
        text = f"There is no syntax version {quoted(interchange.version)}; it is 1 to 4."
        yield Fault(Code.SYNTAX_NOT_SUPPORTED, header.inside(2, 2), text)
    if conflict := interchange.encoding_conflict:
        yield Fault(Code.INVALID_CHARACTER, header.inside(2, 1), conflict, is_warning=True)


def group_faults(interchange: Interchange, group: Group) -> Iterator[Fault]:
    whole = group_place(interchange, group)
    yield from _pair_faults(whole, group.reference, group.message_count, "message")
    if group.header and not group.message_count:
        yield Fault(Code.EMPTY, whole, f"{capitalised(whole.owner_name)} holds no message.")
    if interchange.syntax < 4 and group.message_count:
        types = interchange.types
        first = types[group.first_message]
        for index in group.message_indexes:
            if first and types[index] not in (first, ""):
                text = f"This is a {quoted(types[index])} in a group of {quoted(first)} messages."
                yield Fault(Code.MIXED_TYPES, message_place(interchange.message(index)), text)
                break


def message_envelope_faults(message: Message) -> Iterator[Fault]:
    interchange = message.interchange
    whole = message_place(message)
    objects = [raw for raw in interchange.objects_in(message.extent) if raw.header.tag == "UNO"]
    length = None
    for raw in objects:
        length = raw.span.end - raw.span.start
        if raw.stated_length not in (None, length):
            text = f"The UNO states {raw.stated_length:,} bytes, but the object has {length:,}."
            yield Fault(Code.WRONG_COUNT, whole.at_segment(raw.header).inside(5, 1), text)
            length = None  # the UNP most likely repeats the same mistake
    if message.is_package:
        yield from _pair_faults(whole, message.reference, length, "byte")
    else:
        count = len(message.counted_starts) if message.header else None
        yield from _pair_faults(whole, message.reference, count, "segment")


def _pair_faults(whole: Place, reference: str, count: int | None, noun: str) -> Iterator[Fault]:
    header, trailer = whole.envelope(trailer=False), whole.envelope(trailer=True)
    owner = whole.owner_name
    for place, role in ((header, "header"), (trailer, "trailer")):
        if place.is_gap:
            yield Fault(Code.MISSING, place, f"{capitalised(owner)} has no {role} ({place.tag}).")
        elif place is trailer or not whole.message:  # a UNH can only be cut off, with its message
            yield from _unterminated(place)
    if trailer.segment is None:
        return
    stated, repeated = as_number(trailer.segment.value(2)), trailer.segment.value(3)
    if stated is not None and count is not None and stated != count:
        text = f"The {trailer.tag} states {counted(stated, noun)}, but {owner} has {count:,}."
        yield Fault(Code.WRONG_COUNT, trailer.inside(2), text)
    if reference and repeated and repeated != reference:
        text = (
            f"The {header.tag} has the reference {quoted(reference)}, "
            f"but the {trailer.tag} has {quoted(repeated)}."
        )
        yield Fault(Code.REFERENCES_DIFFER, trailer.inside(3), text)


def _unterminated(place: Place) -> Iterator[Fault]:
    characters = place.interchange.characters
    if place.segment and not (place.segment.is_terminated or characters.ends_at_line_break):
        terminator = visible(characters.terminator.decode("latin-1"))
        text = f"The {place.tag} has no terminator: it must end with “{terminator}”."
        yield Fault(Code.INVALID_SERVICE_CHARACTER, place, text)


def without_repeated_reference(faults: list[Fault]) -> Iterator[Fault]:
    """A trailer that faithfully repeats a bad reference is not a second fault."""
    for fault in faults:
        place = fault.place
        owner = place.message or place.group or place.interchange
        is_reference = place.element == 3 and place.segment == owner.trailer and owner.header
        if not (is_reference and (place.value or "") == owner.reference):
            yield fault


def duplicate_faults(interchange: Interchange) -> Iterator[Fault]:
    """A reference must be unique among the groups, and among a group's messages of one kind."""
    references: set[str] = set()
    for group in interchange.groups:
        if group.header and group.reference in references:
            yield _duplicate(group_place(interchange, group), 6)
        references.update(filter(None, [group.reference]))
    if not interchange.repeats_references:
        return
    seen: set[tuple[object, ...]] = set()
    for message in interchange.messages():
        key = (message.group, message.reference, *message.identifier)
        if key in seen and message.reference and message.header:
            yield _duplicate(message_place(message), 2)
        seen.add(key)


def repeated_interchange_faults(interchanges: list[Interchange]) -> Iterator[Fault]:
    seen: set[tuple[object, ...]] = set()
    for interchange in interchanges:
        key = (interchange.sender, interchange.recipient, interchange.reference)
        if interchange.header and interchange.reference and interchange.message_count:
            if key in seen:
                yield _duplicate(interchange_place(interchange), 6)
            seen.add(key)


def _duplicate(whole: Place, element: int) -> Fault:
    text = f"{capitalised(whole.owner_name)} has the same reference as an earlier one in this file."
    return Fault(Code.DUPLICATE, whole.envelope(trailer=False).inside(element), text)
