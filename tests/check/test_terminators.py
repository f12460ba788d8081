"""Service characters that were meant as text, and terminators that got lost."""

import pytest

from contrl_viewer.check import kinds
from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.lines import Lines
from tests.support import BODY, group, interchange, message, read


def faults(text):
    return check(read(text).interchanges, Library()).faults


def with_name(name):
    return interchange(message(f"{BODY}NAD+BY+++NAME'UNS+S'")).replace("NAME", name)


def test_a_release_character_before_a_plain_one_warns_at_that_value():
    (fault,) = faults(with_name("A:MONDAY? CALL"))
    place = fault.place
    assert (fault.code, fault.is_warning, place.element, place.component) == ("22", True, 5, 2)
    assert "“??”" in fault.text
    assert faults(with_name("MONDAY?? CALL?+?:?'")) == []


@pytest.mark.parametrize("name", ["O'BRIEN", "O'NEIL+STREET", "JONES' BAR", "O'bri", "KING'S"])
def test_a_terminator_in_a_value_is_one_fault_with_its_remedy(name):
    (fault,) = faults(with_name(name))
    assert (fault.place.position, "“?'”" in fault.text) == (5, True)
    assert fault.kind is kinds.SPLIT_OFF


def test_the_remedy_is_in_the_files_own_characters():
    (fault,) = faults("UNA:+.! ~" + with_name("O'BRIEN").replace("'", "~"))
    assert "“!~”" in fault.text


@pytest.mark.parametrize("tag", ["nad", "NA", "NADD"])
def test_a_mistyped_tag_is_not_taken_for_the_rest_of_a_value(tag):
    (fault,) = faults(with_name("A").replace("NAD", tag))
    assert "is not a segment tag" in fault.text


@pytest.mark.parametrize("instead", ["\n", "\r\n"])
@pytest.mark.parametrize("tag", ["UNB", "UNG", "UNT", "UNE"])
def test_an_envelope_segment_without_terminator_does_not_swallow_the_next(tag, instead):
    text = interchange(group("G1", message(), message(reference="2")))
    end = text.index("'", text.index(tag))
    text = text[:end] + instead + text[end + 1 :]
    document = read(text)
    assert document.interchanges[0].references == ["1", "2"]
    assert len(Lines(document)) == 12
    assert [(each.code, each.place.tag) for each in faults(text)] == [("22", tag)]


def test_a_unb_that_runs_straight_into_the_unh_is_noted():
    document = read(interchange().replace("R1'UNH", "R1UNH"))
    assert (document.interchanges[0].reference, document.interchanges[0].types) == (
        "R1",
        ["INVOIC"],
    )
    assert any("UNB has no terminator" in note for note in document.notes)


@pytest.mark.parametrize(
    "password", ["SESA'ME99", "X+Y+SESA9", "X+Y+A+SESA", "SESA'ME9+1", "A'ME9"]
)
def test_nothing_that_may_be_a_password_is_quoted(password):
    text = interchange(rest=f"+{password}")
    said = " ".join([*read(text).notes, *(each.text for each in faults(text))])
    assert said
    assert not any(piece in said for piece in ("SESA", "ME9", "digit 9", "“S”"))


def test_an_escape_from_a_log_only_warns():
    (fault,) = faults(with_name("X" * 33 + "&amp;"))
    assert (fault.code, fault.is_warning, "&amp;" in fault.text) == ("39", True, True)
