"""Checking and naming by a guide."""

import gc
import weakref

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.check.run import check
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import position_place
from tests.directory.small_guide import IDENTIFIER, as_xml, coded, parcel, reference, structure
from tests.support import contrl, findings, interchange, message, only

DATE, SHIPPER, RECEIVER = "DTM+137:202601050800?+00:303'", "NAD+MS+1::9'", "NAD+MR+2::293'"
SMALL, LARGE = "LIN++Z01'RFF+Z11:123'", "LIN++Z02'RFF+Z11:EURO'"
BODY = DATE + SHIPPER + RECEIVER + SMALL + LARGE


def subject(old="", new="", identifier=IDENTIFIER):
    assert old in BODY
    return interchange(message(BODY.replace(old, new), "1", identifier))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        (SHIPPER + RECEIVER, RECEIVER + SHIPPER + "CTA+IC'"),
        (SMALL + LARGE, ""),
        (SMALL + LARGE, (LARGE + SMALL) * 200),
        ("RFF+Z11:123'", "RFF+Z12:A'RFF+Z11:123'RFF+Z12:B'"),
        ("RFF+Z11:EURO'", "RFF+Z11:WOOD'RFF+Z11:EURO'"),
    ],
    ids=range(6),
)
def test_variants_come_in_any_order(old, new, guided):
    result = check([only(subject(old, new))], guided)
    assert (result.faults, result.unchecked) == ([], [])


@pytest.mark.parametrize(
    ("old", "new", "code", "position", "words"),
    [
        (":303", ":304", "12", 2, "PARCEL 1.0a allows only 303 here"),
        ("DTM+137", "DTM+138", "12", 2, "allows only 137 here"),
        ("NAD+MR", "NAD+XX", "12", 4, "allows only MS or MR here"),
        ("LIN++Z02", "LIN++Z09", "12", 7, "allows only Z01 or Z02 here"),
        (SHIPPER, "", "13", 2, "NAD+MS (Shipper) belongs here"),
        (RECEIVER, "", "13", 3, "NAD+MR (Receiver) belongs here"),
        (SHIPPER, "CTA+IC'", "13", 2, "NAD+MS (Shipper) belongs here"),
        ("RFF+Z11:123'", "RFF+Z12:A'", "13", 5, "RFF+Z11 (Seal) belongs here"),
        ("Z11:EURO", "Z11:WOOD", "13", 7, "RFF+Z11 (Pallet) belongs here"),
        ("LIN++Z01'", "", "13", 4, "LIN++Z01 (Small parcel) belongs here"),
        ("MS+1::9", "MS+1", "13", 3, "Issuer (3055) is required in PARCEL 1.0a"),
        ("MS+1::9", "MS+1:X:9", "15", 3, "List (1131) must be empty"),
        ("LIN++Z01", "LIN+1+Z01", "15", 5, "Line (1082) must be empty"),
        (DATE, DATE + "FTX+AAI'", "15", 3, "does not use FTX"),
        (RECEIVER, RECEIVER + "CTA+IC'", "15", 5, "CTA"),
        ("NAD+MR", "NAS+MR", "15", 4, "Probably NAD"),
        ("MS+1::9", "MS+1::9+A+B", "16", 3, "has 4 data elements"),
        ("Z11:123'", "Z11:123'" + "RFF+Z12:A'" * 3, "35", 9, "RFF+Z12 (Label) may occur 2 times"),
        (RECEIVER, RECEIVER + SHIPPER, "36", 5, "NAD+MS (Shipper) opens, may occur once"),
        ("Z11:123", "Z11:1234", "39", 6, "exactly 3 are required (n3)"),
    ],
)
def test_a_fault_is_one_error_that_names_the_guide(old, new, code, position, words, guided):
    (fault,) = check([only(subject(old, new))], guided).faults
    assert (fault.code, fault.place.position, fault.is_warning) == (code, position, False)
    assert words in fault.text and "PARCEL 1.0a" in fault.text


