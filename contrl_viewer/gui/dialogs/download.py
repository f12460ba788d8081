"""Fetching a release with the browser, and offering its archive once it has arrived."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QTimer, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QComboBox, QWidget

from contrl_viewer.directory.downloads import DOWNLOAD_PAGE, RELEASES, archive_address, downloaded
from contrl_viewer.directory.summary import Summary
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.parts.theme import scaled_font
from contrl_viewer.gui.parts.widgets import STRETCH, button, column, label, literal, named, row
from contrl_viewer.wording import listed, visible

_LOOK_EVERY_MS = 700
_COMMONEST = "D96A"


def downloads_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DownloadLocation))


class Download(QWidget):
    import_wanted = Signal(Path)

    def __init__(self, wanted: Sequence[str]) -> None:
        """`wanted` names the releases that the open file needs."""
        super().__init__()
        self._wanted, self._missing, self._imported = wanted, list(wanted), set[str]()
        self._at_first: Sequence[Summary] | None = None
        self._awaited: set[str] = set()  # those that the browser was sent for
        self._found: Path | None = None
        self._problem = ""
        self.tasks = Tasks(self)
        self.needs = label(wraps=True)
        self.needs.setFont(scaled_font(bold=True))
        self.hint = label(wraps=True)
        self.hint.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.release = named(QComboBox(), "Release")
        self.release.addItems([*dict.fromkeys([*RELEASES, *wanted])])
        self.release.setCurrentText(wanted[0] if wanted else _COMMONEST)
        self.release.currentIndexChanged.connect(self._look_anew)
        self._fetch = button("", self._open_archive, is_primary=True)
        self._take = button("", self._import, is_primary=True)
        page = button("Open the UN's download &page", lambda: self._browse(DOWNLOAD_PAGE))
        page.setToolTip(DOWNLOAD_PAGE)
        buttons = row(self.release, self._fetch, self._take, page, STRETCH)
        self.setLayout(column(self.needs, buttons, self.hint, spacing=6))
        self._timer = QTimer(self, interval=_LOOK_EVERY_MS)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        self._show()

    def note_imported(self, releases: Sequence[Summary]) -> None:
        """A release that was wanted though it was there needs to be imported again."""
        self._at_first = releases if self._at_first is None else self._at_first
        fresh = {each.name for each in releases if each not in self._at_first}
        self._missing = [each for each in self._wanted if each not in fresh]
        self._imported = {each.name for each in releases} - set(self._missing)
        if self.release.currentText() in self._imported and self._missing:
            self.release.setCurrentText(self._missing[0])
        self._look_anew()

    def stop(self) -> None:
        self._timer.stop()
        self.tasks.drop_all()

    def _open_archive(self) -> None:
        self._awaited.add(self.release.currentText())
        self._browse(archive_address(self.release.currentText()))

    def _browse(self, address: str) -> None:
        is_opened = QDesktopServices.openUrl(QUrl(address))
        self._problem = "" if is_opened else f"No browser opened. The address is {address}"
        self._show()

    def _look_anew(self) -> None:
        self.tasks.drop_all()
        self._offer(None)
        self._look()

    def _look(self) -> None:
        """By a worker, since the folder may be large or on a network."""
        folder, chosen = downloads_folder(), self.release.currentText()
        releases = {chosen} - (self._imported - self._awaited)
        if not self.tasks.is_running():
            self.tasks.run("look", "", lambda _progress: downloaded(folder, releases), self._offer)

    def _offer(self, path: Path | None) -> None:
        self._found = path
        self._show()

    def _import(self) -> None:
        if self._found:
            self._awaited.discard(self.release.currentText())
            self.import_wanted.emit(self._found)

    def _show(self) -> None:
        release, folder = self.release.currentText(), visible(str(downloads_folder()))
        self.needs.setText(f"The open file needs {listed(self._missing)}.")
        self.needs.setVisible(bool(self._missing))
        hint = ""
        if self._found:
            self._take.setText(f"Import {literal(visible(self._found.name))}")
            hint = f"It has arrived in {folder}."
        elif release in self._awaited:
            hint = f"Waiting for {release.lower()}.zip in {folder}. If none comes, try the page."
        self.hint.setText(hint if self._found else self._problem or hint)
        self.hint.setVisible(bool(self.hint.text()))
        self._fetch.setText(f"&Download {release}")
        shown, hidden = (self._take, self._fetch) if self._found else (self._fetch, self._take)
        shown.show()
        if hidden.hasFocus():
            shown.setFocus()
        hidden.hide()
