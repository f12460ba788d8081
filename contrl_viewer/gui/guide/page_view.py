"""One page of a PDF, as wide as the view unless it is zoomed, with a part of it marked."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from contrl_viewer.directory.pdf.pdfium import Box, Picture
from contrl_viewer.gui.parts.theme import LIGHT, colours

_ZOOM_STEP, _LEAST_ZOOM, _MOST_ZOOM = 1.25, -5, 5
_WIDEST = 5000  # pixels
_MARGIN = 3  # points around a mark
HIGHLIGHT = "#ffec99"


class PageView(QAbstractScrollArea):
    outdated = Signal()  # it needs a picture of another width
    turned = Signal(int)  # by so many pages

    def __init__(self) -> None:
        super().__init__()
        self._image, self._scale, self._zoom = QImage(), 1.0, 0
        self.mark: Box | None = None
        self._is_exact = False
        self.setFrameShape(self.Shape.NoFrame)
        # If the bar came and went, the width and so the height would change with it.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(24)

    @property
    def wanted_width(self) -> int:
        """In the screen's own pixels, so that no picture is ever stretched."""
        width = self.viewport().width() * _ZOOM_STEP**self._zoom * self.devicePixelRatioF()
        return min(max(int(width), 50), _WIDEST)

    @property
    def marked_rect(self) -> QRectF:
        if self.mark is None:
            return QRectF()
        left, top, right, bottom = self.mark
        start, end = QPointF(left - _MARGIN, top - 1), QPointF(right + _MARGIN, bottom + 1)
        return QRectF(start * self._scale, end * self._scale).translated(self._origin)

    @property
    def _origin(self) -> QPointF:
        spare = self.viewport().width() - self._image.deviceIndependentSize().width()
        across = max(spare // 2, 0) - self.horizontalScrollBar().value()
        return QPointF(across, -self.verticalScrollBar().value())

    def show_picture(self, picture: Picture, mark: Box | None, *, is_exact: bool) -> None:
        """Only an exact mark is filled."""
        bar = self.verticalScrollBar()
        top = bar.value() / self._scale
        size, ratio = (picture.width, picture.height), self.devicePixelRatioF()
        self._image = QImage(picture.pixels, *size, QImage.Format.Format_RGBX8888).copy()
        self._image.setDevicePixelRatio(ratio)
        self._scale, self.mark, self._is_exact = picture.scale / ratio, mark, is_exact
        self._set_ranges()
        bar.setValue(round(top * self._scale))
        if mark:
            rect, view = self.marked_rect, self.viewport().rect()
            above = max((view.height() - rect.height()) / 2, 20)
            bar.setValue(round(bar.value() + rect.top() - above))
            across = self.horizontalScrollBar()
            across.setValue(round(across.value() + rect.left() - 20))
        self.viewport().update()

    def zoom(self, steps: int) -> None:
        self._zoom = min(max(self._zoom + steps, _LEAST_ZOOM), _MOST_ZOOM)
        self.outdated.emit()

    def _set_ranges(self) -> None:
        size, view = self._image.deviceIndependentSize(), self.viewport()
        for bar, whole, shown in (
            (self.horizontalScrollBar(), size.width(), view.width()),
            (self.verticalScrollBar(), size.height(), view.height()),
        ):
            bar.setRange(0, max(int(whole) - shown - 1, 0))
            bar.setPageStep(shown)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_ranges()
        self.outdated.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if not self._image.isNull() and self._image.devicePixelRatio() != ratio:
            self.outdated.emit()  # the window has moved to another screen
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours().window))
            painter.drawImage(self._origin, self._image)
            if self.mark:  # the paper is white in either theme
                style = Qt.PenStyle.SolidLine if self._is_exact else Qt.PenStyle.DashLine
                painter.setPen(QPen(QColor(LIGHT.caution), 1.5, style))
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Multiply)
                painter.setBrush(QColor(HIGHLIGHT) if self._is_exact else Qt.BrushStyle.NoBrush)
                painter.drawRect(self.marked_rect)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and event.angleDelta().y():
            self.zoom(1 if event.angleDelta().y() > 0 else -1)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.text() in ("+", "=", "-"):
            self.zoom(-1 if event.text() == "-" else 1)
        elif event.key() == Qt.Key.Key_PageDown and bar.value() == bar.maximum():
            self.turned.emit(1)
        elif event.key() == Qt.Key.Key_PageUp and not bar.value():
            self.turned.emit(-1)
        else:
            super().keyPressEvent(event)
