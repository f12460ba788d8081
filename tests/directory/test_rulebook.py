"""What is said to be unchecked, and which codes are no cause for a warning."""

import json

import pytest

from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from tests.small_directory import PARTS, zipped
from tests.support import interchange, message, only


def messages(*identifiers, body="AAA+A'BBB+1'"):
    return [only(interchange(*(message(body, n, each) for n, each in enumerate(identifiers))))]


def test_a_release_that_is_not_imported_is_said_once():
    kinds = ("INVOIC:D:96A:UN", "ORDERS:D:96A:UN", "ORDERS:D:96A:UN:EAN008", "ORDERS:D:03B:UN")
    found = messages(*kinds, "ORDERS:1:2:ZZ")
    assert check(found, Library()).unchecked[:2] == [
        "Not checked in INVOIC and ORDERS messages: segment order, code lists and the layout of "
        "AAA and BBB; D96A is not imported.",
        "Not checked in ORDERS messages: segment order, code lists and layouts; "
        "D03B is not imported.",
    ]
    assert Library().wanted_releases(found) == ["D96A", "D03B"]


@pytest.mark.parametrize(
    ("changes", "message_type", "said"),
    [
        ({}, "ABSENT", "segment order; D99C has no message ABSENT."),
        (
            {"BROKEN_D.99C": "?"},
            "BROKEN",
            "order; BROKEN could not be read from the archive of D99C.",
        ),
        ({"UNCL.99C": ""}, "TESTER", "code lists; the archive of D99C has no code lists."),
        (
            {"EDSD.99C": PARTS["EDSD.99C"].replace("BBB", "b")},
            "TESTER",
            "the layout of BBB; BBB could not be read from the archive of D99C.",
        ),
    ],
)
def test_what_an_archive_lacks_is_unchecked(changes, message_type, said, write):
    Library().import_archive(write("a.zip", zipped(PARTS | changes)))
    found = messages(f"{message_type}:D:99C:UN")
    result = check(found, Library())
    assert not result.faults and [each.endswith(said) for each in result.unchecked] == [True]
    assert Library().wanted_releases(found) == []


@pytest.mark.parametrize("lacking", ["", "BBB"])
def test_an_earlier_import_works_and_says_when_to_repeat_it(lacking, write, home):
    Library().import_archive(write("a.zip", zipped(PARTS)))
    path = home / "directories" / "D99C.json"
    record = json.loads(path.read_text())
    del record["lost"]
    record["segments"].pop(lacking, None)
    path.write_text(json.dumps(record))
    result = check(messages("TESTER:D:99C:UN"), Library())
    assert not result.faults
    assert ["import it again" in each for each in result.unchecked] == [True] * bool(lacking)
    assert ("import it again" in str(Library().summaries()[0])) == bool(lacking)
    assert "import it again" in check(messages("ABSENT:D:99C:UN"), Library()).unchecked[0]


@pytest.mark.parametrize(
    ("subset", "segment", "warns"),
    [
        (":2.8c", "RFF+Z13:1'", False),
        (":EAN008", "RFF+21E:1'", False),
        (":EAN008", "RFF+QQQ:1'", True),
        ("", "RFF+Z13:1'", True),
        ("", "EQD+CN+A1+45G1'", False),
    ],
)
def test_private_codes_give_no_warning(subset, segment, warns, d96a):
    faults = check(messages(f"ABSENT:D:96A:UN{subset}", body=segment), d96a).faults
    assert [fault.is_warning for fault in faults] == [True] * warns
