import pytest
from PySide6.QtWidgets import QApplication

from contrl_viewer.directory.library import Library
from tests.directory.small_pdf import COVER, as_pdf
from tests.support import contrl, interchange, message, rejection

BODY = "BGM+380+A1+9'RFF+ON:1'NAD+BY+2000000000022::91'CUX+2:GBP:4'"


@pytest.fixture
def case(user, write):
    user.paste(interchange(message(BODY)))
    user.paste(contrl(rejection("UCS+4'UCD+12+3:3'UCS+5'UCD+12+2:2'")))
    assert not user.tab.guide.isVisible()

    def drop_guide(data):
        user.drop(write("guide.pdf", data))
        user.press("Return")
        return user.tab.guide

    return drop_guide


def is_highlighted(pane):
    view, rect = pane.view, pane.view.marked_rect
    assert view.viewport().rect().contains(rect.center().toPoint())
    image = view.viewport().grab().toImage()
    return image.pixelColor(int(rect.left()) + 3, int(rect.center().y())).name() != "#ffffff"


def test_a_dropped_pdf_is_tied_to_the_case_and_follows_the_selection(user, case):
    pane = case(as_pdf())
    assert "Imported INVOIC for BUYER" in user.window.statusBar().currentMessage()
    assert pane.page.value() == 6 and is_highlighted(pane) and not pane.note.isVisible()
    assert "guide.pdf, page 6" in user.tab.details.toPlainText()
    user.press("F8")
    assert pane.page.value() == 10 and is_highlighted(pane)
    user.click_text(user.tab.subject.source, "A1")
    assert pane.page.value() == 3 and is_highlighted(pane)
    user.click_text(user.tab.subject.source, "BGM")
    assert pane.page.value() == 3 and not is_highlighted(pane)


def test_each_table_that_may_be_meant_is_offered(user, case):
    pane = case(as_pdf())
    user.click_text(user.tab.subject.source, "1", after="RFF")
    assert "2 tables" in pane.note.text() and pane.page.value() == 5
    pane.choices.setFocus()
    user.press("Down")
    assert pane.page.value() == 14 and is_highlighted(pane)


def test_paging_zooming_searching_and_the_way_back(user, case):
    pane = case(as_pdf())
    user.press("Shift+F8", "F8")
    pane.view.setFocus()
    width = pane.view.marked_rect.width()
    user.type("+")
    assert pane.view.marked_rect.width() == pytest.approx(width * 1.25, rel=0.01)
    user.press(*["PgUp"] * 4)
    assert pane.page.value() < 6 and pane.view.mark is None
    user.press("Ctrl+F")
    user.type("tax number of")
    assert (pane.page.value(), pane.find_bar.result.text()) == (7, "1 of 2")
    user.press("Return")
    assert pane.page.value() == 9 and is_highlighted(pane)
    user.type("x")
    assert pane.find_bar.result.text() == "Not found"
    user.press("Escape")
    user.tab.details.setFocus()
    user.press("Tab", "Return")
    assert pane.page.value() == 6 and QApplication.focusWidget() is pane.view


def test_a_text_search_says_what_it_is(user, case):
    pane = case(as_pdf([COVER]))
    assert "Its text was searched" in pane.note.text() and not is_highlighted(pane)


def test_a_refusal_is_shown_in_the_dialog(user, case):
    pane = case(as_pdf()[:300])
    assert "guide.pdf was not imported: it is a damaged PDF" in user.dialog.status.text()
    user.press("Escape")
    assert not pane.isVisible()


def test_a_lost_copy_is_said_and_removing_the_guide_hides_the_pane(user, case, home):
    pane = case(as_pdf())
    next(home.glob("pdf-guides/*.pdf")).unlink()
    user.press("F8")
    assert "Import it again" in pane.note.text()
    user.press("Ctrl+D")
    user.click_button("Remove")
    user.press("Escape")
    assert not pane.isVisible()


def test_the_list_of_guides_asks_whose_a_pdf_is(user, write, asked):
    user.press("Ctrl+D")
    asked.files = [write("guide.pdf", as_pdf())]
    user.click_button("Import…")
    user.fill(user.dialog.partner, "ACME")
    user.fill(user.dialog.message, "orders")
    user.press("Return")
    assert user.dialog.list.topLevelItem(0).text(0) == "ORDERS for ACME"
    user.press("Escape")
    assert Library().has_pdf_guides


def test_its_codes_are_offered_first_while_correcting(user, case):
    case(as_pdf())
    user.press("Ctrl+Shift+S")
    assert [*user.tab.card.field.codes.items()][:2] == [
        ("9", "GS1, in the guide, page 6"),
        ("92", "Given by us, in the guide, page 6"),
    ]


def test_the_guide_can_take_the_room_of_the_tree(user, case):
    pane = case(as_pdf())
    height = pane.height()
    user.click_button("Enlarge")
    assert pane.height() > height
    user.click_button("Enlarge")
    assert user.tab.subject.tree.height() > 50
