from dataclasses import replace

import pytest

from contrl_viewer.cli import main
from contrl_viewer.directory.library import Library
from contrl_viewer.resend import edits
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.losses import with_checked
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.checking.todo import State, reported_tasks
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.record import Recorder
from contrl_viewer.resend.selection import Tick
from contrl_viewer.resend.typing_help import start_of_missing, value_hint
from tests.gui.invoice_run import invoice_run
from tests.resend.support import at, pair
from tests.support import BODY, contrl, interchange, message, reference_file, rejection


def reviewer(subject, reply=None):
    copy, outcome = pair(subject, reply)
    reported, checker = reported_tasks(copy.original, outcome), CopyChecker(Library())
    return copy, lambda each: review(each, reported, checker)


def states(result):
    return [(task.is_ours, task.state) for task in result.tasks]


def test_a_cause_goes_from_untouched_to_passing_and_follows_its_segment():
    subject = interchange(message(BODY + "QTY+47:12O'"))
    copy, judge = reviewer(subject, contrl(rejection("UCS+4'UCD+37+2:2'")))
    copy = edits.insert_segment(*at(copy, 0, 2), "FTX+AAI")
    assert states(judge(copy)) == [(False, State.UNTOUCHED)]
    assert states(judge(edits.set_value(*at(copy, 0, 5, 2, 2), "12X"))) == [(False, State.FAILING)]
    result = judge(edits.set_value(*at(copy, 0, 5, 2, 2), "120"))
    assert states(result) == [(False, State.PASSING)] and not result.errors


def test_what_only_the_partner_can_judge_is_never_called_passing():
    subject = interchange(message(BODY + "CUX+2:EURO:4'"))
    for report, position, numbers in (
        ("UCS+2'UCD+12+2:1'", 2, (2, 1)),
        ("UCS+4'UCD+12+2:2'", 4, (2, 2)),
    ):
        copy, judge = reviewer(subject, contrl(rejection(report)))
        (item,) = judge(edits.set_value(*at(copy, 0, position, *numbers), "ZZZ")).tasks[0].items
        assert item.state == State.CHANGED and "only the partner" in item.explanation


def test_a_missing_segment_is_changed_by_one_in_its_gap():
    copy, judge = reviewer(interchange(), contrl(rejection("UCS+2+13'")))
    assert judge(edits.insert_segment(*at(copy, 0, 3), "FTX+AAI")).tasks[0].state == State.UNTOUCHED
    assert judge(edits.insert_segment(*at(copy, 0, 2), "FTX+AAI")).tasks[0].state == State.CHANGED


def test_a_new_reference_answers_only_the_charge_of_a_duplicate():
    for action, state in (
        ("4+26", State.CHANGED),
        ("4+7", State.UNTOUCHED),
        ("4", State.UNTOUCHED),
    ):
        copy, judge = reviewer(interchange(), contrl(action=action))
        assert judge(edits.start_copy(copy.original, copy.selection)).tasks[0].state == state


def test_a_fault_that_an_edit_brings_in_becomes_a_task():
    copy, judge = reviewer(interchange(message(BODY, "1"), message(BODY, "2")))
    assert judge(copy).tasks == []
    assert states(judge(edits.insert_segment(*at(copy, 0, 2), "QTY+47:X"))) == [
        (True, State.FAILING)
    ]
    assert judge(edits.set_value(*at(copy, 1, 1, 2), "1")).errors == 1


def test_a_message_that_is_left_out_takes_its_tasks_along():
    copy, judge = reviewer(*invoice_run())
    assert [len(task.items) for task in judge(copy).tasks] == [200, 1, 2]
    fewer = replace(copy, selection=copy.selection.ticked([6, 7, 149], Tick.OUT))
    assert [task.extent for task in judge(fewer).tasks] == ["198 invoices"]


@pytest.mark.parametrize(
    ("subject", "action"),
    [
        (interchange().replace("UNZ+1", "UNZ+0"), "4+29"),
        (interchange().replace("UNZ+1+R1", "UNZ+1+R7"), "4+28+UNZ+3"),
    ],
)
def test_a_wrong_trailer_of_the_envelope_is_mended_from_the_start(subject, action):
    copy, judge = reviewer(subject, contrl(action=action))
    assert states(judge(copy)) == [(False, State.PASSING)]


