"""What is drafted from our check, as the partner will read it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contrl_viewer.compose import saving, start
from contrl_viewer.compose.address import address_of
from contrl_viewer.compose.draft import changed
from contrl_viewer.compose.envelope import fresh_reference
from contrl_viewer.compose.tree import way_to
from contrl_viewer.compose.validation import validate
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.profiles import FAMILIES, family_profile, profiles
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.own_finding import level_for
from contrl_viewer.diagnose.status import Status
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import position_place
from tests.support import BODY, INVOIC, explain, group, interchange, message, only, read

UN3, UN4, EANCOM3, EANCOM4, DAKOSY, BDEW = profiles().values()
FAULTS = ("QTY+47:1O'", f"NAD+BY+++{'X' * 36}'", "DTM'", "QTY+47:1+X'", "QTY+47:1O:A:B'")


def body(draft):
    return "".join(draft.text.splitlines()[4:-2])


@st.composite
def messages(draw):
    """References come from so few that twins are common."""
    text = message(
        BODY + "".join(draw(st.lists(st.sampled_from(FAULTS), max_size=2))),
        draw(st.sampled_from("112")),
        draw(st.sampled_from([INVOIC, INVOIC, INVOIC, "ORDERS:D:96A:UN"])),
    )
    return text.replace("UNT+", "UNT+9") if draw(st.integers(0, 7)) == 7 else text


@st.composite
def subjects(draw):
    parts = st.lists(messages(), min_size=1, max_size=4)
    groups = st.builds(
        lambda reference, sender, inside: group(reference, *inside).replace("APP1", sender),
        st.sampled_from(["G1", "G2", "G3"]),
        st.sampled_from(["APP1", "APP3"]),
        parts,
    )
    syntax = draw(st.sampled_from(["UNOC:3", "UNOA:2", "UNOC:2", "UNOB:4", "UNOW:4", "UNOD:3"]))
    text = interchange(*draw(parts | st.lists(groups, min_size=1, max_size=3)), syntax=syntax)
    return text.replace("UNZ+", "UNZ+9") if draw(st.integers(0, 15)) == 15 else text


def nearest_place(place, profile):
    """Worked out from the profiles' specifications, not by the code under test."""
    is_named = profile.has_groups if place.group else profile.has_bare_messages
    if not is_named and (place.group or place.message):
        return (
            place.whole().above().above()
            if place.group and place.message
            else place.whole().above()
        )
    if place.element and level_for(place) != Level.UCD and not profile.has_envelope_elements:
        return place.whole_segment()
    return place.inside(place.element) if place.component and not profile.has_components else place


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=settings().max_examples // 3)
@given(text=subjects())
def test_every_draft_keeps_the_rules_and_resolves_to_the_faults_found(family, text):
    subject, library = only(text), Library()
    profile, found = family_profile(family, subject.syntax), start.check_subject(subject, library)
    draft = start.reporting(subject, profile, found)
    saved = saving.encoded(draft.text, segment_per_line=False)
    assert validate(draft, subject, library).errors == []
    assert check_document(read(saved), library).errors == []

    places = [nearest_place(each.place, profile) for each in found.errors]
    envelopes = [each.place.whole() for each in found.errors if not each.place.message]
    first = {}  # a report holds one error
    for fault, place in zip(found.errors, places, strict=True):
        own = fault.place.whole()
        if not any(whole.contains(own) and whole != own for whole in envelopes):
            is_detail = level_for(place) in (Level.UCS, Level.UCD)
            key = (place.span, place.element, place.component) if is_detail else place.whole()
            first.setdefault(key, place)
    if profile.has_strict_message_code:  # a UCM's own error displaces those below it
        coded = {key.message for key in first if not isinstance(key, tuple)}
        first = {
            key: place.envelope(trailer=False) if place.message and place.is_whole else place
            for key, place in first.items()
            if not (isinstance(key, tuple) and place.message in coded)
        }
    (outcome,) = explain(text, saved).outcomes

    def is_whole(place):
        return not place.element if profile.has_strict_message_code else place.is_whole

    # A profile that cannot accept a twin calls it a duplicate.
    stated = [
        each
        for each in outcome.findings
        if not (profile.error_rejects_all and each.code == "26" and is_whole(each.place))
        or each.level == Level.UCI
    ]
    assert sorted(each.place.span for each in stated) == sorted(p.span for p in first.values())
    for each, standing in zip(subject.messages(), outcome.statuses.messages, strict=True):
        own = position_place(each, 1)
        is_hit = any(profile.error_rejects_all or p.whole().contains(own) for p in places)
        assert (standing.status == Status.REJECTED) == is_hit
        assert standing.status != Status.UNKNOWN


