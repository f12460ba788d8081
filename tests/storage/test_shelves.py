"""Stored releases and guides that are damaged, at any depth."""

import json

import pytest

from contrl_viewer.directory.library import Library
from tests.directory.small_guide import as_xml
from tests.small_directory import PARTS, zipped
from tests.support import interchange, message


def damaged_copies(value):
    """Each has one member replaced by something of another kind."""
    yield 1.5
    if isinstance(value, dict):
        for key in value:
            yield from (value | {key: each} for each in damaged_copies(value[key]))
    elif isinstance(value, list):
        for at in range(min(len(value), 4)):
            yield from ([*value[:at], each, *value[at + 1 :]] for each in damaged_copies(value[at]))


@pytest.fixture
def release(write, home):
    Library().import_archive(write("d99c.zip", zipped(PARTS)))
    subject = interchange(message("AAA+A:1'BBB+x'", identifier="TESTER:D:99C:UN"))
    return home / "directories" / "D99C.json", write("subject.edi", subject)


@pytest.fixture
def guide(write, home):
    kind, version = (name := Library().import_guide(write("g.xml", as_xml())).name).split()
    subject = interchange(message("BGM+x'DTM+137'", identifier=f"{kind}:D:18A:UN:{version}"))
    return home / "guides" / f"{name}.json", write("subject.edi", subject)


@pytest.mark.parametrize("kind", ["release", "guide"])
def test_damage_is_named_or_makes_no_difference(kind, request, run):
    path, subject = request.getfixturevalue(kind)
    sound = run("check", subject)
    for record in damaged_copies(json.loads(path.read_bytes())):
        path.write_text(json.dumps(record))
        done = run("check", subject)
        if done.status == 2:
            assert f"{path} is damaged. Import {path.stem} again." in done.err
        else:
            assert done == sound, record


def test_a_damaged_release_stops_a_reply_but_is_listed_and_removed(release, run):
    path, subject = release
    path.write_text("{")
    done = run("reply", subject)
    assert (done.status, done.out) == (2, "")
    assert "damaged" in run("directory", "list").out
    assert [run("directory", "remove", "D99C").status, run("reply", subject).status] == [0, 0]


def test_an_unreadable_shelf_is_not_called_empty(write, run):
    write("home/directories", "no folder")
    done = run("directory", "list")
    assert (done.status, "directories could not be read" in done.err) == (2, True)


def test_removing_waits_for_a_file_in_use(release, in_use):
    with in_use("unlink", times=2):
        Library().remove("D99C")
    assert not release[0].exists()
