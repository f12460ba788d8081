"""From a rejection to the corrected file, with keys and clicks."""

import shutil
from datetime import datetime
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication

from contrl_viewer.check.run import check
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_file
from contrl_viewer.resend import edits
from contrl_viewer.resend.checking.todo import State
from contrl_viewer.storage.drafts import draft_folder
from tests.gui.invoice_run import invoice_run
from tests.support import (
    BODY,
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    draft_paths,
    group,
    interchange,
    message,
    rejection,
)

QUANTITY = interchange(message(BODY + "QTY+47:12O'", "1"), message(BODY.replace("A1", "A2"), "2"))
WRONG_TYPE = contrl(rejection("UCS+4'UCD+37+2:2'"))


@pytest.fixture
def resend(user, tmp_path):
    def start(*texts, keys="Ctrl+Shift+S"):
        paths = [tmp_path / name for name in ("subject.edi", "contrl.edi")][: len(texts)]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode("latin-1"))
        user.asked.save_path = tmp_path / "new.edi"
        user.drop(*paths)
        user.press(keys)
        return user.tab

    return start


def text_of(tab):
    return tab.session.copy.content().decode("latin-1")


def go_to(user, title):
    todo = user.tab.todo
    (row,) = [n for n, task in enumerate(todo.items) if title in task.title]
    user.click_index(todo, todo.model().index(row, 0))


def enter(user, text):
    user.fill(user.tab.card.field, text)
    user.press("Return")


def tick(user, view, row):
    rect = view.visualRect(view.model().index(row, 0))
    user.click(view.viewport(), QPoint(rect.x() + 10, rect.center().y()))


def saved(user):
    user.press("Ctrl+S")
    user.click_button("Save…")
    document = read_file(user.asked.save_path)
    assert check(document.interchanges, Library()).faults == []
    assert not user.tab.is_modified and draft_paths("resend") == []
    return document.interchanges[0]


def test_the_sample_from_rejection_to_a_clean_file(user, resend):
    tab = resend(SAMPLE_SUBJECT.read_bytes(), SAMPLE_CONTRL.read_bytes())
    user.press("Ctrl+Shift+F")
    user.click_button("Apply")
    right = {
        "12O": "120",
        "DTM+": "DTM+137:20260105:102",
        "": "VA",
        "ROTTERDAM, MAASVLAKTE DISTRIBUTION PARK": "ROTTERDAM",
        "USD": "EUR",
    }
    go_to(user, "may be lost")
    user.asked.choice = "I have &checked"
    user.click_button("Send what is here…")
    for _task in tab.session.review.open_tasks:
        user.press("F8")
        enter(user, right[tab.card.field.text()])
    user.fill(tab.banner.reference, "543")
    written = saved(user)
    assert tab.banner.headline.text().endswith("invoices as new.edi")
    assert "Only the partner can judge 2 changes" in tab.banner.summary.text()
    assert (written.reference, written.references[:3]) == ("543", ["M2", "M3", "M4"])
    assert "AND TRADING:COMPANY LT+" in text_of(tab) and "UNT+17+M3" in text_of(tab)


def test_three_hundred_invoices_with_three_causes(user, resend):
    tab = resend(*invoice_run())
    assert tab.banner.headline.text() == "Resending 201 of 300 invoices: 3 things to do"
    user.click_button("Continue the text in the next component…")
    assert len(user.dialog.changes) == 200
    user.click_button("Apply to 200")
    user.click_button("Next")
    enter(user, "10")
    user.click_button("Next")
    user.fill(tab.card.field, "EUR")
    tab.card.field.completer().popup().hide()
    user.click_button("Use in all 2…")
    user.click_button("Apply to 2")
    assert [task.state for task in tab.todo.items] == [State.PASSING] * 3
    assert saved(user).message_count == 201
    go_to(user, "Party name")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert tab.card.field.text() == "QTY+47:1O"
    user.press("Ctrl+Z")
    assert [task.state for task in tab.todo.items] == [State.UNTOUCHED] * 3


