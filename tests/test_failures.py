"""Whatever goes wrong, `contrl` exits 2 and names the cause, and the window does not just end."""

import ctypes
import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from contrl_viewer.gui import app
from contrl_viewer.storage.settings import change_partner
from tests.small_directory import PARTS, zipped
from tests.support import ROOT, SAMPLE_CONTRL, SAMPLE_SUBJECT, interchange

EXPLAIN = ("explain", SAMPLE_SUBJECT, SAMPLE_CONTRL)
REPLY = ("reply", SAMPLE_SUBJECT)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a shell or resource limits")


def run_apart(arguments, *, first="pass", flags=(), redirection="", **streams):
    """In a process of its own, where Python's handling of the streams at exit counts too."""
    script = f"import sys; from contrl_viewer.cli import main; {first}; sys.exit(main())"
    command = [sys.executable, *flags, "-c", script, *arguments]
    if redirection:
        command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *command]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    environment = {**os.environ, "PYTHONUNBUFFERED": ""}
    return subprocess.run(command, cwd=ROOT, env=environment, **streams)


def assert_failed(done, cause):
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode, cause in line) == (2, True), line


@pytest.fixture
def unread_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("arguments", [EXPLAIN, (*EXPLAIN, "--format", "csv"), ("--version",)])
def test_output_that_nobody_reads(arguments, unread_pipe):
    assert_failed(run_apart(arguments, stdout=unread_pipe), "closed by its reader")


@posix_only
def test_closed_output_fails_only_if_there_is_something_to_print(tmp_path):
    assert_failed(run_apart(EXPLAIN, redirection=">&-"), "standard output is closed")
    assert run_apart((*REPLY, "--output", tmp_path / "r.edi"), redirection=">&-").returncode == 0


@posix_only
@pytest.mark.parametrize("flags", [(), ("-u",)])
@pytest.mark.parametrize("arguments", [EXPLAIN, (*REPLY, "--receipt")])
def test_output_that_is_cut_short(arguments, flags, tmp_path):
    limit = "from resource import *; setrlimit(RLIMIT_FSIZE, (50, 50))"
    with (tmp_path / "out").open("wb") as file:
        done = run_apart(arguments, first=limit, flags=("-B", *flags), stdout=file)
    assert (done.returncode, b"file too large" in done.stderr) == (2, True)


@pytest.mark.parametrize("how", [pytest.param("2>&-", marks=posix_only), "unread"])
def test_remarks_never_go_into_the_reply(how, unread_pipe, write, run):
    lost = {"stderr": unread_pipe} if how == "unread" else {"redirection": how}
    arguments = ("reply", write("subject.edi", interchange()))
    assert "checked only in part" in run(*arguments).err
    done = run_apart(arguments, **lost)
    assert (done.returncode, done.stdout[:2], b"contrl:" in done.stdout) == (0, b"UN", False)
    for failing in (("reply", "absent.edi"), ("reply", "--no-such-option")):
        done = run_apart(failing, **lost)
        assert (done.returncode, done.stdout) == (2, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_no_memory(write):
    limit = "from resource import *; setrlimit(RLIMIT_AS, (100 << 20, 100 << 20))"
    path = write("large.edi", interchange())
    os.truncate(path, 120 << 20)
    assert_failed(run_apart(("check", path), first=limit), "memory")


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "not enough free memory"),
        (KeyError("\x1b[2J"), "KeyError"),
        (OSError(5, "Input/output error", "a.toml"), "a.toml could not be used: input/output"),
    ],
)
def test_an_unforeseen_error(error, cause, run, monkeypatch):
    def fail(*_arguments):
        raise error

    monkeypatch.setattr("contrl_viewer.cli.check.check_document", fail)
    done = run("check", SAMPLE_SUBJECT)
    assert (done.status, cause in done.err, done.err.strip().isprintable()) == (2, True, True)


def test_an_archive_damaged_anywhere_is_imported_or_refused_by_name(run, write):
    sound = zipped(PARTS)
    for at in range(0, len(sound), 7):
        path = write("d99c.zip", sound[:at] + bytes([sound[at] ^ 0x4E]) + sound[at + 1 :])
        done = run("directory", "import", path)
        assert done.status == 0 or (done.status == 2 and "d99c.zip" in done.err), done.err


@pytest.mark.parametrize("arguments", [EXPLAIN, REPLY, ("directory", "list"), ("guide", "list")])
def test_an_unreadable_data_folder(arguments, run, home):
    home.write_text("no folder")
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert f"data folder {home} could not be read" in done.err


def test_no_reply_is_written_without_the_partners_profile(run, in_use):
    change_partner("P", profile="bdew")
    with in_use("read_bytes"):
        done = run(*REPLY)
    assert (done.status, done.out, "partners.json could not be read" in done.err) == (2, "", True)


@pytest.mark.parametrize(("content", "cause"), [("{", "damaged"), ('{"format": 2}', "later")])
def test_partners_that_make_no_sense_are_told_and_left_for_the_window(content, cause, run, write):
    path = write("home/partners.json", content)
    done = run(*EXPLAIN, "--format", "json")
    assert (done.status, json.loads(done.out)["schema"], path.read_text()) == (1, 1, content)
    (line,) = done.err.splitlines()
    assert cause in line


def test_without_qt_windows_shows_its_own_message(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, *_rest: shown.append(text))
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        patch.setattr(app, "sys", SimpleNamespace(platform="win32", stderr=None))
        patch.setitem(sys.modules, "contrl_viewer.gui.shell.application", None)
        assert app.main([]) == 2
    (text,) = shown
    assert "Qt could not be loaded" in text
    assert "Windows 10 (version 1809)" in text
