"""The choice between readings of a message whose segments are out of order."""

import pytest

from contrl_viewer.check.run import check
from tests.check import planted_faults
from tests.check.test_check import HEAD, LINE, TAIL, faults, invoice
from tests.support import BODY, interchange, message, only, read, reference_file

LINES = [*LINE, "LIN+2", *LINE[1:], "LIN+3", *LINE[1:]]


def found(segments, library):
    return [each[:3] for each in faults(invoice(segments), library)]


def the_text(segments, library):
    (fault,) = check(read(invoice(segments)).interchanges, library).faults
    return fault.text


def test_a_fault_far_before_its_first_sign_is_found(d96a):
    amounts = [f"MOA+{code}:1" for code in (77, 79, 9, 86, 39)]
    segments = [*HEAD, "LIN+1", "QTY+47:1", "MOA+203:1", *amounts, *["TAX+7+VAT"] * 5]
    assert found(segments, d96a) == [("13", "UNS", 8)]


def test_the_qualifier_tells_a_missing_date_from_a_stray_reference(d96a):
    assert found([HEAD[0], "RFF+ON:1", "DTM+171:20260105:102", *TAIL], d96a) == [("13", "DTM", 2)]
    assert found([HEAD[0], "RFF+ON:1", HEAD[1], *TAIL], d96a) == [("15", "RFF", 3)]


def test_the_other_lines_show_that_a_trigger_is_missing(d96a):
    assert found([*HEAD, *LINES[:5], *LINES[6:], *TAIL], d96a) == [("13", "LIN", 10)]


@pytest.mark.parametrize("tag", ["LNI", "LIM", "lin", "LI", "LINN", "GIN"])
def test_a_mistyped_trigger_is_one_fault_that_names_the_tag(tag, d96a):
    segments = [*HEAD, *LINE, f"{tag}+2++4012345:EN", *LINE[1:], *TAIL]
    assert "Probably LIN" in the_text(segments, d96a)


def test_a_copied_trigger_is_a_repeat_and_another_one_shows_a_gap(d96a):
    def payment(*segments):
        body = ["BGM+452+P1+9", "DTM+137:20260105:102", "LIN+1", "FII+OR+1", *segments]
        text = interchange(message("'".join(body) + "'", identifier="PAYMUL:D:96A:UN"))
        return [each[:3] for each in faults(text, d96a)]

    assert payment("SEQ++1", "SEQ++1", "MOA+9:1") == [("35", "SEQ", 7)]
    assert payment("SEQ++1", "MOA+9:1", "MOA+9:1") == [("35", "MOA", 8)]
    assert payment("SEQ++1", "SEQ++2", "MOA+9:1") == [("13", "MOA", 6)]


def test_swapped_segments_are_named(d96a):
    segments = [*HEAD, *LINES[:6], LINES[7], LINES[6], *LINES[8:], *TAIL]
    assert "this IMD must come before the QTY" in the_text(segments, d96a)


def test_a_second_reading_is_named_only_when_it_is_as_likely(d96a):
    text = the_text([*HEAD, "LIN+1", "PRI+AAA:1", "MOA+23:1", *TAIL], d96a)
    assert "as likely" in text and "ALC" in text
    assert "as likely" not in the_text([*HEAD, *LINES[1:], *TAIL], d96a)


@pytest.mark.parametrize("count", [3, 700])
@pytest.mark.parametrize(
    "line",
    [
        ["LIN+1", "QTY+47:1", "IMD+F", "MOA+203:1"],
        ["LIN+1", "QTY+47:1", "PRI+AAA:1", "MOA+203:1"],
        ["LIN+1", "QTY+47:1", "COM+1:TE"],
        ["LIN+1", "QTY+47:1", "NAD+DP", "COM+1:TE"],
        ["LIM+1", "QTY+47:1", "PRI+AAA:1"],
    ],
)
def test_the_same_fault_in_every_group_gets_the_same_reading(line, count, d96a):
    readings = found([*HEAD, *line * count, *TAIL], d96a)
    kinds = {(code, tag, position % len(line)) for code, tag, position in readings}
    assert (len(readings), len(kinds)) == (count, 1)


@pytest.mark.parametrize(
    ("segment", "slip"),
    [
        ("LIN+1+++4012345678901:EN", "a “+” too many"),
        ("QTY++47:1", "a “+” too many"),
        ("LIN+1+4012345678901:EN", None),
        ("PRI+X+AAA:1.5", "an element too many"),
    ],
)
def test_a_shift_is_one_fault(segment, slip, d96a):
    line = [segment if each[:3] == segment[:3] else each for each in LINE]
    text = the_text([*HEAD, *line, *TAIL], d96a)
    assert slip is None or slip in text


def test_two_faults_in_a_segment_are_not_taken_for_a_shift(d96a):
    party = "NAD+BY+++NAME+STREET+CITY++1234567890+GERMANY"
    assert [each[3] for each in faults(invoice([*HEAD[:2], party, *TAIL]), d96a)] == [9, 10]


def test_faults_planted_in_public_files_are_placed(install, monkeypatch):
    reference_file("public-files")
    install("d01b")
    monkeypatch.setattr(planted_faults, "TRIES", 8)
    _messages, counts = planted_faults.measure(install("d96a"))
    total = counts["all"]
    assert total["found"] > 200
    assert total["exact"] >= 0.95 * total["found"] and total["alone"] >= 0.96 * total["found"]


@pytest.mark.parametrize("tag", ["GIN", "SEL", "CPS", "STS"])
def test_a_tag_mistyped_as_another_real_one_is_one_fault(d96a, tag):
    body = f"{BODY}{tag}+1++4711:EN'QTY+47:1'PRI+AAA:2'UNS+S'MOA+86:1'"
    (fault,) = check([only(interchange(message(body)))], d96a).faults
    assert (fault.place.position, "LIN" in fault.text) == (4, True)
