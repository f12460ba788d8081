import pytest

from contrl_viewer.contrl.codes import all_actions, all_errors, error_meanings, title_of
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.directory.library import Library
from tests.support import (
    BODY,
    INVOIC,
    contrl,
    explain,
    findings,
    group,
    interchange,
    message,
    read,
    rejection,
)

TWO = interchange(message(), message(reference="2"))
GROUPED = interchange(group("G1", message()), group("G2", message(), message(reference="2")))
SECURED = f"USH+1+S1'USA+1'{BODY}UST+S1+3'"


@pytest.mark.parametrize(
    ("reports", "reason"),
    [
        (rejection("UCS+9+12'"), "has only 4 segments; is this the file that was sent?"),
        (rejection("UCS+0+12'"), "they start at 1"),
        (rejection("UCD+12+2'"), "gives no segment position"),
        (rejection("UCS+2'UCD+12+2:X'"), "“X” is not a number"),
        (rejection("UCS+2'UCD+12+2::2'"), "no repetition separator"),
        ("UCM+1+ORDERS:D:96A:UN+4+12'", "calls message 1 “ORDERS”"),
        (f"UCM+1+{INVOIC}+4+12+NAD'", "has no segment “NAD”"),
        (f"UCM+1+{INVOIC}+4+12+USA+2+++S9+1'", "no security header “S9”"),
        ("UCF+G1+A+B+4+12'", "has no group G1"),
    ],
)
def test_what_cannot_be_located_says_why(reports, reason):
    (finding,) = findings(TWO, contrl(reports))
    assert finding.location.resolution == "unresolved"
    assert reason in finding.explanation


def test_an_ambiguous_finding_lists_its_candidates_and_no_status_is_guessed():
    (outcome,) = explain(interchange(message(), message()), contrl(rejection("UCS+2+12'"))).outcomes
    assert [each.message.index for each in outcome.findings[0].location.candidates] == [0, 1]
    assert [each.status for each in outcome.statuses.messages] == ["unknown", "unknown"]


def test_one_report_for_each_twin_tells_them_apart():
    found = findings(
        interchange(message(), message()), contrl(rejection("UCS+2+12'") + rejection("UCS+3+12'"))
    )
    assert [(each.place.message.index, each.place.tag) for each in found] == [
        (0, "BGM"),
        (1, "DTM"),
    ]


def test_an_interchange_that_is_in_the_file_twice_is_ambiguous():
    (finding,) = findings(interchange() + interchange(), contrl(rejection("UCS+2+12'")))
    assert finding.location.resolution == "ambiguous"


def test_a_message_is_not_sought_in_another_group():
    (finding,) = findings(GROUPED, contrl("UCF+G1+APP1+APP2+7'" + rejection("UCS+2+12'", "2")))
    assert finding.location.resolution == "unresolved"


def test_code_13_on_a_segment_with_faulty_elements_is_no_gap():
    found = findings(TWO, contrl(rejection("UCS+2+13'UCD+13+5'")))
    assert [(each.place.tag, each.location.resolution) for each in found] == [
        ("BGM", "exact"),
        ("BGM", "absent"),
    ]


@pytest.mark.parametrize(
    ("count", "tag", "note"), [(7, "USA", "are counted"), (4, "DTM", "are not counted")]
)
def test_the_unt_decides_whether_security_segments_count(count, tag, note):
    subject = interchange(message(SECURED), syntax="UNOC:4").replace("UNT+7", f"UNT+{count}")
    diagnosis = explain(subject, contrl(rejection("UCS+3+12'"), syntax="UNOC:4"))
    assert diagnosis.outcomes[0].findings[0].place.tag == tag
    assert note in diagnosis.notes[0]


def test_security_segments_of_the_interchange_are_counted_through_to_their_trailer():
    subject = interchange(f"USH+1+S1'USA+1'{message()}UST+S1+4'USR+1:SIG'", syntax="UNOC:4")
    (finding,) = findings(subject, contrl(action="4+12+USR+2:2+S1+4", syntax="UNOC:4"))
    assert finding.place.value == "SIG"


@pytest.mark.parametrize(
    ("reports", "action", "statuses", "verdict"),
    [
        ("UCF+G2+APP1+APP2+4+26'", "7", ["accepted", "rejected", "rejected"], "partly_rejected"),
        (
            f"UCF+G2+APP1+APP2+4+26'UCM+2+{INVOIC}+7'",
            "7",
            ["accepted", "rejected", "rejected"],
            "partly_rejected",
        ),
        (
            "UCF+G2+APP1+APP2+7'" + rejection(reference="2"),
            "8",
            ["received", "accepted", "rejected"],
            "partly_rejected",
        ),
        ("UCF+G1+APP1+APP2+7'", "4+26", ["rejected"] * 3, "rejected"),
        ("", "99", ["unknown"] * 3, "unknown"),
        ("", "8", ["received"] * 3, "received"),
    ],
)
def test_status_is_inherited_and_a_rejection_above_wins(reports, action, statuses, verdict):
    (outcome,) = explain(GROUPED, contrl(reports, action)).outcomes
    assert [each.status for each in outcome.statuses.messages] == statuses
    assert outcome.verdict == verdict
    assert all(each.reason for each in outcome.statuses.messages)


