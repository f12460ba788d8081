"""Files as people save them."""

import re

import pytest

from contrl_viewer.diagnose.diagnosis import diagnose
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_bytes, read_text
from contrl_viewer.errors import InputError
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    interchange,
    message,
    only,
    read,
    segments_of,
)


def per_line(text, end="\n"):
    return re.sub(r"(?<!\?)'", lambda _: "'" + end, text)


def wrapped(text, width):
    return "\r\n".join(text[at : at + width] for at in range(0, len(text), width))


def without_terminators(text, end):
    return re.sub(r"(?<!\?)'", end, text[9:])


FORMS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with a mark": lambda text: text.encode("utf-16"),
    "UTF-16 LE, no mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 BE, no mark": lambda text: per_line(text).encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "EBCDIC": lambda text: text.encode("cp500"),
    "EBCDIC with new lines": lambda text: per_line(text, "\x85").encode("cp037"),
    "wrapped at 80 and padded": lambda text: wrapped(text + " " * 53, 80).encode("latin-1"),
    "UTF-8 wrapped inside letters": lambda text: wrapped(text.encode().decode("latin-1"), 7).encode(
        "latin-1"
    ),
    "records padded with blanks": lambda text: "\n".join(
        line.ljust(120) for line in per_line(text).split("\n")
    ).encode("latin-1"),
    "padded with zero bytes": lambda text: text.encode("latin-1") + b"\0" * 300,
    "old Mac line ends": lambda text: per_line(text, "\r").encode("latin-1"),
    "line ends written out": lambda text: per_line(text, "\\r\\n").encode("latin-1"),
    "quoted in a mail": lambda text: (
        "You wrote:\n> " + per_line(text, "\n> ") + "\nIt's urgent"
    ).encode(),
    "after a mention of its header": lambda text: (
        "Is UNB+UNOC:3 right? It's UNA again.\n" + text
    ).encode(),
    "curly apostrophes": lambda text: text.replace("'", "’").encode(),
    "curly apostrophes from Word": lambda text: text.replace("'", "’").encode("cp1252"),
    "terminators lost": lambda text: without_terminators(text, "\n").encode("latin-1"),
    "terminators lost, UNA kept": lambda text: (
        text[:9] + "\r\n" + without_terminators(text, "  \r\n")
    ).encode("latin-1"),
    "UNA lost its blank": lambda text: text.replace("? '", "?'", 1).encode("latin-1"),
    "another terminator, no UNA": lambda text: without_terminators(text, "~").encode("latin-1"),
    "last terminator lost": lambda text: (text[:-1] + "\r\n\r\nRegards").encode("latin-1"),
}


def gist(diagnosis):
    return [
        (each.code, each.numbers, each.place.value, each.explanation)
        for each in diagnosis.outcomes[0].findings
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_resaved_sample_gives_the_same_findings(form):
    clean = [read(path.read_bytes()) for path in (SAMPLE_SUBJECT, SAMPLE_CONTRL)]
    saved = [
        read(FORMS[form](path.read_text("latin-1"))) for path in (SAMPLE_SUBJECT, SAMPLE_CONTRL)
    ]
    diagnosis = diagnose(saved[0], saved[1:], Library())
    assert gist(diagnosis) == gist(diagnose(clean[0], clean[1:], Library()))
    assert diagnosis.outcomes[0].headline == "Partly rejected: 4 of 12 messages"
    assert diagnosis.notes or form == "old Mac line ends"


def test_a_clean_file_has_no_notes_on_one_line_or_many():
    assert read(interchange()).notes == read(per_line(interchange(), "\r\n")).notes == []


def test_the_wrapping_width_is_named():
    assert "wrapped at 20" in read(wrapped(interchange(), 20)).notes[0]


@pytest.mark.parametrize(
    ("declared", "codec", "name"),
    [
        ("UNOE", "iso8859-5", "ИВАН"),
        ("UNOF", "iso8859-7", "ΑΘΗΝΑ"),
        ("UNOL", "iso8859-15", "5€"),
        ("KECA", "cp949", "서울"),
        ("UNOY", "utf-8", "東京"),
    ],
)
def test_the_declared_character_set_is_honoured(declared, codec, name):
    document = read(interchange(message(f"NAD+BY+++{name}'"), syntax=f"{declared}:3"), codec)
    assert segments_of(document)[2][4] == [[name]]
    assert document.notes == []


@pytest.mark.parametrize(
    ("declared", "data", "value", "note"),
    [
        ("UNOC", b"5\x80", "5€", "Windows-1252"),
        ("UNOW", b"M\xdcLLER", "MÜLLER", "ISO 8859-1"),
        ("UNOW", b"\xc3\x9c\xff", "Ü\udcff", "not valid"),
    ],
)
def test_bytes_that_contradict_the_declaration_are_noted(declared, data, value, note):
    document = read(
        interchange(message("NAD+BY+++@'"), syntax=f"{declared}:4").encode().replace(b"@", data)
    )
    assert segments_of(document)[2][4] == [[value]]
    assert note in document.notes[0]


def test_the_user_can_override_the_encoding():
    data = interchange(message("NAD+BY+++MÜLLER'")).encode("cp850")
    assert segments_of(read_bytes(data, "a", "cp850"))[2][4] == [["MÜLLER"]]
    for unusable in ("no-such-codec", "rot13", "hex"):
        with pytest.raises(InputError, match="not an encoding"):
            read_bytes(data, "a", unusable)


def test_pasted_text_is_not_decoded_again():
    document = read_text(interchange(message("NAD+BY+++ŁÓDŹ'"), syntax="UNOD:3"), "a")
    assert segments_of(document)[2][4] == [["ŁÓDŹ"]]
    assert document.notes == []


@pytest.mark.parametrize("between", ["\n", "", "UNA:+.? '"])
def test_a_cut_off_interchange_does_not_swallow_the_next(between):
    first, second = read(interchange()[:70] + between + interchange(reference="R2")).interchanges
    assert (first.trailer, second.reference, second.message_count) == (None, "R2", 1)


def test_a_message_without_header_is_known_by_its_trailer():
    found = only(interchange(message(reference="7").partition("'")[2]))
    assert (found.message(0).header, found.message(0).reference) == (None, "7")


def test_a_page_break_between_messages_loses_neither():
    found = only(interchange(message() + "\n-- page 2 --\n", message(reference="2")))
    assert [(each.reference, each.type) for each in found.messages()] == [
        ("1", "INVOIC"),
        ("2", "INVOIC"),
    ]


@pytest.mark.parametrize(
    ("stated", "before"), [(9, ""), (4, ""), (500, ""), ("X", ""), (9, "\r\n")]
)
def test_an_object_is_skipped_whatever_length_it_states(stated, before):
    package = f"UNO+P1+1:DOC+13:PDF+{stated}'{before}\xff'UNH+9'?UNP+9+P1'"
    document = read(interchange(package, message(), syntax="UNOW:4"))
    (found,) = document.interchanges
    assert document.source.data[slice(*found.objects[0].span)] == b"\xff'UNH+9'?"
    assert [each.reference for each in found.messages()] == ["P1", "1"]
    assert bool(document.notes) == (stated != 9)


def test_encrypted_data_is_not_read_as_segments():
    found = only(interchange(message("USH+4+S1'USD+8''UNT+1'?USU+8'UST+S1+4'"), syntax="UNOC:4"))
    tags = [each.tag for each in found.segments_in(found.message(0).extent)]
    assert tags == ["UNH", "USH", "USD", "USU", "UST", "UNT"]
