"""The list of causes, findings and notes, in sections."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPainter

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.gui.parts.entries import Entry, Fold, Item, NoteRow, Section, glyph_of, lines_of
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.lists import Cell, ListView, RowDelegate, two_lines, write
from contrl_viewer.gui.parts.theme import colour, colours, scaled_font
from contrl_viewer.wording import visible

_FOLD_HANDLE = 36  # pixels at the right, where a click opens or closes a fold


class FindingsView(ListView[Item]):
    def __init__(self) -> None:
        super().__init__(lines=2)
        self.sections: list[Section] = []
        self._opened: set[Finding] = set()  # examples, which outlive their folds
        self._unfolded: dict[Fold, range] = {}
        self.setItemDelegate(RowDelegate(self, self._paint_row))

    def show_sections(self, sections: list[Section]) -> None:
        entry, scrolled = self._selected(), self.verticalScrollBar().value()
        for row in self.heading_rows:  # row heights outlive a reset
            self.setRowHeight(row, self.verticalHeader().defaultSectionSize())
        self.sections, self.heading_rows, self._unfolded = sections, [], {}
        items: list[Item] = []
        for section in sections:
            self.heading_rows.append(len(items))
            items.append(section)
            for each in section.entries:
                items.append(each)
                if isinstance(each, Fold) and each.example in self._opened:
                    self._unfolded[each] = range(len(items), len(items) + len(each.findings))
                    items += each.findings
        self._opened = {fold.example for fold in self._unfolded}
        self.show_items(items)
        for row in self.heading_rows:
            self.setRowHeight(row, self.fontMetrics().height() + 10)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self.select(entry)

    def current(self) -> Entry | None:
        item = self._selected()
        return item.example if isinstance(item, Fold) else item

    def pick(self, row: int) -> None:
        self.picked.emit(self.current())

    def _selected(self) -> Entry | Fold | None:
        item = next((self.items[row] for row in self.selected_rows()), None)
        return None if isinstance(item, Section) else item

    def select(self, entry: Entry | Fold | None) -> None:
        if isinstance(fold := self._selected(), Fold) and fold.example is entry:
            entry = fold
        row = self._row_of(entry) if entry else None
        if row and row - 1 in self.heading_rows:
            self.scrollTo(self.model().index(row - 1, 0))
        self.select_row(row)

    def _row_of(self, entry: Entry | Fold) -> int | None:
        """Its own row, or else that of the fold that hides it."""
        if isinstance(entry, Fold):
            entry = entry.example
        elif entry in self.items:
            return self.items.index(entry)
        folds = ((row, each) for row, each in enumerate(self.items) if isinstance(each, Fold))
        return next((row for row, fold in folds if entry in fold.findings), None)

    def _fold_above(self, row: int) -> Fold | None:
        return next((fold for fold, rows in self._unfolded.items() if row in rows), None)

    def cells(self, row: int) -> list[Cell]:
        lines = lines_of(self.items[row], is_nested=bool(self._fold_above(row)))
        return [Cell(", ".join(filter(None, lines)))]

    def _paint_row(self, painter: QPainter, rect: QRect, row: int) -> None:
        item, is_nested = self.items[row], bool(self._fold_above(row))
        if isinstance(item, Section):
            font = scaled_font(0.92, bold=True)
            write(painter, rect.adjusted(10, 4, -6, 0), item.heading, font, "quiet")
            return
        if is_nested:
            painter.fillRect(rect.x() + 17, rect.y(), 2, rect.height(), colour(colours().line))
        if isinstance(item, Fold) and len(item.findings) > 1:
            arrow = icon("unfolded" if item in self._unfolded else "folded")
            arrow.paint(painter, rect.right() - 24, rect.center().y() - 8, 16, 16)
            rect = rect.adjusted(0, 0, -20, 0)
        glyph = glyph_of(item)
        upper, lower = two_lines(painter, rect, "" if is_nested and glyph != "ours" else glyph)
        first, second = lines_of(item, is_nested=is_nested)
        if is_note := isinstance(item, NoteRow):
            first, second = _broken(visible(first[:400]), upper.width())
        write(painter, upper, first, scaled_font(bold=not (is_note or is_nested)))
        write(painter, lower, second, scaled_font(), "" if is_note else "quiet")

    def _set_open(self, fold: Fold, *, is_open: bool) -> None:
        if len(fold.findings) > 1 and is_open != (fold in self._unfolded):
            self._opened ^= {fold.example}
            self.show_sections(self.sections)

    def _toggle(self) -> None:
        if isinstance(fold := self._selected(), Fold):
            self._set_open(fold, is_open=fold not in self._unfolded)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        is_on_handle = event.position().x() > self.viewport().width() - _FOLD_HANDLE
        if is_on_handle and event.button() == Qt.MouseButton.LeftButton:
            self._toggle()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.position().x() <= self.viewport().width() - _FOLD_HANDLE:
            self._toggle()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, entry = event.key(), self._selected()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._toggle()
        elif key in (Qt.Key.Key_Right, Qt.Key.Key_Left) and isinstance(entry, Fold):
            self._set_open(entry, is_open=key == Qt.Key.Key_Right)
        elif key == Qt.Key.Key_Left and (fold := self._fold_above(self.currentIndex().row())):
            self._set_open(fold, is_open=False)
        else:
            super().keyPressEvent(event)


def _broken(text: str, width: int) -> tuple[str, str]:
    fitting = QFontMetrics(scaled_font()).elidedText(text, Qt.TextElideMode.ElideRight, width)
    if fitting == text:
        return text, ""
    start = fitting.rpartition(" ")[0] or fitting[:-1]
    return start, text[len(start) :].lstrip()
