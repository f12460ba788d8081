"""Small building blocks."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QWidget,
)

from contrl_viewer.edifact.document import Document
from contrl_viewer.export.as_html import escaped
from contrl_viewer.gui.parts.icons import set_icon
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.storage.settings import load_settings, remember_layout

W = TypeVar("W", bound=QWidget)

STRETCH = None
ACROSS, DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_Item = QWidget | QLayout | None
_Margin = int | tuple[int, int, int, int]  # left, top, right and bottom


def row(*items: _Item, margin: _Margin = 0, spacing: int = 6, grows: _Item = None) -> QBoxLayout:
    """`grows` is the item that takes the spare room."""
    layout = QBoxLayout(QBoxLayout.Direction.LeftToRight)
    layout.setContentsMargins(*(margin if isinstance(margin, tuple) else (margin,) * 4))
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, int(item is grows))
        else:
            layout.addLayout(item, int(item is grows))
    return layout


def column(*items: _Item, margin: _Margin = 0, spacing: int = 0, grows: _Item = None) -> QBoxLayout:
    layout = row(*items, margin=margin, spacing=spacing, grows=grows)
    layout.setDirection(QBoxLayout.Direction.TopToBottom)
    return layout


def label(text: str = "", *, is_quiet: bool = False, wraps: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wraps)
    result.setObjectName("quiet" if is_quiet else "")
    return result


def named(widget: W, name: str) -> W:
    """The widget, with the name that a screen reader gives it."""
    widget.setAccessibleName(name)
    return widget


def tooltip(text: str) -> str:
    return f"<qt>{escaped(text)}</qt>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object], *, is_primary: bool = False) -> QPushButton:
    result = QPushButton(text)
    result.setObjectName("primary" if is_primary else "")
    result.setAutoDefault(True)
    result.clicked.connect(lambda: clicked())
    return result


def icon_button(glyph: str, name: str, clicked: Callable[[], object]) -> QToolButton:
    result = QToolButton()
    set_icon(result, glyph)
    result.setToolTip(name)
    result.setAccessibleName(name)
    result.clicked.connect(lambda: clicked())
    return result


def action_button(action: QAction) -> QToolButton:
    result = QToolButton()
    result.setDefaultAction(action)
    result.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the focus where it is
    return result


def command_button(action: QAction, *, is_primary: bool = False) -> QPushButton:
    """A command as a button that stands out."""
    result = button(action.iconText(), action.trigger, is_primary=is_primary)
    result.setToolTip(action.toolTip())
    result.setAutoDefault(False)
    return result


def dialog_buttons(dialog: QDialog, accept_text: str = "") -> QDialogButtonBox:
    standard = QDialogButtonBox.StandardButton
    box = QDialogButtonBox(standard.Ok | standard.Cancel if accept_text else standard.Close)
    if accept_text:
        box.button(standard.Ok).setText(accept_text)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box


class Dialog(QDialog):
    """Opened with `open`, so that the window keeps running, and gone once it is closed."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)


class ElidedLabel(QLabel):
    """One line that gives way rather than widening the window."""

    def __init__(self, text: str = "", *, is_quiet: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setObjectName("quiet" if is_quiet else "")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class Pane(QWidget):
    """A titled part of a tab. Its header shows when the keyboard focus is inside."""

    def __init__(
        self, title: str, body: QWidget, *tools: QWidget, heading: QWidget | None = None
    ) -> None:
        """`heading` stands in place of the title."""
        super().__init__()
        inset = 0 if heading else 10
        self.title = label(title)
        heading = heading or self.title
        heading.setFont(scaled_font(bold=True))
        self.subtitle = ElidedLabel()
        self._header = QFrame()
        self._header.setObjectName("paneHeader")
        self._header.setMinimumHeight(heading.fontMetrics().height() + 14)
        parts, gap = (heading, self.subtitle, *tools), 8 if len(tools) < 3 else 2
        self._header.setLayout(
            row(*parts, margin=(inset, 0, 6, 0), spacing=gap, grows=self.subtitle)
        )
        if isinstance(body, QFrame):
            body.setFrameShape(QFrame.Shape.NoFrame)
        body.setAccessibleName(title)
        self.setLayout(column(self._header, body, grows=body))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._show_focus)

    def hide_header(self) -> None:
        """For a pane that goes on from the one above it."""
        self._header.hide()

    def name_file(self, document: Document | None) -> None:
        self.subtitle.setText(document.name if document else "")
        self.subtitle.setToolTip(tooltip(str(document.location or "")) if document else "")

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 70)

    def _show_focus(self, _old: QWidget | None, new: QWidget | None) -> None:
        is_active = new is not None and self.isAncestorOf(new)
        if is_active != bool(self._header.property("active")):
            self._header.setProperty("active", is_active)
            self._header.style().polish(self._header)
            self._header.update()


class Splitter(QSplitter):
    """Remembers its sizes under its name."""

    def __init__(self, name: str, orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> None:
        super().__init__(orientation)
        self.setObjectName(name)
        self.setHandleWidth(1)
        self.setChildrenCollapsible(False)
        for widget, _share in parts:
            self.addWidget(widget)
        self.setSizes([share * 100 for _widget, share in parts])
        self.restoreState(stored_layout(name))
        self._is_moved = False
        self.splitterMoved.connect(self._note_move)

    def _note_move(self) -> None:
        self._is_moved = True

    def remember(self) -> None:
        if self._is_moved:
            store_layout(self.objectName(), self.saveState())


def stored_layout(name: str) -> QByteArray:
    return QByteArray.fromBase64(load_settings().layout.get(name, "").encode())


def store_layout(name: str, state: QByteArray) -> None:
    remember_layout(name, bytes(state.toBase64().data()).decode())
