import csv
import shutil
import subprocess

import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtWidgets import QApplication

from contrl_viewer.bundled import sample_pair
from tests.gui.driver import selected
from tests.gui.invoice_run import NAMES, invoice_run
from tests.support import contrl, group, interchange, message, rejection


@pytest.fixture
def open_pair(user, write):
    def open_both(subject, reply):
        user.drop(write("run.edi", subject), write("reply.edi", reply))
        return user.tab

    return open_both


@pytest.fixture
def tab(open_pair):
    return open_pair(*invoice_run())


def listed(tab):
    model = tab.findings.model()
    return [model.index(row, 0).data() for row in range(model.rowCount())]


def table(tab, column):
    model = tab.messages.table.model()
    return [model.index(row, column).data() for row in range(model.rowCount())]


def click_heading(user, column):
    header = user.tab.messages.table.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 15, 8))


def test_the_list_leads_with_the_causes_and_then_what_the_partner_has_not_seen(tab):
    rows = listed(tab)
    assert rows[:2] == [
        "Reported by the partner: 2 causes",
        "Party name too long, 200 invoices · NAD",
    ]
    assert rows[2].endswith("Invoice 26-0150 · segment 7 (QTY)")
    assert rows[3] == "Not reported yet, found by our check"
    assert rows[4].endswith("too long, 2 invoices · CUX")
    assert selected(tab.subject.source) == NAMES[0]


def test_the_details_give_the_certainty_the_documents_and_the_values(tab):
    text = " ".join(tab.details.toPlainText().split())
    assert "Confirmed" in text
    assert "Documents: 26-0001, 26-0002, 26-0004 and 197 more" in text
    assert f"100 × “{NAMES[0]}” 100 × “{NAMES[1]}”" in text


def test_a_cause_opens_to_every_finding_and_folds_again(user, tab):
    folded = listed(tab)
    user.press("Right", "Down", "Down")
    assert len(listed(tab)) == len(folded) + 200
    assert (tab.subject.place.message.document_number, selected(tab.subject.source)) == (
        "26-0002",
        NAMES[1],
    )
    user.press("Up", "Up", "Left", "Down")
    assert (listed(tab), selected(tab.subject.source)) == (folded, "1O")
    row = tab.findings.visualRect(tab.findings.model().index(1, 0))
    user.click(tab.findings.viewport(), QPoint(row.right() - 12, row.center().y()))
    assert len(listed(tab)) == len(folded) + 200


def test_a_garbled_contrl_is_not_said_to_name_no_errors(open_pair):
    tab = open_pair(interchange(), contrl("UCM=1+INVOIC:D:96A:UN+4'"))
    assert listed(tab)[0] == "No errors can be read from the CONTRL"


def test_one_fault_reported_at_three_levels_opens_on_its_finest_place(open_pair):
    tab = open_pair(
        interchange(message("QTY+47:1X'")),
        contrl("UCM+1+INVOIC:D:96A:UN+4+37'UCS+2+12'UCD+37+2:2'"),
    )
    assert (listed(tab)[0], selected(tab.subject.source)) == (
        "Reported by the partner: 1 cause",
        "1X",
    )


def test_a_rejection_without_a_reason_opens_on_what_our_check_finds(open_pair):
    tab = open_pair(interchange(message("QTY+47:1X'")), contrl(rejection("")))
    assert listed(tab)[0] == "No reason is given. Our check finds"
    assert selected(tab.subject.source) == "1X"


def test_the_table_follows_and_drives_the_selection(user, tab):
    user.press("F8", "Ctrl+M")
    view = tab.messages.table
    assert view.currentIndex().siblingAtColumn(1).data() == "26-0002"
    user.click_index(view, view.model().index(149, 1))
    assert (selected(tab.subject.source), tab.findings.current().code) == ("1O", "37")
    user.press("Down", "Down", "Down")
    assert (tab.subject.place.message.document_number, tab.finding) == ("26-0153", None)
    user.press("Return")
    assert (tab.subject.tree.isVisible(), user.current_row()[0]) == (True, "Invoice 26-0153")


