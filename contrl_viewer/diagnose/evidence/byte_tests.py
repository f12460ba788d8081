"""The codes' own tests: what a partner can see in the bytes of a value, though our check lets it
pass. They are used only where a partner points."""

import re
from collections.abc import Iterable, Iterator

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault, Problem
from contrl_viewer.check.values import ValueRules
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import LINE_BREAKS
from contrl_viewer.edifact.numbers import number_in
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.wording import quoted

_ONE_LETTER = re.compile(r"(-?[\d.,]*)([^\W\d_])([\d.,]*)")
_TWO_MARKS = re.compile(r"-?\d+[.,]\d*[.,][\d.,]*")
_DIGITS_OF_A_NUMBER = 4
PARTY_QUALIFIER, _SYNTAX_IDENTIFIER = "0007", ("S001", "0001", "0002")


def value_spec(place: Place, rulebook: Rulebook) -> ElementSpec | None:
    """Of a composite that holds one value, that of its first component."""
    spec = rulebook.spec_at(place)
    if spec and spec.components and not place.is_absent and (field := place.field):
        return spec.component(1) if len(field.components) == 1 else spec
    return spec


def byte_faults(place: Place, library: Library) -> list[Fault]:
    """For an element or a component. A warning is a fault that the partner may or may not see."""
    rulebook = library.rulebook_at(place)
    spec = value_spec(place, rulebook)
    faults = [*_separator_faults(place, rulebook, spec)]
    if (value := place.value) and place.element != 1 and not place.may_be_password:
        faults += _character_faults(place, value, spec)
        if spec and place.tag == "UNB":
            faults += _header_faults(place, value, spec, library)
        if not (spec and spec.components):
            problems = value_problems(value, spec, ValueRules.of(place.interchange))
            faults += (each.at(place, spec=spec, value=value) for each in problems)
            faults += _length_faults(place, value, spec, rulebook)
    return faults


def values_within(place: Place) -> Iterator[Place]:
    """Each value of a segment, or of a whole message."""
    segments: Iterable[Segment] = [place.segment] if place.segment else []
    if place.is_whole and place.message:
        segments = place.interchange.segments_in(place.message.extent)
    for whole in map(place.at_segment, segments):
        for number, element in enumerate(whole.segment.elements if whole.segment else (), 1):
            for index, part in enumerate(element.components, 1):
                if number > 1 and part.value:
                    yield whole.inside(number, index)


def _separator_faults(
    place: Place, rulebook: Rulebook, spec: ElementSpec | None
) -> Iterator[Fault]:
    assert place.segment is not None and place.element is not None
    if place.segment.has_trailing_separator and place.element <= len(
        elements := place.segment.elements
    ):
        parts = elements.at(place.element).occurrences.at(place.occurrence or 1).components
        if len(parts) > max(parts.used, 1) and (place.component or parts.used) >= parts.used:
            yield kinds.ENDS_IN_SEPARATOR.at(place, spec=spec)
        elif len(elements) > elements.used and place.element >= elements.used:
            yield kinds.BEFORE_SEPARATOR.at(place, spec=spec).as_warning(place.element == 1)
    if place.element > 1 and not place.is_absent and rulebook.is_undefined(place):
        shown = "" if place.may_be_password else f", {quoted(place.value or '')},"
        source = rulebook.source_of(place.tag or "")
        yield kinds.UNDEFINED_PART.at(place, spec=spec, shown=shown, source=source)


def _character_faults(place: Place, value: str, spec: ElementSpec | None) -> Iterator[Fault]:
    interchange, (start, end) = place.interchange, place.span
    if not (interchange.wrap_width or interchange.characters.ends_at_line_break):
        # A place leaves out the line breaks at its edges.
        written = interchange.tokenizer.data[start - 1 : end + 1]
        if b"\r" in written or b"\n" in written:
            where = "is followed by" if written[-1] in LINE_BREAKS else "holds"
            yield kinds.BREAK_IN_VALUE.at(place, spec=spec, where=where)
    if interchange.encoding_conflict and not value.isascii():
        yield kinds.MISREAD.at(place, spec=spec)


def _header_faults(
    place: Place, value: str, spec: ElementSpec, library: Library
) -> Iterator[Fault]:
    interchange = place.interchange
    charset = interchange.charset
    if (
        spec.id in _SYNTAX_IDENTIFIER
        and interchange.syntax < 3
        and charset.codec not in (None, "ascii")
    ):
        yield kinds.CHARSET_TOO_NEW.at(place, charset=charset, version=interchange.version)
    if spec.id == PARTY_QUALIFIER and interchange.message_count:
        rulebook = library.rulebook_for(interchange.message(0))
        if (codes := rulebook.codes(spec.id)) and value not in codes:
            yield kinds.UNLISTED_CODE.at(
                place, spec=spec, value=value, source=rulebook.release_name
            )


def value_problems(value: str, spec: ElementSpec | None, rules: ValueRules) -> list[Problem]:
    """What the text of one value shows by itself."""
    if value.isdigit():
        return []
    return [*filter(None, [_spelling_problem(value, spec), _number_problem(value, spec, rules)])]


def _spelling_problem(value: str, spec: ElementSpec | None) -> Problem | None:
    if value.startswith(" "):
        return kinds.LEADING_SPACE() if value.strip(" ") else kinds.ONLY_SPACES()
    return kinds.SMALL_CODE() if value != value.upper() and spec and spec.is_code else None


def _number_problem(value: str, spec: ElementSpec | None, rules: ValueRules) -> Problem | None:
    """An amount must be a number, even where the release types it as text."""
    may_be_figure = spec is None or spec.is_figure
    if (match := _ONE_LETTER.fullmatch(value)) and (digits := sum(map(str.isdigit, value))):
        if spec and spec.is_figure:
            return kinds.LETTER_IN_FIGURE(letter=match[2])
        is_plain = may_be_figure or (bool(match[1]) and digits >= _DIGITS_OF_A_NUMBER)
        return (kinds.LETTER_IN_IDENTIFIER if is_plain else kinds.LETTER_IN_CODE)(letter=match[2])
    if spec and spec.is_number:
        has_comma = "," in value and rules.decimal_marks != ","
        return rules.number_problem(value) or (kinds.DECIMAL_COMMA() if has_comma else None)
    if may_be_figure and _TWO_MARKS.fullmatch(value):
        return kinds.TWO_MARKS() if {".", ","} <= set(value) else kinds.MARKS_OF_A_DATE()
    number = number_in(value) if may_be_figure else None
    return kinds.NO_LEADING_DIGIT() if number and not number.whole else None


def _length_faults(
    place: Place, value: str, spec: ElementSpec | None, rulebook: Rulebook
) -> Iterator[Fault]:
    if spec is None or spec.format is None or spec.format.kind == "n":
        return
    tokenizer, limit = place.interchange.tokenizer, spec.format.length
    if len(tokenizer.unwrapped(*place.span)) <= limit:
        return
    is_binding, size = (
        rulebook.binding_spec_at(place),
        len(value.encode(tokenizer.codec, "replace")),
    )
    facts = {"spec": spec, "length": len(value), "size": size, "limit": limit}
    if len(value) > limit:
        yield from () if is_binding else [kinds.LONG_FOR_NEIGHBOUR.at(place, **facts)]
    elif size > limit:
        yield kinds.LONG_IN_BYTES.at(place, **facts).as_warning(not is_binding)
    else:
        yield kinds.LONG_AS_WRITTEN.at(place, **facts)
