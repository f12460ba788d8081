"""Nothing is accepted without proof."""

import re

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from contrl_viewer.errors import InputError
from tests.support import INVOIC, contrl, explain, group, interchange, message, rejection

THREE = interchange(*(message(f"BGM+380+RE-{n}+9'", n) for n in "123"))
GROUPED = interchange(
    group("G1", message(), message(reference="2")), group("G2", message(reference="3"))
)


def statuses(outcome):
    return " ".join(each.status for each in outcome.statuses.messages)


def only(subject, text, **options):
    (outcome,) = explain(subject, text, **options).outcomes
    return outcome


def test_the_banner_counts_what_could_not_be_placed():
    outcome = only(THREE, contrl(rejection("UCS+2+12'", "77")))
    assert outcome.headline == "Partly rejected: at least 1 of 3 messages"
    assert "status of 3 messages is unknown" in outcome.action_note


def test_a_document_number_in_a_ucm_is_offered_but_rejects_nothing_for_certain():
    outcome = only(THREE, contrl(rejection("UCS+2+12'", "RE-2")))
    (candidate,) = outcome.findings[0].location.candidates
    assert (candidate.message.reference, candidate.tag) == ("2", "BGM")
    assert statuses(outcome) == "unknown unknown unknown"


def test_doubt_stays_inside_its_group():
    outcome = only(GROUPED, contrl("UCF+G1+APP1+APP2+7'" + rejection(reference="77")))
    assert statuses(outcome) == "unknown unknown accepted"


def test_an_ambiguous_rejection_leaves_the_others_accepted():
    subject = interchange(message(), message(), message(reference="2"))
    assert statuses(only(subject, contrl(rejection()))) == "unknown unknown accepted"


def test_more_twins_than_candidates_accept_none_of_them():
    outcome = only(interchange(*[message()] * 60), contrl(rejection()))
    assert set(statuses(outcome).split()) == {"unknown"}


def test_a_forced_contrl_accepts_nothing():
    outcome = only(THREE, contrl(reference="R9"), is_forced=True)
    assert (outcome.verdict, statuses(outcome)) == ("unknown", "unknown unknown unknown")


def test_a_count_that_is_too_low_has_lost_nothing():
    assert only(THREE, contrl().replace("UNT+3", "UNT+1")).verdict == "accepted"


def test_one_contrl_does_not_accept_what_another_rejects():
    (both,) = explain(THREE, contrl(rejection()) + contrl(rejection(reference="2"))).outcomes
    first, second = both.parts
    assert statuses(both) == "rejected rejected accepted"
    assert statuses(first) == "rejected unknown accepted"
    assert statuses(second) == "unknown rejected accepted"


@pytest.mark.parametrize(
    ("reference", "status"), [("A2345678901234", "rejected"), ("A2345678901234Y", "unknown")]
)
def test_a_long_reference_may_be_cut_but_not_changed(reference, status):
    subject = interchange(message(reference="A2345678901234X"))
    assert statuses(only(subject, contrl(rejection(reference=reference)))) == status


@pytest.mark.parametrize(
    ("subject", "text", "words"),
    [
        (THREE, contrl().replace("R1+ACME:ZZ", "R1+ACME:ZZ:DESK"), "routing address"),
        (GROUPED, contrl("UCF+G1+APP9+APP2+7'"), "APP9"),
        (THREE, contrl("UCM+1+INVOIC:D:01B:UN+7'"), "D:01B"),
    ],
)
def test_a_differing_release_party_or_address_makes_a_note(subject, text, words):
    assert any(words in note for note in explain(subject, text).notes)


REJECTIONS = [
    (THREE, rejection("UCS+2'UCD+39+3'", "2"), "7", [1]),
    (
        THREE,
        f"UCM+1+{INVOIC}+7'UCM+2+{INVOIC}+4+29+UNT+2'" + rejection("UCS+2+12'", "3"),
        "7",
        [1, 2],
    ),
    (THREE, "", "4+26", [0, 1, 2]),
    (
        GROUPED,
        "UCF+G1+APP1+APP2+7'" + rejection("UCS+2+12'", "2") + "UCF+G2+APP1+APP2+4+26'",
        "7",
        [1, 2],
    ),
]


@given(st.sampled_from(REJECTIONS), st.data())
def test_no_damage_that_leaves_a_trace_turns_a_rejection_into_an_acceptance(case, data):
    subject, reports, action, rejected = case
    segments = re.findall(r"[^']*'", contrl(reports, action))
    number = data.draw(st.integers(0, len(segments) - 1))
    old = segments[number]
    start = data.draw(st.integers(0, len(old) - 1))
    cut = data.draw(st.sampled_from([0, 1, 1, 2, len(old)]))
    added = data.draw(st.sampled_from(["", "X", "=", "+", ":", "'", "?", "T", "S", "I", "F", "\t"]))
    segments[number] = data.draw(st.sampled_from(["", old[:start] + added + old[start + cut :]]))
    text = "".join(segments[: data.draw(st.sampled_from([len(segments)] * 3 + [number + 1]))])
    # No digit is added, since another action or reference would make a sound CONTRL.
    assume("+7'" not in segments[number] or "+7'" in old)
    try:
        outcomes = explain(subject, text).applied
    except InputError:
        return
    for outcome in outcomes:
        assert outcome.verdict not in ("accepted", "accepted_with_errors"), text
        found = statuses(outcome).split() if outcome.statuses else ["unknown"] * 3
        assert "accepted" not in [found[index] for index in rejected], text


@pytest.mark.parametrize(
    "text",
    [
        contrl() + rejection(),
        contrl().replace("UNZ+1", "UNH+2+CONTRX:D:3:UN'UCI+R1+ACME+BUYER+4+26'UNT+3+2'UNZ+2"),
    ],
)
def test_a_report_outside_the_contrl_message_leaves_no_acceptance(text):
    assert statuses(only(THREE, text)) == "unknown unknown unknown"


def test_a_mail_may_quote_a_report_that_its_contrl_has():
    text = f"They say UCM+1+{INVOIC}+4\n\n{contrl(rejection())}"
    assert statuses(only(THREE, text)) == "rejected accepted accepted"


def test_nothing_is_accepted_all_the_same_by_a_garbled_contrl():
    outcome = only(THREE, contrl(rejection() + rejection(reference="2")).replace("+4'UCM", "+4UCM"))
    assert [(each.is_warning, each.title) for each in outcome.findings] == [
        (False, "Report cannot be read")
    ]


@pytest.mark.parametrize("action", ["7", "8"])
def test_the_rejection_is_told_first_and_nothing_is_said_against_it(action, run, write):
    text = run(
        "explain", write("a", THREE), write("b", contrl(action=action) + contrl(action="4+26"))
    ).out
    assert text.startswith("Rejected")
    assert ("Accepted" in text, "Wait for" in text) == (False, False)


def test_an_acceptance_says_that_it_leaves_out_other_interchanges_in_the_file():
    subject = interchange(message()) + interchange(message(), reference="R2")
    assert explain(subject, contrl()).unanswered_note.startswith(
        "No answer is here for interchange R2"
    )
    assert not explain(subject, contrl() + contrl(reference="R2")).unanswered
