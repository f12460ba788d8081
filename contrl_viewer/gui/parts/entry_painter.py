"""Painting one row of the list of findings."""

from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from contrl_viewer.gui.parts.entries import Entry, Fold, Item, NoteRow, Section, glyph_of, lines_of
from contrl_viewer.gui.parts.icons import icon
from contrl_viewer.gui.parts.theme import colour, colours, scaled_font
from contrl_viewer.wording import visible

ROW = Qt.ItemDataRole.UserRole  # the role under which the model gives a Row
FOLD_HANDLE = 36  # pixels at the right, where a click opens or closes a fold
_ICON = 16


@dataclass(frozen=True)
class Row:
    item: Item
    is_nested: bool
    is_open: bool


class EntryPainter(QStyledItemDelegate):
    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        row, rect, theme = index.data(ROW), option.rect, colours()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colour(theme.selection))
            painter.fillRect(QRect(rect.x(), rect.y(), 3, rect.height()), colour(theme.accent))
        if isinstance(row.item, Section):
            font = scaled_font(0.92, bold=True)
            _line(painter, rect.adjusted(10, 4, -6, 0), row.item.heading, font, theme.quiet)
        else:
            _entry(painter, rect, row.item, row)
        painter.restore()


def _entry(painter: QPainter, rect: QRect, entry: Entry | Fold, row: Row) -> None:
    theme, text = colours(), rect.adjusted(34, 4, -6, -4)
    if row.is_nested:
        painter.fillRect(QRect(rect.x() + 17, rect.y(), 2, rect.height()), colour(theme.line))
    if not row.is_nested or glyph_of(entry) == "ours":
        icon(glyph_of(entry)).paint(painter, QRect(rect.x() + 10, rect.y() + 5, _ICON, _ICON))
    if isinstance(entry, Fold) and len(entry.findings) > 1:
        handle = QRect(rect.right() - _ICON - 8, rect.center().y() - _ICON // 2, _ICON, _ICON)
        icon("unfolded" if row.is_open else "folded").paint(painter, handle)
        text.setRight(handle.left() - 2)
    upper = text.adjusted(0, 0, 0, -text.height() // 2)
    first, second = lines_of(entry, is_nested=row.is_nested)
    is_note = isinstance(entry, NoteRow)
    if is_note:
        first, second = _broken(visible(first[:400]), upper.width())
    _line(painter, upper, first, scaled_font(bold=not (is_note or row.is_nested)), theme.text)
    lower = upper.translated(0, upper.height())
    _line(painter, lower, second, scaled_font(), theme.text if is_note else theme.quiet)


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
