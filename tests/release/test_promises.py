"""What the first release promised. It wrote the JSON files here; prose is cut down to "…"."""

import json
import shutil
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest

from contrl_viewer.directory.library import Library
from contrl_viewer.storage import troubles
from contrl_viewer.storage.drafts import StoredDraft, StoredSubject, load_draft
from contrl_viewer.storage.settings import (
    Partner,
    Settings,
    change_partner,
    change_settings,
    load_partner,
    load_settings,
)
from tests.small_directory import PARTS, zipped
from tests.support import ROOT, draft_paths

HERE = Path(__file__).parent
# Better knowledge may lengthen or shorten these lists.
OPEN_LISTS = ("notes", "unchecked", "warnings", "alternatives")


def test_its_stored_files_open_whole(home):
    shutil.copytree(HERE / "stored", home)
    assert load_settings() == Settings([["a", "b"]], "o", "s", True, "dark", {"window": "AA=="})
    assert load_partner("P") == Partner("tag-not-counted", "expected-position", "bdew")
    assert load_draft(*draft_paths()) == StoredDraft(
        {"text": "UNB", "profile": "un3"}, StoredSubject("p", "cp850", "0")
    )
    release = Library().release("D99C")
    assert str(release.segment("AAA").element(2).component(2).format) == "n..5"
    assert release.structure("TESTER").children[1].first_tag == "AAA"
    assert release.codes("1111")["A"] == "First code"
    assert troubles.take_untold() == []


def test_a_change_keeps_the_rest_of_its_files_and_their_format(home):
    shutil.copytree(HERE / "stored", home)
    change_settings(open_folder="new")
    change_partner("Q", profile="un3")
    settings, partners = (
        json.loads((HERE / "stored" / f"{name}.json").read_bytes())
        for name in ("settings", "partners")
    )
    partners["partners"]["Q"] = {"profile": "un3"}
    assert json.loads((home / "settings.json").read_bytes()) == settings | {"open_folder": "new"}
    assert json.loads((home / "partners.json").read_bytes()) == partners


def broken_promises(old, new, path=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from broken_promises(old[key], new.get(key, ...), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new) and not path.endswith(OPEN_LISTS):
            yield f"{path} had {len(old)} members, and has {len(new)}"
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from broken_promises(*pair, f"{path}[{index}]")
    elif type(old) is not type(new) or old not in (new, "…"):
        yield f"{path} was {old!r}, and is {new!r}"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("explain", "explain subject.edi contrl.edi"),
        ("explain", "explain contrl.edi subject.edi"),
        ("explain-alone", "explain contrl.edi"),
        ("check", "check subject.edi"),
    ],
)
def test_its_commands_give_its_json(name, command, run, monkeypatch):
    monkeypatch.chdir(HERE)
    done = run(*command.split(), "--format", "json")
    promised = json.loads(Path(f"{name}.json").read_bytes())
    assert (done.status, list(broken_promises(promised, json.loads(done.out)))) == (1, [])


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("explain subject.edi contrl.edi --format html --force --message 1 --encoding cp850", 1),
        ("explain subject.edi contrl.edi --element-counting tag-not-counted --format text", 1),
        ("explain subject.edi contrl.edi --missing-segment expected-position", 1),
        ("check subject.edi --format text --encoding cp850", 1),
        ("check absent.edi", 2),
        ("reply subject.edi --receipt --lines --interchange R1 --encoding cp850", 0),
        *(
            (f"reply subject.edi --force --profile {each}", 0)
            for each in ("un", "eancom", "dakosy", "bdew")
        ),
    ],
)
def test_its_options_and_statuses_hold(command, status, run, monkeypatch):
    monkeypatch.chdir(HERE)
    done = run(*command.split())
    assert (done.status, bool(done.out)) == (status, status != 2)


def test_its_commands_that_write_files_hold(run, write, tmp_path):
    assert run("reply", HERE / "subject.edi", "--output", tmp_path / "reply.edi").status == 0
    assert run("check", tmp_path / "reply.edi").status == 0
    assert run("directory", "import", write("d99c.zip", zipped(PARTS))).status == 0
    assert run("directory", "list").out.startswith("D99C")
    assert run("directory", "remove", "D99C").status == 0


def test_its_entry_points_are_there():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert callable(resolve_name(project["scripts"]["contrl"]))
    assert callable(resolve_name(project["gui-scripts"]["contrl-viewer"]))
    assert "edifact" in resolve_name(project["entry-points"]["pygments.lexers"]["edifact"]).aliases
