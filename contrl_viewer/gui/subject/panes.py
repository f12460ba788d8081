"""The tree and the raw text of a subject, with one selection between them."""

from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QTabBar, QWidget

from contrl_viewer.diagnose.status import Statuses
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.edifact.place import Place, place_at
from contrl_viewer.edifact.search import find_text
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.parts.widgets import Pane, column, named
from contrl_viewer.gui.subject.find_bar import FindBar
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.position_dialog import Position, PositionDialog
from contrl_viewer.gui.subject.raw.source_view import SourceView
from contrl_viewer.gui.subject.structure.cells import Describer
from contrl_viewer.gui.subject.structure.outline import Outline
from contrl_viewer.gui.subject.structure.tree import SubjectTree


class SubjectPanes(QObject):
    picked = Signal(object)  # a Place, chosen by the user

    def __init__(
        self,
        tab: Tab,
        *tools: QWidget,
        is_composing: bool = False,
        shows_unused: bool = False,
        beside_tree: QWidget | None = None,
    ) -> None:
        """`beside_tree` is another view of the subject, which a tab in the header leads to."""
        super().__init__(tab)
        self._tab = tab
        self._is_composing = is_composing
        self._shows_unused = shows_unused or is_composing
        self._shown: tuple[Lines, Library, Marks, Statuses | None] | None = None
        self._last_match: Span | None = None
        self.place: Place | None = None
        self.tree = named(SubjectTree(selects_several=is_composing), "Structure")
        self.source = SourceView()
        self.find_bar = FindBar()
        self.errors_only = QCheckBox("Errors only")
        body = QWidget()
        self._views = QStackedWidget()
        self._views.addWidget(self.tree)
        body.setLayout(column(self.find_bar, self._views))
        self._view_tabs = self._tabs_for(beside_tree) if beside_tree else None
        self.tree_pane = Pane("Structure", body, *tools, self.errors_only, heading=self._view_tabs)
        self.source_pane = Pane("File", self.source)
        self.tree.picked.connect(self._pick_in_tree)
        self.source.picked.connect(self._pick_in_source)
        self.errors_only.toggled.connect(self._filter)
        self.find_bar.wanted.connect(self._find)
        self.find_bar.closed.connect(self._focus_view)

    def _tabs_for(self, other: QWidget) -> QTabBar:
        self._views.addWidget(other)
        tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        tabs.setAccessibleName("View")
        tabs.addTab("Structure")
        tabs.addTab(other.accessibleName())
        tabs.currentChanged.connect(self._show_view)
        return tabs

    @property
    def shows_tree(self) -> bool:
        return self._views.currentIndex() == 0

    def switch_view(self) -> None:
        if self._view_tabs:
            self._view_tabs.setCurrentIndex(int(self.shows_tree))

    def name_other_view(self, name: str) -> None:
        if self._view_tabs:
            self._view_tabs.setTabText(1, name)

    def _show_view(self, index: int) -> None:
        self._views.setCurrentIndex(index)
        if self.place and index == 0:
            self.tree.scrollTo(self.tree.currentIndex(), self.tree.ScrollHint.PositionAtCenter)
        self._focus_view()
        self._tab.changed.emit()

    def _focus_view(self) -> None:
        (self._views.currentWidget() or self.tree).setFocus()

    @property
    def lines(self) -> Lines | None:
        return self._shown[0] if self._shown else None

    def show(self, lines: Lines, library: Library, marks: Marks, statuses: Statuses | None) -> None:
        is_same_file = lines is self.lines
        self._shown = lines, library, marks, statuses
        self.source.show_lines(lines)
        self.source.show_marks(marks.text)
        self.source_pane.name_file(lines.document)
        if not is_same_file:
            self.place = self._last_match = None
        self._build_tree(keeps_view=is_same_file)

    def show_nothing(self, placeholder: str) -> None:
        self._shown = self.place = None
        self.source.show_lines(None, placeholder)
        self.source.show_marks(())
        self.source_pane.name_file(None)
        self.tree.show_outline(None, None, keeps_view=False)

    def _build_tree(self, *, keeps_view: bool) -> None:
        if self._shown is None:
            return
        lines, library, marks, statuses = self._shown
        outline = Outline(
            lines.document,
            library,
            marks,
            errors_only=self.errors_only.isChecked(),
            shows_unused=self._shows_unused,
        )
        self.tree.show_outline(outline, self.describer(library, statuses), keeps_view=keeps_view)
        if self.place:
            self.tree.reveal(self.place)

    def describer(self, library: Library, statuses: Statuses | None) -> Describer:
        return Describer(library, statuses)

    def _filter(self) -> None:
        self._build_tree(keeps_view=True)
        self._tab.changed.emit()

    def select(self, place: Place | None) -> None:
        self.place = place
        if place:
            self.tree.reveal(place)
        else:
            self.tree.clearSelection()
        self._select_in_source(place)

    def selected_places(self) -> list[Place]:
        """The tree may hide the place itself, and then shows a row above it."""
        places = self.tree.selected_places()
        if self.place and self.place.is_gap and not any(each.is_gap for each in places):
            return places  # a gap without a row has no text either, so it does not look selected
        return [self.place] if self.place and len(places) < 2 else places

    def _select_in_source(self, place: Place | None) -> None:
        self.source.select(place.span if place else None, is_gap=bool(place and place.is_gap))

    def _pick_in_tree(self, place: Place | None) -> None:
        self.place = place
        self._select_in_source(place)
        self.picked.emit(place)

    def _pick_in_source(self, offset: int) -> None:
        assert self._shown is not None
        lines, library = self._shown[:2]
        interchange = lines.document.interchange_at(offset)
        place = place_at(interchange, offset) if interchange else None
        if place and place.element and not (place.component or place.is_absent):
            spec = library.rulebook_at(place).spec_at(place)
            if spec and spec.components:
                place = place.inside(place.element, 1, place.occurrence)
        self.select(place)
        if place is None:
            self.source.select(lines.line(lines.row_at(offset)).span)
        self.picked.emit(place)

    def handlers(self) -> Handlers:
        if self._shown is None:
            return {}
        return {
            "find": self.find_bar.summon,
            "find_next": partial(self._find, 1),
            "find_previous": partial(self._find, -1),
            "go_to": self._ask_position,
            "errors_only": self.errors_only.toggle,
        }

    def checked(self) -> set[str]:
        return {"errors_only"} if self.errors_only.isChecked() else set()

    def _find(self, direction: int) -> None:
        text, lines = self.find_bar.field.text(), self.lines
        self.find_bar.result.clear()
        if not (text and lines):
            self._tab.tasks.drop("find")
            if direction:
                self.find_bar.summon()
            return
        here = self.source.text_selection or self.source.current
        origin = here.start + (direction > 0 and here == self._last_match) if here else 0
        document = lines.document
        self._tab.tasks.run(
            "find",
            "Searching",
            lambda progress: find_text(
                document, text, origin, backwards=direction < 0, progress=progress
            ),
            self._show_match,
        )

    def _show_match(self, match: Span | None) -> None:
        self._last_match = match
        if match is None or self._shown is None:
            self.find_bar.show()
            self.find_bar.result.setText("Not found")
            return
        self._pick_in_source(match.start)
        self.source.text_selection = match
        self.source.scroll_to(match)

    def _ask_position(self) -> None:
        assert self.lines is not None
        interchanges = self.lines.document.interchanges
        start = self.place
        if not (start and start.message) and interchanges[0].message_count:
            start = place_at(interchanges[0], interchanges[0].starts[0])
        nearest_first = sorted(
            interchanges, key=lambda each: not (start and each is start.interchange)
        )

        def go(position: Position) -> None:
            self.select(position.place_in(nearest_first))
            self.picked.emit(self.place)

        PositionDialog(self._tab, "Go to position", start, go).open()
