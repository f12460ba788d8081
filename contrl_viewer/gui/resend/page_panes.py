"""The subject's panes, showing one page of a copy."""

from dataclasses import replace

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.diagnose.status import Statuses
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.resend.cursor import Cursor, Entry
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.panes import SubjectPanes
from contrl_viewer.gui.subject.structure.cells import Cells, Describer
from contrl_viewer.gui.subject.structure.outline import Node
from contrl_viewer.resend.checking.todo import Item, Task
from contrl_viewer.resend.page import Page


class _OpenItem(OwnFinding):
    """Something that is still to do, ours or the partner's, at its place on the page."""

    def __init__(self, task: Task, item: Item, place: Place, library: Library) -> None:
        code = Code((item.flaw or item).code) if item.flaw or item.loss else Code.UNSPECIFIED
        super().__init__(Fault(code, place, task.title, task.is_warning), library)
        self.is_ours = task.is_ours
        if item.finding:
            self.code, self.meanings = item.code, item.finding.meanings


class _PageDescriber(Describer):
    """Counts the messages of the whole copy, and says which segments are edited."""

    def __init__(self, checker: Checker, page: Page) -> None:
        super().__init__(checker, None)
        self._page = page

    def cells(self, node: Node, place: Place | None) -> Cells:
        cells, copy = super().cells(node, place), self._page.copy
        if place is None or node.is_range or place.element:
            return cells
        position, name, value, *others, status = cells.texts
        if place.is_whole and not place.message:
            selection, count = copy.selection, len(copy.selection.included)
            if place.group:
                count = selection.count_in(copy.original.group_of(self._page.key_at(place.span[0])))
            held = selection.counted(count)
            name, value = (name, held) if place.group else (held, value)
        elif place.segment and not status:
            key, index = self._page.row_at(place)
            row, old = copy.part(key).rows[index], copy.original.part(key)
            is_new = row.origin not in old.indexes
            if is_new or old.rows[old.indexes[row.origin]].body != row.body:
                status = "New" if is_new else "Changed"
        return replace(cells, texts=(position, name, value, *others, status))


class PagePanes(SubjectPanes):
    _page: Page | None = None
    _marked: object = None

    def describer(self, checker: Checker, statuses: Statuses | None) -> Describer:
        assert self._page is not None
        return _PageDescriber(checker, self._page)

    def show_page(self, cursor: Cursor, library: Library) -> None:
        page, old = cursor.page, self._page
        entries = cursor.entries_on_page()
        marked = [(task, item) for task, item in entries if item.state.is_open and not task.is_hint]
        names = [(task.name, item.focus) for task, item in marked], library
        if page is not old or names != self._marked:
            self._marked = names
            self._build(cursor, marked, library)
        if self.place != cursor.place:
            self.select(cursor.place)

    def _build(self, cursor: Cursor, entries: list[Entry], library: Library) -> None:
        page, old = cursor.page, self._page
        marked = [
            _OpenItem(task, item, place, library)
            for task, item in entries
            if (place := page.place_of(item.focus))
        ]
        bars = self.source.verticalScrollBar(), self.tree.verticalScrollBar()
        scrolled = [bar.value() for bar in bars]
        lines = self.lines if self.lines and page is old else Lines(page.document)
        self._page = page
        self.show(lines, Checker(library), Marks(marked, library), None)
        self.select(cursor.place)
        if old and old.key == page.key and page is not old:  # an edit must not move the text
            for bar, value in zip(bars, scrolled, strict=True):
                bar.setValue(value)
            self.select(cursor.place)
        selection = page.copy.selection
        others = len(selection.included) - (page.key >= 0 and selection.has(page.key))
        shown = "This message in its envelope" if page.key >= 0 else "The envelope"
        rest = f"; {selection.counted(others)} not shown" * bool(others)
        self.source_pane.subtitle.setText(shown + rest)
