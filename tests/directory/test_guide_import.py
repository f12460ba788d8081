import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contrl_viewer import cli
from contrl_viewer.check.run import check
from contrl_viewer.directory.importing import import_file, is_directory_or_guide
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.readers import source
from contrl_viewer.directory.readers.guides import read_guide
from contrl_viewer.edifact.place import position_place
from contrl_viewer.errors import InputError
from contrl_viewer.progress import unwatched
from tests.directory.small_guide import IDENTIFIER, as_word, as_xml, structure, word_xml
from tests.small_directory import PARTS, zipped
from tests.support import interchange, message, only, reference_file

XML, WORD = as_xml(), word_xml()
OFFICIAL = {
    "ORDCHG_1.1.docx": 12,
    "IFTSTA_2.0e.docx": 115,
    "UTILTS_1.1d.xml": 63,
    "UTILTS_1.1e.xml": 67,
}


def paragraph(text):
    return f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>"


def with_faulty_examples(count):
    parts = structure()
    for part in [parts[1], parts[-1], parts[0]][:count]:
        part.example = part.example.replace("'", "+++SURPLUS'")
    return as_xml(parts)


def test_both_formats_give_the_same_guide(write):
    record, from_word = (read_guide(write("g", each), unwatched) for each in (XML, as_word()))
    assert record == from_word
    assert (record["type"], record["version"]) == ("PARCEL", "1.0a")
    assert [each["name"] for each in record["structure"][2]["children"]] == ["NAD", "CTA"]
    assert record["structure"][1]["elements"][0]["components"][2]["codes"] == {
        "303": "With the time zone"
    }


def test_an_envelope_around_the_message_is_left_out(write):
    envelope = b'<S_UNB Status_Specification="M" MaxRep_Specification="1"/>'
    inner = XML.replace(b"<S_UNH", envelope + b"<S_UNH")
    wrapped = b"<Uebertragungsdatei>%s%s</Uebertragungsdatei>" % (envelope, inner)
    assert read_guide(write("a", wrapped), unwatched) == read_guide(write("b", XML), unwatched)


@pytest.mark.parametrize("name", ["small", *OFFICIAL])
def test_a_message_of_a_guides_examples_is_read_as_those_variants(name, write):
    library = Library()
    path = write("small", as_word()) if name == "small" else reference_file(f"guides/{name}")
    guide = library.guide(library.import_guide(path).name)
    slots = list(in_order(guide.structure))
    assert len(slots) == OFFICIAL.get(name, 12)
    identifier = slots[0].example.split("+")[2].rstrip("'")
    body = "".join(slot.example for slot in slots[1:-1])
    subject = only(interchange(message(body, "1", identifier)))
    places = [position_place(subject.message(0), n + 1) for n in range(len(slots))]
    layouts = [library.rulebook_at(place).binding_layout_at(place) for place in places]
    assert layouts == [slot.layout for slot in slots]
    result = check([subject], library)
    # One date among the examples of UTILTS 1.1e has a release character too many.
    expected = [("DTM", True)] if name == "UTILTS_1.1e.xml" else []
    assert [(fault.place.tag, fault.is_warning) for fault in result.faults] == expected
    assert not result.unchecked


def in_order(slot):
    for child in slot.children:
        yield from in_order(child) if child.children else [child]


def test_a_few_faulty_examples_only_make_a_note(write):
    summary = Library().import_guide(write("g.xml", with_faulty_examples(2)))
    assert summary.note == "its own example does not fit the rules of DTM+137 and UNT"
    assert Library().guide_summaries() == [summary]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b">303<", b">303, 304<"),
        (b">303<", b">3030<"),
        (b'"an..3"><Code Name="W', b'"an.3"><Code Name="W'),
    ],
)
def test_a_rule_that_contradicts_itself_is_reported_and_not_applied(old, new, write):
    summary = Library().import_guide(write("g.xml", XML.replace(old, new)))
    assert summary.note == "the format or codes of 2379 in DTM could not be read"
    body = "DTM+137:1:X'NAD+MS+1::9'NAD+MR+2::9'"
    result = check([only(interchange(message(body, "1", IDENTIFIER)))], Library())
    assert not result.faults
    assert "2379 in DTM; they could not be read from PARCEL 1.0a" in result.unchecked[0]


def test_an_import_says_that_it_replaces_another_edition(write):
    import_file(write("new.xml", XML))
    summary = import_file(write("old.xml", XML.replace(b"05.01.2026", b"01.10.2025")))
    assert summary.contents.endswith("edition of 01.10.2025, in place of that of 05.01.2026")


def test_each_command_points_to_the_other_for_its_kind_of_file(write, capsys):
    assert cli.main(["directory", "import", str(write("a", as_word()))]) == 2
    assert "use “contrl guide import”" in capsys.readouterr().err
    assert cli.main(["guide", "import", str(write("b", zipped(PARTS)))]) == 2
    assert "use “contrl directory import”" in capsys.readouterr().err


