"""The ways through a message's structure, from the slot of one segment to that of the next."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.keys import Key, accepts

_REMEMBERED_KEYS = 2000
_BITS = 32
COUNT = (1 << _BITS) - 1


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
    repeated: Slot | None  # the slot at that level, if the move stays in its position
    fresh: tuple[int, ...]  # the counts that start anew below
    skipped: tuple[Slot, ...]  # mandatory ones
    trigger: Node | None  # the first segment of a group that is entered without it
    faults: int
    shift: int  # where the count of the repeated slot lies in that of its position
    owed: tuple[tuple[int, int, Slot], ...]  # level, shift and slot of mandatory variants it leaves

    def unmet(self, counts: tuple[int, ...]) -> list[Slot]:
        return [slot for level, shift, slot in self.owed if not counts[level] >> shift & COUNT]

    @property
    def missing(self) -> tuple[Slot, ...]:
        return (*self.skipped, self.trigger.groups[-1]) if self.trigger else self.skipped


State = tuple[Node, tuple[int, ...]]
"""A slot, with the count of repeats at each level down to it.

The counts of a position's variants are packed into one number.
"""


class Grammar:
    def __init__(self, structure: Slot) -> None:
        self._root = structure
        self._nodes: dict[tuple[int, ...], Node] = {}
        self.members: dict[str, set[str]] = {}  # by the tag that opens their group
        groups = [each for each in structure.children if each.children]
        for group in groups:
            groups += (each for each in group.children if each.children)
            self.members.setdefault(group.first_tag, set()).update(
                each.first_tag for each in group.children[1:]
            )
        self.start: State = (self._node((0,)), (1,))

    def sound_step(self, state: State, key: Key) -> State | None:
        node, counts = state
        moves = node.moves.get(key) or self.moves(node, key)
        for move in moves:
            target, level, repeated, fresh, _, _, faults, shift, owed = move
            if faults:
                break
            if (owed and move.unmet(counts)) or (key.unsuited and target.path[-1] in key.unsuited):
                continue
            if repeated is None:
                return target, counts[:level] + fresh
            if counts[level] >> shift & COUNT < repeated.repeats:
                return target, (*counts[:level], counts[level] + (1 << shift), *fresh)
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
        owed: tuple[tuple[int, int, Slot], ...] = ()
        for level in reversed(range(len(node.path))):
            siblings = (node.path[level - 1] if level else self._root).children
            current = node.indexes[level]
            for position in _positions_from(siblings, current):
                is_repeat = current in position
                required = [siblings[n] for n in position if siblings[n].is_mandatory]
                # A group's first segment repeats by repeating the group.
                for index in () if level and position[0] == 0 else position:
                    slot, path = siblings[index], (*node.indexes[:level], index)
                    shift = _shift(slot)
                    for below, is_headless in _entries(slot, key):
                        target = self._node(path + below)
                        fresh = tuple(
                            1 << _shift(each) for each in target.path[level + is_repeat :]
                        )
                        repeated = slot if is_repeat else None
                        trigger = self._node((*path, 0)) if is_headless else None
                        faults = len(skipped) + is_headless
                        yield Move(
                            target, level, repeated, fresh, skipped, trigger, faults, shift, owed
                        )
                if not is_repeat:
                    skipped += tuple(required)
                elif len(position) > 1:
                    owed += tuple((level, _shift(each), each) for each in required)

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


def _shift(slot: Slot) -> int:
    return _BITS * (slot.variant or 0)


def _positions_from(slots: tuple[Slot, ...], index: int) -> Iterator[range]:
    """The indexes of each position, from the one that holds that slot."""
    start = index - (slots[index].variant or 0)
    for end in range(start + 1, len(slots) + 1):
        if end == len(slots) or not slots[end].variant:
            yield range(start, end)
            start = end


def _entries(slot: Slot, key: Key) -> Iterator[tuple[tuple[int, ...], bool]]:
    """The ways into a slot: the indexes below it, and whether it then lacks its trigger."""
    if accepts(slot, key):
        yield (0,) if slot.children else (), False
    for position in _positions_from(slot.children, 1) if len(slot.children) > 1 else ():
        for index in position:
            if accepts(child := slot.children[index], key):
                yield (index, 0) if child.children else (index,), True
        if any(slot.children[index].is_mandatory for index in position):
            break


grammar_of = lru_cache(maxsize=64)(Grammar)
