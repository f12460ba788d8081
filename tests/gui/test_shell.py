"""The menus and the status line."""

from contrl_viewer.gui.dialogs.terms import Terms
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
