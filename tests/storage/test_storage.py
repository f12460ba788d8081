import json
import os

import pytest

from contrl_viewer.errors import InputError
from contrl_viewer.storage import troubles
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


def test_a_later_format_is_never_overwritten(write):
    path = write("home/partners.json", '{"format": 2, "partners": []}')
    with pytest.raises(InputError, match="later version"):
        change_partner("P", profile="un3")
    assert json.loads(path.read_text())["format"] == 2


@pytest.mark.parametrize(
    "content",
    ['{"format": 1, "partners": {', "", "[" * 100_000, '{"format": 1, "partners": 3}'],
    ids=len,
)
def test_damaged_partners_are_set_aside_and_told_once(write, home, content):
    earlier = write("home/partners.damaged", "earlier")
    write("home/partners.json", content)
    assert load_partner("P") == load_partner("Q") == Partner()
    (told,) = troubles.take_untold()
    assert str(home / "partners.2.damaged") in told
    assert (earlier.read_text(), (home / "partners.2.damaged").read_text()) == ("earlier", content)


def test_a_change_sets_damaged_settings_aside(write, home):
    write("home/settings.json", '{"format": 1, "recent": [')
    change_settings(search_folder="x")
    assert load_settings().search_folder == "x"
    assert (home / "settings.damaged").read_text().endswith("[")
    assert "settings were damaged" in troubles.take_untold()[0]


def test_a_change_keeps_fields_that_it_does_not_know(write):
    path = write("home/partners.json", '{"format": 1, "partners": {"P": {"later": 1}}}')
    change_partner("P", profile="un3")
    assert json.loads(path.read_text())["partners"] == {"P": {"later": 1, "profile": "un3"}}


def test_values_of_the_wrong_kind_fall_back_to_defaults(write):
    write(
        "home/settings.json",
        '{"format": 1, "recent": [3, ["a"]], "open_folder": 7, "layout": {"x": 1}}',
    )
    assert load_settings() == Settings(recent=[["a"]])


def test_an_unreadable_data_folder_is_told_as_one_trouble(home):
    home.write_text("no folder")
    assert (load_settings(), load_partner("P")) == (Settings(), Partner())
    change_settings(appearance="dark")
    (told,) = troubles.take_untold()
    assert f"data folder {home} could not be read" in told
