"""Checking headers and trailers: pairs, counts, references and duplicates."""

import re
from collections import Counter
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
_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?([eE]-?[0-9]+)?")
_TEST_INDICATOR = 12


def interchange_faults(interchange: Interchange) -> Iterator[Fault]:
    whole = interchange_place(interchange)
    groups = interchange.groups
    yield from _advice_faults(interchange)
    yield from _form_faults(whole)
    grouped = sum(group.message_count for group in groups)
    is_mixed = bool(groups) and grouped < interchange.message_count
    count, noun = (len(groups), "group") if groups else (interchange.message_count, "message")
    is_unknown = is_mixed or _is_encrypted(whole)
    yield from _pair_faults(whole, interchange.reference, None if is_unknown else count, noun)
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


def _is_encrypted(whole: Place) -> bool:
    """Whether the content of this very message, group or interchange is hidden from us."""
    return any(
        raw.header.tag == "USD" and owner_at(whole.interchange, raw.header.start) == whole
        for raw in whole.interchange.objects_in(whole.span)
    )


def _advice_faults(interchange: Interchange) -> Iterator[Fault]:
    opening, place = interchange.opening, advice_place(interchange)
    if opening.advice_fault:
        yield Fault(Code.BAD_ADVICE, place, f"The UNA is not usable. {opening.advice_fault}")
    if opening.advice_fault or not opening.advice:
        return
    written = interchange.tokenizer.unwrapped(*opening.advice)[3:].decode("latin-1")
    decimal, reserved = written[2:3], written[4:5]
    if twice := [each for each in written if each != " " and written.count(each) > 1]:
        yield Fault(Code.BAD_ADVICE, place, f"The UNA gives {quoted(twice[0])} two jobs.")
    elif decimal not in ".,":  # syntax 4 takes either mark, whatever the UNA says
        text = f"The UNA names {quoted(decimal)} as the decimal mark, which must be “.” or “,”."
        yield Fault(Code.BAD_ADVICE, place, text, is_warning=interchange.syntax > 3)
    elif reserved != " " and interchange.syntax < 4:
        text = (
            f"The fifth character of the UNA is {quoted(reserved)}; before syntax 4 it is a space."
        )
        yield Fault(Code.BAD_ADVICE, place, text, is_warning=True)


def _form_faults(whole: Place) -> Iterator[Fault]:
    interchange = whole.interchange
    if guess := interchange.opening.guess:
        yield Fault(Code.INVALID_SERVICE_CHARACTER, whole, guess)
    if interchange.inner_line_break is not None and not interchange.wrap_width:
        place = place_at(interchange, interchange.inner_line_break)
        text = "A line break stands inside this segment, and perhaps inside later ones."
        yield Fault(Code.INVALID_CHARACTER, place, text, is_warning=True)
    if interchange.header:
        yield from _header_faults(whole.envelope(trailer=False))


def _header_faults(header: Place) -> Iterator[Fault]:
    interchange = header.interchange
    is_version_4, charset = interchange.syntax > 3, interchange.charset
    # Another agency, such as IATA, may have sets that we do not know.
    if charset.codec is None and re.fullmatch("UNO[A-Z]", charset.identifier.upper()):
        code = Code.CHARACTER_SET_NOT_SUPPORTED if is_version_4 else Code.SYNTAX_NOT_SUPPORTED
        text = f"There is no character set {quoted(charset.identifier)}. The usual one is UNOC."
        yield Fault(code, header.inside(2, 1), text)
    indicator = header.inside(_TEST_INDICATOR)
    if re.fullmatch("[6-9]" if is_version_4 else "[2-9]", indicator.value or ""):
        allowed = "1 to 5" if is_version_4 else "1"
        text = f"Test indicator (0035) must be {allowed} for a test, and is otherwise left out."
        yield Fault(Code.INVALID_VALUE, indicator, text)
    if interchange.version and interchange.version not in _SYNTAX_VERSIONS:
        text = f"There is no syntax version {quoted(interchange.version)}; it is 1 to 4."
        yield Fault(Code.SYNTAX_NOT_SUPPORTED, header.inside(2, 2), text)
    if conflict := interchange.encoding_conflict:
        yield Fault(Code.INVALID_CHARACTER, header.inside(2, 1), conflict, is_warning=True)


def group_faults(interchange: Interchange, group: Group) -> Iterator[Fault]:
    whole = group_place(interchange, group)
    count = None if _is_encrypted(whole) else group.message_count
    yield from _pair_faults(whole, group.reference, count, "message")
    if group.header and count == 0:
        yield Fault(Code.EMPTY, whole, f"{capitalised(whole.owner_name)} holds no message.")
    if interchange.syntax < 4:
        yield from _stranger_faults(whole, group)


def _stranger_faults(whole: Place, group: Group) -> Iterator[Fault]:
    """Before syntax 4 a group holds one type of message, which its UNG names."""
    interchange, indexes = whole.interchange, group.message_indexes
    types = Counter(filter(None, interchange.types[indexes.start : indexes.stop]))
    if not types:
        return
    commonest = types.most_common(1)[0][0]
    named = group.header.value(2) if group.header else ""
    # Some partners agree on a name of their own for the group.
    expected = named if named in types or re.fullmatch("[A-Z]{6}", named) else commonest
    if len(types) == 1:
        if expected != commonest:
            text = f"The UNG announces {quoted(expected)}, but the group holds {quoted(commonest)}."
            yield Fault(Code.INVALID_VALUE, whole.envelope(trailer=False).inside(2), text)
        return
    for index in indexes:
        if (found := interchange.types[index]) not in (expected, ""):
            text = f"This message is of type {quoted(found)}, in a group for {quoted(expected)}."
            yield Fault(Code.MIXED_TYPES, message_place(interchange.message(index)), text)


def message_envelope_faults(message: Message) -> Iterator[Fault]:
    whole = message_place(message)
    length = None
    for raw in message.interchange.objects_in(message.extent):
        is_object = raw.header.tag == "UNO"
        header, size = whole.at_segment(raw.header), raw.span.end - raw.span.start
        stated = header.inside(5, 1) if is_object else header.inside(2)
        faults = [*_count_faults(stated, size, "byte", "the object" if is_object else "the data")]
        yield from faults
        if is_object:
            length = None if faults else size  # the UNP most likely repeats the same mistake
    if message.is_package:
        yield from _pair_faults(whole, message.reference, length, "byte")
    else:
        is_known = message.header and not _is_encrypted(whole)
        count = len(message.counted_starts) if is_known else None
        yield from _pair_faults(whole, message.reference, count, "segment")


def _count_faults(place: Place, count: int | None, noun: str, owner: str) -> Iterator[Fault]:
    """`count` is None where it cannot be known. What is no number is left to the value's check."""
    written = place.value or ""
    truth = "" if count is None else f"{owner} has {count:,}"
    if (stated := as_number(written)) is not None:
        if count not in (None, stated):
            text = f"The {place.tag} states {counted(stated, noun)}, but {truth}."
            yield Fault(Code.WRONG_COUNT, place, text)
    elif (number := _NUMBER.fullmatch(written)) and (place.interchange.syntax > 3 or not number[1]):
        text = f"The {place.tag} states {quoted(written)} {noun}s, but a count is plain digits"
        yield Fault(Code.WRONG_COUNT, place, f"{text}; {truth}." if truth else f"{text}.")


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
    repeated = trailer.segment.value(3)
    yield from _count_faults(trailer.inside(2), count, noun, owner)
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
