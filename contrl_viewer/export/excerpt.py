"""The one segment that a report shows of the business data, with passwords masked."""

from dataclasses import dataclass

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.edifact.passwords import MASK
from contrl_viewer.edifact.place import Place, segment_place_at
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.wording import visible

_PASSWORD = 7
_CONTEXT, _LONGEST_MARK = 70, 160  # bytes


@dataclass(frozen=True)
class Excerpt:
    position: int | None
    before: str
    marked: str  # empty where something is absent
    after: str


def finding_excerpt(finding: Finding) -> Excerpt | None:
    """Of its place or its first candidate. A whole message shows nothing that its name does not."""
    place = finding.anchor if finding.is_located else None
    return excerpt_of(place) if place and not (place.is_whole and place.message) else None


def excerpt_of(place: Place) -> Excerpt | None:
    tokenizer = place.interchange.tokenizer
    if place.tag == "UNA" and not place.is_gap:
        return Excerpt(None, "", visible(tokenizer.written(*place.span)), "")
    if place.is_whole:
        place = place.envelope(trailer=False)
        if place.is_gap:
            return None
    shown = place if place.segment else segment_place_at(place.interchange, place.span.start - 1)
    if (segment := shown.segment) is None:
        return None
    start, end = place.span
    stop = segment.end if tokenizer.characters.ends_at_line_break else segment.stop
    if place.is_gap:
        start = end = stop
    password = shown.secret
    if place.tag == "UNB" and place.element == _PASSWORD and place.is_absent and end < segment.end:
        password = Span(end + 1, segment.end)  # it has probably slipped into a later element

    def text(first: int, last: int) -> str:
        return masked(tokenizer, Span(first, last), password)

    first, last = max(segment.start, start - _CONTEXT), min(stop, end + _CONTEXT)
    marked = (
        text(start, end)
        if end - start <= _LONGEST_MARK
        else text(start, start + _LONGEST_MARK) + "…"
    )
    return Excerpt(
        shown.position,
        ("…" if first > segment.start else "") + text(first, start),
        marked,
        text(end, last) + ("…" if last < stop else ""),
    )


def masked(tokenizer: Tokenizer, span: Span, password: Span | None) -> str:
    def text(start: int, end: int) -> str:
        if tokenizer.codec == "utf-8":  # never cut inside a character
            start, end = (_character_start(tokenizer.data, each) for each in (start, end))
        return visible(tokenizer.written(start, max(start, end)))

    if (
        password is None
        or password.end <= span.start
        or span.end <= password.start
        or span.start == span.end
    ):
        return text(*span)
    return text(span.start, password.start) + MASK + text(password.end, span.end)


def _character_start(data: bytes, offset: int) -> int:
    continues = (data[at : at + 1] for at in range(offset, max(offset - 4, -1), -1))
    return offset - next(
        (n for n, byte in enumerate(continues) if not b"\x80" <= byte <= b"\xbf"), 0
    )
