"""The `contrl-viewer` command."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from contrl_viewer import __version__
from contrl_viewer.bundled import sample_pair


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="contrl-viewer", description="Show what a CONTRL rejects."
    )
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="a subject, its CONTRL, or both"
    )
    parser.add_argument("--sample", action="store_true", help="open the sample pair")
    parser.add_argument("--version", action="version", version=f"contrl-viewer {__version__}")
    options = parser.parse_args(arguments)
    has_screen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if sys.platform == "linux" and not has_screen:
        parser.exit(2, "contrl-viewer: there is no display. The “contrl” command needs none.\n")
    try:
        from contrl_viewer.gui.shell.application import run
    except ImportError as error:
        parser.exit(
            2,
            f"contrl-viewer: Qt could not be loaded ({error}). "
            "The README names the system libraries that it needs.\n",
        )
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved replies are on disk already
    return run(options.files + (sample_pair() if options.sample else []))
