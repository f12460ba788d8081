"""Fixes of service characters: those that are data and lack their release, and needless ones."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise

from contrl_viewer.check.fault import Code
from contrl_viewer.check.segments import DATE_ID, segment_faults
from contrl_viewer.check.terminators import is_split_off, surplus_of
from contrl_viewer.edifact.characters import any_of
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import TAG, Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.resend import edits
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.fixes.fix import Fix, Site
from contrl_viewer.resend.page import Page
from contrl_viewer.resend.parts import Spot

_UNCOUNTED = "The count in the UNT does not bear this out."
_CHARACTER_CODES = (Code.INVALID_VALUE, Code.INVALID_CHARACTER, Code.INVALID_SERVICE_CHARACTER)
_USUALLY_RELEASED = b"*+:'.,"
_TWO_DIGITS = re.compile(rb"[0-9]{2}(?![0-9])")
_MOST_TRIED = 24  # separators in one segment
_SHORTEST_TEXT = 17  # what allows fewer characters is a code or a number


def is_inside_segment(where: Place | Spot, code: str) -> bool:
    """Whether an error has nothing to do with where the message's segments end."""
    return code == Code.TRAILING_SEPARATOR or bool(where.element and code != Code.WRONG_COUNT)


def _inserting(site: Site, offsets: list[int], text: bytes) -> Copy:
    return edits.splice(site.page, site.place, [(Span(at, at), text) for at in offsets])


def _concerns(site: Site, segments: list[Segment]) -> bool:
    """A misplaced terminator is reported at the segments around it, or as a wrong count."""
    place = site.place
    if place.is_gap:
        return any(each.stop == place.span.start for each in segments)
    return bool(segments) and (place.segment in segments or site.code == Code.WRONG_COUNT)


def _errors_in(site: Site, copy: Copy, spot: Spot, ignored: str = "") -> bool:
    page = site.page if copy is site.page.copy else Page(copy, spot.key)
    place = page.place_of(Spot(spot.key, spot.origin))
    faults = segment_faults(place, site.rulebook) if place and place.segment else []
    return any(not fault.is_warning and fault.code != ignored for fault in faults)


def _as_written(site: Site, character: bytes) -> str:
    shown, release = character.decode("latin-1"), site.place.interchange.characters.release
    return f"Write the “{shown}” in the text as “{release.decode('latin-1')}{shown}”"


def terminators(site: Site) -> Iterator[Fix]:
    """All of a message at once, since only together do they explain its count."""
    message, characters = site.place.message, site.place.interchange.characters
    if not (message and characters.release) or characters.ends_at_line_break:
        return
    if is_inside_segment(site.place, site.code):
        return
    surplus = surplus_of(message)
    pairs = list(pairwise(message.interchange.segments_in(message.extent)))[1:]
    split = [(head, rest) for head, rest in pairs if not TAG.fullmatch(rest.tag)]
    whole = site.place.whole()
    if surplus <= 0:  # then it is more likely a mistyped tag
        split = [
            (head, rest)
            for head, rest in split
            if rest.start == rest.end or is_split_off(whole.at_segment(rest))
        ]
    is_proven = len(split) == surplus
    if surplus > 0 and not split:  # the rest of a word can look like a tag, as in L'EAU
        split = [
            (head, rest)
            for head, rest in pairs
            if site.rulebook.segment(rest.tag) is None and head.written[-1:].isalpha()
        ]
    if not _concerns(site, [segment for pair in split for segment in pair]):
        return
    result = _inserting(site, [head.end for head, _rest in split], characters.release)
    spots = [site.page.spot_of(whole.at_segment(head)) for head, _rest in split]
    doubt = "" if is_proven else "What follows may be a segment of its own."
    if any(_errors_in(site, result, spot, Code.TOO_LONG) for spot in spots):
        doubt = "The joined segment still has errors."
    if empty := [rest for _head, rest in split if rest.start == rest.end]:
        doubt = "The second terminator may be there by mistake, or be part of the text."
        page = site.page
        for spot in [page.spot_of(whole.at_segment(each)) for each in empty]:
            if place := page.place_of(spot):
                page = Page(edits.delete_segment(page, place), spot.key)
        yield Fix("Remove the empty segment", page.copy, doubt)
    yield Fix(_as_written(site, characters.terminator), result, doubt)


