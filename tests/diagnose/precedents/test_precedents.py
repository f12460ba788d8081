import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.diagnose.precedents import outline
from contrl_viewer.diagnose.precedents.contrast import Kind
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import position_place
from tests.support import interchange, message, only, read


def invoice(number, lines=2):
    items = "".join(f"LIN+{n}'QTY+47:{n + number}'PRI+AAA:{n}.5'" for n in range(1, lines + 1))
    return (
        f"BGM+380+RE-{number}+9'DTM+137:202601{number % 28 + 1:02}:102'RFF+ON:P{number}'"
        f"NAD+BY+4000001000005::9'RFF+VA:DE1'NAD+SU+77::92++SECRET LTD'CUX+2:EUR:4'{items}"
        f"UNS+S'MOA+77:{number}'"
    )


def compared(body, accepted=None, library=None):
    """The precedents, and the message that they are asked about, which comes first."""
    bodies = [body, *(accepted or [invoice(n, n) for n in (1, 2, 3)])]
    subject = only(interchange(*(message(each, str(n)) for n, each in enumerate(bodies))))
    return Precedents(subject, range(1, len(bodies)), [], library or Library()), subject.message(0)


def changed(old, new, lines=2):
    assert old in invoice(4, lines)
    return invoice(4, lines).replace(old, new, 1)


@pytest.fixture(params=["without a directory", "with one"])
def library(request):
    if request.param == "without a directory":
        return Library()
    return request.getfixturevalue("d96a")


@pytest.mark.parametrize(
    ("old", "new", "position", "kind", "words"),
    [
        ("RFF+ON:P4'", "", 3, Kind.ABSENT, "All 3 accepted invoices have an RFF+ON here."),
        ("RFF+VA:DE1'", "", 5, Kind.ABSENT, "an RFF+VA after the NAD+BY"),
        ("PRI+AAA:2.5'", "", 13, Kind.ABSENT, "a PRI+AAA under every LIN"),
        ("UNS+S'", "", 14, Kind.ABSENT, "a UNS+S here"),
        ("EUR", "USD", 8, Kind.VALUE, "have “EUR” here; this one has “USD”"),
        ("005::9", "005", 5, Kind.ABSENT, "have “9” here; this one has none"),
        ("DTM+137", "DTM+2", 3, Kind.VALUE, "a DTM+137 here; this one has a DTM+2"),
        ("NAD+BY", "NAD+ZZ", 5, Kind.VALUE, "a NAD+BY here; this one has a NAD+ZZ"),
        ("+9'DTM", "+9+AB'DTM", 2, Kind.PRESENT, "nothing here; this one has “AB”"),
        ("RFF+ON", "FTX+AAI+++HI'RFF+ON", 4, Kind.PRESENT, "None of the 3 accepted invoices has"),
        ("UNS+S'", "UNS+S'UNS+S'", 16, Kind.REPEATS, "one UNS+S here; this is number 2"),
        ("QTY+47:5", "QTY+47:5X", 10, Kind.CHARACTERS, "a number here"),
        ("1.5", "1,5", 11, Kind.CHARACTERS, "“,”"),
        ("20260105", "260105", 3, Kind.SHORTER, "8 characters here; this one has 6"),
        ("RE-4", "RE-4" * 5, 2, Kind.LONGER, "4 characters here; this one has 20"),
    ],
)
def test_one_change_is_one_difference(library, old, new, position, kind, words):
    precedents, rejected = compared(changed(old, new), library=library)
    (difference,) = precedents.differences(rejected)
    assert difference.place.position == position
    assert kind in difference.kind
    assert words in difference.text
    assert precedents.about(difference.place).differs


@pytest.mark.parametrize("lines", [1, 2, 40])
def test_other_numbers_dates_and_lines_are_no_difference(library, lines):
    precedents, rejected = compared(invoice(17, lines), library=library)
    assert precedents.differences(rejected) == []


def test_segments_in_another_order():
    body = changed("PRI+AAA:1.5'", "").replace("LIN+1'", "LIN+1'PRI+AAA:1.5'")
    precedents, rejected = compared(body)
    (difference,) = precedents.differences(rejected)
    assert difference.text.endswith("QTY comes before PRI; here it comes after.")


def test_a_value_that_differs_in_every_message_shows_nothing():
    precedents, rejected = compared(invoice(4))
    number = position_place(rejected, 2).inside(3)
    assert precedents.about(number).text_for(Kind.VALUE) == ""
    assert precedents.values_at(number) == []


def test_a_usual_length_is_told_to_a_complaint_about_length():
    precedents, rejected = compared(invoice(40), [invoice(n) for n in (1, 22, 333)])
    contrast = precedents.about(position_place(rejected, 2).inside(3))
    assert not contrast.differs
    assert contrast.text_for(Kind.LONGER).endswith("is 4 to 6, so this one's is usual.")


