import csv
import io
import json

import pytest

from contrl_viewer.diagnose.evidence.index import Evidence
from tests.support import INVOIC, contrl, explain, group, interchange, message, rejection

LONG = "X" * 40


def invoice(number, body=""):
    return message(f"BGM+380+RE-{number}+9'DTM+137:20260105:102'{body}", str(number))


def headlines(subject, reports, action="7"):
    (outcome,) = explain(subject, contrl(reports, action)).outcomes
    return [each.headline + " (ours)" * each.is_ours for each in outcome.causes]


def test_one_fault_is_one_cause_wherever_it_stands_and_whatever_its_code():
    subject = interchange(
        invoice(1, f"NAD+BY+++{LONG}'"), invoice(2, f"RFF+ON:1'NAD+SU+++{LONG}Y'")
    )
    reports = rejection("UCS+4'UCD+39+5:1'") + rejection("UCS+5'UCD+12+5:1'UCD+39+5:1'", "2")
    (outcome,) = explain(subject, contrl(reports)).outcomes
    (cause,) = outcome.causes
    assert cause.headline == "Party name too long: 2 invoices"
    assert (len(cause.findings), cause.variety.values) == (3, [(LONG, 1), (LONG + "Y", 1)])


@pytest.mark.parametrize(
    "reports",
    [f"UCM+1+{INVOIC}+4+12'", f"UCM+1+{INVOIC}+4+18'", rejection("UCS+4+12'"), rejection("UCS+4'")],
)
def test_a_vague_report_joins_the_fault_that_our_check_finds_in_it(reports):
    subject = interchange(invoice(1, f"NAD+BY+++{LONG}'"))
    assert headlines(subject, reports) == ["Party name too long: invoice RE-1"]


def test_another_fault_on_a_higher_level_stays_apart():
    subject = interchange(invoice(1, f"NAD+BY+++{LONG}'"))
    assert len(headlines(subject, f"UCM+1+{INVOIC}+4+26'UCS+4'UCD+39+5:1'")) == 2


def test_a_bare_rejection_is_said_once_after_what_our_check_finds():
    subject = interchange(invoice(1), invoice(2, "QTY+47:1X'"), invoice(3))
    assert headlines(subject, "".join(rejection(reference=n) for n in "123")) == [
        "Wrong kind of character in invoiced quantity: invoice RE-2 (ours)",
        "No reason given: 3 invoices",
    ]


def test_accepted_messages_are_not_checked():
    subject = interchange(invoice(1), invoice(2, "QTY+47:1X'"))
    assert headlines(subject, f"UCM+1+{INVOIC}+4+26'") == ["Duplicate detected: invoice RE-1"]


def test_a_split_segment_and_its_wrong_count_are_one_cause():
    subject = interchange(invoice(1, "NAD+BY+++O'BRIEN'").replace("UNT+6", "UNT+5"))
    assert len(headlines(subject, f"UCM+1+{INVOIC}+4+29+UNT+2'")) == 1


def test_the_text_has_one_example_unless_all_are_asked_for(run, write):
    subject = interchange(*(invoice(n, f"NAD+BY+++{LONG}'") for n in range(1, 5)))
    reports = "".join(rejection("UCS+4'UCD+39+5:1'", n) for n in "123")
    paths = write("a", subject), write("b", contrl(reports))
    brief, full = run("explain", *paths).out, run("explain", *paths, "--all").out
    assert [each.count("has 40 characters") for each in (brief, full)] == [1, 3]
    assert "Documents: RE-1, RE-2 and RE-3" in brief
    assert [run("check", paths[0], *more).out.count("has 40") for more in ([], ["--all"])] == [1, 4]


def test_the_table_has_every_message_and_no_formula(run, write):
    subject = interchange(group("G1", message("BGM+380+=A1+9'")), group("G2", invoice(2)))
    done = run(
        "explain",
        write("a", subject),
        write("b", contrl("UCF+G2+APP1+APP2+4+24'")),
        "--format",
        "csv",
    )
    assert done.data.startswith(b"\xef\xbb\xbfstatus,document,date,type,message,group,reason\r\n")
    assert list(csv.reader(io.StringIO(done.out)))[1:] == [
        ["accepted", "'=A1", "", "INVOIC", "1", "G1", ""],
        ["rejected", "RE-2", "2026-01-05", "INVOIC", "2", "G2", "Too old (with its group)"],
    ]


def test_a_general_code_on_a_faulty_value_and_on_a_sound_one_are_two_causes():
    subject = interchange(invoice(1, "DTM+35:20261340:102'"), invoice(2, "DTM+35:20260101:102'"))
    assert len(headlines(subject, "".join(rejection("UCS+4'UCD+12+2:2'", n) for n in "12"))) == 2


def test_a_bare_rejection_does_not_repeat_our_error_or_call_it_confirmed(run, write):
    subject = interchange(invoice(1, "QTY+47:1X'"), invoice(2))
    text = run(
        "explain", write("a", subject), write("b", contrl(rejection() + rejection("", "2")))
    ).out
    assert (text.count("has no place in a number"), "Confirmed" in text) == (1, False)