def test_a_receipt_from_dakosy_stays_a_receipt_but_says_what_they_mean():
    (outcome,) = explain(
        TWO, contrl(action="8", identifier="CONTRL:D:3:UN", syntax="UNOB:4")
    ).outcomes
    assert outcome.verdict == "received"
    assert "no syntax errors" in outcome.action_note


def test_several_contrls_each_find_their_own_subject():
    subjects = interchange() + interchange(reference="R2")
    diagnosis = explain(
        subjects, contrl(reference="R2") + contrl(action="8") + contrl(reference="R9")
    )
    assert [each.subject.reference for each in diagnosis.applied] == ["R2", "R1"]
    assert any("R9" in note for note in diagnosis.notes)


def test_the_parties_choose_between_interchanges_with_one_reference():
    subjects = interchange(parties="OTHER:ZZ+BUYER:ZZ") + interchange()
    (outcome,) = explain(subjects, contrl()).outcomes
    assert (outcome.match.kind, outcome.subject.sender.identification) == ("exact", "ACME")


def test_a_fragment_in_pieces_applies_to_the_chosen_message():
    subject, reply = read(TWO), read("They say UCS+3'\nand, a bit later,\nUCD+12+2:2'\nThanks")
    (unchosen,) = diagnose(subject, [reply], Library()).outcomes[0].findings
    assert len(unchosen.location.candidates) == 2
    options = Options(message=subject.interchanges[0].message(1))
    (finding,) = diagnose(subject, [reply], Library(), options).outcomes[0].findings
    assert (finding.place.message.reference, finding.place.value) == ("2", "20260105")


def test_one_mail_may_hold_both():
    document = read(f"Sent:\n{interchange()}\nGot:\n{contrl()}\n")
    assert diagnose(*sort_out([document]), Library()).applied[0].verdict == "accepted"


def test_free_text_is_shown_with_its_finding_and_in_the_notes():
    diagnosis = explain(TWO, contrl(rejection("FTX+AAO+++Date not:understood'UCS+3+12'")))
    assert diagnosis.outcomes[0].findings[0].free_texts == ["Date not understood"]
    assert "The partner writes: “Date not understood”" in diagnosis.notes


def test_a_contrl_that_breaks_the_rules_is_noted_and_still_explained():
    diagnosis = explain(TWO, contrl(rejection("UCS+3+12'"), "8").replace("UNT+5", "UNT+9"))
    assert diagnosis.outcomes[0].findings[0].place.tag == "DTM"
    assert [
        any(words in note for note in diagnosis.notes) for words in ("below a receipt", "states 9")
    ] == [True, True]


def test_every_code_of_every_profile_is_described():
    known = {each.code for each in all_errors()}
    assert known == {str(n) for n in (*range(1, 49), *range(70, 77))}
    assert [each.code for each in all_actions()] == list("12345678")
    assert all(
        each.meaning and each.advice and each.source for each in all_errors() + all_actions()
    )
    assert all(set(p.codes_at(level)) <= known for p in profiles().values() for level in Level)


def test_a_code_with_two_meanings_shows_both_unless_the_contrl_tells():
    assert title_of(error_meanings("3", "eancom3")) == "Message version or release not supported"
    assert title_of(error_meanings("3", "un4")) == "Envelope functionality not supported"
    (finding,) = findings(TWO, contrl(action="4+44"))
    assert finding.title == "Trailing separator / Application temporarily unavailable"
    assert "1996 draft" in finding.meaning


@pytest.mark.parametrize(
    ("reports", "statuses", "verdict"),
    [
        ("", ["unknown"] * 3, "unknown"),
        (rejection("UCS+2+12'", "2"), ["unknown", "rejected", "unknown"], "partly_rejected"),
    ],
)
def test_a_cut_off_contrl_accepts_nothing(reports, statuses, verdict):
    subject = interchange(*(message(reference=each) for each in "123"))
    (outcome,) = explain(subject, contrl(reports).partition("UNT")[0]).outcomes
    assert ([each.status for each in outcome.statuses.messages], outcome.verdict) == (
        statuses,
        verdict,
    )


@pytest.mark.parametrize(
    ("action", "verdict"),
    [("1", "accepted"), ("2", "accepted_with_errors"), ("3", "partly_rejected"), ("5", "accepted")],
)
def test_gs1_actions_without_details(action, verdict):
    (outcome,) = explain(TWO, contrl(action=action)).outcomes
    assert outcome.verdict == verdict
    assert outcome.headline.lower().startswith(verdict[:6])
