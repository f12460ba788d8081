"""The envelope's own values, security segments, and what we must leave unjudged."""

import pytest

from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from tests.check.test_check import faults
from tests.support import BODY, group, interchange, message, only, read

ORDER = "ORDERS:D:96A:UN"
WHOLE = f"{BODY}UNS+S'MOA+77:1'"
ENCRYPTED = "USH+4+S1'USD+8+E1'ab'+:?cdUSU+8+E1'UST+S1+4'"


def brief(text, library=None):
    return [each[:2] for each in faults(text, library)]


@pytest.mark.parametrize("count", ["-1", "1.5", "1,0", "-0"])
@pytest.mark.parametrize("trailer", ["UNT+4", "UNE+1", "UNZ+1"])
def test_a_count_is_plain_digits(trailer, count):
    text = interchange(group("G1", message())).replace(trailer, trailer[:4] + count)
    assert brief(text) == [("29", trailer[:3])]


@pytest.mark.parametrize(
    ("advice", "syntax", "expected"),
    [
        (":+,? '", "UNOC:3", None),
        (":+.  '", "UNOC:3", None),
        (":+.? '", "UNOC:4", None),
        (":+:? '", "UNOC:3", "20"),
        (":+?? '", "UNOC:4", "20"),
        (":+.?+'", "UNOC:3", "20"),
        (":+;? '", "UNOC:3", "20"),
        (":+;?*'", "UNOC:4", "20?"),
        (":+.?*'", "UNOC:3", "20?"),
    ],
)
def test_the_una(advice, syntax, expected):
    found = brief(f"UNA{advice}{interchange(syntax=syntax)}")
    assert found == ([(expected, "UNA")] if expected else [])


@pytest.mark.parametrize(
    ("syntax", "rest", "expected"),
    [
        ("UNOZ:3", "", [("2", 2)]),
        ("unoc:3", "", [("2", 2)]),
        ("UNOZ:4", "", [("46", 2)]),
        ("IATA:1", "", []),
        ("UNOC:3", "++++++1", []),
        ("UNOC:3", "++++++T", [("37", 12)]),
        ("UNOC:3", "++++++2", [("12", 12)]),
        ("UNOC:4", "++++++2", []),
        ("UNOC:4", "++++++5", []),
        ("UNOC:4", "++++++6", [("12", 12)]),
    ],
)
def test_character_set_and_test_indicator(syntax, rest, expected):
    assert [(f[0], f[3]) for f in faults(interchange(syntax=syntax, rest=rest))] == expected


@pytest.mark.parametrize(
    ("sound", "slipped", "words"),
    [
        ("ZZ+BUYER", "ZZ++BUYER", "a “+” too many near element 4"),
        ("0900+R1", "0900++R1", "a “+” too many near element 6"),
        ("ACME:ZZ", "ACME+ZZ", "a slip in elements 3 to 5"),
        ("UNOC:3", "UNOC+3", "a “+” in place of “:” near element 2"),
        ("105:0900+R1", "105+0900+R1", "a “+” in place of “:” near element 5"),
        ("0900+R1", "0900:R1", "a “:” in place of “+” near element 5"),
        ("+BUYER:ZZ", "", "a slip in elements 2 to 5"),
        ("+260105:0900+R1", "+R1", "an element too few near element 5"),
        ("UNG+", "UNG++", "a “+” too many near element 2"),
        ("APP1+", "APP1+X+", "a slip in elements 2 to 5"),
        ("G1+UN+", "G1+", "an element too few near element 7"),
    ],
)
def test_a_shift_in_a_header_is_one_fault(sound, slipped, words):
    text = interchange(group("G1", message()), rest="+++A+1").replace(sound, slipped, 1)
    (fault,) = check(read(text).interchanges, Library()).faults
    assert words in fault.text


def test_separate_faults_of_a_header_and_its_trailer_stay_apart():
    text = interchange(rest="+++1").replace("0900", "09").replace("UNZ+1+R1", "UNZ+1+R2")
    assert brief(text) == [("40", "UNB"), ("37", "UNB"), ("28", "UNZ")]


@pytest.mark.parametrize("lost", [1, 3, 4, 6])
def test_a_cut_off_trailer_is_one_fault(lost):
    assert brief(interchange()[:-lost]) == [("22", "UNZ")]


@pytest.mark.parametrize(
    ("date", "is_sound"),
    [
        ("202601052300?+01:303", True),
        ("202402290000CET:303", True),
        ("20260105230059-05:304", True),
        ("2601052300:201", True),
        ("202613052300?+01:303", False),
        ("202601052300:303", False),
        ("202601052300?+01:304", False),
        ("20260105230060UTC:304", False),
        ("202601052300:201", False),
    ],
)
def test_dates_with_times_and_zones(date, is_sound):
    assert brief(interchange(message(f"DTM+137:{date}'"))) == ([] if is_sound else [("12?", "DTM")])


