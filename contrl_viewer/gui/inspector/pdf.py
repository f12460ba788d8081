"""A report as a PDF with numbered pages."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from contrl_viewer.export.as_html import STYLE, blocks
from contrl_viewer.export.content import Content
from contrl_viewer.gui.parts.theme import LIGHT
from contrl_viewer.progress import Progress, stage, tracked
from contrl_viewer.wording import visible

_DPI = 96
_BLOCK_GAP = 12
_FOOTER = 28


class _Slice(NamedTuple):
    """A block, or as much of it as fits a page."""

    html: str
    skipped: float
    height: float
    y: float


def content_pdf(content: Content, progress: Progress) -> bytes:
    """Laid out block by block, so that it can be cancelled and no finding is torn in two."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_DPI)
    writer.setTitle(content.sections[0].headline if content.sections else "")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 18, 18, 12), QPageLayout.Unit.Millimeter)
    document = QTextDocument()
    document.documentLayout().setPaintDevice(writer)
    document.setDefaultFont(QFont("sans-serif", 9))
    document.setDefaultStyleSheet(STYLE)
    document.setDocumentMargin(0)
    document.setTextWidth(writer.width())
    html = blocks(content, stage(progress, 0, 0.5))
    pages = list(_pages(html, document, writer.height() - _FOOTER))
    with QPainter(writer) as painter:
        for number, page in enumerate(tracked(pages, stage(progress, 0.5, 1), every=1), 1):
            if number > 1:
                writer.newPage()
            for piece in page:
                document.setHtml(piece.html)
                painter.save()
                painter.translate(0, piece.y - piece.skipped)
                document.drawContents(
                    painter, QRectF(0, piece.skipped, writer.width(), piece.height)
                )
                painter.restore()
            name = visible(content.files[0]) if content.files else ""
            _footer(painter, writer, name, f"Page {number:,} of {len(pages):,}")
    return bytes(buffer.data().data())


def _pages(html: Iterator[str], document: QTextDocument, height: float) -> Iterator[list[_Slice]]:
    page: list[_Slice] = []
    y = 0.0
    for block in html:
        inked = f'<div style="color: {LIGHT.text}">{block}</div>'
        document.setHtml(inked)
        done, total = 0.0, document.size().height()
        while done < total:
            if page and y + total - done > height:
                yield page
                page, y = [], 0
            part = min(total - done, height)
            page.append(_Slice(inked, done, part, y))
            done, y = done + part, y + part + _BLOCK_GAP
    yield page


def _footer(painter: QPainter, writer: QPdfWriter, name: str, number: str) -> None:
    area, align = QRectF(0, 0, writer.width(), writer.height()), Qt.AlignmentFlag
    painter.setFont(QFont("sans-serif", 8))
    painter.setPen(QColor(LIGHT.quiet))
    room = writer.width() * 2 // 3
    name = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room)
    painter.drawText(area, align.AlignBottom | align.AlignLeft, name)
    painter.drawText(area, align.AlignBottom | align.AlignRight, number)
