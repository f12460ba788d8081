"""What may count as the reason for a rejection."""

import sys
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.export.as_text import finding_text
from tests.support import BODY, contrl, explain, interchange, message, rejection

LONG_CITY = f"NAD+BY+++SHOP++{'C' * 40}'"
SEGMENTS = st.sampled_from(
    [
        *("RFF+ON:4711", "RFF+ON", "RFF+ON: 4711", "RFF+on:A1", "RFF+VA:1O2345", "NAD+BY+++SHOP"),
        *("NAD+BY+1::9", "NAD+BY+++A?+B", "NAD+XX+++Köln", "QTY+47:1,5", "QTY+47:007", "QTY+47:5"),
        *("MOA+203:1.2.3", "FTX+AAI+++TEXT ", "CUX+2:EUR", "CUX+2:USD:4", "XYZ+1", "LIN+1"),
    ]
)
REPORTS = st.one_of(
    st.builds("UCS+{}+13'".format, st.integers(3, 5)),
    st.builds(
        "UCS+4'UCD+{}+{}{}'".format,
        st.sampled_from([12, 13, 14, 16, 19, 37, 39, 45]),
        st.integers(1, 5),
        st.sampled_from(["", ":1", ":2"]),
    ),
)


def outcome_of(bodies, reports, library=None):
    messages = (message(BODY + body, str(n)) for n, body in enumerate(bodies, 1))
    rejections = "".join(rejection(each, n) for n, each in enumerate(reports, 1))
    return explain(interchange(*messages), contrl(rejections), library).outcomes[0]


def test_a_tolerated_fault_comes_last_and_says_so(run, write):
    bodies = [LONG_CITY + "CUX+2:USD'", *[LONG_CITY + "CUX+2:EUR'"] * 3]
    bare, tolerated = outcome_of(bodies, [""]).causes
    assert "“USD”" in bare.explanation
    assert (tolerated.title, tolerated.tolerated) == ("City too long", 3)
    subject = interchange(*(message(BODY + body, str(n)) for n, body in enumerate(bodies, 1)))
    text = run("explain", write("a", subject), write("b", contrl(rejection()))).out
    assert "City too long: invoice A1 (our check, also in 3 accepted messages)" in text


def test_a_report_on_a_tolerated_fault_keeps_its_place_unconfirmed():
    (finding,) = outcome_of([LONG_CITY] * 3, ["UCS+4'UCD+39+7'"]).findings
    assert (finding.place.element, finding.is_confirmed) == (7, False)
    assert finding.explanation.endswith("But that is also in 2 accepted messages.")


@pytest.mark.parametrize(("name", "is_confirmed"), [("Shop", False), ("Shop #1", True)])
def test_only_the_characters_that_were_accepted_are_tolerated(name, is_confirmed):
    messages = (
        message(f"{BODY}NAD+BY+++{each}'", str(n)) for n, each in enumerate([name, "Mart"], 1)
    )
    subject = interchange(*messages, syntax="UNOA:3")
    (finding,) = explain(subject, contrl(rejection("UCS+4'UCD+21+5:1'"))).outcomes[0].findings
    assert finding.is_confirmed == is_confirmed


def test_what_only_the_bytes_show_is_tolerated_too():
    bodies = ["QTY+47:1,5'", "QTY+47:2,5'"]
    (alone,) = outcome_of(bodies[:1], ["UCS+4'UCD+19+2:2'"]).findings
    (beside,) = outcome_of(bodies, ["UCS+4'UCD+19+2:2'"]).findings
    assert (len(alone.faults), len(beside.faults)) == (1, 0)


@pytest.mark.parametrize(
    ("body", "reports", "title"),
    [
        ("QTY+47:1'PRI+AAA:2'", "UCS+4+15'UCS+5+15'", "Segment LIN missing"),
        (
            "GIN+1++4711:EN'QTY+47:1'PRI+AAA:2'",
            "UCS+4+15'UCS+5+15'UCS+6+15'",
            "Segment GIN not allowed here",
        ),
        ("PIA+1+A:SA'LIN+1'QTY+47:1'", "UCS+4+15'UCS+5+15'", "Segment PIA out of order"),
    ],
)
def test_reports_that_follow_from_one_fault_are_one_cause(d96a, body, reports, title):
    outcome = outcome_of([f"{body}UNS+S'MOA+86:1'"], [reports], d96a)
    assert [each.title for each in outcome.causes] == [title]
    assert {each.advice for each in outcome.findings} == {outcome.causes[0].example.advice}


