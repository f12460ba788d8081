"""Fixes inside a segment: service characters that are data or needless, and line breaks."""

import re
from collections.abc import Iterator
from itertools import islice

from contrl_viewer.check.fault import Code
from contrl_viewer.check.segments import DATE_ID
from contrl_viewer.edifact.place import Place, place_at
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.resend import edits
from contrl_viewer.resend.fixes.fix import Fix, FixKind, Site, first_component
from contrl_viewer.resend.parts import BREAKS

LOST_LETTER = (
    "It may be text, a needless release character, or stand for a letter that was lost, "
    "as in “M?ller”. Then type that."
)
_CHARACTER_CODES = (Code.INVALID_VALUE, Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_TWO_DIGITS = re.compile(rb"[0-9]{2}(?![0-9])")
_MOST_TRIED = 24  # separators in one segment
_LONGEST_CODE = 3


def as_written(site: Site, character: bytes) -> str:
    shown, release = character.decode("latin-1"), site.place.interchange.characters.release
    return f"Write the “{shown}” in the text as “{release.decode('latin-1')}{shown}”"


def _breaks_at(place: Place) -> list[Span]:
    """All in the place's segment."""
    segment, data = place.segment, place.interchange.tokenizer.data
    if segment is None or place.interchange.characters.ends_at_line_break:
        return []
    return [Span(*each.span()) for each in BREAKS.finditer(data, segment.start, segment.stop)]


def line_breaks(site: Site) -> Iterator[Fix]:
    if not (breaks := _breaks_at(site.place)):
        return
    assert site.place.segment is not None
    segment, tokenizer = site.place.segment, site.place.interchange.tokenizer
    marks = tokenizer.service_marks(segment.start, segment.stop)
    edges = {edge for mark in marks if mark.end - mark.start == 1 for edge in mark}
    inner = [each for each in breaks if edges.isdisjoint(each)]
    # Beside a separator it parts no words, but before a tag a terminator may be lost.
    is_plain = not (inner or any(site.excerpt.has_tag_at(each.end) for each in breaks))
    doubt = "The break may stand for a space, for a new line of the text, or for nothing."
    dropped = site.replacing(breaks, b"")
    fixes = [Fix(FixKind.DROP_BREAK, "Remove the line break", dropped, doubt * (not is_plain))]
    if inner:
        spaced = edits.splice(site.excerpt, site.place, [(b, b" " * (b in inner)) for b in breaks])
        fixes.append(Fix(FixKind.SPACE_FOR_BREAK, "Put a space for the line break", spaced, doubt))
    is_text = inner and site.is_text(place_at(site.place.interchange, inner[0].start))
    yield from reversed(fixes) if is_text else fixes


def release_characters(site: Site) -> Iterator[Fix]:
    """One before an ordinary character, which a reader would drop."""
    place, characters = site.place, site.place.interchange.characters
    if site.code not in _CHARACTER_CODES or place.segment is None:
        return
    tokenizer = place.interchange.tokenizer
    matches = tokenizer.patterns.released.finditer(tokenizer.data, *place.segment.span)
    idle = [m.start() for m in matches if len(m[1]) == 1 and m[1] not in characters.special]
    if idle:
        title, dropped = as_written(site, characters.release), [Span(n, n + 1) for n in idle]
        yield Fix(FixKind.RELEASE_RELEASE, title, site.releasing(idle), LOST_LETTER)
        title = "Remove the release character"
        yield Fix(FixKind.DROP_RELEASE, title, site.replacing(dropped, b""), LOST_LETTER)


def separator_in_text(site: Site) -> Iterator[Fix]:
    """Each separator after a text whose release would leave the segment without errors."""
    place, characters = site.place, site.place.interchange.characters
    if not (place.segment and characters.release):
        return
    spots = [site.excerpt.spot_of(place)]
    if not site.has_errors(site.excerpt.copy, spots):
        return
    data = place.interchange.tokenizer.data
    # One with a blank beside it, as in "SMITH + SONS", is the likeliest.
    ends = sorted(
        islice(_text_ends(site, place.whole_segment()), _MOST_TRIED),
        key=lambda end: b" " not in data[end - 1 : end + 2],
    )
    offered = set()
    for end in ends:
        separator = data[end : end + 1]
        is_element = separator == characters.element
        kind = FixKind.RELEASE_ELEMENT if is_element else FixKind.RELEASE_COMPONENT
        if kind not in offered and not site.has_errors(result := site.releasing([end]), spots):
            offered.add(kind)
            doubt = "Which separator belongs to the text is a guess. Check the values after it."
            yield Fix(kind, as_written(site, separator), result, doubt)


def _text_ends(site: Site, whole: Place) -> Iterator[int]:
    """Of the texts that a separator and then more data follow."""
    assert whole.segment is not None
    data, separators = whole.interchange.tokenizer.data, whole.interchange.characters.separators
    for number, element in islice(enumerate(whole.segment.elements, 1), 1, _MOST_TRIED):
        for occurrence in islice(element.occurrences, _MOST_TRIED):
            for index, part in islice(enumerate(occurrence.components, 1), _MOST_TRIED):
                place = whole.inside(number, index)
                spec = site.rulebook.spec_at(place)
                has_room = spec and spec.format and len(part.value) < spec.format.length
                is_text = has_room and site.is_text(place)
                if spec and spec.id == DATE_ID:  # only minutes or a time zone can belong to it
                    is_text = bool(_TWO_DIGITS.match(data, part.end + 1))
                is_followed = (
                    part.end + 1 < whole.segment.end and data[part.end + 1] not in separators
                )
                if is_text and is_followed and not part.is_empty:
                    yield part.end


def trailing(site: Site) -> Iterator[Fix]:
    place = site.place
    if site.code not in (Code.TRAILING_SEPARATOR, Code.TOO_MANY_PARTS, "44") or not place.segment:
        return
    if not (needless := _needless_separators(place)):
        return
    ends = {mark.end for mark in needless}
    # Each run of them follows a value, or separators that are needed.
    after_text: set[int] = set()
    for mark in needless:
        follows = mark.start in after_text if mark.start in ends else _may_end_in(site, mark.start)
        after_text |= {mark.end} if follows else set()
    doubt = "It may be the end of the text, as in “CLASS A++”." * bool(after_text)
    title = "Remove the trailing separators"
    yield Fix(FixKind.DROP_TRAILING, title, site.replacing(needless, b""), doubt)
    if after_text and place.interchange.characters.release:
        kept = site.releasing([end - 1 for end in after_text])
        yield Fix(FixKind.RELEASE_TRAILING, "Keep them as part of the text", kept, doubt)


def _needless_separators(place: Place) -> list[Span]:
    """Those that only a greater one, or the end of the segment, follows."""
    assert place.segment is not None
    tokenizer, characters = place.interchange.tokenizer, place.interchange.characters
    ranks = {characters.component: 0, characters.repetition: 1, characters.element: 2}
    needless, edge, rank = [], place.segment.end, len(ranks) + 1
    for mark in reversed([*tokenizer.service_marks(*place.segment.span)]):
        own = ranks.get(tokenizer.data[slice(*mark)])
        if own is None:
            continue
        if mark.end == edge and own < rank:
            needless.append(mark)
        else:
            rank = own
        edge = mark.start
    return needless[::-1]


def _may_end_in(site: Site, separator: int) -> bool:
    """Whether the value before a separator could own it. A number, a date or a code cannot."""
    place = place_at(site.place.interchange, separator)
    if not (place.element and place.value):
        return False
    spec = site.rulebook.spec_at(first_component(place))
    if not (spec and spec.format):
        return True
    form = spec.format
    is_closed = form.kind == "n" or spec.id == DATE_ID or form.length <= _LONGEST_CODE
    return not (is_closed or len(place.value) == form.length)
