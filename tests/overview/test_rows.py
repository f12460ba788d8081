import gzip
import tempfile
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.diagnose.pairing.files import CaseFiles
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_file
from contrl_viewer.overview import words
from contrl_viewer.overview.history import case_of, look_up
from contrl_viewer.overview.survey import survey
from contrl_viewer.progress import Cancelled, unwatched
from contrl_viewer.storage.settings import change_partner
from tests.desk import MARKET, MONDAY, SHOP, WE, Desk, envelope, invoices, objection, verdict
from tests.intake.wrappers import mail, zipped
from tests.support import message, read

DAY = 24 * 60


def look(desk, hours=100, **options):
    return survey(desk.folders, Library(), now=MONDAY + timedelta(hours=hours), **options)


def states(desk, hours=100):
    """In order of time. An exclamation mark stands for open."""
    rows = sorted(look(desk, hours).rows, key=lambda row: row.sent.prepared)
    return [row.status + "!" * row.is_open for row in rows]


@pytest.mark.parametrize(
    ("answers", "state"),
    [
        ([], "unanswered!"),
        ([{}], "accepted"),
        ([{"action": "4+18"}], "rejected!"),
        ([{"rejects": [2]}], "partly_rejected!"),
        ([{"rejects": [9]}], "partly_rejected!"),
        ([{"action": "8"}, {}], "accepted"),
        ([{"action": "X"}], "unknown!"),
    ],
)
def test_a_row_has_the_verdict_of_all_its_answers(desk, answers, state):
    desk.send("1", "A B")
    for how in answers:
        desk.answer("1", **how)
    assert states(desk) == [state]


def test_a_rejection_is_settled_only_when_each_document_is_accepted_later(desk):
    desk.exchange("1", "A B C", rejects=[2, 3])
    desk.exchange("2", "B")
    desk.send("3", "C")
    assert states(desk) == ["partly_rejected!", "accepted", "unanswered!"]
    desk.answer("3")
    assert states(desk) == ["partly_rejected", "accepted", "accepted"]
    first = look(desk).rows[-1]
    assert [each.settled_by and each.settled_by.sent.reference for each in first.sendings()] == [
        *(None, "2", "3")
    ]


def test_what_does_not_settle(desk):
    desk.exchange("1", "A")
    desk.exchange("2", "A", action="4")
    desk.exchange("3", "A", MARKET)
    desk.send("4", "A", kind=381)
    desk.answer("4")
    assert states(desk) == ["accepted", "rejected!", "accepted", "accepted"]


def test_a_rejection_that_cannot_be_placed_is_never_settled(desk):
    desk.exchange("1", "A B", rejects=[1, 9])
    desk.exchange("2", "A")
    assert states(desk)[0] == "partly_rejected!"


def test_silence_and_receipts_are_open_only_where_more_is_expected(desk):
    desk.send("1", "A", asks=False)
    desk.exchange("2", "B", MARKET, action="8")
    assert states(desk) == ["unanswered", "received"]
    desk.exchange("3", "C")
    desk.exchange("4", "D", MARKET)
    assert states(desk)[:2] == ["unanswered!", "received!"]
    assert states(desk, hours=23)[:2] == ["unanswered", "received"]
    change_partner(MARKET, waiting_hours=2)
    assert states(desk, hours=3)[:2] == ["unanswered", "received!"]


def test_a_reference_is_told_apart_by_parties_and_by_time(desk):
    desk.send("1", "A")
    desk.exchange("1", "B", MARKET, action="4")
    desk.answer("1")
    desk.exchange("1", "C", rejects=[1])
    assert states(desk) == ["accepted", "rejected!", "rejected!"]


