"""A message as a tree of named segments, such as LIN > QTY+47, by which messages are aligned."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.fitting import fit
from contrl_viewer.directory.order.keys import Key
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.qualifiers import qualifier_of, segment_names, tag_of
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span

ROOT = -1
EXCERPT = 8000  # bytes that are read at each end of a long message, and around a place in it

_REMEMBERED = 400  # segments; longer messages seldom have the same shape twice
# What opens a line, or a level of the detail section. Their number is never a difference.
_LINE_TAGS = frozenset({"CNI", "CPS", "GID", "IDE", "LIN", "SEQ"})
_OWN_LINE_TAGS = {
    "REMADV": {"DOC", "DLI"},
    "MSCONS": {"QTY"},
    "DELFOR": {"QTY", "SCC"},
    "DELJIT": {"QTY"},
    "DESADV": {"PAC", "PCI"},
    "APERAK": {"ERC"},
    "BAPLIE": {"LOC"},
    **{name: {"EQD"} for name in ("COARRI", "CODECO", "COPARN", "COPRAR")},
}
# Without a directory: the segments that belong to the one before them in nearly every message.
_FOLLOWERS = {
    "NAD": {"LOC", "FII", "RFF", "DOC", "CTA", "COM"},
    "CTA": {"COM"},
    "RFF": {"DTM"},
    "TAX": {"MOA"},
    "PAT": {"DTM", "PCD", "MOA"},
    "PYT": {"DTM", "PCD", "MOA"},
    "ALC": {"ALI", "DTM", "QTY", "PCD", "MOA", "RTE", "TAX"},
    "CCI": {"CAV"},
}


class Shape:
    """The names of a message's segments, and for each the index of the one that it belongs to."""

    def __init__(self, names: Sequence[str], message_type: str, structure: Slot | None) -> None:
        self.names = names
        self.tags = [*map(tag_of, names)]
        self.line_tags = _line_tags(message_type)
        self.parents = [*(self._by_groups(structure) if structure else self._by_habit())]
        self.children: dict[int, list[int]] = defaultdict(list)
        for index, parent in enumerate(self.parents):
            self.children[parent].append(index)

    def is_line(self, index: int) -> bool:
        return self.tags[index] in self.line_tags

    def last_under(self, index: int) -> int:
        while below := self.children.get(index):
            index = below[-1]
        return index

    def lineage(self, index: int) -> Iterator[int]:
        while index != ROOT:
            yield index
            index = self.parents[index]

    def _by_groups(self, structure: Slot) -> Iterator[int]:
        tags, section = self.tags, ROOT
        openers: list[int] = []
        keys = [Key(tag, qualifier_of(name)) for tag, name in zip(tags, self.names, strict=True)]
        nodes = fit(structure, keys if tags[-1] == "UNT" else [*keys, Key("UNT")]).nodes
        for index, (tag, node) in enumerate(zip(tags, nodes, strict=False)):
            opens = bool(node and node.groups and node.indexes[-1] == 0)
            if node:
                del openers[len(node.groups) - opens :]
            yield ROOT if tag in ("UNS", "UNT") else openers[-1] if openers else section
            if opens:
                openers.append(index)
            if tag == "UNS":
                section = index

    def _by_habit(self) -> Iterator[int]:
        tags = self.tags
        levels: list[int] = []  # the open section and lines
        leaders: list[int] = []
        for index, tag in enumerate(tags):
            if tag in ("UNS", "UNT") or (tag == "CNT" and levels and self.is_line(levels[0])):
                levels.clear()
            elif tag in self.line_tags and tag in (opened := [tags[each] for each in levels]):
                del levels[opened.index(tag) :]
            while leaders and tag not in _FOLLOWERS[tags[leaders[-1]]]:
                leaders.pop()
            if tag in self.line_tags:
                leaders.clear()
            yield (leaders or levels or [ROOT])[-1]
            if tag == "UNS" or tag in self.line_tags:
                levels.append(index)
            elif tag in _FOLLOWERS:
                leaders.append(index)


_remembered_shape = lru_cache(maxsize=512)(Shape)


@dataclass(frozen=True, eq=False)
class Outline:
    message: Message
    starts: Sequence[int]
    shape: Shape
    cuts: tuple[int, ...] = ()  # the segments after which some were left unread

    def segment(self, index: int) -> Segment:
        return self.message.segment_at(self.starts[index])

    def place(self, index: int) -> Place:
        return message_place(self.message).at_segment(self.segment(index))

    def index_of(self, offset: int) -> int | None:
        index = bisect_left(self.starts, offset)
        return index if index < len(self.starts) and self.starts[index] == offset else None

    @property
    def unfinished(self) -> frozenset[int]:
        """The segments under which something may stand unread, other than more lines."""
        shape, found = self.shape, set[int]()
        for cut in self.cuts:
            for edge in (cut, min(cut + 1, len(self.starts) - 1)):
                lineage = [*shape.lineage(edge)]
                lines = [n for n, index in enumerate(lineage) if shape.is_line(index)]
                is_summary = shape.names[lineage[-1]] == "UNS+S" and edge == lineage[-1]
                if not is_summary:
                    found.update(lineage[: lines[-1] + 1] if lines else [*lineage, ROOT])
        return frozenset(found)


def outline_of(
    message: Message, structure: Slot | None, reach: int | None = None, near: int | None = None
) -> Outline:
    """With `reach`, only so many bytes are read at each end, and around the offset `near`."""
    tokenizer, line_tags = message.interchange.tokenizer, _line_tags(message.type)
    starts, cuts = array("q"), list[int]()
    names: list[str] = []
    for span in _stretches(message, reach, near):
        is_whole = span == message.extent
        found = message.segment_starts if is_whole else tokenizer.segment_starts(*span)
        named = segment_names(tokenizer, found)
        first, last = 0, len(found) - (span.end < message.stop)
        if span.start > message.start:
            # It may begin inside a segment. From a line on, all is in its usual surroundings.
            openers = (n for n in range(2, last) if tag_of(named[n]) in {*line_tags, "UNS"})
            first = next(openers, 2)
            cuts += [len(starts) - 1] if starts else []
        starts.extend(found[first:last])
        names += named[first:last]
    make = _remembered_shape if len(names) < _REMEMBERED else Shape
    shape = make(tuple(names), message.type, structure if names else None)
    return Outline(message, starts, shape, tuple(cuts))


def _stretches(message: Message, reach: int | None, near: int | None) -> list[Span]:
    start, stop = message.extent
    if reach is None or stop - start <= 3 * reach or message.interchange.objects:
        return [message.extent]
    stretches = [Span(start, start + reach)]
    around = [] if near is None else [Span(near - EXCERPT, min(near + EXCERPT, stop))]
    for span in sorted([*around, Span(stop - reach, stop)]):
        if span.start <= stretches[-1].end:
            stretches[-1] = Span(stretches[-1].start, max(span.end, stretches[-1].end))
        else:
            stretches.append(span)
    return stretches


@lru_cache(maxsize=64)
def _line_tags(message_type: str) -> frozenset[str]:
    return _LINE_TAGS.union(_OWN_LINE_TAGS.get(message_type, ()))
