"""Fixes of where segments end. Each covers a whole message, whose count is the proof."""

import re
from collections.abc import Iterator

from contrl_viewer.check.fault import Code
from contrl_viewer.check.terminators import pieces_in, surplus_of
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import LINE_BREAKS, any_of
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, place_at
from contrl_viewer.edifact.segment import TAG, Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.resend import edits
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.fixes.fix import Fix, FixKind, Site, first_doubt
from contrl_viewer.resend.fixes.separators import LOST_LETTER, as_written
from contrl_viewer.resend.parts import StablePlace

_UNCOUNTED = "The count in the UNT does not bear this out."
_NEARLY_A_TAG = re.compile(r"\S{2,4}")

Split = tuple[Segment, Segment]
"""A segment, and the piece after it that seems to be its rest."""


def is_inside_segment(where: Place | StablePlace, code: str) -> bool:
    """Whether an error has nothing to do with where the message's segments end."""
    return code == Code.TRAILING_SEPARATOR or bool(where.element and code != Code.WRONG_COUNT)


def _message_at(site: Site) -> Message | None:
    is_by_lines = site.place.interchange.characters.ends_at_line_break
    return None if is_by_lines or is_inside_segment(site.place, site.code) else site.place.message


def _concerns(site: Site, segments: list[Segment]) -> bool:
    """A misplaced terminator is reported at the segments around it, or as a wrong count."""
    place = site.place
    if place.is_gap:
        return any(each.stop == place.span.start for each in segments)
    return bool(segments) and (place.segment in segments or site.code == Code.WRONG_COUNT)


def splits_in(message: Message, rulebook: Rulebook) -> list[Split]:
    segments = [*message.interchange.segments_in(message.extent)]
    pieces = pieces_in(message, [each.tag for each in segments], rulebook)
    return [(segments[index - 1], segments[index]) for index in pieces if index > 1]


def _gap(head: Segment, rest: Segment) -> bytes:
    return head.tokenizer.data[head.stop : rest.start]


def stray(site: Site) -> Iterator[Fix]:
    """Terminators that are text, or stand twice."""
    message, characters = _message_at(site), site.place.interchange.characters
    splits = splits_in(message, site.rulebook) if message and characters.release else []
    if not _concerns(site, [segment for split in splits for segment in split]):
        return
    joined = site.releasing([head.end for head, _rest in splits])
    doubt = _doubt_of_joining(site, splits, joined)
    if empty := [rest for _head, rest in splits if not rest.written]:
        doubt = "The second terminator may be there by mistake, or be part of the text."
        result = edits.delete_segment(site.excerpt, *map(site.place.whole().at_segment, empty))
        yield Fix(FixKind.DROP_EMPTY_SEGMENT, "Remove the empty segment", result, doubt)
    yield Fix(FixKind.RELEASE_TERMINATOR, as_written(site, characters.terminator), joined, doubt)


def _doubt_of_joining(site: Site, splits: list[Split], joined: Copy) -> str:
    assert site.place.message is not None
    spots = _spots(site, [head for head, _rest in splits])
    if len(splits) != surplus_of(site.place.message):
        return _UNCOUNTED
    if any(_may_stand_alone(*split, site.rulebook) for split in splits):
        return "What follows may be a segment of its own, or the terminator a slip."
    interchange = CopyExcerpt(joined, spots[0].key).interchange
    # Each release character moves the later ones on by a byte.
    joints = (place_at(interchange, head.end + n) for n, (head, _rest) in enumerate(splits))
    return first_doubt({
        "The joined segment still has errors.": site.has_errors(joined, spots, Code.TOO_LONG),
        "This value is not known to be a text.": not all(map(site.is_text, joints)),
    })  # fmt: skip


def _may_stand_alone(head: Segment, rest: Segment, rulebook: Rulebook) -> bool:
    gap, tag = _gap(head, rest), rest.tag
    goes_on = (gap.decode("latin-1") + rest.written)[:1]
    return bool(
        any(each in gap for each in LINE_BREAKS)
        or not (goes_on.isalpha() or goes_on == " ")
        or TAG.fullmatch(tag)
        or rulebook.segment(tag.upper())
        or (_NEARLY_A_TAG.fullmatch(tag) and len(rest.elements) > 1)
    )


def _spots(site: Site, segments: list[Segment]) -> list[StablePlace]:
    return [site.excerpt.spot_of(site.place.whole().at_segment(each)) for each in segments]


def lost(site: Site) -> Iterator[Fix]:
    """Where a segment runs into the next: behind a release character, or at a line break."""
    if not (message := _message_at(site)):
        return
    interchange, characters = message.interchange, message.interchange.characters
    release, terminator = any_of(characters.release), any_of(characters.terminator)
    curly = "’".encode(interchange.tokenizer.codec, "ignore") * (characters.terminator == b"'")
    pattern = re.compile(
        rb"(?:(?P<released>%s%s)|(?P<curly>%s)?(?P<end>)[\r\n]+)(?=\s*(?P<tag>[A-Z]{3})%s)|%s."
        % (release, terminator, re.escape(curly), re.escape(characters.element), release),
        re.DOTALL,
    )
    found = [
        (segment, match)
        for segment in interchange.segments_in(message.extent)
        for match in pattern.finditer(interchange.tokenizer.data, *segment.span)
        if match["tag"]
    ]
    if not _concerns(site, [segment for segment, _match in found]):
        return
    matches = [match for _segment, match in found]
    released = [Span(each.start(), each.start() + 1) for each in matches if each["released"]]
    breaks = [each for each in matches if not each["released"]]
    is_curly = any(each["curly"] for each in breaks)

    def mended(text: bytes, *, drops_curly: bool = False) -> Copy:
        ends = [
            (Span(m.start(0 if drops_curly else "end"), m.end("end")), characters.terminator)
            for m in breaks
        ]
        return edits.splice(site.excerpt, site.place, [*ends, *((span, text) for span in released)])

    doubt = first_doubt({
        _UNCOUNTED: len(found) != -surplus_of(message),
        LOST_LETTER: released,
        "The “’” may stand for the terminator, or be the end of the text.": is_curly,
        "What follows is no segment that we know, and may be text.": not all(
            site.rulebook.segment(each["tag"].decode()) for each in matches
        ),
    })  # fmt: skip
    if is_curly and not released:
        title = "Put a terminator for the “’”"
        yield Fix(FixKind.STRAIGHTEN, title, mended(b"", drops_curly=True), doubt)
    if released:
        title = as_written(site, characters.release)
        yield Fix(FixKind.RELEASE_RELEASE, title, mended(characters.release * 2), doubt)
        yield Fix(FixKind.DROP_RELEASE, "Remove the release character", mended(b""), doubt)
    else:
        yield Fix(FixKind.TERMINATOR, "Add the missing terminator", mended(b""), doubt)
