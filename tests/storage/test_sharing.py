"""Stored files that other programs, or other copies of ours, use at the same time."""

import errno
import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack

import pytest

from contrl_viewer.errors import InputError
from contrl_viewer.storage import locking, troubles
from contrl_viewer.storage.files import delete, write_atomically
from contrl_viewer.storage.settings import (
    Partner,
    change_partner,
    change_settings,
    load_partner,
    load_settings,
)
from tests.support import ROOT

WRITER = """
import sys
from contrl_viewer.storage import settings, troubles
print(flush=True)
name = input()
for number in range(40):
    settings.change_partner(f"{name}{number}", profile="un3")
    settings.remember_layout(f"{name}{number}", "AA==")
    assert settings.load_partner("OLD").profile == "bdew"
assert not troubles.take_untold()
"""
HOLDER = """
from contrl_viewer.storage.files import home
from contrl_viewer.storage.locking import locked
with locked(home() / "partners.json"):
    print(flush=True)
    input()
"""


def started(script):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    process = subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, **pipes)
    assert process.stdout.readline()
    return process


def test_two_processes_lose_none_of_each_others_changes(home):
    change_partner("OLD", profile="bdew")
    with ExitStack() as stack:
        writers = {name: stack.enter_context(started(WRITER)) for name in "AB"}
        for name, writer in writers.items():
            writer.stdin.write(f"{name}\n".encode())
            writer.stdin.flush()
    assert [writer.returncode for writer in writers.values()] == [0, 0]
    names = {f"{name}{number}" for name in "AB" for number in range(40)}
    assert set(json.loads((home / "partners.json").read_bytes())["partners"]) == {"OLD", *names}
    assert set(load_settings().layout) == names
    assert {path.suffix for path in home.iterdir()} == {".json", ".lock"}


def test_a_lock_holds_until_its_process_is_killed(monkeypatch):
    change_partner("OLD", profile="bdew")
    with started(HOLDER) as holder, monkeypatch.context() as patch:
        patch.setattr(locking, "_LONGEST_TURN", 0.05)
        with pytest.raises(InputError, match="in use by another"):
            change_partner("P", profile="un3")
        holder.kill()
    change_partner("P", profile="un4")
    assert load_partner("P").profile == "un4"


def test_a_drive_without_locks_still_stores(monkeypatch):
    def refuse(*_details):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locking, "_set_lock", refuse)
    change_partner("P", profile="un3")
    assert load_partner("P").profile == "un3"


@pytest.mark.parametrize("step", ["read_bytes", "replace"])
def test_a_file_that_is_briefly_in_use_is_waited_for(step, in_use):
    change_partner("OLD", profile="bdew")
    with in_use(step, times=3):
        change_partner("P", profile="un3")
    assert [load_partner(each).profile for each in ("OLD", "P")] == ["bdew", "un3"]
    assert troubles.take_untold() == []


@pytest.mark.parametrize("step", ["read_bytes", "replace"])
def test_a_file_that_stays_in_use_is_left_alone(step, in_use, home):
    change_partner("OLD", profile="bdew")
    before = {path: path.read_bytes() for path in home.iterdir()}
    with in_use(step), pytest.raises(InputError, match="used by another process"):
        change_partner("P", profile="un3")
    assert {path: path.read_bytes() for path in home.iterdir()} == before


def test_unreadable_partners_are_told_once_and_waited_for_once(in_use):
    change_partner("P", profile="un3")
    with in_use("read_bytes") as attempts:
        assert load_partner("P") == Partner()
        attempts.clear()
        assert (load_partner("P"), len(attempts)) == (Partner(), 1)
    (told,) = troubles.take_untold()
    assert "partners.json could not be read" in told
    assert load_partner("P").profile == "un3"


def test_settings_that_are_not_saved_are_told_once_each_time_it_starts(in_use):
    for folder in "ab":
        with in_use("replace"):
            change_settings(appearance="dark")
            change_settings(appearance="light")
        (told,) = troubles.take_untold()
        assert "not being saved" in told
        change_settings(open_folder=folder)


def test_deleting_waits_and_then_says_why_not(write, in_use):
    path = write("draft.json", "{}")
    with in_use("unlink"), pytest.raises(InputError, match="could not be deleted"):
        delete(path)
    with in_use("unlink", times=3):
        delete(path)
    assert not path.exists()
    delete(path)


@pytest.mark.skipif(os.name != "nt", reason="only Windows refuses this for an open file")
@pytest.mark.parametrize("action", [delete, lambda path: write_atomically(path, b"new")])
def test_a_file_that_is_really_open_is_waited_for(write, action):
    path = write("reply.edi", "old")
    scanner = threading.Timer(0.1, path.open("rb").close)
    scanner.start()
    action(path)
    scanner.join()
    assert not path.exists() or path.read_text() == "new"
