"""The list of things to do, each with how far it is."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter

from contrl_viewer.gui.parts.icons import tone_of
from contrl_viewer.gui.parts.lists import Cell, ListView, RowDelegate, two_lines, write
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.resend.checking.todo import State, Task
from contrl_viewer.wording import capitalised

_WORDS = {
    State.UNTOUCHED: "untouched",
    State.FAILING: "changed, still failing",
    State.CHANGED: "changed",
    State.PASSING: "changed and passing",
    State.CHECKED: "checked by you",
}


def state_glyph(task: Task, state: State) -> str:
    if not state.is_open:
        return "accepted" if state == State.PASSING else "received"
    if task.is_hint or not (task.has_reason or task.is_pressing):
        return "note"
    return "warning" if task.is_warning else "ours" if task.is_ours else "error"


def progress_of(task: Task) -> str:
    if len(task.items) == 1:
        return _WORDS[task.state].capitalize()
    return ", ".join(f"{count:,} {_WORDS[state]}" for state, count in sorted(task.tally.items()))


class TodoList(ListView[Task]):
    def __init__(self) -> None:
        super().__init__(lines=2)
        self.setItemDelegate(RowDelegate(self, self._paint_row))

    def show_tasks(self, tasks: list[Task]) -> None:
        """Rows stay where they are, since the user may be in the middle of a click."""
        if len(tasks) != len(self.items):
            self.show_items(tasks)
        self.items = tasks
        self.refresh()

    def select(self, task: Task | None) -> None:
        self.select_row(self.items.index(task) if task in self.items else None)

    def cells(self, row: int) -> list[Cell]:
        task = self.items[row]
        return [Cell(f"{task.title}: {task.extent}. {progress_of(task)}; {task.source}.")]

    def _paint_row(self, painter: QPainter, rect: QRect, row: int) -> None:
        task, plain = self.items[row], scaled_font()
        glyph = state_glyph(task, task.state)
        upper, lower = two_lines(painter, rect, glyph)
        write(painter, upper, task.title, scaled_font(bold=True))
        if task.tally.keys() == {State.UNTOUCHED}:
            write(painter, lower, f"{capitalised(task.extent)} · {task.source}", plain, "quiet")
        else:
            write(painter, lower, progress_of(task), plain, tone_of(glyph))
            write(painter, lower, f" · {task.extent}", plain, "quiet")