def test_twins_get_a_report_each_until_none_needs_one():
    subject = only(interchange(message(), message(reference="2"), message(), message()))

    def report(draft, index):
        address = address_of(position_place(subject.message(index), 2))
        return changed(draft, subject, lambda rewrite: rewrite.marker.report(address, "15"))

    def remove_last(draft):
        def change(rewrite):
            last = [path for path in rewrite.contrl.root.walk() if path[-1].code][-1]
            rewrite.marker.remove_at(way_to(last))

        return changed(draft, subject, change)

    fine, faulty = f"UCM+1+{INVOIC}+7'", f"UCM+1+{INVOIC}+4'UCS+2+15'"
    second = report(start.acceptance(subject, UN3), 2)
    assert body(second) == fine + faulty + fine
    both = report(second, 3)
    assert body(both) == fine + faulty + faulty
    assert body(report(both, 1)) == fine + faulty.replace("M+1", "M+2") + faulty + faulty
    assert body(changed(both, subject, lambda r: r.set_profile(EANCOM3))) == body(both)
    assert body(remove_last(both)) == body(second)
    assert body(remove_last(second)) == ""


@pytest.mark.parametrize(
    ("given_syntax", "family", "syntax"),
    [
        ("UNOZ:3", "un", "UNOC:3"),
        ("UN:2", "un", "UNOC:3"),
        ("UNOA:2", "un", "UNOA:2"),
        ("UNOC:2", "un", "UNOC:3"),
        ("UNOA:2", "eancom", "UNOA:3"),
        ("UNOW:3", "eancom", "UNOC:3"),
        ("UNOL:4", "eancom", "UNOC:4"),
        ("UNOC:3", "dakosy", "UNOB:4"),
        ("UNOA:2", "bdew", "UNOC:3"),
        ("UNOC:4", "bdew", "UNOC:3"),
        ("UNOB:3", "dakosy", "UNOB:4"),
    ],
)
def test_the_envelope_is_one_that_the_profile_allows(run, write, given_syntax, family, syntax):
    done = run("reply", write("s.edi", interchange(syntax=given_syntax)), "--profile", family)
    assert (done.status, f"UNB+{syntax}+" in done.out) == (0, True)
    assert ("so the reply" in done.err) == (syntax != given_syntax)


@pytest.mark.parametrize(("given_mark", "mark"), [("T", ""), ("11", ""), ("1", "1"), ("", "")])
def test_only_a_sound_test_indicator_is_copied(run, write, given_mark, mark):
    done = run("reply", write("s.edi", interchange(rest=f"++++++{given_mark}".rstrip("+"))))
    assert (done.status, only(done.data).header.value(12)) == (0, mark)


@pytest.mark.parametrize(
    ("text", "family", "status", "words"),
    [
        (interchange(message(FAULTS[0])), "dakosy", 2, "no syntax errors"),
        (interchange(message(FAULTS[0])), "eancom", 0, ""),
        (interchange(), "dakosy", 0, "checked only in part"),
        (interchange().replace("UNZ+1", "UNZ+5"), "eancom", 2, "sound UNA, UNB and UNZ"),
        (interchange().replace("UNZ+1", "UNZ+5"), "un", 0, "sound UNA, UNB and UNZ"),
    ],
)
def test_a_receipt_claims_no_more_than_is_true(run, write, text, family, status, words):
    done = run("reply", write("s.edi", text), "--profile", family, "--receipt")
    assert (done.status, words in done.err) == (status, True)


