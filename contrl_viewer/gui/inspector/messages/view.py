"""The table of all messages, with its filter. Sorting and filtering run in the background."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QWidget

from contrl_viewer.edifact.envelope import Message
from contrl_viewer.gui.dialogs.chooser import FilterField
from contrl_viewer.gui.inspector.messages.listing import (
    COLUMNS,
    GROUP,
    STATUS,
    Listing,
    Query,
    Rows,
    looks_of,
)
from contrl_viewer.gui.parts.icons import set_icon, tone_of
from contrl_viewer.gui.parts.lists import Cell, ListView
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.widgets import (
    action_button,
    button,
    column,
    label,
    literal,
    named,
    row,
)
from contrl_viewer.wording import counted, shortened

_SAMPLED = 30  # rows at either end, which the columns are sized by
_WIDEST = 36  # characters


def _put_on_clipboard(text: str, html: str) -> None:
    # Made by Qt, since a QMimeData made in Python crashes at exit if the clipboard outlives Python.
    maker = QStringListModel([""])
    data = maker.mimeData([maker.index(0)])
    data.clear()
    data.setText(text)
    data.setHtml(html)
    QApplication.clipboard().setMimeData(data)


class _Table(ListView[int]):
    """Its items are numbers in the listing."""

    copy_wanted = Signal()

    def __init__(self) -> None:
        super().__init__(COLUMNS, selects_several=True)
        self.listing: Listing | None = None
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sectionPressed.disconnect()

    def cells(self, row: int) -> list[Cell]:
        assert self.listing is not None
        glyph, (status, *others) = looks_of(self.listing.row(self.items[row]))
        return [Cell(status, glyph, tone_of(glyph)), *map(Cell, others)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_wanted.emit()
        else:
            super().keyPressEvent(event)


class MessagesView(QWidget):
    picked = Signal(object)  # a Message, chosen by the user
    opened = Signal()  # the user wants to look into the selected one
    save_wanted = Signal()  # the rows on show, as CSV

    def __init__(self, tab: Tab) -> None:
        super().__init__()
        self._tab = tab
        self._listing: Listing | None = None
        self._query = Query()
        self._known: Rows = ()  # of the listing in the table
        self._message: Message | None = None
        self.table = named(_Table(), "Messages")
        self.filter = FilterField("Filter by number, status or reason", self.table)
        self.filter.setMinimumWidth(120)
        self.only = button("", partial(self.restrict, "", None))
        self.only.setToolTip("Show the other messages too")
        set_icon(self.only, "close")
        self.only.hide()
        self.count = label(is_quiet=True)
        copy_all = self._action("Copy table", "copy", "Copy these rows, for a spreadsheet")
        save = self._action("Save as CSV…", "save", "Save these rows as CSV")
        copy_selected = self._action("Copy the selected rows", "copy", "")
        self.table.addActions([copy_selected, copy_all, save])
        tools = map(action_button, (copy_all, save))
        bar = row(self.filter, self.only, self.count, *tools, margin=4, grows=self.filter)
        self.setLayout(column(bar, self.table))
        self.setFocusProxy(self.table)

        copy_all.triggered.connect(lambda: self._copy(self.shown, with_header=True))
        save.triggered.connect(self.save_wanted)
        copy_selected.triggered.connect(self._copy_selected)
        self.table.copy_wanted.connect(self._copy_selected)
        self.table.activated.connect(self.opened)
        self.filter.textChanged.connect(lambda text: self._ask(replace(self._query, text=text)))
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._sort)
        self.table.picked.connect(self._announce)

    def _action(self, text: str, glyph: str, tip: str) -> QAction:
        action = QAction(text, self, toolTip=tip)
        action.setIconText(text)
        set_icon(action, glyph)
        return action

    @property
    def shown(self) -> Sequence[int]:
        return self.table.items

    def show_listing(self, listing: Listing | None) -> None:
        is_same_file = bool(listing and self._listing and listing.subject is self._listing.subject)
        self._listing = listing
        if not is_same_file:
            self._tab.tasks.drop("messages")
            self._take(None, ((), ()))
            self.restrict("", None)
        self._ask(self._query)

    def restrict(self, name: str, messages: Sequence[Message] | None) -> None:
        self.only.setText(literal(shortened(name, 28)))
        self.only.setVisible(messages is not None)
        if messages is not None:
            self.filter.clear()
        self._ask(replace(self._query, only=messages))

    def show_errors_only(self, errors_only: bool) -> None:
        self._ask(replace(self._query, errors_only=errors_only))

    def select(self, message: Message | None) -> None:
        self._message = message
        listing = self.table.listing
        number = listing.number_of(message) if listing and message else None
        if number is None or number not in self.shown:
            self.table.selectionModel().clear()
        elif (row := self.shown.index(number)) != self.table.currentIndex().row():
            self.table.select_row(row, centres=True)

    def showEvent(self, event: QShowEvent) -> None:
        self._ask(self._query)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        is_descending = order == Qt.SortOrder.DescendingOrder
        self._ask(replace(self._query, column=column, is_descending=is_descending))

    def _ask(self, query: Query) -> None:
        self._query = query
        if (listing := self._listing) and self.isVisible():
            work = partial(
                listing.answer, query, self._known if listing is self.table.listing else ()
            )
            self._tab.tasks.run(
                "messages", "Listing the messages", work, partial(self._take, listing)
            )

    def _take(self, listing: Listing | None, answer: tuple[Sequence[int], Rows]) -> None:
        shown, self._known = answer
        before, self.table.listing = self.table.listing, listing
        self.table.show_items(shown)
        total = listing.count if listing else 0
        self.count.setText(f"{len(shown):,} of {total:,}" if len(shown) < total else "")
        if listing and listing is not before:
            self._size_columns(listing)
        self.select(self._message)

    def _size_columns(self, listing: Listing) -> None:
        numbers = range(listing.count)
        ends = *numbers[:_SAMPLED], *numbers[-_SAMPLED:]
        sample = [looks_of(listing.row(number))[1] for number in ends]
        width_of = self.table.fontMetrics().horizontalAdvance
        for index, heading in enumerate(COLUMNS[:-1]):
            texts = [heading, *(each[index][:_WIDEST] for each in sample)]
            self.table.setColumnWidth(index, max(map(width_of, texts)) + (26 if index else 44))
        self.table.setColumnHidden(STATUS, not listing.has_statuses)
        self.table.setColumnHidden(GROUP, not listing.has_groups)

    def _announce(self, number: int) -> None:
        assert self.table.listing is not None
        self.picked.emit(self.table.listing.message(number))

    def _copy_selected(self) -> None:
        rows = self.table.selected_rows()
        self._copy([self.shown[row] for row in rows], with_header=len(rows) == len(self.shown))

    def _copy(self, numbers: Sequence[int], *, with_header: bool) -> None:
        def done(forms: tuple[str, str]) -> None:
            _put_on_clipboard(*forms)
            self._tab.said.emit(
                f"Copied {counted(len(numbers), 'row')}, to paste in a spreadsheet."
            )

        if numbers and (listing := self.table.listing):
            work = partial(listing.copied, numbers, with_header)
            self._tab.tasks.run("export", "Copying", work, done)
