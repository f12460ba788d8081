"""What happens on an error that we did not foresee."""

import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from contrl_viewer import __version__
from contrl_viewer.errors import InputError
from contrl_viewer.gui.parts import prompts
from contrl_viewer.storage.files import home, make_folder

_LARGEST_LOG = 1 << 20


class CrashHandler:
    """For `sys.excepthook`."""

    def __init__(self, rescue: Callable[[], None]) -> None:
        self._rescue = rescue

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        with suppress(Exception):  # the state that failed may fail again, and the user must be told
            self._rescue()
        log = _log(kind, trace)
        if isinstance(QApplication.activeModalWidget(), QMessageBox):
            return  # an error in painting would otherwise bury the screen in boxes
        where = f"Details, without any contents of your files, are in {log}." if log else ""
        prompts.tell(
            QApplication.activeWindow(),
            f"Something went wrong inside the program ({kind.__name__}). Your files are "
            f"untouched, and unsaved replies are kept.\n\n{where}",
        )


def _log(kind: type[BaseException], trace: TracebackType | None) -> Path | None:
    """The error's message is left out, since it may quote a file."""
    frames = (
        f"  {'/'.join(Path(each.filename).parts[-2:])}:{each.lineno} in {each.name}\n"
        for each in traceback.extract_tb(trace)
    )
    entry = (
        f"{datetime.now():%Y-%m-%d %H:%M:%S} version {__version__}: "
        f"{kind.__name__}\n{''.join(frames)}"
    )
    path = home() / "errors.log"
    try:
        make_folder(path.parent)
        is_full = path.exists() and path.stat().st_size > _LARGEST_LOG
        with path.open("w" if is_full else "a", encoding="utf-8") as file:
            file.write(entry)
    except (OSError, InputError):
        return None
    return path
