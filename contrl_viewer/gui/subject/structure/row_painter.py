"""Painting one row of the tree."""

from typing import NamedTuple

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter

from contrl_viewer.gui.parts.icons import icon, tone_of
from contrl_viewer.gui.parts.theme import colour, colours, fixed_font
from contrl_viewer.gui.subject.structure.cells import Cells

_VALUE, _FORMAT, _STATUS = 2, 3, 4
_ICON = 14
_CENTRED = Qt.AlignmentFlag.AlignVCenter.value


class Row(NamedTuple):
    cells: Cells
    indent: int
    is_open: bool | None  # None for a row without children
    is_selected: bool


class RowPainter:
    def __init__(self, font: QFont) -> None:
        self._fonts = [(each, QFontMetrics(each)) for each in (font, fixed_font())]
        self._widest = max(metrics.horizontalAdvance("W") for _font, metrics in self._fonts)

    def paint(
        self, painter: QPainter, rect: QRect, columns: list[tuple[int, int]], row: Row
    ) -> None:
        cells, theme, y, height = row.cells, colours(), rect.y(), rect.height()
        icon_y = y + (height - _ICON) // 2
        if row.is_selected or cells.tint:
            painter.fillRect(
                rect, colour(theme.selection if row.is_selected else theme.tint(cells.tint))
            )
        if row.is_open is not None:
            arrow = icon("unfolded" if row.is_open else "folded")
            arrow.paint(painter, columns[0][0] + row.indent - _ICON + 1, icon_y, _ICON, _ICON)
        for column, ((x, width), text) in enumerate(zip(columns, cells.texts, strict=True)):
            margin, ink = 6 + (0 if column else row.indent - 2), theme.text
            if column == _STATUS and cells.glyph:
                icon(cells.glyph).paint(painter, x + margin, icon_y, _ICON, _ICON)
                margin, ink = margin + _ICON + 6, theme.ink(tone_of(cells.glyph))
            elif column >= _FORMAT or (cells.is_absent and (column == _VALUE or not cells.tint)):
                ink = theme.quiet
            if text:
                font, metrics = self._fonts[column == _VALUE and not cells.is_absent]
                room = width - margin - 4
                if len(text) * self._widest > room:
                    text = metrics.elidedText(
                        text[: room // 2 + 1], Qt.TextElideMode.ElideRight, room
                    )
                painter.setFont(font)
                painter.setPen(colour(ink))
                painter.drawText(QRect(x + margin, y, room, height), _CENTRED, text)
