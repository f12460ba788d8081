"""Some messages of a copy in their envelope, read as a document to show, check and edit."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, owner_at, segment_place_at
from contrl_viewer.edifact.reading.opening import Opening
from contrl_viewer.edifact.reading.scanner import scan_interchange
from contrl_viewer.edifact.reading.source import Source
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.edifact.writer import write_advice
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.parts import HEAD, Key, StablePlace


class CopyExcerpt:
    """The window shows one message in an excerpt, which is why an edit costs only its message.

    The trailers count the whole copy. The text is read in the encoding of the first key's part.
    """

    def __init__(self, copy: Copy, *keys: Key, progress: Progress = unwatched) -> None:
        self.copy = copy
        self.key = keys[0] if keys else HEAD
        self.keys = list(copy.framed(keys))
        texts = [*map(copy.text, self.keys)]
        self._starts = [0, *accumulate(map(len, texts))]
        self._part_starts = dict(zip(self.keys, self._starts, strict=False))
        self._row_starts: dict[Key, Sequence[int]] = {}
        data = b"".join(texts)
        self.interchange = interchange = scan_interchange(data, _opening(copy), progress)
        interchange.tokenizer.codec = codec = copy.codec(self.key)
        if codec != (copy.charset.codec or codec):
            interchange.encoding_conflict = encoding_conflict(copy, codec)
        name = copy.original.document.name
        self.document = Document(name, Source(data, len(data)), [interchange], [], [])

    def row_starts(self, key: Key) -> Sequence[int]:
        """With the end of the last row."""
        if key not in self._row_starts:
            sizes = (len(row.body) + len(row.after) for row in self.copy.part(key).rows)
            self._row_starts[key] = list(accumulate(sizes, initial=self._part_starts[key]))
        return self._row_starts[key]

    def message(self, key: Key) -> Message | None:
        return self.interchange.message_at(self._part_starts[key]) if key >= 0 else None

    def has_tag_at(self, offset: int) -> bool:
        """Whether a segment seems to start there, after any blanks."""
        tag = re.compile(rb"\s*[A-Z]{3}%s" % re.escape(self.interchange.characters.element))
        return bool(tag.match(self.interchange.tokenizer.data, offset))

    def key_at(self, offset: int) -> Key:
        return self.keys[min(max(bisect_right(self._starts, offset), 1), len(self.keys)) - 1]

    def row_at(self, place: Place) -> tuple[Key, int]:
        """The part and the index of a place's row; at a gap, of the row before it, or -1."""
        offset = (place.segment or place.span).start - place.is_gap
        key = self.key_at(place.message.start if place.message else offset)
        starts = self.row_starts(key)
        return key, bisect_right(starts, offset, hi=len(starts) - 1) - 1

    def spot_of(self, place: Place) -> StablePlace:
        if place.is_whole:
            return StablePlace(self.key_at(place.span.start))
        key, index = self.row_at(place)
        origin = self.copy.part(key).rows[index].origin if index >= 0 else None
        return StablePlace(
            key, origin, place.is_gap, place.element, place.component, place.occurrence
        )

    def shows(self, spot: StablePlace) -> bool:
        return spot.key in self._part_starts

    def place_of(self, spot: StablePlace) -> Place | None:
        """None if its segment is gone, or is not in this excerpt."""
        if not self.shows(spot):
            return None
        if spot.origin is None:
            start = self._part_starts[spot.key]
            whole = owner_at(self.interchange, start)
            return whole.at_gap(start) if spot.is_gap else whole
        index = self.copy.part(spot.key).indexes.get(spot.origin)
        if index is None:
            return None
        place = segment_place_at(self.interchange, self.row_starts(spot.key)[index])
        if place.segment and spot.is_gap:
            return place.gap_after()
        if place.segment and spot.element:
            return place.inside(spot.element, spot.component, spot.occurrence)
        return place


def _opening(copy: Copy) -> Opening:
    """As the subject was read, which the evidence in a short excerpt might not bear out."""
    original, first = copy.original, copy.part(HEAD).rows[0].body
    advice = Span(0, len(first)) if first.startswith(b"UNA") else None
    opening = Opening(0, original.characters, advice)
    is_mended = original.interchange.characters.terminators_lost
    if is_mended or first == write_advice(original.characters).encode("latin-1"):
        return opening
    return replace(original.interchange.opening, start=0, advice=advice)


def encoding_conflict(copy: Copy, codec: str) -> str:
    name = codec.upper().replace("ISO8859", "ISO 8859").replace("CP125", "Windows-125")
    return f"The UNB declares {copy.charset}, but these bytes are {name}."
