"""Fixes of counts, references, the UNA and the encoding."""

from collections.abc import Iterator

from contrl_viewer.check.fault import Code
from contrl_viewer.edifact.segment import TAG, as_number
from contrl_viewer.edifact.writer import write_advice
from contrl_viewer.resend import edits
from contrl_viewer.resend.fixes.fix import Fix, Site
from contrl_viewer.resend.parts import HEAD, Row

_HIDES_LOSS = "Check first that no segment was lost, or garbled by a stray terminator."


def count(site: Site) -> Iterator[Fix]:
    place, message = site.place, site.place.message
    is_there = site.code == Code.WRONG_COUNT or (place.tag, place.element) == ("UNT", 2)
    if not (is_there and message and message.header and message.trailer) or message.is_package:
        return
    stated, total = message.trailer.value(2), len(message.counted_starts)
    if as_number(stated) != total or not stated.isdigit():
        interchange = place.interchange
        is_garbled = any(
            not TAG.fullmatch(each.tag) for each in interchange.segments_in(message.extent)
        )
        target = place.whole().envelope(trailer=True).inside(2)
        result = edits.set_value(site.page, target, str(total))
        yield Fix("Correct the segment count", result, _HIDES_LOSS * is_garbled)


def reference(site: Site) -> Iterator[Fix]:
    place, message = site.place, site.place.message
    is_there = site.code == Code.REFERENCES_DIFFER or (place.tag, place.element) == ("UNT", 3)
    if not (is_there and message and message.reference and message.trailer):
        return
    if message.trailer.value(3) != message.reference:
        target = place.whole().envelope(trailer=True).inside(3)
        result = edits.set_value(site.page, target, message.reference)
        tags = [each.tag for each in place.interchange.segments_in(message.extent)]
        doubt = "There are two BGMs, so two messages may have run together." * (
            tags.count("BGM") > 1
        )
        yield Fix("Repeat the header’s reference in the trailer", result, doubt)


def trailer(site: Site) -> Iterator[Fix]:
    message = site.place.message
    is_lacking = message and message.header and not (message.trailer or message.is_package)
    if site.code == Code.MISSING and is_lacking and site.place.tag in (None, "UNT"):
        result = edits.insert_segment(site.page, site.place.whole().envelope(trailer=True), "UNT")
        yield Fix("Add the trailer", result, "The message may be cut off. Check that it is whole.")


def advice(site: Site) -> Iterator[Fix]:
    opening, copy = site.page.interchange.opening, site.page.copy
    is_there = site.code in (Code.BAD_ADVICE, Code.INVALID_SERVICE_CHARACTER)
    if is_there and site.place.message is None and (opening.advice_fault or opening.guess):
        part = copy.part(HEAD)
        written = write_advice(opening.characters).encode("latin-1")
        first = part.rows[0] if opening.advice else Row(-1, b"", copy.original.line_end)
        rows = [first._replace(body=written), *part.rows[bool(opening.advice) :]]
        yield Fix("Write a UNA with the characters in use", copy.having({HEAD: part.having(rows)}))


def encoding(site: Site) -> Iterator[Fix]:
    copy, key = site.page.copy, site.page.spot_of(site.place).key
    if site.code != Code.INVALID_CHARACTER:
        return
    if part := copy.part(key).recoded(copy.charset.codec, copy.original.characters):
        # Any bytes can be read in a one-byte set, so only UTF-8 proves itself.
        is_known = copy.codec(key) == "utf-8" or not copy.original.interchange.encoding_conflict
        doubt = "The present encoding was guessed. Check that the letters are the right ones."
        title = f"Write the text in {copy.charset}"
        yield Fix(title, copy.having({key: part}), "" if is_known else doubt)
