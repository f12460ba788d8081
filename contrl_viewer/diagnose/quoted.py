"""From what an answer quotes to places in a message: the transaction or line, then the rest."""

import re
from itertools import takewhile

from contrl_viewer.answers.claim import Pointer, Quotation
from contrl_viewer.answers.quotes import (
    is_distinctive,
    is_quoted_segment,
    mentions,
    value_places,
)
from contrl_viewer.diagnose.evidence.byte_tests import value_spec, values_within
from contrl_viewer.diagnose.location import Unresolved
from contrl_viewer.diagnose.pairing.names import transactions_in
from contrl_viewer.diagnose.pairing.references import loosened
from contrl_viewer.diagnose.pairing.targets import WRONG_FILE
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.qualifiers import qualifier_of, segment_name
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.wording import capitalised, quoted, shortened

_LINE_NUMBER = 2
_ENDS_OF_DETAIL = ("UNS", "UNT")


def quoted_places(whole: Place, pointer: Pointer, rulebook: Rulebook) -> list[Place]:
    """Several are candidates. With nothing finer, it is the part's first segment or the message."""
    message, quotation = whole.message, pointer.quotation
    assert message is not None and quotation is not None
    segments = [
        whole.at_segment(message.segment_at(start), n)
        for n, start in enumerate(message.counted_starts, 1)
    ]
    if quotation.tag:
        return _tagged(whole, [each for each in segments if each.tag == quotation.tag], pointer)
    part = _part(whole, segments, quotation)
    scope = part or segments
    for search in (_by_segment, _by_value, _by_name, _by_words, _by_segment_name):
        if found := search(scope, quotation, rulebook):
            numbered = [each for each in found if each.position == as_number(pointer.segment or "")]
            return numbered or found
    return part[:1] or [whole]


def _part(whole: Place, segments: list[Place], quotation: Quotation) -> list[Place]:
    """The segments of the transaction or the line, if one is named."""
    assert whole.message is not None
    openers = []
    if quotation.line:
        lines = (each for each in segments if each.tag == "LIN" and each.segment)
        openers = [
            each
            for each in lines
            if loosened(each.inside(_LINE_NUMBER).value or "") == loosened(quotation.line)
        ]
        if not openers:
            raise Unresolved(
                f"{capitalised(whole.owner_name)} has no line {quoted(quotation.line)}.", whole
            )
    elif opener := transactions_in(whole.message).get(quotation.transaction):
        openers = [whole.at_segment(opener)]
    elif is_distinctive(quotation.transaction):  # such as a metering point
        openers = [
            each
            for each in segments
            if each.tag in ("LIN", "LOC") and any(value_places(each, quotation.transaction))
        ]
    if len(openers) != 1:
        return []
    rest = segments[segments.index(openers[0]) + 1 :]
    return [
        openers[0],
        *takewhile(lambda each: each.tag not in (openers[0].tag, *_ENDS_OF_DETAIL), rest),
    ]


def _by_segment(scope: list[Place], quotation: Quotation, _rulebook: Rulebook) -> list[Place]:
    quotes = [*filter(None, [quotation.segment, *quotation.values[:1]])]
    found = [
        each
        for each in scope
        for quote in quotes
        if each.segment and is_quoted_segment(each.segment, quote)
    ]
    return [each for each in found if each.segment and each.segment.written in quotes] or [
        *dict.fromkeys(found)
    ]


def _by_value(scope: list[Place], quotation: Quotation, _rulebook: Rulebook) -> list[Place]:
    """The first that is there. A tuple in brackets, or a time with its format, is taken apart."""
    for value in quotation.values:
        pieces = (
            re.split(r"[(),;]", value)
            if value.startswith("(")
            else [value, value.partition(":")[0]]
        )
        for piece in filter(str.strip, pieces):
            if found := [place for each in scope for place in value_places(each, piece)]:
                return found
    return []


def _by_name(scope: list[Place], quotation: Quotation, rulebook: Rulebook) -> list[Place]:
    wanted = quotation.name.strip().casefold()
    layouts = (
        (each, rulebook.layout_at(each)) for each in (scope if wanted and rulebook.guide else ())
    )
    return [each for each, layout in layouts if layout and layout.name.casefold() == wanted]


def _by_words(scope: list[Place], quotation: Quotation, _rulebook: Rulebook) -> list[Place]:
    """The document's own number in the partner's text names the message, not a fault in it."""
    places = {
        each.segment: each
        for each in scope
        if each.segment and each.tag not in ("UNH", "BGM", "UNT")
    }
    return [
        found
        for mention, segments in mentions(quotation.words, [*places]).items()
        for each in map(places.__getitem__, segments)
        if mention.text != quotation.transaction
        for found in ([each] if mention.is_segment else value_places(each, mention.text))
    ]


def _by_segment_name(scope: list[Place], quotation: Quotation, rulebook: Rulebook) -> list[Place]:
    """As in "NAD+BY is wrong" or "CUX 6347 is wrong". A tag alone may be any word in capitals."""
    words, found = quotation.words, []
    numbers = re.findall(r"\b\d{4}\b", words)
    for place in (each for each in scope if each.segment and each.tag and each.tag in words):
        assert place.segment is not None
        tag, qualifier = re.escape(place.segment.tag), qualifier_of(segment_name(place.segment))
        is_named = qualifier and re.search(rf"\b{tag}[+ ]{re.escape(qualifier)}\b", words)
        is_only_tag = re.search(rf"\b{tag}\b(?!\+| [A-Z0-9]{{1,3}}\b)", words)
        specs = ((each, value_spec(each, rulebook)) for each in values_within(place))
        values = [each for each, spec in specs if spec and spec.id in numbers]
        if is_named or (is_only_tag and (values or re.search(rf"(?i:segment) {tag}\b", words))):
            found += values or [place]
    return found


def _tagged(whole: Place, segments: list[Place], pointer: Pointer) -> list[Place]:
    """Where the position disagrees with the tag and the value, those decide."""
    assert pointer.quotation is not None
    tag, values = pointer.quotation.tag, pointer.quotation.values
    if pointer.is_gap:
        reason = (
            f"A {shortened(tag, 12)} is missing in {whole.owner_name}, near segment "
            f"{shortened(pointer.segment or '?', 12)}."
        )
        raise Unresolved(reason, whole, is_at_trailer=True)
    if not segments:
        raise Unresolved(
            f"{capitalised(whole.owner_name)} has no segment {quoted(tag)}; {WRONG_FILE}", whole
        )
    element, component = (as_number(each) or None for each in (*pointer.element, "", "")[:2])
    places = [_inside(each, element, component) for each in segments]
    if values:
        with_value = [each for each in places if _is_same(each.value or "", values[0])]
        elsewhere = [place for each in segments for place in value_places(each, values[0])]
        if not (places := with_value or elsewhere):
            raise Unresolved(
                f"No {shortened(tag, 12)} in {whole.owner_name} has {quoted(values[0])}; "
                f"{WRONG_FILE}",
                whole,
            )
    return [each for each in places if each.position == as_number(pointer.segment or "")] or places


def _inside(segment: Place, element: int | None, component: int | None) -> Place:
    return segment.inside(element, component) if element else segment


def _is_same(value: str, quote: str) -> bool:
    """Apart from padding, and from letters that a wrong encoding has spoilt."""

    def plain(text: str) -> str:
        return re.sub(r"[^!->@-~]", "", text)

    return bool(value) and plain(value) == plain(quote)
