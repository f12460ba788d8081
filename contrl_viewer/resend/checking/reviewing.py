"""Judging how far each thing to do is, from the edits and from our check."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from contrl_viewer.check.fault import Code
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.resend.changes import name_of
from contrl_viewer.resend.checking.checker import CopyChecker, CopyFault
from contrl_viewer.resend.checking.losses import Loss, losses_in
from contrl_viewer.resend.checking.todo import Item, Review, State, Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.parts import HEAD, Key, StablePlace
from contrl_viewer.wording import counted

# These can mean a rule of the partner's own, which passing another test of ours says nothing of.
_PARTNERS_OWN = (Code.INVALID_VALUE, Code.VALUE_NOT_SUPPORTED, Code.MISPLACED, Code.UNSPECIFIED)


def review(
    copy: Copy, reported: Sequence[Task], checker: CopyChecker, progress: Progress = unwatched
) -> Review:
    subject = Copy(copy.original, copy.selection)
    before = checker.faults(subject, stage(progress, 0, 0.6))
    now = checker.faults(copy, stage(progress, 0.6, 0.8))
    judge = _Judge(copy, before, now)
    # A wrong count is always a fault of its message, though not always told as a count.
    suspects = dict.fromkeys(fault.spot.key for fault in before if fault.spot.key >= 0)
    losses = [*losses_in(copy.original, suspects)]
    tasks = _loss_tasks(copy, losses)
    counts = {(each.spot, Code.WRONG_COUNT) for each in losses}
    for task in reported:
        items = [item for item in task.items if copy.selection.has(item.spot.key)]
        weigh = judge.hinted if task.is_hint else judge.reported
        judged = [*filter(None, map(weigh, tracked(items, stage(progress, 0.8, 0.8), 256)))]
        tasks += [replace(task, items=judged, extent=_extent(copy, judged))] if judged else []
    ours: dict[tuple[bool, object], tuple[str, dict[StablePlace, Item]]] = {}
    for fault in tracked([*before, *now], stage(progress, 0.8, 1), 256):
        is_told = fault in judge.named or (fault.spot, fault.code) in counts
        if not is_told and (item := judge.ours(fault)):
            ours.setdefault((fault.is_warning, fault.cause), (fault.title, {}))[1][fault.spot] = (
                item
            )
    for name, (title, found) in ours.items():
        items = list(found.values())
        tasks.append(Task(name, title, _extent(copy, items), items, True, name[0]))
    tasks.sort(key=lambda task: (task.is_hint, task.is_warning or not task.has_reason))
    by_part: dict[Key, list[tuple[Task, Item]]] = {}
    for task in tasks:
        for item in task.items:
            by_part.setdefault(item.spot.key, []).append((task, item))
    return Review(copy, tasks, sum(not fault.is_warning for fault in now), by_part)


def _loss_tasks(copy: Copy, losses: list[Loss]) -> list[Task]:
    by_title: dict[str, list[Item]] = {}
    for loss in losses:
        state = State.CHECKED if loss.spot.key in copy.checked_losses else State.UNTOUCHED
        state = State.PASSING if loss.is_made_up_for(copy) else state
        by_title.setdefault(loss.title, []).append(
            Item(loss.spot, Code.WRONG_COUNT, state, loss=loss)
        )
    return [Task(name, name, _extent(copy, items), items, True) for name, items in by_title.items()]


def _extent(copy: Copy, items: Sequence[Item]) -> str:
    keys = {item.spot.key for item in items}
    if len(keys) == 1:
        return name_of(copy, keys.pop())
    return copy.selection.counted(len(keys)) if min(keys) >= 0 else counted(len(items), "place")


class _Judge:
    def __init__(self, copy: Copy, before: list[CopyFault], now: list[CopyFault]) -> None:
        self._copy = copy
        self._before, self._now = _by_row(before), _by_row(now)
        self.named: set[CopyFault] = set()  # those that a task of the partner's stands for
        self._reported: set[StablePlace] = set()

    def hinted(self, item: Item) -> Item | None:
        """None where the partner or our check has said so already."""
        faults = self._before.get(item.spot[:3], ())
        if item.spot in self._reported or any(fault.tag == item.lacking[:3] for fault in faults):
            return None
        return replace(item, state=State.CHANGED) if self._is_changed(item) else item

    def reported(self, item: Item) -> Item:
        self._reported.add(item.spot)
        if item.state == State.PASSING:
            return item
        before, now = (_meant(item, faults) for faults in (self._before, self._now))
        self.named.update(before, now)
        is_ours_too = any(
            fault.code == item.code or not (fault.is_warning or item.code in _PARTNERS_OWN)
            for fault in before
        )
        if before and not now and not self._is_masked(item):
            state = State.PASSING if is_ours_too else State.CHANGED
        elif item.state == State.CHANGED or self._is_changed(item):
            is_wrong = any(fault.is_impossible or not fault.is_warning for fault in now)
            state = State.FAILING if is_wrong else State.CHANGED
        else:
            state = State.UNTOUCHED
        note = now[0].text if now else ""
        return replace(item, state=state, fault=next(iter(now or before), None), note=note)

    def ours(self, fault: CopyFault) -> Item | None:
        """None for a fault of the subject that has given way to another at the same place."""
        item = Item(fault.spot, fault.code, fault=fault)
        there = [each for each in self._now.get(fault.spot[:3], ()) if each.spot == fault.spot]
        if not there:
            return item if self._is_masked(item) else replace(item, state=State.PASSING)
        if fault not in there:
            return None
        return replace(item, state=State.FAILING) if self._is_changed(item) else item

    def _is_masked(self, item: Item) -> bool:
        """A segment that has lost its shape is not checked value by value."""
        in_row = self._now.get(item.spot[:3], ()) if item.spot.element else ()
        is_shapeless = any(fault.code in (Code.TOO_MANY_PARTS, Code.MISPLACED) for fault in in_row)
        return is_shapeless and not self._is_changed(item)

    def _is_changed(self, item: Item) -> bool:
        copy, spot = self._copy, item.spot
        if spot == StablePlace(HEAD):
            return self._is_interchange_changed(item)
        if spot.key >= 0 and spot.key not in copy.edited:
            return False
        old, new = copy.original.part(spot.key), copy.part(spot.key)
        if spot.origin is None:
            return old.rows != new.rows
        was, now = old.indexes.get(spot.origin), new.indexes.get(spot.origin)
        if was is None or now is None:
            return True
        if spot.is_gap:
            return [row.origin for row in old.rows[was + 1 : was + 2]] != [
                row.origin for row in new.rows[now + 1 : now + 2]
            ]
        rows = old.rows[was], new.rows[now]
        if spot.element is None or (item.finding and not item.finding.can_apply):
            is_moved = was != now and old.rows[was - 1].origin != new.rows[now - 1].origin
            return is_moved or rows[0].body != rows[1].body
        return len({row.written_at(spot, copy.original.characters) for row in rows}) > 1

    def _is_interchange_changed(self, item: Item) -> bool:
        """The new reference and time answer the charge of a duplicate, and no other."""
        copy = self._copy
        if item.code == Code.DUPLICATE:
            return copy.reference != copy.original.interchange.reference
        old, new = (each.header.values() for each in (Copy(copy.original, copy.selection), copy))
        return old[:4] + old[6:] != new[:4] + new[6:] or bool(copy.edited.keys() - {HEAD})


_ByRow = dict[tuple[Key, int | None, bool], list[CopyFault]]


def _by_row(faults: Iterable[CopyFault]) -> _ByRow:
    """Each is also listed under its whole part."""
    index: _ByRow = {}
    for fault in faults:
        for row in {fault.spot[:3], StablePlace(fault.spot.key)[:3]}:
            index.setdefault(row, []).append(fault)
    return index


def _meant(item: Item, index: _ByRow) -> list[CopyFault]:
    """What our check has to say of the error that the partner reports."""
    spot = item.spot
    in_part = index.get(StablePlace(spot.key)[:3], ())
    near = [fault for fault in index.get(spot[:3], ()) if fault.spot.overlaps(spot)]
    if spot.element or spot.is_gap:
        found = [
            fault for fault in near if fault.spot.element or spot.is_gap or fault.code == item.code
        ]
    elif spot.is_whole:
        found = [fault for fault in in_part if fault.code == item.code]
    else:
        found = [fault for fault in near if fault.code == item.code or not fault.spot.element]
    # A wrong encoding is a fault of the whole message, but is reported at a value.
    return found or [fault for fault in in_part if fault.spot.is_whole and fault.code == item.code]