def test_the_partners_words_stand_in_for_a_code():
    (headline,) = headlines(interchange(invoice(1)), rejection("FTX+AAO+++UNKNOWN BUYER'"))
    assert headline == "“UNKNOWN BUYER”: invoice RE-1"


def test_a_report_that_cannot_apply_says_so_in_its_title():
    (headline,) = headlines(interchange(invoice(1)), rejection("UCS+3'UCD+12+7:2'"))
    assert headline == "Invalid value (does not fit this file): invoice RE-1"


def test_an_impossible_date_in_a_rejected_message_is_listed_beside_the_partners_reason():
    subject = interchange(invoice(1, f"DTM+35:20261303:102'NAD+BY+++{LONG}'"))
    theirs, ours = headlines(subject, rejection("UCS+5'UCD+39+5:1'"))
    assert theirs.startswith("Party name") and ours.endswith("(ours)")


def test_of_equal_causes_one_with_a_place_comes_first():
    reports = rejection("UCS+4'UCD+39+5:1'", "99") + rejection("UCS+4'UCD+39+5:1'")
    first, _second = headlines(interchange(invoice(1, f"NAD+BY+++{LONG}'"), invoice(2)), reports)
    assert first == "Party name too long: invoice RE-1"


def test_a_bare_rejection_says_who_differs_and_who_does_not_and_makes_no_note():
    bodies = ["CUX+2:USD:4'", *["CUX+2:EUR:4'"] * 3]
    subject = interchange(*(invoice(n, body) for n, body in enumerate(bodies, 1)))
    diagnosis = explain(subject, contrl(rejection() + rejection("", "2")))
    (cause,) = diagnosis.outcomes[0].causes
    assert "“USD”" in cause.explanation
    assert cause.explanation.endswith("We see no such difference in invoice RE-2.")
    told = cause.findings[0].explanation
    assert told.index("“USD”") < told.index("is not imported")
    assert diagnosis.notes == []


@pytest.mark.parametrize("element", [8, 10])
def test_a_value_that_a_stray_separator_has_moved_is_not_to_be_shortened(element):
    subject = interchange(invoice(1, "NAD+BY+4::9++A+B TRADING+MAIN ST+HAMBURG ALTONA++20095+DE'"))
    (outcome,) = explain(subject, contrl(rejection(f"UCS+4'UCD+39+{element}'"))).outcomes
    (cause,) = outcome.causes
    assert cause.place.element == element
    assert "“+” too many" in cause.explanation
    assert cause.example.advice.startswith("Put the separators right")


def test_a_report_on_a_composite_joins_the_component_that_is_wrong():
    bodies = ["CUX+2:EURO'", "CUX+2:EURO'", "CUX+2222:EUR'"]
    subject = interchange(*(invoice(n, body) for n, body in enumerate(bodies, 1)))
    reports = "".join(
        rejection(f"UCS+4'UCD+39+{at}'", str(n)) for n, at in enumerate(["2:2", "2", "2"], 1)
    )
    first, second = headlines(subject, reports)
    assert (first, second.endswith("invoice RE-3")) == ("Currency too long: 2 invoices", True)


def test_what_only_our_check_finds_is_not_counted_as_the_partners(run, write):
    subject = interchange(
        *(invoice(n, f"NAD+BY+++{LONG}'QTY+47:1{'X' * (n > 1)}'") for n in (1, 2, 3))
    )
    reports = rejection("UCS+4'UCD+39+5:1'") + "".join(
        rejection("UCS+5'UCD+37+2:2'", n) for n in "23"
    )
    assert headlines(subject, reports) == [
        "Wrong kind of character in invoiced quantity: 2 invoices",
        "Party name too long: invoice RE-1, and 2 more by our check",
    ]
    paths = write("a", subject), write("b", contrl(reports))
    assert "Not reported yet, found by our check: RE-2 and RE-3" in run("explain", *paths).out
    (report,) = json.loads(run("explain", *paths, "--format", "json").out)["reports"]
    assert [(each["messages"], each["unreported"]) for each in report["causes"]] == [(2, 0), (3, 2)]


def test_a_vague_code_with_different_words_is_different_causes():
    texts = "Duplicate invoice 1", "Unknown buyer", "Duplicate invoice 3"
    reports = "".join(f"UCM+{n}+{INVOIC}+4+18'FTX+AAO+++{text}'" for n, text in enumerate(texts, 1))
    assert headlines(interchange(*map(invoice, (1, 2, 3))), reports) == [
        "“Duplicate invoice 1”: 2 invoices",
        "“Unknown buyer”: invoice RE-2",
    ]


