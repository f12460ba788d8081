"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. Raises `Cancelled` to stop the work."""


class Cancelled(Exception):
    """The user no longer wants the result."""


def unwatched(_share: float) -> None:
    """The progress of work that nobody watches."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one step that fills `start` to `end` of the whole."""
    return lambda share: progress(start + (end - start) * share)


def nth_stage(progress: Progress, index: int, count: int) -> Progress:
    """The progress of one of `count` equal steps."""
    return stage(progress, index / count, (index + 1) / count)


def tracked(items: Sequence[T], progress: Progress, every: int = 16) -> Iterator[T]:
    for done, item in enumerate(items):
        if done % every == 0:
            progress(done / len(items))
        yield item
