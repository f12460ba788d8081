"""Fitting a message's segments to its structure, with as few faults as will explain them.

A state is a slot for a segment, with the count of repeats at each level down to it. Sound
stretches are followed step by step. Around a misfit, several readings are followed side by side
and the cheapest is kept, so that one wrong segment does not make all the later ones look wrong.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from contrl_viewer.check.fault import Code
from contrl_viewer.directory.model import Slot
from contrl_viewer.progress import Progress, unwatched

# Of two readings with one fault each, the lower cost wins.
_REPEAT_COST, _STRAY_COST, _MISSING_COST, _HEADLESS_GROUP_COST = 9, 10, 11, 15
_LOOK_BACK = 12
_CALM_STRETCH = 12  # segments without a new fault, after which a reading is taken as settled
_BEAM_COST, _BEAM_WIDTH = 25, 24


@dataclass(eq=False)
class Node:
    """A slot for a segment, with the path of groups that leads to it."""

    path: tuple[Slot, ...]
    indexes: tuple[int, ...]
    moves: dict[str, list["_Move"]] = field(default_factory=dict)

    @property
    def groups(self) -> tuple[Slot, ...]:
        return self.path[:-1]


class Misfit(NamedTuple):
    code: Code
    at: int  # the index of the segment; for a missing one, of the segment after the gap
    slot: Slot | None = None  # what is missing, or repeated too often


class _Move(NamedTuple):
    target: Node
    level: int  # the counts above this level stay as they are
    repeated: Slot | None  # the slot at that level, if the move repeats it
    fresh: tuple[int, ...]  # the counts that start anew below
    missing: tuple[Slot, ...]
    cost: int


_State = tuple[Node, tuple[int, ...]]


class _Reading(NamedTuple):
    cost: int
    state: _State
    misfits: tuple[Misfit, ...] = ()
    is_stray: bool = False
    earlier: "_Reading | None" = None


class Fit(NamedTuple):
    nodes: list[Node | None]  # for each segment; None for one that fits nowhere
    misfits: list[Misfit]


def fit(structure: Slot, tags: Sequence[str], progress: Progress = unwatched) -> Fit:
    """`tags` starts with UNH and ends with UNT."""
    return _grammar(structure).fit(tags, progress)


class _Grammar:
    def __init__(self, structure: Slot) -> None:
        self._root = structure
        self._tags = set(_tags_in(structure))
        self._nodes: dict[tuple[int, ...], Node] = {}

    def fit(self, tags: Sequence[str], progress: Progress) -> Fit:
        node, counts = self._node((0,)), (1,)
        state: _State = (node, counts)
        nodes: list[Node | None] = [node]
        recent = [state]  # the states since the last settled reading
        misfits: list[Misfit] = []
        while (index := len(nodes)) < len(tags):
            if index % 1024 == 0:
                progress(index / len(tags))
                del recent[:-_LOOK_BACK]
            if following := self._sound_step(state, tags[index]):
                state = following
                nodes.append(state[0])
                recent.append(state)
                continue
            back = min(len(recent), _LOOK_BACK) - 1
            del nodes[index - back :]
            for reading in self._recover(recent[-1 - back], tags, index - back, index, progress):
                state = reading.state
                nodes.append(None if reading.is_stray else state[0])
                misfits += reading.misfits
            recent = [state]
        return Fit(nodes, _without_echoes(misfits, tags, self._tags.__contains__))

    def _sound_step(self, state: _State, tag: str) -> _State | None:
        node, counts = state
        for target, level, repeated, fresh, missing, _ in node.moves.get(tag) or self._moves(
            node, tag
        ):
            if missing:
                break
            if repeated is None:
                return target, counts[:level] + fresh
            if counts[level] < repeated.repeats:
                return target, (*counts[:level], counts[level] + 1, *fresh)
        return None

    def _recover(
        self, state: _State, tags: Sequence[str], start: int, trouble: int, progress: Progress
    ) -> list[_Reading]:
        beam = [_Reading(0, state)]
        for index in range(start, len(tags)):
            progress(index / len(tags))
            cheapest: dict[_State, _Reading] = {}
            for reading in beam:
                for each in self._readings_after(reading, tags, index):
                    if each.state not in cheapest or each.cost < cheapest[each.state].cost:
                        cheapest[each.state] = each
            before = beam[0].cost
            beam = sorted(cheapest.values(), key=lambda each: each.cost)[:_BEAM_WIDTH]
            beam = [each for each in beam if each.cost <= beam[0].cost + _BEAM_COST]
            if beam[0].cost > before:
                trouble = max(trouble, index)
            if index - trouble >= _CALM_STRETCH or index - start > 40 * _CALM_STRETCH:
                break
        chain = [beam[0]]
        while (earlier := chain[-1].earlier) and earlier.earlier:
            chain.append(earlier)
        return chain[::-1]

    def _readings_after(
        self, reading: _Reading, tags: Sequence[str], index: int
    ) -> Iterator[_Reading]:
        node, counts = reading.state
        for move in self._moves(node, tags[index]):
            cost, level = reading.cost + move.cost, move.level
            misfits = tuple(Misfit(Code.MISSING, index, slot) for slot in move.missing)
            kept = counts[:level]
            if slot := move.repeated:
                kept += (min(counts[level], slot.repeats) + 1,)
                if counts[level] == slot.repeats:  # only the first one too many is reported
                    code = Code.TOO_MANY_GROUP_REPEATS if slot.children else Code.TOO_MANY_REPEATS
                    cost, misfits = cost + _REPEAT_COST, (*misfits, Misfit(code, index, slot))
            yield _Reading(cost, (move.target, kept + move.fresh), misfits, False, reading)
        if index < len(tags) - 1:
            stray = (Misfit(Code.MISPLACED, index),)
            yield _Reading(reading.cost + _STRAY_COST, reading.state, stray, True, reading)

    def _node(self, indexes: tuple[int, ...]) -> Node:
        if indexes not in self._nodes:
            path = [self._root]
            for index in indexes:
                path.append(path[-1].children[index])
            self._nodes[indexes] = Node(tuple(path[1:]), indexes)
        return self._nodes[indexes]

    def _moves(self, node: Node, tag: str) -> list[_Move]:
        """The ways to go on with that tag: sound ones first, and among them the nearest."""
        if tag not in node.moves:
            node.moves[tag] = sorted(self._find_moves(node, tag), key=lambda move: move.cost)
        return node.moves[tag]

    def _find_moves(self, node: Node, tag: str) -> Iterator[_Move]:
        skipped: tuple[Slot, ...] = ()
        for level in reversed(range(len(node.path))):
            siblings = (node.path[level - 1] if level else self._root).children
            current = node.indexes[level]
            # A group's first segment repeats by repeating the group.
            first = current + 1 if level and current == 0 else current
            for index in range(first, len(siblings)):
                slot = siblings[index]
                is_repeat = index == current
                for below, lacking, extra in _entries(slot, tag):
                    missing = skipped + lacking
                    target = self._node((*node.indexes[:level], index, *below))
                    fresh = (1,) * (len(below) + (not is_repeat))
                    cost = _MISSING_COST * len(skipped) + extra
                    yield _Move(target, level, slot if is_repeat else None, fresh, missing, cost)
                if slot.is_mandatory and not is_repeat:
                    skipped += (slot,)


def _tags_in(slot: Slot) -> Iterator[str]:
    for child in slot.children:
        yield from _tags_in(child) if child.children else [child.name]


def _entries(slot: Slot, tag: str) -> Iterator[tuple[tuple[int, ...], tuple[Slot, ...], int]]:
    """The ways into a slot with that tag: the indexes below it, what is missing, and the cost."""
    if slot.first_tag == tag:
        yield (0,) if slot.children else (), (), 0
    for index, child in enumerate(slot.children[1:], 1):
        if child.first_tag == tag:
            yield (index, 0) if child.children else (index,), (slot,), _HEADLESS_GROUP_COST
        if child.is_mandatory:
            break


def _without_echoes(
    misfits: list[Misfit], tags: Sequence[str], is_known: Callable[[str], bool]
) -> list[Misfit]:
    """A mandatory segment in the wrong place, or with a mistyped tag, is not also missing."""
    strays = [tags[misfit.at] for misfit in misfits if misfit.code == Code.MISPLACED][:100]
    unknown = {
        m.at: tags[m.at].upper()
        for m in misfits
        if m.code == Code.MISPLACED and not is_known(tags[m.at])
    }
    kept = []
    for misfit in misfits:
        beside = [unknown.get(misfit.at - 1, ""), unknown.get(misfit.at, "")]
        wanted = misfit.slot.first_tag if misfit.slot and misfit.code == Code.MISSING else ""
        if any(len(set(wanted) & set(tag)) >= 2 for tag in beside):
            continue
        if misfit.code == Code.MISSING and misfit.slot and misfit.slot.first_tag in strays:
            strays.remove(misfit.slot.first_tag)
        else:
            kept.append(misfit)
    return kept


_grammar = lru_cache(maxsize=64)(_Grammar)
