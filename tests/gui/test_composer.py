import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from contrl_viewer.gui.parts.theme import DARK, LIGHT
from contrl_viewer.storage.settings import load_partner
from tests.gui.driver import selected
from tests.gui.menu_buttons import pick_from_button
from tests.support import (
    INVOIC,
    ROOT,
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    draft_paths,
    findings,
    interchange,
    message,
    rejection,
)

UCI = "UCI+R1+ACME:ZZ+BUYER:ZZ"
THREE = interchange(*(message(reference=n) for n in "123"))


def body(tab):
    return "".join(tab.editor.text().splitlines()[3:-2])


def more(user, text):
    pick_from_button(user, user.tab.more_button, text)


def pick_code(user, search):
    user.type(search)
    user.press("Return")


def choose_profile(user, name):
    box = user.tab.profile
    box.setFocus()
    while box.currentText() != name:
        user.press("Down" if box.findText(name) > box.currentIndex() else "Up")


@pytest.fixture
def subject(write):
    return write("subject.edi", THREE)


@pytest.fixture
def tab(user, subject):
    user.drop(subject)
    user.press("Ctrl+R")
    return user.tab


@pytest.fixture
def rejected(user, tab):
    user.click_text(tab.subject.source, "A1", after="UNH+2")
    user.press("Ctrl+J")
    pick_code(user, "too long")
    return tab


def test_rejecting_one_value_takes_six_actions_to_the_save_dialog(user, asked, subject, tmp_path):
    user.drop(subject)
    asked.save_path, user.actions = tmp_path / "reply.edi", 0
    user.press("Ctrl+R")
    user.click_text(user.tab.subject.source, "A1")
    user.click_button("Reject…")
    pick_code(user, "too long")
    user.click_button("Save…")
    assert (user.actions, asked.save_dialogs, asked.questions) == (6, 1, [])
    (finding,) = findings(THREE, asked.save_path.read_bytes())
    assert (finding.code, finding.place.value) == ("39", "A1")


def test_a_report_can_be_changed_removed_undone_and_redone(user, rejected):
    report = f"{UCI}+7'" + rejection("UCS+2'UCD+{}+3'", "2")
    assert body(rejected) == report.format(39)
    user.press("Ctrl+J")
    pick_code(user, "14")
    assert body(rejected) == report.format(14)
    user.click_button("Take back")
    assert body(rejected) == f"{UCI}+7'"
    user.press("Ctrl+Z", "Ctrl+Z")
    assert body(rejected) == report.format(39)
    more(user, "Redo")
    assert body(rejected) == report.format(14)


def test_several_messages_are_marked_at_once(user, tab):
    user.click_row("Invoice", nth=2)
    user.click_row("Invoice", Qt.KeyboardModifier.ControlModifier)
    user.press("Ctrl+J")
    pick_code(user, "duplicate")
    assert body(tab) == f"{UCI}+7'UCM+1+{INVOIC}+4+26'UCM+3+{INVOIC}+4+26'"
    assert tab.banner.headline.text() == "Partly rejected: 2 of 3 messages"


def test_a_gap_and_an_element_that_is_not_there_can_be_picked(user, tab):
    user.click_text(tab.subject.source, "BGM")
    user.press("Ctrl+Shift+G")
    user.click_row("2  BGM")
    user.press("Right")
    user.click_row("5  4343")
    user.press("Ctrl+J")
    user.click_button("Accept the message all the same")
    user.dialog.codes.setFocus()
    pick_code(user, "13")
    assert body(tab).endswith("+4'UCS+2'UCD+13+5'UCS+2+13'")
    assert "stays rejected" in user.notices()


def test_a_gap_that_has_no_row_is_not_what_gets_rejected(user, tab):
    user.click_text(tab.subject.source, "BGM")
    user.press("Ctrl+Shift+G")
    user.press("Ctrl+Z", "Ctrl+J")
    pick_code(user, "18")
    assert body(tab).endswith("+4+18'")
    assert "UCS" not in body(tab)


def test_nothing_can_be_reported_while_no_code_fits_the_search(user, tab):
    user.press("Ctrl+J")
    box = user.dialog.findChild(QDialogButtonBox)
    report = box.button(box.StandardButton.Ok)
    user.type("@")
    assert not report.isEnabled()
    user.press("Backspace")
    assert report.isEnabled()


def test_ctrl_tab_changes_the_tab_from_the_tree_and_the_editor(user, tab):
    for widget in (tab.subject.tree, tab.editor):
        widget.setFocus()
        user.press("Ctrl+Tab")
        assert user.tab is not tab
        user.press("Ctrl+Tab")
        assert user.tab is tab