def test_without_a_directory_the_accepted_messages_show_the_missing_first_segment():
    bodies = ["QTY+47:1'PRI+AAA:2'", *["LIN+1'QTY+47:1'PRI+AAA:2'"] * 2]
    (cause,) = outcome_of(bodies, ["UCS+4+15'UCS+5+15'"]).causes
    assert (cause.title, cause.first.is_confirmed) == ("Segment LIN missing", False)


def test_a_segment_that_no_accepted_message_has_is_a_cause_of_its_own(d96a):
    end = "UNS+S'MOA+86:1'"
    bodies = [f"QTY+47:1'FTX+AAI+++A'{end}", *[f"LIN+1'QTY+47:1'{end}"] * 2]
    causes = outcome_of(bodies, ["UCS+4+15'UCS+5+15'"], d96a).causes
    assert [each.place.tag for each in causes] == ["LIN", "FTX"]


def test_the_partners_numbers_are_quoted_as_sent_where_the_place_has_moved():
    (finding,) = outcome_of([f"NAD+BY+++{'N' * 40}'"], ["UCS+4'UCD+39+4:1'"]).findings
    assert finding.place.element == 5
    assert "too long (code 39), at message 1, segment 4, element 4:1" in finding_text(finding)


@pytest.mark.parametrize("is_imported", [False, True])
def test_a_title_names_the_fact_whatever_is_imported(install, is_imported):
    library = install("d01b" if is_imported else "d93a")
    bodies = ["RFF+ON'", "RFF+VA'", f"NAD+BY+++SHOP+{'S' * 40}'"]
    messages = (message(BODY + each, str(n), "INVOIC:D:01B:UN") for n, each in enumerate(bodies, 1))
    reports = ["UCS+4'UCD+13+2:2'", "UCS+4'UCD+13+2:2'", "UCS+4'UCD+39+6:1'"]
    answer = contrl(
        "".join(f"UCM+{n}+INVOIC:D:01B:UN+4'{each}" for n, each in enumerate(reports, 1))
    )
    causes = explain(interchange(*messages), answer, library).outcomes[0].causes
    assert [each.title for each in causes if not each.is_ours] == [
        "Order number missing",
        "VAT number missing",
        "Street or PO box too long",
    ]


@given(
    bodies=st.lists(st.lists(SEGMENTS, min_size=2, max_size=3), min_size=2, max_size=6),
    report=REPORTS,
)
def test_a_shared_result_is_the_one_that_weighing_alone_gives(bodies, report):
    def results():
        texts = ["'".join(each) + "'" for each in bodies]
        outcome = outcome_of([*texts, *texts, texts[0]], [report] * 2 * len(texts))
        told = [(each.where, each.explanation, each.certainty) for each in outcome.findings]
        return told, [each.headline for each in outcome.causes]

    shared = results()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Evidence, "blank_form", lambda *_arguments: None)
        assert results() == shared


def test_two_threads_may_put_the_same_findings_into_words(d96a):
    bodies = [f"RFF+ON:{n}'" + "LIN+1'" * (n % 7) for n in range(700)]
    findings = outcome_of(bodies, ["UCS+4+35'", "UCS+4'UCD+12+2:2'"] * 300, d96a).findings
    told, interval = [], sys.getswitchinterval()

    def tell():
        told.append([(each.explanation, len(each.alternatives)) for each in findings])

    sys.setswitchinterval(1e-5)
    try:
        threads = [threading.Thread(target=tell) for _ in range(2)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(told) == 2 and told[0] == told[1]


@pytest.mark.parametrize(
    ("date", "is_confirmed"),
    [("2:20261302", True), ("2:20269999", False), ("35:20261302", False)],
)
def test_a_fault_is_tolerated_only_under_that_qualifier_or_with_that_value(date, is_confirmed):
    bodies = [f"DTM+{date}:102'", *["DTM+35:20269999:102'"] * 2]
    (finding,) = outcome_of(bodies, ["UCS+4'UCD+12+2:2'"]).findings
    assert finding.is_confirmed == is_confirmed


def test_accepted_messages_show_a_line_that_has_lost_its_first_segment():
    line = "IMD+F++:::TEA'QTY+47:1'PRI+AAA:2'"
    bodies = [f"{line}LIN+2'{line}", *[f"LIN+1'{line}LIN+2'{line}"] * 2]
    (cause,) = outcome_of(bodies, ["UCS+4+15'UCS+5+15'UCS+6+15'"]).causes
    assert (cause.title, cause.place.position) == ("Segment LIN missing", 3)