def test_names_and_codes_are_those_of_the_variant(guided):
    found = only(subject()).message(0)
    rulebook = guided.rulebook_for(found)
    seal, pallet = position_place(found, 6), position_place(found, 8)
    assert [rulebook.layout_at(each).name for each in (seal, pallet)] == ["Seal", "Pallet"]
    assert rulebook.spec_at(seal.inside(2, 2)).name == "Seal number"
    assert rulebook.codes_at(seal.inside(2, 2)) == {}
    assert rulebook.codes_at(pallet.inside(2, 2)) == {"EURO": "Means EURO"}
    assert rulebook.meaning_of("EURO", rulebook.spec_at(pallet.inside(2, 2))) == "Means EURO"
    assert (rulebook.source_of("RFF"), rulebook.source_of("UNB")) == ("PARCEL 1.0a", "syntax 3")


def test_a_gap_is_named_by_the_variant_that_is_missing(guided):
    (fault,) = check([only(subject(RECEIVER, ""))], guided).faults
    assert guided.rulebook_at(fault.place).layout_at(fault.place).name == "Receiver"


@pytest.mark.parametrize(
    ("identifier", "reason"),
    [
        ("PARCEL:D:18A:UN:1.0b", "the guide PARCEL 1.0b is not imported (only 1.0a)"),
        ("PARCEL:D:18A:UN:1.0A", "the guide PARCEL 1.0A is not imported (only 1.0a)"),
        ("PARCEL:D:18A:UN", "the UNH names no version of a guide (imported: 1.0a)"),
        ("UTILMD:D:11A:UN:S2.1", "the guide UTILMD S2.1 is not imported from Word or XML"),
    ],
)
def test_no_other_version_is_applied(identifier, reason, guided):
    found = only(subject(":303", ":719", identifier))
    result = check([found], guided)
    assert not result.faults and result.unchecked[0].endswith(f"; {reason}.")
    assert reason[1:] in guided.rulebook_for(found.message(0)).limitation


@pytest.mark.parametrize(
    ("old", "new", "reports", "words"),
    [
        (":303", ":304", "UCS+2'UCD+12+2:3'", "allows only 303"),
        ("MS+1::9", "MS+1:X:9", "UCS+3'UCD+12+3:2'", "must be empty"),
        ("NAD+MR", "NAD+XX", "UCS+4+15'", "allows only MS or MR"),
        (SHIPPER, "", "UCS+2+13'", "NAD+MS"),
    ],
)
def test_the_guide_confirms_a_report(old, new, reports, words, guided):
    (finding,) = findings(subject(old, new), contrl(f"UCM+1+{IDENTIFIER}+4'{reports}"), guided)
    assert finding.is_confirmed and words in finding.explanation


SEGMENTS = [f"{each}'" for each in BODY.split("'")[:-1]]
SEGMENTS += ["CTA+IC'", "RFF+Z12:A'", "RFF+Z11:WOOD'", "RFF+Z11:1X'", "NAD+MS+1:X'", "LIN+1'", "X'"]


@given(st.lists(st.sampled_from(SEGMENTS), max_size=12))
def test_the_fast_path_hides_no_fault_of_a_variant(guided, segments):
    found = only(interchange(message("".join(segments), "1", IDENTIFIER)))
    rulebook, faults = guided.rulebook_for(found.message(0)), check([found], guided).faults
    for position in range(2, len(segments) + 2):
        place = position_place(found.message(0), position)
        if rulebook.binding_layout_at(place) and segment_faults(place, rulebook):
            assert any(each.place.segment == place.segment for each in faults)
        if rulebook.has_wrong_qualifier(place) and rulebook.binding_layout_at(place):
            assert segment_faults(place, rulebook)
    assert faults or {DATE, SHIPPER, RECEIVER} <= set(segments)


def test_a_reading_does_not_keep_its_file(guided):
    found = only(subject())
    check([found], guided)
    kept = weakref.ref(found)
    del found
    gc.collect()
    assert kept() is None


@pytest.mark.parametrize("repeats", [1, 200])
def test_groups_that_start_alike_are_told_apart_by_their_later_values(repeats, write):
    def twin(code):
        return parcel(code, "Z01", reference(code, "R", 1, "Z11", coded("1154", "X", code), code))

    parts = structure()
    parts[4:6] = twin("EURO"), twin("WOOD")
    library = Library()
    library.import_guide(write("twins.xml", as_xml(parts)))

    def codes_for(*values):
        body = "".join(f"LIN++Z01'RFF+Z11:{each}'" for each in values)
        return [each.code for each in check([only(subject(SMALL + LARGE, body))], library).faults]

    assert codes_for(*["WOOD", "EURO"] * repeats) == []
    assert codes_for(*["WOOD", "EURO"] * repeats, "IRON") == ["12"]
