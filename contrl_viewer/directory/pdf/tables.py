"""Gathering rows into the tables of segments, by their order in the UN's layouts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from contrl_viewer.directory.model import SegmentSpec, Slot
from contrl_viewer.directory.order.fitting import fit
from contrl_viewer.directory.order.keys import Key
from contrl_viewer.directory.pdf.rows import Row

Part = tuple[int, int]
"""An element and its component; 0 for a composite itself, 1 for a stand-alone element."""

_ENVELOPE = ("UNB", "UNG", "UNE", "UNZ")


class Home(NamedTuple):
    """Where a segment or a table stands in its message."""

    groups: tuple[Slot, ...]
    openers: tuple[int, ...]  # the indexes of the BGM, and of the first segments of those groups


@dataclass(eq=False)
class Table:
    layout: SegmentSpec
    rows: dict[Part, Row] = field(default_factory=dict)
    groups: tuple[Slot, ...] | None = None  # None if that is not known
    openers: tuple["Table", ...] = ()

    @property
    def first(self) -> Row:
        return next(iter(self.rows.values()))

    def part_for(self, row: Row) -> Part | None:
        """The first part after the last row that has its ID."""
        last = next(reversed(self.rows), (0, 0))
        for position, element in enumerate(self.layout.elements, 2):
            if element.id == row.id and position > last[0]:
                return position, 0 if element.components else 1
            for number, component in enumerate(element.components, 1):
                is_next = component.id == row.id and (position, number) > last
                if is_next and row.composite in ("", element.id):
                    # Many composites have 1131 and 3055, so these do not tell which one is meant.
                    is_clear = (
                        position == last[0] or row.composite or row.id not in ("1131", "3055")
                    )
                    return (position, number) if is_clear else None
        return None


def tables_of(
    rows: Iterable[Row], layout_of: Callable[[str], SegmentSpec | None], structure: Slot | None
) -> list[Table]:
    tables: list[Table] = []
    table = None
    for row in rows:
        named = [Table(layout) for layout in map(layout_of, row.tags) if layout]
        if table := _table_for(row, table, named):
            if not table.rows:
                tables.append(table)
            if part := table.part_for(row):
                table.rows[part] = row
    messages = _messages(tables)
    for message in messages if structure else ():
        assert structure
        for table, home in zip(
            message, homes([t.layout.tag for t in message], structure), strict=True
        ):
            if home:
                table.groups, table.openers = home.groups, tuple(message[n] for n in home.openers)
    # Change logs and annexes name the segments again.
    inside = {each for message in messages for each in message}
    tags = {each.layout.tag for each in inside}
    return [each for each in tables if each in inside or each.layout.tag not in tags]


def _table_for(row: Row, current: Table | None, named: list[Table]) -> Table | None:
    """The current table, a new one, or None if the row ends it."""
    part = current.part_for(row) if current else None
    opened = next((each for each in named if each.part_for(row) in ((2, 0), (2, 1))), None)
    if current and part:
        last = next(reversed(current.rows))
        is_same = opened is not None and opened.layout is current.layout
        is_next = part == (last[0], last[1] + 1) or (part[0] == last[0] + 1 and not is_same)
        if is_next or not opened:
            return current
    # A guide may leave out the first elements, and a row may be of another release.
    is_other = named and not (current and named[0].layout is current.layout)
    if opened or (is_other and named[0].part_for(row)):
        return opened or named[0]
    return None if row.tags and not (current and current.layout.tag in row.tags) else current


def _messages(tables: list[Table]) -> list[list[Table]]:
    """The tables from each UNH to its UNT. A guide may have several variants of its message."""
    messages: list[list[Table]] = []
    is_open = False
    for table in tables:
        tag = table.layout.tag
        if tag == "UNH" or (tag == "BGM" and not messages):
            messages.append([])
            is_open = True
        if is_open and tag not in _ENVELOPE:
            messages[-1].append(table)
        is_open = is_open and tag != "UNT"
    return messages


def homes(tags: Sequence[str], structure: Slot) -> list[Home | None]:
    """Of a message's segments or a guide's tables. A run of one tag stands in one place."""
    starts = [n for n, tag in enumerate(tags) if not n or tag != tags[n - 1]]
    keys = [Key(tags[n]) for n in starts]
    header, trailer = ([Key(tag)] * (tags[n] != tag) for n, tag in ((0, "UNH"), (-1, "UNT")))
    fitted = fit(structure, header + keys + trailer)
    # Beside a misfit, the group is a guess.
    doubted = {each.at - back for each in fitted.misfits for back in (0, 1)}
    sure = [None if n in doubted else node for n, node in enumerate(fitted.nodes)]
    nodes = dict(zip(starts, sure[len(header) :], strict=False))
    found: list[Home | None] = []
    openers: dict[Slot, int] = {}
    node = None
    for index, tag in enumerate(tags):
        if (node := nodes.get(index, node)) is None:
            found.append(None)
            continue
        around = (structure, *node.groups)
        if tag == "BGM" or (node.groups and not node.indexes[-1]):
            openers[around[-1]] = index
        earlier = (openers[each] for each in around if openers.get(each, index) < index)
        found.append(Home(node.groups, tuple(earlier)))
    return found
