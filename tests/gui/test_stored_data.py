"""What the window says when its stored data fails it."""

from tests.support import SAMPLE_CONTRL, SAMPLE_SUBJECT, draft_paths, interchange


def test_damaged_partners_are_told_once_and_the_case_opens(write, launch, asked):
    write("home/partners.json", "{")
    for user in (launch(), launch()):
        user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
        assert user.tab.banner.glyph == "error"
    (told,) = asked.told
    assert "partners.damaged" in told


def test_damaged_settings_are_told_at_the_start(write, launch, asked):
    write("home/settings.json", "{")
    launch()
    (told,) = asked.told
    assert "settings.damaged" in told


def test_a_setting_that_is_not_saved_is_told_once(user, in_use, asked):
    with in_use("replace"):
        user.choose("appearance:light")
        user.choose("appearance:system")
    (told,) = asked.told
    assert "not being saved" in told


def test_it_is_told_even_while_the_window_closes(user, in_use, asked):
    with in_use("replace"):
        user.window.close()
    assert "not being saved" in asked.told[0]


def test_discarding_a_draft_waits_for_it_or_says_that_it_stays(user, in_use, asked, write):
    asked.choice = "&Discard"
    user.drop(write("subject.edi", interchange()))
    for times, left in ((3, 0), (None, 1)):
        user.press("Ctrl+R")
        user.click_text(user.tab.subject.source, "A1")
        user.press("Ctrl+J", "Return")
        assert len(draft_paths()) == 1
        with in_use("unlink", times):
            user.choose("close_tab")
        assert len(draft_paths()) == left
        assert ("recovered again" in asked.questions[-1]) == bool(left)
