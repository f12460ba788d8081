"""Two messages side by side: which segment of one answers to which of the other."""

from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from enum import Enum, auto
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import NamedTuple

from contrl_viewer.diagnose.precedents.outline import ROOT, Outline, Shape
from contrl_viewer.edifact.qualifiers import tag_of

_HEADING = 60  # segments whose very text counts towards similarity


class LeftOut(Enum):
    STRETCH = auto()  # of a long message
    THEIR_LINES = auto()


class Row(NamedTuple):
    """Indexes into the two outlines. A row with neither is a gap, or else says what is left out."""

    ours: int | None = None
    theirs: int | None = None
    left_out: LeftOut | None = None


def most_similar(outline: Outline, candidates: Sequence[Outline]) -> Outline:
    """The one with the same kinds of segment; then with the same text; then of the same length."""
    names, texts = set(outline.shape.names), _heading(outline)

    def distance(other: Outline) -> tuple[int, int, int]:
        return (
            len(names.symmetric_difference(other.shape.names)),
            len(texts ^ _heading(other)),
            abs(len(other.starts) - len(outline.starts)),
        )

    return min(candidates, key=distance)


def _heading(outline: Outline) -> set[str]:
    return {outline.segment(n).written for n in range(min(len(outline.starts), _HEADING))}


def aligned(ours: Outline, theirs: Outline, notable: Collection[int]) -> Iterator[Row]:
    """Where the other has fewer lines, those that hold a `notable` segment get theirs first."""
    wanted = {each for index in notable for each in ours.shape.lineage(index)}
    for row in _Aligner(ours.shape, theirs.shape, wanted).rows_under(ROOT, ROOT):
        yield row
        if row.ours in ours.cuts:
            yield Row(left_out=LeftOut.STRETCH)


class _Aligner(NamedTuple):
    ours: Shape
    theirs: Shape
    wanted: set[int]

    def rows_under(self, our_parent: int | None, their_parent: int | None) -> Iterator[Row]:
        our_keys, our_runs = _runs(self.ours, our_parent)
        their_keys, their_runs = _runs(self.theirs, their_parent)
        for left, right in _paired(our_keys, their_keys):
            yield from self._rows_of(
                [] if left is None else our_runs[left], [] if right is None else their_runs[right]
            )

    def _rows_of(self, ours: list[int], theirs: list[int]) -> Iterator[Row]:
        served = sorted(sorted(ours, key=lambda each: each not in self.wanted)[: len(theirs)])
        partners = dict(zip(served, theirs, strict=False))
        pairs: list[tuple[int | None, int | None]] = [(each, partners.get(each)) for each in ours]
        surplus = theirs[len(ours) :]
        is_folded = bool(ours and surplus and self.theirs.is_line(surplus[0]))
        pairs += [] if is_folded else [(None, each) for each in surplus]
        for pair in pairs:
            yield Row(*pair)
            yield from self.rows_under(*pair)
        if is_folded:
            yield Row(left_out=LeftOut.THEIR_LINES)


def _runs(shape: Shape, parent: int | None) -> tuple[tuple[str, ...], list[list[int]]]:
    """The parent's children, with neighbours of one name taken together."""
    children = [] if parent is None else shape.children.get(parent, [])
    runs = [(name, [*run]) for name, run in groupby(children, key=shape.names.__getitem__)]
    return tuple(name for name, _ in runs), [run for _, run in runs]


@lru_cache(maxsize=256)
def _paired(ours: tuple[str, ...], theirs: tuple[str, ...]) -> list[tuple[int | None, int | None]]:
    """By name; between those, by tag alone, so that DTM+2 faces the DTM+137 it displaces."""
    pairs: list[tuple[int | None, int | None]] = []
    for _, a, a_end, b, b_end in SequenceMatcher(None, ours, theirs).get_opcodes():
        tags = [*map(tag_of, ours[a:a_end])], [*map(tag_of, theirs[b:b_end])]
        if tags[0] == tags[1]:
            pairs += zip(range(a, a_end), range(b, b_end), strict=True)
            continue
        for kind, c, c_end, d, d_end in SequenceMatcher(None, *tags).get_opcodes():
            left, right = range(a + c, a + c_end), range(b + d, b + d_end)
            if kind == "equal":
                pairs += zip(left, right, strict=True)
            else:
                pairs += [*zip_longest(left, ()), *zip_longest((), right)]
    return pairs
