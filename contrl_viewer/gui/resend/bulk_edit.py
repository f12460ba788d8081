"""One fix or one edit at every place of a task, after a preview."""

from collections.abc import Callable, Sequence
from functools import partial

from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.resend.session import Session
from contrl_viewer.gui.resend.views.preview import Preview
from contrl_viewer.progress import Progress, stage, tracked
from contrl_viewer.resend import edits
from contrl_viewer.resend.checking.losses import Loss, loss_warnings, with_checked
from contrl_viewer.resend.checking.todo import Item, Task
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.fixes.fix import Fix, FixKind
from contrl_viewer.resend.fixes.offers import (
    Action,
    Step,
    Target,
    apply,
    apply_certain_fixes,
    fixing,
)
from contrl_viewer.resend.parts import StablePlace
from contrl_viewer.resend.typing_help import value_place
from contrl_viewer.wording import counted, quoted, sentences

_Plan = tuple[Copy, list[Step], list[bool] | None]
_TASK, _LABEL = "bulk_edit", "Working out the changes"
_NO_TRACE = "The copy will count only what is here, so the partner cannot notice a loss."
_CHECKED = "I have &checked"


class BulkEdit:
    def __init__(self, tab: Tab, session: Session, applied: Callable[[], object]) -> None:
        self._tab, self._session, self._applied = tab, session, applied

    def fix(self, task: Task, fix: Fix) -> None:
        targets = [item.target for item in task.items if item.state.is_open]
        self._preview(fix.title, targets, fixing(fix.kind, self._session.library))

    def confirm_losses(self, losses: Sequence[Loss]) -> None:
        """Only on the user's word, since the new counts leave no trace of what may be lost."""
        question = "\n\n".join([*loss_warnings(self._session.copy, losses), _NO_TRACE])
        if prompts.ask(self._tab, question, [_CHECKED], is_risky=True):
            self._session.change(
                with_checked(self._session.copy, losses), "your check for lost data"
            )

    def replace(self, task: Task, item: Item, text: str) -> None:
        """Ticked at first only where the subject had the same value: others are other data."""
        library, copy = self._session.library, self._session.copy

        def put(excerpt: CopyExcerpt, place: Place) -> Copy:
            if place.element is None:
                return excerpt.copy
            return edits.set_value(excerpt, value_place(place, library.rulebook_at(place)), text)

        old = _old_value(copy, item.focus)
        title = f"Use {quoted(text)}" if text else "Remove the value"
        self._edit(title, task.items, put, lambda spot: _old_value(copy, spot) == old)

    def insert(self, task: Task, text: str) -> None:
        gaps = [item for item in task.items if item.focus.is_gap and item.state.is_open]
        self._edit(f"Insert {quoted(text)}", gaps, partial(edits.insert_segment, text=text))

    def delete(self, task: Task) -> None:
        items = [item for item in task.items if not (item.focus.is_whole or item.focus.is_gap)]
        self._edit("Delete the segment", items, edits.delete_segment)

    def _edit(
        self,
        title: str,
        items: Sequence[Item],
        edit: Callable[[CopyExcerpt, Place], Copy],
        is_likely: Callable[[StablePlace], bool] = lambda _spot: True,
    ) -> None:
        def action(excerpt: CopyExcerpt, place: Place, _code: str) -> Fix:
            return Fix(FixKind.EDIT, title, edit(excerpt, place))

        self._preview(title, [(item.focus, item.code) for item in items], action, is_likely)

    def _preview(
        self,
        title: str,
        targets: list[Target],
        action: Action,
        is_likely: Callable[[StablePlace], bool] = lambda _spot: True,
    ) -> None:
        copy = self._session.copy

        def plan(progress: Progress) -> _Plan:
            result, steps = apply(copy, targets, action, stage(progress, 0, 0.9))
            # Where most places are certain, the few guesses wait for a look.
            are_guesses = all(step.doubt for step in steps)
            ticks = [
                is_likely(step.target[0]) and (are_guesses or not step.doubt)
                for step in tracked(steps, stage(progress, 0.9, 1))
            ]
            return result, steps, ticks if len(steps) > 1 else None

        self._tab.tasks.run(_TASK, _LABEL, plan, partial(self._show, title, copy, action))

    def fix_evident(self) -> None:
        copy, checker = self._session.copy, self._session.checker

        def plan(progress: Progress) -> _Plan:
            return *apply_certain_fixes(copy, checker, progress), None

        show = partial(self._show, "Safe fixes", copy, None)
        self._tab.tasks.run(_TASK, _LABEL, plan, show)

    def _show(self, title: str, before: Copy, action: Action | None, plan: _Plan) -> None:
        result, steps, ticks = plan
        if before is not self._session.copy:
            self._tab.said.emit("The copy has changed meanwhile. Ask again.")
            return
        if not steps:
            unfixable = "Nothing here has a fix that is certain and loses nothing."
            self._tab.tell("That would change nothing." if action else unfixable)
            return
        dialog = Preview(self._tab, title, before, [step.changes for step in steps], "Apply", ticks)
        titles = [f"{each}." for each in dict.fromkeys(step.title for step in steps)]
        summary = "Undo takes it all back." if action else sentences(*titles)
        if ticks and not all(ticks):
            summary = "Places that differ from this one are not ticked. Tick those that you mean."
        dialog.banner.show_verdict("note", f"{title}: {counted(len(steps), 'place')}", summary)

        def accept() -> None:
            chosen = [step.target for step, tick in zip(steps, dialog.ticks, strict=True) if tick]
            if action and len(chosen) < len(steps):
                work = partial(apply, before, chosen, action)
                self._tab.tasks.run(_TASK, _LABEL, work, lambda done: self._take(before, *done))
            else:
                self._take(before, result, steps)

        dialog.ask([*filter(None, dict.fromkeys(step.doubt for step in steps))], accept)

    def _take(self, before: Copy, result: Copy, steps: list[Step]) -> None:
        if before is self._session.copy:
            places = counted(len(steps), "place")
            self._session.change(result, f"the change of {places}")
            self._tab.said.emit(f"Changed {places}.")
            self._applied()
        else:
            self._tab.said.emit("The copy has changed meanwhile. Ask again.")


def _old_value(copy: Copy, spot: StablePlace) -> str | None:
    part = copy.original.part(spot.key)
    index = None if spot.origin is None else part.indexes.get(spot.origin)
    return None if index is None else part.rows[index].written_at(spot, copy.original.characters)
