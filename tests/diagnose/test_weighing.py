from copy import deepcopy

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from contrl_viewer.check.run import check
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import remembered_choice
from contrl_viewer.directory.library import Library
from contrl_viewer.storage.settings import change_partner
from tests.support import (
    BODY,
    INVOIC,
    contrl,
    explain,
    findings,
    interchange,
    message,
    read,
    rejection,
)

LONG = "X" * 40
TAIL = "UNS+S'MOA+86:1'"


@pytest.mark.parametrize(
    ("body", "reports", "words"),
    [
        (
            BODY,
            rejection("UCS+2'UCD+39+3'"),
            ["“A1”", "2 characters", "looks valid to us", "partner's own guide"],
        ),
        (BODY, rejection("UCS+2'UCD+13+5'"), ["4343", "optional in D96A", "requires it"]),
        (BODY, rejection("UCS+2'UCD+12+9'"), ["defines no such position"]),
        (BODY, f"UCM+1+{INVOIC}+4+29+UNT'", ["states “4”", "different or damaged file"]),
        (BODY, f"UCM+1+{INVOIC}+4+17'", ["message identifier (S009) is “INVOIC:D:96A:UN”"]),
        ("QTY+47:1O'", rejection(), ["Segment 2 (QTY)", "“O”"]),
        ("QTY+47:1O'", rejection("UCS+2'UCD+39+2:2'"), ["finds this instead", "“O”"]),
        ("NAD+BY+++A\nB'", rejection("UCS+2'UCD+21+5:1'"), ["line break"]),
        ("NAD+BY+++M\xc3\x9cLLER'", rejection("UCS+2'UCD+21+5:1'"), ["UTF-8"]),
        ("DTM+137:2026O105:102'", rejection("UCS+2'UCD+12+2:2'"), ["not a date", "CCYYMMDD"]),
        ("FTX+AAI+++A+B+C'", rejection("UCS+2+16'"), ["6 data elements", "defines 5", "“?+”"]),
    ],
)
def test_the_explanation_uses_the_actual_data(body, reports, words):
    (finding,) = findings(interchange(message(body)), contrl(reports))
    assert [each for each in words if each not in finding.explanation] == []


def test_for_another_release_no_format_is_claimed():
    subject = interchange(message(f"NAD+BY+++{LONG}'", identifier="INVOIC:D:11A:UN"))
    (finding,) = findings(subject, contrl(rejection("UCS+2'UCD+39+5:1'")))
    assert "40 characters" in finding.explanation
    assert "D11A is not imported" in finding.explanation
    assert "35" not in finding.explanation


def test_a_repeat_within_the_limit_names_the_limit(d96a):
    (finding,) = findings(
        interchange(message(f"{BODY}ALI+DE'ALI+FR'{TAIL}")), contrl(rejection("UCS+5+35'")), d96a
    )
    assert (
        "ALI may occur 5 times here in D96A, and the message keeps to that" in finding.explanation
    )


def counted(body, details, library=None, **options):
    return explain(
        interchange(message(body)), contrl(rejection(details)), library, **options
    ).outcomes[0]


def test_one_telling_report_settles_the_counting_for_all():
    outcome = counted(f"BGM+380+{LONG}+9'DTM+137:20260105:102'", "UCS+2'UCD+39+2'UCD+14+3'")
    assert [each.place.value for each in outcome.findings] == [LONG, "9"]
    assert "counts the first data element as 1" in outcome.remarks[0].text


def test_mixed_evidence_keeps_the_standard_and_offers_the_other_place():
    outcome = counted(f"BGM+380+{LONG}+9'QTY+47:1O'", "UCS+2'UCD+39+2'UCS+3'UCD+37+2:2'")
    assert outcome.counting.elements == "standard"
    assert [each.place.value for each in outcome.findings[0].alternatives] == [LONG]
    assert outcome.findings[1].alternatives == []
    assert "mixed" in outcome.remarks[0].text


