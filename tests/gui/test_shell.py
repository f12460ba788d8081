"""The menus and the status line."""

import pytest
from PySide6.QtWidgets import QAbstractButton, QApplication, QPushButton

from contrl_viewer.gui.dialogs.terms import Terms
from tests.gui.driver import selected
from tests.support import SAMPLE_CONTRL, SAMPLE_SUBJECT


def menus(user):
    shown = (each for each in user.window.menuBar().actions() if each.isVisible())
    return [each.text().replace("&", "") for each in shown]


def test_only_what_applies_is_offered(user):
    actions = user.window.commands.actions
    assert "Resend" not in menus(user)
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    assert "Resend" in menus(user)
    assert not actions["insert_segment"].isVisible()
    user.press("Ctrl+Shift+S")
    assert actions["insert_segment"].isVisible()


def test_the_status_line_takes_room_only_while_it_says_something(user):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    assert not user.window.statusBar().isVisible()
    user.click_button("Copy summary")
    assert user.window.statusBar().isVisible()


def test_help_explains_the_terms(user):
    user.choose("terms")
    assert "APERAK" in user.window.findChild(Terms).text.toPlainText()


@pytest.mark.parametrize("shows_text", [False])
def test_the_text_is_shown_on_request_and_then_stays(user):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    assert not user.tab.answer_source.isVisible()
    user.click_button("Text")
    assert selected(user.tab.answer_source) == "UCD+39+5:1"
    assert selected(user.tab.subject.source).startswith("NORTHERN")
    user.press("Ctrl+W")
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    assert user.tab.answer_source.isVisible()


def test_bytes_and_counting_are_behind_a_link(user):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    details = user.tab.details
    assert "How it was counted" not in details.toPlainText()
    details.setFocus()
    user.press("Tab", "Return")
    assert "How it was counted" in details.toPlainText()
    assert "682 to 723" in details.toPlainText()


@pytest.mark.parametrize("shows_text", [False])
def test_tab_visits_the_controls_of_a_case_in_reading_order(user):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    user.tab.banner.findChild(QPushButton).setFocus()
    names = []
    while not user.tab.subject.tree.hasFocus() and len(names) < 20:
        focused = QApplication.focusWidget()
        is_button = isinstance(focused, QAbstractButton)
        names.append(focused.text() if is_button else focused.accessibleName())
        user.press("Tab")
    assert [*dict.fromkeys(names)] == [
        *("Copy summary", "Compare", "Resend…", "Import D96A…", "Findings", "Details"),
        *("View", "Correct…", "Text", "Errors only"),
    ]