def test_an_acceptance_tells_its_warnings_and_what_was_not_checked(run, write):
    done = run("reply", write("s.edi", interchange()), "--profile", "eancom")
    for words in ("party qualifier 14", "asks for no acknowledgement", "D96A is not imported"):
        assert words in done.err


@pytest.mark.parametrize("kind", "12345")
def test_the_reply_to_any_kind_of_test_is_a_plain_test(run, write, kind):
    done = run("reply", write("s.edi", interchange(syntax="UNOC:4", rest=f"++++++{kind}")))
    assert (only(done.data).header.value(12), "ZZ+7'" in done.out) == ("1", True)


@pytest.mark.parametrize(
    ("text", "family", "words"),
    [
        (interchange(parties="A+B"), "eancom", "the UNB lacks one"),
        (interchange(parties="A:500+B"), "bdew", "the UNB lacks one"),
        (interchange(parties="A:14:B:C+D:14", syntax="UNOC:4"), "eancom", "by 3 components"),
        (interchange(), "dakosy", "by 1 component"),
        (interchange(group("G1", message(FAULTS[0]))), "dakosy", "required in a UCS"),
        (interchange().replace("260105:0900", "261305:0900"), "un", "“261305”"),
        (interchange() + "UNZ+1+R1'", "un", "s.edi: "),
        (interchange().replace("'", "’").encode(), "un", "Curly apostrophes"),
        (interchange(group("G1", message())).replace("UNG+", "UNG++"), "un", "may be wrong"),
    ],
)
def test_a_reply_tells_what_it_passes_over(run, write, text, family, words):
    done = run("reply", write("s.edi", text), "--profile", family)
    assert (done.status, words in done.err) == (0, True)


@pytest.mark.parametrize(
    ("sound", "slipped", "status"),
    [
        ("ACME:ZZ", "ACME+ZZ", 2),
        ("+BUYER:ZZ", "", 2),
        ("105:09", "105+09", 2),
        ("0+R1", "0:R1", 0),
        ("BUYER:ZZ", "BUYER++ZZ", 2),
        ("105:0900", "105", 0),
    ],
)
def test_a_shifted_unb_is_answered_only_if_parties_and_reference_are_sure(
    run, write, sound, slipped, status
):
    done = run("reply", write("s.edi", interchange().replace(sound, slipped, 1)))
    assert done.status == status
    assert "may be wrong" in done.err if status else "UCI+R1+ACME:ZZ+BUYER:ZZ+4+" in done.out


def test_a_refusal_names_the_interchange_and_the_party_as_the_subject_has_them(run, write):
    second = interchange(syntax="UNOA:3", reference="R2", parties="acme+BUYER")
    done = run("reply", write("s.edi", interchange() + second))
    assert (done.status, done.out) == (2, "")
    assert "“R2”" in done.err and "Sender ID" in done.err


def test_bdew_answers_without_being_asked(run, write):
    done = run("reply", write("s.edi", interchange()), "--profile", "bdew")
    assert (done.status, "acknowledgement" in done.err) == (0, False)


def test_a_repeated_interchange_is_rejected_as_a_duplicate(run, write):
    done = run("reply", write("s.edi", interchange() * 2), "--lines")
    assert [line[23:] for line in done.out.splitlines() if line.startswith("UCI")] == [
        "+7'",
        "+4+26+UNB+6'",
    ]
    assert check_document(read(done.data), Library()).errors == []


def test_references_made_in_one_minute_differ():
    assert len({fresh_reference() for _ in range(20_000)}) == 20_000


@pytest.mark.parametrize(("family", "code"), [("un", "46"), ("eancom", "2"), ("dakosy", "2")])
def test_an_unknown_character_set_is_rejected_as_such(run, write, family, code):
    done = run("reply", write("s.edi", interchange(syntax="UNOZ:4")), "--profile", family)
    assert (f"+4+{code}+UNB" in done.out, "UNOZ" in done.out) == (True, False)