def test_the_marks_in_the_editor_follow_a_change_of_appearance(user, rejected):
    for appearance, look in (("dark", DARK), ("light", LIGHT)):
        user.choose(f"appearance:{appearance}")
        line, warning = rejected.editor.extraSelections()
        assert line.format.background().color().name() == look.selection
        assert warning.format.underlineColor().name() == look.caution


def test_typing_moves_the_marks_and_shares_the_history(user, rejected):
    user.click(rejected.editor.viewport())
    user.press("Ctrl+End", "Up", "Up", "Up", "End", "Left", "Backspace")
    user.type("4")
    assert selected(rejected.subject.source) == "9"
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert body(rejected) == f"{UCI}+7'"


def test_the_editor_keeps_unusual_characters_as_they_are(user, tab):
    before, added = tab.editor.text(), "🙂\u00a0Ł\n"
    tab.editor.setFocus()
    user.press("Ctrl+Home")
    user.paste(added)
    user.type("AB")
    user.press("Backspace", "Return")
    assert tab.session.draft.text == f"{added}A\n{before}"
    user.press("Ctrl+A", "Del")
    assert tab.session.draft.text == ""


def test_text_that_does_not_parse_is_kept_and_marked(user, tab):
    tab.editor.setFocus()
    user.press("Ctrl+A")
    user.type("not yet")
    assert (tab.editor.text(), tab.banner.headline.text()) == (
        "not yet",
        "The text is not a CONTRL yet",
    )
    assert [each.cursor.selectedText() for each in tab.editor.extraSelections()] == ["not yet"]


def test_saving_with_errors_needs_confirmation(user, asked, tab, tmp_path):
    asked.save_path = tmp_path / "reply.edi"
    tab.editor.setFocus()
    user.press("Ctrl+Home", "Down", "Down", "Down", "End", "Left", "Backspace")
    user.type("4")
    user.press("Ctrl+S")
    assert "needs a reason" in asked.questions[0]
    assert not asked.save_path.exists()
    asked.choice = "&Save with errors"
    user.press("Ctrl+S")
    assert f"{UCI}+4'UNT" in asked.save_path.read_text()


def test_one_segment_a_line_and_the_clipboard(user, rejected):
    more(user, "Copy reply")
    assert QApplication.clipboard().text() == rejected.editor.text().replace("\n", "")
    user.choose("segment_per_line")
    more(user, "Copy reply")
    assert QApplication.clipboard().text() == rejected.editor.text()


def test_a_failed_save_keeps_the_draft_and_the_subject(user, asked, rejected, subject, tmp_path):
    for asked.save_path in (subject, tmp_path / "no folder" / "reply.edi"):
        user.press("Ctrl+S")
    assert "never overwritten" in asked.told[0]
    assert "could not be written" in asked.told[1]
    assert (subject.read_text(), rejected.is_modified, len(draft_paths())) == (THREE, True, 1)


def test_closing_asks_about_unsaved_work(user, asked, rejected, tmp_path):
    user.press("Ctrl+Q")
    assert user.window.isVisible()
    assert asked.questions == ["Reply to R1 is not saved."]
    asked.choice, asked.save_path = "&Save…", tmp_path / "reply.edi"
    user.press("Ctrl+W")
    assert (user.window.tabs.count(), asked.save_path.exists(), draft_paths()) == (1, True, [])


def test_a_draft_survives_the_process_being_killed(launch, subject):
    done = subprocess.run([sys.executable, "-m", "tests.gui.killed_mid_draft", subject], cwd=ROOT)
    assert done.returncode != 0
    user = launch()
    user.window.starter.recover()
    user.settle()
    assert body(user.tab) == f"{UCI}+4+26'"
    assert (user.tab.is_modified, user.rows()[0][0]) == (True, "Interchange R1")
    other = launch()
    other.window.starter.recover()
    other.settle()
    assert other.tab is None


def test_the_profile_is_remembered_once_it_is_used(user, rejected):
    choose_profile(user, "EANCOM, syntax 3")
    assert "CONTRL:D:3:UN:EAN004" in rejected.editor.text()
    assert load_partner("ACME").profile == ""
    more(user, "Copy reply")
    assert load_partner("ACME").profile == "eancom3"
    user.window.tabs.setCurrentIndex(0)
    user.press("Ctrl+R")
    assert user.tab.profile.currentText() == "EANCOM, syntax 3"


