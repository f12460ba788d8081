import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from contrl_viewer.bundled import sample_pair
from contrl_viewer.gui.dialogs.code_list import CodeReference
from contrl_viewer.gui.parts import theme
from contrl_viewer.storage.settings import load_partner
from tests.gui.driver import LEFT, PLAIN, selected
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    group,
    interchange,
    message,
    rejection,
)

NAME = "NORTHERN WHOLESALE AND TRADING COMPANY LT"


@pytest.fixture
def tab(user):
    user.drop(*sample_pair())
    return user.tab


@pytest.fixture
def open_pair(user, write):
    def open_both(subject, reply):
        user.drop(write("subject.edi", subject), write("reply.edi", reply))
        return user.tab

    return open_both


def test_the_first_error_is_selected_in_every_pane(user, tab):
    assert tab.banner.headline.text() == "Partly rejected: 4 of 12 messages"
    assert user.current_row() == (
        "1  3036",
        "Party name",
        NAME,
        "M an..35",
        "Data element too long (code 39)",
    )
    assert (selected(tab.subject.source), selected(tab.answer_source)) == (NAME, "UCD+39+5:1")
    assert "41 characters; at most 35" in tab.details.toPlainText()
    assert user.window.tools.step_label.text() == "1 of 7"


def test_f8_steps_through_the_errors_and_goes_round(user, tab):
    user.press("F8")
    assert selected(tab.subject.source) == "12O"
    user.press("F8")
    assert user.current_row()[2:] == ("(missing)", "", "Missing (code 13)")
    user.press("Shift+F8", "Shift+F8", "Shift+F8")
    assert user.current_row()[4] == "Our check: Data element too long (code 39)"
    assert "Found by our check" in tab.details.toPlainText()


def test_f8_goes_on_from_the_selection(user, tab):
    user.click_row("Invoice 26-0103")
    user.press("F8")
    assert tab.subject.place.message.reference == "M3"
    user.click_row("Invoice 26-0103")
    user.press("Shift+F8")
    assert selected(tab.subject.source) == "12O"


def test_f1_opens_on_the_selected_code(user, tab):
    user.press("F8", "F1")
    assert user.window.findChild(CodeReference).codes.current().code == "37"


def test_the_context_menu_of_the_tree_copies(user, tab):
    user.pick_from_context_menu(tab.subject.tree, "Copy the document number")
    assert QApplication.clipboard().text() == "26-0102"
    user.pick_from_context_menu(tab.subject.tree, "Copy the value")
    assert QApplication.clipboard().text() == NAME


def test_apply_anyway_can_be_undone(user, open_pair):
    tab = open_pair(interchange(), contrl(rejection("UCS+2+12'"), reference="OTHER"))
    for undo in (lambda: user.click_button("Do not apply"), lambda: user.press("Ctrl+Z")):
        user.click_button("Apply anyway")
        assert tab.case.outcome.match
        undo()
        assert tab.banner.headline.text() == "These two files do not belong together"


def test_statuses_and_errors_show_on_collapsed_rows(user, tab):
    statuses = {row[0]: row[4] for row in user.rows()}
    assert statuses["Invoice 26-0101"] == "Accepted"
    assert statuses["Invoice 26-0103"] == "Rejected · 2 errors"
    assert statuses["Interchange 542"] == "6 errors · envelope accepted"


def test_selection_runs_from_the_findings(user, tab):
    user.click_index(tab.findings, tab.findings.model().index(5, 0))
    assert (selected(tab.subject.source), user.current_row()[0]) == ("19", "2  0074")


def test_selection_runs_from_the_subject_text(user, tab):
    user.click_text(tab.subject.source, "12O")
    assert (tab.findings.current().code, selected(tab.answer_source)) == ("37", "UCD+37+2:2")
    user.click_text(tab.subject.source, "BECK", after="UNH+M2")
    assert (user.current_row()[:3], tab.findings.current()) == (("7  3164", "City", "LÜBECK"), None)
    assert selected(tab.answer_source).startswith("UCM+M2")


def test_selection_runs_from_the_contrl_text(user, tab):
    user.click_text(tab.answer_source, "UCD+37")
    assert selected(tab.subject.source) == "12O"
    user.click_text(tab.answer_source, "UCM+M3")
    assert user.current_row()[0] == "Invoice 26-0103"
    user.click_text(tab.answer_source, "UCS+16")
    assert selected(tab.subject.source) == "12O"


