"""Notes on how an interchange departs from a clean file."""

import re

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK, LINE_BREAKS, PADDING, any_of, none_of
from contrl_viewer.edifact.envelope import NONE, Interchange, Kind
from contrl_viewer.edifact.place import owner_at
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import Notes, capitalised, counted, quoted, shortened

_CHUNK = 1 << 18
_SAMPLE = 4096
_FILLER = PADDING + b">\xa0\xc2"
_AS_LINE_FEEDS = bytes.maketrans(b"\r", b"\n")


def find_wrapping(interchange: Interchange) -> None:
    """Record the first line break inside a segment, and the width if lines have a fixed one."""
    if interchange.characters.ends_at_line_break:
        return
    data = interchange.tokenizer.data
    extent = Span(interchange.opening.first_segment, interchange.stop)
    for start, end in interchange.text_in(extent):
        for offset in range(start, end, _CHUNK):
            chunk = data[max(start, offset - 8) : min(offset + _CHUNK, end)]
            found = _inner_line_break(chunk, interchange.characters.terminator)
            if found is not None:
                interchange.inner_line_break = max(start, offset - 8) + found
                interchange.wrap_width = _width(interchange)
                return


def _inner_line_break(chunk: bytes, terminator: bytes) -> int | None:
    if b"\n" not in chunk and b"\r" not in chunk:
        return None
    filler = _FILLER.replace(terminator, b"")
    if b"\\" in chunk:
        chunk = b"  " + chunk[2:].replace(b"\\r", b"  ").replace(b"\\n", b"  ")
    lean = chunk.translate(_AS_LINE_FEEDS, filler)
    if not re.search(rb"\n(?<=%s\n)" % none_of(terminator + b"\n"), lean):
        return None
    pattern = rb"%s%s*+[\r\n]" % (none_of(terminator + filler + LINE_BREAKS), any_of(filler))
    # Before an envelope segment, it is the terminator that is missing.
    match = re.search(pattern + rb"(?![\r\n]*UN[HGEZ]\W)", chunk)
    return match.end() - 1 if match else None


def _width(interchange: Interchange) -> int | None:
    """It takes two full lines and no other, so that breaks in the data cannot pass for wrapping."""
    data = interchange.tokenizer.data
    start, end = next(interchange.text_in(Span(interchange.start, interchange.stop)))
    first, *lines = re.split(rb"[\r\n]+", data[start : min(end, start + _SAMPLE)])
    lead = re.split(rb"[\r\n]", data[max(start - _SAMPLE, 0) : start])[-1]
    if lead and all(line.startswith(lead) for line in lines):
        return None  # quoted or indented, so the breaks are not all that was added
    for length in (len, lambda line: len(line.decode(errors="replace"))):
        widths = [*map(length, lines)]
        if len(widths) < 2 or len(set(widths[:-1])) > 1 or widths[-1] > widths[0]:
            continue
        # The first line may begin before the interchange, or hold only its UNA.
        firsts = (first, lead + first, lead.removeprefix(BYTE_ORDER_MARK) + first)
        is_apart = first.endswith(interchange.characters.terminator) and len(widths) > 2
        if is_apart or widths[0] in map(length, firsts):
            return widths[0]
    return None


def note_oddities(interchange: Interchange, notes: Notes, *, is_prose: bool = False) -> None:
    """In prose, such as a mail or a log, the layout says nothing about the file that was sent."""
    _note_form(interchange, notes, is_prose)
    if interchange.opening.is_fragment:
        if not is_prose:
            notes.add("These are segments without any envelope, as quoted in a mail.")
        return
    _note_envelope(interchange, notes)
    _note_content(interchange, notes)


def _note_form(interchange: Interchange, notes: Notes, is_prose: bool) -> None:
    opening = interchange.opening
    if opening.advice_fault:
        notes.add(f"The UNA was set aside. {opening.advice_fault}")
    guess = "" if is_prose and opening.characters.terminators_lost else opening.guess
    notes.extend(filter(None, [guess, interchange.encoding_conflict]))
    if width := interchange.wrap_width:
        notes.add(f"The lines are wrapped at {width} characters; the breaks were ignored.", "wrap")
    elif interchange.inner_line_break is not None:
        notes.add("There are line breaks inside segments; they were ignored.")
    if not is_prose:
        _note_padding(interchange, notes)


