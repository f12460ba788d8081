"""A subject cut into parts, without what only its way here has added: wrapping and padding."""

import re
from array import array
from bisect import bisect_right
from dataclasses import replace
from functools import cached_property

from contrl_viewer.edifact.characters import LINE_BREAKS
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import NONE, Group, Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.resend.parts import (
    HEAD,
    TAIL,
    Key,
    Part,
    Row,
    Spot,
    group_index,
    group_keys,
    is_trailer,
)

_LINE_BREAKS_ONLY = bytes(set(range(256)) - set(LINE_BREAKS))
_LEADING_BREAKS = re.compile(rb"[\r\n]*")
_WESTERN = ("ascii", "iso8859-1")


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
        gap = b"" if interchange.wrap_width else gap
        self.line_end = next((each for each in (b"\r\n", b"\n", b"\r") if each in gap), b"")
        self.is_wrapped = interchange.inner_line_break is not None and not self.line_end
        self._is_tidy = interchange.inner_line_break is None and not characters.terminators_lost
        self._padding = re.compile(re.escape(characters.terminator) + rb"[\r\n]*+[^A-Z]")
        element = re.escape(characters.element)
        # A break before a tag may stand for a lost terminator, which is for a fix to mend.
        self._wrap = re.compile(rb"[\r\n]++" + rb"(?![A-Z]{3}%s)" % element * bool(self.line_end))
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
        return None if self._is_plain(key) and self.text(key).isascii() else self.part(key).codec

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
            rows = self._rows(key) if key in self._spans else self._missing_rows(key)
            part = Part(rows, self._codec_of(b"".join(row.body for row in rows)))
            if self.document.source.is_decoded:
                part = part.recoded(self.interchange.charset.codec, self.characters) or part
            self._parts[key] = part
        return self._parts[key]

    def _codec_of(self, text: bytes) -> str | None:
        if text.isascii():
            return None
        codec = self.interchange.tokenizer.codec
        is_guessed = self.document.source.codec is None
        if is_guessed and (self.interchange.encoding_conflict or codec in _WESTERN):
            # Messages from different systems can differ, and such bytes are never UTF-8 by chance.
            is_utf8 = "\ufffd" not in text.decode(errors="replace")
            return "utf-8" if is_utf8 else codec
        return codec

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

    def _rows(self, key: Key) -> tuple[Row, ...]:
        interchange = self.interchange
        rows = []
        for origin, span in enumerate(self._row_spans(key)):
            if (advice := interchange.opening.advice) and span.start == advice.start:
                body = self._data[slice(*advice)]
                if not self.characters.ends_at_line_break:
                    body = body.translate(None, LINE_BREAKS)
                rows.append(Row(origin, body, self._tidy_gap(advice.end, span.end)))
                continue
            row = self._row(origin, span)
            if not (row.tag in SECURITY_TAGS and interchange.loose_run_at(span.start)):
                rows.append(row)
        return tuple(rows)

    def _row(self, origin: int, span: Span) -> Row:
        data, interchange, terminator = self._data, self.interchange, self.characters.terminator
        segment = Segment(interchange.tokenizer, span.start, min(span.end, interchange.stop))
        body = self._wrap.sub(b"", data[segment.start : segment.end])
        after = self._tidy_gap(segment.stop, span.end)
        for raw in interchange.objects_in(span):
            before = self._tidy_gap(segment.stop, raw.span.start)
            after = before + data[slice(*raw.span)] + self._tidy_gap(raw.span.end, span.end)
        if interchange.characters.terminators_lost:
            return Row(origin, self._terminated(body), self.line_end)
        if not segment.is_terminated:
            return Row(origin, self._terminated(body), after)
        if self.characters.ends_at_line_break:
            return Row(origin, data[segment.start : segment.stop], after)
        return Row(origin, body + terminator, after)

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

    def _tidy_gap(self, start: int, end: int) -> bytes:
        gap = self._data[start:end]
        if not gap:
            return gap
        breaks = b"" if self.is_wrapped else gap.translate(None, _LINE_BREAKS_ONLY)
        following = self._data[end : end + 4].translate(None, LINE_BREAKS)
        is_tag = re.fullmatch(rb"[A-Z][A-Z0-9]{0,2}\W?|", following) or end >= self.interchange.stop
        # Blanks before something that is no tag are data, after an unreleased terminator.
        return breaks if is_tag or breaks else gap.translate(None, LINE_BREAKS)

    def spot_of(self, place: Place) -> Spot:
        """For a place in the subject."""
        owner = place.message.index if place.message else HEAD
        if place.is_whole:
            return Spot(self._frames[place.group.start][0] if place.group and owner < 0 else owner)
        offset = (place.segment or place.span).start - place.is_gap
        key = owner if place.message else self._keys[max(bisect_right(self._starts, offset) - 1, 0)]
        origin = bisect_right(self._row_spans(key), offset, key=lambda span: span.start) - 1
        numbers = place.element, place.component, place.occurrence
        return Spot(key, origin if origin >= 0 else None, place.is_gap, *numbers)

    def has_dropped_break(self, place: Place) -> bool:
        """Whether a place in the subject has a line break in it that the copy lacks."""
        if self.interchange.inner_line_break is None:
            return False
        return place.is_whole or self._wrap.search(self._data, *place.span) is not None

    @cached_property
    def remarks(self) -> list[str]:
        """How the copy differs from the subject before any edit, beyond its envelope."""
        interchange, source = self.interchange, self.document.source
        remarks = {
            "Line breaks inside segments were dropped.": interchange.inner_line_break is not None,
            "Each line was given the terminator that it lacked.": (
                interchange.characters.terminators_lost
            ),
            f"The text is written in {interchange.charset}, as its UNB declares.": (
                source.is_decoded and interchange.charset.codec and not source.data.isascii()
            ),
            "The security segments around the messages were left out: a signature of the old "
            "interchange or group does not hold for the new one.": any(
                segment.tag in SECURITY_TAGS for segment in interchange.loose_segments()
            ),
        }
        return [text for text, holds in remarks.items() if holds]
