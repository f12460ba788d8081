"""The copy: a subject, the messages chosen from it, and the parts that differ from it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import groupby

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.charsets import CharacterSet, character_set
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import HEAD, TAIL, Key, Part, Row, is_trailer
from contrl_viewer.resend.selection import Selection


@dataclass(frozen=True, eq=False)
class Copy:
    """An edit makes a new one that shares all other parts, so a history of them is cheap."""

    original: Original
    selection: Selection
    edited: Mapping[Key, Part] = field(default_factory=dict)
    stamp: str = ""  # the date and time that we wrote into the UNB
    checked_losses: frozenset[Key] = frozenset()  # parts whose possible loss the user has checked
    _encoding: str = ""  # of the whole copy, where this is only a piece of it

    def part(self, key: Key) -> Part:
        """A trailer is given with the count and the reference that it must have."""
        part = self.edited.get(key) or self.original.part(key)
        if not is_trailer(key):
            return part
        count, header = self.selection.control_count, self.part(HEAD).rows
        if frame := self.original.frame_of(key):
            count = self.selection.count_in(self.original.group_of(key))
            header = self.part(frame[0]).rows
        return _closing(part, header, count, self.original.characters)

    def text(self, key: Key) -> bytes:
        return self.part(key).text if key < 0 or key in self.edited else self.original.text(key)

    def codec(self, key: Key) -> str:
        """The encoding that a part's bytes are in."""
        return self._own_codec(key) or self.encoding

    def _own_codec(self, key: Key) -> str | None:
        return self.edited[key].codec if key in self.edited else self.original.codec(key)

    @cached_property
    def codecs(self) -> dict[Key, str]:
        """Of the parts that are sent and go beyond ASCII."""
        keys = filter(self.selection.has, self.original.beyond_ascii | self.edited.keys())
        return {key: codec for key in keys if (codec := self._own_codec(key))}

    @cached_property
    def encoding(self) -> str:
        """What new text is written in: that of the text which is there, so that a file has one."""
        if self._encoding:
            return self._encoding
        if len(used := set(self.codecs.values())) == 1:
            return used.pop()
        read_as = self.original.interchange.tokenizer.codec
        return self.charset.codec or ("iso8859-1" if read_as == "ascii" else read_as)

    def having(self, parts: Mapping[Key, Part]) -> "Copy":
        """A part that is as in the subject again counts as not edited.

        One that gains letters beyond ASCII notes their encoding, since the UNB's may change.
        """
        edited = {**self.edited, **parts}
        for key, part in parts.items():
            if part.rows == self.original.part(key).rows:
                del edited[key]
            elif not (part.codec or all(row.body.isascii() for row in part.rows)):
                edited[key] = replace(part, codec=self.codec(key))
        return replace(self, edited=edited)

    def around(self, key: Key) -> "Copy":
        """With only the edits that show in one part's excerpt, to make many excerpts quickly."""
        keys = (HEAD, TAIL, key, *(self.original.frame_of(key) or ()))
        edited = {n: self.edited[n] for n in keys if n in self.edited}
        return replace(self, edited=edited, _encoding=self.encoding)

    @cached_property
    def header(self) -> Segment:
        row = next(each for each in self.part(HEAD).rows if each.body.startswith(b"UNB"))
        return row.segment(self.original.characters)

    @cached_property
    def charset(self) -> CharacterSet:
        return character_set(self.header.value(2))

    @property
    def reference(self) -> str:
        return self.header.value(6).encode("latin-1").decode(self.codec(HEAD), "replace")

    def framed(self, keys: Iterable[Key]) -> Iterator[Key]:
        """The messages among the keys, inside the headers and trailers that belong around them."""
        yield HEAD
        for frame, inside in groupby(keys, self.original.frame_of):
            yield from frame[:1] if frame else ()
            yield from (key for key in inside if key >= 0)
            yield from frame[1:] if frame else ()
        yield TAIL

    def content(self) -> bytes:
        """The file to send."""
        content = b"".join(map(self.text, self.framed(self.selection.included)))
        return content.translate(self.original.document.source.to_saved)


@lru_cache(maxsize=64)
def _closing(
    part: Part, opening: tuple[Row, ...], count: int, characters: ServiceCharacters
) -> Part:
    """Remembered, since every excerpt has the same few trailers."""
    header = next((row for row in opening if row.tag in ("UNB", "UNG")), None)
    reference = header.segment(characters).value(6) if header else None
    return part.having([part.rows[0].stating(count, reference, characters), *part.rows[1:]])
