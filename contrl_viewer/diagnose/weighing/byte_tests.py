"""The codes' own tests: what a partner can see in the bytes of a value, though our check lets it
pass or only warns."""

import re
from collections.abc import Iterable, Iterator

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.segments import name_of
from contrl_viewer.check.values import ValueRules
from contrl_viewer.diagnose.advice import is_code
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import LINE_BREAKS
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.wording import quoted

_ONE_LETTER = re.compile(r"(-?[\d.,]*)([^\W\d_])([\d.,]*)")
_TWO_MARKS = re.compile(r"-?\d+[.,]\d*[.,][\d.,]*")
_NO_PART_OF_A_NUMBER = re.compile(r"(?!^-)[^\d.,]")
# Quantities, amounts, prices, rates and measures, which some releases type as text.
_NUMBERS = ("6060", "6066", "5004", "5118", "5402", "5482", "6314")
_DIGITS_OF_A_NUMBER = 4


def value_spec(place: Place, rulebook: Rulebook) -> ElementSpec | None:
    """Of a composite that holds one value, that of its first component."""
    spec, field = rulebook.spec_at(place), place.field
    is_one_value = spec and spec.components and field and len(field.components) == 1
    return spec.component(1) if spec and is_one_value and not place.is_absent else spec


def is_figure(spec: ElementSpec | None) -> bool:
    """The UN numbers dates, amounts and measures from 2000, 5000 and 6000, and codes oddly."""
    return spec is not None and spec.id[0] in "256" and spec.id[-1] in "02468"


def byte_faults(place: Place, rulebook: Rulebook) -> list[Fault]:
    """For an element or a component. A warning is a fault that the partner may or may not see."""
    spec = value_spec(place, rulebook)
    problems = [*_separator_problems(place, rulebook)]
    if (value := place.value) and not place.may_be_password and place.element != 1:
        problems += _character_problems(place, value)
        if spec is None or not spec.components:
            is_binding = rulebook.binding_spec_at(place) is not None
            problems += _spelling_problems(value, spec)
            problems += _number_problems(value, spec)
            problems += _decimal_problems(place, value, spec)
            problems += _length_problems(place, value, spec, is_binding=is_binding)
    return [
        Fault(code, place, f"{name_of(place, spec)} {rest}", is_warning)
        for code, rest, is_warning in problems
    ]


def byte_faults_within(place: Place, rulebook: Rulebook) -> list[Fault]:
    """For each value of a segment, or of a whole message."""
    segments: Iterable[Segment] = [place.segment] if place.segment else []
    if place.is_whole and place.message:
        segments = place.interchange.segments_in(place.message.extent)
    return [
        fault
        for segment in segments
        for number, element in enumerate(segment.elements, 1)
        for index, part in enumerate(element.components, 1)
        if number > 1 and part.value
        for fault in byte_faults(place.at_segment(segment).inside(number, index), rulebook)
    ]


_Problem = tuple[Code, str, bool]


def _separator_problems(place: Place, rulebook: Rulebook) -> Iterator[_Problem]:
    assert place.segment is not None and place.element is not None
    elements = place.segment.elements
    if place.element > len(elements):
        return
    element = elements.at(place.element)
    parts = element.occurrences.at(place.occurrence or 1).components
    if len(parts) > max(parts.used, 1) and (place.component or parts.used) >= parts.used:
        yield Code.TRAILING_SEPARATOR, "ends in a separator with nothing after it.", False
    elif len(elements) > elements.used and place.element >= elements.used:
        text = "is followed by a separator with nothing after it."
        yield Code.TRAILING_SEPARATOR, text, place.element == 1
    is_undefined = not rulebook.binding_spec_at(place) and rulebook.binding_layout_at(place)
    if is_undefined and place.element > 1 and not place.is_absent:
        value = "" if place.may_be_password else f", {quoted(place.value or '')},"
        source = rulebook.source_of(place.tag or "")
        yield (
            Code.TOO_MANY_PARTS,
            f"of the {place.tag}{value} is more than {source} defines.",
            False,
        )


