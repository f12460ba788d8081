import codecs
from datetime import datetime, timedelta

import pytest

from contrl_viewer.edifact.document import read_bytes, read_text
from contrl_viewer.errors import InputError
from contrl_viewer.resend.cautions import warnings_about
from contrl_viewer.resend.changes import all_changes
from contrl_viewer.resend.edits import set_value, start_copy
from contrl_viewer.resend.selection import Tick
from tests.resend.support import at, copy_of, text_of
from tests.support import BODY, contrl, group, interchange, message, only, rejection

ONE, TWO, THREE = (message(reference=each) for each in "123")
UMLAUTS = interchange(message(BODY + "NAD+BY+++MÜLLER?'S ÖL'"))
IN_LINES = interchange(ONE, TWO).replace("'", "'\r\n")


def test_only_the_rejected_messages_are_kept():
    copy = copy_of(interchange(ONE, TWO, THREE), contrl(rejection(reference="2")))
    assert text_of(copy) == interchange(TWO)


def test_all_are_kept_if_the_interchange_is_rejected():
    assert text_of(copy_of(interchange(ONE, TWO), contrl(action="4"))) == interchange(ONE, TWO)


def test_messages_stay_in_their_groups_and_an_emptied_group_goes():
    subject = interchange(group("G1", ONE), group("G2", TWO, THREE))
    copy = copy_of(subject, contrl("UCF+G2+APP1+APP2+7'" + rejection(reference="3")))
    assert text_of(copy) == interchange(group("G2", THREE))


def test_missing_envelope_trailers_are_written():
    whole = interchange(group("G1", ONE, TWO))
    assert text_of(copy_of(whole[: whole.index("UNE")])) == whole


def test_a_cut_off_segment_does_not_swallow_the_trailer():
    whole = interchange(ONE)
    cut = whole[: whole.index(":102")] + "?"
    assert text_of(copy_of(cut)) == cut + "?'UNZ+1+R1'"


@pytest.mark.parametrize("syntax", ["UNOC:3", "UNOC:4"])
def test_a_copy_starts_with_a_new_reference_and_the_present_time(syntax):
    plain = copy_of(interchange(syntax=syntax, rest="+SECRET++++1"))
    written = only(start_copy(plain.original, plain.selection, "N+1").content())
    assert written.reference == written.trailer.value(3) == "N+1"
    assert written.header.written.endswith("+SECRET++++1")
    assert len(written.header.value(5)) == (8 if syntax.endswith("4") else 6)
    assert datetime.now() - datetime.fromisoformat(written.prepared) < timedelta(minutes=2)


@pytest.mark.parametrize("reference", ["", " ", "X" * 15, "small", "A\nB"])
def test_a_reference_must_be_valid(reference):
    plain = copy_of(interchange(syntax="UNOA:3"))
    with pytest.raises(InputError, match="control reference"):
        start_copy(plain.original, plain.selection, reference)


def wrapped(text, width):
    return "\r\n".join(text[start : start + width] for start in range(0, len(text), width))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (IN_LINES, IN_LINES),
        (f"Dear all,\n\n{UMLAUTS}\nRegards", UMLAUTS + "\n"),
        *((wrapped("UNA:+.? '" + UMLAUTS, width), "UNA:+.? '" + UMLAUTS) for width in (7, 20, 43)),
        ("> " + IN_LINES.replace("\n", "\n> "), IN_LINES),
        (IN_LINES.replace("DTM", "D\r\nTM"), IN_LINES),
        (IN_LINES.replace("'", ""), IN_LINES),
        (interchange(ONE, TWO).replace("'", "'  "), interchange(ONE, TWO)),
        (UMLAUTS.replace("'", "\x92"), UMLAUTS),
    ],
)
def test_wrapping_and_surrounding_text_are_dropped(given, expected):
    assert text_of(copy_of(given)) == expected


@pytest.mark.parametrize(
    "document",
    [
        read_text(UMLAUTS, "pasted"),
        read_bytes(UMLAUTS.encode("utf-16"), "wide"),
        read_bytes(codecs.BOM_UTF8 + UMLAUTS.encode("latin-1"), "marked"),
    ],
)
def test_decoded_text_is_written_as_its_header_declares(document):
    assert copy_of(document).content() == UMLAUTS.encode("latin-1")


