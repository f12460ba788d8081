"""What the fitting knows of a segment. Segments with equal keys are alike to it."""

from functools import lru_cache
from typing import NamedTuple

from contrl_viewer.directory.model import Slot
from contrl_viewer.edifact.segment import SECURITY_TAGS

OUTSIDE_STRUCTURE = SECURITY_TAGS | {"UNO", "UNP"}


class Key(NamedTuple):
    tag: str
    qualifier: str = ""  # its first code; in a guide, with the separators before it
    resembles: tuple[str, ...] = ()  # the tags that its own may be a typing error for
    variants: frozenset[Slot] | None = None  # in a guide, the slots that take its qualifier
    refusing: frozenset[Slot] = frozenset()  # and those where no variant would take it
    unsuited: frozenset[Slot] = frozenset()  # of both, those that its values speak against
    is_far_fetched: bool = False  # that it is such a typing error
    is_copy: bool = False  # of the segment before it, to the letter


def accepts(slot: Slot, key: Key) -> bool:
    """Whether the segment can fill that slot, or open that group."""
    first = slot.first
    return first.name == key.tag and (key.variants is None or first in key.variants)


@lru_cache(maxsize=1024)
def similar_tags(written: str, tags: frozenset[str]) -> tuple[str, ...]:
    upper = written.upper()
    if upper != written and upper in tags:
        return (upper,)
    return tuple(sorted(tag for tag in tags - {written} if _is_one_slip(upper, tag)))


def _is_one_slip(written: str, tag: str) -> bool:
    """One letter is wrong, lacking or surplus, or two have changed places."""
    if len(written) == len(tag):
        wrong = sum(map(str.__ne__, written, tag))
        return wrong == 1 or (wrong == 2 and sorted(written) == sorted(tag))
    shorter, longer = sorted((written, tag), key=len)
    return any(longer[:at] + longer[at + 1 :] == shorter for at in range(len(longer)))
