"""The widths of the tree's columns, until the user sets them."""

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication, QTreeView

from contrl_viewer.gui.subject.structure.cells import (
    FORMAT_COLUMN,
    NAME_COLUMN,
    POSITION_COLUMN,
    STATUS_COLUMN,
    VALUE_COLUMN,
)

_LEAST = {POSITION_COLUMN: "  Interchange 123456", STATUS_COLUMN: "Status"}
_LARGEST_SHARES = {POSITION_COLUMN: 0.36, STATUS_COLUMN: 0.4}
_NAME_SHARES = 0.42, 0.56  # of what is left for the name and the value: the usual, and the most
_USUAL_NAME = "Count of segments  "
_LEAST_FOR_BOTH = 36  # characters; the format, which the details give too, makes way for them


class ColumnFit(QObject):
    """Position and Status grow to what the painted rows need, and do not shrink back."""

    def __init__(self, tree: QTreeView) -> None:
        super().__init__(tree)
        self._tree = tree
        self._needed: dict[int, int] = {}
        self._is_sized_by_user = False
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.fit)
        tree.header().sectionResized.connect(self._note_resize)

    def forget(self) -> None:
        self._needed = {}

    def need(self, widths: dict[int, int]) -> None:
        for column, width in widths.items():
            if width > self._needed.get(column, 0):
                self._needed[column] = width
                self._soon.start()

    def fit(self) -> None:
        if self._is_sized_by_user:
            return
        whole, width_of = self._tree.viewport().width(), self._tree.fontMetrics().horizontalAdvance
        widths = {
            column: min(
                max(self._needed.get(column, 0), width_of(least) + 16),
                round(_LARGEST_SHARES[column] * whole),
            )
            for column, least in _LEAST.items()
        }
        rest, form = whole - sum(widths.values()), width_of("M an..512") + 12
        shows_format = rest - form >= _LEAST_FOR_BOTH * width_of("n")
        rest -= form * shows_format
        usual, most = (round(share * rest) for share in _NAME_SHARES)
        name = max(usual, min(most, width_of(_USUAL_NAME)))
        widths |= {NAME_COLUMN: name, VALUE_COLUMN: rest - name, FORMAT_COLUMN: form}
        self._tree.setColumnHidden(FORMAT_COLUMN, not shows_format)
        for column, width in widths.items():
            self._tree.setColumnWidth(column, width)

    def _note_resize(self) -> None:
        is_dragging = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        self._is_sized_by_user |= is_dragging and self._tree.header().underMouse()
