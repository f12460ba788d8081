"""The things to do: the partner's causes and what our check finds, each with how far it is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from contrl_viewer.check.fault import Code
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.resend.checking.checker import CopyFault
from contrl_viewer.resend.checking.losses import Loss
from contrl_viewer.resend.checking.transactions import spared_transactions, transaction_warnings
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import HEAD, Key, StablePlace
from contrl_viewer.wording import sentences

_REWRITTEN = (Code.MISSING, Code.WRONG_COUNT, Code.REFERENCES_DIFFER)  # in a UNE or UNZ
_DUPLICATE = (
    "The partner has reported a duplicate. Resend only if the reference was used for other "
    "documents: if the same ones were sent twice, the partner would now get them again."
)


class State(IntEnum):
    UNTOUCHED = 0
    FAILING = 1  # changed, and our check still objects
    CHANGED = 2  # our check cannot test for this error, so only the partner can judge
    PASSING = 3  # our check saw it, and sees it no more
    CHECKED = 4  # data may be lost, and the user has checked that

    @property
    def is_open(self) -> bool:
        return self < State.CHANGED


@dataclass(frozen=True, slots=True)
class Item:
    """One place of a task."""

    spot: StablePlace
    code: str
    state: State = State.UNTOUCHED
    finding: Finding | None = None  # the partner's
    fault: CopyFault | None = None  # what our check says there now, or else what it said
    note: str = ""  # of a hint, what the accepted messages show; else what our check still says
    lacking: str = ""  # of a hint: the segment, such as "RFF+ON"
    loss: Loss | None = None
    spared: tuple[str, ...] = ()  # the transactions of its message that are not rejected

    @property
    def target(self) -> tuple[StablePlace, str]:
        """Where to look for a fix. Our check's place and code say more than the partner's."""
        return (self.fault.spot, self.fault.code) if self.fault else (self.spot, self.code)

    @property
    def focus(self) -> StablePlace:
        """Where to edit: the finer of the two places."""
        is_finer = self.fault and not (self.fault.spot.is_whole or self.spot.element)
        return self.fault.spot if self.fault and is_finer else self.spot

    @property
    def explanation(self) -> str:
        if self.state == State.PASSING:
            return "Changed, and it passes our check."
        if self.loss:
            return "You have checked this. " * (self.state == State.CHECKED) + self.loss.text
        if self.state == State.CHANGED and self.finding and self.note:
            return f"Changed, but our check warns: {self.note}"
        if self.state == State.CHANGED:
            return "Changed. Our check has no objection, but only the partner can judge this one."
        if self.finding and self.finding.faults and not self.finding.has_reason:
            # Its explanation tells the subject's faults, which the copy may be rid of.
            return "The partner gives no reason. What our check finds is listed separately."
        if self.finding and not (self.fault and self.state == State.FAILING):
            others = [] if self.finding.can_apply else self.finding.alternatives[:1]
            hints = (f"{each.reason}: {each.place}." for each in others)
            return sentences(self.finding.explanation, *hints)
        return self.fault.text if self.fault else self.note


@dataclass(frozen=True, eq=False)
class Task:
    name: object  # the same from one review to the next
    title: str
    extent: str  # such as "200 invoices"
    items: Sequence[Item]
    is_ours: bool = False
    is_warning: bool = False
    has_reason: bool = True  # a bare rejection names nothing to change
    is_hint: bool = False  # nobody has objected, but the accepted messages differ

    @cached_property
    def is_pressing(self) -> bool:
        """What the partner only warns of, or gives no reason for, can still be an error."""
        if self.has_reason and not (self.is_warning or self.is_hint):
            return self.state.is_open
        return any(
            each.state.is_open and each.fault and not each.fault.is_warning for each in self.items
        )

    @cached_property
    def tally(self) -> Counter[State]:
        return Counter(item.state for item in self.items)

    @property
    def state(self) -> State:
        return min(self.tally)

    @property
    def source(self) -> str:
        if self.is_hint:
            return "a hint from accepted messages"
        source = "from our check" if self.is_ours else "from the partner"
        return f"a warning {source}" if self.is_warning else source


@dataclass(frozen=True, eq=False)
class Review:
    copy: Copy
    tasks: list[Task]
    errors: int  # that our check finds in the copy
    by_part: dict[Key, list[tuple[Task, Item]]]

    @property
    def open_tasks(self) -> list[Task]:
        return [task for task in self.tasks if task.is_pressing]

    @cached_property
    def losses(self) -> list[Loss]:
        """Those that are neither made up for nor checked."""
        items = (item for task in self.tasks for item in task.items)
        return [item.loss for item in items if item.loss and item.state.is_open]

    @cached_property
    def cautions(self) -> list[str]:
        """A new reference gets past the very test that keeps the partner from booking twice."""
        items = [item for task in self.tasks for item in task.items]
        is_duplicate = any(item.finding and item.code == Code.DUPLICATE for item in items)
        spared = {item.spot.key: item.spared for item in items if item.spared}
        return [*[_DUPLICATE] * is_duplicate, *transaction_warnings(self.copy, spared)]


def reported_tasks(
    original: Original, outcome: Outcome | None, progress: Progress = unwatched
) -> list[Task]:
    """A task for each of the partner's causes."""
    tasks: list[Task] = []
    spared = spared_transactions(outcome) if outcome else {}
    for cause in outcome.causes_with([], progress) if outcome else ():
        found = (_item_for(each, original) for each in tracked(cause.findings, progress))
        items = {
            item.spot: replace(item, spared=spared[item.spot.key])
            if item.spot.key in spared
            else item
            for item in found
        }
        # One error that is reported at several levels is one thing to do.
        outer = {above for spot in items for above in _above(spot)}
        innermost = [item for spot, item in items.items() if spot not in outer]
        task = Task(len(tasks), cause.title, cause.extent, innermost, False, cause.is_warning)
        tasks.append(replace(task, has_reason=cause.example.has_reason))
    return tasks


def _item_for(finding: Finding, original: Original) -> Item:
    """A copy has new trailers. What their old counts may mean is a task of its own."""
    place = finding.anchor
    if place is None or place.interchange is not original.interchange:
        return Item(StablePlace(HEAD), finding.code, finding=finding)
    item = Item(original.spot_of(place), finding.code, finding=finding)
    faults = finding.faults if place.message is None and finding.is_confirmed else ()
    if faults and all(f.place.tag in ("UNE", "UNZ") and f.code in _REWRITTEN for f in faults):
        return replace(item, spot=original.spot_of(place.whole()), state=State.PASSING)
    return item


def _above(spot: StablePlace) -> Iterator[StablePlace]:
    if spot.element:
        yield StablePlace(spot.key, spot.origin)
    if not spot.is_whole:
        yield StablePlace(spot.key)
