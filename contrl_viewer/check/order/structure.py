"""The ways through a message's structure, from the slot of one segment to that of the next."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from contrl_viewer.check.order.keys import Key, accepts
from contrl_viewer.directory.model import Slot

_REMEMBERED_KEYS = 2000


@dataclass(eq=False)
class Node:
    """A slot for a segment, with the path of groups that leads to it."""

    path: tuple[Slot, ...]
    indexes: tuple[int, ...]
    home: str  # the tag that opens the group around it; at the top, UNH or a UNS before it
    moves: dict[Key, list["Move"]] = field(default_factory=dict)

    @property
    def groups(self) -> tuple[Slot, ...]:
        return self.path[:-1]


class Move(NamedTuple):
    target: Node
    level: int  # the counts above this level stay as they are
    repeated: Slot | None  # the slot at that level, if the move repeats it
    fresh: tuple[int, ...]  # the counts that start anew below
    skipped: tuple[Slot, ...]  # mandatory ones
    trigger: Node | None  # the first segment of a group that is entered without it
    faults: int

    @property
    def missing(self) -> tuple[Slot, ...]:
        return (*self.skipped, self.trigger.groups[-1]) if self.trigger else self.skipped


State = tuple[Node, tuple[int, ...]]
"""A slot, with the count of repeats at each level down to it."""


class Grammar:
    def __init__(self, structure: Slot) -> None:
        self._root = structure
        self._nodes: dict[tuple[int, ...], Node] = {}
        self.start: State = (self._node((0,)), (1,))

    def sound_step(self, state: State, key: Key) -> State | None:
        node, counts = state
        moves = node.moves.get(key) or self.moves(node, key)
        for target, level, repeated, fresh, _, _, faults in moves:
            if faults:
                break
            if repeated is None:
                return target, counts[:level] + fresh
            if counts[level] < repeated.repeats:
                return target, (*counts[:level], counts[level] + 1, *fresh)
        return None

    def moves(self, node: Node, key: Key) -> list[Move]:
        """The ways to go on with that segment: sound ones first, and among them the nearest."""
        moves = node.moves.get(key)
        if moves is None:
            if len(node.moves) > _REMEMBERED_KEYS:
                node.moves = {}
            moves = sorted(self._find_moves(node, key), key=lambda move: move.faults)
            node.moves[key] = moves
        return moves

    def _find_moves(self, node: Node, key: Key) -> Iterator[Move]:
        skipped: tuple[Slot, ...] = ()
        for level in reversed(range(len(node.path))):
            siblings = (node.path[level - 1] if level else self._root).children
            current = node.indexes[level]
            # A group's first segment repeats by repeating the group.
            first = current + 1 if level and current == 0 else current
            for index in range(first, len(siblings)):
                slot = siblings[index]
                is_repeat = index == current
                path = (*node.indexes[:level], index)
                for below, is_headless in _entries(slot, key):
                    fresh = (1,) * (len(below) + (not is_repeat))
                    repeated = slot if is_repeat else None
                    trigger = self._node((*path, 0)) if is_headless else None
                    target, faults = self._node(path + below), len(skipped) + is_headless
                    yield Move(target, level, repeated, fresh, skipped, trigger, faults)
                if slot.is_mandatory and not is_repeat:
                    skipped += (slot,)

    def _node(self, indexes: tuple[int, ...]) -> Node:
        if indexes not in self._nodes:
            path = [self._root]
            for index in indexes:
                path.append(path[-1].children[index])
            around = path[1 : -1 if indexes[-1] else -2]  # a trigger lives where its group does
            earlier = [slot.name for slot in self._root.children[: indexes[0]]]
            home = around[-1].first_tag if around else "UNS" if "UNS" in earlier else "UNH"
            self._nodes[indexes] = Node(tuple(path[1:]), indexes, home)
        return self._nodes[indexes]


def _entries(slot: Slot, key: Key) -> Iterator[tuple[tuple[int, ...], bool]]:
    """The ways into a slot: the indexes below it, and whether it then lacks its trigger."""
    if accepts(slot, key):
        yield (0,) if slot.children else (), False
    for index, child in enumerate(slot.children[1:], 1):
        if accepts(child, key):
            yield (index, 0) if child.children else (index,), True
        if child.is_mandatory:
            break


grammar_of = lru_cache(maxsize=64)(Grammar)
