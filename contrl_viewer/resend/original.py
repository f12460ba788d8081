"""A subject cut into parts, without wrapping and padding where they are proven to be that."""

import re
from array import array
from bisect import bisect_left, bisect_right
from dataclasses import replace
from functools import cached_property

from contrl_viewer.edifact.characters import LINE_BREAKS, any_of
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import NONE, Group, Interchange, Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment, as_number
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.resend.parts import (
    HEAD,
    TAIL,
    Key,
    Part,
    Row,
    StablePlace,
    group_index,
    group_keys,
    is_trailer,
)

_LINE_BREAKS_ONLY = bytes(set(range(256)) - set(LINE_BREAKS))
_LEADING_BREAKS = re.compile(rb"[\r\n]*")
_BREAK = re.compile(rb"\r*\n|\r")
_ENVELOPE_TAGS = (b"UNG", b"UNH", b"UNT", b"UNE", b"UNZ")
_LOOK_AHEAD = 16  # bytes that hold a tag, even if it is wrapped


class Original:
    def __init__(self, document: Document, interchange: Interchange) -> None:
        if interchange.header is None:
            raise InputError(
                f"{document.name} has no header (UNB), so there is no sender or recipient "
                "to write a new interchange with."
            )
        self.document, self.interchange = document, interchange
        self._data = data = interchange.tokenizer.data
        self.characters = characters = interchange.characters
        if characters.terminators_lost:
            advice = interchange.opening.advice
            is_advised = advice and not interchange.opening.advice_fault
            terminator = data[advice.end - 1 : advice.end] if advice and is_advised else b"'"
            self.characters = replace(characters, terminator=terminator, terminators_lost=False)
        stop = interchange.header.end if characters.terminators_lost else interchange.header.stop
        gap = data[stop : interchange.tokenizer.skip_gap(stop, len(data))]
        following = stop + len(gap)
        gap = self._unwrapped(stop, following)
        self.line_end = next((each for each in (b"\r\n", b"\n", b"\r") if each in gap), b"")
        self._is_tidy = interchange.inner_line_break is None and not characters.terminators_lost
        self._padding = re.compile(re.escape(characters.terminator) + rb"[\r\n]*+[^A-Z]")
        element = re.escape(characters.element)
        after_tag = any_of(characters.separators + characters.terminator)
        self._tag = re.compile(rb"[A-Z][A-Z0-9]{2}(?=%s|\Z)" % after_tag)
        self._broken_tag = re.compile(rb"[A-Z][\r\n]*+(?:[A-Z0-9][\r\n]*+){2}%s" % element)
        self._usual_gap = gap if self._tag_at(following) else b""
        self._sent: dict[Key, Part] = {}
        self._spans = self._cut()
        self._parts: dict[Key, Part] = {}

    def _cut(self) -> dict[Key, Span]:
        """A segment outside any message goes with the part before it."""
        interchange = self.interchange
        starts = [(start, index) for index, start in enumerate(interchange.starts)]
        starts.append((interchange.start, HEAD))
        for index, group in enumerate(interchange.groups):
            pairs = zip((group.header, group.trailer), group_keys(index), strict=True)
            starts += [(segment.start, key) for segment, key in pairs if segment]
        if interchange.trailer:
            starts.append((interchange.trailer.start, TAIL))
        starts.sort()
        self._starts = array("q", (start for start, _key in starts))
        self._keys = [key for _start, key in starts]
        breaks = _LEADING_BREAKS.match(self._data, interchange.stop)
        ends = [*self._starts[1:], breaks.end() if breaks else interchange.stop]
        return dict(zip(self._keys, map(Span, self._starts, ends), strict=True))

    def frame_of(self, key: Key) -> tuple[Key, Key] | None:
        """The header and the trailer of the group that a part lies in."""
        if key < TAIL:
            return group_keys(group_index(key))
        group = self.interchange.message(key).group if key >= 0 else None
        return self._frames[group.start] if group else None

    def group_of(self, key: Key) -> Group:
        """The one that a header, a trailer or a grouped message belongs to."""
        frame = self.frame_of(key)
        assert frame is not None
        return self.interchange.groups[group_index(frame[0])]

    @cached_property
    def _frames(self) -> dict[int, tuple[Key, Key]]:
        return {group.start: group_keys(n) for n, group in enumerate(self.interchange.groups)}

    def text(self, key: Key) -> bytes:
        """That of `part`, without splitting a message where that is not needed."""
        return self._data[slice(*self._spans[key])] if self._is_plain(key) else self.part(key).text

    def codec(self, key: Key) -> str | None:
        if key not in self.beyond_ascii:
            return None
        is_recoded = self.document.source.is_decoded
        return self.part(key).codec if is_recoded else self.interchange.tokenizer.codec

    @cached_property
    def beyond_ascii(self) -> frozenset[Key]:
        """The parts that have an encoding. Raw objects have none."""
        data, text_in = self._data, self.interchange.text_in
        return frozenset(
            key
            for key, span in self._spans.items()
            if not all(data[start:end].isascii() for start, end in text_in(span))
            and not all(row.body.isascii() for row in self.part(key).rows)
        )

    def _is_plain(self, key: Key) -> bool:
        interchange = self.interchange
        if key < 0 or not self._is_tidy or interchange.trailers[key] == NONE:
            return False
        start, end = self._spans[key]
        stop = interchange.stops[key]
        return (
            self._data.endswith(self.characters.terminator, start, stop)
            and not self._data[stop:end].strip(LINE_BREAKS)
            and not self._padding.search(self._data, start, end)
            and (not self.document.source.is_decoded or self._data[start:end].isascii())
        )

    def part(self, key: Key) -> Part:
        if key not in self._parts:
            sent, rows = self._rows(key) if key in self._spans else ((), self._missing_rows(key))
            if sent != rows:
                self._sent[key] = self._part_of(sent)
            self._parts[key] = self._part_of(rows)
        return self._parts[key]

    def as_sent(self, key: Key) -> Part | None:
        """The subject's real segments, if `part` has had to mend or to leave out any."""
        if not self._is_plain(key):
            self.part(key)
        return self._sent.get(key)

    def curly_rows(self, key: Key) -> dict[int, str]:
        """By origin, the real text of each segment that had a curly apostrophe in a value."""
        curly, tokenizer, texts = self.document.source.curly, self.interchange.tokenizer, {}
        for origin, span in enumerate(self._row_spans(key) if curly and key in self._spans else ()):
            segment = Segment(tokenizer, *span)
            if inner := curly[bisect_left(curly, span.start) : bisect_left(curly, segment.end)]:
                pieces = map(
                    self._unwrapped, [span.start, *(n + 1 for n in inner)], [*inner, segment.stop]
                )
                texts[origin] = "’".join(map(tokenizer.decode, pieces))
        return texts

    def _part_of(self, rows: tuple[Row, ...]) -> Part:
        is_ascii = all(row.body.isascii() for row in rows)
        part = Part(rows, None if is_ascii else self.interchange.tokenizer.codec)
        if self.document.source.is_decoded:
            return part.recoded(self.interchange.charset.codec, self.characters) or part
        return part

    def _missing_rows(self, key: Key) -> tuple[Row, ...]:
        tag = b"UNZ" if key == TAIL else b"UNE" if is_trailer(key) else b""
        return (Row(0, tag + self.characters.terminator, self.line_end),) if tag else ()

    def _row_spans(self, key: Key) -> list[Span]:
        """From the start of each segment to the start of the next."""
        interchange, (start, end) = self.interchange, self._spans[key]
        advice = interchange.opening.advice if key == HEAD else None
        starts = [start] if advice else []
        stop = min(interchange.stops[key] if key >= 0 else end, interchange.stop)
        for run in (Span(advice.end if advice else start, stop), Span(stop, end)):
            for part in interchange.text_in(run):
                starts += interchange.tokenizer.segment_starts(*part)
        return list(map(Span, starts, [*starts[1:], end]))

    def _rows(self, key: Key) -> tuple[tuple[Row, ...], tuple[Row, ...]]:
        """As they were sent, and as they go into a copy."""
        interchange, advice = self.interchange, self.interchange.opening.advice
        is_counted = key >= 0 and _is_within_count(interchange.message(key))
        sent, rows = [], []
        for origin, span in enumerate(self._row_spans(key)):
            if advice and span.start == advice.start:
                body = self._data[slice(*advice)]
                if not self.characters.ends_at_line_break:
                    body = body.translate(None, LINE_BREAKS)
                row = Row(origin, body, self._gap(advice.end, span.end, is_counted=True))
            else:
                segment = Segment(
                    interchange.tokenizer, span.start, min(span.end, interchange.stop)
                )
                body = self._unwrapped(segment.start, segment.stop)
                row = Row(origin, self._mended(body, segment), self.line_end)
                if interchange.characters.terminators_lost:
                    body = body.rstrip(LINE_BREAKS) + self.characters.terminator
                else:
                    row = row._replace(after=self._after(segment, span, is_counted))
            sent.append(row._replace(body=body))
            if not (row.tag in SECURITY_TAGS and interchange.loose_run_at(span.start)):
                rows.append(row)
        return tuple(sent), tuple(rows)

    def _mended(self, body: bytes, segment: Segment) -> bytes:
        """With its terminator, and its tag in one piece. A line break in a value stays."""
        if self.interchange.characters.terminators_lost or not segment.is_terminated:
            body = self._terminated(self._unwrapped(*segment.span))
        if tag := self._broken_tag.match(body):
            return tag[0].translate(None, LINE_BREAKS) + body[tag.end() :]
        return body

    def _after(self, segment: Segment, span: Span, is_counted: bool) -> bytes:
        for raw in self.interchange.objects_in(span):
            before = self._gap(segment.stop, raw.span.start, is_counted=True)
            after = self._gap(raw.span.end, span.end, is_counted=True)
            return before + self._data[slice(*raw.span)] + after
        return self._gap(segment.stop, span.end, is_counted=is_counted)

    def _unwrapped(self, start: int, end: int) -> bytes:
        """Without the breaks that end a full line of a wrapped file."""
        text = self._data[start:end]
        if not self.interchange.wrap_width:
            return text
        return _BREAK.sub(lambda found: found[0] * (not self._is_wrap(start + found.start())), text)

    def _is_wrap(self, offset: int) -> bool:
        width, floor = self.interchange.wrap_width or 0, self.interchange.start
        before = self._data[max(offset - 4 * width - 1, floor) : offset]
        line = before[max(map(before.rfind, LINE_BREAKS)) + 1 :]
        is_first = len(line) == offset - floor
        return is_first or width in (len(line), len(line.decode(errors="replace")))

    def _terminated(self, body: bytes) -> bytes:
        """A line, or what is left of a cut-off segment, as one segment."""
        release, terminator = self.characters.release, self.characters.terminator
        tokenizer = Tokenizer(body, self.characters)
        pieces, start = [], 0
        while (end := tokenizer.body_end(start, len(body))) < len(body) - 1:
            pieces.append(body[start:end] + release + terminator)
            start = end + 1
        dangling = release * tokenizer.is_released(end, 0)
        return b"".join(pieces) + body[start:end] + dangling + terminator

    def _gap(self, start: int, end: int, *, is_counted: bool) -> bytes:
        """Without its padding. Blanks can be data, after a terminator that lacks its release."""
        gap = self._unwrapped(start, end)
        breaks = gap.translate(None, _LINE_BREAKS_ONLY)
        if gap == breaks and not self.interchange.wrap_width:
            return gap
        tag, is_padded = self._tag_at(end), self._usual_gap.strip(LINE_BREAKS)
        is_padding = (
            end >= self.interchange.stop
            or (breaks and gap == self._usual_gap)
            or (tag and (is_counted or is_padded or tag in _ENVELOPE_TAGS))
        )
        if not is_padding:
            return gap
        return b"" if self.interchange.wrap_width and not self.line_end else breaks

    def _tag_at(self, offset: int) -> bytes:
        tag = self._tag.match(
            self._data[offset : offset + _LOOK_AHEAD].translate(None, LINE_BREAKS)
        )
        return tag[0] if tag else b""

    def spot_of(self, place: Place) -> StablePlace:
        """For a place in the subject."""
        owner = place.message.index if place.message else HEAD
        if place.is_whole:
            return StablePlace(
                self._frames[place.group.start][0] if place.group and owner < 0 else owner
            )
        offset = (place.segment or place.span).start - place.is_gap
        key = owner if place.message else self._keys[max(bisect_right(self._starts, offset) - 1, 0)]
        origin = bisect_right(self._row_spans(key), offset, key=lambda span: span.start) - 1
        numbers = place.element, place.component, place.occurrence
        return StablePlace(key, origin if origin >= 0 else None, place.is_gap, *numbers)

    @cached_property
    def remarks(self) -> list[str]:
        """How the copy differs from the subject before any edit, beyond its envelope."""
        interchange, source = self.interchange, self.document.source
        remarks = {
            f"The wrapping at {interchange.wrap_width} characters was undone.": (
                interchange.wrap_width
            ),
            "Other text in the sent file was left out.": self.document.texts,
            "Curly apostrophes (’) were written as straight ones.": source.curly,
            "Each line was given the terminator that it lacked.": (
                interchange.characters.terminators_lost
            ),
            f"The text is written in {interchange.charset}, as its UNB declares.": (
                source.is_decoded and _is_recoded(interchange)
            ),
            "The security segments around the messages were left out: a signature of the old "
            "interchange or group does not hold for the new one.": any(
                segment.tag in SECURITY_TAGS for segment in interchange.loose_segments()
            ),
        }
        return [text for text, holds in remarks.items() if holds]


def _is_recoded(decoded: Interchange) -> bool:
    """Not so if its character set lacks one of its characters."""
    text = decoded.tokenizer.data[decoded.start : decoded.stop].decode(errors="replace")
    codec = decoded.charset.codec
    return bool(codec and not text.isascii() and text.encode(codec, "ignore").decode(codec) == text)


def _is_within_count(message: Message) -> bool:
    """Whether its trailer rules out that a stray terminator has made two segments of one."""
    stated = as_number(message.trailer.value(2)) if message.trailer else None
    return stated is not None and stated >= len(message.counted_starts)
