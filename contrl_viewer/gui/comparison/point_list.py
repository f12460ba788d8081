"""The list of what is worth looking at: each difference once, however often it occurs."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView

from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.comparison.cells import CONTENT, tone_of
from contrl_viewer.gui.parts.lists import Cell, ListView
from contrl_viewer.wording import in_sentence, shortened

_GLYPHS = {"bad": "error", "caution": "warning", CONTENT: "note"}
_MOST = 200
_ROOM = 20


def name_of(place: Place, rulebook: Rulebook) -> str:
    """Such as "Segment 8 (CUX) · currency"."""
    if place.is_gap:
        return f"After segment {place.position}"
    spec = rulebook.spec_at(place) if place.element else rulebook.segment(place.tag or "")
    numbers = ":".join(str(each) for each in (place.element, place.component) if each)
    what = shortened(in_sentence(spec.name), 32) if spec else numbers and f"element {numbers}"
    segment = f"Segment {place.position} ({place.shown_tag})" if place.position else place.shown_tag
    return " · ".join(filter(None, [segment, what]))


class PointList(ListView[Point]):
    """Its items are the first of each group of equal points."""

    def __init__(self) -> None:
        super().__init__(("", "", ""))
        self._groups: list[list[Point]] = []
        self._cells: list[list[Cell]] = []
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setStyleSheet("QTableView::item { padding: 0 6px; }")
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        for column in (0, 2):
            self.horizontalHeader().setSectionResizeMode(
                column, QHeaderView.ResizeMode.ResizeToContents
            )
        self.clicked.connect(lambda index: self.pick(index.row()))

    def cells(self, row: int) -> list[Cell]:
        return self._cells[row]

    def fit_into(self, height: int) -> None:
        each = self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(each * min(len(self.items), max(height // each, 2)))

    def shows_whole(self, point: Point) -> bool:
        """Whether the point's sentence can be read here in full."""
        fits = self.fontMetrics().horizontalAdvance(point.text) + _ROOM < self.columnWidth(1)
        return fits and point in self.items

    def show_points(self, comparison: Comparison) -> None:
        groups: dict[tuple[str, str], list[Point]] = {}
        for point in comparison.points:
            groups.setdefault((point.text, point.reported_as), []).append(point)
        self._groups = [*groups.values()][:_MOST]
        self._cells = [_cells_of(group, comparison.rulebook) for group in self._groups]
        self.show_items([group[0] for group in self._groups])

    def select(self, point: Point | None) -> None:
        self.select_row(next((n for n, group in enumerate(self._groups) if point in group), None))


def _cells_of(group: list[Point], rulebook: Rulebook) -> list[Cell]:
    first, *more = group
    where = name_of(first.place, rulebook) + f", and {len(more):,} more" * bool(more)
    tone = "quiet" if tone_of(first) == CONTENT else ""
    return [
        Cell(where, _GLYPHS[tone_of(first)], tone),
        Cell(first.text, tone=tone),
        Cell(first.reported_as and f"Reported: {first.reported_as}", tone="bad"),
    ]
