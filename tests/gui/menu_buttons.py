"""A button's menu may run an event loop of its own, so its entry is clicked from a timer."""

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT, PLAIN


def pick_from_button(user, button, text):
    menu, texts = button.menu(), []

    def pick():
        texts.extend(each.text().replace("&", "") for each in menu.actions())
        if text in texts:
            entry = menu.actions()[texts.index(text)]
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())
        menu.close()

    QTimer.singleShot(0, pick)
    user.click(button)
    user.qtbot.waitUntil(lambda: bool(texts))
    assert text in texts
    user.settle()