def test_a_confirmed_neighbour_wins_and_the_standard_place_is_offered():
    outcome = counted(f"BGM+380+{LONG}+9'", "UCS+2'UCD+12+2'")
    assert (outcome.counting.elements, outcome.findings[0].place.value) == ("tag-not-counted", LONG)
    assert [each.place.value for each in outcome.findings[0].alternatives] == ["380"]


def test_a_gap_reported_at_the_trailer_is_placed_where_our_check_finds_it(d96a):
    outcome = counted(f"BGM+380+A1+9'{TAIL}", "UCS+5+13'", d96a)
    (finding,) = outcome.findings
    assert (finding.place.position, finding.place.tag, finding.is_confirmed) == (2, "DTM", True)
    assert ("end of the message" in finding.certainty, outcome.counting.missing) == (
        True,
        "standard",
    )


def test_a_remembered_choice_applies_until_the_user_gives_another():
    change_partner("BUYER", element_counting="tag-not-counted")
    assert remembered_choice("BUYER").elements == "tag-not-counted"
    assert counted(BODY, "UCS+2'UCD+14+2'").findings[0].place.value == "A1"
    assert counted(BODY, "UCS+2'UCD+14+2'", choice=Choice()).findings[0].place.value == "380"


@pytest.mark.parametrize("position", [4, 10])
def test_any_member_of_an_overlong_run_gets_the_limit(position, d96a):
    (finding,) = counted(BODY + "ALI+DE'" * 7 + TAIL, f"UCS+{position}+35'", d96a).findings
    assert "5 times here in D96A; segment 9 is the first one too many" in finding.explanation


@pytest.mark.parametrize(
    ("subject", "reply", "words"),
    [
        (interchange().replace("260105:", "261305:"), contrl(action="4+12+UNB+5:1"), "not a date"),
        (interchange().replace(":0900", ":2500"), contrl(action="4+12+UNB+5:2"), "not a time"),
        (interchange(message("UNS+X'")), contrl(rejection("UCS+2'UCD+12+2'")), "does not list"),
        (interchange(message("BGM+380+A\n1'")), contrl(rejection("UCS+2'UCD+21+3'")), "line break"),
    ],
)
def test_an_invalid_value_is_never_called_valid(subject, reply, words):
    (finding,) = findings(subject, reply)
    assert (words in finding.explanation, "looks valid" in finding.explanation) == (True, False)


def test_a_code_list_that_was_not_checked_is_owned_up_to():
    assert "import D96A" in counted(BODY, "UCS+2'UCD+12+4'").findings[0].explanation


def test_position_0_is_no_evidence_of_another_counting():
    outcome = counted(BODY, "UCS+2'UCD+12+0'UCS+3'UCD+12+2:2'")
    assert [each.place and each.place.value for each in outcome.findings] == [None, "20260105"]


@pytest.mark.parametrize(("action", "value"), [("4+7+UNB+3:1", "BUYER"), ("4+23+UNB+2:1", "ACME")])
def test_a_code_that_can_only_mean_one_party_shows_the_counting(action, value):
    assert findings(interchange(), contrl(action=action))[0].place.value == value


def test_the_same_error_in_another_segment_is_offered():
    (finding,) = counted(f"{BODY}NAD+BY+++{LONG}'", "UCS+3'UCD+39+5:1'").findings
    assert [each.place.value for each in finding.alternatives] == [LONG]


def test_a_finding_that_only_the_standard_confirms_ends_the_offers():
    body = "BGM+380+A1+9'QTY+47:1O'"
    assert counted(body, "UCS+2'UCD+14+3'").findings[0].alternatives
    assert not counted(body, "UCS+2'UCD+14+3'UCS+3'UCD+37+2:2'").findings[0].alternatives


def test_a_mere_suspect_moves_no_other_finding(d96a):
    outcome = counted(
        f"BGM+380+A1+Q9Q'DTM+137:20260105:102'{TAIL}", "UCS+2'UCD+14+2'UCD+12+3'", d96a
    )
    first, second = outcome.findings
    assert (first.place.value, outcome.counting.elements) == ("380", "standard")
    assert [each.value for each in second.location.candidates] == ["Q9Q", "A1"]


