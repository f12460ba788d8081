"""The window and its exports say no more than the files show."""

import re

import pytest
from PySide6.QtWidgets import QApplication

from contrl_viewer.edifact.passwords import MASK
from tests.gui.driver import selected
from tests.support import contrl, group, interchange, message, rejection

LONG = "NORTHERN WHOLESALE AND TRADING COMPANY LT"
TOO_LONG = "UCS+3'UCD+39+5:1'"
LET_PASS = "In what the partner accepted, our check finds"


def invoices(*names, **envelope):
    messages = (
        message(f"BGM+380+RE-{n}+9'NAD+BY+++{name}'", str(n)) for n, name in enumerate(names, 1)
    )
    return interchange(*messages, **envelope)


@pytest.fixture
def open_pair(user, write):
    def open_both(subject, reply):
        user.drop(write("sent.edi", subject), write("contrl.edi", reply))
        model = user.tab.findings.model()
        return [model.index(row, 0).data() for row in range(model.rowCount())]

    return open_both


def copied(user, key):
    user.press(key)
    return " ".join(QApplication.clipboard().text().split())


def test_accepted_messages_are_not_counted_into_the_partners_cause(user, open_pair):
    rows = open_pair(invoices(LONG, LONG, LONG), contrl(rejection(TOO_LONG)))
    assert rows[1:4] == [
        "Party name too long, Invoice RE-1 · segment 3 (NAD)",
        LET_PASS,
        "Party name too long, 2 invoices · NAD",
    ]
    assert "RE-2" not in copied(user, "Ctrl+Shift+M")
    rejected, accepted = copied(user, "Ctrl+Shift+A").split(LET_PASS)
    assert ("RE-2" in rejected, "RE-2" in accepted) == (False, True)
    user.press("F8")
    assert "accepted it all the same" in user.tab.details.toPlainText()


def test_a_fault_in_an_accepted_message_is_not_offered_as_the_reason(user, open_pair):
    rows = open_pair(invoices("SHOP", LONG), contrl(rejection()))
    assert rows[:3] == [
        "Reported by the partner: 1 cause",
        "No reason given, Invoice RE-1",
        LET_PASS,
    ]
    assert user.tab.subject.place.message.document_number == "RE-1"


def test_a_fault_in_another_interchange_is_not_offered_as_the_reason(user, open_pair):
    rows = open_pair(invoices("SHOP") + invoices(LONG, reference="OTHER"), contrl(rejection()))
    assert rows[1:3] == [
        "No reason given, Invoice RE-1",
        "In the other interchanges, our check finds",
    ]
    user.press("F8")
    assert selected(user.tab.subject.source) == LONG


def test_an_error_that_the_partner_reports_and_lets_pass_is_listed_once(open_pair):
    rows = open_pair(invoices(LONG), contrl(f"UCM+1+INVOIC:D:96A:UN+7'{TOO_LONG}"))
    assert sum("Party name too long" in each for each in rows) == 1


def test_after_a_correction_nothing_blames_the_new_value(user, open_pair, write):
    open_pair(invoices(LONG, "SHOP"), contrl(rejection(TOO_LONG)))
    write("sent.edi", invoices("NORTH", "SHOP"))
    user.press("F5")
    for key in ("Ctrl+Shift+M", "Ctrl+Shift+A", "Ctrl+Shift+C"):
        text = copied(user, key)
        assert "has 41 characters" in text
        assert "now passes our check" in text
        assert "guide" not in text
    user.press("Ctrl+T")
    assert "now passes our check" in user.tab.point.text


@pytest.mark.parametrize("slip", ["+", "+++", "'"])
def test_the_structure_and_the_details_mask_a_password(user, open_pair, slip):
    subject = invoices("SHOP").replace("'UNH", f"{slip}S3CRETPW'UNH", 1)
    open_pair(subject, contrl())
    user.click_text(user.tab.subject.source, "S3CRETPW")
    shown = f"{user.rows()} {user.tab.details.toPlainText()}"
    assert (MASK in shown, "S3CRET" in shown) == (True, False)


def test_copied_rows_are_marked_as_text_for_a_spreadsheet(user, open_pair):
    numbers = ("000123", "<b>", "=1")
    messages = (message(f"BGM+380+{each}+9'", str(n)) for n, each in enumerate(numbers, 1))
    open_pair(interchange(*messages), contrl(rejection()))
    user.press("Ctrl+M")
    user.click_button("Copy table")
    table = QApplication.clipboard().mimeData().html()
    assert 'td { mso-number-format: "\\@"; }' in table
    assert re.findall("<tr><td>.*?</td><td>(.*?)</td>", table) == [
        "000123",
        "&lt;b&gt;",
        "&#x27;=1",
    ]


def test_messages_of_unknown_status_are_not_said_to_be_unaccepted(user, open_pair):
    open_pair(invoices(LONG, "SHOP"), contrl(rejection(TOO_LONG) + rejection("", "99")))
    user.press("Ctrl+T")
    assert "is known to be accepted" in user.tab.banner.summary.text()


def test_the_details_name_what_is_rejected_with_its_group(user, open_pair):
    first, second = (message(f"BGM+380+RE-{n}+9'", n) for n in "12")
    open_pair(
        interchange(group("G1", first), group("G2", second)), contrl("UCF+G2+APP1+APP2+4+26'")
    )
    assert "Documents: RE-2" in user.tab.details.toPlainText()


def test_a_count_that_we_only_place_more_exactly_is_one_error(user, open_pair):
    subject = invoices("ACME").replace("UNT+4", "UNT+3")
    open_pair(subject, contrl("UCM+1+INVOIC:D:96A:UN+4+29+UNT'"))
    (whole,) = user.tab.case.marks.root.children.values()
    assert (whole.theirs, whole.ours) == (1, 0)


def test_the_place_is_centred_when_the_subject_comes_second(user, write):
    user.drop(write("contrl.edi", contrl(rejection(TOO_LONG, "9"))))
    user.drop(write("sent.edi", invoices(*["ACME"] * 8, LONG, *["ACME"] * 9)))
    tree = user.tab.subject.tree
    assert tree.visualRect(tree.currentIndex()).top() > tree.viewport().height() / 4
