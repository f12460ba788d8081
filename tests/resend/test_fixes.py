import pytest
from hypothesis import given

from contrl_viewer.check.run import check
from contrl_viewer.cli import main
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_bytes, read_text
from contrl_viewer.edifact.place import interchange_place
from contrl_viewer.errors import InputError
from contrl_viewer.resend import edits
from contrl_viewer.resend.changes import all_changes
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.fixes.offers import apply_certain_fixes, fixes_at
from tests.generated import mutations
from tests.resend.support import at, copy_of, text_of
from tests.support import BODY, SAMPLE_SUBJECT, interchange, message, read, reference_file

LONG = "NORTHERN WHOLESALE AND TRADING COMPANY LT"


def subject(segments, count=None, syntax="UNOC:3"):
    """`count` is how many segments the sender meant these to be."""
    text = message(f"BGM+380+A1+9'{segments}UNS+S'")
    if count is not None:
        text = f"{text.rpartition('UNT')[0]}UNT+{count + 4}+1'"
    return "UNA:+.? '" + interchange(text, syntax=syntax)


def fixed(given):
    return apply_certain_fixes(copy_of(given), CopyChecker(Library()))[0]


def offers(given):
    copy, library = copy_of(given), Library()
    excerpt = CopyExcerpt(copy, 0)
    return [
        fix
        for fault in CopyChecker(library).faults(copy)
        for fix in fixes_at(excerpt, excerpt.place_of(fault.spot), fault.code, library)
    ]


@pytest.mark.parametrize(
    ("wrong", "count", "right"),
    [
        ("QTY+47:1'", 0, "QTY+47:1'"),
        ("NAD+BY+++O'NEILL+ST JOHN'S RD'", 1, "NAD+BY+++O?'NEILL+ST JOHN?'S RD'"),
        ("NAD+BY+++JONES' FARM'", 1, "NAD+BY+++JONES?' FARM'"),
        ("IMD+F++:::40' DRY VAN'", 1, "IMD+F++:::40?' DRY VAN'"),
        ("NAD+BY+1::9:++A'QTY+47:1:+'", 2, "NAD+BY+1::9++A'QTY+47:1'"),
        ("NAD+BY+\n++A\r\n'", 1, "NAD+BY+++A'"),
        ("MOA+203:12,50'MOA+203:0,125'", 2, "MOA+203:12.50'MOA+203:0.125'"),
        (f"NAD+BY:+1++{LONG}'", 1, "NAD+BY+1++NORTHERN WHOLESALE AND TRADING:COMPANY LT'"),
        ("MOA+203:-.5'MOA+203:5.'", 2, "MOA+203:-0.5'MOA+203:5'"),
        (f"NAD+BY+++{LONG}+QUAY'", 1, "NAD+BY+++NORTHERN WHOLESALE AND TRADING:COMPANY LT+QUAY'"),
    ],
)
def test_certain_fixes(wrong, count, right):
    assert text_of(fixed(subject(wrong, count))) == subject(right)


@pytest.mark.parametrize(
    ("wrong", "count", "guess"),
    [
        ("MOA+203:1,250'", 1, "MOA+203:1.250'"),
        ("NAD+BY+++A + B+QUAY 1+CITY++3011+NL'", 1, "NAD+BY+++A ?+ B+QUAY 1+CITY++3011+NL'"),
        ("NAD+BY+++A+B+QUAY+CITY++3011'", 1, "NAD+BY+++A?+B+QUAY+CITY++3011'"),
        ("DTM+137:202601051200+01:303'", 1, "DTM+137:202601051200?+01:303'"),
        ("NAD+BY+++L'EAU+QUAY'", 1, "NAD+BY+++L?'EAU+QUAY'"),
        (f"NAD+BY+++{'X' * 34}?+Y'", 1, f"NAD+BY+++{'X' * 34}?+:Y'"),
        ("NAD+BY+++CAF?'QTY+47:1'", 2, "NAD+BY+++CAF??'QTY+47:1'"),
        ("IMD+F++:::CLASS A++'", 1, "IMD+F++:::CLASS A'"),
        ("FTX+AAI+++NOTE:+EN'", 1, "FTX+AAI+++NOTE+EN'"),
        ("RFF+ON:PO?-4711'", 1, "RFF+ON:PO??-4711'"),
        ("RFF+ON:47'11'", 1, "RFF+ON:47?'11'"),
        ("IMD+F++:::LADIES' TOP'", 1, "IMD+F++:::LADIES?' TOP'"),
        ("FTX+AAI+++DO NOT\nSTACK'", 1, "FTX+AAI+++DO NOT STACK'"),
        ("MOA+203:12\n50'", 1, "MOA+203:1250'"),
        ("QTY+47:5''", 1, "QTY+47:5'"),
        (f"NAD+BY+++{LONG}:B'", 1, "NAD+BY+++NORTHERN WHOLESALE AND TRADING:COMPANY LT:B'"),
    ],
)
def test_a_guess_is_offered_but_never_applied_unasked(wrong, count, guess):
    given = subject(wrong, count)
    assert text_of(fixed(given)) == given
    found = offers(given)
    assert all(fix.doubt for fix in found) and text_of(found[0].result) == subject(guess)


