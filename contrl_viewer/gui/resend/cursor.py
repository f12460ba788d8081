"""Where the user is in a copy: the excerpt on show, the place in it, and the thing to do there."""

from collections.abc import Iterator

from contrl_viewer.edifact.place import Place
from contrl_viewer.resend.checking.todo import Item, Review, Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.parts import HEAD, StablePlace

Entry = tuple[Task, Item]


class Cursor:
    """It holds spots and names rather than places and items, so that it outlasts an edit."""

    def __init__(self, review: Review) -> None:
        self.excerpt = CopyExcerpt(review.copy, *review.copy.selection.included[:1])
        self.spot = StablePlace(self.excerpt.key)
        self.review = review  # the latest, which may lag behind the copy
        self._at: tuple[object, StablePlace] | None = (
            None  # a task's name, and the spot of its item
        )

    @property
    def place(self) -> Place | None:
        return self.excerpt.place_of(self.spot)

    @property
    def is_editable(self) -> bool:
        return self.excerpt.copy.selection.has(self.spot.key)

    @property
    def entry(self) -> Entry | None:
        """If a fault of ours has given way to another at its spot, it is that one."""
        if self._at is None:
            return None
        name, spot = self._at
        there = [each for each in self.review.by_part.get(spot.key, ()) if each[1].spot == spot]
        return min(there, key=lambda each: each[0].name != name, default=None)

    def entries_in_excerpt(self) -> Iterator[Entry]:
        for key in self.excerpt.keys:
            yield from self.review.by_part.get(key, ())

    def show_copy(self, copy: Copy) -> None:
        """The cursor follows a change in another message, such as one that is undone, and where
        its segment is gone, it goes to the one that has taken its place."""
        old, key = self.excerpt.copy, self.spot.key
        self.excerpt = CopyExcerpt(copy, self.excerpt.key)
        edited = old.edited.keys() | copy.edited.keys()
        changed = [n for n in edited if n >= 0 and old.edited.get(n) is not copy.edited.get(n)]
        if len(changed) == 1 and changed != [self.excerpt.key]:
            (key,) = changed
            pairs = zip(copy.part(key).rows, old.part(key).rows, strict=False)
            self.go_to(
                StablePlace(key, next((now.origin for now, was in pairs if now != was), None))
            )
        elif self.place is None:
            rows = copy.part(key).rows
            index = min(old.part(key).indexes.get(self.spot.origin or 0, 0), len(rows) - 1)
            self.spot = StablePlace(key, rows[index].origin) if rows else StablePlace(HEAD)

    def show_review(self, review: Review) -> None:
        self.review = review
        if self.entry is None:
            self.go_to(self.spot)

    def go_to(self, spot: StablePlace) -> None:
        self._turn_to(spot)
        entries = self.review.by_part.get(spot.key, ())
        there = [each for each in entries if _is_about(each[1].spot, spot)]
        best = min(there, key=lambda each: (each[1].spot != spot, each[1].state), default=None)
        self._at = (best[0].name, best[1].spot) if best else None

    def go_to_entry(self, task: Task, item: Item) -> None:
        self._turn_to(item.focus)
        if self.place is None:
            self.spot = StablePlace(item.spot.key)
        self._at = task.name, item.spot

    def _turn_to(self, spot: StablePlace) -> None:
        self.spot = spot
        if not self.excerpt.shows(spot):
            self.excerpt = CopyExcerpt(self.excerpt.copy, spot.key)

    def entry_after(self, step: int, *, only_open: bool) -> Entry | None:
        """Going round through all tasks. The present one comes last."""
        tasks, entry = self.review.tasks, self.entry
        entries = [(task, item) for task in tasks for item in task.items][::step]
        here = next((n for n, each in enumerate(entries) if entry and each[1] is entry[1]), -1)
        ahead = entries[here + 1 :] + entries[: here + 1]
        wanted = (each for each in ahead if each[1].state.is_open and each[0].is_pressing)
        return next(wanted if only_open else iter(ahead), None)


def _is_about(item: StablePlace, chosen: StablePlace) -> bool:
    """A segment's error shows at each of its values, but a value's not at the whole segment."""
    return item.overlaps(chosen) and (chosen.element is not None or item.element is None)