def _character_problems(place: Place, value: str) -> Iterator[_Problem]:
    interchange, (start, end) = place.interchange, place.span
    if not (interchange.wrap_width or interchange.characters.ends_at_line_break):
        # A place leaves out the line breaks at its edges.
        written = interchange.tokenizer.data[start - 1 : end + 1]
        if any(byte in written for byte in LINE_BREAKS):
            where = "is followed by" if written[-1] in LINE_BREAKS else "holds"
            text = f"{where} a line break inside the segment, which no character set allows."
            yield Code.INVALID_CHARACTER, text, False
    if interchange.encoding_conflict and not value.isascii():
        text = f"reaches the partner as other characters. {interchange.encoding_conflict}"
        yield Code.INVALID_CHARACTER, text, False


def _spelling_problems(value: str, spec: ElementSpec | None) -> Iterator[_Problem]:
    if not value.strip(" "):
        yield Code.MISSING, "holds only spaces, which count as no value.", True
    elif value != value.strip(" "):
        end = "ends" if value.endswith(" ") else "starts"
        yield Code.INVALID_VALUE, f"is {quoted(value)}, which {end} with a space.", True
    elif spec and is_code(spec) and value != value.upper():
        yield Code.INVALID_VALUE, f"is {quoted(value)}, but codes are written in capitals.", True


def _number_problems(value: str, spec: ElementSpec | None) -> Iterator[_Problem]:
    if spec and spec.format and spec.format.kind == "n" and not value.isascii():
        return
    may_be_figure = spec is None or is_figure(spec)
    digits = sum(map(str.isdigit, value))
    if digits and (match := _ONE_LETTER.fullmatch(value)):
        is_plain = may_be_figure or (bool(match[1]) and digits >= _DIGITS_OF_A_NUMBER)
        text = f"is {quoted(value)}, with the letter “{match[2]}” among its digits."
        yield Code.WRONG_TYPE, text, not is_plain
    elif spec and spec.id in _NUMBERS and (match := _NO_PART_OF_A_NUMBER.search(value)):
        stranger = "a space" if match[0] == " " else quoted(match[0])
        yield Code.WRONG_TYPE, f"is {quoted(value)}: {stranger} has no place in a number.", False


def _decimal_problems(place: Place, value: str, spec: ElementSpec | None) -> Iterator[_Problem]:
    if spec and not is_figure(spec):
        return
    is_number = spec is not None and spec.id in _NUMBERS
    if _TWO_MARKS.fullmatch(value):
        text = f"is {quoted(value)}: a number has one decimal mark, and none for thousands."
        yield Code.DECIMAL_NOTATION, text, not (is_number or {".", ","} <= set(value))
    elif is_number and re.fullmatch(r"-?\d+[.,]", value):
        text = f"is {quoted(value)}, with no digit after the decimal mark."
        yield Code.DECIMAL_NOTATION, text, False
    elif is_number and (match := re.fullmatch(r"-?\d+([.,])\d+", value)):
        marks = ValueRules.of(place.interchange).decimal_marks
        if match[1] not in marks:
            text = f"uses “{match[1]}” as its decimal mark, but the UNA names “{marks}”."
            yield Code.DECIMAL_NOTATION, text, False
        elif match[1] == "," != marks:
            text = f"is {quoted(value)}, with a decimal comma; many partners take only a point."
            yield Code.DECIMAL_NOTATION, text, True
    if re.fullmatch(r"-?[.,]\d+", value):
        text = f"is {quoted(value)}, with no digit before the decimal mark."
        yield Code.NO_LEADING_DIGIT, text, False


def _length_problems(
    place: Place, value: str, spec: ElementSpec | None, *, is_binding: bool
) -> Iterator[_Problem]:
    if spec is None or spec.format is None or spec.format.kind == "n":
        return
    tokenizer, limit = place.interchange.tokenizer, spec.format.length
    size = len(value.encode(tokenizer.codec, "replace"))
    if len(value) > limit and not is_binding:
        text = f"has {len(value):,} characters, more than a neighbouring release allows."
        yield Code.TOO_LONG, text, True
    elif len(value) <= limit < size:
        text = f"has {len(value)} characters, but they take {size} bytes, and the limit is {limit}."
        yield Code.TOO_LONG, text, not is_binding
    elif len(value) <= limit < len(tokenizer.unwrapped(*place.span)):
        text = f"passes the limit of {limit} only if its release characters are counted."
        yield Code.TOO_LONG, text, True
