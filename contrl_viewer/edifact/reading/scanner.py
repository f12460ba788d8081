"""One pass over an interchange that looks at envelope segments only."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby, repeat
from operator import attrgetter, itemgetter

from contrl_viewer.edifact.characters import LINE_BREAKS, PADDING
from contrl_viewer.edifact.envelope import NONE, Group, Interchange, Kind
from contrl_viewer.edifact.reading.opening import Opening, opening_at
from contrl_viewer.edifact.reading.raw_objects import ObjectFinder
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.progress import Progress

_WINDOW = 1 << 17  # bytes per call into the pattern, which holds the interpreter lock
_OVERLAP = 32
_last_group = attrgetter("lastindex")
_LINE_END = re.compile(rb"[\r\n]")
_NEXT_INTERCHANGE = re.compile(rb"UNA[^\w\s]{3}|UNB[^\w\s]UNO")
_H, _T, _G, _E, _Z, _O, _P, _A, _B, _D = b"HTGEZOPABD"  # the last letters of the tags


def scan_interchange(data: bytes, opening: Opening, progress: Progress) -> Interchange:
    return _Scanner(data, opening, progress).scan()


@lru_cache(maxsize=16)
def _swallowed_envelope(element: bytes, component: bytes) -> re.Pattern[bytes]:
    """In mid-line only a whole heading counts, since a value may well end in "UNH"."""
    element, component = re.escape(element), re.escape(component)
    heading = rb"UNH%s\w{1,14}%s[A-Z]{6}%s\w+%s" % (element, element, component, component)
    at_line_start = rb"(?<=[\r\n])UN(?:[HG]%s[^\r\n]*?%s|[EZ]%s\d+%s)" % ((element,) * 4)
    return re.compile(heading + b"|" + at_line_start)


class _Scanner:
    def __init__(self, data: bytes, opening: Opening, progress: Progress) -> None:
        self._data = data
        self._progress = progress
        self._tokenizer = Tokenizer(data, opening.characters)
        self._interchange = Interchange(self._tokenizer, opening)
        self._objects = ObjectFinder(self._tokenizer)
        self._covered = opening.first_segment  # all before this has its place in the index
        self._resume = opening.first_segment  # the scan goes on from here, after a raw object
        self._floor = 0  # no terminator that matters lies before this
        component = opening.characters.component.decode("latin-1")
        self._identifier = cache(lambda written: tuple(written.decode().split(component)))
        separators = opening.characters.element, opening.characters.component
        self._swallowed = _swallowed_envelope(*separators)
        self._group: Group | None = None
        self._in_message = False

    def scan(self) -> Interchange:
        end = len(self._data)
        hits = () if self._interchange.opening.is_fragment else self._envelope_segments()
        for letter, start, previous_stop in hits:
            if letter == _H:
                self._open_message(start, previous_stop, Kind.MESSAGE)
            elif letter in (_T, _P):
                self._close_message(start, previous_stop, letter)
            elif letter in (_O, _D):
                self._read_object(start, previous_stop, letter)
            elif letter == _G:
                self._open_group(start, previous_stop)
            elif letter == _E:
                self._close_group(start, previous_stop)
            elif letter == _Z:
                return self._close_interchange(start, previous_stop)
            elif start == self._tokenizer.skip_gap(self._interchange.opening.first_segment, end):
                if letter == _B:
                    self._interchange.header = self._take_segment(start)
            elif opening_at(self._data, start):
                end = start
                break
        return self._end_without_trailer(end)

    def _envelope_segments(self) -> Iterator[tuple[int, int, int]]:
        """Each envelope tag that starts a segment, and where the segment before it stops."""
        data, find_tags = self._data, self._tokenizer.patterns.envelope.finditer
        window = self._floor = self._resume
        while window < len(data):
            self._progress(window / len(data))
            resume, window_end = self._resume, window + _WINDOW
            matches = find_tags(data, window, window_end + _OVERLAP)
            for is_joint, run in groupby(matches, _last_group):
                if is_joint:  # even one in the overlap; the next window then starts after it
                    yield from self._joints(list(run))
                else:
                    yield from self._singles(run, window_end)
                if self._resume != resume:
                    window_end = self._floor = self._resume
                    break
            window = max(window_end, self._floor)

    def _singles(
        self, matches: Iterator[re.Match[bytes]], limit: int
    ) -> Iterator[tuple[int, int, int]]:
        data, tokenizer, resume = self._data, self._tokenizer, self._resume
        terminator = tokenizer.characters.terminator
        doubtful = tokenizer.characters.release + LINE_BREAKS
        for match in matches:
            (start, end), floor = match.span(), self._floor
            if start >= limit:
                return
            letter = data[end - 1]
            stop = data.rfind(terminator, floor, start) + 1
            if stop and data[stop - 2] in doubtful and tokenizer.is_released(stop - 1, floor):
                stop = 0
            elif not stop and floor == resume:
                stop = floor
            self._floor = start + 1
            if stop and (stop == start or tokenizer.skip_gap(stop, start) == start):
                yield letter, start, stop
            elif start == resume or self._follows_junk(letter, start):
                yield letter, start, start
            if self._resume != resume:
                return

    def _joints(self, matches: list[re.Match[bytes]]) -> Iterator[tuple[int, int, int]]:
        """Nearly all of a large file passes here, so the loops are left to `map`."""
        interchange = self._interchange
        self._floor = matches[-1].end()
        if not self._in_message or interchange.kinds[-1] == Kind.PACKAGE:
            first = matches.pop(0)
            before = self._data.rfind(self._tokenizer.characters.terminator, 0, first.start())
            yield _T, first.start(), before + 1
            yield _H, first.end(1), first.start(1)
        if matches:
            del interchange.trailers[-1], interchange.stops[-1]
            interchange.trailers.extend([*map(re.Match.start, matches), NONE])
            interchange.stops.extend([*map(re.Match.start, matches, repeat(1)), NONE])
            interchange.starts.extend(map(re.Match.end, matches, repeat(1)))
            interchange.kinds.extend(bytes([Kind.MESSAGE]) * len(matches))
            interchange.scanned_references.extend(map(bytes.decode, map(itemgetter(2), matches)))
            interchange.scanned_identifiers.extend(
                map(self._identifier, map(itemgetter(3), matches))
            )
            self._covered = matches[-1].start(1)

    def _follows_junk(self, letter: int, start: int) -> bool:
        if letter in (_A, _B):  # even in mid-segment, where a cut-off file had another appended
            return bool(_NEXT_INTERCHANGE.match(self._data, start))
        if self._data[start - 1] not in LINE_BREAKS and start != self._covered:
            return False
        return letter in (_H, _G, _E, _Z) and not self._in_message and start >= self._covered

    def _take_segment(self, start: int) -> Segment:
        """An envelope segment. One that lost its terminator must not swallow the next."""
        segment = Segment(self._tokenizer, start, len(self._data))
        if following := self._swallowed.search(self._data, start + 4, segment.end):
            end = self._tokenizer.trimmed(start, following.start()).end
            segment = Segment(self._tokenizer, start, end)
        self._covered = segment.stop
        return segment

    def _settle(self, stop: int) -> None:
        """Account for all that lies between the last envelope segment and `stop`."""
        if self._in_message:
            self._interchange.stops[-1] = stop
            self._in_message = False
        elif stop > self._covered:
            first = self._tokenizer.skip_gap(self._covered, stop)
            if first < stop:
                self._interchange.loose.append(Span(first, stop))
        self._covered = max(self._covered, stop)

    def _open_message(self, start: int, previous_stop: int, kind: Kind) -> None:
        if self._in_message or previous_stop > self._covered:
            self._settle(previous_stop)
        interchange = self._interchange
        interchange.starts.append(start)
        interchange.trailers.append(NONE)
        interchange.stops.append(start)
        interchange.kinds.append(kind)
        interchange.scanned_references.append("")
        interchange.scanned_identifiers.append(())
        self._in_message = True

    def _close_message(self, start: int, previous_stop: int, letter: int) -> None:
        interchange = self._interchange
        if not self._in_message:
            first = self._tokenizer.skip_gap(self._covered, start)
            if letter == _P or first >= previous_stop:
                return  # a stray trailer, which will count as a loose segment
            self._open_message(first, self._covered, Kind.HEADLESS)
        elif (letter == _P) != (interchange.kinds[-1] == Kind.PACKAGE):
            return
        self._take_segment(start)
        interchange.trailers[-1] = start
        interchange.stops[-1] = self._covered
        self._in_message = False

    def _read_object(self, start: int, previous_stop: int, letter: int) -> None:
        raw = self._objects.after(Segment(self._tokenizer, start, len(self._data)))
        if letter == _O and not self._continues_message(raw.span.end):
            self._open_message(start, previous_stop, Kind.PACKAGE)
        self._interchange.objects.append(raw)
        self._resume = raw.span.end

    def _continues_message(self, object_end: int) -> bool:
        """Whether an object lies inside the open message, as Danish MedCom sends it."""
        if not self._in_message or self._interchange.kinds[-1] == Kind.PACKAGE:
            return False
        size = len(self._data)
        trailer = Segment(self._tokenizer, self._tokenizer.skip_gap(object_end, size), size)
        following = Segment(self._tokenizer, self._tokenizer.skip_gap(trailer.stop, size), size)
        return following.tag not in ("UNH", "UNG", "UNE", "UNZ")

    def _open_group(self, start: int, previous_stop: int) -> None:
        self._settle(previous_stop)
        self._end_group()
        self._group = Group(start, self._interchange.message_count, self._take_segment(start))

    def _close_group(self, start: int, previous_stop: int) -> None:
        self._settle(previous_stop)
        interchange = self._interchange
        if self._group is None:
            first = interchange.groups[-1].message_indexes.stop if interchange.groups else 0
            has_messages = first < interchange.message_count
            self._group = Group(interchange.starts[first] if has_messages else start, first)
        self._group.trailer = self._take_segment(start)
        self._end_group()

    def _end_group(self) -> None:
        if group := self._group:
            group.stop = self._covered
            group.message_count = self._interchange.message_count - group.first_message
            self._interchange.groups.append(group)
            self._group = None

    def _close_interchange(self, start: int, previous_stop: int) -> Interchange:
        self._settle(previous_stop)
        self._end_group()
        trailer = Segment(self._tokenizer, start, len(self._data))
        # A UNZ that lost its terminator must not swallow the text or the interchange after it.
        if following := _NEXT_INTERCHANGE.search(self._data, start, trailer.end):
            trailer = Segment(self._tokenizer, start, following.start())
        if not trailer.is_terminated:
            trailer = Segment(self._tokenizer, start, self._line_end(start, trailer.end))
        self._interchange.trailer = trailer
        self._interchange.stop = trailer.stop
        return self._interchange

    def _end_without_trailer(self, end: int) -> Interchange:
        """Keep what still looks like segments; the rest is text after the interchange."""
        tokenizer, interchange = self._tokenizer, self._interchange
        stop = max(self._covered, self._resume)
        if self._in_message:
            stop = max(stop, interchange.starts[-1])
            if len(starts := tokenizer.segment_starts(stop, end)) > 1:
                stop = Segment(tokenizer, starts[-2], end).stop
        while (start := tokenizer.skip_gap(stop, end)) < end:
            segment = Segment(tokenizer, start, end)
            is_kept_anyway = self._in_message and segment.is_terminated
            if not (
                is_kept_anyway or tokenizer.patterns.segment_like.match(self._data, start, end)
            ):
                break
            if not segment.is_terminated:
                stop = start + len(self._data[start:end].rstrip(PADDING + LINE_BREAKS))
                if interchange.opening.is_fragment:
                    stop = self._line_end(start, stop)
                break
            stop = segment.stop
        self._settle(stop)
        self._end_group()
        interchange.stop = max(self._covered, interchange.start + 1)
        return interchange

    def _line_end(self, start: int, limit: int) -> int:
        match = _LINE_END.search(self._data, min(start + 4, limit), limit)
        return match.start() if match else limit
