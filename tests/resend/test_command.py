import pytest

from contrl_viewer.cli import main
from tests.gui.invoice_run import invoice_run
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    group,
    interchange,
    message,
    only,
    read,
    rejection,
)

TWO = interchange(message(reference="1"), message(reference="2").replace("A1", "A2"))


@pytest.fixture
def resend(tmp_path, capsys):
    def run(subject, reply, *options):
        paths = [tmp_path / name for name in ("subject.edi", "contrl.edi", "new.edi")]
        given = paths[: 2 if reply else 1]
        for path, text in zip(given, (subject, reply), strict=False):
            path.write_bytes(text if isinstance(text, bytes) else text.encode("latin-1"))
        status = main(["resend", *map(str, given), "--output", str(paths[2]), *options])
        printed = capsys.readouterr()
        written = paths[2].read_bytes() if paths[2].exists() else None
        assert (written is None) == (status == 2)
        return status, written, (printed.out + printed.err).replace("\r\n", "\n")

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
    status, _written, said = resend(TWO.replace("UNZ+2", "UNZ+1"), contrl(action="4"))
    assert status == 0 and "gives no reason" in said and "states" not in said
    assert "- UNZ+1+R1'" in said


@pytest.mark.parametrize("options", [(), ("--fix",)])
@pytest.mark.parametrize(
    ("subject", "words"),
    [
        (TWO.replace("UNZ+2", "UNZ+5"), "states 5 messages, but it holds 2, so 3 may be lost"),
        (TWO.partition("UNZ")[0], "has no UNZ. It may be cut off"),
        (TWO.removesuffix("+R1'"), "no count in its UNZ"),
        (interchange(group("G1", message())).replace("UNE+1", "UNE+7"), "6 may be lost"),
        (interchange(group("G1", message())).replace("UNE+1+G1'", ""), "has no UNE"),
        (interchange(group("G1", message())).replace("UNZ+1", "UNZ+2"), "states 2 groups"),
        (TWO.replace("UNT+4+1", "UNT+787+1"), "783 may be lost"),
    ],
)
def test_a_possible_loss_is_never_hidden(resend, subject, words, options):
    status, _written, said = resend(subject, contrl(action="4"), *options)
    assert status == 1 and words in said and "no error in the file" not in said


@pytest.mark.parametrize(
    ("subject", "side"),
    [
        (TWO + message(reference="3"), "after"),
        (TWO + "\nLIN+3'QTY+47:1'", "after"),
        (TWO[TWO.index("BGM") + 5 :] + TWO, "before"),
        (TWO[: TWO.index("UNH")] + TWO, "before"),
    ],
)
def test_segments_beside_the_interchange_are_not_dropped_in_silence(resend, subject, side):
    status, written, said = resend(subject, None)
    assert status == 1 and f"segments {side} this interchange" in said
    assert written.count(b"UNH") == 2


def test_words_and_whole_interchanges_beside_it_are_no_loss(resend):
    subject = f"{TWO}\n{TWO.replace('+A', '+B')}\nThey say UCS+4'UCD+12+2'"
    assert "may be lost" not in resend(subject, None)[2]


def test_a_loss_in_an_accepted_group_is_told_too(resend):
    groups = group("G1", message()).replace("UNE+1", "UNE+2"), group("G2", message(reference="2"))
    status, _written, said = resend(interchange(*groups), contrl("UCF+G2+APP1+APP2+4'"))
    assert status == 1 and "UNE of group G1" in said


def test_a_subject_alone_gives_all_its_messages(resend):
    status, written, _said = resend(TWO, None)
    assert status == 0 and only(written).references == ["1", "2"]
    assert only(resend(TWO + contrl(rejection()), None)[1]).references == ["1"]


@pytest.mark.parametrize("codec", ["utf-8", "cp1252"])
def test_a_curly_apostrophe_that_is_straightened_in_a_value_is_listed(resend, codec):
    subject = interchange(message("BGM+380+A1+9'NAD+BY+++O?'Neill'UNS+S'"), syntax="UNOC:3")
    _status, written, said = resend(subject.replace("'", "’").encode(codec), None)
    assert b"+O?'Neill'" in written and "written as straight ones" in said
    assert "- NAD+BY+++O?’Neill'\n    + NAD+BY+++O?'Neill'" in said and "- BGM" not in said


def test_a_line_break_in_a_value_is_kept_and_to_do(resend):
    status, written, said = resend(
        interchange(message("FTX+AAI+++UNIT 12\n34 MILL'")), None, "--fix"
    )
    assert status == 1 and b"12\n34" in written and "UNIT 12‹LF›34 MILL" in said


@pytest.mark.parametrize(("name", "codec"), [("Łąka", "iso8859-2"), ("Málaga", "cp850")])
def test_letters_that_the_partner_would_read_as_others_are_an_error(resend, name, codec):
    subject = interchange(message(f"NAD+BY+++{name}'")).encode(codec)
    assert resend(subject, None, "--encoding", codec)[0] == 1


def test_the_changes_show_no_password(resend):
    said = (
        resend(interchange(rest="+SEC'RET"), None)[2] + resend(interchange(rest="+SECRET"), None)[2]
    )
    assert "+ UNB+UNOC:3+ACME" in said and "SEC" not in said


def test_a_document_that_the_file_has_twice_is_warned_of(resend):
    again = interchange(message(), reference="R2")
    said = resend(TWO + again, contrl(action="4") + contrl(reference="R2"))[2]
    assert "has invoice A1 in interchange R2 too" in said
    twice = interchange(message(), message(reference="2"))
    assert "holds invoice A1 more than once" in resend(twice, contrl(rejection()))[2]


def test_a_copy_of_a_mail_s_text_says_so_first(resend):
    mail = f"From: a@example.org\nSubject: File\nContent-Type: text/plain\n\nHere:\n\n{TWO}\n"
    assert resend(mail, None)[2].startswith("This copy is made from text that passed through")


def test_earlier_copies_are_warned_of(resend):
    assert "saved" not in resend(TWO, contrl(rejection()), "--reference", "N1")[2]
    said = resend(TWO, contrl(rejection(reference="2")), "--reference", "N1")[2]
    assert "A different file was already saved with the reference “N1”" in said
    assert "new.edi was saved before with invoice A2" in resend(TWO, None)[2]
