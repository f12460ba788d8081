"""What the tables of messages and of interchanges share: sorting, sizing and copying."""

import re
from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from contrl_viewer.gui.parts.icons import set_icon
from contrl_viewer.gui.parts.lists import ListView

T = TypeVar("T")

_DIGITS = re.compile(r"[0-9]+")
_SAMPLED = 30  # rows at either end, which the columns are sized by
_WIDEST = 36  # characters


def natural(text: str) -> str:
    """A key for sorting, by which 9 comes before 10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(35), text.casefold())


def ends_of(items: Sequence[T]) -> list[T]:
    return [*items[:_SAMPLED], *items[-_SAMPLED:]]


def put_on_clipboard(text: str, html: str) -> None:
    # Made by Qt, since a QMimeData made in Python crashes at exit if the clipboard outlives Python.
    maker = QStringListModel([""])
    data = maker.mimeData([maker.index(0)])
    data.clear()
    data.setText(text)
    data.setHtml(html)
    QApplication.clipboard().setMimeData(data)


class Table(ListView[T]):
    """Its first column has an icon. The owner sorts, copies and saves when it is asked to."""

    sort_wanted = Signal(int, bool)  # the column, or -1 for none; and whether it is descending
    copy_wanted = Signal(object, bool)  # the items; and whether to put the headings above them

    def __init__(self, columns: Sequence[str]) -> None:
        super().__init__(columns, selects_several=True)
        self._headings = columns
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sectionPressed.disconnect()
        header.sortIndicatorChanged.connect(self._sort)
        self._action("Copy the selected rows", "copy", "").triggered.connect(self._copy_selected)
        self.copy_all = self._action("Copy table", "copy", "Copy these rows, for a spreadsheet")
        self.copy_all.triggered.connect(self._copy_all)
        self.save = self._action("Save as CSV…", "save", "Save these rows as CSV")

    def _action(self, text: str, glyph: str, tip: str) -> QAction:
        action = QAction(text, self, toolTip=tip)
        action.setIconText(text)
        set_icon(action, glyph)
        self.addAction(action)
        return action

    def size_columns(self, sample: Sequence[Sequence[str]], widest: int = _WIDEST) -> None:
        width_of = self.fontMetrics().horizontalAdvance
        for index, heading in enumerate(self._headings[:-1]):
            content = max((width_of(each[index][:widest]) for each in sample), default=0)
            with_arrow = width_of(heading) + 26
            self.setColumnWidth(index, max(with_arrow, content + (16 if index else 38)))

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.sort_wanted.emit(column, order == Qt.SortOrder.DescendingOrder)

    def _copy_all(self) -> None:
        self.copy_wanted.emit(self.items, True)

    def _copy_selected(self) -> None:
        rows = self.selected_rows()
        self.copy_wanted.emit([self.items[row] for row in rows], len(rows) == len(self.items))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy_selected()
        else:
            super().keyPressEvent(event)
