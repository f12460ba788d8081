import gc
import threading
import weakref

import pytest

from tests.edifact.test_public_files import PUBLIC_FILES
from tests.gui.driver import selected
from tests.small_directory import PARTS, zipped
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    interchange,
    reference_file,
    rejection,
)

REPLY = contrl(rejection("UCS+2'UCD+12+3'"))


@pytest.mark.parametrize("order", [1, -1])
def test_files_come_one_by_one_in_either_order(order, user, asked):
    for path in [SAMPLE_SUBJECT, SAMPLE_CONTRL][::order]:
        asked.files = [path]
        user.press("Ctrl+O")
    assert user.window.tabs.count() == 1
    assert selected(user.tab.subject.source).startswith("NORTHERN")


def test_a_lone_contrl_is_explained_and_says_what_it_needs(user):
    user.drop(SAMPLE_CONTRL)
    assert "open interchange 542 from 2000000000015" in user.notices()
    assert "longer than the data element allows" in user.tab.details.toPlainText()


def test_a_lone_subject_shows_our_check(user):
    user.drop(SAMPLE_SUBJECT)
    assert user.tab.finding.is_ours
    assert selected(user.tab.subject.source).startswith("NORTHERN")


def test_a_contrl_for_another_interchange_needs_insisting(user, write):
    user.drop(write("a", interchange(reference="R2")), write("b", REPLY))
    assert all(reference in user.notices() for reference in ("R1", "R2"))
    assert user.tab.subject.source.current is None
    user.click_button("Apply anyway")
    assert selected(user.tab.subject.source) == "A1"
    assert "may mislead" in user.notices()


def test_several_cases_open_as_an_overview(user, write):
    user.drop(write("a", interchange()), SAMPLE_CONTRL, write("b", REPLY), SAMPLE_SUBJECT)
    assert [tab.title for tab in user.window.tabs.all()] == ["4 files"]
    user.press("Return")
    assert selected(user.tab.subject.source) == "A1"
    user.press("Ctrl+W", "Ctrl+W")
    assert user.window.welcome.isVisible()


def test_a_pasted_fragment_goes_to_the_message_that_the_user_picks(user):
    user.drop(SAMPLE_SUBJECT)
    user.paste("Hello, our log says UCS+2'UCD+12+3' for that one.")
    user.type("m4")
    user.press("Return")
    assert selected(user.tab.subject.source) == "26-0104"


@pytest.mark.parametrize(("content", "words"), [("", "empty"), ("ISA*00*", "X12")])
def test_what_is_not_ours_is_named_and_the_other_file_still_opens(
    content, words, user, asked, write
):
    user.drop(write("bad", content), SAMPLE_CONTRL)
    assert words in asked.told[0]
    assert user.tab.title == "invoices-contrl.edi"


def test_the_1991_layout_is_refused_and_the_subject_stays(user, write):
    user.drop(SAMPLE_SUBJECT, write("old", "UNH+1+CONTRL:1:912:UN'UCX+4'UNT+3+1'"))
    assert "1991" in user.notices()
    assert user.rows()[0][0] == "Interchange 542"


def test_the_subject_is_found_in_a_folder_that_is_remembered(user, asked, write, tmp_path):
    write("archive/2026/x.dat", interchange())
    asked.chosen_folder = tmp_path / "archive"
    user.paste(REPLY)
    user.click_button("Find in a folder…")
    assert (user.tab.title, selected(user.tab.subject.source)) == ("x.dat", "A1")
    user.press("Ctrl+W")
    user.paste(REPLY)
    assert user.tab.title == "x.dat"
    write("archive/2026/y.dat", interchange().replace("A1", "B2"))
    user.press("Ctrl+W")
    user.paste(REPLY)
    assert all(each in user.notices() for each in ("fits several files", "x.dat", "y.dat"))


def test_a_fruitless_search_says_what_was_sought(user, write, tmp_path):
    write("archive/x.dat", interchange(reference="R2"))
    user.paste(REPLY)
    user.drop(tmp_path / "archive")
    assert "interchange R1 from ACME to BUYER. It was not found in your folders." in user.notices()


def test_a_file_that_changed_can_be_reloaded(user, write, qtbot):
    user.drop(write("a", interchange()), write("b", REPLY))
    write("a", interchange().replace("A1", "CHANGED"))
    qtbot.waitUntil(lambda: "changed on disk" in user.notices())
    user.settle()  # the notice's button is shown one turn of the event loop later
    user.click_button("Reload")
    assert selected(user.tab.subject.source) == "CHANGED"
    assert "changed on disk" not in user.notices()


def test_the_encoding_can_be_overridden(user, write):
    user.drop(write("a", interchange().replace("A1", "MÜLLER").encode("cp850")), write("b", REPLY))
    user.choose("encoding")
    user.type("DOS 850")
    user.press("Return")
    assert user.current_row()[2] == "MÜLLER"


def test_a_directory_is_imported_by_dropping_and_removed_in_the_dialog(user, write):
    user.drop(write("d99c.zip", zipped(PARTS)))
    assert "Imported D99C" in user.window.statusBar().currentMessage()
    user.press("Ctrl+D")
    assert user.dialog.list.topLevelItem(0).text(0) == "D99C"
    user.click_button("Remove")
    assert user.dialog.list.topLevelItemCount() == 0
    user.press("Escape")


def endless(stopped):
    def work(progress):
        try:
            while True:
                progress(0.5)
        finally:
            stopped.set()

    return work


def test_long_work_shows_progress_and_can_be_cancelled(user, qtbot):
    stopped = threading.Event()
    user.window.tasks.run("work", "Working", endless(stopped), pytest.fail)
    qtbot.waitUntil(user.window.busy_bar.isVisible)
    user.click(user.window.busy_bar.cancel_button)
    qtbot.waitUntil(stopped.is_set)
    assert not user.window.busy_bar.isVisible()


def test_closing_a_busy_tab_stops_its_work_and_frees_its_file(user, qtbot):
    stopped = threading.Event()
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    source = weakref.ref(user.tab.pair.files.subject.source)
    tokenizer = weakref.ref(user.tab.pair.files.subject.interchanges[0].tokenizer)
    user.tab.tasks.run("work", "Working", endless(stopped), pytest.fail)
    user.press("Ctrl+W")
    qtbot.waitUntil(lambda: stopped.is_set() and gc.isenabled())

    def is_freed():
        gc.collect()
        return not (source() or tokenizer())

    qtbot.waitUntil(is_freed)


@pytest.mark.parametrize("name", PUBLIC_FILES)
def test_every_public_file_opens_or_is_refused_with_its_fault(name, user, asked):
    user.drop(reference_file(f"public-files/{name}"))
    if user.tab is None:
        assert "holds only a UNA" in asked.told[0]
        return
    user.press("F8", "Shift+F8")
    assert not user.window.grab().isNull()
    assert asked.told == []
    assert user.rows() or user.tab.case.outcome