def test_the_other_ways_to_start(user, asked, subject):
    user.drop(subject)
    user.choose("reply_receipt")
    assert body(user.tab) == f"{UCI}+8'"
    user.press("Ctrl+W")
    user.choose("reply_rejection")
    pick_code(user, "unknown sender")
    assert body(user.tab) == f"{UCI}+4+23'"
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    asked.choice = "Write a &new reply"
    user.press("Ctrl+Shift+R")
    assert "UCS+16'UCD+37+2:2'" in body(user.tab)
    user.press("Ctrl+W")
    user.choose("reply_edit")
    assert user.tab.editor.text().replace("\n", "") == SAMPLE_CONTRL.read_text()


def test_passing_other_profiles_loses_nothing(user, rejected):
    before = rejected.editor.text()
    choose_profile(user, "BDEW")
    assert body(rejected).endswith("UCS+2'UCD+39+3'")
    choose_profile(user, "UN, syntax 3")
    assert rejected.editor.text() == before
    for _ in range(5):
        user.qtbot.keyClick(rejected.profile, Qt.Key.Key_Down)
    user.settle()
    assert rejected.session.draft.profile.name == "BDEW"
    user.press("Ctrl+Z")
    assert rejected.editor.text() == before


def test_a_reply_starts_from_our_check_and_what_is_taken_back_stays_marked(user):
    user.drop(SAMPLE_SUBJECT)
    user.press("Ctrl+R")
    tab = user.tab
    assert tab.banner.headline.text().startswith("Partly rejected") and not user.notices()
    assert tab.profile.currentText() == "EANCOM, syntax 3"
    user.click_text(tab.subject.source, "12O")
    user.click_button("Take back")
    assert "UCD+37" not in body(tab) and not tab.buttons["remove"].isVisible()
    user.click_row("Interchange")
    user.press("Ctrl+K")
    assert "that this reply does not report" in user.notices()
    assert tab.banner.glyph == "warning"
    assert "Not checked in their file" in [each.heading for each in tab.reports.sections]
    user.click_text(tab.subject.source, "UNZ")
    user.press("F8", "F8")
    assert selected(tab.subject.source) == tab.reports.current().place.value
    user.click_button("Report them")
    assert "UCS+16'UCD+37+2:2'" in body(tab)
    assert (user.notices(), tab.session.preview.unreported_errors) == ("", 0)


def test_reply_on_a_diagnosed_pair_asks_what_is_meant(user, asked):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    user.press("Ctrl+R")
    assert ("in the name of" in asked.questions[0], user.window.tabs.count()) == (True, 1)
    asked.choice = "&Edit this CONTRL"
    user.press("Ctrl+R")
    assert user.tab.editor.text().replace("\n", "") == SAMPLE_CONTRL.read_text()


def test_an_edited_contrl_is_saved_as_a_copy(user, asked, subject, write):
    asked.save_path = write("theirs.edi", contrl())
    user.drop(subject, asked.save_path)
    user.choose("reply_edit")
    user.press("Ctrl+S")
    assert "never overwritten" in asked.told[0]


def test_wrong_counts_are_corrected_on_saving(user, asked, tab, tmp_path):
    tab.editor.setFocus()
    user.press("Ctrl+End", "Up", "Up")
    user.paste(f"UCM+1+{INVOIC}+4+26'\n")
    asked.choice, asked.save_path = "C&orrect and save", tmp_path / "reply.edi"
    user.press("Ctrl+S")
    assert "+4+26'UNT+4+1'" in asked.save_path.read_text()
    assert (len(asked.questions), tab.is_modified) == (1, False)


def test_accept_names_what_it_accepts(user, rejected):
    more(user, "Accept message")
    assert body(rejected) == f"{UCI}+7'UCM+2+{INVOIC}+7'"
    user.click_row("Interchange")
    more(user, "Accept interchange")
    assert body(rejected) == f"{UCI}+7'"


@pytest.mark.parametrize("pane", range(4))
def test_undo_brings_back_the_selection_of_a_removed_report(user, rejected, pane):
    user.press("Ctrl+Shift+G")
    before = body(rejected)
    rejected.panes()[pane].setFocus()
    for _ in range(2):
        user.click_button("Take back")
        assert "UCS+2+13" not in body(rejected)
        more(user, "Undo")
        assert body(rejected) == before


def test_no_button_is_cut_on_a_small_screen(user, rejected):
    user.window.resize(1024, 560)
    user.settle()
    assert user.window.width() == 1024
    assert all(each.width() >= each.sizeHint().width() for each in rejected.buttons.values())


def test_an_empty_envelope_is_not_taken(user):
    user.press("Ctrl+N", "Return")
    assert "Give the reference" in user.dialog.problem.text()
    user.press("Escape")
    (problem,) = user.tab.session.validation().problems
    assert "subject" not in problem.text
    user.click_button("Fill it in…")
    assert user.dialog.windowTitle() == "Envelope"
    user.press("Escape")


