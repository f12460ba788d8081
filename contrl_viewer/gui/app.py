"""The `contrl-viewer` command."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from contrl_viewer import __version__

_ADVICE = {
    "win32": "It needs a 64-bit Windows 10 (version 1809) or later, and all the files of its "
    "folder: unpack the whole ZIP file, and start it from there.",
    "darwin": "This macOS may be too old for it, or the app incomplete.",
}
_ERROR_ICON = 0x10  # MB_ICONERROR


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="contrl-viewer", description="Show what a CONTRL rejects."
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="sent files, answers, or folders of them",
    )
    parser.add_argument("--sample", action="store_true", help="open the sample week")
    parser.add_argument("--version", action="version", version=f"contrl-viewer {__version__}")
    options = parser.parse_args(arguments)
    has_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if sys.platform == "linux" and not has_screen:
        parser.exit(2, "contrl-viewer: there is no display. The “contrl” command needs none.\n")
    try:
        from contrl_viewer.gui.shell.application import run
    except (ImportError, OSError) as error:
        return report_missing_qt(error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved replies are on disk already
    return run(options.files, shows_sample=options.sample)


def report_missing_qt(error: Exception) -> int:
    """Started from the desktop, the program has no console, and without Qt no box of its own."""
    advice = _ADVICE.get(sys.platform, "The README names the system libraries that it needs.")
    text = f"Qt could not be loaded ({error}). {advice}"
    if sys.stderr:
        print(f"contrl-viewer: {text}", file=sys.stderr, flush=True)
    with suppress(OSError):
        _show_natively(f"CONTRL Viewer cannot start.\n\n{text}")
    return 2


def _show_natively(text: str) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "CONTRL Viewer", _ERROR_ICON)
    elif sys.platform == "darwin":
        import subprocess

        script = "on run {message_text}\ndisplay alert message_text as critical\nend run"
        subprocess.run(["/usr/bin/osascript", "-e", script, text], check=False)
