"""The pieces that a copy is made of: each message, header and trailer is a part of its own."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.segment import Segment, as_number
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.edifact.writer import with_value, write_value

Key = int
"""Names a part: a message by its index in the subject, the envelope by negative numbers."""

HEAD, TAIL = -1, -2  # the UNA with the UNB; the UNZ
BREAKS = re.compile(rb"[\r\n]+")
_BEYOND_ASCII = re.compile(r"([^\x00-\x7f]+)")


def group_keys(index: int) -> tuple[Key, Key]:
    """Of a group's header and of its trailer."""
    return -3 - 2 * index, -4 - 2 * index


def group_index(key: Key) -> int:
    return (-3 - key) // 2


def is_trailer(key: Key) -> bool:
    """Of the interchange or of a group."""
    return key < 0 and key % 2 == 0


class Row(NamedTuple):
    """One segment."""

    origin: int  # its index in the subject's part; negative for a new one
    body: bytes  # with the terminator
    after: bytes = b""  # a line break, or a raw object

    @property
    def tag(self) -> str:
        return "" if self.body[3:4].isalnum() else self.body[:3].decode("latin-1")

    def segment(self, characters: ServiceCharacters) -> Segment:
        """Read as Latin-1, so that a value can be turned back into its bytes."""
        return Segment(Tokenizer(self.body, characters), 0, len(self.body))

    def written_at(self, spot: "StablePlace", characters: ServiceCharacters) -> str:
        """The bytes of an element or of a part of one, as Latin-1."""
        field = self.segment(characters).elements.at(spot.element or 1)
        if spot.component or spot.occurrence:
            field = field.occurrences.at(spot.occurrence or 1)
        if spot.component:
            field = field.components.at(spot.component)
        return field.tokenizer.written(*field.span)

    def having(
        self, value: bytes, numbers: tuple[int, int, int], characters: ServiceCharacters
    ) -> "Row":
        end = self.segment(characters).end
        body = with_value(self.body[:end], numbers, value, characters)
        return self._replace(body=body + self.body[end:])

    def stating(
        self, count: int | None, reference: str | None, characters: ServiceCharacters
    ) -> "Row":
        """This trailer with that count and reference. What is right already keeps its bytes."""
        row, segment = self, self.segment(characters)
        stated = segment.value(2)
        if count is not None and (as_number(stated) != count or stated != stated.strip()):
            digits = str(count).zfill(len(stated) if stated.startswith("0") else 0)
            row = row.having(digits.encode(), (2, 1, 1), characters)
        if reference is not None and segment.value(3) != reference:
            row = row.having(write_value(reference, characters, "latin-1"), (3, 1, 1), characters)
        return row


class StablePlace(NamedTuple):
    """A place that stays the same through edits. A gap is named by the row before it."""

    key: Key
    origin: int | None = None  # None for a whole, and for a gap before the first row
    is_gap: bool = False
    element: int | None = None
    component: int | None = None
    occurrence: int | None = None

    @property
    def is_whole(self) -> bool:
        return self.origin is None and not self.is_gap

    def overlaps(self, other: "StablePlace") -> bool:
        """Whether one of two spots inside a part is the other, or lies in it."""
        pairs = zip(self[3:], other[3:], strict=True)
        return self[:3] == other[:3] and all(a is None or b is None or a == b for a, b in pairs)


@dataclass(frozen=True, eq=False)
class Part:
    rows: tuple[Row, ...]
    codec: str | None = None  # None for ASCII, which fits whatever the UNB declares

    @cached_property
    def text(self) -> bytes:
        return b"".join(row.body + row.after for row in self.rows)

    @cached_property
    def indexes(self) -> dict[int, int]:
        """Where each origin stands now."""
        return {row.origin: index for index, row in enumerate(self.rows)}

    def having(self, rows: list[Row]) -> "Part":
        is_plain = self.codec and all(row.body.isascii() for row in rows)
        return replace(self, rows=tuple(rows), codec=None if is_plain else self.codec)

    def recoded(self, codec: str | None, characters: ServiceCharacters) -> "Part | None":
        """In that encoding. None if it is so already, or if a character would be lost."""
        source = self.codec
        if source == codec or not (source and codec and characters.special.isascii()):
            return None

        def converted(body: bytes) -> bytes:
            runs = _BEYOND_ASCII.split(body.decode(source))
            return b"".join(
                run.encode() if run.isascii() else write_value(run, characters, codec)
                for run in runs
            )

        try:
            rows = tuple(row._replace(body=converted(row.body)) for row in self.rows)
        except UnicodeError:
            return None
        return None if rows == self.rows else Part(rows, codec)