@pytest.mark.parametrize(
    ("body", "details", "words"),
    [
        ("QTY+47:1O'", "UCS+2'UCD+37+2:2'", "Confirmed: our check"),
        ("XYZ+12O'", "UCS+2'UCD+37+2'", "Confirmed: the data itself"),
        (BODY, "UCS+2'UCD+14+3'", "Not confirmed: we find no error"),
        (BODY, "UCS+9+12'", "Not confirmed: what the partner names leads to no place"),
        (
            BODY,
            "UCS+2'UCD+14+3'UCS+3'UCD+14+1:3'",
            "where its numbers point, a tag has no components",
        ),
    ],
)
def test_the_result_of_the_weighing_is_put_in_words(body, details, words):
    assert words in counted(body, details).findings[-1].certainty


@pytest.mark.parametrize(
    ("body", "details", "words"),
    [
        ("CUX+2:EURO:4'", "UCS+2'UCD+39+2:2'", "Send the code"),
        (f"NAD+BY+++{LONG}'", "UCS+2'UCD+12+5:1'", "next component"),
        (f"NAD+BY+++++{LONG}'", "UCS+2'UCD+39+7'", "Shorten the value in"),
    ],
)
def test_the_advice_fits_the_element(body, details, words):
    assert words in counted(body, details).findings[0].advice


def test_a_value_that_the_partner_accepts_elsewhere_is_not_blamed_on_its_guide():
    subject = interchange(*(message("CUX+2:EUR:4'", n) for n in "123"))
    (finding,) = findings(subject, contrl(rejection("UCS+2'UCD+14+2:2'")))
    assert ("accepted" in finding.explanation, "guide" in finding.explanation) == (True, False)


SOUND = [
    [["BGM"], ["380"], ["1A100"], ["9"]],
    [["DTM"], ["137", "20260105", "102"]],
    [
        ["NAD"],
        ["BY"],
        ["40X0001", "", "9"],
        [""],
        ["OAK SHOP"],
        ["ELM 4"],
        ["YORK"],
        [""],
        ["Y1"],
        ["GB"],
    ],
    [["LIN"], ["1"], [""], ["77B100", "EN"]],
    [["QTY"], ["47", "12", "PCE"]],
    [["PRI"], ["AAA", "1.5"]],
]
PLANTS = [
    ("39", "X" * 80),
    ("12", "X" * 80),
    ("21", "A\x07"),
    ("22", "A?B"),
    ("37", "1O"),
    ("13", ""),
]


@given(st.sampled_from(PLANTS), st.booleans(), st.data())
def test_a_planted_fault_is_never_confirmed_elsewhere(plant, counts_tag, data):
    (code, value), segments = plant, deepcopy(SOUND)
    number = data.draw(st.integers(0, len(segments) - 1))
    element = data.draw(st.integers(1, len(segments[number]) - 1))
    parts = segments[number][element]
    component = data.draw(st.integers(0, len(parts) - 1))
    parts[component] = value
    body = "".join("+".join(map(":".join, each)) + "'" for each in segments)
    subject = interchange(message(body))
    assume(any(each.place.element for each in check(read(subject).interchanges, Library()).faults))
    position = f"{element + counts_tag}" + (f":{component + 1}" if parts[1:] else "")

    (finding,) = findings(subject, contrl(rejection(f"UCS+{number + 2}'UCD+{code}+{position}'")))

    if finding.is_confirmed:
        assert (finding.place.position, finding.place.element) == (number + 2, element + 1)
        assert finding.place.component in (None, component + 1)


def test_a_letter_in_an_identifier_beside_the_place_moves_nothing():
    outcome = counted("BGM+380+2026A001+9'", "UCS+2'UCD+37+2'")
    assert (outcome.counting.elements, outcome.findings[0].is_confirmed) == ("standard", False)


def test_of_two_twins_the_one_with_the_fault_is_the_first_candidate():
    subject = interchange(message("QTY+47:12'"), message("QTY+47:12O'"))
    (finding,) = findings(subject, contrl(rejection("UCS+2'UCD+37+2:2'")))
    assert [each.value for each in finding.location.candidates] == ["12O", "12"]


