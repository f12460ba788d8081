import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QPushButton

from contrl_viewer.gui.overview import source
from contrl_viewer.resend.selection import Tick
from contrl_viewer.storage.settings import load_folders, load_partner
from tests.desk import MARKET, SHOP, WE, Desk, envelope, verdict
from tests.gui.driver import selected
from tests.support import BODY, INVOIC, message


@pytest.fixture
def desk(tmp_path):
    desk = Desk(tmp_path)
    desk.exchange("101", "A1")
    desk.exchange("102", "B1 B2 B3", rejects=[2, 3])
    desk.exchange("103", "B2")
    desk.send("104", "C1", MARKET)
    return desk


@pytest.fixture
def tab(user, desk):
    user.drop(*desk.folders)
    return user.tab


def shown(tab, column=3):
    table = tab.view.table
    return [table.cells(row)[column].text for row in range(len(table.items))]


def test_the_open_rows_come_first_and_enter_opens_the_case_once(user, tab, qtmodeltester):
    assert tab.banner.headline.text() == "2 of 4 interchanges need attention"
    assert shown(tab) == ["104", "102", "103", "101"]
    qtmodeltester.check(tab.view.table.model())
    user.press("Down", "Return")
    assert "B2 resent as 103 on 2 March" in user.notices()
    user.press("Ctrl+0")
    user.click_button("Open the case")
    assert user.window.tabs.count() == 2
    user.press("Ctrl+Shift+S")
    assert list(user.tab.session.copy.selection.ticks) == [Tick.OUT, Tick.OUT, Tick.IN]


def test_a_case_opens_on_what_is_not_settled(user, tab):
    user.press("Down", "Return")
    assert user.tab.subject.place.message.document_number == "B3"


def test_a_settled_cause_is_set_apart(user, desk):
    desk.send("105", "D1 D2")
    reports = f"UCM+1+{INVOIC}+4'UCS+4'UCD+12+2:2'UCM+2+{INVOIC}+4'UCS+2'UCD+12+3'"
    answer = verdict("105", desk.tick(), rejects=[1]).replace(f"UCM+1+{INVOIC}+4'", reports)
    desk.put(desk.received, answer.replace("UNT+4", "UNT+9"))
    desk.exchange("106", "D1")
    user.drop(*desk.folders)
    assert ", and 1 more cause." in shown(user.tab, 5)[0]
    user.press("Return")
    listed = {each.heading: len(each.entries) for each in user.tab.findings.sections}
    assert listed["Reported by the partner: 1 cause"] == listed["Sent again and accepted"] == 1
    assert user.tab.subject.place.message.document_number == "D2"
    user.click_button("Copy summary")
    assert "invoice D1 (sent again and accepted)" in QApplication.clipboard().text()


def test_an_unanswered_file_leads_to_asking_the_partner(user, tab):
    user.press("Return")
    banner = user.tab.banner
    assert (banner.headline.text(), user.notices()) == ("No answer to interchange 104", "")
    assert banner.summary.text().startswith("Invoice C1, sent to MARKET on 2 March")
    user.click_button("Ask the partner…")
    assert user.dialog.title.text() == "Was our file 104 accepted?"
    assert "It holds invoice C1." in user.dialog.body.toPlainText()
    user.press("Escape", "Ctrl+Shift+S")
    assert "gets its documents twice" in user.tab.banner.summary.text()


def order_from(desk, partner):
    order = message("BGM+220+P1+9'", identifier="ORDERS:D:96A:UN")
    desk.put(desk.received, envelope(partner, WE, desk.tick(), "P", [order]))


def next_steps(user):
    buttons = user.tab.banner.findChildren(QPushButton)
    return {each.text(): each.objectName() for each in buttons if each.isVisible()}


def test_our_file_stays_ours_when_the_partner_sends_files_too(user, desk):
    order_from(desk, MARKET)
    user.drop(*desk.folders)
    user.press("Return")
    assert next_steps(user) == {"Ask the partner…": "primary"}


def test_where_the_folders_do_not_show_whose_file_it_is_both_ways_are_offered(user, desk):
    order_from(desk, MARKET)
    order_from(desk, SHOP)
    user.drop(*desk.folders)
    user.press("Return")
    assert next_steps(user) == {"Ask the partner…": "", "Reply": "primary"}


def test_a_partner_s_file_that_we_rejected_is_not_ours_to_resend(user, desk):
    order_from(desk, SHOP)
    refusal = message(f"UCI+P+{SHOP}:ZZ+{WE}:ZZ+4+18'", "1", "CONTRL:D:3:UN")
    desk.put(desk.sent, envelope(WE, SHOP, desk.tick(), "105", [refusal]))
    user.drop(*desk.folders)
    user.press("Return")
    assert "Resend…" not in next_steps(user) and "for them to send again" in user.notices()


def test_a_receipt_without_a_verdict_leads_to_asking(user, desk):
    desk.exchange("105", "E1", action="8")
    user.drop(*desk.folders)
    user.press("Return")
    user.click_button("Ask the partner…")
    assert "only a receipt" in user.dialog.body.toPlainText()
    user.press("Escape")


def test_a_stranger_s_file_leads_to_reply_though_there_are_folders(user, tab):
    user.paste(envelope("NEWCOMER", "BRANCH", 1, "9", [message(BODY)]))
    user.click_button("Reply")
    assert user.tab.name == "Reply to 9"


