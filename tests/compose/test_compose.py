from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.compose import saving, start
from contrl_viewer.compose.address import Address, address_of, nearest_code
from contrl_viewer.compose.draft import Draft, changed, draft_of
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.validation import validate
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.profiles import profiles
from contrl_viewer.contrl.reader import read_contrls
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import message_place, place_at, position_place
from contrl_viewer.errors import InputError
from contrl_viewer.storage.files import write_new
from tests import generated
from tests.support import (
    BODY,
    INVOIC,
    contrl,
    explain,
    flattened,
    group,
    interchange,
    message,
    only,
    pydifact_segments,
    read,
    rejection,
    reply_from_check,
    segments_of,
)

UN3, UN4, EANCOM3, EANCOM4, DAKOSY, BDEW = profiles().values()
TWO = interchange(message(), message(reference="2"))
UCI = "UCI+R1+ACME:ZZ+BUYER:ZZ"


def body(draft):
    return "".join(draft.text.splitlines()[3:-2])


def errors(draft, subject):
    return [each.text for each in validate(draft, subject, Library()).errors]


def marked(subject, profile, *reports, draft=None):
    def change(rewrite):
        for place, code in reports:
            rewrite.marker.report(address_of(place), code)

    return changed(draft or start.acceptance(subject, profile), subject, change)


def test_a_reply_mirrors_its_subject():
    subject = only(interchange(syntax="UNOB:4", parties="A?+1:14:DESK+B:ZZ", rest="+SECRET+++1++1"))
    first, second = (start.acceptance(subject, UN4).text for _ in range(2))
    reply = only(first)
    assert first.splitlines()[1].startswith("UNB+UNOB:4+B:ZZ+A?+1:14:DESK+")
    assert (reply.header.value(12), reply.header.value(7), reply.header.value(10)) == ("1", "", "")
    assert "UCI+R1+A?+1:14:DESK+B:ZZ+7'" in first
    assert reply.reference != only(second).reference


def test_levels_parents_order_and_counts_follow_by_themselves():
    subject = only(interchange(group("G1", message(), message(reference="2"))))
    first, second = subject.messages()
    draft = marked(
        subject,
        UN3,
        (position_place(second, 3).inside(2, 2), "12"),
        (position_place(second, 2).gap_after(), "13"),
        (position_place(second, 2).inside(4), "14"),
        (position_place(second, 2).inside(3), "39"),
        (position_place(first, 1).inside(3, 3), "14"),
    )
    assert body(draft) == (
        f"{UCI}+7'UCF+G1+APP1+APP2+7'UCM+1+{INVOIC}+4+14+UNH+3:3'UCM+2+{INVOIC}+4'"
        "UCS+2'UCD+39+3'UCD+14+4'UCS+2+13'UCS+3'UCD+12+2:2'"
    )
    assert errors(draft, subject) == []


def test_packages_and_security_segments_are_addressed_as_syntax_4_wants():
    text = interchange(
        "UNO+P1+1:A*2:B+13:PDF+1'XUNP+1+P1'",
        message(f"USH+1+S1'USA+1:::99'{BODY}UST+S1+3'"),
        syntax="UNOC:4",
    )
    subject = only(text)
    draft = marked(
        subject, UN4, *((place_at(subject, text.index(value)), "12") for value in ("99", "PDF"))
    )
    assert (
        body(draft) == f"{UCI}+7'UCM+++4+12+UNO+4:2+P1+1:A*2:B'UCM+1+{INVOIC}+4+12+USA+2:4+++S1+2'"
    )
    assert errors(draft, subject) == []


@pytest.mark.parametrize(
    ("profile", "ending", "remark"),
    [
        (UN4, "UCD+12+2::2'", "not both"),
        (UN3, "UCD+12+2'", "cannot name an occurrence"),
        (EANCOM4, "UCD+12+2'", "cannot name an occurrence"),
        (DAKOSY, f"{UCI}+4+12'", "only inside groups"),
    ],
)
def test_what_a_profile_cannot_express_falls_back_and_says_so(profile, ending, remark):
    subject = only(interchange(message("COM+1:TE*2:FX'"), syntax="UNOC:4"))
    draft = marked(subject, profile, (position_place(subject.message(0), 2).inside(2, 2, 2), "12"))
    assert body(draft).endswith(ending)
    assert remark in draft.remarks[0]


