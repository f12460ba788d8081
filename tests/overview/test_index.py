import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from contrl_viewer.directory.library import Library
from contrl_viewer.overview import index, loading, survey
from tests.support import ROOT


@pytest.fixture
def look(desk):
    desk.exchange("1", "A")
    desk.exchange("2", "B", action="4")

    def states():
        overview = survey.survey(desk.folders, Library())
        return {row.sent.reference: row.status + "!" * row.is_open for row in overview.rows}

    assert states() == KNOWN
    return states


KNOWN = {"1": "accepted", "2": "rejected!"}


def forbid_reading(monkeypatch):
    monkeypatch.setattr(loading, "read_contents", lambda *_, **__: pytest.fail("it was read"))


def test_the_next_run_reads_nothing_and_the_index_holds_no_content(look, home, monkeypatch):
    forbid_reading(monkeypatch)
    assert look() == KNOWN
    assert b"RFF" not in (home / "index.sqlite").read_bytes()


def test_a_deleted_answer_is_forgotten(look, desk):
    min(desk.received.iterdir()).unlink()
    assert look()["1"] == "unanswered!"


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"no database",
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + bytes(len(data) - 4096),
        lambda data: data.replace(b'"rejected"', b'"accepted"'),
        lambda data: data.replace(b"entries_", b"another_"),
    ],
)
def test_a_damaged_index_costs_only_a_rebuild(look, home, damage, monkeypatch):
    path = home / "index.sqlite"
    path.write_bytes(damage(path.read_bytes()))
    assert look() == KNOWN
    look()
    forbid_reading(monkeypatch)
    assert look() == KNOWN


def test_a_locked_index_is_done_without(look, desk, home, monkeypatch):
    monkeypatch.setattr(index, "_PATIENCE", 0.01)
    with closing(sqlite3.connect(home / "index.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert look() == KNOWN
    assert (home / "index.sqlite").exists()


def test_two_processes_share_it(desk):
    desk.fill(150)
    start = "import sys; from contrl_viewer.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", start, "status", *desk.folders]
    both = [subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) for _ in range(2)]
    first, second = (each.communicate()[0] for each in both)
    assert first == second
    assert first.startswith(b"3 of 150 interchanges")


@pytest.mark.parametrize("is_known", [True, False])
def test_a_folder_that_is_away_makes_no_answer_missing(look, desk, home, is_known):
    desk.send("3", "C")
    desk.received.rename(desk.received.with_name("elsewhere"))
    if not is_known:
        (home / "index.sqlite").unlink()
    expected = KNOWN if is_known else dict.fromkeys(KNOWN, "unanswered")
    assert look() == expected | {"3": "unanswered"}
    desk.received.with_name("elsewhere").rename(desk.received)
    assert look() == KNOWN | {"3": "unanswered!"}


def test_an_empty_mount_point_is_away(look, desk, monkeypatch):
    for each in [*desk.received.iterdir()]:
        each.unlink()
    real = survey.mount_of
    monkeypatch.setattr(
        survey, "mount_of", lambda path: (-1, True) if Path(path) == desk.received else real(path)
    )
    assert look() == KNOWN


def test_a_locked_file_is_listed_and_tried_again(look, desk, monkeypatch):
    path, real = desk.send("3", "C"), Path.read_bytes

    def refuse(file):
        if file == path:
            raise PermissionError(13, "It is in use")
        return real(file)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", refuse)
        assert [*survey.survey(desk.folders, Library()).unread] == [str(path)]
    assert "3" in look()