def test_one_value_for_all_is_ticked_only_where_the_old_one_is_the_same(user, resend):
    units = ("PIECE", "LITRE", "PIECE")
    subject = interchange(*(message(f"{BODY}QTY+47:1:{u}'", str(n)) for n, u in enumerate(units)))
    tab = resend(subject, contrl("".join(rejection("UCS+4'UCD+39+2:3'", n) for n in range(3))))
    user.type("PCE")
    user.click_button("Use in all 3…")
    assert user.dialog.ticks == [True, False, True]
    tick(user, user.dialog.table, 2)
    user.click_button("Apply to 1")
    assert [text_of(tab).count(unit) for unit in ("PCE", "LITRE", "PIECE")] == [1, 1, 1]


def test_a_missing_segment_is_inserted_in_all(user, resend):
    subject = interchange(*(message(BODY, n) for n in "12"))
    tab = resend(subject, contrl("".join(rejection("UCS+3+13'", n) for n in "12")))
    user.fill(tab.card.field, "CUX+2:EUR:4")
    user.click_button("Insert in all 2…")
    user.click_button("Apply to 2")
    assert text_of(tab).count("102'CUX+2:EUR:4'UNT+5+") == 2


def test_the_hint_follows_the_typing_and_a_refusal_loses_nothing(user, resend):
    tab = resend(QUANTITY, WRONG_TYPE, keys="F2")
    assert QApplication.focusWidget() is tab.card.field and tab.card.field.text() == "12O"
    user.type("1234")
    assert tab.card.hint.text() == "n..15 (a number) · 4 of 15 digits"
    tab.card.field.insert("€")
    user.press("Return")
    assert "cannot be written" in tab.card.hint.text() and tab.card.field.text() == "1234€"
    user.press("Escape")
    assert tab.card.field.text() == "12O" and not tab.is_modified


def test_a_value_is_edited_in_its_row_and_segments_by_keys(user, resend):
    tab = resend(QUANTITY, WRONG_TYPE)
    user.click_text(tab.subject.source, "A1")
    tab.subject.tree.setFocus()
    user.press("F2")
    user.type("O'NEILL+1")
    user.press("Return", "Alt+Down", "Ctrl+I")
    user.type("FTX+AAI")
    user.press("Return")
    assert "102'BGM+380+O?'NEILL?+1+9'FTX+AAI'QTY+47:12O'UNT+6+1'" in text_of(tab)
    user.press("Ctrl+Shift+D", "Shift+F2")
    enter(user, "QTY+47:5")
    assert "+9'QTY+47:5'UNT+5+1'" in text_of(tab)
    user.press(*["Ctrl+Z"] * 5)
    assert not tab.is_modified


def test_what_is_typed_is_applied_on_leaving_the_field(user, resend):
    tab = resend(QUANTITY, WRONG_TYPE)
    user.type("120")
    user.click_text(tab.subject.source, "A1")
    assert "QTY+47:120'" in text_of(tab) and tab.card.field.text() == "A1"


def test_codes_of_accepted_messages_are_offered(user, resend):
    subject = interchange(*(message(f"{BODY}CUX+2:{c}:4'", c[:2]) for c in ("XXX", "EUR", "USD")))
    tab = resend(subject, contrl(rejection("UCS+4'UCD+12+2:2'", "XX")))
    assert list(tab.card.field.codes) == ["EUR", "USD"]
    user.press("Down")
    popup = tab.card.field.completer().popup()
    user.click_index(popup, popup.model().index(1, 0))
    assert tab.card.field.text() == "USD"


def test_an_accepted_message_warns_and_undo_takes_it_out_again(user, resend):
    tab = resend(QUANTITY, WRONG_TYPE)
    tick(user, tab.messages, 1)
    assert "would get it twice" in user.notices() and "UNZ+2+" in text_of(tab)
    user.press("Ctrl+Z")
    assert user.notices() == "" and "UNZ+1+" in text_of(tab)
    tick(user, tab.messages, 0)
    assert "Rejected, but left out" in user.notices()
    user.click_button("Include it")
    assert user.notices() == ""


def test_a_fault_in_a_group_header_is_corrected_there(user, resend):
    subject = interchange(group("G1", message()), group("G2", message(reference="2")))
    tab = resend(subject, contrl("UCF+G2+APP1+APP2+4+12+UNG+6'"))
    enter(user, "G3")
    assert "UNE+1+G3'" in text_of(tab) and saved(user).references == ["2"]


