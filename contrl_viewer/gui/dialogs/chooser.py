"""Choosing one row of a list that may be very long."""

from collections.abc import Callable

from PySide6.QtCore import QSortFilterProxyModel, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from contrl_viewer.gui.parts.widgets import Dialog, column, dialog_buttons, label

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class FilterField(QLineEdit):
    """Passes the arrow keys on to its list, so that the hands can stay where they are."""

    def __init__(self, placeholder: str, target: QWidget) -> None:
        super().__init__(placeholderText=placeholder, clearButtonEnabled=True)
        self.setAccessibleName(placeholder)
        self._target = target

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            QApplication.sendEvent(self._target, event)
        else:
            super().keyPressEvent(event)


class Chooser(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        question: str,
        rows: list[str],
        chosen: Callable[[int], None],
    ) -> None:
        super().__init__(parent, title)
        self._chosen = chosen
        self._filtered = QSortFilterProxyModel(self)
        self._filtered.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._filtered.setSourceModel(QStringListModel(rows, self))
        self.list = QTableView(showGrid=False, wordWrap=False)
        self.list.setTabKeyNavigation(False)
        self.list.setModel(self._filtered)
        self.list.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.list.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.list.setAccessibleName(title)
        self.list.verticalHeader().hide()
        self.list.horizontalHeader().hide()
        self.list.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.list.doubleClicked.connect(self.accept)
        self.filter = FilterField("Filter", self.list)
        self.filter.textChanged.connect(self._filter)
        buttons = dialog_buttons(self, "Choose")
        self.setLayout(
            column(
                label(question, wraps=True), self.filter, self.list, buttons, margin=14, spacing=8
            )
        )
        self.resize(760 if max(map(len, rows[:50]), default=0) > 60 else 440, 360)
        self._filter("")

    def _filter(self, text: str) -> None:
        self._filtered.setFilterFixedString(text)
        self.list.setCurrentIndex(self._filtered.index(0, 0))

    def accept(self) -> None:
        index = self._filtered.mapToSource(self.list.currentIndex())
        if index.isValid():
            super().accept()
            self._chosen(index.row())
