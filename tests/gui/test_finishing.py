"""What ends a job in the resend tab and the composer: decisions, saving, the mail, and Tab."""

from urllib.parse import unquote

import pytest
from PySide6.QtCore import QStandardPaths
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QAbstractButton, QApplication

from contrl_viewer.bundled import sample_pair
from contrl_viewer.check import run as checking
from contrl_viewer.gui.parts import prompts
from contrl_viewer.storage.settings import change_partner, change_settings
from tests.gui.menu_buttons import pick_from_button
from tests.resend.test_transactions import SEVERAL, aperak
from tests.support import BODY, SAMPLE_SUBJECT, contrl, group, interchange, message, rejection

FAULTY = interchange(message(BODY + "QTY+47:12O'", "1"), message(BODY.replace("A1", "A2"), "2"))
NO_DATE = interchange(message(BODY + "DTM+2:20260231:102'"))


@pytest.fixture
def resend(user, write):
    answer = write("archive/contrl.edi", contrl(rejection("UCS+4'UCD+37+2:2'")))
    user.drop(write("archive/sent.edi", FAULTY), answer)
    user.press("Ctrl+Shift+S")
    return user.tab


@pytest.fixture
def links(monkeypatch):
    urls = []
    monkeypatch.setattr(
        QDesktopServices, "openUrl", lambda url: urls.append(url.toEncoded().toStdString()) or True
    )
    return urls


def reply_to(user, write, text):
    user.drop(write("theirs.edi", text))
    user.press("Ctrl+R")
    return user.tab


def leading(tab):
    buttons = tab.findChildren(QAbstractButton, "primary")
    return [each.text() for each in buttons if each.isVisible()]


def tab_stops(user, first, keys="Tab"):
    first.setFocus()
    stops = []
    while user.tab.isAncestorOf(stop := QApplication.focusWidget()) and stop not in stops:
        stops.append(stop)
        user.press(keys)
    return stops


def names(stops):
    return [each.accessibleName() or each.text() for each in stops]


def test_taking_back_an_envelope_s_error_reports_those_that_it_hid(user, write):
    tab = reply_to(user, write, FAULTY.replace("UNZ+2", "UNZ+3"))
    assert tab.banner.headline.text() == "Rejected: the whole interchange"
    user.click_button("Take back")
    assert tab.banner.headline.text() == "Partly rejected: 1 of 2 messages"
    assert "UCD+37" in tab.session.draft.text and "UNZ+2" not in tab.session.draft.text


def test_a_copy_leads_from_next_to_saving_to_its_mail(user, resend, tmp_path, links):
    assert leading(resend) == ["Next"]
    user.type("120")
    user.press("Return", "Return")
    assert leading(resend) == ["Review and save…"]
    user.asked.save_path = tmp_path / "new.edi"
    user.press("Return")
    user.click_button("Save…")
    assert leading(resend) == ["Write the mail…"]
    user.press("Return")
    text = user.dialog.body.toPlainText()
    assert "Invoice A1: Invoiced quantity “12O” is now “120”" in text
    user.click_button("Copy the text")
    assert QApplication.clipboard().text() == text
    user.click_button("Open in the mail program")
    assert unquote(links[0].partition("&body=")[2]) == text.replace("\n", "\r\n")
    pick_from_button(user, resend.edit_button, "Undo")
    assert leading(resend) == ["Next"]


def test_a_mail_that_is_too_long_for_a_link_goes_by_the_clipboard(user, write, links):
    tab = reply_to(user, write, FAULTY)
    pick_from_button(user, tab.more_button, "Copy reply")
    assert leading(tab) == ["Write the mail…"] and tab.save_button.isVisible()
    user.click_button("Write the mail…")
    user.dialog.body.appendPlainText("&" * 700)
    user.click_button("Open in the mail program")
    assert "body=" not in links[0] and "concerns invoice A1." in QApplication.clipboard().text()
    assert "paste it" in user.dialog.status.text()
    user.press("Escape")


