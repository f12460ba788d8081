"""What people write between the segments that they quote. It would be read as part of the next."""

import re
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, text_of
from contrl_viewer.wording import counted, quoted, sentences

_MARKER = r"<[-=<]|[-=]+>|--|//|/\*|[#(\[*!^]|- |←|→|–|—|⇐".encode()
_CURLY = "’".encode()
_SENTENCE = rb"[a-z]|\w \w+ \w|\n[> \t\r]*\n"  # small letters, three words, or a paragraph
_GAP = rb"(?:[\s>]|\xc2?\xa0|\\[rn])*+"
# People who type a report leave out its terminator.
_AFTER_OPEN_REPORT = re.compile(
    rb"(?m)^[> \t]*UC[IFMSD]\+[\w+:./-]++((?:[ \t]+(?:%s)|(?:  |\t)\s*?[a-z])[^\r\n+]*)\r?$"
    % _MARKER
)


def without_remarks(part: Part) -> Part | None:
    data, header = part.data, re.compile(signs.START)
    if re.search(_CURLY + rb"\s*[A-Z]{3}\+", data):
        data = data.replace(_CURLY, b"__'")  # of the same length, so that the offsets hold
    remarks = [each.span(1) for each in _AFTER_OPEN_REPORT.finditer(data)]
    position = len(data) if remarks else 0
    while start := header.search(data, position):
        found, position = _Interchange(data, start.start()).remarks()
        remarks += found
        position = max(position, start.end())
    if not remarks:
        return None
    data = part.data
    edges = [0, *(edge for each in remarks for edge in each), len(data)]
    pieces = (data[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    kept = b"\n".join(each.lstrip(b"\r\n") for each in pieces)
    first = " ".join(text_of(data[slice(*remarks[0])]).split())
    note = (
        f"{counted(len(remarks), 'remark')} between the segments, such as {quoted(first)}, "
        "did not count as data."
    )
    return replace(part, data=kept, note=sentences(part.note, note))


class _Interchange:
    """Goes from segment to segment, up to the UNZ or to where no segment follows."""

    def __init__(self, data: bytes, start: int) -> None:
        self._data = data
        head = data[start : start + 200]
        is_advised = head.startswith(b"UNA")
        self._start = start + 9 * is_advised
        self._terminator = signs.terminator_of(head)
        end, element = (
            re.escape(self._terminator),
            re.escape(head[4:5] if is_advised else head[3:4]),
        )
        release = re.escape((head[6:7].strip() if is_advised else b"") or b"?")
        tag = rb"(?:[A-Z][A-Z0-9]{2}%s|UNA[^\w\s]{3})" % element
        self._gap, self._tag = re.compile(_GAP), re.compile(tag)
        self._segment = re.compile(rb"(?s:%s[\r\n]*+.|[^%s])*+%s" % (release, end, end))
        # A broken segment ends as any other does, and the next one follows.
        self._next = re.compile(rb"(?:\n[> \t]*+|(?<=%s)%s)(?=%s)" % (end, _GAP, tag))
        self._inline = re.compile(
            rb"(?<![\w+])(?:UC[IFMSD]|UN[HTZ])%s[^\s%s]{1,200}+%s" % (element, end, end)
        )

    def remarks(self) -> tuple[list[tuple[int, int]], int]:
        """And where it ends. A remark may itself cite a report, so the UNT's count decides."""
        remarks, end, is_counted = self._walk(reads_inline=True)
        if remarks and not is_counted:
            strict, strict_end, is_counted = self._walk(reads_inline=False)
            if is_counted:
                return strict, strict_end
        return remarks, end

    def _walk(self, *, reads_inline: bool) -> tuple[list[tuple[int, int]], int, bool]:
        data, position = self._data, self._start
        remarks: list[tuple[int, int]] = []
        last, count, is_counted = b"UN", 0, False
        following = self._next.search(data, position)  # kept, or many remarks in a line are slow
        while not last.startswith(b"UNZ"):
            start = _end_of(self._gap, data, position)
            if not self._tag.match(data, start):
                if following and following.start() < start:
                    following = self._next.search(data, start)
                limit = following.end() if following else len(data)
                inline = self._inline.search(data, start, limit) if reads_inline else None
                if inline and inline[0][:2] == b"UC" and last[:3] in (b"UNB", b"UNT"):
                    inline = None  # no report belongs here, so it is only cited
                if not (inline or following):
                    return remarks, len(data), is_counted
                limit = inline.start() if inline else limit
                if data.startswith((b"UNA", b"UNB"), limit) and count:
                    break
                if self._is_remark(data[position:limit], last):
                    remarks.append((position, limit))
                start = limit
            if count and data.startswith(b"UNA", start):
                break
            if not (segment := self._segment.match(data, start)):
                return remarks, len(data), is_counted
            position, last = segment.end(), segment[0]
            count = 1 if last.startswith(b"UNH") else count + 1
            is_counted = is_counted or bool(re.match(rb"UNT\W0*%d\W" % count, last))
        return remarks, position, is_counted

    def _is_remark(self, text: bytes, last: bytes) -> bool:
        """A stray terminator in a value, or a damaged segment, is the fault and must stay."""
        words = text[_end_of(self._gap, text, 0) :].rstrip(b"> \t\r\n")
        lead = text[: text.index(words)]
        is_service = last.startswith((b"UC", b"UN"))  # which has no text for a terminator to cut
        if lead == b" " and words.endswith(self._terminator) and not is_service:
            return False
        if re.match(_MARKER, words) and (lead or last.startswith(b"UC")):
            return True
        if not lead or re.match(rb"\w{0,4}\+", words):
            return False
        if words.endswith(self._terminator):
            is_quotation = re.search(rb"\s'\S[^\n]*'\Z", words)
            return bool(is_quotation) and b"+" not in words and text.rstrip(b"> \t").endswith(b"\n")
        return is_service or (lead != b" " and bool(re.search(_SENTENCE, text)))


def _end_of(pattern: re.Pattern[bytes], data: bytes, start: int) -> int:
    match = pattern.match(data, start)
    return match.end() if match else start
