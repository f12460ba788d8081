"""The one place that decides where segments, elements and components begin and end."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import compress, count, islice, repeat
from operator import not_
from typing import NamedTuple

from contrl_viewer.edifact.characters import LINE_BREAKS, ServiceCharacters, patterns_for

_BATCH = 4096  # matches per call into C, which holds the interpreter lock throughout


class Span(NamedTuple):
    start: int
    end: int


class Tokenizer:
    def __init__(self, data: bytes, characters: ServiceCharacters, codec: str = "latin-1") -> None:
        self.data = data
        self.characters = characters
        self.codec = codec
        self.patterns = patterns_for(characters)
        self._ignored = characters.ignored
        self._needs_care = characters.release + characters.repetition + LINE_BREAKS + b"\x1b"

    def is_plain(self, text: bytes) -> bool:
        """Whether it can simply be split at the element and component separators."""
        return len(text.translate(None, self._needs_care)) == len(text)

    def skip_gap(self, position: int, limit: int) -> int:
        return _end_of(self.patterns.gap, self.data, position, limit)

    def body_end(self, start: int, limit: int) -> int:
        """Where the terminator of the segment at `start` stands; `limit` if it has none."""
        return self._run_end(self.characters.terminator, start, limit)

    def _run_end(self, stop: bytes, start: int, limit: int) -> int:
        """The first `stop` that is not released. `find` is far quicker than a pattern."""
        data = self.data
        if (end := data.find(stop, start, limit)) < 0:
            return limit
        if end == start or (data[end - 1] not in self._needs_care and not self.characters.shifts):
            return end
        return _end_of(self.patterns.runs[stop], data, start, limit)

    def segment_starts(self, start: int, end: int) -> "array[int]":
        matches = self.patterns.segment.finditer(self.data, self.skip_gap(start, end), end)
        starts = array("q")
        while batch := [match.start() for match in islice(matches, _BATCH)]:
            starts.extend(batch)
        return starts

    def segment_start(self, start: int, end: int, position: int) -> int | None:
        """Of one segment, counting from 1 at `start`, without splitting those after it."""
        for power in range((position - 1).bit_length()):
            if (position - 1) >> power & 1:
                if not (match := self.patterns.segments(1 << power).match(self.data, start, end)):
                    return None
                start = match.end()
        return start if start < end else None

    def count_segments(self, starts: Sequence[int], stops: Sequence[int]) -> list[int]:
        """For each range that starts with a segment, the length of `segment_starts`.

        Mostly that is the number of terminators less the released ones.
        """
        data, terminator = self.data, self.characters.terminator
        counts = list(map(data.count, repeat(terminator), starts, stops))
        is_unended = map(not_, map(data.endswith, repeat(terminator), starts, stops))
        doubtful = set(compress(count(), is_unended))
        if self.characters.ends_at_line_break:
            doubtful.update(range(len(starts)))
        for match in self.patterns.released.finditer(data, starts[0], stops[-1]):
            released = match[1]
            index = bisect_right(starts, match.start()) - 1
            if released == terminator and match.end() <= stops[index]:
                counts[index] -= 1
            if len(released) > 1 or released in self._ignored or match.end() >= stops[index]:
                doubtful.add(index)
        for index in doubtful:
            counts[index] = len(self.segment_starts(starts[index], stops[index]))
        return counts

    def is_released(self, position: int, floor: int) -> bool:
        """Whether an odd run of release characters stands between `floor` and `position`."""
        release = self.characters.release
        if not release or self.characters.terminators_lost:
            return False
        reach = 16
        while True:
            before = self.data[max(floor, position - reach) : position]
            kept = len(before.rstrip(release + self._ignored))
            if kept or len(before) < reach:
                return before.count(release, kept) % 2 == 1
            reach *= 16

    def cuts(self, start: int, end: int, separator: bytes) -> Sequence[int]:
        """The separators' positions, framed so that part i lies between cuts i and i + 1."""
        cuts = array("q", [start - 1])
        if not separator:
            cuts.append(end)
        while cuts[-1] < end:
            cuts.append(self._run_end(separator, cuts[-1] + 1, end))
        return cuts

    def service_marks(self, start: int, end: int) -> Iterator[Span]:
        """Each separator, terminator, and release character with what it releases."""
        marks = self.patterns.service.finditer(self.data, start, end)
        return (
            Span(*mark.span())
            for mark in marks
            if mark[0][:1] != b"\x1b" or not self.characters.shifts
        )

    def trimmed(self, start: int, end: int) -> Span:
        """The range without the line breaks that wrapping left at its edges."""
        while end > start and self.data[end - 1] in LINE_BREAKS:
            end -= 1
        while start < end and self.data[start] in LINE_BREAKS:
            start += 1
        return Span(start, end)

    def unwrapped(self, start: int, end: int) -> bytes:
        return self.data[start:end].translate(None, self._ignored)

    def written(self, start: int, end: int) -> str:
        """The range as text, release characters and all."""
        return self.decode(self.unwrapped(start, end))

    def value(self, start: int, end: int) -> str:
        text, release = self.unwrapped(start, end), self.characters.release
        if release and release in text:
            text = b"".join(self.patterns.released.split(text))
        return self.decode(text)

    def decode(self, text: bytes) -> str:
        try:
            return text.decode(self.codec, "surrogateescape")
        except UnicodeDecodeError:  # that handler cannot escape a bad byte below 0x80
            return text.decode(self.codec, "replace")


def _end_of(pattern: re.Pattern[bytes], data: bytes, start: int, limit: int) -> int:
    match = pattern.match(data, start, limit)
    return match.end() if match else limit
