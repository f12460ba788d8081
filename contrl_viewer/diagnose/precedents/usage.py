"""How the accepted messages of one type use each segment, gathered in one tree."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from contrl_viewer.diagnose.precedents.contrast import SampleWording, a
from contrl_viewer.diagnose.precedents.outline import ROOT, Outline
from contrl_viewer.diagnose.precedents.values import Column, ValueRole
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.qualifiers import tag_of
from contrl_viewer.edifact.segment import Values

Position = tuple[int, int]  # element and component

_WIDEST = 40  # elements or components; no segment has more, so the rest is junk


class Usage:
    """All the segments with one name in one surrounding, such as the QTY+47 of a LIN."""

    def __init__(self, name: str, parent: "Usage | None" = None) -> None:
        self.name, self.tag, self.parent = name, tag_of(name), parent
        self.children: dict[str, Usage] = {}
        self.sightings: list[tuple[int, Outline, int]] = []  # by the number of the message
        self.most_repeats = 0
        self.earlier: set[str] = set()  # the names that have stood before it
        self.tag_order: set[tuple[str, str]] = set()  # pairs of its children's tags
        self._constant: set[str] | None = None

    @property
    def constant_children(self) -> list["Usage"]:
        """Those that it is never without."""
        return [each for name, each in self.children.items() if name in (self._constant or ())]

    @cached_property
    def message_count(self) -> int:
        return len({number for number, _, _ in self.sightings})

    @cached_property
    def rows(self) -> list[tuple[int, Values]]:
        return [(number, each.segment(index).values()) for number, each, index in self.sightings]

    @cached_property
    def positions(self) -> set[Position]:
        return {position for _, values in self.rows for position in filled_positions(values)}

    def child(self, name: str) -> "Usage":
        if name not in self.children:
            self.children[name] = Usage(name, self)
        return self.children[name]

    def learn_children(self, names: Sequence[str], *, are_all: bool) -> None:
        counts = Counter(names)
        if are_all:
            self._constant = set(counts) if self._constant is None else self._constant & {*counts}
        before: list[str] = []
        for name, count in counts.items():
            child = self.child(name)
            child.most_repeats = max(child.most_repeats, count)
            child.earlier.update(before[-_WIDEST:])
            before.append(name)
        tags = [*map(tag_of, names)]
        last = {tag: index for index, tag in enumerate(tags)}
        distinct = [*last][:_WIDEST]
        first = {tag: tags.index(tag) for tag in distinct}
        self.tag_order.update((a, b) for a, b in product(distinct, repeat=2) if first[a] < last[b])


class AcceptedProfile:
    """All that the precedents of one type and version show."""

    def __init__(
        self, outlines: Sequence[Outline], wording: SampleWording, rulebook: Rulebook
    ) -> None:
        self.outlines, self.wording, self.rulebook = outlines, wording, rulebook
        self.root = Usage("")
        self.names = {name for each in outlines for name in each.shape.names}
        self._columns: dict[tuple[tuple[Usage, ...], Position], Column] = {}
        learnt: set[tuple[Usage, tuple[str, ...], bool]] = set()
        for number, outline in enumerate(outlines):
            shape, unfinished = outline.shape, outline.unfinished
            usages = {ROOT: self.root}
            for index, name in enumerate(shape.names):
                usages[index] = usages[shape.parents[index]].child(name)
                usages[index].sightings.append((number, outline, index))
            for index, usage in usages.items():
                names = tuple(shape.names[child] for child in shape.children.get(index, ()))
                if (lesson := (usage, names, index not in unfinished)) not in learnt:
                    learnt.add(lesson)
                    usage.learn_children(names, are_all=lesson[2])

    def column(self, usages: tuple[Usage, ...], position: Position) -> Column:
        """The values at that position, in segments that have one tag."""
        if (usages, position) not in self._columns:
            first = usages[0]
            values = (
                (number, value)
                for usage in usages
                for number, row in usage.rows
                for value in _values_at(row, position)
            )
            role = ValueRole(self.rulebook, first.tag, *position)
            having = a(first.tag if usages[1:] else first.name)
            self._columns[usages, position] = Column(role, values, self.wording, having)
        return self._columns[usages, position]


def filled_positions(values: Values) -> Iterator[Position]:
    for element, occurrences in enumerate(values[1:_WIDEST], 2):
        for components in occurrences[:_WIDEST]:
            yield from ((element, n) for n, value in enumerate(components[:_WIDEST], 1) if value)


def value_at(values: Values, position: Position, occurrence: int = 1) -> str:
    found = _values_at(values, position)
    return found[occurrence - 1] if occurrence <= len(found) else ""


def _values_at(values: Values, position: Position) -> list[str]:
    element, component = position
    occurrences = values[element - 1] if element <= len(values) else [[]]
    return [each[component - 1] if component <= len(each) else "" for each in occurrences]
