import json
import os
import shutil
from pathlib import Path

import pytest

from contrl_viewer.directory.library import Library
from contrl_viewer.errors import InputError
from contrl_viewer.storage.drafts import StoredDraft, StoredSubject, draft_paths, load_draft
from contrl_viewer.storage.files import write_atomically
from contrl_viewer.storage.settings import (
    Partner,
    Settings,
    change_partner,
    change_settings,
    load_partner,
    load_settings,
)


def test_a_failed_write_keeps_the_old_file_and_leaves_no_litter(write, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = write("out/reply.edi", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, b"new")
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [
        ("reply.edi", "old")
    ]


def test_format_1_as_released_opens_whole(home):
    shutil.copytree(Path(__file__).with_name("format-1"), home)
    assert load_settings() == Settings([["a", "b"]], "o", "s", True, "dark", {"window": "AA=="})
    assert load_partner("P") == Partner("tag-not-counted", "expected-position", "bdew")
    assert load_draft(*draft_paths()) == StoredDraft(
        {"text": "UNB", "profile": "un3"}, StoredSubject("p", "cp850", "0")
    )
    release = Library().release("D99C")
    assert str(release.segment("AAA").element(2).component(2).format) == "n..5"
    assert release.structure("TESTER").children[1].first_tag == "AAA"
    assert release.codes("1111")["A"] == "First code"


def test_a_later_format_is_never_overwritten(write):
    path = write("home/partners.json", '{"format": 2, "partners": []}')
    with pytest.raises(InputError, match="later version"):
        change_partner("P", profile="un3")
    assert json.loads(path.read_text())["format"] == 2


def test_damaged_settings_are_set_aside_rather_than_lost(write, home):
    write("home/settings.json", '{"format": 1, "recent": [')
    assert load_settings() == Settings()
    change_settings(search_folder="x")
    assert load_settings().search_folder == "x"
    assert (home / "settings.damaged").read_text().endswith("[")


def test_values_of_the_wrong_kind_fall_back_to_defaults(write):
    write(
        "home/settings.json",
        '{"format": 1, "recent": [3, ["a"]], "open_folder": 7, "layout": {"x": 1}}',
    )
    assert load_settings() == Settings(recent=[["a"]])
