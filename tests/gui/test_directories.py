import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from contrl_viewer.directory.downloads import DOWNLOAD_PAGE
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


@pytest.fixture
def opened(monkeypatch):
    """The addresses that a browser was asked for."""
    urls = []
    monkeypatch.setattr(
        QDesktopServices, "openUrl", lambda url: urls.append(url.toString()) or True
    )
    return urls


def test_a_release_is_fetched_by_the_browser_and_offered_once_it_is_whole(user, downloads, opened):
    DirectoriesDialog(user.window, ["D99C", "D01B"]).open()
    user.settle()
    download, content = user.dialog.download, zipped(PARTS)
    assert download.needs.text() == "The open file needs D99C and D01B."
    user.click_button("Download D99C")
    assert opened == [DOWNLOAD_PAGE] and "Waiting for d99c.zip" in download.hint.text()
    (downloads / "d99c (1).zip").write_bytes(content[:-30])
    user.qtbot.wait(900)
    assert "Waiting" in download.hint.text()
    (downloads / "d99c (1).zip").write_bytes(content)
    user.qtbot.waitUntil(lambda: "arrived" in download.hint.text())
    user.click_button("Import d99c (1).zip")
    assert rows(user.dialog) == [("D99C", "UN directory")]
    assert download.needs.text() == "The open file needs D01B."
    user.click_button("Download D01B")
    user.click_button("Open the UN's download page")
    assert opened[1:] == ["https://unece.org/DAM/trade/untdid/d01b/d01b.zip", DOWNLOAD_PAGE]
    user.press("Escape")
