"""The comparison of one message, which follows the inspector tab that it was opened from."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLayout, QWidget

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.comparison.accepted_file import AcceptedFile
from contrl_viewer.gui.comparison.loading import load_comparison
from contrl_viewer.gui.comparison.point_list import PointList, name_of
from contrl_viewer.gui.comparison.sides import Sides
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.banner import Banner
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab, step_label
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import ElidedLabel, button, column, label, named, row
from contrl_viewer.wording import capitalised, counted, sentences, shortened

_LIST_SHARE = 0.25
_HINT = "Select a value to see what the accepted messages have there."


def _heading(title: str, subtitle: ElidedLabel) -> QLayout:
    name = label(title)
    name.setFont(scaled_font(bold=True))
    return row(name, subtitle, margin=(10, 6, 6, 7), spacing=8, grows=subtitle)


class ComparisonTab(Tab):
    place_wanted = Signal(object)  # in the inspector

    def __init__(self, source: InspectorTab, message: Message, near: Place | None) -> None:
        super().__init__(source.library)
        self.glyph = "compare"
        self.source: InspectorTab | None = source
        self.message = message
        self.comparison: Comparison | None = None
        self.point: Point | None = None
        self._outcome: Outcome | None = None
        self._near = near
        self._name = message.name
        self.only_points = QCheckBox("Differences only")
        self.file_button = button("Accepted file…", self._choose_file)
        self.banner = Banner(self.only_points, self.file_button)
        self.points = named(PointList(), "Differences")
        self.sides = named(Sides(), "The message and an accepted one, side by side")
        self.remark = label(wraps=True)
        self.remark.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remark.setContentsMargins(10, 5, 10, 5)
        self._names = ElidedLabel(), ElidedLabel()
        self._header = QFrame()
        self._header.setObjectName("paneHeader")
        headings = row(
            margin=(0, 0, self.sides.verticalScrollBar().sizeHint().width(), 0), spacing=0
        )
        for title, name in zip(("This one", "Accepted"), self._names, strict=True):
            headings.addLayout(_heading(title, name), 1)
        self._header.setLayout(headings)
        parts = self.banner, self.points, self._header, self.sides, self.remark
        self.setLayout(column(*parts, grows=self.sides))

        self.points.picked.connect(self.select_point)
        self.sides.moved.connect(self._follow_sides)
        self.sides.activated.connect(lambda: self.place_wanted.emit(self.sides.place))
        self.only_points.toggled.connect(self._show_rows)
        self.tasks.cancelled.connect(self._note_cancel)
        source.pair.changed.connect(self._follow_source)
        source.destroyed.connect(self._lose_source)
        self._take(None)
        self._follow_source()

    @property
    def title(self) -> str:
        return f"Comparison: {self._name}"

    @property
    def accepted_file(self) -> AcceptedFile | None:
        """None once the inspector tab is closed, or has gone on to another subject."""
        source = self.source
        outcome = source.case.outcome if source and source.case else None
        is_ours = source and outcome and outcome.subject is self.message.interchange
        return AcceptedFile(self, source.pair, outcome) if is_ours and source and outcome else None

    @property
    def _points(self) -> Sequence[Point]:
        return self.comparison.points if self.comparison else ()

    def go_to(self, near: Place | None) -> None:
        self._near = near
        self._rework()

    def _follow_source(self) -> None:
        accepted = self.accepted_file
        self.file_button.setVisible(accepted is not None)
        self.banner.show_notices(accepted.notices() if accepted else [])
        if accepted and accepted.outcome is not self._outcome:
            self._outcome = accepted.outcome
            self._rework()

    def _lose_source(self) -> None:
        self.source = None
        self._follow_source()

    def _choose_file(self) -> None:
        if accepted := self.accepted_file:
            accepted.choose()

    def _rework(self) -> None:
        assert self._outcome is not None
        changes = self.source.case.changes if self.source and self.source.case else {}
        work = partial(load_comparison, self._outcome, changes, self.message, self._near)
        self.tasks.run("compare", "Comparing", work, self._take)
        if self.comparison is None:
            self.banner.show_verdict("note", "Comparing…", "")

    def _note_cancel(self) -> None:
        if self.comparison is None:
            self.banner.show_verdict("note", "Not compared", "")

    def _take(self, comparison: Comparison | None) -> None:
        self.comparison = comparison
        self.only_points.setVisible(bool(self._points))
        self._header.setVisible(comparison is not None)
        self._names[0].setText(capitalised(self._name))
        self._names[1].setText(self._name_of_other() if comparison else "")
        self.banner.show_verdict(*self._verdict())
        if comparison:
            self.points.show_points(comparison)
        self._fit_list()
        self.point = self._first_point()
        self._show_rows()

    def _name_of_other(self) -> str:
        assert self.comparison is not None
        other, added = self.comparison.theirs.message, self.comparison.precedents.files
        files = [f"in {each.name}" for each in added if other.interchange in each.interchanges]
        choice = ", the most similar" if self.comparison.wording.count > 1 else ""
        return " ".join([capitalised(other.name), *files[:1]]) + choice

    def _verdict(self) -> tuple[str, str, str]:
        comparison, name = self.comparison, capitalised(self._name)
        if comparison is None:
            kind = shortened(":".join(self.message.identifier[:3]))
            return (
                "note",
                f"There is no accepted {noun_for(self.message.type)} to compare with",
                f"No {kind} is known to be accepted without errors. "
                "Choose a file that the partner took earlier.",
            )
        wording, count = comparison.wording, comparison.difference_count
        basis = f"Compared with {wording.these}."
        if comparison.ours.cuts:
            basis += " Of this long message, only the ends and the reported place are compared."
        if count:
            headline = f"{name} differs in {counted(count, 'way')} from what was accepted"
            return "warning", headline, sentences(basis, "A difference is a clue, not an error.")
        headline = f"No difference of form was found in {self._name}"
        is_reported = any(each.reported_as for each in comparison.points)
        guess = "" if is_reported else "The reason may lie in its content."
        return "note", headline, sentences(basis, guess)

    def _first_point(self) -> Point | None:
        points, near = self._points, self._near
        there = (each for each in points if near and near.contains(each.place))
        around = (each for each in points if near and each.place.contains(near))
        return next(there, None) or next(around, None) or next(iter(points), None)

    def _show_rows(self) -> None:
        is_narrowed = self.only_points.isChecked() and not self.only_points.isHidden()
        self.sides.show_rows(self.comparison, only_points=is_narrowed)
        if point := self.point or self._first_point():
            self.select_point(point)
        else:
            self._explain(None)

    def select_point(self, point: Point) -> None:
        assert self.comparison is not None
        self.sides.select(self.comparison.row_of[point], point.place)
        self._explain(point)

    def _follow_sides(self) -> None:
        assert self.comparison is not None and self.sides.number is not None
        place, points = self.sides.place, self.comparison.points_in.get(self.sides.number, [])
        self._explain(
            next((each for each in points if place and each.place.span == place.span), None)
        )

    def _explain(self, point: Point | None) -> None:
        self.point, place, comparison = point, self.sides.place, self.comparison
        self.points.select(point)
        text = _HINT if comparison else ""
        if place and comparison and not (point and self.points.shows_whole(point)):
            found = point or comparison.precedents.about(place)
            said = found.text if found else "The accepted messages show no habit here."
            text = f"{name_of(place, comparison.rulebook)}: {said}"
        self.remark.setText(text)
        self.changed.emit()

    def _fit_list(self) -> None:
        self.points.setVisible(bool(self._points))
        self.points.fit_into(round(self.height() * _LIST_SHARE))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_list()
        self._explain(self.point)

    def _step(self, by: int) -> None:
        points = self._points
        number = points.index(self.point) + by if self.point else min(by, 0)
        self.select_point(points[number % len(points)])

    def handlers(self) -> Handlers:
        if not self._points:
            return {}
        steps = {"next_error": partial(self._step, 1), "previous_error": partial(self._step, -1)}
        return {**steps, "errors_only": self.only_points.toggle}

    def checked(self) -> set[str]:
        return {"errors_only"} if self.only_points.isChecked() else set()

    def step_label(self) -> str:
        return step_label(self._points, self.point) if self._points else ""

    def take_focus(self) -> None:
        self.sides.setFocus()

    def panes(self) -> Sequence[QWidget]:
        return self.points, self.sides