def test_a_copy_is_offered_the_documents_and_then_the_last_folder(
    user, resend, tmp_path, monkeypatch
):
    offered = []
    for name in ("Documents", "outbox"):
        (tmp_path / name).mkdir()

    def choose(_parent, _title, suggestion, _pattern):
        offered.append(suggestion.parent)
        return tmp_path / "outbox" / "new.edi"

    monkeypatch.setattr(prompts, "file_to_save", choose)
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda _: str(tmp_path / "Documents"))
    user.press("Ctrl+S")
    user.click_button("Save anyway…")
    assert offered == [tmp_path / "Documents"]
    assert prompts.suggested_copy_path("a/b") == tmp_path / "outbox" / "a_b"
    change_settings(copy_folder=str(tmp_path / "gone"))
    assert prompts.suggested_copy_path("a").parent == tmp_path / "Documents"


def test_only_the_sample_is_taken_for_the_sample(tmp_path):
    theirs = tmp_path / "resources" / "samples" / "invoices.edi"
    assert prompts.suggested_path("a", theirs).parent == theirs.parent
    assert prompts.suggested_path("a", SAMPLE_SUBJECT).parent != SAMPLE_SUBJECT.parent


def test_typing_after_including_a_message_is_not_lost(user, resend):
    user.click_index(resend.messages, resend.messages.model().index(1, 1))
    user.click_text(resend.subject.source, "A2")
    user.click_button("Include it")
    user.type("B2")
    user.press("Return")
    assert b"BGM+380+B2+" in resend.session.copy.content()


def test_including_a_message_leads_to_what_is_to_do_in_it(user, resend):
    resend.messages.setFocus()
    user.press("Space", "Down", "Up")
    user.click_button("Include it")
    user.type("120")
    user.press("Return")
    assert b"QTY+47:120'" in resend.session.copy.content()


def test_safe_fixes_are_offered_only_while_there_are_some(user, write):
    user.drop(write("sent.edi", interchange(message(BODY + "QTY+47:.5'QTY+46:1O'"))))
    user.press("Ctrl+Shift+S")
    user.click_button("Safe fixes…")
    user.click_button("Apply")
    assert user.tab.session.review.open_tasks
    assert "Safe fixes…" not in names(tab_stops(user, user.tab.banner.reference))


def test_tab_visits_the_controls_of_a_copy_in_reading_order(user, resend):
    stops = tab_stops(user, resend.banner.reference)
    assert names(stops) == [
        *("New control reference", "Review and save…", "To do", "Messages to send", "New value"),
        *("Next", "Edit", "Errors only", "Structure", "Text of the new file"),
    ]
    assert tab_stops(user, stops[-1], "Shift+Tab") == stops[::-1]


def test_tab_visits_the_controls_of_a_reply_in_reading_order(user, write):
    tab = reply_to(user, write, NO_DATE)
    assert names(tab_stops(user, tab.save_button)) == [
        *("Save…", "Report it", "Let it pass", "Reject…", "More", "Errors only", "Structure"),
        *("Text of their file", "Reports", "Profile", "Your reply"),
    ]


def test_an_impossible_date_stays_in_sight_until_it_is_decided(user, write):
    tab = reply_to(user, write, NO_DATE)
    assert "20260231" in user.notices() and tab.banner.glyph == "warning"
    user.click_button("Report it")
    assert "UCS+4'\nUCD+12+2:2'" in tab.editor.text() and not user.notices()
    user.press("Ctrl+Z")
    user.click_button("Let it pass")
    assert (user.notices(), tab.banner.glyph) == ("", "accepted")


def test_a_rejection_that_is_cancelled_leaves_no_acceptance_of_errors(user, write):
    user.drop(write("theirs.edi", FAULTY))
    user.choose("reply_rejection")
    assert user.dialog.codes.list.item(0).text().endswith(")")
    user.press("Escape")
    assert user.tab.banner.headline.text() == "Partly rejected: 1 of 2 messages"


