import json
import os
from pathlib import Path

import pytest

from contrl_viewer.edifact.document import read_bytes
from contrl_viewer.gui.editing import draft_file
from contrl_viewer.gui.editing.recovery import find_subject, stored_subject
from contrl_viewer.progress import unwatched
from contrl_viewer.storage import files
from contrl_viewer.storage.drafts import StoredDraft, keep_draft, new_draft_path
from tests.support import draft_paths, interchange, message

SUBJECT = interchange(message())


@pytest.fixture
def subject(write):
    return write("subject.edi", SUBJECT)


@pytest.fixture
def draft(user, asked, subject):
    """What a process leaves that dies with a report made."""
    user.drop(subject)
    user.press("Ctrl+R")
    user.click_text(user.tab.subject.source, "A1")
    user.press("Ctrl+J", "Return")
    (path,) = draft_paths()
    content, asked.choice = path.read_bytes(), "&Discard"
    user.press("Ctrl+W")
    path.write_bytes(content)
    return path


@pytest.fixture
def restart(launch):
    def start():
        user = launch()
        user.window.starter.recover()
        user.settle()
        return user

    return start


def test_a_changed_subject_is_noticed(draft, subject, restart):
    subject.write_text(SUBJECT.replace("A1", "B2"))
    tab = restart().tab
    assert (tab.session.subject, tab.banner.headline.text()) == (
        None,
        "The reports may not fit their file",
    )
    assert "subject.edi has changed" in tab.session.doubt


def test_an_interchange_put_in_front_is_passed_over(draft, subject, restart):
    subject.write_text(SUBJECT.replace("A1", "B2") + SUBJECT)
    session = restart().tab.session
    assert (session.interchange.start, session.doubt) == (len(SUBJECT), "")


def test_the_path_is_not_forgotten_while_the_file_is_away(draft, subject, restart):
    before = json.loads(draft.read_text())
    subject.unlink()
    user = restart()
    user.choose("make_receipt")
    after = json.loads(draft.read_text())
    assert {key for key in before if before[key] != after[key]} == {"text"}


def test_a_draft_of_the_first_release_finds_its_interchange(draft, subject, restart):
    record = json.loads(draft.read_text())
    del record["subject_digest"], record["pasted_bytes"]
    draft.write_text(json.dumps(record))
    other = SUBJECT.replace("R1", "R2")
    subject.write_text(other + SUBJECT)
    session = restart().tab.session
    assert session.interchange.reference == "R1"
    assert "check each report" in session.doubt


@pytest.mark.parametrize("lock", ["", "1\nother\nanother-computer\nid\nboot\n"])
def test_a_lock_that_nobody_holds_hides_nothing(draft, restart, lock):
    draft.with_suffix(".lock").write_text(lock)
    assert restart().tab.is_modified
    assert restart().tab is None


def test_a_draft_is_shown_where_no_lock_can_be_made(draft, restart, monkeypatch):
    monkeypatch.setattr(draft_file.DraftFile, "claim", lambda _self: False)
    assert restart().tab.is_modified


@pytest.mark.parametrize("content", ['{"format": 1, "te', '{"format": 1, "text": 3}'])
def test_a_damaged_draft_is_reported_once_and_kept(write, restart, content):
    path = write("home/drafts/1.json", content)
    assert "damaged" in restart().window.statusBar().currentMessage()
    assert restart().window.statusBar().currentMessage() == ""
    assert path.with_suffix(".damaged").read_text() == content


def test_a_draft_of_a_later_release_stays(write, restart):
    path = write("home/drafts/1.json", '{"format": 2}')
    assert "later version" in restart().asked.questions[-1]
    assert draft_paths() == [path]


def kill_a_write(path, monkeypatch):
    def die(*_paths):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(Path, "replace", die)
        files.write_atomically(path, b"half")


def test_killed_writes_are_cleared_up(write, restart, monkeypatch):
    lock, old = write("home/drafts/1.lock", ""), write("home/drafts/.0123456789ab.tmp", "")
    os.utime(old, (0, 0))
    kill_a_write(lock.with_suffix(".json"), monkeypatch)
    restart()
    assert not any(lock.parent.iterdir())
    saved = write("out/reply.edi", "old")
    kill_a_write(saved, monkeypatch)
    files.write_new(saved, b"new", [])
    assert list(saved.parent.iterdir()) == [saved]


def test_another_kind_of_draft_is_no_reply(home, restart):
    keep_draft(new_draft_path("other"), StoredDraft({"rows": [[1]]}))
    assert (restart().tab, list(home.glob("drafts/*.json"))) == (None, [])
    assert len(draft_paths("other")) == 1


@pytest.mark.parametrize("codec", ["latin-1", "cp500", "utf-16"])
def test_a_subject_without_a_file_comes_back_as_it_was(codec):
    document = read_bytes(SUBJECT.replace("A1", "Ä1").encode(codec), "pasted")
    found, _ = find_subject(stored_subject(document, document.interchanges[0]), unwatched)
    assert found.source.data == document.source.data
