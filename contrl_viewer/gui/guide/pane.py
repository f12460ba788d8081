"""The page of the partner's guide that describes what is selected, with paging and search."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QSpinBox, QToolButton, QWidget

from contrl_viewer.diagnose.words.guide_pages import reservation
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.pdf.guide import Match, Passage, PdfGuide
from contrl_viewer.directory.pdf.pdfium import Picture
from contrl_viewer.edifact.place import Place, segment_place_at
from contrl_viewer.gui.guide.page_view import PageView
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.widgets import Pane, column, icon_button, label, named
from contrl_viewer.gui.subject.find_bar import FindBar
from contrl_viewer.progress import Progress
from contrl_viewer.wording import sentences, visible

_Found = tuple[PdfGuide | None, Sequence[Passage], bool, str]
"""With whether the marks are exact, and what must be said of them."""


def _hits(guide: PdfGuide, text: str, progress: Progress) -> list[Passage]:
    with guide.opened() as pdf:
        return [Passage(*each) for each in pdf.search(text, progress)] if text else []


def _look_up(library: Library, place: Place, missing: str, progress: Progress) -> _Found:
    start = ""
    if place.is_gap and not (missing or place.tag):
        place = segment_place_at(place.interchange, place.span.start - 1)
        start = "Which segment is missing is not known. This is the one before the gap."
    reference = library.look_up(place, missing)
    if reference is None:
        return library.pdf_guide_at(place), [], False, ""
    guide, passages = reference.guide, reference.passages
    if reference.match == Match.TEXT and passages:
        name = reference.segment
        passages = _hits(guide, name if "+" in name else f"{name}+", progress) or passages
    text = sentences(start, reservation(reference))
    return guide, passages, reference.match == Match.ROW, text


def _label(passage: Passage) -> str:
    table = passage.table
    groups = [each.name for each in table.groups or ()] if table else []
    return " · ".join([f"Page {passage.page}", *groups[-1:]])


class GuidePane(Pane):
    """Hidden unless a PDF guide applies to the selection."""

    def __init__(self, tasks: Tasks) -> None:
        self.view = named(PageView(), "Page of the guide")
        self.find_bar = FindBar("Find in the guide")
        self.note = label(wraps=True)
        self.choices = named(QComboBox(), "Places in the guide")
        self.choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.page = named(QSpinBox(prefix="Page ", minimum=1), "Page")
        self.page.setKeyboardTracking(False)
        self.page.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.note.setMargin(5)
        body = QWidget()
        body.setLayout(column(self.find_bar, self.note, self.view, grows=self.view))
        self.enlarge = QToolButton()
        self.enlarge.setCheckable(True)
        self.enlarge.setText("Enlarge")
        tools = (
            self.enlarge,
            icon_button("previous", "Previous page", lambda: self.page.stepBy(-1)),
            self.page,
            icon_button("next", "Next page", lambda: self.page.stepBy(1)),
            icon_button("less", "Zoom out (-)", lambda: self.view.zoom(-1)),
            icon_button("add", "Zoom in (+)", lambda: self.view.zoom(1)),
            icon_button("find", "Find in the guide", self.find_bar.summon),
        )
        super().__init__("Guide", body, self.choices, *tools)
        self.title.setContentsMargins(0, 0, 6, 0)
        self._tasks = tasks
        self._guide: PdfGuide | None = None
        self._passages: Sequence[Passage] = ()
        self._is_exact = False
        self._searched: str | None = None  # if the passages are its hits
        self.page.valueChanged.connect(self._turn)
        self.choices.activated.connect(self._choose)
        self.view.turned.connect(self.page.stepBy)
        self.view.outdated.connect(self._render)
        self.find_bar.wanted.connect(self._find)
        self.find_bar.closed.connect(self.view.setFocus)
        self.hide()

    @property
    def is_active(self) -> bool:
        return self.view.hasFocus() or self.find_bar.field.hasFocus()

    def show_place(self, place: Place | None, library: Library, missing: str = "") -> None:
        """`missing` names the segment that a gap lacks."""
        self._tasks.drop("guide")
        if place and library.has_pdf_guides:
            self._tasks.run(
                "guide",
                "",
                lambda progress: _look_up(library, place, missing, progress),
                self._take,
                self._say,
            )
        else:
            self._take((None, (), False, ""))

    def _take(self, found: _Found) -> None:
        guide, self._passages, self._is_exact, text = found
        is_other, self._guide, self._searched = guide is not self._guide, guide, None
        self.setVisible(guide is not None)
        if guide is None:
            self.enlarge.setChecked(False)
            return
        self.subtitle.setText(visible(guide.name))
        self.page.setMaximum(guide.page_count)
        self.page.setSuffix(f" of {guide.page_count}")
        self.choices.clear()
        self.choices.addItems([*map(_label, self._passages)])
        self.choices.setVisible(len(self._passages) > 1)
        self._say(text)
        if is_other and not self._passages:
            self.page.setValue(1)
        self._choose(0)

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _choose(self, index: int) -> None:
        if self._passages:
            self.choices.setCurrentIndex(index)
            self.page.setValue(self._passages[index].page)
        self._render()

    def _turn(self) -> None:
        self._render(from_top=True)

    def _render(self, *, from_top: bool = False) -> None:
        guide, number, width = self._guide, self.page.value(), self.view.wanted_width
        if guide is None:
            return
        passage = self._passages[self.choices.currentIndex()] if self._passages else None
        mark = passage.box if passage and passage.page == number else None
        is_exact = self._searched is not None or bool(self._is_exact and passage and passage.row)

        def draw(_progress: Progress) -> Picture:
            with guide.opened() as pdf:
                return pdf.picture(number, width)

        def show(picture: Picture) -> None:
            if from_top:
                self.view.verticalScrollBar().setValue(0)
            self.view.show_picture(picture, mark, is_exact=is_exact)

        self._tasks.run("guide page", "", draw, show, self._say)

    def _find(self, step: int) -> None:
        guide, text = self._guide, self.find_bar.field.text()

        def take(hits: list[Passage]) -> None:
            page = self.page.value()
            self._take((guide, hits, False, ""))
            self._searched = text
            self.choices.hide()
            self._show_hit(next((n for n, each in enumerate(hits) if each.page >= page), 0))

        if text == self._searched:
            self._show_hit(self.choices.currentIndex() + step)
        elif guide:
            self._tasks.run("guide", "", lambda tick: _hits(guide, text, tick), take, self._say)

    def _show_hit(self, index: int) -> None:
        count = len(self._passages)
        none = "Not found" if self._searched else ""
        self.find_bar.result.setText(f"{index % count + 1:,} of {count:,}" if count else none)
        self._choose(index % max(count, 1))
