"""Unpacks what build.py made somewhere else, and uses it with no Python on the PATH.

On Linux, run it under xvfb-run, with xdotool. `--install` also installs and removes the .deb,
which needs root.
"""

import argparse
import base64
import json
import lzma
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.message import EmailMessage
from html import escape
from pathlib import Path
from typing import IO

from contents import QT_MODULES, qt_module_of
from PySide6.QtGui import QColor, QGuiApplication

from contrl_viewer.bundled import resource, sample_folder, sample_pair
from contrl_viewer.gui.guide.page_view import HIGHLIGHT
from contrl_viewer.gui.parts.theme import DARK, LIGHT

DIST = Path(__file__).resolve().parent.parent / "dist"
REJECTED_NAME = "NORTHERN WHOLESALE AND TRADING COMPANY LT"
_GUIDE = "samples/invoices-guide.pdf"
_PATIENCE = 60  # seconds


def expect(condition: object, what: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def wait_for(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + _PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            return False
        QGuiApplication.processEvents()
        time.sleep(0.02)
    return True


def unpack(folder: Path) -> Path:
    """Returns the folder that holds the two programs."""
    (archive,) = [*DIST.glob("*.tar.xz"), *DIST.glob("*.zip")]
    if sys.platform == "win32":
        shutil.unpack_archive(archive, folder)
    else:
        subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    return folder / (
        "CONTRL Viewer.app/Contents/MacOS" if sys.platform == "darwin" else "contrl-viewer"
    )


def bare_environment(home: Path) -> dict[str, str]:
    kept = ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "TEMP", "TMP", "USERPROFILE", "HOME")
    environment = {name: os.environ[name] for name in kept if name in os.environ}
    return {
        **environment,
        "PATH": str(home / "nothing"),
        "LANG": "C.UTF-8",
        "CONTRL_VIEWER_HOME": str(home),
    }


@contextmanager
def window(
    programs: Path, home: Path, *arguments: Path | str, errors: IO[bytes] | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    command = [programs / "contrl-viewer", *arguments]
    with subprocess.Popen(
        command, env=bare_environment(home), cwd=home.parent, stderr=errors
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def check_contents(folder: Path) -> None:
    paths = [path.relative_to(folder) for path in folder.rglob("*")]
    expect(
        {qt_module_of(str(path)) for path in paths} <= {None, *QT_MODULES}, "only LGPL parts of Qt"
    )
    licences = {path.name for path in paths if path.parent.name == "licences"}
    expect(
        {"LGPL-3.0.txt", "Python.txt", "Pygments-LICENSE", "olefile-LICENSE.txt"} <= licences,
        "the licence texts are there",
    )
    expect({"pypdfium2-pdfium.txt", "pypdfium2-freetype.txt"} <= licences, "so are PDFium's")


def check_command(programs: Path, home: Path) -> None:
    command = [str(programs / "contrl"), "explain", *map(str, sample_pair()), "--format", "json"]
    done = subprocess.run(command, env=bare_environment(home), capture_output=True, check=False)
    finding = json.loads(done.stdout)["reports"][0]["findings"][0]
    expect(
        (done.returncode, finding["value"]) == (1, REJECTED_NAME), "contrl explain finds the value"
    )
    command = [str(programs / "contrl"), "status", str(sample_folder())]
    done = subprocess.run(command, env=bare_environment(home), capture_output=True, check=False)
    expect(done.returncode == 1, "contrl status finds what is open")
    check_wrappers(programs, home)
    copy = home / "copy.edi"
    command = [str(programs / "contrl"), "resend", *map(str, sample_pair()), f"--output={copy}"]
    done = subprocess.run(command, env=bare_environment(home), capture_output=True, check=False)
    expect(done.returncode < 2 and copy.exists(), "contrl resend writes a copy")


def check_wrappers(programs: Path, home: Path) -> None:
    """Their libraries are imported late, so one that the build lacks would show only here."""
    subject, contrl = (path.read_bytes() for path in sample_pair())
    mail = EmailMessage()
    mail.set_content(f"<p>{escape(contrl.decode())}</p>", subtype="html")
    payload = b"<data>%s</data>" % base64.b64encode(lzma.compress(subject))
    for name, data in (("subject", payload), ("cut.msg", b"\xd0\xcf\x11\xe0")):
        mail.add_attachment(data, "application", "octet-stream", filename=name)
    home.mkdir(parents=True, exist_ok=True)
    (path := home / "mail.eml").write_bytes(mail.as_bytes())
    command = [str(programs / "contrl"), "explain", str(path)]
    done = subprocess.run(command, env=bare_environment(home), capture_output=True, check=False)
    expect(done.returncode == 1 and b"Outlook" in done.stdout, "contrl explain unwraps a mail")


def check_pdf_guide(programs: Path, home: Path) -> None:
    """PDFium is loaded late, and by each of the two programs."""
    command = [str(programs / "contrl"), "guide", "import", str(resource(_GUIDE))]
    command += ["--partner", "2000000000022", "--message", "INVOIC"]
    done = subprocess.run(command, env=bare_environment(home), capture_output=True, check=False)
    expect(b"17 pages" in done.stdout, "contrl guide imports a PDF")
    if sys.platform == "linux":
        with window(programs, home, *sample_pair()):
            expect(wait_for(lambda: is_on_screen(HIGHLIGHT)), "the window marks a row of it")


def is_on_screen(*colours: str) -> bool:
    image = QGuiApplication.primaryScreen().grabWindow().toImage()  # must outlive its bits
    pixels = bytes(image.constBits())
    marks = (bytes(QColor(each).getRgb()[2::-1]) for each in colours)  # type: ignore[index]
    return any(mark in pixels for mark in marks)


def error_is_on_screen() -> bool:
    return is_on_screen(LIGHT.bad_tint, DARK.bad_tint)


def copies(keys: list[str], wanted: Callable[[str], bool]) -> bool:
    subprocess.run(["xdotool", "key", "--delay", "150", *keys], check=True)
    return wait_for(lambda: wanted(QGuiApplication.clipboard().text()))


def check_real_window(programs: Path, home: Path) -> None:
    with window(programs, home, *reversed(sample_pair())):
        expect(wait_for(error_is_on_screen), "the window shows a rejection")
        subprocess.run(
            [
                "xdotool",
                "search",
                "--onlyvisible",
                "--class",
                "contrl-viewer",
                "windowfocus",
                "--sync",
            ],
            check=True,
        )
        to_raw_text = ["ctrl+u", "F6", "F6", "F6"]
        expect(
            copies([*to_raw_text, "ctrl+c"], REJECTED_NAME.__eq__),
            "the first error lands on the name",
        )
        expect(copies(["F8", "ctrl+c"], "12O".__eq__), "F8 lands on the quantity")
        expect(copies(["ctrl+shift+c"], lambda text: "(6060)" in text), "its finding is copied")
    seconds = []
    for _ in range(5):
        wait_for(lambda: not error_is_on_screen())
        start = time.monotonic()
        with window(programs, home, "--sample"):
            wait_for(error_is_on_screen)
            seconds.append(time.monotonic() - start)
    print(f"From launch to the sample on screen: {statistics.median(seconds):.2f} s (median of 5)")


def check_window_starts(programs: Path, home: Path) -> None:
    with window(programs, home, *sample_pair()) as process:
        has_opened = wait_for((home / "settings.json").exists)  # it lists the files as recent
        time.sleep(3)
        expect(has_opened and process.poll() is None, "the window opens the pair and stays up")


def check_without_qt(programs: Path, home: Path) -> None:
    """Breaks the unpacked app, so it comes last."""
    for library in programs.rglob("*Qt6Core.*"):
        library.rename(library.with_name("away"))
    said = home / "said.txt"
    with said.open("wb") as file, window(programs, home, errors=file):
        expect(
            wait_for(lambda: b"Qt could not be loaded" in said.read_bytes()),
            "without Qt, the window says why it cannot start",
        )


def check_deb(home: Path) -> None:
    (package,) = DIST.glob("*.deb")
    subprocess.run(
        ["apt-get", "install", "--yes", "--quiet=2", "--no-install-recommends", package], check=True
    )
    try:
        check_command(Path("/usr/bin"), home)
        check_window_starts(Path("/usr/bin"), home)
        subprocess.run(
            ["desktop-file-validate", "/usr/share/applications/contrl-viewer.desktop"], check=True
        )
        associations = Path("/usr/share/applications/mimeinfo.cache").read_text()
        expect(
            "application/edifact=contrl-viewer.desktop" in associations,
            "EDIFACT files are associated",
        )
    finally:
        subprocess.run(["dpkg", "--remove", "contrl-viewer"], check=True)
    expect(
        not any(map(os.path.lexists, ("/opt/contrl-viewer", "/usr/bin/contrl"))),
        "the .deb is removed",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--install", action="store_true")
    options = parser.parse_args()
    _application = QGuiApplication([])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name, "with späce")
        folder.mkdir()
        programs, home = unpack(folder), Path(name, "home")
        check_contents(folder)
        check_command(programs, home)
        (check_real_window if sys.platform == "linux" else check_window_starts)(programs, home)
        check_pdf_guide(programs, home)
        expect(not (home / "errors.log").exists(), "nothing was logged")
        if sys.platform != "darwin":
            check_without_qt(programs, home)
        if options.install:
            check_deb(Path(name, "home of the installed app"))


if __name__ == "__main__":
    main()
