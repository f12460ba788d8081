"""The fit of a message that is known by its tags alone."""

from collections.abc import Sequence

from contrl_viewer.check.order import fitting
from contrl_viewer.check.order.keys import Key
from contrl_viewer.directory.model import Slot


def fit(structure: Slot, tags: Sequence[str]) -> fitting.Fit:
    return fitting.fit(structure, [*map(Key, tags)])
