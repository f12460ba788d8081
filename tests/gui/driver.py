"""Using the window as a person does: with keys, clicks and drops."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMenu

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


class Prompts:
    def __init__(self):
        self.files, self.chosen_folder, self.save_path, self.choice = [], None, None, None
        self.told, self.questions, self.save_dialogs = [], [], 0

    def files_to_open(self, *_):
        return self.files

    def folder(self, *_):
        return self.chosen_folder

    def file_to_save(self, *_):
        self.save_dialogs += 1
        return self.save_path

    def tell(self, _parent, text):
        self.told.append(text)

    def ask(self, _parent, text, choices, **_):
        self.questions.append(text)
        return self.choice if self.choice in choices else None


class Driver:
    def __init__(self, qtbot, window, asked):
        self.qtbot, self.window, self.asked = qtbot, window, asked
        self.actions = 0
        window.showNormal()
        window.resize(1366, 740)
        self.settle()

    @property
    def tab(self):
        return self.window.tabs.current()

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def is_idle(self):
        tabs = self.window.tabs.all()
        owners = [self.window, *tabs, *[self.dialog] * hasattr(self.dialog, "tasks")]
        sessions = [tab.session for tab in tabs if hasattr(tab, "session")]
        return not any(each.tasks.is_running() for each in owners) and all(
            each.is_up_to_date for each in sessions
        )

    def settle(self):
        self.qtbot.waitUntil(self.is_idle, timeout=60_000)
        QApplication.processEvents()
        top = self.dialog or self.window
        if top.isVisible() and QApplication.activeWindow() is not top:
            top.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is top)
        QApplication.processEvents()

    def _done(self):
        self.actions += 1
        self.settle()

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))
            self._done()

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)
        self._done()

    def fill(self, field, text):
        field.setFocus()
        field.selectAll()
        self.type(text)

    def click(self, widget, point=None, modifier=PLAIN):
        QTest.mouseClick(widget, LEFT, modifier, point or QPoint(8, widget.height() // 2))
        self._done()

    def click_button(self, text):
        buttons = (self.dialog or self.window).findChildren(QAbstractButton)
        (button,) = [
            each for each in buttons if each.isVisible() and each.text().replace("&", "") == text
        ]
        self.click(button)

    def choose(self, command):
        """Click an entry of the menus."""
        action = self.window.commands.actions[command]
        menu = next(each for each in action.associatedObjects() if isinstance(each, QMenu))
        assert action.isEnabled()
        menu.popup(self.window.mapToGlobal(QPoint(20, 20)))
        self.click(menu, menu.actionGeometry(action).center())

    def pick_from_context_menu(self, view, text):
        point = QPoint(20, 20)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point))
        QApplication.sendEvent(view.viewport(), event)
        menu = QApplication.activePopupWidget()
        (action,) = [each for each in menu.actions() if each.text().replace("&", "") == text]
        self.click(menu, menu.actionGeometry(action).center())

    def click_text(self, view, text, after=""):
        data = view.lines.document.source.data
        offset = data.index(text.encode("latin-1"), data.index(after.encode()))
        view.scroll_to(
            view.lines.line(view.lines.row_at(offset)).span._replace(start=offset, end=offset)
        )
        self.click(view.viewport(), view.point_of(offset))

    def click_index(self, view, index, modifier=PLAIN):
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifier)

    def click_row(self, start, modifier=PLAIN, nth=0):
        tree = self.tab.subject.tree
        index = [each for each in self._indexes() if each.data().startswith(start)][nth]
        self.click_index(tree, index.siblingAtColumn(1), modifier)

    def _indexes(self):
        tree = self.tab.subject.tree
        index = tree.model().index(0, 0)
        while index.isValid():
            yield index
            index = tree.indexBelow(index)

    def rows(self):
        """The rows of the tree that are unfolded, each as its cells."""
        return [self.tab.subject.tree.rows.cells(index).texts for index in self._indexes()]

    def current_row(self):
        tree = self.tab.subject.tree
        assert tree.viewport().rect().intersects(tree.visualRect(tree.currentIndex()))
        return tree.rows.cells(tree.currentIndex()).texts

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        details = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(300, 300), *details))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *details))
        self._done()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def notices(self):
        return " ".join(each.text for each in self.tab.banner.notices)


def selected(view):
    """The text that a raw pane has selected, which must be in view."""
    start, end = view.current
    assert view.viewport().rect().contains(view.point_of(max(start - (start == end), 0)))
    return view.lines.document.source.data[start:end].decode("latin-1")
