"""Which bytes of a UNB or UNG could be its password, even after a slip has moved it."""

import re

from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment, components_in
from contrl_viewer.edifact.tokenizer import Span

MASK = "••••••"
_DATE_ELEMENT = 5
_LONGEST_REFERENCE = 14  # a trailer may give a longer one cut to this
_SHORTEST = 4  # characters that could be a password
_DATE = re.compile(r"(?=(?:.?\d){5}).{6,10}")  # even with a typing error
_PASSWORD_ELEMENTS = {"UNB": 7, "UNG": 9}
# The longest value of each component, from the date on.
_LENGTHS = {
    "UNB": [(8, 4), (14,), (14, 2), (14,), (1,), (1,), (35,), (1,)],
    "UNG": [(8, 4), (14,), (3,), (3, 3, 6), (14,)],
}


def secret_in_header(header: Segment, reference: str = "") -> Span | None:
    """`reference` is the one that the trailer gives."""
    element = _PASSWORD_ELEMENTS.get(header.tag)
    if element is None:
        return None
    if not _is_in_shape(header):
        start = _end_of_reference(header) + 1
        stated = header.value(6)
        if (
            0 < len(reference) < _LONGEST_REFERENCE
            and stated.startswith(reference)
            and len(stated) - len(reference) >= _SHORTEST
        ):
            start = min(start, header.span_of(6, 1, None).start + len(reference))  # glued to it
        return Span(start, header.end) if start < header.end else None
    password, following = header.elements.at(element), header.elements.at(element + 1)
    # A separator in a password puts its end into the next element, and nothing looks wrong.
    return None if password.is_empty else Span(password.start, max(password.end, following.end))


def secret_in_stray(stray: Segment, header: Segment | None) -> Span | None:
    """For what stands between a header and its first message: it may be split off from it."""
    tag, has_elements = stray.tag, len(stray.elements) > 1
    is_own_segment = has_elements and re.fullmatch("[A-TV-Z][A-Z]{2}", tag)
    is_header_harmless = header is None or (_is_in_shape(header) and not secret_in_header(header))
    return None if tag in SECURITY_TAGS or (is_own_segment and is_header_harmless) else stray.span


def _is_in_shape(header: Segment) -> bool:
    values, limits = header.values(), _LENGTHS[header.tag]
    date = components_in(values, _DATE_ELEMENT)
    rest = values[_DATE_ELEMENT - 1 :]
    if len(date) != 2 or not _DATE.fullmatch(date[0]) or not 2 <= len(rest) <= len(limits):
        return False
    return bool(rest[1][0][0]) and all(
        len(element) == 1
        and len(element[0]) <= len(lengths)
        and all(len(value) <= most for value, most in zip(element[0], lengths, strict=False))
        for element, lengths in zip(rest, limits, strict=False)
    )


def _end_of_reference(header: Segment) -> int:
    """The reference is the second value after the date, whatever separates them."""
    values = [
        (number, part)
        for number, element in enumerate(header.elements, 1)
        if number <= 2 * _DATE_ELEMENT
        for occurrence in element.occurrences
        for part in occurrence.components
    ]
    dates = [n for n, (_number, part) in enumerate(values) if _DATE.fullmatch(part.value)]
    in_place = [n for n in dates if values[n][0] == _DATE_ELEMENT]
    if not dates:
        return header.elements.at(_DATE_ELEMENT).components.at(1).end
    date = (in_place or dates)[0]
    following = [part for _number, part in values[date : date + 3]]
    has_time = len(following) > 1 and re.fullmatch(r"\d{4}|", following[1].value)
    return following[: 3 if has_time else 2][-1].end