@pytest.mark.parametrize(
    "wrong",
    ["QTY+47:12O'", f"NAD+BY+++A+B+{LONG}'", "RFF+:1'", "DTMX+137'", "DTM+3:20260105:102:9'"],
)
def test_business_data_is_never_cut_or_invented(wrong):
    assert offers(subject(wrong)) == []


@pytest.mark.parametrize(
    ("wrong", "count"),
    [
        ("QTY+47:1'", 787),
        ("QTY+47:1'QTY+47:1'", 1),
        ("MOA+203:5.'5'", 1),
        ("NAD+BY+1::9'hello'", 1),
        ("FTX+AAI+++A'dtm+137'", 1),
        ("FTX+AAI+++DO NOT\nUSE+X'", 2),
        (f"NAD+BY+++CAF? {LONG}'", 1),
        (f"NAD+BY+++A\n{LONG}'", 1),
        ("MOA+203:001,250'", 1),
    ],
)
def test_what_has_another_reading_is_left_alone(wrong, count):
    assert text_of(fixed(subject(wrong, count))) == subject(wrong, count)


def test_the_start_of_one_message_with_the_end_of_the_next_is_not_made_whole():
    spliced = interchange(message().replace("UNT+4+1", "UNT+4+2"), message(reference="3"))
    assert text_of(fixed(spliced)) == spliced


def test_a_text_can_keep_its_last_separators():
    assert text_of(offers(subject("IMD+F++:::A++'"))[1].result) == subject("IMD+F++:::A?+?+'")


@pytest.mark.parametrize(
    ("wrong", "right", "is_certain"),
    [
        ("NAD+BY+++ACME   +QUAY '", "NAD+BY+++ACME+QUAY'", True),
        ("NAD+BY+++SMITH + SONS'", "NAD+BY+++SMITH+ SONS'", False),
        ("NAD+BY+++  +QUAY'", "NAD+BY++++QUAY'", False),
    ],
)
def test_spaces_at_the_end_of_a_value(wrong, right, is_certain):
    (fix,) = fixes_at(*at(copy_of(subject(wrong)), 0, 3), "12", Library())
    assert (text_of(fix.result), not fix.doubt) == (subject(right), is_certain)


def test_errors_without_a_fix_do_not_each_read_their_message_anew(monkeypatch):
    sizes, start = [], CopyExcerpt.__init__

    def noting(excerpt, *arguments, **options):
        start(excerpt, *arguments, **options)
        sizes.append(excerpt.interchange.stop)

    monkeypatch.setattr(CopyExcerpt, "__init__", noting)
    given = subject("DTMX+1'" * 400)
    assert text_of(fixed(given)) == given
    assert 0 < sum(size > len(given) / 2 for size in sizes) < 10


def test_a_reference_and_a_lost_terminator():
    right = subject("QTY+47:1'").replace("'", "'\n")
    assert text_of(fixed(right.replace("UNT+5+1", "UNT+5+9"))) == right
    assert text_of(fixed(right.replace("47:1'", "47:1"))) == right


def test_a_cut_off_message_is_not_made_to_look_whole():
    whole = subject("QTY+47:1'")
    cut = whole[: whole.index("UNT")]
    assert "UNT" not in text_of(fixed(cut))
    assert [text_of(fix.result) for fix in offers(cut)] == [whole]


