"""Changes shown before they are made, or before the file is saved."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QAbstractItemModel, QEvent, QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QDialogButtonBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from contrl_viewer.gui.parts.banner import Banner, Notice
from contrl_viewer.gui.parts.lists import Cell, Index, ListView
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font
from contrl_viewer.gui.parts.widgets import (
    STRETCH,
    Dialog,
    button,
    column,
    dialog_buttons,
    named,
    row,
)
from contrl_viewer.resend.changes import Change, name_of
from contrl_viewer.resend.copy import Copy
from contrl_viewer.wording import capitalised, shortened, visible

Steps = Sequence[Sequence[Change]]
"""The changes, gathered into those that are made together or not at all."""

_Role = Qt.ItemDataRole
_WIDTH, _FRAME_HEIGHT, _ROWS_SHOWN = 1040, 150, 11
_NOTICE_HEIGHT = 30
_WHERE_SHARE = 0.22
_WORD_END = re.compile(r"\W")
_LONGEST = 600  # characters of a segment in a tooltip


class _Changes(ListView[Change]):
    ticks_changed = Signal()

    def __init__(self, copy: Copy, steps: Steps, ticks: list[bool] | None) -> None:
        super().__init__(lines=2)
        self._copy, self.ticks, self.has_ticks = copy, ticks or [], bool(ticks)
        self._steps = [number for number, step in enumerate(steps) for _change in step]
        self.show_items([change for step in steps for change in step])
        self.setItemDelegate(_Delegate(self))
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.toggled.connect(self._toggle)

    def cells(self, row: int) -> list[Cell]:
        change, tick = self.items[row], None
        if self.ticks:
            tick = (
                Qt.CheckState.Checked if self.ticks[self._steps[row]] else Qt.CheckState.Unchecked
            )
        segment = f"\nsegment {change.position:,}" if change.key >= 0 else ""
        where = capitalised(name_of(self._copy, change.key)) + segment
        old, new = (shortened(each, _LONGEST) or "nothing" for each in (change.old, change.new))
        return [Cell(where, tick=tick, description=f"{old} becomes {new}")]

    def _toggle(self, row: int) -> None:
        if self.ticks:
            self.ticks[self._steps[row]] ^= True
            self._show_ticks()

    def tick_all(self, *, is_ticked: bool) -> None:
        self.ticks = [is_ticked] * len(self.ticks)
        self._show_ticks()

    def _show_ticks(self) -> None:
        self.refresh()
        self.ticks_changed.emit()


class _Delegate(QStyledItemDelegate):
    """The place, and beside it the segment before and after, with what differs marked."""

    def __init__(self, view: _Changes) -> None:
        super().__init__(view)
        self._changes = view.items

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        """A click anywhere in a row ticks it."""
        if event.type() == QEvent.Type.MouseButtonRelease:
            return model.setData(index, None, _Role.CheckStateRole)
        return super().editorEvent(event, model, option, index)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        change, rect, theme = self._changes[index.row()], QRect(option.rect), colours()
        where = QStyleOptionViewItem(option)
        where.rect = rect.adjusted(8, 0, round(rect.width() * (_WHERE_SHARE - 1)), 0)
        super().paint(painter, where, index)
        painter.save()
        painter.fillRect(rect.x(), rect.bottom(), rect.width(), 1, colour(theme.line))
        painter.setFont(fixed_font())
        metrics = painter.fontMetrics()
        left, height = where.rect.right() + 8, (rect.height() - 8) // 2
        room = (rect.right() - left) // metrics.horizontalAdvance("0") - 3
        lines = [
            (sign, tone, pieces)
            for sign, tone, pieces in zip("−+", ("bad", "good"), _pieces(change, room), strict=True)
            if any(pieces)
        ]
        y = rect.y() + (rect.height() - height * len(lines)) // 2
        for sign, tone, (before, differing, after) in lines:
            x = left
            for text, is_marked in ((f"{sign} ", 0), (before, 0), (differing, 1), (after, 0)):
                area = QRect(x, y, metrics.horizontalAdvance(text), height)
                if is_marked:
                    painter.fillRect(area, colour(theme.tint(tone)))
                painter.setPen(colour(theme.ink(tone) if is_marked or x == left else theme.text))
                painter.drawText(
                    area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, text
                )
                x += area.width()
            y += height
        painter.restore()


def _shared(old: str, new: str) -> int:
    """How many characters two texts have in common at their start."""
    differing = (n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differing, min(len(old), len(new)))


def _pieces(change: Change, room: int) -> list[tuple[str, str, str]]:
    """The old and the new text around what differs, cut so that the difference is in view."""
    texts = [change.old, change.new]
    start = _shared(*texts)
    end = _shared(*(each[start:][::-1] for each in texts))
    # A single character is easily overlooked, so the mark takes in the words around it.
    start -= len(_WORD_END.split(texts[0][:start][::-1], 1)[0]) if all(texts) else 0
    end -= len(_WORD_END.split(texts[0][len(texts[0]) - end :], 1)[0]) if all(texts) else 0
    reach = max(map(len, texts)) - end
    skipped = min(max(reach + 8 - room, 0), max(start - 8, 0))
    lead = "…" * bool(skipped)
    return [
        (
            lead + visible(text[skipped + len(lead) : start]),
            visible(text[start : len(text) - end][:room]),
            visible(text[len(text) - end :][:room]),
        )
        for text in texts
    ]


class Preview(Dialog):
    """With `ticks`, the user chooses among the changes."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        copy: Copy,
        steps: Steps,
        accept_text: str,
        ticks: list[bool] | None = None,
    ) -> None:
        super().__init__(parent, title)
        self.banner = Banner()
        self._step_count = len(steps)
        self.table = table = named(_Changes(copy, steps, ticks), "Changes")
        box = dialog_buttons(self, accept_text)
        self._accept = box.button(QDialogButtonBox.StandardButton.Ok)
        self._accept.setObjectName("primary")
        tools = [
            button("Tick &all", lambda: self.table.tick_all(is_ticked=True)),
            button("Tick &none", lambda: self.table.tick_all(is_ticked=False)),
        ] if ticks else []  # fmt: skip
        buttons = row(*tools, STRETCH, box, margin=10)
        self.setLayout(column(self.banner, table, buttons, grows=table))
        self._room = room = parent.window().size() * 0.9
        rows = (
            max(min(len(self.changes), _ROWS_SHOWN), 3)
            * table.verticalHeader().defaultSectionSize()
        )
        self.resize(QSize(_WIDTH, rows + _FRAME_HEIGHT).boundedTo(room))
        self.table.ticks_changed.connect(self._count_ticks)
        self._accept_text = accept_text
        self._count_ticks()
        self._accept.setFocus()

    @property
    def changes(self) -> Sequence[Change]:
        return self.table.items

    @property
    def ticks(self) -> list[bool]:
        return self.table.ticks or [True] * self._step_count

    def _count_ticks(self) -> None:
        if self.table.ticks:
            self._accept.setText(f"{self._accept_text} to {sum(self.ticks):,}")
            self._accept.setEnabled(any(self.ticks))

    def ask(
        self, warnings: Sequence[str], accepted: Callable[[], object], remarks: str = ""
    ) -> None:
        notes = [Notice(remarks, glyph="note")] if remarks else []
        self.banner.show_notices([*map(Notice, warnings), *notes])
        size = self.size() + QSize(0, _NOTICE_HEIGHT * len(warnings))
        self.resize(size.boundedTo(self._room))
        self.accepted.connect(accepted)
        self.open()
