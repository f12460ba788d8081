"""Fixes of single values."""

import re
import textwrap
from collections.abc import Iterator
from itertools import takewhile

from contrl_viewer.check.fault import Code
from contrl_viewer.resend import edits
from contrl_viewer.resend.fixes.fix import Fix, Site
from contrl_viewer.wording import quoted

_NUMBER = re.compile(r"(-?)([0-9]*)([.,])([0-9]*)")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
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
        title = f"Use “{wanted}” as the decimal mark"
        if wanted == mark or not fraction:
            title = "Have a digit on each side of the decimal mark"
        yield Fix(title, edits.set_value(site.page, place, text), doubt)


def only_code(site: Site) -> Iterator[Fix]:
    spec = site.rulebook.binding_spec_at(site.place)
    if spec and len(spec.codes) == 1 and site.place.value not in spec.codes:
        (code,) = spec.codes
        doubt = f"It is the only code that {spec.guide} allows here. Check that it is true."
        yield Fix(
            f"Use the code {quoted(code)}", edits.set_value(site.page, site.place, code), doubt
        )


def continuation(site: Site) -> Iterator[Fix]:
    """Breaks between words where that fits, and only into components that are free."""
    place, page = site.place, site.page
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
    result = edits.set_value(page, place, *lines, *later)
    doubt = "The lines after it move down, and the partner may give each line its own meaning."
    yield Fix("Continue the text in the next component", result, doubt * is_moved)


def _lines_of(text: str, width: int, most: int) -> list[str]:
    """The one space at a break is what the break stands for. Empty if there is no room."""
    by_words = textwrap.wrap(text, width, expand_tabs=False, break_on_hyphens=False)
    if len(by_words) <= most and " ".join(by_words) == text:
        return by_words
    by_width = [text[start : start + width] for start in range(0, len(text), width)]
    return by_width if len(by_width) <= most and all(map(str.strip, by_width)) else []
