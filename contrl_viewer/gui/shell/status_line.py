"""Messages and progress, which lie over the window's edge only while there are any."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QStatusBar, QWidget

_MARGIN = 24


class StatusLine(QStatusBar):
    def __init__(self, window: QWidget, progress: QWidget) -> None:
        super().__init__(window, sizeGripEnabled=False)
        self._progress = progress
        self.addPermanentWidget(progress)
        self.messageChanged.connect(self._fit)
        for each in (window, progress):
            each.installEventFilter(self)
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self._fit()
        return False

    def _fit(self) -> None:
        room, text, is_busy = (
            self.window().size(),
            self.currentMessage(),
            not self._progress.isHidden(),
        )
        width = (
            self.fontMetrics().horizontalAdvance(text) + is_busy * self._progress.sizeHint().width()
        )
        height = self.fontMetrics().height() + 10
        width = min(width + _MARGIN, room.width())
        # At the right, where rows are mostly empty.
        self.setGeometry(room.width() - width, room.height() - height, width, height)
        self.setVisible(bool(text) or is_busy)
        self.raise_()