def test_an_accepted_pair_has_nothing_to_resend(user, resend):
    tab = resend(QUANTITY, contrl())
    user.press("F8", "Ctrl+S")
    assert tab.banner.headline.text() == "Nothing to resend" and "No message" in user.asked.told[-1]


def test_an_unknown_status_needs_a_decision(user, resend):
    resend(QUANTITY, contrl(rejection() + rejection(reference="2").replace("+4'", "+99'")))
    user.press("Ctrl+S")
    assert "Decide first" in user.asked.told[-1] and user.dialog is None
    user.click_button("Leave out")
    user.press("Ctrl+S")
    user.click_button("Save anyway…")
    assert read_file(user.asked.save_path).interchanges[0].references == ["1"]


def test_a_lone_subject_is_corrected_but_never_overwritten(user, resend, tmp_path):
    tab = resend(QUANTITY)
    enter(user, "120")
    user.asked.save_path = tmp_path / "subject.edi"
    user.press("Ctrl+S")
    user.click_button("Save…")
    assert "never overwritten" in user.asked.told[-1] and tab.is_modified
    assert user.asked.save_path.read_text() == QUANTITY


@pytest.mark.parametrize("keeps_contrl", [True, False])
def test_unsaved_work_is_recovered(user, resend, launch, tmp_path, keeps_contrl):
    tab = resend(QUANTITY, WRONG_TYPE)
    enter(user, "120")
    shutil.copy(*draft_paths("resend"), draft_folder("resend") / "left-behind.json")
    if not keeps_contrl:
        (tmp_path / "contrl.edi").unlink()
    later = launch()
    later.window.resend_starter.recover()
    later.settle()
    assert text_of(later.tab) == text_of(tab) and later.tab.is_modified
    assert "recovered" in later.notices()
    assert [task.is_ours for task in later.tab.todo.items] == [not keeps_contrl]


def test_the_models_are_sound(user, resend, qtmodeltester):
    tab = resend(QUANTITY, WRONG_TYPE)
    qtmodeltester.check(tab.messages.model())
    user.press("Ctrl+S")
    qtmodeltester.check(user.dialog.table.model())
    user.press("Escape")


def test_typing_after_a_click_on_a_thing_to_do_goes_into_its_value(user, resend):
    tab = resend(SAMPLE_SUBJECT.read_bytes(), SAMPLE_CONTRL.read_bytes())
    go_to(user, "quantity")
    user.type("120")
    user.press("Return")
    assert "QTY+47:120:PCE'MOA+203:216" in text_of(tab)


@pytest.mark.parametrize(("answer", "is_saved"), [("accept", True), ("reject", False)])
def test_saving_on_closing_closes_the_tab_only_once_it_is_saved(user, resend, answer, is_saved):
    tab = resend(QUANTITY, WRONG_TYPE)
    enter(user, "120")
    user.asked.choice = "&Save…"
    QTimer.singleShot(0, lambda: getattr(user.dialog, answer)())
    user.window.tabs.close_tab(tab)
    assert user.asked.save_path.exists() == is_saved == (tab not in user.window.tabs.all())


@pytest.mark.parametrize(("typed", "written"), [("", "310203:0405"), ("270101", "270101:")])
def test_the_time_is_that_of_saving_unless_one_was_typed(user, resend, monkeypatch, typed, written):
    tab = resend(QUANTITY, WRONG_TYPE)
    enter(user, "120")
    if typed:
        user.click_text(tab.subject.source, tab.session.copy.header.value(5) + ":")
        enter(user, typed)
    monkeypatch.setattr(edits, "datetime", SimpleNamespace(now=lambda: datetime(2031, 2, 3, 4, 5)))
    saved(user)
    assert f"+{written}" in user.asked.save_path.read_text()


def test_a_file_that_another_tab_has_open_is_not_overwritten(user, resend, tmp_path):
    tab = resend(QUANTITY, WRONG_TYPE)
    user.asked.save_path = other = tmp_path / "other.edi"
    other.write_text(interchange(reference="R7"))
    user.drop(other)
    user.window.tabs.setCurrentWidget(tab)
    user.press("Ctrl+S")
    user.click_button("Save anyway…")
    assert "never overwritten" in user.asked.told[-1] and "+R7'" in other.read_text()


