"""The subject's panes, showing one excerpt of a copy."""

from dataclasses import replace

from contrl_viewer.check.fault import Code, Fault, FaultKind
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
from contrl_viewer.resend.excerpt import CopyExcerpt


class _OpenItem(OwnFinding):
    """Something that is still to do, ours or the partner's, at its place in the excerpt."""

    def __init__(self, task: Task, item: Item, place: Place, library: Library) -> None:
        code = Code((item.fault or item).code) if item.fault or item.loss else Code.UNSPECIFIED
        super().__init__(
            Fault(FaultKind(code, "{title}"), place, {"title": task.title}, task.is_warning),
            library,
        )
        self.is_ours = task.is_ours
        if item.finding:
            self.code, self.meanings = item.code, item.finding.meanings


class _ExcerptDescriber(Describer):
    """Counts the messages of the whole copy, and says which segments are edited."""

    def __init__(self, library: Library, excerpt: CopyExcerpt) -> None:
        super().__init__(library, None)
        self._excerpt = excerpt

    def cells(self, node: Node, place: Place | None) -> Cells:
        cells, copy = super().cells(node, place), self._excerpt.copy
        if place is None or node.is_range or place.element:
            return cells
        position, name, value, *others, status = cells.texts
        if place.is_whole and not place.message:
            selection, count = copy.selection, len(copy.selection.included)
            if place.group:
                count = selection.count_in(
                    copy.original.group_of(self._excerpt.key_at(place.span[0]))
                )
            held = selection.counted(count)
            name, value = (name, held) if place.group else (held, value)
        elif place.segment and not status:
            key, index = self._excerpt.row_at(place)
            row, old = copy.part(key).rows[index], copy.original.part(key)
            is_new = row.origin not in old.indexes
            if is_new or old.rows[old.indexes[row.origin]].body != row.body:
                status = "New" if is_new else "Changed"
        return replace(cells, texts=(position, name, value, *others, status))


class ExcerptPanes(SubjectPanes):
    _excerpt: CopyExcerpt | None = None
    _marked: object = None

    def describer(self, library: Library, statuses: Statuses | None) -> Describer:
        assert self._excerpt is not None
        return _ExcerptDescriber(library, self._excerpt)

    def show_excerpt(self, cursor: Cursor, library: Library) -> None:
        excerpt, old = cursor.excerpt, self._excerpt
        entries = cursor.entries_in_excerpt()
        marked = [(task, item) for task, item in entries if item.state.is_open and not task.is_hint]
        names = [(task.name, item.focus) for task, item in marked], library
        if excerpt is not old or names != self._marked:
            self._marked = names
            self._build(cursor, marked, library)
        if self.place != cursor.place:
            self.select(cursor.place)
        selection = excerpt.copy.selection
        others = len(selection.included) - (excerpt.key >= 0 and selection.has(excerpt.key))
        self.tree_pane.subtitle.setText(f"{selection.counted(others)} not shown" * bool(others))

    def _build(self, cursor: Cursor, entries: list[Entry], library: Library) -> None:
        excerpt, old = cursor.excerpt, self._excerpt
        marked = [
            _OpenItem(task, item, place, library)
            for task, item in entries
            if (place := excerpt.place_of(item.focus))
        ]
        bars = self.source.verticalScrollBar(), self.tree.verticalScrollBar()
        scrolled = [bar.value() for bar in bars]
        lines = self.lines if self.lines and excerpt is old else Lines(excerpt.document)
        self._excerpt = excerpt
        self.show(lines, library, Marks(marked, library), None)
        self.select(cursor.place)
        if old and old.key == excerpt.key and excerpt is not old:  # an edit must not move the text
            for bar, value in zip(bars, scrolled, strict=True):
                bar.setValue(value)
            self.select(cursor.place)