def test_errors_that_are_too_many_to_list_reject_everything(user, write, monkeypatch):
    monkeypatch.setattr(checking, "MOST_FAULTS", 1)
    assert "+4+18'" in reply_to(user, write, FAULTY).editor.text()


def test_a_remembered_profile_goes_before_that_of_the_subset(user):
    change_partner("2000000000015", profile="un3")
    user.drop(SAMPLE_SUBJECT)
    user.press("Ctrl+R")
    assert user.tab.profile.currentText() == "UN, syntax 3"


def test_the_window_warns_of_transactions_that_may_have_been_taken(user, write):
    user.drop(write("sent.edi", SEVERAL), write("aperak.edi", aperak("VG-02")))
    user.press("Ctrl+Shift+S")
    assert "may have taken transaction VG-01" in user.notices()
    user.click_text(user.tab.subject.source, "IDE+24+VG-01")
    user.press("Ctrl+Shift+D")
    assert "may have taken" not in user.notices()


def test_a_case_remembers_that_a_corrected_file_was_saved(user, asked, resend, tmp_path):
    asked.save_path = tmp_path / "again.edi"
    user.press("Ctrl+S", "Return", "Ctrl+W", "F5")
    assert "saved a corrected file already: again.edi" in user.notices()


def test_a_report_stays_on_its_value_though_the_next_has_the_same_error(user, write):
    body = BODY + "NAD+BY++++Main street+Town'"
    text = interchange(message(body, identifier="INVOIC:D:93A:UN"), syntax="UNOA:3")
    tab = reply_to(user, write, text)
    assert [each.place.element for each in tab.session.preview.reported] == [6, 7]
    user.click_text(tab.subject.source, "Town")
    user.click_button("Take back")
    assert "UCD+21+6" in tab.session.draft.text and "UCD+21+7" not in tab.session.draft.text


def test_missing_on_a_segment_that_is_there_means_the_gap_after_it(user, write):
    tab = reply_to(user, write, interchange(message(BODY)))
    user.click_text(tab.subject.source, "UNH")
    user.click_row("1  UNH")
    user.press("Ctrl+J")
    user.type("missing after")
    user.press("Return")
    assert "UCS+1+13'" in tab.session.draft.text and "+UNH" not in tab.session.draft.text


def test_a_report_that_had_to_go_elsewhere_is_selected_and_explained_in_the_mail(user, write):
    faulty = message(BODY + "QTY+47:12O'", identifier="INVOIC:D:96A:UN:EAN008")
    tab = reply_to(user, write, interchange(group("G1", faulty)))
    assert "+4+18'" in tab.session.draft.text and tab.buttons["remove"].isVisible()
    pick_from_button(user, tab.more_button, "Copy reply")
    user.click_button("Write the mail…")
    assert "“12O”" in user.dialog.body.toPlainText()


@pytest.mark.parametrize("keys", [(), ("Ctrl+T",), ("Ctrl+Shift+S",), ("Ctrl+R",)])
def test_tab_goes_round_the_window_as_shift_tab_does(user, keys):
    user.drop(*sample_pair()[: 1 if keys == ("Ctrl+R",) else 2])
    user.press(*keys)
    reached = []
    for key in ("Tab", "Shift+Tab"):
        reached.append(set())
        for _ in range(30):
            user.press(key)
            reached[-1].add(QApplication.focusWidget())
    buttons = user.tab.findChildren(QAbstractButton)
    assert {
        each for each in buttons if each.isVisible() and each.isEnabled() and each.text()
    } <= reached[0]
    assert reached[0] == reached[1]


@pytest.mark.parametrize("keys", ["Ctrl+R", "Ctrl+Shift+S"])
def test_a_reply_and_a_copy_offer_the_release_that_they_need(user, write, keys):
    user.drop(write("file.edi", interchange(message(identifier="INVOIC:D:01B:UN"))))
    user.press(keys, "Ctrl+D")
    assert user.dialog.download.release.currentText() == "D01B"
    user.press("Escape")
