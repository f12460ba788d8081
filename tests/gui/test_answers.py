"""APERAKs, error texts and mails in the window."""

import pytest

from tests.diagnose.test_several_answers import SUBJECT, error_text, refusal
from tests.gui.driver import selected
from tests.intake.wrappers import zipped
from tests.support import BODY, SAMPLE_SUBJECT, aperak, contrl, interchange, message

UNKNOWN_ORDER = aperak("ERC+7'FTX+AAO+++Order PO-55502 is unknown'", "INV-702")


@pytest.fixture
def tab(user, write):
    user.drop(write("sent.edi", SUBJECT), write("contrl.edi", contrl()))
    return user.tab


def test_a_later_aperak_finds_its_tab_and_outweighs_the_contrl(user, write, tab):
    assert tab.banner.headline.text() == "Accepted: all 4 messages"
    user.drop(SAMPLE_SUBJECT)
    user.drop(write("aperak.edi", UNKNOWN_ORDER))
    assert user.tab is tab
    assert tab.banner.headline.text() == "Partly rejected: 1 of 4 messages"
    assert selected(tab.subject.source) == "PO-55502"
    assert selected(tab.answer_source).startswith("ERC+7")


def test_the_pane_shows_the_answer_that_decides_the_selection(user, write, tab):
    user.drop(write("aperak.edi", UNKNOWN_ORDER))
    user.click_text(tab.subject.source, "INV-703")
    assert selected(tab.answer_source).startswith("UCI+R1")


@pytest.mark.parametrize("text", [error_text(3), "Hello, we do not know order PO-55503. Why?"])
def test_pasted_words_lead_to_the_value(user, tab, text):
    user.paste(text)
    assert user.window.tabs.all() == [tab]
    assert selected(tab.subject.source) == "PO-55503"


def test_words_that_quote_nothing_are_refused(user, asked, tab):
    user.paste("Thank you, 3 of them came on 2026-01-05.")
    assert "quotes nothing" in asked.told[-1]
    assert tab.banner.headline.text() == "Accepted: all 4 messages"


def test_an_aperak_alone_is_explained_and_takes_its_subject_later(user, write):
    user.drop(write("aperak.edi", refusal(2)))
    assert user.tab.banner.headline.text().startswith("Rejected")
    assert user.window.commands.actions["reply"].isEnabled()
    user.drop(write("sent.edi", SUBJECT))
    assert [tab.title for tab in user.window.tabs.all()] == ["sent.edi"]
    assert user.tab.subject.place.message.document_number == "INV-702"


def test_an_aperak_alone_takes_the_contrl_that_answers_it(user, write):
    user.drop(write("aperak.edi", refusal(2)))
    reply = contrl(reference="K1").replace("K1+ACME:ZZ+BUYER:ZZ", "K1+BUYER:ZZ+ACME:ZZ")
    user.drop(write("contrl.edi", reply))
    assert user.tab.banner.headline.text() == "Accepted"


def test_an_unanswered_interchange_is_named_once(user, write):
    user.drop(write("sent.edi", SUBJECT + interchange(reference="R2")), write("c", contrl()))
    assert user.notices().count("No answer is here for interchange R2") == 1


def test_from_an_aperak_to_a_corrected_file(user, write, asked, tab, tmp_path):
    user.drop(write("aperak.edi", UNKNOWN_ORDER))
    user.press("Ctrl+Shift+S")
    user.press("F2", "Ctrl+A")
    user.type("PO-60001")
    asked.save_path = tmp_path / "again.edi"
    user.press("Return", "Ctrl+S", "Return")
    saved = asked.save_path.read_text("latin-1")
    assert "BGM+380+INV-702+9'RFF+ON:PO-60001'" in saved
    assert saved.count("UNH") == 1


def test_all_answers_in_a_mail_go_to_the_open_subject_unasked(user, write):
    user.drop(write("sent.edi", SUBJECT))
    user.drop(
        write("answers.zip", zipped({"c.edi": contrl().encode(), "a.edi": refusal(2).encode()}))
    )
    assert user.dialog is None
    assert user.tab.banner.headline.text() == "Partly rejected: 1 of 4 messages"


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("NAD?+BY code in 3055 not allowed", "16"),
        ("NAD BY 3055 value 16 is invalid", "16"),
        ("Wrong NAD?+SU.", "NAD+SU+2"),
        ("Segment DTM is wrong", "DTM+137:20260105:102"),
        ("Segment DTM?+35 is missing", ""),
        ("Segment NAD DP is missing", ""),
        ("The NAD is wrong", ""),
    ],
)
def test_an_aperak_s_words_may_name_the_segment(user, write, words, value):
    sent = interchange(message(BODY + "NAD+BY+1::16'NAD+SU+2'"))
    user.drop(write("sent.edi", sent), write("a.edi", aperak(f"ERC+7'FTX+AAO+++{words}'")))
    is_whole = user.tab.subject.place.is_whole
    assert ("" if is_whole else selected(user.tab.subject.source).rstrip("'")) == value
    assert not user.tab.finding.location.candidates
