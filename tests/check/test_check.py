import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from tests.support import BODY, group, interchange, message, only, read

HEAD = ["BGM+380+A1+9", "DTM+137:20260105:102", "NAD+BY+++NAME", "CUX+2:EUR:4"]
LINE = ["LIN+1", "IMD+F++:::OATS", "QTY+47:12", "MOA+203:1.5", "PRI+AAA:3"]
TAIL = ["UNS+S", "MOA+86:18"]


def faults(text, library=None):
    result = check(read(text).interchanges, library or Library())
    return [
        (
            f"{f.code}{'?' * f.is_warning}",
            f.place.tag,
            f.place.position,
            f.place.element,
            f.place.component,
        )
        for f in result.faults
    ]


def invoice(segments):
    return interchange(message("".join(f"{each}'" for each in segments)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (interchange(), None),
        (interchange(group("G1", message()), group("G2", message())), None),
        (interchange(message(), message(identifier="ORDERS:D:96A:UN")), None),
        (interchange().replace("UNT+4", "UNT+5"), ("29", "UNT", 4, 2, None)),
        (interchange().replace("UNT+4+1", "UNT+004+2"), ("28", "UNT", 4, 3, None)),
        (interchange().replace("UNT+4", "UNT+X"), ("37", "UNT", 4, 2, None)),
        (interchange().replace("UNT+4+1'", ""), ("13", "UNT", 3, None, None)),
        (interchange().replace("UNZ+1", "UNZ+2"), ("29", "UNZ", None, 2, None)),
        (interchange().replace("UNZ+1+R1'", ""), ("13", "UNZ", None, None, None)),
        (interchange().replace("UNOC:3", "UNOC:7"), ("2", "UNB", None, 2, 2)),
        (interchange().replace("260105:0900", "20260105:0900"), ("39", "UNB", None, 5, 1)),
        (
            interchange(group("G1", message())).replace("UNE+1+G1'", ""),
            ("13", "UNE", None, None, None),
        ),
        (
            interchange(group("G1", message())).replace("UNE+1", "UNE+3"),
            ("29", "UNE", None, 2, None),
        ),
        (interchange(group("G1", message()), message()), ("30", None, None, None, None)),
        (interchange(group("G1")), ("32", None, None, None, None)),
        (interchange(group("G1", message()), group("G1", message())), ("26", "UNG", None, 6, None)),
        (interchange(message(), message()), ("26", "UNH", 1, 2, None)),
        (interchange() + interchange(), ("26", "UNB", None, 6, None)),
        (interchange(message() + BODY), ("33", "BGM", None, None, None)),
        ("UNA++.? '" + interchange(), ("20", "UNA", None, None, None)),
        (interchange("UNO+P+1:A+13+2'ABCUNP+2+P'", syntax="UNOC:4"), ("29", "UNO", 1, 5, 1)),
        (interchange("UNO+P+1:A+13+3'ABCUNP+3+P'", syntax="UNOC:4"), None),
    ],
)
def test_envelopes(text, expected):
    assert faults(text) == ([expected] if expected else [])


@pytest.mark.parametrize(
    ("segment", "syntax", "expected"),
    [
        ("QTY+47:-123456789012.345", "UNOC:3", None),
        ("QTY+47:1234567890123456", "UNOC:3", ("39", 2, 2)),
        ("QTY+47:1,5", "UNOC:3", None),
        ("QTY+47:.5", "UNOC:3", ("38", 2, 2)),
        ("QTY+47:.5", "UNOC:4", None),
        ("QTY+47:1.2.3", "UNOC:3", ("19", 2, 2)),
        ("QTY+47:1E3", "UNOC:3", ("37", 2, 2)),
        ("QTY+47:1E3", "UNOC:4", None),
        ("QTY", "UNOC:3", ("13", 2, None)),
        ("QTY+47", "UNOC:3", ("13", 2, 2)),
        ("QTY+47:1:PCE:X", "UNOC:3", ("16", 2, None)),
        ("QTY+47:1+X", "UNOC:3", ("16", None, None)),
        ("QTY+47:1*47:2", "UNOC:4", ("35", 2, None)),
        ("QTY+47:1:", "UNOC:4", ("45", None, None)),
        ("QTY+47:1+", "UNOC:3", ("45?", None, None)),
        ("NAD+BY+++" + "?+" * 35, "UNOC:3", None),
        ("NAD+BY+++abc", "UNOA:3", ("21", 5, 1)),
        ("NAD+BY+++abc", "UNOB:3", None),
        ("NAD+BY+++A\tB", "UNOC:3", ("21", 5, 1)),
        ("UNS+1", "UNOC:3", ("37", 2, None)),
        ("DTM+137:20260230:102", "UNOC:3", ("12?", 2, 2)),
        ("DTM+137:20280229:102", "UNOC:3", None),
        ("NEIL", "UNOC:3", ("15", None, None)),
    ],
)
def test_values(segment, syntax, expected):
    found = faults(interchange(message(f"{segment}'"), syntax=syntax))
    assert [(each[0], *each[3:]) for each in found] == ([expected] if expected else [])


def test_the_decimal_mark_of_the_una_binds_before_syntax_4():
    assert faults("UNA:+,? '" + interchange(message("QTY+47:1.5'"))) == [("19", "QTY", 2, 2, 2)]


def test_it_says_what_it_could_not_check():
    result = check(read(interchange(message("XYZ+1'"), syntax="IATA:1")).interchanges, Library())
    assert "character set was not checked" in result.unchecked[0]
    assert all(
        words in result.unchecked[1] for words in ("segment order", "XYZ", "D96A is not imported")
    )