def test_a_line_break_in_a_value_is_to_do_until_it_is_gone():
    subject = interchange(message(BODY + "FTX+AAI+++ONE\nTWO'"))
    copy, judge = reviewer(subject, contrl(rejection("UCS+4'UCD+21+5:1'")))
    assert states(judge(copy)) == [(False, State.UNTOUCHED)] and judge(copy).errors == 1
    typed = edits.set_value(*at(copy, 0, 4, 5, 1), "ONE TWO")
    assert states(judge(typed)) == [(False, State.PASSING)]


def test_no_edit_hides_lost_segments_but_enough_new_ones_make_up_for_them():
    copy, judge = reviewer(interchange().replace("UNT+4", "UNT+6"))
    assert [task.title for task in judge(copy).tasks] == ["Segments may be lost"]
    assert judge(edits.set_value(*at(copy, 0, 4, 2), "4")).losses
    copy = edits.insert_segment(*at(copy, 0, 3), "FTX+AAI")
    assert judge(copy).losses and not judge(copy).errors
    assert not judge(edits.insert_segment(*at(copy, 0, 3), "FTX+AAI")).open_tasks


def test_a_settled_loss_stays_so_in_a_draft():
    copy, judge = reviewer(interchange().replace("UNT+4", "UNT+6").replace("UNZ+1", "UNZ+5"))
    copy = with_checked(copy, judge(copy).losses)
    copy = Recorder(copy.original).restored(Recorder(copy.original).record(copy), copy.selection)
    assert copy.content().decode() == interchange()
    assert states(judge(copy)) == [(True, State.CHECKED)] * 2


def test_a_fault_that_a_worse_one_hides_does_not_pass():
    copy, judge = reviewer(interchange(message(BODY + "QTY+47:12O'")))
    worse = judge(edits.rewrite_segment(*at(copy, 0, 4), "QTY+47:12O:PCE:1:2"))
    assert all(task.state.is_open for task in worse.tasks)


def test_an_error_that_the_partner_only_warns_of_is_still_to_do():
    subject = interchange(message(BODY + "QTY+47:12O'"))
    copy, judge = reviewer(subject, contrl(rejection("UCS+4'UCD+37+2:2'").replace("+4'", "+7'", 1)))
    result = judge(replace(copy, selection=copy.selection.ticked([0], Tick.IN)))
    assert result.errors == len(result.open_tasks) == 1


def test_a_mended_trailer_does_not_hide_a_fault_of_the_header():
    subject = interchange(parties="ACME:ZZ+").replace("UNZ+1", "UNZ+0")
    copy, outcome = pair(subject, contrl(action="4+29+UNZ").replace("+BUYER:ZZ+4", "++4"))
    result = review(copy, reported_tasks(copy.original, outcome), CopyChecker(Library()))
    assert State.PASSING in [task.state for task in result.tasks]
    assert result.errors == len(result.open_tasks) == 1


def test_a_missing_segment_starts_with_the_qualifier_of_its_guide():
    assert main(["guide", "import", str(reference_file("guides/UTILTS_1.1e.xml"))]) == 0
    copy, judge = reviewer(interchange(message("BGM+Z36+D1'", identifier="UTILTS:D:18A:UN:1.1e")))
    item = next(i for task in judge(copy).tasks for i in task.items if i.fault.tag == "DTM")
    gap = CopyExcerpt(copy, 0).place_of(item.focus)
    assert start_of_missing(item, gap, Library().rulebook_at(gap), []) == "DTM+137"


def test_a_report_that_cannot_mean_its_own_place_is_met_by_a_change_beside_it():
    subject = interchange(message(BODY + "NAD+BY++A LONG NAME'", identifier="INVOIC:D:93A:UN"))
    reply = contrl(rejection("UCS+4'UCD+39+5:1'").replace("96A", "93A"))
    copy, judge = reviewer(subject, reply)
    assert states(judge(copy)) == [(False, State.UNTOUCHED)]
    assert states(judge(edits.set_value(*at(copy, 0, 4, 4), "SHORT"))) == [(False, State.CHANGED)]


def test_a_date_that_is_still_impossible_is_still_to_do():
    subject = interchange(message(BODY + "DTM+2:20260231:102'"))
    copy, judge = reviewer(subject, contrl(rejection("UCS+4'UCD+12+2:2'")))
    excerpt, date = at(copy, 0, 4, 2, 2)
    for text, state in (("2026-02-28", State.FAILING), ("20260228", State.PASSING)):
        assert states(judge(edits.set_value(excerpt, date, text))) == [(False, state)]
        hint = value_hint(text, date, Library().rulebook_at(date))
        assert "CCYYMMDD" in hint.text and hint.is_problem == (state == State.FAILING)