def test_a_cause_names_the_segments_and_words_that_its_example_does_not_show(run, write):
    bodies = "RFF+ON:1'", "RFF+VA:2'", "RFF+ON:3'"
    subject = interchange(*(invoice(n, body) for n, body in enumerate(bodies, 1)))
    texts = "No such order", "No such taxpayer", "No such order"
    reports = (rejection(f"UCS+4'UCD+12+2:2'FTX+AAO+++{t}'", n) for n, t in enumerate(texts, 1))
    text = run("explain", write("a", subject), write("b", contrl("".join(reports)))).out
    assert "Segments: 2 × RFF+ON and 1 × RFF+VA" in text
    assert "Of invoice RE-2, the partner writes: No such taxpayer" in text


def test_messages_that_a_rejection_may_mean_are_checked_and_the_faulty_ones_come_first():
    bodies = [f"BGM+380+RE-{n}+9'NAD+BY+++{'A' if n % 2 else LONG}'" for n in range(1, 5)]
    diagnosis = explain(interchange(*map(message, bodies)), contrl(rejection("UCS+3'UCD+39+5:1'")))
    theirs, ours = diagnosis.outcomes[0].causes
    assert [each.message.index for each in theirs.example.location.candidates] == [1, 3, 0, 2]
    assert (ours.is_ours, ours.example.code) == (True, "26")


def test_a_group_is_named_once_for_its_documents_and_a_credit_note_as_one(run, write):
    note = invoice(3).replace("BGM+380", "BGM+381")
    subject = interchange(group("G1", invoice(1), invoice(2)), group("G2", invoice(1), note))
    reports = f"UCF+G1+APP1+APP2+4+24'UCF+G2+APP1+APP2+7'UCM+3+{INVOIC}+4+26'"
    text = run("explain", write("a", subject), write("b", contrl(reports))).out
    assert "Documents: RE-1 and RE-2 in group G1" in text
    assert "Duplicate detected: credit note RE-3 in group G2" in text


@pytest.mark.parametrize(
    ("sound", "faulty", "title"),
    [
        ("20260105", "20261305", "Document date invalid"),
        ("UNT+6", "UNT+7", "Count in the UNT is wrong"),
        ("+150'", "+151'", "Reference in the UNT does not match"),
        ("47:10", "47:1O", "Wrong kind of character in invoiced quantity"),
    ],
)
def test_one_further_fault_is_found_among_hundreds_of_rejections(sound, faulty, title):
    texts = {n: invoice(n, f"NAD+BY+++{n}{LONG}'QTY+47:10'") for n in range(100, 200)}
    texts[150] = texts[150].replace(sound, faulty)
    reports = "".join(rejection("UCS+4'UCD+39+5:1'", n) for n in texts)
    theirs, ours = explain(interchange(*texts.values()), contrl(reports)).outcomes[0].causes
    assert [each.place.value for each in theirs.findings] == [f"{n}{LONG}" for n in texts]
    assert [each.place.message.reference for each in theirs.findings] == [*map(str, texts)]
    assert ours.headline == f"{title}: invoice RE-150"


def test_a_second_place_in_a_reported_message_is_named_as_not_reported(run, write):
    subject = interchange(invoice(1, f"NAD+BY+++{LONG}'"), invoice(2, f"NAD+BY+++{LONG}:{LONG}'"))
    reports = "".join(rejection("UCS+4'UCD+39+5:1'", n) for n in "12")
    paths = write("a", subject), write("b", contrl(reports))
    text = run("explain", *paths).out
    assert "too long: 2 invoices\n" in text
    assert "Not reported yet, found by our check: RE-2\n" in text
    first, second = run("explain", *paths, "--format", "csv").out.splitlines()[1:]
    assert ("Our check" in first, "Our check" in second) == (False, True)


def test_a_bad_character_in_a_value_that_is_rightly_called_too_long_is_listed():
    subject = interchange(invoice(1, f"NAD+BY+++{LONG}\x07'"))
    theirs, ours = headlines(subject, rejection("UCS+4'UCD+39+5:1'"))
    assert ("too long" in theirs, "character" in ours.lower(), ours[-6:]) == (True, True, "(ours)")


@pytest.mark.parametrize(
    "report",
    [rejection(each, "{}") for each in ("UCS+3+13'", "UCS+4+15'", "UCS+3+12'", "UCS+3'UCD+12+2:2'")]
    + [f"UCM+{{}}+{INVOIC}+4+29+UNT+2'"],
)
def test_reports_of_one_form_have_the_causes_that_they_would_have_alone(
    install, monkeypatch, report
):
    library = install("d96a")
    texts = {n: invoice(n, "QTY+47:1'MOA+77:10'") for n in range(10, 40)}
    for n, edit in enumerate([("0105", "1305"), ("+137", "+999"), ("UNT+6", "UNT+5")] * 3, 20):
        texts[n] = texts[n].replace(*edit)

    def causes():
        reply = contrl("".join(map(report.format, texts)))
        (outcome,) = explain(interchange(*texts.values()), reply, library).outcomes
        return [(each.headline, [m.index for m in each.messages]) for each in outcome.causes]

    together = causes()
    monkeypatch.setattr(Evidence, "blank_form", lambda *_arguments: None)
    assert together == causes() != []