def test_an_unlisted_code_is_a_warning_unless_another_agency_owns_it(d96a):
    assert faults(invoice(["BGM+ZQX+A1+9", *HEAD[1:], *TAIL]), d96a) == [("12?", "BGM", 2, 2, 1)]
    assert faults(invoice(["BGM+ZQX::9+A1+9", *HEAD[1:], *TAIL]), d96a) == []


@pytest.mark.parametrize(
    ("segments", "expected"),
    [
        ([*HEAD, *LINE, *LINE, *TAIL], None),
        ([*HEAD[:2], "UNS+S", *HEAD[2:], *LINE, *TAIL], ("15", "UNS", 4)),
        ([*HEAD[:2], "TAX+7", "NAD+BY", "NAD+SU", "NAD+DP", *TAIL], ("15", "TAX", 4)),
        ([*HEAD, *LINE[1:], *TAIL], ("13", "LIN", 5)),
        ([*HEAD, *LINE, "UNS+S"], ("13", "MOA", 11)),
        ([*HEAD[:2], *["ALI+DE"] * 9, *TAIL], ("35", "ALI", 9)),
        ([*HEAD[:3], *["CTA+IC"] * 7, *TAIL], ("36", "CTA", 10)),
        ([HEAD[0], *HEAD, *TAIL], ("35", "BGM", 3)),
    ],
)
def test_order_recovers_instead_of_cascading(segments, expected, d96a):
    assert [each[:3] for each in faults(invoice(segments), d96a)] == (
        [expected] if expected else []
    )


def test_two_swapped_segments_are_one_fault(d96a):
    assert [each[0] for each in faults(invoice([HEAD[1], HEAD[0], *TAIL]), d96a)] == ["15"]


VALUE_FAULTS = {
    "BGM": [("BGM+380+" + "9" * 36, "39", 3, None), ("BGM+380+A1+9+NA+X", "16", None, None)],
    "DTM": [("DTM+:20260105:102", "13", 2, 1), ("DTM", "13", 2, None)],
    "NAD": [("NAD++++NAME", "13", 2, None), ("NAD+BY+++A\x07", "21", 5, 1)],
    "CUX": [("CUX+2:EURO:4", "39", 2, 2)],
    "LIN": [("LIN+A", "37", 2, None), ("LIN+1:2", "16", 2, None)],
    "IMD": [("IMD+F++:::" + "X" * 36, "39", 4, 4)],
    "QTY": [("QTY+47:1O", "37", 2, 2), ("QTY+47", "13", 2, 2)],
    "MOA": [("MOA+203:.5", "38", 2, 2)],
    "PRI": [("PRI+AAA:3.", "19", 2, 2)],
    "UNS": [("UNS+SS", "39", 2, None)],
}


@given(st.integers(0, 8), st.sampled_from(["value", "stray", "lost"]), st.data())
def test_one_planted_fault_gives_exactly_that_finding(d96a, lines, kind, data):
    segments = [*HEAD, *LINE * lines, *TAIL]
    if kind == "value":
        index = data.draw(st.integers(0, len(segments) - 1))
        tag = segments[index][:3]
        segments[index], code, *inside = data.draw(st.sampled_from(VALUE_FAULTS[tag]))
        expected = (code, tag, index + 2, *inside)
    elif kind == "stray":
        index, tag = (
            data.draw(st.integers(0, len(segments))),
            data.draw(st.sampled_from(["XYZ", "SEL"])),
        )
        segments.insert(index, f"{tag}+1")
        expected = ("15", tag, index + 2, None, None)
    else:
        index = data.draw(st.sampled_from([0, 1, len(segments) - 1]))
        expected = ("13", segments.pop(index)[:3], index + 1, None, None)
    assert faults(invoice(segments), d96a) == [expected]


SOUND = invoice([*HEAD, *LINE, *TAIL])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SOUND.replace("'", "'\n").replace("+9'", "+9"), ("22", "BGM")),
        (SOUND.replace("NAME'", "NAME?'"), ("22", "NAD")),
        (SOUND.replace("NAME", "O'NEIL"), ("15", "NEIL")),
        (SOUND.replace("NAME'", "NAME''"), ("15", "")),
        (SOUND.replace("BGM", "bgm"), ("15", "bgm")),
        (SOUND.replace("LIN", "LNI"), ("15", "LNI")),
        (interchange(message(f"{BODY}UNS+S'MOA+86:1'", "M" * 15)), ("39", "UNH")),
        (SOUND.replace("R1", "R" * 15), ("39", "UNB")),
        (
            interchange(message(f"{BODY}NAD+BY+++MÜLLER'UNS+S'MOA+86:1'"), syntax="UNOW:4"),
            ("21", "NAD"),
        ),
    ],
)
def test_one_cause_is_one_error(text, expected, d96a):
    assert [each[:2] for each in faults(text, d96a) if "?" not in each[0]] == [expected]


@pytest.mark.parametrize("release", ["93A", "96A", "11A"])
def test_an_impossible_date_needs_no_directory(release):
    body = "BGM+380+A1'DTM+4:19999715:102'DTM+3:19990715:102'DTM+2:1999W7:616'DTM'"
    found = only(interchange(message(body, identifier=f"INVOIC:D:{release}:UN")))
    (fault,) = (each for each in check([found], Library()).faults if each.is_warning)
    assert fault.text.startswith("Date or time (2380) is “19999715”")