def test_ebcdic_stays_ebcdic():
    copy = copy_of(UMLAUTS.encode("cp500"))
    edited = set_value(*at(copy, 0, 2, 3), "Ä1")
    assert edited.content() == UMLAUTS.replace("A1", "Ä1").encode("cp500")


def test_a_raw_object_keeps_every_byte():
    raw = "\r\nUNZ+1'? \xff\n"
    package = f"UNO+P1+1:A+1+{len(raw)}'{raw}UNP+{len(raw)}+P1'"
    subject = interchange(package, ONE, syntax="UNOC:4")
    copy = copy_of(subject.replace("DTM", "DT\nM"))
    assert text_of(copy) == subject
    assert text_of(set_value(*at(copy, 0, 1, 2), "P2")) == subject.replace("P1", "P2")


def test_a_stray_segment_is_not_lost():
    subject = interchange(ONE + "FTX+AAI+++LATE'", TWO)
    assert text_of(copy_of(subject)) == subject


def test_a_signature_around_the_messages_is_left_out_and_that_is_said():
    copy = copy_of(interchange(f"USH+1+S1'{ONE}UST+S1+2'"))
    assert text_of(copy) == interchange(ONE)
    assert "signature" in copy.original.remarks[0]


def test_warnings():
    signed = message(f"USH+1+S1'{BODY}UST+S1+2'")
    plain = copy_of(interchange(signed, TWO.replace("A1", "A2")), contrl(rejection()))
    assert "duplicate" in warnings_about(plain)[0]
    copy = start_copy(plain.original, plain.selection)
    assert warnings_about(copy) == []
    assert "signature no longer holds" in warnings_about(set_value(*at(copy, 0, 3, 3), "B"))[0]
    both = start_copy(plain.original, plain.selection.ticked([1], Tick.IN))
    assert warnings_about(both) == ["The partner has accepted invoice A2, and would get it twice."]


@pytest.mark.parametrize("line_end", ["", "\n"])
@pytest.mark.parametrize(
    "text", ["UNIT 12\n34 MILL LANE", "A\r\n", "A?'\nB", "40' DRY VAN", "LADIES' TOP", "5'  DRY+1"]
)
def test_breaks_and_blanks_that_may_be_data_stay(text, line_end):
    sound = interchange(message(BODY + "FTX+AAI+++#'")).replace("'", "'" + line_end)
    subject = sound.replace("#", text)
    assert text_of(copy_of(subject)) == subject


def test_a_blank_after_a_stray_terminator_in_the_header_stays():
    subject = interchange(parties="JONES' FARM+BUYER")
    assert text_of(copy_of(subject)).startswith("UNB+UNOC:3+JONES' FARM+")


def test_a_break_that_ends_no_full_line_is_no_wrapping():
    subject = interchange(message(BODY * 200 + "FTX+AAI+++DO NOT\nSTACK'"))
    start, end = subject.split("\n")
    assert text_of(copy_of(f"{wrapped(start, 80)}\n{wrapped(end, 80)}")) == subject


@pytest.mark.parametrize(
    ("subject", "old", "new"),
    [
        (IN_LINES.replace("'", "").replace("+9\r", "+O'X \r"), "BGM+380+A1+O'X '", "O?'X'"),
        (interchange(ONE).partition(":102")[0] + "?", "DTM+137:20260105?", "??'"),
        (interchange(f"USH+1+S1'{ONE}"), "USH+1+S1'", ""),
    ],
)
def test_what_is_mended_on_reading_is_listed(subject, old, new):
    assert any(c.old == old and c.new.endswith(new) for c in all_changes(copy_of(subject)))


def test_typed_letters_are_in_the_encoding_of_the_other_messages():
    subject = interchange(message(BODY + "NAD+BY+++Müller'"), TWO).encode()
    assert "+Größe+" in set_value(*at(copy_of(subject), 1, 2, 3), "Größe").content().decode()


def test_a_subject_without_a_header_is_refused():
    with pytest.raises(InputError, match="no header"):
        copy_of(ONE)