def test_a_dropped_pair_learns_from_the_folders_too(user, tab, desk):
    user.drop(sorted(desk.received.iterdir())[1])
    assert "B2 resent as 103" in user.notices()
    assert user.tab.case.outcome.settled == {1}


def test_a_number_tells_its_story(user, tab):
    user.press("Ctrl+F")
    user.type("b2")
    story = tab.view.stories[0]
    assert story.headline.text() == "Invoice B2 to SHOP: accepted"
    assert "rejected" in story.summary.text()
    assert shown(tab) == ["102", "103"]
    user.fill(tab.view.filter, "market")
    assert (shown(tab), story.isVisible()) == (["104"], False)


def test_sorting_copying_and_saving(user, tab, asked, desk, tmp_path):
    header = tab.view.table.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(3) + 20, 8))
    assert shown(tab) == ["101", "102", "103", "104"]
    user.click_button("Copy table")
    assert "\tB1, B2, B3\t" in QApplication.clipboard().text()
    asked.save_path = tmp_path / "rows.csv"
    user.click_button("Save as CSV…")
    assert len(asked.save_path.read_text("utf-8-sig").splitlines()) == 5
    asked.save_path = min(desk.sent.iterdir())
    user.click_button("Save as CSV…")
    assert "never overwritten" in asked.told[0]


def test_new_files_come_on_f5_and_by_themselves(user, tab, desk, qtbot, monkeypatch):
    monkeypatch.setattr(source, "LEAST_PAUSE_MS", 50)
    monkeypatch.setattr(source, "_PAUSE_PER_WORK", 0)
    user.press("Down")
    desk.answer("104", MARKET)
    user.press("F5")
    assert (shown(tab)[0], tab.view.current.sent.reference) == ("102", "102")
    desk.exchange("105", "B3")
    qtbot.waitUntil(lambda: tab.banner.headline.text() == "Nothing needs attention")


def test_folders_are_remembered_and_one_that_is_away_is_named(tab, desk, launch):
    desk.received.rename(desk.received.with_name("elsewhere"))
    user = launch()
    user.window.start([])
    user.settle()
    assert "received cannot be reached" in user.notices()
    assert shown(user.tab, 0) == ["Partly rejected", "Waiting", "Accepted", "Accepted"]


def test_folders_are_added_one_by_one_and_removed(user, desk, asked):
    asked.chosen_folder = desk.sent
    user.click_button("Open a folder…")
    asked.chosen_folder = desk.received
    user.click_button("Add a folder…")
    assert (load_folders(), user.notices()) == ([*desk.folders], "")
    user.click_button("Folders…")
    for name in ("Remove", "Remove", "OK"):
        user.click_button(name)
    assert (load_folders(), user.window.welcome.isVisible()) == ([], True)


def test_a_partner_gets_a_name_and_a_waiting_time(user, tab):
    user.press("Down")
    user.click_button("Partner…")
    user.type("<b>Corner</b>")
    user.press("Tab")
    user.type("48")
    user.press("Return")
    assert (shown(tab, 1)[1], load_partner(SHOP).waiting_hours) == ("<b>Corner</b>", 48)
    user.click_button("Open the case")
    assert "to <b>Corner</b>" in user.tab.banner.summary.text()


def test_many_files_make_an_overview_that_the_folders_complete(user, desk):
    user.drop(desk.sent)
    other = Desk(desk.sent.parent / "other")
    other.fill(11)
    user.drop(*other.sent.iterdir(), *other.received.iterdir(), min(desk.received.iterdir()))
    assert (user.tab.title, len(shown(user.tab))) == ("23 files", 12)
    assert load_folders() == [desk.sent]


def test_strays_and_unread_files_are_listed(user, tab, desk):
    desk.answer("999", action="4")
    user.press("F5")
    user.click_button("Show…")
    user.press("Return")
    assert "open interchange 999" in user.notices()


def test_reading_can_be_cancelled_and_taken_up_again(user, tab, desk, qtbot, monkeypatch):
    def endless(_paths, _library, progress, **_options):
        while True:
            progress(0.5)

    with monkeypatch.context() as patch:
        patch.setattr(source, "survey", endless)
        tab.source.refresh()
        qtbot.waitUntil(user.window.busy_bar.isVisible)
        user.press("Escape")
    assert "cancelled" in user.notices()
    user.click_button("Read again")
    assert user.notices() == ""


def test_tab_reaches_every_control(user, tab):
    reached = set()
    for _ in range(12):
        user.press("Tab")
        widget = QApplication.focusWidget()
        reached.add(widget.accessibleName() or getattr(widget, "text", str)().replace("&", ""))
    controls = "Folders…", "Partner…", "Open the case", "Copy table", "Save as CSV…", "Interchanges"
    assert {*controls, tab.view.filter.placeholderText()} <= reached


def test_the_sample_is_a_week_that_leads_to_its_pair(user):
    user.click(user.window.welcome.sample_button)
    assert shown(user.tab, 0)[:3] == ["Partly rejected", "Unanswered", "Rejected"]
    assert (user.notices(), load_folders()) == ("", [])
    user.press("Return")
    assert selected(user.tab.subject.source).startswith("NORTHERN")
    user.press("Ctrl+W", "Down", "Down", "Return")
    assert "RFF+ON" in user.tab.details.toPlainText()