def test_selection_runs_from_the_tree(user, tab):
    user.click_row("2  BGM")
    assert selected(tab.subject.source) == "BGM+380+26-0102+9"
    user.click_row("Invoice 26-0101")
    assert "does not list this as rejected" in tab.details.toPlainText()
    assert selected(tab.answer_source).startswith("UCI")


def test_rows_keep_their_height_when_our_check_comes_in(tab):
    rows = set(range(tab.findings.model().rowCount())) - set(tab.findings.heading_rows)
    assert len({tab.findings.rowHeight(row) for row in rows}) == 1


def test_errors_only_hides_the_rest(user, tab):
    user.press("Ctrl+L")
    assert [row[0] for row in user.rows()] == [
        *("Interchange 542", "Invoice 26-0102", "5  NAD", "5  C080", "1  3036", "16  QTY"),
        *("Invoice 26-0103", "Invoice 26-0104", "Invoice 26-0112"),
    ]


def test_find(user, tab):
    user.press("Ctrl+F")
    user.type("baker's")
    assert tab.subject.place.message.reference == "M2"
    user.press("Return")
    assert (tab.subject.place.message.reference, user.current_row()[2]) == (
        "M3",
        "BAKER'S RYE FLOUR 1 KG",
    )
    user.type("xx")
    assert tab.subject.find_bar.result.text() == "Not found"


def test_go_to_a_position(user, tab):
    user.press("Ctrl+G")
    user.type("99")
    user.press("Return")
    assert "only 22 segments" in user.dialog.problem.text()
    user.fill(user.dialog.segment, "3")
    for number in "22":
        user.press("Tab")
        user.type(number)
    user.press("Return")
    assert selected(tab.subject.source) == "20260105"


def test_the_keyboard_alone_reaches_every_pane_and_value(user, tab):
    user.press("F6", "F6", "F6")
    assert tab.subject.source.hasFocus()
    user.press("Down", "Right", "Right", "Ctrl+C")
    assert QApplication.clipboard().text() == "NL000099998B57"
    user.press("F6", *["Down"] * 4)
    assert selected(tab.subject.source) == "12O"


def test_dragged_text_is_copied(user, tab):
    view = tab.subject.source
    start = view.lines.document.source.data.index(b"PO-77312")
    QTest.mousePress(view.viewport(), LEFT, PLAIN, view.point_of(start))
    QTest.mouseMove(view.viewport(), view.point_of(start + 15))
    QTest.mouseRelease(view.viewport(), LEFT, PLAIN, view.point_of(start + 15))
    view.setFocus()
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "PO-77312'\nNAD+BY"


def test_the_counting_is_explained_switched_and_remembered(user, open_pair):
    tab = open_pair(
        interchange(message(f"BGM+380+{NAME}+9'")), contrl(rejection("UCS+2'UCD+39+2'"))
    )
    assert selected(tab.subject.source) == NAME
    assert "counts the first data element as 1" in user.notices()
    user.click_button("Use the standard")
    assert selected(tab.subject.source) == "380"
    user.choose("elements:tag-not-counted")
    user.choose("remember_counting")
    assert (selected(tab.subject.source), load_partner("BUYER").element_counting) == (
        NAME,
        "tag-not-counted",
    )


def test_occurrences_and_absent_ones_have_rows(user, open_pair):
    subject = interchange(group("G1", message("COM+1:TE*2:FX'")), syntax="UNOC:4")
    open_pair(
        subject,
        contrl("UCF+G1+A+B+7'" + rejection("UCS+2'UCD+12+2:2:2'UCD+13+2::3'"), syntax="UNOC:4"),
    )
    assert user.current_row()[:3] == ("2  3155", "Channel", "FX")
    user.press("F8")
    assert user.current_row()[::2] == ("Occurrence 3", "(empty)", "Missing (code 13)")


def test_many_messages_are_folded_and_still_reached(user, open_pair):
    subject = interchange(*(message(reference=str(n)) for n in range(1, 451)))
    tab = open_pair(subject, contrl(rejection("UCS+3+12'", "333")))
    assert (user.current_row()[0], tab.subject.place.message.reference) == ("3  DTM", "333")
    assert ("300 – 349", "1 error") in [row[::4] for row in user.rows()]


