"""The table of interchanges, with its search field and the story of a document."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from contrl_viewer.diagnose.status import Status
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.export.as_csv import table_csv, table_html, table_text
from contrl_viewer.export.overview import TABLE_HEADINGS, table_rows
from contrl_viewer.gui.dialogs.chooser import FilterField
from contrl_viewer.gui.overview.listing import Found, Listing, Query
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.banner import Banner
from contrl_viewer.gui.parts.icons import tone_of
from contrl_viewer.gui.parts.lists import Cell
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.table import Table, ends_of, put_on_clipboard
from contrl_viewer.gui.parts.widgets import STRETCH, action_button, column, label, named, row
from contrl_viewer.overview.rows import Overview, Row
from contrl_viewer.overview.words import Line, Story
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.storage.files import write_new
from contrl_viewer.wording import counted, visible

_WIDEST = 28  # characters in a column, so that the cause has room
_STORIES_TOLD, _STEPS_TOLD = 2, 4
_STORY_GLYPHS: dict[str, str] = {Status.ACCEPTED: "accepted", Status.REJECTED: "error"}


def glyph_of(row: Row) -> str:
    if row.is_open:
        return "error" if row.is_rejected else "warning"
    if row.is_settled or row.status in (Verdict.ACCEPTED, Verdict.ACCEPTED_WITH_ERRORS):
        return "accepted"
    return "received" if row.is_awaited else "note"


class _Table(Table[Row]):
    def __init__(self) -> None:
        super().__init__([*map(str.capitalize, Line._fields)])
        self.listing: Listing | None = None
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 11)

    def favour_cause(self) -> None:
        """In a narrow window the documents' numbers give way, since the search finds them."""
        column = Line._fields.index("documents")
        room = self.window().width() - self.columnViewportPosition(column)
        least = self.fontMetrics().horizontalAdvance("Invoice 2026-00000")
        self.setColumnWidth(column, min(self.columnWidth(column), max(least, room * 2 // 5)))

    def cells(self, row: int) -> list[Cell]:
        assert self.listing is not None
        item = self.items[row]
        status, partner, sent, reference, *others = map(visible, self.listing.lines[item])
        glyph = glyph_of(item)
        return [
            Cell(status, glyph, tone_of(glyph)),
            Cell(partner, description=visible(item.partner.identification)),
            Cell(sent),
            Cell(reference, description=visible(str(item.sent.position.path))),
            *map(Cell, others),
        ]


class InterchangesView(QWidget):
    changed = Signal()  # the rows on show, or the selection
    opened = Signal()

    def __init__(self, tab: Tab) -> None:
        super().__init__()
        self._tab, self._query = tab, Query()
        self._listing: Listing | None = None
        self._shown_query: Query | None = None
        self._widths_fit: object = None  # what the columns were last sized by
        self._opens_when_found = False
        self.table = named(_Table(), "Interchanges")
        self.filter = FilterField("Find a document number, partner or cause", self.table)
        self.filter.setMinimumWidth(200)
        self.filter.setMaximumWidth(420)
        self.count = label(is_quiet=True)
        self.stories = [Banner() for _ in range(_STORIES_TOLD)]
        tools = [*map(action_button, (self.table.copy_all, self.table.save))]
        for each in tools:
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        bar = row(self.filter, self.count, STRETCH, *tools, margin=(10, 6, 6, 6), grows=self.filter)
        self.setLayout(column(bar, *self.stories, self.table, grows=self.table))
        self._tell([])

        self.filter.textChanged.connect(lambda text: self._ask(replace(self._query, text=text)))
        self.filter.returnPressed.connect(self._open_found)
        self.table.activated.connect(self.opened)
        self.table.picked.connect(self.changed)
        self.table.sort_wanted.connect(self._sort)
        self.table.copy_wanted.connect(self._copy)
        self.table.save.triggered.connect(self.save)

    @property
    def current(self) -> Row | None:
        index = self.table.currentIndex()
        return self.table.items[index.row()] if index.isValid() else None

    @property
    def overview(self) -> Overview:
        """The one that the rows on show are from."""
        return self.table.listing.overview if self.table.listing else Overview()

    def show_listing(self, listing: Listing) -> None:
        if listing is not self._listing:
            self._listing = listing
            self._ask(self._query)

    def focus_filter(self) -> None:
        self.filter.setFocus()
        self.filter.selectAll()

    def _sort(self, column: int, is_descending: bool) -> None:
        self._ask(replace(self._query, column=column, is_descending=is_descending))

    def _open_found(self) -> None:
        """Enter may come before the search has ended."""
        self._opens_when_found = self._tab.tasks.is_running("rows")
        if not self._opens_when_found:
            self.opened.emit()

    def _ask(self, query: Query) -> None:
        self._query = query
        if listing := self._listing:
            work = partial(listing.answer, query)
            self._tab.tasks.run("rows", "", work, partial(self._take, listing))

    def _take(self, listing: Listing, found: Found) -> None:
        table, is_same_query = self.table, found.query == self._shown_query
        was_complete = self.overview.is_complete
        digests = [each.sent.digest for each in found.rows]
        self._shown_query, table.listing = found.query, listing
        if is_same_query and digests == [each.sent.digest for each in table.items]:
            table.items = found.rows  # which leaves the selection and the scrolling alone
            table.refresh()
        else:
            is_kept = is_same_query and (was_complete or table.currentIndex().row() > 0)
            self._replace_rows(found.rows, digests, keeps_place=is_kept)
        total = len(listing.lines)
        self.count.setText(f"{len(digests):,} of {total:,}" if len(digests) < total else "")
        sample = [listing.lines[each][:-1] for each in ends_of(listing.overview.rows)]
        if sample != self._widths_fit:
            self._widths_fit = sample
            table.size_columns(sample, _WIDEST)
            table.favour_cause()
        self._tell(found.stories)
        self.changed.emit()
        if self._opens_when_found:
            self._open_found()

    def _replace_rows(self, rows: list[Row], digests: list[str], *, keeps_place: bool) -> None:
        table, before = self.table, self.current.sent.digest if self.current else None
        scrolled = table.verticalScrollBar().value()
        table.show_items(rows)
        if rows:
            table.select_row(digests.index(before) if keeps_place and before in digests else 0)
        if keeps_place:
            table.verticalScrollBar().setValue(scrolled)

    def _tell(self, stories: Sequence[Story]) -> None:
        for number, banner in enumerate(self.stories):
            banner.setVisible(number < len(stories))
        for banner, story in zip(self.stories, stories, strict=False):
            steps = story.steps
            if skipped := len(steps[_STEPS_TOLD:]):
                steps = [steps[0], "…", *steps[skipped + 2 :]]
            glyph = _STORY_GLYPHS.get(story.status, "received")
            banner.show_verdict(glyph, story.headline, "\n".join(map(visible, steps)))

    def _copy(self, rows: Sequence[Row], has_header: bool) -> None:
        def work(progress: Progress) -> tuple[str, str]:
            lines, headings = [*table_rows(tracked(rows, progress))], TABLE_HEADINGS * has_header
            return table_text(lines, headings, "\t"), table_html(lines, headings)

        def done(forms: tuple[str, str]) -> None:
            put_on_clipboard(*forms)
            self._tab.said.emit(f"Copied {counted(len(rows), 'row')}, to paste in a spreadsheet.")

        if rows:
            self._tab.tasks.run("export", "Copying", work, done)

    def save(self) -> None:
        rows, overview = self.table.items, self.overview
        suggestion = prompts.suggested_path("overview.csv", None)
        if not (path := prompts.file_to_save(self, "Save these rows", suggestion, "CSV (*.csv)")):
            return

        def write(progress: Progress) -> str:
            write_new(
                path,
                table_csv(table_rows(tracked(rows, progress)), TABLE_HEADINGS),
                overview.files() if path.exists() else (),
            )
            return f"Saved {visible(str(path))}"

        self._tab.tasks.run("export", "Saving", write, self._tab.said.emit)
