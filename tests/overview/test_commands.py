import json

import pytest

from contrl_viewer.storage.settings import change_partner
from tests.desk import MARKET, SHOP


@pytest.fixture
def history(desk):
    return [word for each in desk.folders for word in ("--history", each)]


def test_status_lists_the_open_rows_and_counts_the_rest(desk, run):
    desk.exchange("101", "A")
    assert run("status", *desk.folders).status == 0
    desk.exchange("102", "B", action="4+2")
    change_partner(SHOP, name="Corner Shop")
    result = run("status", *desk.folders)
    assert result.status == 1
    assert all(each in result.out for each in ("102", "Corner Shop", "Not open: 1 accepted"))
    assert "101" not in result.out
    assert "101" in run("status", *desk.folders, "--all").out


def test_its_json(desk, run):
    sent, answer = desk.exchange("1", "A B", rejects=[2])
    desk.exchange("2", "B")
    stray = desk.answer("9")
    result = json.loads(run("status", *desk.folders, "--format", "json").out)
    assert (result["schema"], result["unread"]) == (1, [])
    assert result["strays"] == [{"path": str(stray), "reference": "9"}]
    assert result["interchanges"][1] == {
        "reference": "1",
        "sender": "ACME",
        "recipient": SHOP,
        "sent": "2026-03-02T08:05:00",
        "path": str(sent),
        "status": "partly_rejected",
        "open": False,
        "cause": "No reason given",
        "answers": [str(answer)],
        "documents": [
            {"document": "A", "type": "INVOIC", "status": "accepted", "settled_by": None},
            {"document": "B", "type": "INVOIC", "status": "rejected", "settled_by": "2"},
        ],
    }


def test_text_from_files_stays_text(desk, run):
    desk.send("\x1b[2J", "=1?+1")
    assert ",'=1+1," in run("status", *desk.folders, "--format", "csv").out
    assert "\x1b" not in run("status", *desk.folders).out


def test_one_document(desk, run):
    desk.exchange("101", "A", action="4")
    desk.exchange("102", "A")
    desk.exchange("103", "B", action="4")
    result = run("status", *desk.folders, "--document", "A")
    assert (result.status, result.out.splitlines()[0]) == (0, "Invoice A to SHOP: accepted.")
    assert "103" not in result.out
    assert run("status", *desk.folders, "--document", "B").status == 1
    assert run("status", *desk.folders, "--document", "C").status == 2


def test_a_folder_that_is_away_is_no_all_clear(desk, run):
    desk.exchange("1", "A")
    result = run("status", *desk.folders, desk.sent.with_name("share"))
    assert result.status == 2
    assert "share cannot be reached" in result.err


def test_the_history_finds_the_subject_and_teaches_what_this_partner_accepts(desk, run, history):
    for number in "123":
        desk.exchange(number, f"A{number}")
        desk.send(f"M{number}", f"M{number}", MARKET, body="")
        desk.answer(f"M{number}", MARKET)
    desk.send("4", "B", body="")
    answer = desk.answer("4", rejects=[1])
    desk.send("5", "B")
    result = run("explain", answer, *history)
    assert result.status == 1
    assert all(each in result.out for each in ("RFF+ON", "Resent as 5 on 2 March", "not answered"))


def test_the_history_finds_further_answers(desk, run, history):
    sent, accepting = desk.exchange("1", "A1")
    desk.object_to("A1")
    assert run("explain", sent, accepting).status == 0
    assert run("explain", sent, accepting, *history).status == 1
    assert run("explain", sent, *history).status == 1
    assert "holds no answer" in run("explain", desk.send("2", "B"), *history).err


def test_a_copy_leaves_out_what_is_settled(desk, run, history, tmp_path):
    files = desk.exchange("1", "A1 B1 C1", rejects=[2, 3])
    desk.exchange("2", "B1")
    command = "resend", *files, *history, "--output", tmp_path / "copy"
    run(*command)
    assert [each in (tmp_path / "copy").read_text() for each in ("+B1+", "+C1+")] == [False, True]
    desk.exchange("3", "C1")
    assert "accepted by now" in run(*command).err
