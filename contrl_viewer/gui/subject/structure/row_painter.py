"""Painting one row of the tree."""

from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from contrl_viewer.gui.parts.icons import icon, tone_of
from contrl_viewer.gui.parts.lists import write
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font, scaled_font
from contrl_viewer.gui.subject.structure.cells import (
    FORMAT_COLUMN,
    POSITION_COLUMN,
    STATUS_COLUMN,
    VALUE_COLUMN,
    Cells,
)

_ICON = 14
_MARGIN = 6


class Row(NamedTuple):
    cells: Cells
    indent: int
    is_open: bool | None  # None for a row without children
    is_selected: bool


class RowPainter:
    def __init__(self, font: QFont) -> None:
        self._font, self._fixed = font, fixed_font()
        self._small = scaled_font(0.88)
        self._digit = QFontMetrics(self._small).horizontalAdvance("0")

    def widths(self, row: Row) -> dict[int, int]:
        """What the columns that must not be cut need for this row."""
        texts, width_of = row.cells.texts, QFontMetrics(self._font).horizontalAdvance
        number, rest = row.cells.badge
        return {
            POSITION_COLUMN: row.indent + self._badge_room(number) + width_of(rest) + 2 * _MARGIN,
            STATUS_COLUMN: _ICON + width_of(texts[STATUS_COLUMN]) + 3 * _MARGIN,
        }

    def _badge_room(self, number: str) -> int:
        return max(len(number), 2) * self._digit + 6 + _MARGIN if number else 0

    def paint(
        self, painter: QPainter, rect: QRect, columns: list[tuple[int, int]], row: Row
    ) -> None:
        cells, theme, y, height = row.cells, colours(), rect.y(), rect.height()
        icon_y = y + (height - _ICON) // 2
        if row.is_selected or cells.tint:
            fill = theme.selection if row.is_selected else theme.tint(cells.tint)
            painter.fillRect(rect, colour(fill))
        if row.is_open is not None:
            arrow = icon("unfolded" if row.is_open else "folded")
            arrow.paint(painter, columns[0][0] + row.indent - _ICON + 1, icon_y, _ICON, _ICON)
        for column, ((x, width), cell) in enumerate(zip(columns, cells.texts, strict=True)):
            margin, tone, text, room = _MARGIN, "", cell, width
            if column == POSITION_COLUMN:
                number, text = cells.badge
                margin += row.indent - 2
                self._badge(painter, number, x + margin, rect)
                margin += self._badge_room(number)
            if column == STATUS_COLUMN and cells.glyph:
                icon(cells.glyph).paint(painter, x + margin, icon_y, _ICON, _ICON)
                margin, tone = margin + _ICON + _MARGIN, tone_of(cells.glyph)
            elif column >= FORMAT_COLUMN or (
                cells.is_absent and (column == VALUE_COLUMN or not cells.tint)
            ):
                tone = "quiet"
            if not (text and width):
                continue
            # As in a spreadsheet, a value runs on over the empty cells beside it.
            for beside in (FORMAT_COLUMN, STATUS_COLUMN) if column == VALUE_COLUMN else ():
                if cells.texts[beside] and columns[beside][1]:
                    break
                room += columns[beside][1]
            font = self._fixed if column == VALUE_COLUMN and not cells.is_absent else self._font
            write(painter, QRect(x + margin, y, room - margin - 4, height), text, font, tone)

    def _badge(self, painter: QPainter, number: str, x: int, row: QRect) -> None:
        if not number:
            return
        box = QRectF(x, row.y() + 3, self._badge_room(number) - _MARGIN, row.height() - 6)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(colour(colours().line))
        painter.setBrush(colour(colours().window))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        painter.setFont(self._small)
        painter.setPen(colour(colours().quiet))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, number)
        painter.restore()
