"""A document as numbered lines, one segment each, without splitting what is not looked at."""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate, islice, zip_longest
from operator import sub

from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, unwatched

_TEXT_LINE = re.compile(rb"[^\r\n]{1,1000}")
_TEXT_LINES_SHOWN = 2000
_LONG_BLOCK = 1 << 17  # bytes
_BATCH = 256  # messages


class LineKind(IntEnum):
    SEGMENT = 0
    ADVICE = 1
    OBJECT = 2
    TEXT = 3


@dataclass(frozen=True, slots=True)
class Line:
    kind: LineKind
    span: Span  # with the terminator
    interchange: Interchange  # for text, the nearest one
    position: int | None = None


class Lines:
    """Rows of blocks: a block is one line, or a run of segments that is split on demand."""

    def __init__(self, document: Document, progress: Progress = unwatched) -> None:
        self.document = document
        self._starts, self._stops = array("q"), array("q")
        self._kinds = bytearray()
        self._first_rows = array("q", [0])
        texts = list(reversed(document.texts))
        for interchange in document.interchanges:
            while texts and texts[-1].start < interchange.start:
                self._add_text(texts.pop())
            self._add_interchange(interchange, progress)
        while texts:
            self._add_text(texts.pop())

    def __len__(self) -> int:
        return self._first_rows[-1]

    def line(self, row: int) -> Line:
        block = bisect_right(self._first_rows, row) - 1
        span, kind = Span(self._starts[block], self._stops[block]), LineKind(self._kinds[block])
        interchange = self.document.interchange_near(span.start)
        if kind != LineKind.SEGMENT:
            return Line(kind, span, interchange)
        start = self._segment_starts(block)[row - self._first_rows[block]]
        segment = Segment(interchange.tokenizer, start, span.end)
        message = interchange.message_at(start)
        position = message.position_of(segment) if message else None
        return Line(kind, Span(start, segment.stop), interchange, position)

    def row_at(self, offset: int) -> int:
        """The row that holds the byte, or the last row before it."""
        block = max(bisect_right(self._starts, offset) - 1, 0)
        if self._kinds[block] != LineKind.SEGMENT:
            return self._first_rows[block]
        index = bisect_right(self._segment_starts(block), offset) - 1
        return self._first_rows[block] + max(index, 0)

    def _segment_starts(self, block: int) -> Sequence[int]:
        span = Span(self._starts[block], self._stops[block])
        interchange = self.document.interchange_near(span.start)
        if interchange.objects_in(span):
            return interchange.tokenizer.segment_starts(*span)
        return interchange.segment_starts(span)

    def _add(self, start: int, stop: int, kind: LineKind, rows: int = 1) -> None:
        if rows:
            self._starts.append(start)
            self._stops.append(stop)
            self._kinds.append(kind)
            self._first_rows.append(self._first_rows[-1] + rows)

    def _add_text(self, text: Span) -> None:
        matches = islice(_TEXT_LINE.finditer(self.document.source.data, *text), _TEXT_LINES_SHOWN)
        for number, match in enumerate(matches, 1):
            self._add(
                match.start(),
                text.end if number == _TEXT_LINES_SHOWN else match.end(),
                LineKind.TEXT,
            )

    def _add_interchange(self, interchange: Interchange, progress: Progress) -> None:
        if advice := interchange.opening.advice:
            self._add(*advice, LineKind.ADVICE)
        wholes: list[Interchange | Group] = [interchange, *interchange.groups]
        envelope = (each for whole in wholes for each in (whole.header, whole.trailer) if each)
        others = sorted([*(Span(each.start, each.stop) for each in envelope), *interchange.loose])
        done, size = 0, len(self.document.source.data)
        for other in (*others, Span(size, size)):
            before = bisect_left(interchange.starts, other.start)
            for first in range(done, before, _BATCH):
                progress(interchange.starts[first] / size)
                self._add_messages(interchange, slice(first, min(first + _BATCH, before)))
            done = before
            self._add_segments(interchange, other)

    def _add_messages(self, interchange: Interchange, indexes: slice) -> None:
        starts, stops = interchange.starts[indexes], interchange.stops[indexes]
        extent = Span(starts[0], stops[-1])
        if interchange.objects_in(extent) or max(map(sub, stops, starts)) > _LONG_BLOCK:
            for span in map(Span, starts, stops):
                self._add_segments(interchange, span)
            return
        counts = interchange.tokenizer.count_segments(starts, stops)
        self._starts.extend(starts)
        self._stops.extend(stops)
        self._kinds.extend(bytes([LineKind.SEGMENT]) * len(counts))
        self._first_rows.extend(accumulate(counts, initial=self._first_rows.pop()))

    def _add_segments(self, interchange: Interchange, span: Span) -> None:
        """A long block is split here, where the window does not wait for it, and stays split."""
        objects = interchange.objects_in(span)
        split = interchange.tokenizer.segment_starts
        for part, raw in zip_longest(interchange.text_in(span), objects):
            starts = split(*part) if objects else interchange.segment_starts(part)
            self._add(part.start, part.end, LineKind.SEGMENT, len(starts))
            if raw and raw.span.end > raw.span.start:
                self._add(raw.span.start, raw.span.end, LineKind.OBJECT)
