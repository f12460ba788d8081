"""Checking headers and trailers: pairs, counts, references and duplicates."""

import re
from collections import Counter
from collections.abc import Iterator

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.terminators import is_split_off, malformed_tag_fault
from contrl_viewer.edifact.envelope import Group, Interchange, Message
from contrl_viewer.edifact.numbers import number_in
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

_SYNTAX_VERSIONS = ("1", "2", "3", "4", "X")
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
        yield kinds.GROUPS_MIXED.at(whole, count=interchange.message_count - grouped)
    if not (groups or interchange.message_count or interchange.loose):
        yield kinds.EMPTY.at(whole)
    for run in interchange.loose:
        strays = [each for each in interchange.segments_in(run) if each.tag not in SECURITY_TAGS]
        if strays:
            yield _stray_fault(owner_at(interchange, run.start).at_segment(strays[0]), len(strays))


def _stray_fault(place: Place, count: int) -> Fault:
    if is_split_off(place):
        return malformed_tag_fault(place)
    more = kinds.MORE_OUTSIDE(count=count - 1) if count > 1 else None
    return kinds.OUTSIDE_MESSAGE.at(place).with_remark(more)


def _is_encrypted(whole: Place) -> bool:
    """Whether the content of this very message, group or interchange is hidden from us."""
    return any(
        raw.header.tag == "USD" and owner_at(whole.interchange, raw.header.start) == whole
        for raw in whole.interchange.objects_in(whole.span)
    )


def _advice_faults(interchange: Interchange) -> Iterator[Fault]:
    opening, place = interchange.opening, advice_place(interchange)
    if opening.advice_fault:
        yield kinds.UNUSABLE_ADVICE.at(place)
    if opening.advice_fault or not opening.advice:
        return
    written = interchange.tokenizer.unwrapped(*opening.advice)[3:].decode("latin-1")
    decimal, reserved = written[2:3], written[4:5]
    if twice := [each for each in written if each != " " and written.count(each) > 1]:
        yield kinds.TWO_JOBS.at(place, character=twice[0])
    elif decimal not in ".,":  # syntax 4 takes either mark, whatever the UNA says
        yield kinds.ADVISED_MARK.at(place, character=decimal).as_warning(interchange.syntax > 3)
    elif reserved != " " and interchange.syntax < 4:
        yield kinds.ADVISED_REPETITION.at(place, character=reserved)


def _form_faults(whole: Place) -> Iterator[Fault]:
    interchange = whole.interchange
    if interchange.opening.guess:
        yield kinds.UNANNOUNCED_SEPARATORS.at(whole)
    if interchange.inner_line_break is not None and not interchange.wrap_width:
        yield kinds.LINE_BREAK.at(place_at(interchange, interchange.inner_line_break))
    if interchange.header:
        yield from _header_faults(whole.envelope(trailer=False))


def _header_faults(header: Place) -> Iterator[Fault]:
    interchange = header.interchange
    is_version_4, charset = interchange.syntax > 3, interchange.charset
    # Another agency, such as IATA, may have sets that we do not know.
    if charset.codec is None and re.fullmatch("UNO[A-Z]", charset.identifier.upper()):
        yield kinds.UNKNOWN_CHARSET.at(header.inside(2, 1), value=charset.identifier)
    indicator = header.inside(_TEST_INDICATOR)
    if re.fullmatch("[6-9]" if is_version_4 else "[2-9]", indicator.value or ""):
        yield kinds.TEST_INDICATOR.at(indicator, allowed="1 to 5" if is_version_4 else "1")
    if interchange.version and interchange.version not in _SYNTAX_VERSIONS:
        yield kinds.UNKNOWN_SYNTAX.at(header.inside(2, 2), value=interchange.version)
    if interchange.encoding_conflict:
        yield kinds.OTHER_ENCODING.at(header.inside(2, 1))


def group_faults(interchange: Interchange, group: Group) -> Iterator[Fault]:
    whole = group_place(interchange, group)
    count = None if _is_encrypted(whole) else group.message_count
    yield from _pair_faults(whole, group.reference, count, "message")
    if group.header and count == 0:
        yield kinds.EMPTY.at(whole)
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
            announced = whole.envelope(trailer=False).inside(2)
            yield kinds.OTHER_TYPE_ANNOUNCED.at(announced, wanted=expected, value=commonest)
        return
    for index in indexes:
        if (found := interchange.types[index]) not in (expected, ""):
            place = message_place(interchange.message(index))
            yield kinds.OTHER_TYPE.at(place, wanted=expected, value=found)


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
    if (stated := as_number(written)) is not None:
        if count not in (None, stated):
            yield kinds.WRONG_COUNT.at(place, stated=stated, noun=noun, owner=owner, count=count)
    elif (number := number_in(written)) and (place.interchange.syntax > 3 or not number.exponent):
        truth = None if count is None else kinds.TRUE_COUNT(owner=owner, count=count)
        yield kinds.NO_COUNT.at(place, value=written, noun=noun).with_remark(truth)


def _pair_faults(whole: Place, reference: str, count: int | None, noun: str) -> Iterator[Fault]:
    header, trailer = whole.envelope(trailer=False), whole.envelope(trailer=True)
    for place, role in ((header, "header"), (trailer, "trailer")):
        if place.is_gap:
            yield kinds.NO_ENVELOPE.at(place, role=role)
        elif place is trailer or not whole.message:  # a UNH can only be cut off, with its message
            yield from _unterminated(place)
    if trailer.segment is None:
        return
    repeated = trailer.segment.value(3)
    yield from _count_faults(trailer.inside(2), count, noun, whole.owner_name)
    if reference and repeated and repeated != reference:
        yield kinds.REFERENCES_DIFFER.at(
            trailer.inside(3), header=header.tag, wanted=reference, value=repeated
        )


def _unterminated(place: Place) -> Iterator[Fault]:
    characters = place.interchange.characters
    if place.segment and not (place.segment.is_terminated or characters.ends_at_line_break):
        yield kinds.UNTERMINATED.at(place)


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
    return kinds.DUPLICATE.at(whole.envelope(trailer=False).inside(element))
