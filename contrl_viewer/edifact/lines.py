"""A document as numbered lines, one segment each, without splitting what is not looked at."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from heapq import merge

from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, unwatched

_TEXT_LINE = re.compile(rb"[^\r\n]{1,1000}")
_TEXT_LINES_SHOWN = 2000
_LONG_BLOCK = 1 << 17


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
        size = len(document.source.data)
        for start, stop, kind, rows in merge(self._text_blocks(), self._edifact_blocks()):
            if len(self._kinds) % 256 == 0:
                progress(start / size)
            if rows:
                self._starts.append(start)
                self._stops.append(stop)
                self._kinds.append(kind)
                self._first_rows.append(self._first_rows[-1] + rows)

    def __len__(self) -> int:
        return self._first_rows[-1]

    def line(self, row: int) -> Line:
        block = bisect_right(self._first_rows, row) - 1
        span, kind = Span(self._starts[block], self._stops[block]), LineKind(self._kinds[block])
        interchange = self._interchange_near(span.start)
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

    def _interchange_near(self, offset: int) -> Interchange:
        interchanges = self.document.interchanges
        return interchanges[max(bisect_right(interchanges, offset, key=lambda i: i.start) - 1, 0)]

    def _segment_starts(self, block: int) -> Sequence[int]:
        span = Span(self._starts[block], self._stops[block])
        interchange = self._interchange_near(span.start)
        if interchange.objects_in(span):
            return interchange.tokenizer.segment_starts(*span)
        return interchange.segment_starts(span)

    def _text_blocks(self) -> Iterator[tuple[int, int, int, int]]:
        for text in self.document.texts:
            for number, match in enumerate(_TEXT_LINE.finditer(self.document.source.data, *text)):
                is_last = number == _TEXT_LINES_SHOWN
                yield match.start(), text.end if is_last else match.end(), LineKind.TEXT, 1
                if is_last:
                    break

    def _edifact_blocks(self) -> Iterator[tuple[int, int, int, int]]:
        for interchange in self.document.interchanges:
            if advice := interchange.opening.advice:
                yield *advice, LineKind.ADVICE, 1
            wholes: list[Interchange | Group] = [interchange, *interchange.groups]
            envelope = (s for whole in wholes for s in (whole.header, whole.trailer) if s)
            others = sorted([*((s.start, s.stop) for s in envelope), *interchange.loose])
            messages = zip(interchange.starts, interchange.stops, strict=True)
            count = interchange.tokenizer.count_segments
            for start, stop in merge(others, messages):
                if stop - start > _LONG_BLOCK and not interchange.objects:
                    # Split here, where the window does not wait for it; the result is kept.
                    yield (
                        start,
                        stop,
                        LineKind.SEGMENT,
                        len(interchange.segment_starts(Span(start, stop))),
                    )
                    continue
                for raw in interchange.objects and interchange.objects_in(Span(start, stop)):
                    yield start, raw.span.start, LineKind.SEGMENT, count(start, raw.span.start)
                    yield *raw.span, LineKind.OBJECT, int(raw.span.end > raw.span.start)
                    start = raw.span.end
                yield start, stop, LineKind.SEGMENT, count(start, stop)