def test_for_bdew_a_ucm_has_its_own_code_with_a_tag_or_else_reports_below_it():
    subject = only(interchange())
    whole, segment = message_place(subject.message(0)), position_place(subject.message(0), 2)
    own = marked(subject, BDEW, (segment, "15"), (whole, "12"))
    below = marked(subject, BDEW, (whole, "12"), (segment, "15"))
    assert body(own).endswith(f"{INVOIC}+4+12+UNH'") and body(below).endswith("+4'UCS+2+15'")
    assert all("no UCS follows" in " ".join(each.remarks) for each in (own, below))
    for typed, words in (("'", "with the tag"), ("+UNH'UCS+2+15'", "no UCS follows")):
        draft = replace(own, text=own.text.replace("+UNH'", typed))
        assert any(words in each for each in errors(draft, subject))


def test_accepting_or_removing_takes_needless_parents_along():
    subject = only(TWO)
    place = position_place(subject.message(1), 2).inside(3)
    for profile in (UN3, BDEW):
        draft = marked(subject, profile, (place, "39"))
        removed = changed(draft, subject, lambda r: r.marker.remove([*r.contrl.root.walk()][-1]))
        assert body(removed) == f"{UCI}+7'"
        accepted = changed(draft, subject, lambda r: r.marker.accept(address_of(place)))
        assert body(accepted) == f"{UCI}+7'" + f"UCM+2+{INVOIC}+7'" * (profile is UN3)


def test_an_existing_contrl_loses_nothing():
    text = (
        "UNA|^.? "
        "~UNB^UNOC|3^BUYER|ZZ^ACME|ZZ^260105|0905^C1^PW^APP~UNH^9^CONTRL|D|93A|ZZ^CTL02~UCI^R1^ACME|ZZ^BUYER|ZZ^7^^~UCM^2^INVOIC|D|96A|UN^4~FTX^VER^^^O'Neil?~s~UCS^003^12~UNT^6^9~UNZ^1^C1~"
    )
    subject, document = only(TWO), read(text)
    draft = draft_of(document, read_contrls(document)[0])
    assert saving.encoded(draft.text, segment_per_line=False) == text.encode()
    draft = marked(subject, None, (message_place(subject.message(0)), "26"), draft=draft)
    expected = text.replace("UCM^2", "UCM^1^INVOIC|D|96A|UN^4^26~UCM^2").replace("UNT^6", "UNT^7")
    assert saving.encoded(draft.text, segment_per_line=False) == expected.encode()


def test_changing_the_profile_says_the_same_in_its_terms():
    subject = only(interchange(group("G1", message())))
    draft = marked(subject, UN3, (position_place(subject.message(0), 3).inside(2, 2), "12"))
    draft = changed(draft, subject, lambda rewrite: rewrite.set_profile(DAKOSY))
    assert body(draft) == f"{UCI}+4'UCF+G1+APP1+APP2+4'UCM+1+{INVOIC}+4'UCS+3'UCD+12+2'"
    assert (only(draft.text).version, errors(draft, subject)) == ("4", [])
    draft = changed(draft, subject, lambda rewrite: rewrite.set_profile(UN4))
    assert body(draft) == f"{UCI}+7'UCF+G1+APP1+APP2+7'UCM+1+{INVOIC}+4'UCS+3'UCD+12+2'"
    assert draft.text.startswith("UNA:+.?*'")


def test_a_third_party_may_reject_the_whole_interchange():
    subject = only(TWO)

    def change(rewrite):
        rewrite.set_envelope(
            replace(Envelope.of(rewrite.contrl), sender=["NETWORK"], reference="N1")
        )

    draft = changed(start.acceptance(subject, UN3), subject, change)
    assert "third party" in errors(draft, subject)[0]
    draft = changed(draft, subject, lambda rewrite: rewrite.marker.report(Address(), "43"))
    assert (errors(draft, subject), draft.text.splitlines()[-1]) == ([], "UNZ+1+N1'")


