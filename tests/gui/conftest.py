import pytest
from PySide6.QtCore import QByteArray

from contrl_viewer.gui.dialogs import download
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.tasks import stop_all_workers
from contrl_viewer.gui.parts.widgets import store_layout
from contrl_viewer.gui.shell.main_window import MainWindow
from tests.gui.driver import Driver, Prompts


@pytest.fixture(autouse=True)
def downloads(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("downloads")
    monkeypatch.setattr(download, "downloads_folder", lambda: folder)
    return folder


@pytest.fixture
def asked(monkeypatch):
    """Stands in for the system's file dialogs and for message boxes."""
    fake = Prompts()
    for name in ("files_to_open", "folder", "file_to_save", "tell", "ask"):
        monkeypatch.setattr(prompts, name, getattr(fake, name))
    monkeypatch.setattr(prompts, "tell_and_wait", fake.tell)
    return fake


@pytest.fixture
def shows_text():
    """Most tests read the selection from the text panes."""
    return True


@pytest.fixture
def launch(qtbot, asked, shows_text):
    windows = []
    if shows_text:
        store_layout("shows text", QByteArray(b"yes"))

    def launch_window():
        windows.append(MainWindow())
        return Driver(qtbot, windows[-1], asked)

    yield launch_window
    asked.choice = "&Discard"
    for window in windows:
        window.close()
        stop_all_workers()
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def user(launch):
    return launch()