def test_no_subset_has_sections_of_its_own():
    text = interchange(message("UNS+X'", identifier="INVOIC:D:96A:UN:EAN008"))
    assert brief(text) == [("12?", "UNS")]


def test_every_stranger_in_a_group_is_found_by_the_type_in_the_ung():
    text = interchange(
        group("G1", message(BODY, "1", ORDER), message(BODY, "2"), message(BODY, "3", ORDER))
    )
    found = check(read(text).interchanges, Library()).faults
    assert [(each.code, each.place.message.reference) for each in found] == [
        ("31", "1"),
        ("31", "3"),
    ]


def test_a_ung_that_all_its_messages_contradict_is_the_fault():
    text = interchange(group("G1", message(BODY, "1", ORDER), message(BODY, "2", ORDER)))
    assert faults(text) == [("12", "UNG", None, 2, None)]


@pytest.mark.parametrize(
    ("segment", "syntax", "expected"),
    [
        ("QTY:1:2+47:1", "UNOC:3", None),
        ("QTY::2+47:1", "UNOC:3", None),
        ("QTY:A+47:1", "UNOC:3", "12"),
        ("UNS:1+S", "UNOC:3", "16"),
        ("QTY:1+47:1", "UNOC:4", "16"),
        ("RFF+ON:A_1", "UNOB:3", "21?"),
        ("RFF+ON:A_1", "UNOA:3", "21?"),
        ("RFF+ON:a_1", "UNOA:3", "21"),
        ("RFF+ON:A_#", "UNOB:3", "21"),
        ("RFF+ON:" + "_" * 36, "UNOB:3", "39"),
    ],
)
def test_nesting_counters_and_underscores(segment, syntax, expected):
    found = brief(interchange(message(f"{segment}'"), syntax=syntax))
    assert found == ([(expected, segment[:3])] if expected else [])


@pytest.mark.parametrize(
    ("value", "expected"), [("A:B:C", []), ("A" * 30 + ":BCDEF", [("39", "UNH")])]
)
def test_the_common_access_reference_may_have_components(value, expected):
    assert brief(interchange(message(identifier=f"INVOIC:D:96A:UN+{value}"))) == expected


@pytest.mark.parametrize(
    ("headers", "trailers", "expected"),
    [
        ("USH+1+A'USH+1+B'", "UST+B+2'UST+A+2'", []),
        ("USH+1+A'", "", [("13", "UST")]),
        ("USH+1+A'USH+1+B'", "UST+A+2'", [("13", "UST")]),
        ("", "UST+A+2'", [("15", "UST")]),
        ("USH+1+A'", "UST+B+2'", [("28", "UST")]),
    ],
)
def test_security_headers_and_trailers_pair(headers, trailers, expected):
    in_message = message(headers + BODY + trailers)
    around_message = headers + message() + trailers
    for content in (in_message, around_message, group("G1", around_message)):
        assert brief(interchange(content, syntax="UNOC:4")) == expected


@pytest.mark.parametrize(
    "content", [f"UNH+1+INVOIC:D:96A:UN'{ENCRYPTED}UNT+31+1'", ENCRYPTED, group("G1", ENCRYPTED)]
)
def test_what_is_encrypted_is_unchecked(content, d96a):
    result = check(read(interchange(content, syntax="UNOC:4")).interchanges, d96a)
    assert (result.faults, result.unchecked) == ([], ["Encrypted data was not checked."])


def test_older_security_segments_are_unchecked(d96a):
    body = f"USH+94W+1+01+1+1+2+2+1+++1+1:20260105:093000'{WHOLE}UST+01'"
    result = check(read(interchange(message(body))).interchanges, d96a)
    assert result.faults == []
    assert "Security segments" in result.unchecked[0]


@pytest.mark.parametrize("name", ["新宿区", "カタログ", "ェ山田ェ", "東京 A ぇ"])
@pytest.mark.parametrize("width", [7, 1000])
def test_bytes_of_japanese_characters_are_no_separators(name, width):
    text = interchange(message("NAD+BY+++NAME+STREET'"), syntax="UNOX:4")
    data = text.replace("NAME", name).encode("iso2022_jp")
    data = b"\n".join(data[at : at + width] for at in range(0, len(data), width))
    found = only(data).message(0)
    segment = found.segment_at(found.segment_starts[1])
    assert (segment.value(5), segment.value(6)) == (name, "STREET")
    assert faults(data) == []
