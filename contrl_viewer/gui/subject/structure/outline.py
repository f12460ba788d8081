"""The rows of the tree, made only when they are looked at."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import (
    Place,
    group_place,
    interchange_place,
    message_place,
    segment_place_at,
)
from contrl_viewer.gui.subject.marks import OCCURRENCE, Key, Mark, Marks, path_of

_MOST_ROWS = 200  # more siblings than this are folded into ranges; a tree view is slow with them
_FOLD = 50


@dataclass(eq=False, slots=True)
class Node:
    """A place, or a range of the children of a place. The root has no place."""

    parent: "Node | None"
    row: int
    mark: Mark | None
    path: tuple[Key, ...] = ()
    folded: Sequence[Key] | None = None  # set for a range
    first: int = 0  # of a range: how many siblings come before it
    keys: Sequence[Key] | None = None
    children: dict[int, "Node"] = field(default_factory=dict)
    known_place: Place | None = None

    @property
    def is_range(self) -> bool:
        return self.folded is not None


class Outline:
    def __init__(
        self,
        document: Document,
        library: Library,
        marks: Marks,
        *,
        errors_only: bool,
        shows_unused: bool,
    ) -> None:
        self._document = document
        self._library = library
        self._errors_only = errors_only
        self._shows_unused = shows_unused  # list what the layout has but the data leaves out
        self.root = Node(None, 0, marks.root)

    def place(self, node: Node) -> Place | None:
        """Worked out only when needed: the view asks for every sibling, but paints few."""
        if node.known_place is None and node.parent:
            above = self.place(node.parent)
            node.known_place = (
                above if node.is_range else self._place(above, node.path[-1], node.mark)
            )
        return node.known_place

    def has_children(self, node: Node) -> bool:
        above = self.place(node.parent) if node.parent else None
        if node.is_range:
            return True
        if (
            above
            and above.is_whole
            and not self._errors_only
            and not isinstance(node.path[-1], float)
        ):
            # A message, a group or a segment that starts with a tag and a separator.
            start = int(node.path[-1])
            head = self._document.source.data[start : start + 4]
            if (
                head[3:] == above.interchange.characters.element
                and head[:3].isalnum()
                and head[:3] != b"UNA"
            ):
                return True
        return bool(self._keys(node))

    def row_count(self, node: Node) -> int:
        count = len(self._keys(node))
        return -(-count // _step(count))

    def child(self, node: Node, row: int) -> Node:
        if row not in node.children:
            keys = self._keys(node)
            step = _step(len(keys))
            if step > 1:
                folded = keys[row * step : (row + 1) * step]
                child = Node(node, row, node.mark, node.path, folded, node.first + row * step)
            else:
                key = keys[row]
                mark = node.mark.children.get(key) if node.mark else None
                child = Node(node, row, mark, (*node.path, key))
            node.children[row] = child
        return node.children[row]

    def node_for(self, place: Place) -> Node:
        return self.node_at(path_of(place, self._library))

    def node_at(self, path: Sequence[Key]) -> Node:
        """The row with that path, or the nearest one above it that is shown."""
        node = self.root
        for key in path:
            keys = self._keys(node)
            index = bisect_left(keys, key)
            if index == len(keys) or keys[index] != key:
                break
            node = self._unfolded_child(node, index)
        return node

    def _unfolded_child(self, node: Node, index: int) -> Node:
        row, index = divmod(index, _step(len(self._keys(node))))
        child = self.child(node, row)
        return self._unfolded_child(child, index) if child.is_range else child

    def _keys(self, node: Node) -> Sequence[Key]:
        if node.keys is None:
            node.keys = node.folded if node.folded is not None else self._find_keys(node)
        return node.keys

    def _find_keys(self, node: Node) -> Sequence[Key]:
        marked = node.mark.children if node.mark else {}
        place = self.place(node)
        if self._errors_only and (place is None or place.is_whole or marked):
            return sorted(marked)
        present = self._present_keys(place)
        # Rows for what is missing are in the marks only.
        if place is None or place.is_whole:
            lacking = [key for key in marked if isinstance(key, float)]
        else:
            lacking = [key for key in marked if key not in present]
        return sorted([*present, *lacking]) if lacking else present

    def _present_keys(self, place: Place | None) -> Sequence[Key]:
        if place is None:
            return [each.start for each in self._document.interchanges]
        if place.is_whole:
            return place.message.segment_starts if place.message else _contents(place)
        if place.segment is None or place.component:
            return ()
        rulebook = self._library.rulebook_at(place)
        if place.element is None:
            layout = rulebook.layout_at(place) if self._shows_unused else None
            return range(
                2, max(len(place.segment.elements), len(layout.elements) + 1 if layout else 0) + 1
            )
        occurrences = place.segment.elements.at(place.element).occurrences
        if len(occurrences) > 1 and not place.occurrence:
            return range(OCCURRENCE + 1, OCCURRENCE + len(occurrences) + 1)
        count = len(occurrences.at(place.occurrence or 1).components)
        spec = rulebook.spec_at(place)
        defined = len(spec.components) if spec else 0
        if self._shows_unused:
            count = max(count, defined)
        return range(1, count + 1) if count > 1 or (defined and not place.is_absent) else ()

    def _place(self, parent: Place | None, key: Key, mark: Mark | None) -> Place:
        if isinstance(key, float):  # a gap
            assert mark is not None and mark.place is not None
            return mark.place
        if parent is None:
            interchange = self._document.interchange_at(key)
            assert interchange is not None
            return interchange_place(interchange)
        if parent.is_whole:
            return _inside_whole(parent, key)
        if parent.element is None:
            return parent.inside(key)
        if key > OCCURRENCE and not parent.occurrence:
            return parent.inside(parent.element, None, key - OCCURRENCE)
        return parent.inside(parent.element, key, parent.occurrence)


def _step(count: int) -> int:
    """How many siblings each row stands for."""
    if count <= _MOST_ROWS:
        return 1
    step = _FOLD
    while count > 2 * step * _FOLD:
        step *= _FOLD
    return step


def _contents(whole: Place) -> Sequence[Key]:
    """What stands directly inside an interchange or a group."""
    interchange, group = whole.interchange, whole.group
    owner = group or interchange
    keys = [each.start for each in (owner.header, owner.trailer) if each]
    first, last = (bisect_left(interchange.loose, (edge,)) for edge in (owner.start, owner.stop))
    for run in interchange.loose[first:last]:
        if interchange.group_at(run.start) is group:
            keys += interchange.segment_starts(run)
    if group:
        keys += interchange.starts[group.first_message : group.message_indexes.stop]
    else:
        keys += _outside_groups(interchange)
    return sorted(keys)


def _outside_groups(interchange: Interchange) -> list[int]:
    advice = interchange.opening.advice
    keys, done = [advice.start] if advice else [], 0
    for group in interchange.groups:
        keys += [*interchange.starts[done : group.first_message], group.start]
        done = group.message_indexes.stop
    return keys + interchange.starts[done:].tolist()


def _inside_whole(parent: Place, offset: int) -> Place:
    interchange = parent.interchange
    if parent.message:
        return parent.at_segment(parent.message.segment_at(offset))
    if parent.group is None and (group := interchange.group_at(offset)):
        return group_place(interchange, group)
    message = interchange.message_at(offset)
    return message_place(message) if message else segment_place_at(interchange, offset)
