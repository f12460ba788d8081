"""The keys by which segments are fitted to the structure of a UN message."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from contrl_viewer.check.sieve import Sieve
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.keys import Key, similar_tags
from contrl_viewer.edifact.characters import any_of

_REMEMBERED = 20_000
_QUALIFIER_LENGTH = 3
_HEAD = len("TAG+") + _QUALIFIER_LENGTH + 1
_ENVELOPE = {"UNH", "UNT"}


class KeyMaker:
    """Derives the keys of one kind of message from the segments as a sieve splits them."""

    def __init__(self, sieve: Sieve) -> None:
        assert sieve.rulebook.structure is not None
        self._sieve = sieve
        self._tags = frozenset(_tags_in(sieve.rulebook.structure)) - _ENVELOPE
        self._separator = re.compile(any_of(sieve.characters.separators))
        self._by_head: dict[bytes, Key] = {}

    def keys(self, segments: list[bytes], tags: Sequence[str]) -> list[Key]:
        if len(self._by_head) > _REMEMBERED:
            self._by_head = {}
        known = self._by_head
        keys: list[Key] = []
        for segment, tag, passes in zip(
            segments, tags, self._sieve.passed_tags(segments), strict=False
        ):
            head = segment[:_HEAD]
            key = known.get(head) if passes else None
            if key is None:
                key = Key(tag, self._qualifier(tag, head))
                if passes and (tag in self._tags or tag in _ENVELOPE):
                    known[head] = key
                else:
                    key = key._replace(resembles=self._resembled(tag, segment))
            is_copy = bool(keys) and segment == segments[len(keys) - 1]
            keys.append(key._replace(is_copy=True) if is_copy else key)
        return keys

    def _qualifier(self, tag: str, head: bytes) -> str:
        layout = self._sieve.rulebook.segment(tag)
        first = layout.elements[0].component(1) if layout and layout.elements else None
        is_code = first and first.format and first.format.length <= _QUALIFIER_LENGTH
        return self._separator.split(head[4:])[0].decode("latin-1") if is_code else ""

    def _resembled(self, tag: str, segment: bytes) -> tuple[str, ...]:
        """Similar tags, of which those that the content suits best come alone."""
        similar = similar_tags(tag, self._tags)
        content = segment[len(tag) :]
        tests = (self._sieve.passes, self._sieve.has_right_formats)
        for test in tests:
            if test(segment) and self._sieve.rulebook.segment(tag):
                return ()
            if suited := tuple(each for each in similar if test(each.encode() + content)):
                return suited
        return () if self._sieve.rulebook.segment(tag) else similar


def _tags_in(slot: Slot) -> Iterable[str]:
    for child in slot.children:
        yield from _tags_in(child) if child.children else [child.name]


key_maker = lru_cache(maxsize=32)(KeyMaker)
