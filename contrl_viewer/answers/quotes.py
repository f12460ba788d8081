"""Finding in a subject the segments and values that someone quotes."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Segment

_SHORTEST = 5  # characters of a distinctive value
_SEGMENT = re.compile(r"(?<![\w+:])[A-Z]{3}\+[^'\r\n]{1,400}")
_SEGMENT_NAME = re.compile(r"(?<![\w+:])[A-Z]{3}\+[A-Z0-9]{1,3}(?!\w)")
_DAY = r"(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])"
_DATE_OR_AMOUNT = re.compile(
    rf"(?:19|20)?\d\d{_DAY}(?:\d{{4}}|\d{{6}})?(?:[+-]\d\d)?|-?\d{{1,4}}[.,]\d{{1,2}}"
)


class Mention(NamedTuple):
    start: int  # in the text
    text: str
    is_segment: bool


def is_distinctive(value: str) -> bool:
    """A date, a small number or a short word may be in any text by chance."""
    has_digit = any(map(str.isdigit, value))
    is_long = len(value) >= (_SHORTEST if has_digit else 2 * _SHORTEST)
    return is_long and not _DATE_OR_AMOUNT.fullmatch(value)


def mentions(text: str, segments: Sequence[Segment]) -> dict[Mention, list[Segment]]:
    """The segments and distinctive values of these that the text has, with where they are."""
    quoted_segments = [*_SEGMENT.finditer(text)]
    found: dict[Mention, list[Segment]] = defaultdict(list)
    for segment in segments:
        whole = [each for each in quoted_segments if _starts_with(each[0], segment)]
        if whole:
            found[Mention(whole[0].start(), segment.written, True)].append(segment)
        for value in (
            () if whole else {each.strip() for each in _values(segment) if each.strip() in text}
        ):
            match = is_distinctive(value) and re.search(
                rf"(?<![\w-]){re.escape(value)}(?![\w]|[-.,/]\d)", text
            )
            if match:
                found[Mention(match.start(), value, False)].append(segment)
    # What a quoted segment holds need not be offered again wherever else it stands.
    spans = [(each.start, each.start + len(each.text)) for each in found if each.is_segment]
    return {
        each: places
        for each, places in sorted(found.items())
        if each.is_segment or not any(start <= each.start < end for start, end in spans)
    }


def segment_names_in(text: str) -> list[str]:
    """Such as NAD+BY."""
    return _SEGMENT_NAME.findall(text)


def _starts_with(text: str, segment: Segment) -> bool:
    """A sentence may go on after the segment, but the segment itself must not."""
    written = segment.written
    return (
        text.startswith(written)
        and not re.match(r"[\w+:]|[.,]\d", text[len(written) :])
        and len(written) > _SHORTEST
    )


def _values(segment: Segment) -> Iterator[str]:
    return (value for element in segment.values()[1:] for each in element for value in each)


def is_quoted_segment(segment: Segment, quote: str) -> bool:
    """Some leave out the separators, or write their own."""

    def bare(text: str) -> str:
        return re.sub(r"[+:?'*\x1c-\x1f]", "", text.strip())

    return quote.lstrip().startswith(segment.tag) and bare(quote) == bare(
        segment.tag + "".join(_values(segment))
    )


def value_places(segment: Place, value: str) -> Iterator[Place]:
    """Where the segment has that value, give or take padding."""
    assert segment.segment is not None
    for element, occurrences in enumerate(segment.segment.values()[1:], 2):
        for occurrence, parts in enumerate(occurrences, 1):
            for component, part in enumerate(parts, 1):
                if part.strip() == value.strip():
                    yield segment.inside(
                        element,
                        component if parts[1:] else None,
                        occurrence if occurrences[1:] else None,
                    )
