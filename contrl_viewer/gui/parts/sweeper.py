"""Freeing large data without a stall.

Dropping the millions of objects of a large case at once takes up to a second. So whatever its
large collections hold is first held a second time, and then let go a slice at a time.
"""

import gc
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from types import FunctionType, ModuleType

from PySide6.QtCore import QObject

from contrl_viewer.gui.parts.chores import Chores

_LARGE = 1000  # items of a collection, and how many are freed in one step
_MOST_VISITED = 20_000
_MANY_BLOCKS = 1_000_000


@cache
def sweeper() -> Chores:
    return Chores(pause_ms=2)


def holds_much() -> bool:
    """Whether so many objects exist that freeing or collecting them all would be felt."""
    return sys.getallocatedblocks() > _MANY_BLOCKS


def free_later(*data: object) -> None:
    """For data that the caller is about to drop."""
    if holds_much():
        roots = list(data)
        sweeper().add(sweep(roots, roots.clear))


def sweep(roots: Iterable[object], let_go: Callable[[], object]) -> Iterator[None]:
    """The data itself is never changed, since something else may share it."""
    held: list[list[object]] = []
    yield from _hold_large_collections(list(roots), held)
    let_go()
    for items in held:
        while items:
            yield
            del items[-_LARGE:]


def _hold_large_collections(queue: list[object], held: list[list[object]]) -> Iterator[None]:
    seen = set(map(id, queue))
    for each in queue:
        if isinstance(each, type | ModuleType | FunctionType | QObject):
            continue
        if len(inside := gc.get_referents(each)) > _LARGE:
            held.append(inside)
            inside = inside[:2]  # one item, with its key, leads to what all of them share
        if len(queue) < _MOST_VISITED:
            new = [item for item in inside if id(item) not in seen and gc.is_tracked(item)]
            seen.update(map(id, new))
            queue += new
        yield