def test_a_contrl_is_not_answered(user, write):
    user.drop(write("a", contrl()))
    assert not user.window.commands.actions["reply"].isEnabled()


def start_without_subject(user, profile, reference, sender, recipient):
    user.press("Ctrl+N")
    dialog = user.dialog
    user.fill(dialog.subject_reference, reference)
    for field, party in ((dialog.subject_sender, sender), (dialog.subject_recipient, recipient)):
        for edit, text in zip(field.fields, party.split(":"), strict=False):
            user.fill(edit, text)
    user.press("Return")
    choose_profile(user, profile)


def report_by_position(user, code, **fields):
    user.click_button("By position…")
    for name, text in fields.items():
        user.fill(getattr(user.dialog, name), text)
    user.press("Return")
    pick_code(user, code)


GLN_PARTIES = "5412345000013:14", "5412345000020:14"
EANCOM_INVOIC = {"message": "ME002341", "identifier": "INVOIC:D:01B:UN:EAN010"}


def test_the_eancom_receipt_example(user):
    start_without_subject(user, "EANCOM, syntax 3", "10001", *GLN_PARTIES)
    user.choose("make_receipt")
    assert "+CONTRL:D:3:UN:EAN004'" in user.tab.editor.text()
    assert body(user.tab) == "UCI+10001+5412345000013:14+5412345000020:14+8'"
    assert user.tab.session.validation().problems == []


def test_the_eancom_segment_examples(user):
    start_without_subject(user, "EANCOM, syntax 4", "542", *GLN_PARTIES)
    report_by_position(user, "13", **EANCOM_INVOIC, tag="UNH", element="2")
    report_by_position(user, "12", **EANCOM_INVOIC, segment="5", element="4", component="4")
    report_by_position(user, "12", segment="3")  # the message is remembered
    assert body(user.tab).endswith(
        "UCM+ME002341+INVOIC:D:01B:UN:EAN010+4+13+UNH+2'UCS+3+12'UCS+5'UCD+12+4:4'"
    )
    assert user.tab.session.validation().problems == []


def test_the_dakosy_examples(user):
    start_without_subject(user, "DAKOSY", "REFERENCE", "USERCODE", "DAKOSY")
    iftsai = {"group": "REFERENCE", "message": "REFERENCE", "identifier": "IFTSAI:D:00B:UN:SMDG20"}
    report_by_position(user, "35", tag="UNA")
    report_by_position(
        user,
        "12",
        group="REFERENCE",
        group_sender="CODE SENDER",
        group_recipient="CODE RECIPIENT",
        tag="UNG",
    )
    report_by_position(user, "12", **iftsai, tag="UNH")
    report_by_position(user, "12", **iftsai, segment="9")
    report_by_position(user, "12", **iftsai, segment="10", element="9")
    assert body(user.tab) == (
        "UCI+REFERENCE+USERCODE+DAKOSY+4+35+UNA'UCF+REFERENCE+CODE SENDER+CODE RECIPIENT+4+12+UNG'"
        "UCM+REFERENCE+IFTSAI:D:00B:UN:SMDG20+4+12+UNH'UCS+9+12'UCS+10'UCD+12+9'"
    )
    (problem,) = user.tab.session.validation().problems
    assert problem.is_warning and "required in a UCS" in problem.text


def test_the_editor_follows_changes_in_the_middle_of_a_reply(user, write, qtbot):
    reports = "".join(rejection("UCS+2'UCD+12+2'", n) for n in "123")
    user.drop(write("subject.edi", THREE), write("reply.edi", contrl(reports)))
    user.choose("reply_edit")
    tab = user.tab

    def is_whole():
        return tab.editor.toPlainText() == tab.session.draft.text

    qtbot.waitUntil(is_whole)
    user.click_text(tab.subject.source, "UNH+1")
    user.press("Ctrl+K")
    qtbot.waitUntil(is_whole)
    assert body(tab).count("UCD") == 2
    user.press("Ctrl+Z")
    qtbot.waitUntil(is_whole)
    assert (body(tab).count("UCD"), tab.is_modified) == (3, False)


def test_a_verdict_that_is_out_of_date_gives_way_while_the_reply_is_checked(user, tab, qtbot):
    tab.session.judge = lambda: None
    QTest.keyClicks(tab.editor, "X")
    qtbot.waitUntil(lambda: tab.banner.headline.text() == "Checking the reply…")
    del tab.session.judge
    user.press("Ctrl+Z")
    assert tab.banner.headline.text() == "Accepted: all 3 messages"
