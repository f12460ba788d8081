"""The list of what is worth looking at: each difference once, however often it occurs."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.comparison.cells import CONTENT, tone_of
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.theme import colour, colours, theme
from contrl_viewer.gui.parts.widgets import tooltip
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


class PointList(QTreeWidget):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._groups: list[list[Point]] = []
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setStyleSheet("QTreeView::item { padding: 3px 6px; }")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.currentItemChanged.connect(self._pick)
        self.itemClicked.connect(self._pick)
        theme().changed.connect(self._colour)

    def fit_into(self, height: int) -> None:
        each = max(self.sizeHintForRow(0), 1)
        self.setFixedHeight(each * min(len(self._groups), max(height // each, 2)))

    def shows_whole(self, point: Point) -> bool:
        """Whether the point's sentence can be read here in full."""
        fits = self.fontMetrics().horizontalAdvance(point.text) + _ROOM < self.columnWidth(1)
        return fits and any(point is group[0] for group in self._groups)

    def show_points(self, comparison: Comparison) -> None:
        groups: dict[tuple[str, str], list[Point]] = {}
        for point in comparison.points:
            groups.setdefault((point.text, point.reported_as), []).append(point)
        self.clear()
        self._groups = [*groups.values()][:_MOST]
        for first, *more in self._groups:
            where = name_of(first.place, comparison.rulebook)
            texts = [
                f"{where}, and {len(more):,} more" if more else where,
                first.text,
                f"Reported: {first.reported_as}" if first.reported_as else "",
            ]
            item = QTreeWidgetItem(self, texts)
            item.setToolTip(1, tooltip(first.text))
        self._colour()

    def select(self, point: Point | None) -> None:
        row = next((n for n, group in enumerate(self._groups) if point in group), -1)
        self.blockSignals(True)
        self.setCurrentIndex(self.model().index(row, 0))
        self.blockSignals(False)

    def _pick(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.picked.emit(self._groups[self.indexOfTopLevelItem(item)][0])

    def _colour(self) -> None:
        for row, (first, *_) in enumerate(self._groups):
            item, tone = self.topLevelItem(row), tone_of(first)
            assert item is not None
            item.setIcon(0, icon(_GLYPHS[tone]))
            item.setForeground(2, colour(colours().bad))
            for column in (0, 1) if tone == CONTENT else ():
                item.setForeground(column, colour(colours().quiet))
