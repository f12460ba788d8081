"""The overview: what needs attention among all that was sent."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from contrl_viewer.directory.library import Library
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.overview.dialogs import FoldersDialog, PartnerDialog, ask_for_folder
from contrl_viewer.gui.overview.source import Scope, Source
from contrl_viewer.gui.overview.table import InterchangesView, glyph_of
from contrl_viewer.gui.parts.banner import Banner, Notice
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.widgets import button, column
from contrl_viewer.overview import words
from contrl_viewer.overview.history import case_of
from contrl_viewer.overview.rows import Overview
from contrl_viewer.wording import counted, listed, quoted, sentences, visible

_AWAY_TOLD = _NAMED = 3


class OverviewTab(Tab):
    case_wanted = Signal(object)  # a KnownCase
    files_wanted = Signal(object)  # paths, or documents that are read already
    folders_chosen = Signal(object)  # all of the user's folders
    partner_changed = Signal()

    def __init__(self, library: Library, name: str = "") -> None:
        """Without a name, it is the one of the user's folders."""
        super().__init__(library)
        self.name, self.glyph = name, "table"
        self.source = Source(self)
        self.view = InterchangesView(self)
        self._folders = button("F&olders…", self._choose_folders)
        self._partner = button("&Partner…", self._edit_partner)
        self._partner.setToolTip("Give the partner of this row a name and a waiting time")
        self._open = button("Open the case", self._open_case, is_primary=True)
        self._open.setToolTip("Open the selected row (Enter)")
        self.banner = Banner(self._folders, self._partner, self._open)
        self.setLayout(column(self.banner, self.view, grows=self.view))
        self._folders.setVisible(not name)
        for text, handler in (("Partner…", self._edit_partner), ("Open the case", self._open_case)):
            action = QAction(text, self)
            action.triggered.connect(handler)
            self.view.table.insertAction(self.view.table.actions()[0], action)

        self.source.changed.connect(self._refresh)
        self.view.changed.connect(self._offer_buttons)
        self.view.opened.connect(self._open_case)

    @property
    def title(self) -> str:
        return self.name or "Overview"

    def _refresh(self) -> None:
        listing, where = self.source.listing, _where(self.source.scope)
        if listing is None:
            headline = "Nothing was read" if self.source.problem else "Reading…"
            self.banner.show_verdict("note", headline, f"From {where}.")
        else:
            overview = listing.overview
            summary = sentences(
                f"{listing.tally}." if listing.tally else "",
                f"From {where}." if overview.is_complete else f"From part of {where}.",
            )
            self.banner.show_verdict(_glyph(overview), words.headline(overview), summary)
            self.view.show_listing(listing)
        self.banner.show_notices([*self._notices()])
        self._offer_buttons()

    def _offer_buttons(self) -> None:
        current = self.view.current
        self._open.setEnabled(current is not None)
        self._partner.setEnabled(bool(current and current.partner.identification))
        self.changed.emit()

    def _notices(self) -> Iterator[Notice]:
        if self.source.problem:
            yield Notice(self.source.problem, [("Read &again", self.source.refresh)])
        overview = self.source.listing.overview if self.source.listing else None
        if not (overview and overview.is_complete):
            return
        yield from map(Notice, words.away_notes(overview.away)[:_AWAY_TOLD])
        has_answers = overview.strays or any(each.answers for each in overview.rows)
        if not (overview.away or (overview.rows and has_answers)):
            lacking = "No answers are" if overview.rows else "Nothing that was sent is"
            if self.name:
                yield Notice(f"{lacking} here. Drop those files here too.", glyph="note")
            else:
                text = f"{lacking} in your folders. Add the folder that holds those files."
                yield Notice(text, [("&Add a folder…", self._add_folder)], "note")
        strays, unread = len(overview.strays), len(overview.unread)
        if strays or unread:
            text = sentences(
                f"{counted(unread, 'file')} could not be read in full." * bool(unread),
                f"{counted(strays, 'answer')} {'fits' if strays == 1 else 'fit'} nothing that "
                "was sent." * bool(strays),
            )
            buttons = [("&Show…", self._show_loose_ends)]
            yield Notice(text, buttons, "warning" if unread else "note")

    def _show_loose_ends(self) -> None:
        assert self.source.listing is not None
        overview = self.source.listing.overview
        lines = [*overview.unread.values()]
        files = [overview.held.get(each) or Path(each) for each in overview.unread]
        for stray in overview.strays:
            lines.append(f"{stray.position.path.name}: {words.stray_note(stray)}")
            files.append(overview.held.get(stray.position.file) or stray.position.path)
        Chooser(
            self,
            "Files without a row",
            "These could not be read in full, or answer nothing that is here. Choose one to open.",
            [*map(visible, lines)],
            lambda number: self.files_wanted.emit(files[number]),
        ).open()

    def _open_case(self) -> None:
        if row := self.view.current:
            work = partial(case_of, row, self.view.overview, self.library)
            self.tasks.run("open", "Reading", work, self.case_wanted.emit)

    def _edit_partner(self) -> None:
        if (row := self.view.current) and row.partner.identification:
            dialog = PartnerDialog(self, row.partner.identification)
            dialog.accepted.connect(self.partner_changed)
            dialog.open()

    def _add_folder(self) -> None:
        if folder := ask_for_folder(self):
            self.folders_chosen.emit([*self.source.scope.paths, folder])

    def _choose_folders(self) -> None:
        dialog = FoldersDialog(self, [*self.source.scope.paths])
        dialog.accepted.connect(partial(self.folders_chosen.emit, dialog.folders))
        dialog.open()

    def handlers(self) -> Handlers:
        handlers: Handlers = {"reload": self.source.refresh, "find": self.view.focus_filter}
        if self.view.table.items:
            handlers["export_csv"] = self.view.save
        return handlers

    def panes(self) -> Sequence[QWidget]:
        return self.view.table, self.view.filter

    def use_library(self, library: Library) -> None:
        super().use_library(library)
        self.source.refresh()

    def shut_down(self) -> None:
        self.source.stop()
        super().shut_down()


def _where(scope: Scope) -> str:
    names = [each.name or str(each) for each in scope.paths]
    names += (each.name for each in scope.documents)
    return listed([*map(quoted, names[:_NAMED])], limit=_NAMED, total=len(names))


def _glyph(overview: Overview) -> str:
    if glyphs := {glyph_of(each) for each in overview.open_rows}:
        return "error" if "error" in glyphs else "warning"
    if overview.away or overview.unread or any(each.rejects for each in overview.strays):
        return "warning"
    return "accepted" if overview.rows and overview.is_complete else "note"