REFUSED = {
    "a PDF": b"%PDF-1.7",
    "neither Word": b"",
    "an AHB": b'<AHB Versionsnummer="1.0"><AWF/></AHB>',
    "Anwendungshandbuch": as_word(paragraph("PARCEL Anwendungshandbuch")),
    "no structure table": as_word(paragraph("Dear all")),
    "not a Word document": zipped({"a.txt": "x"}),
    "it is damaged": as_word()[:-30],
    "XML is damaged": XML[:-5],
    "not a BDEW": b"<M_ORDERS><S_UNH/></M_ORDERS>",
    "DOCTYPE": b'<!DOCTYPE a [<!ENTITY b "c">]>' + XML,
    "from UNH to UNT": as_xml(structure()[:-1]),
    "3 of its 12 examples": with_faulty_examples(3),
    "have no example": re.sub(rb'Example="[^"]*"', b"", XML),
    "unknown status": XML.replace(b'"D"', b'"Q"'),
    "number of repeats": XML.replace(b'"999"', b'"many"'),
    "not a message type and version": XML.replace(b">1.0a<", b">../x<"),
    r"segment 12 \(UNT\) of its structure table has no layout": as_word(
        WORD.rpartition("<w:tbl>")[0]
    ),
    "may occur 0 times": XML.replace(b'"999"', b'"0"'),
    "“X_1131” in “C_C082” cannot be read": XML.replace(b"D_1131", b"X_1131"),
    "codes of 0065 in UNH, .* cannot be read": XML.replace(b'"an..6"', b'"text"'),
    "has no components": re.sub(rb"(<C_C507[^>]*>).*?(</C_C507>)", rb"\1\2", XML),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_another_file_is_refused_with_its_cause_and_changes_nothing(cause, write, home):
    import_file(write("good.xml", XML))
    before = {path: path.read_bytes() for path in home.rglob("*.*")}
    with pytest.raises(InputError, match=f"bad was not imported: .*{cause}"):
        import_file(write("bad", REFUSED[cause]))
    assert {path: path.read_bytes() for path in home.rglob("*.*")} == before


def test_the_unpacked_size_is_limited(write, monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED_SIZE", 5000)
    with pytest.raises(InputError, match="too large"):
        import_file(write("big.docx", as_word()))


@settings(max_examples=40)
@given(st.booleans(), st.data())
def test_a_guide_that_lacks_any_part_is_refused_or_can_be_checked_by(write, is_word, data):
    text = WORD if is_word else XML.decode()
    pattern = r"<w:(tr|tc|p)>.*?</w:\1>" if is_word else r'<([SCDG]_\w+) .*?</\1>| \w+="[^"]*"'
    spans = [each.span(1) for each in re.finditer(f"(?=({pattern.replace('1>', '2>')}))", text)]
    start, end = data.draw(st.sampled_from(spans))
    text = text[:start] + text[end:]
    library = Library()
    with suppress(InputError):
        library.import_guide(write("guide", as_word(text) if is_word else text.encode()))
    subject = only(interchange(message("NAD+X'LIN++Z01'RFF+Z11'", "1", IDENTIFIER)))
    result = check([subject], library)
    assert result.faults or result.unchecked


def test_an_import_shows_its_progress(write):
    shares = []
    import_file(write("guide.docx", as_word(WORD + paragraph("x") * 9000)), shares.append)
    assert shares == sorted(shares) and 0 < shares[2] < shares[-1] <= 1


@pytest.mark.parametrize(
    ("content", "is_claimed"),
    [
        (XML, True),
        (XML.decode().encode("utf-16"), True),
        (as_word(), True),
        (zipped(PARTS), True),
        (REFUSED["an AHB"], True),
        (REFUSED["not a BDEW"], False),
        (f"<payload>{interchange()}</payload>", False),
        (as_word(paragraph(interchange())), False),
        (zipped({"a.edi": interchange()}), False),
        (interchange(), False),
    ],
    ids=range(10),
)
def test_what_can_be_imported_is_told_by_content(content, is_claimed, write):
    assert is_directory_or_guide(write("file", content)) == is_claimed


@pytest.mark.parametrize(
    "content", ["{", '{"format": 1}', '{"format": 1, "type": 1, "structure": 2}']
)
def test_a_damaged_stored_guide_is_reported_and_can_be_removed(content, write):
    write("home/guides/PARCEL 1.0a.json", content)
    result = check([only(interchange(message("", "1", IDENTIFIER)))], Library())
    assert "is damaged. Import PARCEL 1.0a again" in result.unchecked[0]
    assert Library().remove_guide("parcel") == "PARCEL 1.0a"


def test_the_command_imports_lists_and_removes(write, run):
    def guide(*arguments):
        done = run("guide", *arguments)
        return done.status, done.out + done.err

    line = "PARCEL 1.0a: 12 segment layouts, edition of 05.01.2026\n"
    assert guide("import", write("a.docx", as_word())) == (0, f"Imported {line}")
    assert guide("list") == (0, line)
    guide("import", write("b.xml", XML.replace(b"1.0a", b"1.1")))
    assert guide("remove", "PARCEL") == (
        2,
        "contrl: Name the version too: PARCEL 1.0a or PARCEL 1.1.\n",
    )
    assert guide("remove", "PARCEL", "1.1") == (0, "Removed PARCEL 1.1\n")
    assert guide("remove", "parcel_1.0A") == (0, "Removed PARCEL 1.0a\n")
    assert guide("remove", "PARCEL")[0] == 2
    assert guide("list") == (0, "contrl: No guide is imported.\n")
