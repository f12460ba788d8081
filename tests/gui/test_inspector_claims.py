"""The window and its exports say no more than the files show."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import selected
from tests.support import contrl, interchange, message, rejection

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
        return [model.index(row).data() for row in range(model.rowCount())]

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