@pytest.mark.parametrize(
    ("sent", "answered", "expected"),
    [
        ([0, 0], 5, ["unknown!"] * 2),
        ([0, 10], None, ["unknown!"] * 2),
        ([None, 0], 5, ["unknown!"] * 2),
        ([60], 5, ["accepted"]),  # the partner's clock is behind
        ([2 * DAY], 5, ["unanswered!"]),  # it answers an earlier use of the reference
        ([-2 * DAY, 60], 5, ["unknown!"] * 2),
        ([-300 * DAY], 5, ["unanswered!"]),
    ],
)
def test_times_decide_only_where_they_can(desk, sent, answered, expected):
    for number, minute in enumerate(sent):
        desk.put(desk.sent, invoices("1", f"A{number}", minute))
    desk.put(desk.received, verdict("1", answered))
    assert states(desk) == expected


def test_an_aperak_goes_to_the_latest_sending_before_it_and_outweighs_a_contrl(desk):
    desk.exchange("1", "A1 B1")
    desk.exchange("2", "B1", MARKET)
    desk.object_to("B1")
    assert states(desk) == ["partly_rejected!", "accepted"]
    desk.exchange("3", "B1")
    assert states(desk) == ["partly_rejected", "accepted", "accepted"]
    (story, _other) = words.stories(words.sendings_of(look(desk), "b1"))
    assert story.headline == "Invoice B1 to SHOP: accepted"
    assert "Unknown order" in story.steps[0]
    assert story.steps[1].startswith("Resent as 3 on 2 March")


def test_copies_make_one_row_in_whatever_form(desk):
    text = invoices("1", "A", 0)
    desk.put(desk.sent, gzip.compress(text.encode()))
    desk.put(desk.sent, zipped({"a": text.replace("'", "'\r\n").encode()}))
    desk.put(desk.sent, f"UNA:+.? '{text}", "plain.edi")
    for _ in range(2):
        desk.put(desk.received, mail("Hello", {"c.edi": verdict("1", 5, action="4").encode()}))
    (row,) = look(desk).rows
    assert (row.status, len(row.answers)) == ("rejected", 1)


def test_what_has_no_row_is_listed_unless_it_is_plainly_unrelated(desk):
    desk.exchange("1", "A")
    desk.answer("9")
    desk.put(desk.sent, "Call them after lunch.")
    desk.put(desk.sent, b"%PDF-1.4")
    desk.put(desk.sent, invoices("1", "A", 5)[:-30], "half.edi")
    desk.put(desk.received, gzip.compress(verdict("1", 9).encode())[:30], "cut.gz")
    overview = look(desk)
    assert states(desk) == ["accepted"]
    assert [each.reference for each in overview.strays] == ["9"]
    assert {Path(each).name for each in overview.unread} == {"half.edi", "cut.gz"}
    assert words.headline(overview) == "Nothing needs attention in what could be read"


def test_a_half_written_answer_accepts_nothing(desk):
    desk.send("1", "A B")
    text = verdict("1", 9, rejects=[2])
    desk.put(desk.received, text[: text.index("UCM")], "c")
    assert (states(desk), len(look(desk).unread)) == (["unknown!"], 1)
    desk.put(desk.received, text, "c")
    assert (states(desk), len(look(desk).unread)) == (["partly_rejected!"], 0)


def test_our_contrl_for_an_aperak_is_no_stray(desk):
    desk.send("1", "A1")
    desk.put(desk.received, objection("A1", 20))
    body = message(f"UCI+K20+{SHOP}:ZZ+{WE}:ZZ+7'", "1", "CONTRL:D:3:UN")
    desk.put(desk.sent, envelope(WE, SHOP, 25, "2", [body]))
    assert (states(desk), look(desk).strays) == (["rejected!"], [])


def test_a_case_takes_only_its_own_answers_from_a_file_of_many(desk):
    for minute in (0, 20):
        desk.put(desk.sent, invoices("1", f"A{minute}", minute))
    desk.put(desk.received, verdict("1", 5, action="4") + verdict("1", 25))
    overview = look(desk)
    for row, expected in zip(overview.rows, ("rejected", "accepted"), strict=True):
        known = case_of(row, overview, Library(), unwatched)
        (outcome,) = diagnose(*known.files, Library(), Options(history=known.history)).outcomes
        assert row.status == outcome.verdict == expected