def test_the_table_opens_with_the_selected_message_in_its_middle(user, tab):
    user.press("Down", "Ctrl+M")
    view = tab.messages.table
    assert view.currentIndex().siblingAtColumn(1).data() == "26-0150"
    middle = view.rowAt(view.viewport().height() // 2)
    assert abs(view.currentIndex().row() - middle) <= 1


def test_the_table_is_filtered_and_sorted(user, tab):
    user.press("Ctrl+M", "Ctrl+L")
    assert table(tab, 0) == ["Rejected"] * 201
    click_heading(user, 4)
    click_heading(user, 4)
    assert table(tab, 4)[:2] == ["299", "298"]
    user.fill(tab.messages.filter, "quantity rejected")
    assert (table(tab, 1), tab.messages.count.text()) == (["26-0150"], "1 of 300")


def test_the_details_lead_to_the_documents_of_a_cause(user, tab):
    tab.details.anchorClicked.emit(QUrl("0"))
    user.settle()
    assert len(table(tab, 1)) == 200
    user.click_button("Party name too long")
    assert len(table(tab, 1)) == 300


def test_rows_go_to_a_spreadsheet_and_a_formula_stays_text(user, open_pair, asked, tmp_path):
    subject = interchange(
        group("G1", message("BGM+380+=A1+9'")), group("G2", message("BGM+380+B+9'"))
    )
    open_pair(subject, contrl("UCF+G1+A+B+4'"))
    user.press("Ctrl+M")
    user.click_button("Copy table")
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert [(row[0], row[1], row[5]) for row in rows] == [
        ("status", "document", "group"),
        ("rejected", "'=A1", "G1"),
        ("accepted", "B", "G2"),
    ]
    asked.save_path = tmp_path / "messages.csv"
    user.choose("export_csv")
    assert list(csv.reader(asked.save_path.read_text("utf-8-sig").splitlines())) == rows


def test_a_lone_subject_lists_the_messages_of_all_its_interchanges(user, write, qtmodeltester):
    both = interchange(message("BGM+380+A+9'QTY+47:1X'")) + interchange(
        message("BGM+380+B+9'"), reference="R2"
    )
    user.drop(write("a.edi", both))
    user.press("Ctrl+M")
    assert table(user.tab, 1) == ["A", "B"]
    assert [reason.startswith("Our check: ") for reason in table(user.tab, 6)] == [True, False]
    qtmodeltester.check(user.tab.messages.table.model())


@pytest.mark.parametrize(("step", "kind"), [("Compare", "ComparisonTab"), ("Resend…", "ResendTab")])
def test_the_next_steps_stand_beside_the_verdict(user, step, kind):
    user.drop(*sample_pair())
    user.click_button(step)
    assert type(user.tab).__name__ == kind


def test_the_summary_is_a_few_lines(user, tab):
    user.click_button("Copy summary")
    text = QApplication.clipboard().text()
    assert text.startswith("Partly rejected: 201 of 300")
    assert ("Party name too long: 200 invoices" in text, "26-0150" in text) == (True, True)
    assert len(text.splitlines()) < 10


def test_a_report_has_an_example_of_each_cause_or_every_finding(user, tab, asked, tmp_path):
    asked.save_path = tmp_path / "report.html"
    user.press("Ctrl+E")
    assert asked.save_path.read_text("utf-8").count("<pre>") == 3
    user.choose("every_finding")
    user.press("Ctrl+E")
    assert asked.save_path.read_text("utf-8").count("<pre>") == 203


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext reads the PDF back")
def test_the_pages_of_a_pdf_are_numbered(user, tab, asked, tmp_path):
    asked.save_path = tmp_path / "report.pdf"
    user.choose("every_finding")
    user.press("Ctrl+P")
    pages = subprocess.check_output(["pdftotext", asked.save_path, "-"]).decode().split("\f")[:-1]
    assert len(pages) > 1
    assert all(
        f"Page {n} of {len(pages)}" in " ".join(page.split()) for n, page in enumerate(pages, 1)
    )


def test_the_summary_names_the_causes_that_it_does_not_explain(user, open_pair):
    codes = "2", "3", "7", "24", "25", "26"
    reports = "".join(f"UCM+{code}+INVOIC:D:96A:UN+4+{code}'" for code in codes) + rejection()
    open_pair(interchange(*(message(reference=each) for each in ("1", *codes))), contrl(reports))
    user.click_button("Copy summary")
    assert QApplication.clipboard().text().endswith("- No reason given: invoice A1.\n")
