"""Text with something in front of each line: a time, a line number, a file name."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from io import BytesIO

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, Via, text_of
from contrl_viewer.wording import counted

_SAMPLE = 1 << 13
_PLACES_TRIED = 64
_LONGEST_PREFIX = 400
_NARROWEST_RECORD = 32
_TOKEN = rb"[0-9]+|[A-Za-z]+|[ \t]+|."
_PREFIX_END = rb"""[ \t:|\]>",;=-]\Z|\A[0-9]*\Z"""
_DIGITS_ALIKE = bytes.maketrans(b"123456789", b"0" * 9)


def from_syslog(part: Part) -> Part | None:
    """Syslog writes a line break as #012, which an order number may hold too."""
    start = re.search(signs.START, part.data)
    sample = part.data[start.start() : start.start() + _SAMPLE] if start else b""
    if b"#012" not in sample:
        return None
    widths = [len(text_of(each)) for each in sample.splitlines()[0].split(b"#012")[:-1]]
    if b"#015#012" in sample:
        breaks = rb"#015#012"
    elif widths[1:] and len(set(widths)) == 1 and widths[0] >= _NARROWEST_RECORD:
        breaks = rb"#012"
    elif re.search(rb"#012U[NC][A-Z]\+", sample):
        breaks = rb"(?<=')(?<!\?')(?:#012)+|#012(?=[A-Z]{3}\+|\r?\n|\Z)"
    else:
        return None
    data, count = re.subn(breaks, b"\n", part.data)
    return part.rewritten(data).through(Via.LOG) if count else None


def without_prefixes(part: Part) -> Part | None:
    if (terminator := _terminator_if_prefixed(part.data)) is None:
        return None
    lines, kept = _Lines(terminator), BytesIO()
    for _prefix, data, _ in lines.split(BytesIO(part.data)):
        kept.write(data + b"\n")
    note = (
        f"{counted(lines.left_out, 'other line')} of the log stood between the segments, "
        "and did not count as data."
    )
    rewritten = part.rewritten(kept.getvalue()).through(Via.LOG)
    return replace(rewritten, note=note if lines.left_out else part.note)


def _terminator_if_prefixed(data: bytes) -> bytes | None:
    """Empty if segments have none. A log may have one interchange on a line and the next on many,
    so it is tried in several places; a file whose data starts a line is tried only there."""
    position = 0
    for _ in range(_PLACES_TRIED):
        if not (found := re.compile(signs.START).search(data, position)):
            break
        start = found.start()
        position = start + _SAMPLE
        before = data[max(0, start - _LONGEST_PREFIX) : start].rpartition(b"\n")[2]
        sample = data[start:position]
        terminator = signs.terminator_of(sample)
        terminator = terminator if terminator in sample[9:] else b""
        is_tidy = not before and not re.search(rb"\n(?![A-Z]{3}\+)", sample[:-4])
        lines = (before + sample).splitlines()
        if not is_tidy and lines[1:] and _is_prefixed([*_Lines(terminator).split(lines)]):
            return terminator
        if not before.strip():
            break
        line_end = data.find(b"\n", start)
        position = max(position - _SAMPLE // 2, line_end) if line_end >= 0 else len(data)
    return None


def _is_prefixed(lines: list[tuple[bytes, bytes, bool]]) -> bool:
    """Whether most lines of data start alike, in a way that the reader would not get past."""
    kinds = Counter(
        _shape(b"".join(re.findall(_TOKEN, prefix.lstrip())[:3]).translate(_DIGITS_ALIKE), True)
        for prefix, _, _ in lines
        if prefix
    )
    in_the_way = [
        prefix for prefix, _, goes_on in lines[1:] if prefix.strip(b"" if goes_on else b" \t>")
    ]
    alike = max(kinds.values(), default=0)
    return bool(in_the_way) and alike >= 2 and 2 * alike > len(lines)


@lru_cache(maxsize=256)
def _shape(prefix: bytes, words_vary: bool) -> re.Pattern[bytes]:
    """A pattern for the same prefix with other numbers, and perhaps other words."""
    if prefix.isdigit():
        return re.compile(rb"[0-9]{%d}" % len(prefix))
    core = prefix.strip(b" \t")
    pattern = rb"[ \t]*+" if core else b""
    for token in re.findall(_TOKEN, core):
        if token.isdigit():
            pattern += rb"[0-9]++"
        elif token.isspace():
            pattern += rb"[ \t]++"
        else:
            pattern += rb"[A-Za-z]++" if token.isalpha() and words_vary else re.escape(token)
    return re.compile(pattern + re.escape(prefix[len(prefix.rstrip(b" \t")) :]))


class _Lines:
    """Parts each line into prefix and data. One that starts inside a segment has no tag to go
    by, and is parted like the line before it."""

    def __init__(self, terminator: bytes) -> None:
        self._terminator = terminator
        self._start = re.compile(signs.START)
        self._tag = re.compile(signs.START + b"|" + signs.TAG)
        self._prefix_end = re.compile(_PREFIX_END)
        end = re.escape(terminator or b"\n")
        self._segment = re.compile(rb"[A-Z]{3}[^\w\s]|\w{1,4}(?:\+|%s)|[A-Z]{1,3}\Z" % end)
        # What follows a stray terminator. A remark of the log would have its quotes in pairs.
        self._piece = re.compile(rb"(?:\?.|(?!%s).)*+%s\s*\Z" % (end, end))
        self._ended = re.compile(rb"(?<!\?)(?:\?\?)*%s(?:\s|\\[rn])*\Z" % end)
        self._suffix = re.compile(rb"""(?<!\?)%s([\s"\]),;|]++(?![A-Z]{3}\W)[^+]*)\Z""" % end)
        self.left_out = 0

    def split(self, lines: Iterable[bytes]) -> Iterator[tuple[bytes, bytes, bool]]:
        """The prefix and the data of each line that has data, and whether it goes on a segment."""
        shape, goes_on, is_inside, skipped = None, False, False, 0
        for raw in lines:
            line = raw.rstrip(b"\r\n")
            cut = self._cut(line, shape, goes_on=goes_on, is_inside=is_inside)
            if cut is None:
                skipped += is_inside and bool(line.strip())
                continue
            prefix, data = line[:cut], line[cut:]
            if prefix or not goes_on:
                alike = prefix.translate(_DIGITS_ALIKE)
                shape = _shape(alike, b"0" in alike)
            if prefix and (
                suffix := self._suffix.search(data, max(0, len(data) - _LONGEST_PREFIX))
            ):
                data = data[: suffix.start(1)]
            yield prefix, data, goes_on
            self.left_out, skipped = self.left_out + skipped, 0
            is_inside = b"UNZ" not in data
            goes_on = bool(self._terminator) and is_inside and not self._ended.search(data[-200:])

    def _cut(
        self, line: bytes, shape: re.Pattern[bytes] | None, *, goes_on: bool, is_inside: bool
    ) -> int | None:
        like_last = shape.match(line) if shape else None
        if like_last and (goes_on or self._segment.match(line, like_last.end())):
            return like_last.end()
        if like_last and like_last[0] and is_inside and self._piece.match(line, like_last.end()):
            return like_last.end()
        tag = (self._start if goes_on else self._tag).search(line, 0, _LONGEST_PREFIX + 9)
        if tag and self._prefix_end.search(line[: tag.start()]):
            return tag.start()
        # Rather junk among the segments, which shows, than a segment lost.
        is_data = goes_on or tag or (self._terminator and self._segment.match(line))
        return 0 if is_data else None
