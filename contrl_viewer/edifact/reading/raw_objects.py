"""Finding the end of the raw bytes that follow a UNO or a USD."""

import re
from itertools import islice

from contrl_viewer.edifact.characters import WRAP, wrappable
from contrl_viewer.edifact.envelope import RawObject
from contrl_viewer.edifact.segment import Segment, as_number
from contrl_viewer.edifact.tokenizer import Span, Tokenizer

_TRAILERS_TRIED = 8


class ObjectFinder:
    """Trusts the stated length if the trailer stands there, and else looks for the trailer."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer = tokenizer
        self._exhausted: set[bytes] = set()  # trailers known to occur no more

    def after(self, header: Segment) -> RawObject:
        is_package = header.tag == "UNO"
        stated = as_number(header.value(5 if is_package else 2))
        tag = b"UNP" if is_package else b"USU"
        reference = header.value(2 if is_package else 3)
        return RawObject(self._span(header.stop, stated, tag, reference), header, stated)

    def _span(self, start: int, stated: int | None, tag: bytes, reference: str) -> Span:
        tokenizer, data = self._tokenizer, self._tokenizer.data
        trailer = re.compile(wrappable(tag) + WRAP + re.escape(tokenizer.characters.element))
        # A file saved with one segment a line has a line break before the object.
        line_break = 2 if data.startswith(b"\r\n", start) else int(data.startswith(b"\n", start))
        if stated is not None and start + stated <= len(data):
            for first in (start + line_break, start):
                following = tokenizer.skip_gap(min(first + stated, len(data)), len(data))
                if trailer.match(data, following):
                    return Span(first, first + stated)
        candidates = []
        if tag not in self._exhausted:
            found = islice(trailer.finditer(data, start), _TRAILERS_TRIED)
            candidates = [match.start() for match in found]
        if not candidates:
            self._exhausted.add(tag)
        for end in candidates:
            if Segment(tokenizer, end, min(end + 256, len(data))).value(3) == reference:
                return tokenizer.trimmed(start, end)
        stated_end = min(start + (stated or 0), len(data))
        lacks_trailer = tokenizer.patterns.envelope.match(
            data, tokenizer.skip_gap(stated_end, len(data))
        )
        if candidates and not lacks_trailer:
            return tokenizer.trimmed(start, candidates[0])
        return Span(start, stated_end)