def test_a_possible_loss_is_settled_only_knowingly(user, resend):
    tab = resend(interchange().replace("UNZ+1", "UNZ+5"))
    assert "Data may be lost" in tab.banner.summary.text()
    user.press("Ctrl+Shift+F", "Ctrl+S")
    assert "4 may be lost" in user.dialog.banner.notices[0].text
    user.press("Escape")
    user.click_button("Send what is here…")
    assert "4 may be lost" in user.asked.questions[-1] and tab.session.review.open_tasks
    user.asked.choice = "I have &checked"
    user.click_button("Send what is here…")
    assert tab.banner.headline.text() == "Ready to resend 1 invoice"
    user.press("Ctrl+Z")
    assert tab.session.review.losses


def test_the_review_names_the_messages_that_may_have_lost_data(user, resend):
    messages = (message(reference=str(n)).replace("A1", f"A{n}") for n in range(5))
    resend(interchange(*messages).replace("UNT+", "UNT+9"))
    user.press("Ctrl+S")
    texts = [each.text for each in user.dialog.banner.notices]
    assert texts[0].startswith("Invoice A0: ") and "Data may be lost in 2 more places." in texts
    user.press("Escape")


def test_a_line_break_shows_in_its_value_and_is_replaced_after_a_preview(user, resend):
    tab = resend(interchange(message(BODY + "FTX+AAI+++DO NOT\nSTACK'")))
    assert tab.card.field.text() == "DO NOT↵STACK"
    user.click_button("Put a space for the line break…")
    user.click_button("Apply")
    assert "+DO NOT STACK'" in text_of(tab) and not tab.session.review.open_tasks


def test_a_copy_of_pasted_text_says_so_before_it_is_saved(user):
    user.paste(QUANTITY)
    user.press("Ctrl+Shift+S", "Ctrl+S")
    assert "passed through the clipboard" in user.dialog.banner.notices[0].text
    user.press("Escape")


def test_a_second_file_under_the_same_reference_is_warned_of(user, resend):
    tab = resend(QUANTITY, WRONG_TYPE)
    enter(user, "120")
    saved(user)
    user.click_text(tab.subject.source, "A1")
    enter(user, "B1")
    user.press("Ctrl+S")
    assert "A different file was already saved" in user.dialog.banner.notices[0].text
    user.press("Escape")


def test_a_warning_that_is_left_shows_in_the_banner(resend):
    tab = resend(interchange(message(BODY + "FTX+AAI+++Müller'")).encode())
    assert "1 warning left" in tab.banner.summary.text()


def test_what_only_accepted_messages_have_is_a_hint_with_an_example(user, resend):
    tab = resend(SAMPLE_SUBJECT.read_bytes(), SAMPLE_CONTRL.read_bytes())
    hints = [task for task in tab.todo.items if task.is_hint]
    assert [(task.title, task.extent) for task in hints] == [("No RFF+ON", "invoice 26-0112")]
    assert hints[0] not in tab.session.review.open_tasks
    go_to(user, "RFF+ON")
    assert "26-0101, which was accepted, has “RFF+ON:PO-77311”" in tab.card.explanation.text()
    user.type("ON:PO-1")
    user.press("Return")
    assert "102'RFF+ON:PO-1'NAD" in text_of(tab) and tab.todo.items[-1].state == State.CHANGED


@pytest.mark.parametrize(("answer", "left"), [(None, True), ("&Discard", False)])
def test_a_draft_whose_subject_has_changed_waits_or_is_discarded(
    user, resend, launch, tmp_path, answer, left
):
    resend(QUANTITY, WRONG_TYPE)
    enter(user, "120")
    orphan = draft_folder("resend") / "left-behind.json"
    shutil.copy(*draft_paths("resend"), orphan)
    (tmp_path / "subject.edi").write_text(QUANTITY.replace("ACME", "OTHER"))
    later = launch()
    later.asked.choice = answer
    later.window.resend_starter.recover()
    later.settle()
    assert "subject.edi has changed" in later.asked.questions[-1]
    assert orphan.exists() == left