def _note_padding(interchange: Interchange, notes: Notes) -> None:
    opening, tokenizer = interchange.opening, interchange.tokenizer
    sample = Span(opening.first_segment, min(interchange.stop, opening.first_segment + _SAMPLE))
    start, end = next(interchange.text_in(sample))
    end = min(end, sample.end)
    terminator = re.escape(tokenizer.characters.terminator)
    for match in re.finditer(terminator + rb"[\r\n]*+[^\r\nA-Z]", tokenizer.data[start:end]):
        stop = start + match.start() + 1
        gap = tokenizer.data[stop : tokenizer.skip_gap(stop, end)]
        if gap.strip(LINE_BREAKS) and not tokenizer.is_released(stop - 1, start):
            notes.add("Padding between the segments was ignored.")
            break


def _note_envelope(interchange: Interchange, notes: Notes) -> None:
    reference = shortened(interchange.reference)
    name = f"Interchange {reference}" if reference else "The interchange"
    if interchange.header is None:
        notes.add(f"{name} has no header (UNB).", "UNB")
    elif interchange.trailer is None:
        notes.add(f"{name} has no trailer (UNZ); the file may be cut off.", "UNZ")
    for group in interchange.groups:
        if not (group.header and group.trailer):
            lacking = "trailer (UNE)" if group.header else "header (UNG)"
            notes.add(f"Group {shortened(group.reference)} has no {lacking}.", "UNE")
    if NONE in interchange.trailers or Kind.HEADLESS in interchange.kinds:
        for message in interchange.messages():
            header_tag, trailer_tag = message.envelope_tags
            if interchange.trailers[message.index] == NONE:
                notes.add(f"{capitalised(str(message))} has no trailer ({trailer_tag}).", "UNT")
            elif interchange.kinds[message.index] == Kind.HEADLESS:
                notes.add(f"{capitalised(str(message))} has no header ({header_tag}).", "UNH")
    if not interchange.characters.ends_at_line_break:
        _note_lost_terminators(interchange, notes)


def _note_lost_terminators(interchange: Interchange, notes: Notes) -> None:
    last = _last_segment(interchange)
    in_groups = (each for group in interchange.groups for each in (group.header, group.trailer))
    for segment in (interchange.header, *in_groups):
        if segment and segment != last and not segment.is_terminated:
            text = f"The {segment.tag} has no terminator; it was read up to the next segment."
            notes.add(text)
    if last and not last.is_terminated:
        tag = _shown_tag(interchange, last)
        notes.add(f"The last segment, {tag}, has no terminator; it may be cut off.")


def _shown_tag(interchange: Interchange, segment: Segment) -> str:
    return quoted(owner_at(interchange, segment.start).at_segment(segment).shown_tag)


def _last_segment(interchange: Interchange) -> Segment | None:
    if interchange.trailer:
        return interchange.trailer
    last = interchange.stop - 1
    message = interchange.message_at(last)
    if span := message.extent if message else interchange.loose_run_at(last):
        return Segment(interchange.tokenizer, interchange.segment_starts(span)[-1], span.end)
    group = interchange.group_at(last)
    return (group.trailer or group.header) if group else interchange.header


def _note_content(interchange: Interchange, notes: Notes) -> None:
    for run in interchange.loose:
        segments = interchange.segments_in(run)
        if stray := next((each for each in segments if each.tag not in SECURITY_TAGS), None):
            tag = _shown_tag(interchange, stray)
            notes.add(f"Segment {tag} stands outside any message.", "stray")
    for raw in interchange.objects:
        tag, length = raw.header.tag, raw.span.end - raw.span.start
        if raw.stated_length != length:
            stated = (
                "no length" if raw.stated_length is None else counted(raw.stated_length, "byte")
            )
            notes.add(f"A {tag} announces {stated}, but its object has {length:,}.", "length")
        message = interchange.message_at(raw.header.start)
        if tag == "UNO" and message and not message.is_package:
            notes.add(f"An object (UNO to UNP) stands inside {message}.", "inner object")