def test_one_more_digit_is_told_but_is_no_evidence():
    precedents, rejected = compared(invoice(10))
    contrast = precedents.about(position_place(rejected, 2).inside(3))
    assert (contrast.differs, contrast.kind) == (False, Kind.LONGER)


def test_agreement_is_told_and_codes_come_commonest_first():
    accepted = [invoice(1).replace("EUR", "GBP"), invoice(2), invoice(3)]
    precedents, rejected = compared(invoice(4), accepted)
    currency = position_place(rejected, 8).inside(2, 2)
    assert precedents.about(currency).text.startswith("2 of the 3 accepted invoices have the same")
    assert not precedents.about(currency).differs
    assert precedents.values_at(currency) == ["EUR", "GBP"]


def test_with_one_precedent_only_a_code_is_evidence():
    body = changed("SECRET LTD", "Müller & Söhne Handelsgesellschaft").replace("::92", "::91")
    precedents, rejected = compared(body, [invoice(1)])
    assert [each.text for each in precedents.differences(rejected)] == [
        "The only accepted invoice has “92” here; this one has “91”."
    ]


def test_names_and_numbers_of_other_messages_are_never_quoted():
    body = changed("77::92++SECRET LTD", "78::92").replace("EUR", "USD")
    precedents, rejected = compared(body)
    differences = precedents.differences(rejected)
    assert [Kind.CONTENT in each.kind for each in differences] == [False, False, True]
    assert not any(word in each.text for each in differences for word in ("SECRET", "77"))


def test_only_the_same_type_and_version_count():
    other = message(invoice(1), "2", "INVOIC:D:01B:UN")
    subject = only(interchange(message(changed("EUR", "USD")), other))
    precedents = Precedents(subject, [1], [], Library())
    assert precedents.differences(subject.message(0)) == []


def test_an_added_file_counts_unless_it_is_the_subject_itself():
    text = interchange(message(changed("EUR", "USD")))
    subject = only(text)
    added = [read(text), read(interchange(message(invoice(1))))]
    precedents = Precedents(subject, [], added, Library())
    (difference,) = precedents.differences(subject.message(0))
    assert difference.text.startswith("The only accepted invoice has “EUR”")


def test_many_precedents_are_sampled_and_say_so():
    precedents, rejected = compared(changed("EUR", "USD"), [invoice(n) for n in range(1000)])
    (difference,) = precedents.differences(rejected)
    assert difference.text.startswith("All 200 accepted invoices (in a sample from 1,000) have")


def test_long_messages_are_read_in_part_without_false_gaps(library):
    body = changed("PRI+AAA:2000.5'", "", lines=4000).replace("RFF+ON:P4'", "")
    precedents, rejected = compared(body, [invoice(n, 1500 + n) for n in (1, 2, 3)], library)
    assert all(len(each.starts) < 2000 for each in precedents.profile_for(rejected).outlines)
    assert [gap.name for gap in precedents.gaps(rejected)] == ["RFF+ON"]
    gap = position_place(rejected, 7 + 3 * 2000 - 1).gap_after()
    assert "(read in part) have a PRI+AAA under every LIN" in precedents.about(gap).text


SEGMENTS = st.sampled_from(
    [*invoice(1).split("'"), "NAD", "DTM+", "+", "x?'y", "CPS+1", "TAX+7+VAT", "LIN+1+++a:b+c"]
)
BODIES = st.lists(SEGMENTS, max_size=25).map(lambda each: "".join(f"{one}'" for one in each))


@given(BODIES, st.lists(BODIES, min_size=1, max_size=3))
def test_any_message_can_be_compared_and_none_differs_from_itself(body, others):
    precedents, rejected = compared(body, others)
    for difference in precedents.differences(rejected):
        assert rejected.start <= difference.place.span.start <= rejected.stop
    precedents, rejected = compared(body, [*others, body])
    assert precedents.differences(rejected) == []


def test_a_wrapped_line_does_not_change_a_name():
    subject = only(interchange(message("BGM+380'NA\r\nD+B\r\nY+1'")))
    assert outline.outline_of(subject.message(0), None).shape.names[2] == "NAD+BY"


def test_a_complaint_is_answered_with_the_aspect_that_it_means():
    precedents, rejected = compared(changed("RE-4", "re-10"))
    contrast = precedents.about(position_place(rejected, 2).inside(3))
    assert "4 characters here; this one has 5" in contrast.text_for(Kind.LONGER)
    assert "small letters" in contrast.text_for(Kind.CHARACTERS)
    assert contrast.text_for(Kind.VALUE) == ""


def test_a_difference_names_its_place():
    precedents, rejected = compared(changed("EUR", "USD").replace("RFF+ON:P4'", ""))
    assert [str(each).partition(" 3 accepted")[0] for each in precedents.differences(rejected)] == [
        "After segment 3: all",
        "Segment 7 (CUX), element 2, component 2: all",
    ]
