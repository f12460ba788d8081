"""The list of things to do, each with how far it is."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from contrl_viewer.gui.parts.findings_view import Index
from contrl_viewer.gui.parts.icons import icon, tone_of
from contrl_viewer.gui.parts.theme import colour, colours, scaled_font
from contrl_viewer.gui.parts.widgets import tooltip
from contrl_viewer.resend.checking.todo import State, Task

_WORDS = {
    State.UNTOUCHED: "untouched",
    State.FAILING: "changed, still failing",
    State.CHANGED: "changed",
    State.PASSING: "changed and passing",
    State.SETTLED: "checked by you",
}


def state_glyph(task: Task, state: State) -> str:
    if not state.is_open:
        return "accepted" if state == State.PASSING else "received"
    if task.is_hint:
        return "note"
    return "warning" if task.is_warning else "ours" if task.is_ours else "error"


def progress_of(task: Task) -> str:
    if len(task.items) == 1:
        return _WORDS[task.state].capitalize()
    return ", ".join(f"{count:,} {_WORDS[state]}" for state, count in sorted(task.tally.items()))


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "TodoList") -> None:
        super().__init__(view)
        self._size = QSize(60, 2 * view.fontMetrics().height() + 12)
        self._tasks = view.tasks

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._size

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        task, rect, theme = self._tasks[index.row()], option.rect, colours()
        glyph = state_glyph(task, task.state)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colour(theme.selection))
            painter.fillRect(QRect(rect.x(), rect.y(), 3, rect.height()), colour(theme.accent))
        icon(glyph).paint(painter, QRect(rect.x() + 10, rect.y() + 6, 16, 16))
        first = QRect(rect.x() + 34, rect.y() + 5, rect.width() - 42, rect.height() // 2 - 5)
        second = first.translated(0, first.height())
        _draw(painter, first, task.title, theme.text, is_bold=True)
        _draw(painter, first, f"  {task.extent}", theme.quiet)
        _draw(painter, second, progress_of(task), theme.ink(tone_of(glyph)))
        _draw(painter, second, f" · {task.source}", theme.quiet)
        painter.restore()


def _draw(painter: QPainter, room: QRect, text: str, ink: str, *, is_bold: bool = False) -> None:
    """Takes what it uses from the left of the room."""
    painter.setFont(scaled_font(bold=is_bold))
    painter.setPen(colour(ink))
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room.width())
    painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
    room.setLeft(room.left() + painter.fontMetrics().horizontalAdvance(text))


class TodoList(QListWidget):
    picked = Signal(object)  # a Task, chosen by the user

    def __init__(self) -> None:
        super().__init__()
        self.tasks: list[Task] = []
        self._is_quiet = False
        self.setItemDelegate(_Delegate(self))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemSelectionChanged.connect(self._announce)

    def show_tasks(self, tasks: list[Task]) -> None:
        self._is_quiet = True
        while self.count() > len(tasks):
            self.takeItem(self.count() - 1)
        self.tasks[:] = tasks
        for row, task in enumerate(tasks):
            if row == self.count():
                self.addItem(QListWidgetItem())
            text = f"{task.title}: {task.extent}. {progress_of(task)}; {task.source}."
            self.item(row).setText(text)
            self.item(row).setToolTip(tooltip(text))
        self._is_quiet = False

    def select(self, task: Task | None) -> None:
        self._is_quiet = True
        if task in self.tasks:
            self.setCurrentRow(self.tasks.index(task))
            self.currentItem().setSelected(True)
        else:
            self.clearSelection()
        self._is_quiet = False

    def _announce(self) -> None:
        if not self._is_quiet and (rows := self.selectedIndexes()):
            self.picked.emit(self.tasks[rows[0].row()])