@pytest.mark.parametrize(
    ("subject", "text", "words"),
    [
        (
            TWO,
            contrl(rejection("UCS+2+12'", "2") + rejection("UCS+2+12'")),
            "order of the answered file",
        ),
        (TWO, contrl(rejection("UCS+9+12'")), "only 4 segments"),
        (TWO, contrl(rejection("UCS+2+12'", "7")), "no message “7”"),
        (TWO, contrl(reference="R2"), "must repeat the UNB"),
        (interchange(group("G1", message())), contrl(rejection("UCS+2+12'")), "needs a UCF"),
        (contrl(), contrl(), "only CONTRL messages"),
        (TWO, "hello", "not EDIFACT"),
    ],
)
def test_a_typed_reply_is_held_to_its_subject(subject, text, words):
    (error,) = errors(Draft(text, UN3), only(subject))
    assert words in error


@pytest.mark.parametrize("profile", profiles().values(), ids=profiles())
@pytest.mark.parametrize("is_grouped", [False, True])
def test_the_draft_from_our_check_is_valid_in_every_profile(profile, is_grouped):
    faulty = message("QTY+47:1O:A:B+X'NAD+BY+++A\x07'UNS+S+'" + "QTY+47'" * 1100).replace(
        "UNT+1", "UNT+9"
    )
    messages = (message(reference="0"), faulty)
    subject = only(interchange(*([group("G1", *messages)] if is_grouped else messages)))
    draft = reply_from_check(subject, profile, Library())
    assert errors(draft, subject) == []
    assert validate(draft, subject, Library()).outcome.rejects


def test_a_character_that_the_set_lacks_is_never_replaced():
    with pytest.raises(InputError, match="“Ł” cannot be written in UNOC"):
        saving.encoded(contrl(reference="Ł"), segment_per_line=False)
    assert b"UCI+\xa3+" in saving.encoded(
        contrl(reference="Ł", syntax="UNOD:3"), segment_per_line=True
    )


def test_the_subject_is_not_overwritten_even_through_a_link(write, tmp_path):
    subject = write("subject.edi", TWO)
    (tmp_path / "link.edi").hardlink_to(subject)
    with pytest.raises(InputError, match="never overwritten"):
        write_new(tmp_path / "link.edi", b"x", [None, subject])
    assert subject.read_text() == TWO


@pytest.mark.parametrize("profile", profiles().values(), ids=profiles())
@given(data=st.data(), is_per_line=st.booleans())
def test_reports_at_random_places_resolve_to_the_same_bytes(profile, data, is_per_line):
    is_grouped = None if profile.has_groups and profile.has_bare_messages else profile.has_groups
    source = data.draw(generated.interchanges(profile.syntax, is_grouped))
    subject = only(source.data)
    reports, expected = [], set()
    for value in data.draw(st.lists(st.sampled_from(source.values), min_size=1, max_size=5)):
        segment = position_place(subject.message(value.message - 1), value.segment)
        is_first, depth = value.occurrence == 1, data.draw(st.integers(0, 3))
        place = [
            segment.gap_after(),
            segment,
            segment.inside(value.element),
            segment.inside(value.element, value.component, value.occurrence),
        ][depth]
        if depth < 3 or (is_first and profile.has_components):
            expected.add(place.span)
        else:
            occurrence = value.occurrence if profile.has_occurrences else None
            expected.add(segment.inside(value.element, None, occurrence).span)
        reports.append(
            (place, nearest_code("13" if place.is_gap else "16", address_of(place), profile))
        )

    draft = marked(subject, profile, *reports)
    saved = saving.encoded(draft.text, segment_per_line=is_per_line)

    outcome = explain(source.data, saved, choice=Choice.parse("standard", "standard")).outcomes[0]
    assert {each.place.span for each in outcome.findings} == expected
    assert outcome.answer.contrl.profile is profile
    assert [
        each.text
        for each in check_document(read(saved), Library()).errors
        if "repeated from" not in each.text
    ] == []
    assert pydifact_segments(saved.decode("latin-1")) == [*map(flattened, segments_of(read(saved)))]
