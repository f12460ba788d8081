"""The table of all messages, with its filter. Sorting and filtering run in the background."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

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
from contrl_viewer.gui.parts.lists import Cell
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.table import Table, ends_of, put_on_clipboard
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


class _Table(Table[int]):
    """Its items are numbers in the listing."""

    def __init__(self) -> None:
        super().__init__(COLUMNS)
        self.listing: Listing | None = None

    def cells(self, row: int) -> list[Cell]:
        assert self.listing is not None
        glyph, (status, *others) = looks_of(self.listing.row(self.items[row]))
        return [Cell(status, glyph, tone_of(glyph)), *map(Cell, others)]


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
        tools = map(action_button, (self.table.copy_all, self.table.save))
        bar = row(self.filter, self.only, self.count, *tools, margin=4, grows=self.filter)
        self.setLayout(column(bar, self.table))
        self.setFocusProxy(self.table)

        self.table.save.triggered.connect(self.save_wanted)
        self.table.copy_wanted.connect(self._copy)
        self.table.activated.connect(self.opened)
        self.filter.textChanged.connect(lambda text: self._ask(replace(self._query, text=text)))
        self.table.sort_wanted.connect(self._sort)
        self.table.picked.connect(self._announce)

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

    def _sort(self, column: int, is_descending: bool) -> None:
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
        numbers = ends_of(range(listing.count))
        self.table.size_columns([looks_of(listing.row(number))[1] for number in numbers])
        self.table.setColumnHidden(STATUS, not listing.has_statuses)
        self.table.setColumnHidden(GROUP, not listing.has_groups)

    def _announce(self, number: int) -> None:
        assert self.table.listing is not None
        self.picked.emit(self.table.listing.message(number))

    def _copy(self, numbers: Sequence[int], with_header: bool) -> None:
        def done(forms: tuple[str, str]) -> None:
            put_on_clipboard(*forms)
            self._tab.said.emit(
                f"Copied {counted(len(numbers), 'row')}, to paste in a spreadsheet."
            )

        if numbers and (listing := self.table.listing):
            work = partial(listing.copied, numbers, with_header)
            self._tab.tasks.run("export", "Copying", work, done)