def test_linked_folders_are_read_once(desk):
    desk.exchange("1", "A")
    try:
        (desk.sent / "loop").symlink_to(desk.sent.parent, target_is_directory=True)
    except OSError:
        pytest.skip("links need a privilege here")
    assert states(desk) == ["accepted"]


def test_rows_come_while_it_reads_and_a_cancelled_run_is_not_lost(desk, monkeypatch):
    desk.fill(120)
    shown = []

    def stop_once_shown(_share):
        if shown:
            raise Cancelled

    with pytest.raises(Cancelled):
        look(desk, progress=stop_once_shown, show=shown.append)
    assert 0 < len(shown[0].rows) < 120
    assert all(row.is_rejected for row in shown[0].open_rows)
    assert (len(look(desk, show=pytest.fail).rows), len(look(desk).open_rows)) == (120, 3)


_minutes, _parties = st.sampled_from([None, 0, 5, 5, 10, 20]), st.sampled_from([SHOP, SHOP, MARKET])
_references, _numbers = st.sampled_from("12"), st.sampled_from(["A1", "B1", "A1 B1"])
_files = st.one_of(
    st.builds(invoices, _references, _numbers, _minutes, _parties),
    st.builds(
        verdict,
        *(_references, _minutes, _parties),
        action=st.sampled_from("748"),
        rejects=st.sets(st.sampled_from([1, 2])),
    ),
    st.builds(objection, st.sampled_from(["A1", "B1"]), _minutes, _parties),
)


def _facts(overview):
    rows = [(row.sent.digest, row.is_open, words.line_of(row)) for row in overview.rows]
    return rows, [each.digest for each in overview.strays]