def test_a_value_far_along_a_huge_segment_is_brought_into_view(open_pair):
    tab = open_pair(
        interchange(message(f"FTX+{'Ä' * 90_000}+HERE'")), contrl(rejection("UCS+2'UCD+12+3'"))
    )
    assert selected(tab.subject.source) == "HERE"


def test_a_receipt_then_a_result_shows_the_result_and_lists_both(user, open_pair):
    tab = open_pair(interchange(), contrl(action="8") + contrl(rejection("UCS+2+12'")))
    assert tab.banner.headline.text() == "Rejected: the only message"
    assert [each.text.partition(": ")[2] for each in tab.findings.sections[1].entries] == [
        "Received",
        "Rejected: the only message",
    ]


def test_each_answered_interchange_can_be_chosen(user, open_pair):
    subject = interchange() + interchange(reference="R2")
    tab = open_pair(subject, contrl(action="8") + contrl(rejection(), reference="R2"))
    assert tab.banner.headline.text() == "Rejected: the only message"
    tab.tools.outcomes.setFocus()
    user.press("Up")
    assert tab.banner.headline.text() == "Received: not accepted or rejected yet"


def test_text_from_files_is_never_markup(user, open_pair):
    subject = interchange(message("NAD+BY+++<b>A\x07'", "<i>"), reference="<u>")
    tab = open_pair(
        subject, contrl(rejection("FTX+++<img src=x>'UCS+2'UCD+21+5:1'", "<i>"), reference="<u>")
    )
    tab.details.anchorClicked.emit(QUrl("more"))
    assert all(text in tab.details.toPlainText() for text in ("<b>A‹U+0007›", "<i>", "<img src=x>"))
    assert not user.notices()  # the cause tells the partner's words already
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in tab.findChildren(QLabel))
    assert "&lt;i&gt;" in tab.findings.model().index(1, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_an_imported_directory_adds_meanings_groups_and_the_missing_segment(user, tab, install):
    install("d96a")
    user.window.tabs.reload_library()
    user.settle()
    assert ("2  3035", "Party qualifier", "BY  (Buyer)", "M an..3", "") in user.rows()
    tab.details.anchorClicked.emit(QUrl("more"))
    assert "SG2" in tab.details.toPlainText()
    user.press("F8", "F8")
    assert user.current_row()[0] == "–  DTM"


def test_a_button_names_the_directory_that_the_file_needs(user, tab):
    user.click_button("Import D96A…")
    assert any("D96A" in each.text() for each in user.dialog.findChildren(QLabel))
    user.press("Escape")


def test_the_models_pass_the_model_tester(user, open_pair, qtmodeltester):
    tab = open_pair(
        interchange(message("DTM+137:1'")), contrl(rejection("UCS+1+13'UCS+2'UCD+13+2:3'"))
    )
    qtmodeltester.check(tab.subject.tree.model())
    qtmodeltester.check(tab.findings.model())
    assert tab.findings.model().rowCount() > 2


@pytest.mark.parametrize(("look", "colours"), [("dark", theme.DARK), ("light", theme.LIGHT)])
def test_the_panes_follow_the_look(look, colours, user, tab):
    user.choose(f"appearance:{look}")
    image = tab.subject.source.viewport().grab().toImage()
    assert image.pixelColor(image.width() - 2, 2).name() == colours.base


def test_the_empty_window_offers_the_recent_files(user, write):
    user.drop(write("alone.edi", interchange()))
    user.press("Ctrl+W")
    user.click_button("alone.edi")
    assert user.tab.title == "alone.edi"


def test_layout_and_recent_files_are_remembered(launch):
    first = launch()
    first.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    splitter = first.tab.findChild(type(first.tab.findings.parent().parent()), "case")
    splitter.moveSplitter(600, 1)
    first.window.close()
    second = launch()
    second.click_button("invoices.edi  +  invoices-contrl.edi")
    assert second.tab.findings.width() == pytest.approx(600, abs=5)


def test_a_row_tells_a_screen_reader_its_name_value_and_status(tab):
    spoken = tab.subject.tree.currentIndex().data(Qt.ItemDataRole.AccessibleTextRole)
    assert "Party name, NORTHERN WHOLESALE" in spoken
    assert spoken.endswith("Data element too long (code 39)")