def test_a_code_that_nothing_in_the_value_fits_is_not_blamed_on_the_guide():
    (finding,) = counted("QTY+47:12'", "UCS+2'UCD+37+2:2'").findings
    assert finding.explanation.endswith("is this the file that was sent?")


@pytest.mark.parametrize("code", ["12", "14"])
def test_an_absent_place_is_not_offered_for_an_invalid_value(code):
    subject = interchange(message("BGM+380+A1+9'CUX+2:USD:9'"))
    (finding,) = findings(subject, contrl(rejection(f"UCS+3'UCD+{code}+2:2'")))
    assert (finding.place.value, finding.alternatives) == ("USD", [])


def quantity_finding(value, reports, advice=""):
    subject = interchange(message(f"QTY+47:{value}'", identifier="INVOIC:D:01B:UN"))
    (finding,) = findings(advice + subject, contrl(rejection(reports)))
    return finding


@pytest.mark.parametrize(
    ("value", "code", "words"),
    [
        ("1OO", 37, "“O” has no place"),
        ("1 000", 37, "a space has no place"),
        ("5-", 37, "“-” has no place"),
        ("1.000.000", 19, "one decimal mark"),
        ("5.", 19, "no digit after"),
    ],
)
@pytest.mark.parametrize("reports", ["UCS+2'UCD+{}+2:2'", "UCS+2+{}'"])
def test_a_quantity_is_a_number_even_where_it_is_typed_as_text(value, code, words, reports):
    finding = quantity_finding(value, reports.format(code))
    assert (finding.is_confirmed, words in finding.explanation) == (True, True)


def test_a_decimal_comma_is_an_error_only_against_the_una():
    reports = "UCS+2'UCD+19+2:2'"
    assert quantity_finding("1,5", reports, "UNA:+.? '").is_confirmed
    finding = quantity_finding("1,5", reports)
    assert (finding.is_confirmed, "decimal comma" in finding.explanation) == (False, True)
    assert not quantity_finding("-1.5", "UCS+2'UCD+37+2:2'").is_confirmed


@pytest.mark.parametrize(
    ("body", "report", "value", "words"),
    [
        ("NAD+BY+++   '", "13+5:1", "   ", "only spaces"),
        ("NAD+BY+++ACME '", "12+5:1", "ACME ", "ends with a space"),
        ("CUX+2:eur'", "12+2:2", "eur", "capitals"),
        ("NAD+BY+1'", "39+3:1", "1", "Nothing in it fits"),
    ],
)
def test_what_is_plain_in_a_value_is_said_before_the_guide_is_blamed(body, report, value, words):
    (finding,) = findings(interchange(message(body)), contrl(rejection(f"UCS+2'UCD+{report}'")))
    assert (finding.place.value, words in finding.explanation) == (value, True)


@pytest.mark.parametrize(("name", "code"), [("O'NEIL", 12), ("D'ARC", 12), ("MC'DON", 22)])
def test_an_apostrophe_is_named_whatever_the_rest_looks_like(name, code):
    subject = interchange(message("NAD+BY+++NAME'")).replace("NAME", name)
    (finding,) = findings(subject, contrl(rejection(f"UCS+2'UCD+{code}+5:1'")))
    assert (finding.is_confirmed, "“?'”" in finding.explanation) == (True, True)


@pytest.mark.parametrize(
    ("text", "answer", "words"),
    [
        ("A\r\n", contrl(rejection("UCS+2+21'")), "line break"),
        ("A\r\n", contrl(f"UCM+1+{INVOIC}+4+21'"), "line break"),
        ("A? B", contrl(action="4+22"), "“??”"),
    ],
)
def test_a_code_on_a_larger_part_is_sought_in_its_values(text, answer, words):
    (finding,) = findings(interchange(message(f"FTX+AAI+++{text}'")), answer)
    assert words in finding.explanation
    assert "no error" not in finding.certainty
