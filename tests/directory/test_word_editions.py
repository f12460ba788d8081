"""Another edition's tables give the same guide, a note or a refusal, and never a silent loss."""

import re

import pytest

from contrl_viewer.directory.guide import Guide
from contrl_viewer.directory.readers import word_tables
from contrl_viewer.directory.readers.guides import read_guide
from contrl_viewer.errors import InputError
from contrl_viewer.progress import unwatched
from tests.directory.small_guide import as_word, as_xml, lines, row, word_xml

WORD = word_xml()
CODE = lines("\t293\tMeans", indent=0) + lines("293", indent=912)
RUN_ON = row(*[""] * 6, CODE)  # the second code of each party's 3055
CONTACT = row("\t0060\t4\tCTA", "C\t9\tD\t1\t2", "Contact")
SHIPPER = row("", "\t0040\tSG1\tC\tR\t9\t1\t1\tShipper")
TAB = "</w:t><w:tab/><w:t>"


def edited(old, new):
    assert old in WORD
    return WORD.replace(old, new)


def indented(change):
    return re.sub(r'w:left="(\d+)"', lambda found: change(int(found[1])), WORD)


def with_code(*texts):
    return edited(CODE, lines(*texts, indent=0))


def with_advice():
    entry = row("UNA1", "Separator", "M", "an1", "M", "an1", "")
    return row("0000 99 UNA C O 1 1 0 Advice") + WORD + row("0000 99 UNA C 1 O 1 0") + entry


SAME = {
    "smaller indents": indented(lambda left: f'w:left="{left // 2}"'),
    "larger indents": indented(lambda left: f'w:left="{left * 3}"'),
    "first-line indents": indented(lambda left: f'w:left="-5" w:firstLine="{left}"'),
    "a tracked indent": edited(
        "</w:pPr>", '<w:pPrChange><w:ind w:left="0"/></w:pPrChange></w:pPr>'
    ),
    "a deleted tab": edited("<w:r><w:t>", "<w:del><w:r><w:tab/></w:r></w:del><w:r><w:t>"),
    "a cell in front": edited("<w:tr>", "<w:tr><w:tc><w:p/></w:tc>"),
    "a cell behind": edited("</w:tr>", "<w:tc><w:p/></w:tc></w:tr>"),
    "no empty cells": edited(f"<w:tc>{lines('')}</w:tc>", ""),
    "runs of one letter": re.sub(r"(?<=<w:t>\w)(?=\w)", "</w:t></w:r><w:r><w:t>", WORD),
    "hard spaces and soft hyphens": edited(f"{TAB}293", f"{TAB}2\u00ad93\u00a0"),
    "an ellipsis": edited("an..", "an…"),
    "thousands": edited(f"{TAB}C{TAB}R{TAB}9{TAB}", f"{TAB}C{TAB}R{TAB}9.999{TAB}"),
    "a row that runs on in one cell": edited(RUN_ON, row(CODE)),
    "a row that runs on under its ID": edited(RUN_ON, row("3055", *[""] * 5, CODE)),
    "heads on a new page": edited(RUN_ON, row("\tStandard\tBDEW") + row("NAD") + RUN_ON),
    "a remark that gives an example": edited(RUN_ON, row(*[""] * 6, lines("Beispiel: 1") + CODE)),
    "a code with no tab before it": with_code("293\tMeans 293"),
    "a code with no tab after it": with_code("\t293 Means 293"),
    "a meaning indented by tabs": with_code("\t293\tMeans", "\t\t293"),
    "remarks with tabs": with_code("\t293\tMeans 293", "Note:\tone", "\t•\ttwo", "9 is rare"),
    "a line break in a meaning": with_code("\t293\tMeans BREAK").replace(
        " BREAK", "</w:t><w:br/><w:t>293"
    ),
    "a group above a layout": edited(CONTACT, row("0040 SG1 C 9 R 1 1") + CONTACT),
    "numbers with a letter": re.sub(rf"(\d{{4}}{TAB})(\d+{TAB}[A-Z]{{3}})", r"\1R000\2", WORD),
    "a layout of the UNA": with_advice(),
    "a history that quotes rows": WORD
    + row("Änd-ID", "Ort")
    + row("0030 2 DTM C D 9 5 1 Dispatch")
    + row("0030 77 DTM C 9 D 5 1 Dispatch"),
}
UNREAD = {
    "a code that wraps": with_code("\t29\tMeans", "\t3"),
    "a code broken by a hyphen": with_code("\t2-\tMeans", "\t93\t293"),
    "two codes in a line": with_code("\t293, 7\tMeans"),
    "a code with no tabs": with_code("\t293\tMeans", "332 Means"),
}
REFUSED = {
    "not indented": indented(lambda _left: 'w:left="0"'),
    "the row of SG1 at 0040 cannot be read": edited(SHIPPER, row("0040 SG1 C R many 1 1")),
    r"segment 4 \(CTA\) in different groups": edited(SHIPPER, "").replace(
        CONTACT, row("0040 SG1 C 9 R 1 1") + CONTACT
    ),
    "the row “Town .* of NAD cannot be read": edited("3164", ""),
    "status and format of 3164 in NAD": edited("an..9", "an.9"),
    "a paragraph is far longer": WORD + lines("x" * 60_000),
    "far more text": WORD + "<w:sdt>" * 300 + "</w:sdt>" * 300,
}


@pytest.mark.parametrize("edition", SAME)
def test_another_layout_gives_the_same_guide(edition, write):
    expected = read_guide(write("a", as_xml()), unwatched)
    assert read_guide(write("b", as_word(SAME[edition])), unwatched) == expected


@pytest.mark.parametrize("edition", UNREAD)
def test_a_list_of_codes_that_may_lack_one_is_not_applied(edition, write):
    guide = Guide(read_guide(write("a", as_word(UNREAD[edition])), unwatched))
    assert [*guide.unread] == ["3055 in NAD"]
    assert not guide.positions["NAD"][0][0].layout.element(3).component(3).codes


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_is_refused(cause, write):
    with pytest.raises(InputError, match=cause):
        read_guide(write("a", as_word(REFUSED[cause])), unwatched)


def test_the_number_of_paragraphs_is_limited(write, monkeypatch):
    monkeypatch.setattr(word_tables, "_MOST_PARTS", 100)
    with pytest.raises(InputError, match="too large"):
        read_guide(write("a", as_word()), unwatched)