def lost_terminators(site: Site) -> Iterator[Fix]:
    """Where a segment runs into the next: behind a release character, or at a line break."""
    message, characters = site.place.message, site.place.interchange.characters
    if not message or characters.ends_at_line_break or is_inside_segment(site.place, site.code):
        return
    release, terminator = characters.release, characters.terminator
    following = rb"(?=\s*[A-Z]{3}%s)" % re.escape(characters.element)
    pattern = re.compile(
        rb"(?:(%s%s)|[\r\n]+)%s|%s."
        % (any_of(release), any_of(terminator), following, any_of(release)),
        re.DOTALL,
    )
    found = [
        (segment, match)
        for segment in message.interchange.segments_in(message.extent)
        for match in pattern.finditer(message.interchange.tokenizer.data, *segment.span)
        if match[1] or match[0].isspace()
    ]
    if not _concerns(site, [segment for segment, _match in found]):
        return
    splices = [(Span(m.start(), m.start()), release if m[1] else terminator) for _each, m in found]
    title = _as_written(site, release) if found[0][1][1] else "Add the missing terminator"
    doubt = "" if len(found) == -surplus_of(message) else _UNCOUNTED
    yield Fix(title, edits.splice(site.page, site.place, splices), doubt)


def release_characters(site: Site) -> Iterator[Fix]:
    """One before an ordinary character, which a reader would drop."""
    place, characters = site.place, site.place.interchange.characters
    if site.code not in _CHARACTER_CODES or place.segment is None:
        return
    tokenizer = place.interchange.tokenizer
    matches = tokenizer.patterns.released.finditer(tokenizer.data, *place.segment.span)
    idle = [match for match in matches if len(match[1]) == 1 and match[1] not in characters.special]
    if idle:
        is_habit = any(match[1] in _USUALLY_RELEASED for match in idle)
        doubt = "It may be a needless release character rather than text." * is_habit
        if any(_in_word(tokenizer.data, match.start()) for match in idle):
            doubt = "It may stand for a letter that was lost, as in “M?ller”. Then type that."
        result = _inserting(site, [match.start() for match in idle], characters.release)
        yield Fix(_as_written(site, characters.release), result, doubt)


def _in_word(data: bytes, offset: int) -> bool:
    """Converters write a question mark for a letter that their character set lacks."""
    return data[offset : offset + 1] == b"?" and data[offset + 1 : offset + 2].isalpha()


def separator_in_text(site: Site) -> Iterator[Fix]:
    """Each separator after a text whose release would leave the segment without errors."""
    place, characters = site.place, site.place.interchange.characters
    if not (place.segment and characters.release):
        return
    spot = site.page.spot_of(place)
    if not _errors_in(site, site.page.copy, spot):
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
        result = _inserting(site, [end], characters.release)
        if separator not in offered and not _errors_in(site, result, spot):
            offered.add(separator)
            doubt = "Which separator belongs to the text is a guess. Check the values after it."
            yield Fix(_as_written(site, separator), result, doubt)


def _text_ends(site: Site, whole: Place) -> Iterator[int]:
    """Of the texts that a separator and then more data follow."""
    assert whole.segment is not None
    data, separators = whole.interchange.tokenizer.data, whole.interchange.characters.separators
    for number, element in islice(enumerate(whole.segment.elements, 1), 1, _MOST_TRIED):
        for occurrence in islice(element.occurrences, _MOST_TRIED):
            for index, part in islice(enumerate(occurrence.components, 1), _MOST_TRIED):
                spec = site.rulebook.spec_at(whole.inside(number, index))
                form = spec.format if spec else None
                room = form.length if form and form.kind != "n" else 0
                is_text = room >= _SHORTEST_TEXT and len(part.value) < room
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
    tokenizer, characters = place.interchange.tokenizer, place.interchange.characters
    ranks = {characters.component: 0, characters.repetition: 1, characters.element: 2}
    # Backwards: a separator is needless if only a greater one, or the end, follows it.
    needless, edge, rank = [], place.segment.end, len(ranks) + 1
    for mark in reversed([*tokenizer.service_marks(*place.segment.span)]):
        own = ranks.get(tokenizer.data[slice(*mark)])
        if own is None:
            continue
        if mark.end == edge and own < rank:
            needless.append((mark, b""))
        else:
            rank = own
        edge = mark.start
    if needless:
        yield Fix("Remove the trailing separators", edits.splice(site.page, place, needless))
