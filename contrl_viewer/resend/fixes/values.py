"""Fixes of single values."""

import re
import textwrap
from collections.abc import Iterator
from itertools import takewhile

from contrl_viewer.check.fault import Code
from contrl_viewer.edifact.place import Place, place_at
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.resend import edits
from contrl_viewer.resend.fixes.fix import Fix, FixKind, Site, first_component, first_doubt
from contrl_viewer.wording import quoted

_NUMBER = re.compile(r"(-?)([0-9]*)([.,])([0-9]*)")
_MAYBE_THOUSANDS = re.compile(r"-?0*[1-9][0-9]{0,2}[.,][0-9]{3}")
_NOTATION_CODES = (
    Code.DECIMAL_NOTATION,
    Code.NO_LEADING_DIGIT,
    Code.INVALID_VALUE,
    Code.WRONG_TYPE,
)
# Elements that repeat as the lines of one text. Others that repeat hold separate things.
_TEXT_LINES = frozenset({"3036", "3042", "3124", "3192", "3286", "4440", "7008", "7036", "7102"})


def decimal_mark(site: Site) -> Iterator[Fix]:
    place, value = site.place, site.place.value or ""
    spec, number = site.rulebook.spec_at(place), _NUMBER.fullmatch(value)
    is_number = spec and spec.format and spec.format.kind == "n"
    is_reported = site.code in (Code.DECIMAL_NOTATION, Code.NO_LEADING_DIGIT)
    if not (number and (number[2] or number[4]) and (is_number or is_reported)):
        return
    sign, whole, mark, fraction = number.groups()
    advised = place.interchange.characters.decimal.decode("latin-1")
    wanted, doubt = advised if advised in (".", ",") else mark, ""
    if not advised and site.code == Code.DECIMAL_NOTATION and whole and fraction:
        wanted = "." if mark == "," else ","
        doubt = "No UNA names the decimal mark, so only the partner knows which one is right."
    if wanted != mark and _MAYBE_THOUSANDS.fullmatch(value):
        doubt = f"The “{mark}” may separate thousands; then this changes the amount."
    text = f"{sign}{whole or 0}{wanted if fraction else ''}{fraction}"
    if text != value and site.code in _NOTATION_CODES:
        kind, title = FixKind.DECIMAL_MARK, f"Use “{wanted}” as the decimal mark"
        if wanted == mark or not fraction:
            kind, title = FixKind.DECIMAL_DIGITS, "Have a digit on each side of the decimal mark"
        yield Fix(kind, title, edits.set_value(site.excerpt, place, text), doubt or _hidden(site))


def _hidden(site: Site) -> str:
    """Writing a value anew drops an idle release character, and a text may hold a whole segment."""
    place, characters = site.place, site.place.interchange.characters
    assert place.segment is not None and place.element is not None
    tokenizer = place.interchange.tokenizer
    marks = tokenizer.patterns.released.finditer(
        tokenizer.data, *place.segment.elements.at(place.element).span
    )
    is_odd = any(
        each[1] not in characters.special
        or (each[1] == characters.terminator and site.excerpt.has_tag_at(each.end()))
        for each in marks
    )
    return "There is a release character here that may be the real fault." * is_odd


def trailing_spaces(site: Site) -> Iterator[Fix]:
    """In the value at the place, or in all of an element or a segment."""
    place, interchange = site.place, site.place.interchange
    if place.segment is None:
        return
    data, marks = interchange.tokenizer.data, interchange.tokenizer.service_marks(*place.span)
    spans, doubt = [], ""
    for end in [*(mark.start for mark in marks if mark.end - mark.start == 1), place.span.end]:
        if data[end - 1 : end] == b" " and end > place.span.start:
            value = place_at(interchange, end - 1)
            start = value.span.start + len(data[value.span.start : end].rstrip(b" "))
            if value.element and not interchange.tokenizer.is_released(start, value.span.start):
                spans.append(Span(start, end))
                doubt = doubt or _doubt_of_trimming(site, value, spans[-1])
    if spans:
        title = "Remove the spaces at the end"
        yield Fix(FixKind.DROP_SPACES, title, site.replacing(spans, b""), doubt)


def _doubt_of_trimming(site: Site, value: Place, spaces: Span) -> str:
    spec, characters = site.rulebook.spec_at(first_component(value)), value.interchange.characters
    mark, after = (
        value.interchange.tokenizer.data[n : n + 1] for n in (spaces.end, spaces.end + 1)
    )
    goes_on = mark != characters.terminator and after not in characters.special
    return first_doubt({
        "The value is nothing but spaces, and would be gone.": spaces.start == value.span.start,
        "The value has a fixed length.": spec and spec.format and spec.format.is_fixed,
        "The partner may know you by this very value.": not value.message,
        "The separator after it may be part of the text, as in “SMITH + SONS”.": goes_on
        and (after == b" " or spaces.end - spaces.start == 1),
    })  # fmt: skip


def only_code(site: Site) -> Iterator[Fix]:
    spec = site.rulebook.binding_spec_at(site.place)
    if spec and len(spec.codes) == 1 and site.place.value not in spec.codes:
        (code,) = spec.codes
        doubt = f"It is the only code that {spec.guide} allows here. Check that it is true."
        result = edits.set_value(site.excerpt, site.place, code)
        yield Fix(FixKind.ONLY_CODE, f"Use the code {quoted(code)}", result, doubt)


def continuation(site: Site) -> Iterator[Fix]:
    """Breaks between words where that fits, and only into components that are free."""
    place, excerpt = site.place, site.excerpt
    if site.code != Code.TOO_LONG or not (place.segment and place.element):
        return
    composite = site.rulebook.binding_spec_at(place.inside(place.element))
    first = place.component or 1
    spec = composite.component(first) if composite else None
    if not (composite and spec and spec.format and spec.id in _TEXT_LINES):
        return
    following = takewhile(
        lambda each: each.id == spec.id and not each.is_unused, composite.components[first:]
    )
    value, *later = (
        place.inside(place.element, number, place.occurrence).value or ""
        for number in range(first, first + 1 + len([*following]))
    )
    lines = _lines_of(value, spec.format.length, 1 + later.count(""))
    if len(lines) < 2:
        return
    is_moved = any(later[: len(lines) - 1])
    for _line in lines[1:]:
        later.remove("")
    result = edits.set_value(excerpt, place, *lines, *later)
    doubt = _hidden(site) or first_doubt({
        "The lines after it move down, and the partner may give each its own meaning.": is_moved,
        "A word is cut in two.": " ".join(lines) != value,
        "The segment has other errors, so this text may be in the wrong place.": site.has_errors(
            result, [excerpt.spot_of(place)], Code.TOO_LONG
        ),
    })  # fmt: skip
    yield Fix(FixKind.CONTINUATION, "Continue the text in the next component", result, doubt)


def _lines_of(text: str, width: int, most: int) -> list[str]:
    """The one space at a break is what the break stands for. Empty if there is no room."""
    by_words = textwrap.wrap(text, width, expand_tabs=False, break_on_hyphens=False)
    if len(by_words) <= most and " ".join(by_words) == text:
        return by_words
    by_width = [text[start : start + width] for start in range(0, len(text), width)]
    return by_width if len(by_width) <= most and all(map(str.strip, by_width)) else []