def test_bytes_in_the_wrong_encoding():
    text = subject("NAD+BY+++MÜßIG'")
    assert fixed(text.encode()).content() == text.encode("latin-1")
    assert fixed(read_bytes(text.encode("cp850"), "dos", "cp850")).content() == text.encode(
        "latin-1"
    )
    lossy = subject("NAD+BY+++ŁÓDŹ'").encode()
    assert fixed(lossy).content() == lossy
    unicode = subject("NAD+BY+++MÜßIG'", syntax="UNOW:3")
    assert text_of(fixed(unicode)) == unicode
    assert offers(unicode)[0].result.content() == unicode.encode()


def test_the_encoding_is_changed_in_all_messages_or_in_none():
    both = interchange(message("NAD+BY+++MÜLLER'"), message("NAD+BY+++ŁUKASZ'", "2"))
    assert fixed(both.encode()).content() == both.encode()
    both = both.replace("Ł", "Ö")
    assert fixed(both.encode()).content() == both.encode("latin-1")


def test_a_long_message_with_an_error_in_every_line():
    lines = "".join(f"LIN+{n}'PRI+AAA:{n},5:'" for n in range(160))
    assert text_of(fixed(subject(lines))) == subject(lines.replace(",5:", ".5"))


def test_a_faulty_advice():
    with_commas = "UNA:+,?'" + interchange(message("MOA+203:1,250'"))
    assert text_of(fixed(with_commas)) == with_commas
    assert text_of(fixed("UNA:+.?'" + interchange())) == "UNA:+.? '" + interchange()


@given(mutations(SAMPLE_SUBJECT.read_bytes()))
def test_any_damaged_subject_can_be_copied_and_fixed(data):
    try:
        copy = copy_of(data)
    except InputError:
        return
    checker = CopyChecker(Library())
    assert all(copy.original.text(key) == copy.part(key).text for key in copy.selection.included)
    copy, steps = apply_certain_fixes(copy, checker)
    assert bool(steps) <= bool(list(all_changes(copy)))
    if copy.original.interchange.objects:  # one that is cut off takes in whatever follows it
        return
    written = read(copy.content()).interchanges
    assert written[0].trailer or written[1:]
    has_errors = any(not fault.is_warning for fault in checker.faults(copy))
    assert has_errors >= bool(check(written, Library()).errors)


def test_the_only_code_that_a_guide_allows_is_offered():
    assert main(["guide", "import", str(reference_file("guides/UTILTS_1.1e.xml"))]) == 0
    body = "BGM+Z36+D1'DTM+137:202612010800?+00:203'"
    (fix,) = offers(interchange(message(body, identifier="UTILTS:D:18A:UN:1.1e")))
    assert fix.doubt and "?+00:303'" in text_of(fix.result)


@pytest.mark.parametrize("name", ["M?LLER", "?STLUND", "CAF? LINDEN"])
def test_a_question_mark_that_may_be_a_lost_letter_is_not_made_permanent(name):
    assert f"+{name}'" in text_of(fixed(interchange(message(f"{BODY}NAD+BY+++{name}'"))))


@pytest.mark.parametrize("is_pasted", [False, True])
@pytest.mark.parametrize(("level", "codec"), [("UNOY", "utf-8"), ("UNOD", "iso8859-2")])
def test_letters_stay_the_same_when_another_character_set_is_declared(is_pasted, level, codec):
    subject = interchange(message(BODY + "NAD+BY+++X'"))
    if is_pasted:
        copy = copy_of(read_text(subject.replace("+X'", "+Müller'"), "Pasted text"))
    else:
        copy = edits.set_value(*at(copy_of(subject), 0, 4, 5, 1), "Müller")
    excerpt = CopyExcerpt(copy)
    header = interchange_place(excerpt.interchange).envelope(trailer=False)
    copy = edits.set_value(excerpt, header.inside(2, 1), level)
    assert copy.codec(0) == "iso8859-1"
    assert "Müller".encode(codec) in apply_certain_fixes(copy, CopyChecker(Library()))[0].content()


def test_one_curly_terminator_does_not_become_part_of_the_value():
    text = subject("RFF+ON:4711’\nCUX+2:EUR'", 2, syntax="UNOW:3")
    document = read_bytes(text.encode(), "subject")
    assert fixed(document).content() == text.encode()
    first = offers(document)[0]
    assert first.doubt and "RFF+ON:4711'\nCUX" in text_of(first.result)