@settings(max_examples=settings.default.max_examples // 3)
@given(st.lists(_files, min_size=3, max_size=9), st.randoms())
def test_the_order_of_arrival_changes_nothing_and_each_case_agrees(files, random):
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        results = []
        for name, order in (("at once", files), ("one by one", random.sample(files, len(files)))):
            patch.setenv("CONTRL_VIEWER_HOME", str(Path(folder, name, "home")))
            desk = Desk(Path(folder, name))
            for text in order:
                desk.put(desk.sent, text)
                if name == "one by one":
                    look(desk)
            results.append(look(desk))
        assert _facts(results[0]) == _facts(results[1])
        for row in (each for each in results[1].rows if not each.is_ambiguous):
            known = case_of(row, results[1], Library(), unwatched)
            outcome = diagnose(*known.files, Library()).outcome_for(known.focus)
            assert row.status == (outcome.verdict if outcome else "unanswered")
            if outcome:
                assert row.judgement.statuses == [each.status for each in outcome.statuses.messages]


def test_a_test_interchange_settles_no_real_one(desk):
    desk.exchange("1", "A", action="4")
    desk.put(desk.sent, invoices("2", "A", 60).replace("++++1'", "++++1++1'"))
    desk.put(desk.received, verdict("2", 70))
    assert states(desk) == ["rejected!", "accepted"]
    assert words.line_of(look(desk).rows[1]).interchange == "2 (test)"


def test_a_clock_that_is_seen_to_be_behind_leaves_an_objection_in_doubt(desk):
    desk.exchange("1", "A100")
    desk.put(desk.sent, invoices("2", "A100", 300))
    desk.put(desk.received, verdict("2", 245))
    desk.put(desk.received, objection("A100", 250))
    assert states(desk) == ["unknown!"] * 2


def test_a_rejection_without_its_file_is_in_the_headline(desk):
    desk.exchange("1", "A")
    desk.answer("77", action="4")
    assert words.headline(look(desk)).endswith("no sent file was found for 1 rejection")


def test_a_case_is_told_that_its_document_was_accepted_before(desk):
    desk.exchange("1", "004711")
    desk.exchange("2", "004711", action="4")
    overview = look(desk)
    assert "accepted 004711 before, in interchange 1" in words.remarks_on(overview.rows[0])[0]
    assert len(words.sendings_of(overview, "4711")) == 2


def test_our_own_contrl_does_not_answer_our_file_with_the_same_reference(desk):
    desk.send("1", "A")
    theirs = message(f"UCI+1+{SHOP}:ZZ+{WE}:ZZ+7'", "1", "CONTRL:D:3:UN")
    desk.put(desk.sent, envelope(WE, SHOP, desk.tick(), "2", [theirs]))
    assert states(desk) == ["unanswered!"]


@pytest.mark.parametrize(
    ("references", "expected"),
    [
        ("RFF+DQ:D77'RFF+IV:A100'", ["unknown!"] * 2),
        ("RFF+DQ:D77'RFF+AGO:A100'", ["accepted", "rejected!"]),
    ],
)
def test_an_aperak_does_not_go_to_the_first_document_that_it_mentions(desk, references, expected):
    desk.put(desk.sent, invoices("1", "D77", desk.tick()).replace("INVOIC", "DESADV"))
    desk.answer("1")
    desk.exchange("2", "A100")
    text = objection("A100", desk.tick()).replace("RFF+IV:A100'", references)
    desk.put(desk.received, text.replace("UNT+6", "UNT+7"))
    assert states(desk) == expected


@pytest.mark.parametrize("contrl_at", [241, 250, 251])
def test_a_clock_that_is_behind_settles_nothing_whichever_answer_comes_first(desk, contrl_at):
    desk.exchange("1", "A100", action="4")
    desk.put(desk.sent, invoices("2", "A100", 300))
    desk.put(desk.received, objection("A100", 250))
    desk.put(desk.received, verdict("2", contrl_at))
    assert states(desk) == ["rejected!", "unknown!"]


def test_a_late_objection_and_a_prompt_resend_are_in_no_doubt(desk):
    desk.exchange("1", "A100")
    desk.put(desk.received, objection("A100", 3 * DAY))
    desk.minute = 3 * DAY + 30
    desk.exchange("2", "A100")
    assert states(desk) == ["rejected", "accepted"]


def test_one_file_may_use_a_reference_twice(desk):
    desk.put(desk.sent, invoices("1", "A", 0) + invoices("1", "B", DAY))
    desk.put(desk.received, verdict("1", 5, action="4"))
    desk.put(desk.received, verdict("1", DAY + 5))
    assert states(desk) == ["rejected!", "accepted"]


def test_twins_that_went_out_together_are_not_told_apart_by_a_minute(desk):
    desk.put(desk.sent, invoices("1", "A", 0) + invoices("1", "B", 1))
    desk.put(desk.received, verdict("1", 5))
    assert "accepted" not in states(desk)


def test_a_case_does_not_apply_what_the_folders_give_to_an_earlier_sending(desk):
    desk.send("1", "A100")
    answer = read_file(desk.object_to("A100"))
    second = read_file(desk.send("2", "A100"))
    known = look_up(CaseFiles(second, (answer,)), desk.folders, Library())
    diagnosis = diagnose(*known.files, Library(), Options(history=known.history))
    assert "answers interchange 1 in" in diagnosis.mismatch


ACCEPTED, UNKNOWN = Verdict.ACCEPTED, Verdict.UNKNOWN


@pytest.mark.parametrize(
    ("answers", "expected"),
    [
        ([verdict("1", -60)], ACCEPTED),
        ([verdict("1", -2 * DAY)], UNKNOWN),
        ([verdict("1", 5, MARKET)], UNKNOWN),
        ([verdict("1", 5).replace(f"{SHOP}:ZZ+7", "ALIAS:ZZ+7")], ACCEPTED),
        ([verdict("1", 5), verdict("1", 5, MARKET, action="4")], ACCEPTED),
        ([verdict("1", 5), verdict("1", -2 * DAY, action="4")], ACCEPTED),
    ],
)
def test_a_case_trusts_no_contrl_that_the_overview_would_refuse(answers, expected):
    diagnosis = diagnose(read(invoices("1", "A", 0)), [*map(read, answers)], Library())
    assert [each.verdict for each in diagnosis.applied] == [expected]
