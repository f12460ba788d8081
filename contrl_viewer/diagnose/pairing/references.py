"""References as partners write them back: in other case, without zeros in front, or cut short."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

T = TypeVar("T")
_REFERENCE_LENGTH = 14


def loosened(reference: str) -> str:
    return reference.strip().lstrip("0").upper()


def spellings(reference: str) -> set[str]:
    """What `loosened` can make of a partner's copy of the reference."""
    return {loosened(reference), loosened(reference.strip()[:_REFERENCE_LENGTH])}


class ByReference(Generic[T]):
    """Finds the things with a reference, or failing that those whose reference it may be."""

    def __init__(self, things: Iterable[tuple[str, T]]) -> None:
        self.exact: dict[str, list[T]] = {}
        self._things = list(things)
        self._loose: dict[str, list[T]] | None = None
        for reference, thing in self._things:
            self.exact.setdefault(reference, []).append(thing)

    def find(self, reference: str) -> list[T]:
        return self.exact.get(reference) or self.find_loosely(reference)

    def find_loosely(self, reference: str) -> list[T]:
        if self._loose is None:
            self._loose = defaultdict(list)
            for own, thing in self._things:
                for spelling in spellings(own):
                    self._loose[spelling].append(thing)
        return self._loose.get(loosened(reference), [])
