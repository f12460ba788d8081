"""What the fitting finds."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.grammar import Node
from contrl_viewer.directory.order.keys import Key, accepts


class Slip(StrEnum):
    """Each has the value of its CONTRL error code."""

    WRONG_QUALIFIER = "12"
    MISSING = "13"
    MISPLACED = "15"
    TOO_MANY_REPEATS = "35"
    TOO_MANY_GROUP_REPEATS = "36"


class Misfit(NamedTuple):
    code: Slip
    at: int  # the index of the segment; for a missing one, of the segment after the gap
    slot: Slot | None = None  # what is missing, or repeated too often
    meant: str = ""  # the tag that it is a typing error for
    swapped_with: int | None = None
    rival: "Misfit | None" = None  # another fault that would explain as much, and is as likely


class Fit(NamedTuple):
    nodes: list[Node | None]  # for each segment; None for one that fits nowhere
    misfits: list[Misfit]


def without_echoes(misfits: list[Misfit], keys: Sequence[Key]) -> list[Misfit]:
    """A mandatory segment in the wrong place is not also missing."""
    strays = Counter(
        Key(keys[each.at].tag, variants=keys[each.at].variants)
        for each in misfits
        if each.code == Slip.MISPLACED and not each.meant and each.swapped_with is None
    )
    kept = []
    for misfit in misfits:
        slot = misfit.slot if misfit.code == Slip.MISSING else None
        if stray := slot and next(
            (key for key in strays if strays[key] and accepts(slot, key)), None
        ):
            strays[stray] -= 1
        else:
            kept.append(misfit)
    return kept
