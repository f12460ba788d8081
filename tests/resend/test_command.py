import pytest

from contrl_viewer.cli import main
from tests.gui.invoice_run import invoice_run
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    interchange,
    message,
    only,
    read,
    rejection,
)

TWO = interchange(message(reference="1"), message(reference="2"))


@pytest.fixture
def resend(tmp_path, capsys):
    def run(subject, reply, *options):
        paths = [tmp_path / name for name in ("subject.edi", "contrl.edi", "new.edi")]
        for path, text in zip(paths, (subject, reply), strict=False):
            path.write_bytes(text if isinstance(text, bytes) else text.encode("latin-1"))
        status = main(["resend", *map(str, paths[:2]), "--output", str(paths[2]), *options])
        printed = capsys.readouterr()
        written = paths[2].read_bytes() if paths[2].exists() else None
        assert (written is None) == (status == 2)
        return status, written, printed.out + printed.err

    return run


def test_the_sample(resend):
    subject = SAMPLE_SUBJECT.read_bytes()
    status, written, said = resend(subject, SAMPLE_CONTRL.read_bytes(), "--reference", "543")
    assert status == 1 and "interchange 543" in said and "Still to do" in said
    assert subject[subject.index(b"UNH+M2") : subject.index(b"UNH+M5")] in written
    assert b"UNH+M1+" not in written and written.endswith(b"+543'")


def test_fixes_are_listed_and_leave_the_rest_to_do(resend):
    status, written, said = resend(*invoice_run(), "--fix")
    assert status == 1 and b"TRADING:COMPANY LT+" in written and b"EURO" in written
    assert "Fixed in 200 places" in said and "Invoice 26-0005: Continue the text" in said


def test_a_clean_file_still_says_what_was_not_corrected(resend):
    status, written, said = resend(TWO, contrl(rejection("UCS+2'UCD+12+2:1'", "2")))
    assert status == 0 and only(written).references == ["2"]
    assert "may reject it again" in said


def test_an_unknown_status_needs_force(resend):
    reply = contrl(rejection() + rejection(reference="2").replace("+4'", "+99'"))
    status, _written, said = resend(TWO, reply)
    assert status == 2 and "unknown" in said and "--force" in said
    assert only(resend(TWO, reply, "--force")[1]).references == ["1", "2"]


def test_a_later_acceptance_puts_a_rejection_in_doubt(resend):
    assert resend(TWO, contrl(rejection()) + contrl())[0] == 2
    assert only(resend(TWO, contrl(action="8") + contrl(rejection()))[1]).references == ["1"]


@pytest.mark.parametrize(
    ("reply", "options", "words"),
    [
        (contrl(), (), "nothing to resend"),
        (contrl(action="8"), ("--force",), "nothing to resend"),
        (contrl(action="4", reference="R9"), (), "--force"),
        (contrl(action="4"), ("--reference", "X" * 15), "at most 14"),
    ],
)
def test_nothing_is_written(resend, reply, options, words):
    status, _written, said = resend(TWO, reply, *options)
    assert status == 2 and words in said


@pytest.mark.parametrize("name", ["subject.edi", "contrl.edi"])
def test_an_opened_file_is_never_overwritten(resend, tmp_path, name):
    status, _written, said = resend(TWO, contrl(action="4"), "--output", str(tmp_path / name))
    assert status == 2 and "never overwritten" in said
    assert (tmp_path / "subject.edi").read_text() == TWO


def test_each_interchange_gets_a_reference_of_its_own(resend):
    subject = TWO + interchange(reference="R2")
    reply = contrl(rejection()) + contrl(action="4", reference="R2")
    assert resend(subject, reply, "--reference", "N1")[0] == 2
    assert len({each.reference for each in read(resend(subject, reply)[1]).interchanges}) == 2
    assert (
        only(resend(subject, reply, "--interchange", "R2", "--reference", "N1")[1]).reference
        == "N1"
    )


def test_a_reported_duplicate_warns_of_sending_it_again(resend):
    assert "would now get them again" in resend(TWO, contrl(action="4+26"))[2]
    assert "get them again" not in resend(TWO, contrl(action="4"))[2]


def test_what_is_forced_in_and_what_is_left_out_are_named(resend):
    reply = contrl(rejection() + rejection(reference="2").replace("+4'", "+99'"))
    said = resend(TWO + interchange(reference="R2"), reply, "--force", "--reference", " R2 ")[2]
    assert "may get it twice: invoice" in said and "Nothing was taken from interchange R2" in said
    assert "interchange R2, with 2 of 2" in said and "may take this for a duplicate" in said


def test_a_fault_that_the_copy_is_rid_of_is_not_told_as_still_there(resend):
    status, _written, said = resend(TWO.partition("UNZ")[0], contrl(action="4"))
    assert status == 0 and "gives no reason" in said and "UNZ" not in said
