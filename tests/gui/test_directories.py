from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from contrl_viewer.directory.library import DOWNLOAD_PAGE
from contrl_viewer.gui.dialogs.directories import DirectoriesDialog
from tests.directory.small_guide import IDENTIFIER, as_word, as_xml
from tests.small_directory import PARTS, zipped
from tests.support import interchange, message


def rows(dialog):
    items = map(dialog.list.topLevelItem, range(dialog.list.topLevelItemCount()))
    return [(item.text(0), item.text(1)) for item in items]


def test_a_dropped_guide_applies_to_the_open_file(user, write):
    user.drop(write("a.edi", interchange(message("DTM+137:1:304'", "1", IDENTIFIER))))
    user.drop(write("guide.docx", as_word()))
    assert "Imported PARCEL 1.0a" in user.window.statusBar().currentMessage()
    assert user.window.tabs.count() == 1
    assert user.tab.library.guide("PARCEL 1.0a")


def test_the_dialog_imports_both_kinds_and_removes_a_guide(user, write, asked):
    user.press("Ctrl+D")
    asked.files = [write("g.xml", as_xml()), write("g.txt", "Words")]
    user.click_button("Import…")
    assert "g.txt was not imported: it is neither" in user.dialog.status.text()
    assert rows(user.dialog) == [("PARCEL 1.0a", "Guide")]
    user.click_button("Remove")
    asked.files = [write("d.zip", zipped(PARTS))]
    user.click_button("Import…")
    assert rows(user.dialog) == [("D99C", "UN directory")]
    user.press("Escape")


def test_the_dialog_takes_a_dropped_guide_and_leaves_the_file_where_it_is(user, write):
    user.press("Ctrl+D")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(write("g.xml", as_xml())))])
    actions = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    details = (actions, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier)
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(50, 50), *details)
        QApplication.sendEvent(user.dialog, event)
        assert event.isAccepted() and event.dropAction() == Qt.DropAction.CopyAction
    user.settle()
    assert rows(user.dialog) == [("PARCEL 1.0a", "Guide")]
    user.press("Escape")


def test_the_dialog_names_the_wanted_release_until_it_is_imported(user, write, asked, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    DirectoriesDialog(user.window, ["D99C"]).open()
    user.settle()
    assert "needs D99C. Get d99c.zip" in user.dialog.needs.text()
    user.click_button("Open the UN's download page")
    assert opened == [DOWNLOAD_PAGE]
    asked.files = [write("d.zip", zipped(PARTS))]
    user.click_button("Import…")
    assert not user.dialog.needs.isVisible()
    user.press("Escape")
