"""Fixes of counts, references, the UNA and the encoding."""

import re
from collections.abc import Iterator

from contrl_viewer.check.fault import Code
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.edifact.writer import write_advice
from contrl_viewer.resend import edits
from contrl_viewer.resend.fixes.fix import Fix, FixKind, Site, first_doubt
from contrl_viewer.resend.fixes.terminators import splits_in
from contrl_viewer.resend.parts import HEAD, Row

_RUN_TOGETHER = "Two messages may have run together, with what lay between them lost."


def count(site: Site) -> Iterator[Fix]:
    """Not for a count above what is there: that is a possible loss, for the user to settle."""
    place, message = site.place, site.place.message
    is_there = site.code == Code.WRONG_COUNT or (place.tag, place.element) == ("UNT", 2)
    if not (is_there and message and message.header and message.trailer) or message.is_package:
        return
    written, total = message.trailer.value(2), len(message.counted_starts)
    stated = as_number(written)
    is_known = site.excerpt.spot_of(place).key in site.excerpt.copy.checked_losses
    if (stated == total and written.isdigit()) or ((stated or 0) > total and not is_known):
        return
    segments = [*place.interchange.segments_in(message.extent)]
    texts = [each.written for each in segments]
    doubt = first_doubt({
        "The old count is no number. Check first that no segment was lost.": stated is None,
        "Check first that no segment was garbled by a stray terminator.": (
            splits_in(message, site.rulebook)
            or not all(site.rulebook.segment(each.tag) for each in segments)
        ),
        _RUN_TOGETHER: _has_two_headings(message) or message.trailer.value(3) != message.reference,
        "A segment stands twice in a row, which may be why there are more.": any(
            map(str.__eq__, texts, texts[1:])
        ),
    })  # fmt: skip
    result = edits.set_value(
        site.excerpt, place.whole().envelope(trailer=True).inside(2), str(total)
    )
    yield Fix(FixKind.COUNT, "Correct the segment count", result, doubt)


def _has_two_headings(message: Message) -> bool:
    return sum(each.tag == "BGM" for each in message.interchange.segments_in(message.extent)) > 1


def reference(site: Site) -> Iterator[Fix]:
    place, message = site.place, site.place.message
    is_there = site.code == Code.REFERENCES_DIFFER or (place.tag, place.element) == ("UNT", 3)
    if not (is_there and message and message.reference and message.trailer):
        return
    if (repeated := message.trailer.value(3)) == message.reference:
        return
    subject, key = site.excerpt.copy.original.interchange, site.excerpt.spot_of(place).key
    # Where the end of one message and the start of the next are lost, the numbering has a gap.
    own, other = as_number(message.reference), as_number(repeated)
    following = as_number("".join(subject.references[key + 1 : key + 2]))
    is_later = own is not None and other is not None and own < other
    is_doubtful = (
        as_number(message.trailer.value(2)) != len(message.counted_starts)
        or _has_two_headings(message)
        or (is_later and (following or 0) - 1 == other)
        or (is_later and following is None and (own or 0) + 1 == other)
    )
    target = place.whole().envelope(trailer=True).inside(3)
    result = edits.set_value(site.excerpt, target, message.reference)
    title = "Repeat the header’s reference in the trailer"
    yield Fix(FixKind.REFERENCE, title, result, _RUN_TOGETHER * is_doubtful)


def trailer(site: Site) -> Iterator[Fix]:
    message = site.place.message
    is_lacking = message and message.header and not (message.trailer or message.is_package)
    if site.code == Code.MISSING and is_lacking and site.place.tag in (None, "UNT"):
        result = edits.insert_segment(
            site.excerpt, site.place.whole().envelope(trailer=True), "UNT"
        )
        doubt = "The message may be cut off. Check that it is whole."
        yield Fix(FixKind.TRAILER, "Add the trailer", result, doubt)


def advice(site: Site) -> Iterator[Fix]:
    opening, copy = site.excerpt.interchange.opening, site.excerpt.copy
    is_there = site.code in (Code.BAD_ADVICE, Code.INVALID_SERVICE_CHARACTER)
    if not (is_there and site.place.message is None and (opening.advice_fault or opening.guess)):
        return
    part, subject = copy.part(HEAD), copy.original.interchange
    written = write_advice(opening.characters).encode("latin-1")
    first = part.rows[0] if opening.advice else Row(-1, b"", copy.original.line_end)
    rows = [first._replace(body=written), *part.rows[bool(opening.advice) :]]
    data = subject.tokenizer.data[subject.opening.first_segment : subject.stop]
    doubt = first_doubt({
        "The old UNA names characters that the new one does not.": set(first.body) - set(written),
        "It makes “.” the decimal mark, but there are numbers with a comma.": (
            not opening.characters.decimal and re.search(rb"[0-9],[0-9]", data)
        ),
        "It guesses that “?” is the release character.": not opening.advice and b"?" in data,
    })  # fmt: skip
    result = copy.having({HEAD: part.having(rows)})
    yield Fix(FixKind.ADVICE, "Write a UNA with the characters in use", result, doubt)


def encoding(site: Site) -> Iterator[Fix]:
    copy, key = site.excerpt.copy, site.excerpt.spot_of(site.place).key
    if site.code != Code.INVALID_CHARACTER:
        return
    if part := copy.part(key).recoded(copy.charset.codec, copy.original.characters):
        # Any bytes can be read in a one-byte set, so only UTF-8 proves itself.
        is_known = copy.codec(key) == "utf-8" or not copy.original.interchange.encoding_conflict
        doubt = "The present encoding was guessed. Check that the letters are the right ones."
        title = f"Write the text in {copy.charset}"
        yield Fix(FixKind.ENCODING, title, copy.having({key: part}), "" if is_known else doubt)
