import io
import zipfile

import pytest

from contrl_viewer.directory.builtin import common_release
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.readers import source
from contrl_viewer.errors import InputError
from tests.small_directory import PARTS, zipped
from tests.support import interchange, message, only, reference_file

# Counted in each archive by other marks than the parser uses ("Repr:", "Desc:", file names).
OFFICIAL = {
    "d93a": (55, 89, 121, 344, 0),
    "d94a": (68, 93, 124, 356, 171),
    "d95b": (115, 126, 160, 459, 205),
    "d96a": (125, 127, 161, 462, 208),
    "d97a": (143, 136, 174, 535, 228),
    "d99b": (180, 152, 194, 622, 258),
    "d00b": (191, 158, 200, 644, 269),
    "d01b": (194, 158, 200, 641, 268),
    "d02b": (194, 155, 198, 643, 269),
    "d04b": (192, 156, 198, 650, 268),
    "d11b": (194, 156, 198, 648, 272),
    "d16a": (195, 156, 198, 646, 272),
    "d21b": (195, 156, 199, 649, 272),
}


def numbers(spec):
    return spec.id, spec.is_mandatory, spec.format, spec.repeats, [*map(numbers, spec.components)]


@pytest.mark.parametrize("name", OFFICIAL)
def test_an_official_archive_imports_whole(name, install):
    release = install(name).release(name.upper())
    kinds = ("messages", "segments", "composites", "elements", "codes")
    assert tuple(len(release.record[kind]) for kind in kinds) == OFFICIAL[name]
    assert not any(release.record["lost"].values())
    assert [each.id for each in release.segment("DTM").element(2).components] == [
        "2005",
        "2380",
        "2379",
    ]
    assert [slot.name for slot in release.structure("INVOIC").children[:3]] == ["UNH", "BGM", "DTM"]
    assert release.codes("1225").get("9") == (None if name == "d93a" else "Original")


@pytest.mark.parametrize("name", ["D96A", "D01B"])
def test_the_built_in_tables_have_the_official_numbers_and_formats(name, install):
    official, built_in = install(name.lower()).release(name), common_release(name)
    assert len(built_in.record["segments"]) >= 40
    for tag in built_in.record["segments"]:
        ours, theirs = (each.segment(tag).elements for each in (built_in, official))
        assert [*map(numbers, ours)] == [*map(numbers, theirs)], tag


def test_names_that_run_on_and_nested_groups_are_read(write):
    library = Library()
    assert library.import_archive(write("any.zip", zipped(PARTS))).name == "D99C"
    release = Library().release("D99C")
    assert release.codes("1111") == {
        "A": "First code",
        "B2": "Second code with a name that runs on",
    }
    assert numbers(release.segment("AAA").element(2))[:4] == ("C111", True, None, 2)
    outer = release.structure("TESTER").children[1]
    assert (outer.name, outer.repeats, [each.name for each in outer.children]) == (
        "SG1",
        9,
        ["AAA", "SG2"],
    )


def imported(write, **changes):
    """The small directory, with (old, new) replaced in the parts that are named."""
    parts = dict(PARTS)
    for name, (old, new) in changes.items():
        assert old in parts[f"{name}.99C"]
        parts[f"{name}.99C"] = parts[f"{name}.99C"].replace(old, new)
    Library().import_archive(write("any.zip", zipped(parts)))
    return Library().release("D99C")


def outline(slot):
    return [{each.name: outline(each)} if each.children else each.name for each in slot.children]


@pytest.mark.parametrize(
    "change",
    [
        {"EDSD": ("       AAA  FIRST", "    *#|AAA  FIRST")},
        {"TESTER_D": ("0010   UNH", "0010 S UNH")},
        {"TESTER_D": ("0030   AAA", "0030 *|AAA")},
        {"TESTER_D": ("1             │", "1────────────┘│")},
        {"TESTER_D": ("0060   UNT", "0055 - AAA First                 M   1\n0060   UNT")},
        {"UNCL": ("A     First", "A     \tFirst")},
    ],
    ids=["touching marks", "mark S", "marks in a table", "stray corner", "deleted row", "tab"],
)
def test_an_oddly_written_part_loses_nothing(change, write):
    assert imported(write, **change).record == imported(write).record


def test_what_a_deleted_group_keeps_moves_up(write):
    release = imported(write, TESTER_D=("0040  ", "0040 -"))
    assert outline(release.structure("TESTER")) == ["UNH", {"SG1": ["AAA", "BBB"]}, "UNT"]


def test_what_the_indexes_list_but_cannot_be_read_is_stored(write):
    parts = {
        **PARTS,
        "EDMDI1.99C": "   Code   Name\n+  ABSENT Absent message  1\n-  FORMER Former message  1\n",
        "EDSDI1.99C": "   AAA  First\nX| CCC  Third\n   UNH  Message header\n",
        "BROKEN_D.99C": "no table",
    }
    summary = Library().import_archive(write("any.zip", zipped(parts)))
    assert summary.note == "CCC, ABSENT and BROKEN could not be read"
    assert Library().release("D99C").lost("messages") == ["ABSENT", "BROKEN"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"not an archive", "damaged or not a ZIP"),
        (zipped(PARTS)[:-40], "damaged"),
        (zipped({"readme.txt": "x"}), "not a whole UN/EDIFACT directory"),
        (zipped({k: v for k, v in PARTS.items() if k != "EDCD.99C"}), "no composites"),
        (zipped({**PARTS, "EDED.99C": "nothing"}), "does not define"),
        (zipped({**PARTS, "UNCL.ZIP": "broken"}), "damaged"),
    ],
    ids=range(6),
)
def test_a_damaged_archive_is_refused_and_changes_nothing(content, cause, write, home):
    Library().import_archive(write("good.zip", zipped(PARTS)))
    before = {path: path.read_bytes() for path in home.rglob("*.*")}
    with pytest.raises(InputError, match=cause):
        Library().import_archive(write("bad.zip", content))
    assert {path: path.read_bytes() for path in home.rglob("*.*")} == before


@pytest.mark.parametrize("limit", ["MAX_FILE_SIZE", "MAX_UNPACKED_SIZE"])
def test_an_oversized_archive_is_refused(limit, write, monkeypatch):
    monkeypatch.setattr(source, limit, 300)
    with pytest.raises(InputError, match="too large"):
        Library().import_archive(write("big.zip", zipped(PARTS)))


def test_an_archive_inside_a_download_archive_is_found(write):
    outer = io.BytesIO()
    with zipfile.ZipFile(outer, "w") as download:
        download.write(reference_file("directories/d93a.zip"), "d93a.zip")
    assert Library().import_archive(write("download.zip", outer.getvalue())).name == "D93A"


def test_a_damaged_stored_release_is_reported_and_can_be_removed(write):
    write("home/directories/D96A.json", "{")
    library = Library()
    assert not library.rulebook_for(only(interchange()).message(0)).is_imported
    assert "Import D96A again" in library.problems["D96A"]
    assert library.remove("d.96a") == "D96A"
    assert Library().summaries() == []


def test_another_release_gets_names_but_no_formats():
    rulebook = Library().rulebook_for(
        only(interchange(message(identifier="INVOIC:D:07A:UN"))).message(0)
    )
    assert rulebook.segment("NAD").name == "Party and address"
    assert rulebook.binding_segment("NAD") is None
    assert "D07A is not imported" in rulebook.limitation
