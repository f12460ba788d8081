"""The list of findings, in sections. It stays quick with 100,000 rows."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.diagnose.locating import Resolution
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.theme import colour, colours, scaled_font
from contrl_viewer.gui.parts.widgets import tooltip
from contrl_viewer.wording import capitalised, shortened, visible

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_DOUBTS = {Resolution.AMBIGUOUS: "ambiguous", Resolution.UNRESOLVED: "not located"}


@dataclass(frozen=True, eq=False)
class NoteRow:
    """A row that is no finding."""

    glyph: str
    text: str
    payload: object = None


Entry = Finding | NoteRow


@dataclass(frozen=True)
class Section:
    heading: str
    entries: Sequence[Entry]


def glyph_of(entry: Entry) -> str:
    if isinstance(entry, NoteRow):
        return entry.glyph
    return "warning" if entry.is_warning else "ours" if entry.is_ours else "error"


def brief_location(finding: Finding) -> str:
    numbers, spec = finding.numbers, finding.spec
    owner = "The interchange" if finding.level == Level.UCI else ""
    if numbers.message or numbers.group:
        owner = (
            f"{'Message' if numbers.message else 'Group'} "
            f"{shortened(numbers.message or numbers.group or '', 20)}"
        )
    element = f"element {numbers.element}" if numbers.element else ""
    if spec:
        element = spec.label
    elif element and numbers.component:
        element += f":{numbers.component}"
    text = " · ".join(filter(None, [owner, _brief_segment(finding), element]))
    doubt = "" if finding.location is NO_SUBJECT else _DOUBTS.get(finding.location.resolution)
    return capitalised(f"{text} ({doubt})" if doubt else text)


def _brief_segment(finding: Finding) -> str:
    number, tag = finding.numbers.segment, shortened(finding.numbers.tag or "", 12)
    is_gap = finding.place.is_gap if finding.place else finding.report and finding.report.is_gap
    if number and is_gap:
        return f"after segment {number}"
    return f"{number} {tag}" if number and tag else tag or (f"segment {number}" if number else "")


class FindingsModel(QAbstractListModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.sections: list[Section] = []
        self.heading_rows = [0]

    def set_sections(self, sections: list[Section]) -> None:
        self.beginResetModel()
        self.sections = sections
        self.heading_rows = [0, *accumulate(len(group.entries) + 1 for group in sections)]
        self.endResetModel()

    def item(self, row: int) -> Entry | Section:
        number = bisect_right(self.heading_rows, row) - 1
        group, offset = self.sections[number], row - self.heading_rows[number]
        return group.entries[offset - 1] if offset else group

    def row_of(self, entry: Entry) -> int | None:
        for group, heading_row in zip(self.sections, self.heading_rows, strict=False):
            if entry in group.entries:
                return heading_row + 1 + group.entries.index(entry)
        return None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.heading_rows[-1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or index.row() in self.heading_rows:
            return Qt.ItemFlag.NoItemFlags
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        roles = Qt.ItemDataRole
        if not index.isValid() or role not in (roles.DisplayRole, roles.ToolTipRole):
            return None
        item = self.item(index.row())
        if isinstance(item, Finding):
            text = f"{item.heading}, {brief_location(item)}"
        else:
            text = item.heading if isinstance(item, Section) else item.text
        return tooltip(text) if role == roles.ToolTipRole else text


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "FindingsView") -> None:
        super().__init__(view)
        self._model = view.findings

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        item, rect, theme = self._model.item(index.row()), option.rect, colours()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colour(theme.selection))
            painter.fillRect(QRect(rect.x(), rect.y(), 3, rect.height()), colour(theme.accent))
        if isinstance(item, Section):
            _line(
                painter,
                rect.adjusted(10, 4, -6, 0),
                item.heading,
                scaled_font(0.92, bold=True),
                theme.quiet,
            )
        else:
            icon(glyph_of(item)).paint(painter, QRect(rect.x() + 10, rect.y() + 5, 16, 16))
            text_rect = rect.adjusted(34, 4, -6, -4)
            first = text_rect.adjusted(0, 0, 0, -text_rect.height() // 2)
            second = first.translated(0, first.height())
            if isinstance(item, Finding):
                _line(painter, first, item.heading, scaled_font(bold=True), theme.text)
                _line(painter, second, brief_location(item), scaled_font(), theme.quiet)
            else:
                start, rest = _broken(visible(item.text[:400]), first.width())
                _line(painter, first, start, scaled_font(), theme.text)
                _line(painter, second, rest, scaled_font(), theme.text)
        painter.restore()


def _broken(text: str, width: int) -> tuple[str, str]:
    fitting = QFontMetrics(scaled_font()).elidedText(text, Qt.TextElideMode.ElideRight, width)
    if fitting == text:
        return text, ""
    start = fitting.rpartition(" ")[0] or fitting[:-1]
    return start, text[len(start) :].lstrip()


def _line(painter: QPainter, rect: QRect, text: str, font: QFont, ink: str) -> None:
    painter.setFont(font)
    painter.setPen(colour(ink))
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, rect.width())
    painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)


class FindingsView(QTableView):
    picked = Signal(object)  # an Entry, chosen by the user

    def __init__(self) -> None:
        super().__init__()
        self.findings = FindingsModel(self)
        self._is_quiet = False
        self.setModel(self.findings)
        self.setItemDelegate(_Delegate(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 12)
        self.selectionModel().selectionChanged.connect(self._announce)

    def show_sections(self, sections: list[Section]) -> None:
        entry, scrolled = self.current(), self.verticalScrollBar().value()
        self._is_quiet = True
        for heading_row in self.findings.heading_rows[:-1]:  # row heights outlive a reset
            self.setRowHeight(heading_row, self.verticalHeader().defaultSectionSize())
        self.findings.set_sections(sections)
        for heading_row in self.findings.heading_rows[:-1]:
            self.setRowHeight(heading_row, self.fontMetrics().height() + 10)
        self._is_quiet = False
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self.select(entry)

    def current(self) -> Entry | None:
        indexes = self.selectionModel().selectedIndexes()
        item = self.findings.item(indexes[0].row()) if indexes else None
        return None if isinstance(item, Section) else item

    def select(self, entry: Entry | None) -> None:
        row = self.findings.row_of(entry) if entry else None
        self._is_quiet = True
        if row is None:
            self.clearSelection()
        else:
            if row - 1 in self.findings.heading_rows:
                self.scrollTo(self.findings.index(row - 1))
            self.setCurrentIndex(self.findings.index(row))
        self._is_quiet = False

    def _announce(self) -> None:
        if not self._is_quiet and (entry := self.current()):
            self.picked.emit(entry)
