"""Importing a PDF guide, finding the row for a reported value, and what the row may claim."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from contrl_viewer.directory.library import Library
from contrl_viewer.directory.pdf import pdfium
from contrl_viewer.directory.pdf.guide import Match
from contrl_viewer.directory.readers import source
from contrl_viewer.errors import InputError
from contrl_viewer.progress import unwatched
from tests.directory.small_pdf import COVER, SAMPLE_GUIDE, STYLES, as_pdf, guide_pages
from tests.support import (
    INVOIC,
    ROOT,
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    findings,
    interchange,
    message,
    reference_file,
    rejection,
)

START = "BGM+380+A1+9'DTM+137:20260105:102'"
BUYER = "NAD+BY+2000000000022::9++SHOP'"
TIE = "--partner", "BUYER", "--message", "INVOIC"


@pytest.fixture
def guided(write):
    def import_guide(pages=None, **options):
        library = Library()
        library.import_pdf(write("guide.pdf", as_pdf(pages, **options)), "BUYER", "INVOIC")
        return library

    return import_guide


def report_on(body, code=12):
    """The message and the report for a body in which ⟦ stands before the reported value."""
    before = body.partition("⟦")[0]
    segment = before.rpartition("'")[2]
    position = f"{segment.count('+') + 1}:{segment.rpartition('+')[2].count(':') + 1}"
    details = f"""UCS+{before.count("'") + 2}'UCD+{code}+{position}'"""
    return message(body.replace("⟦", "").replace("⟧", "")), rejection(details)


def finding_in(library, body, code=12, *others):
    sent, report = report_on(body, code)
    return findings(interchange(sent, *others), contrl(report), library)[0]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("segment", "code", "page", "words"),
    [
        ("NAD+BY+2000000000022::⟦91", 12, 6, "The guide, page 6, lists only 9 and 92 here."),
        ("NAD+SU+2000000000022:⟦160:9", 12, 8, "The guide, page 8, does not use it here."),
        ("NAD+SU+2000000000022::⟦", 13, 8, "The guide, page 8, requires it."),
        (f"NAD+BY+2000000000022::9++A:⟦{'B' * 21}", 39, 6, "format in the guide, page 6."),
        ("NAD+⟦DP", 12, 6, "The guide, page 6 or 8, lists only BY and SU here."),
    ],
)
def test_a_row_makes_its_value_suspect_and_no_more(guided, style, segment, code, page, words):
    finding = finding_in(guided(guide_pages(style)), f"{START}{segment}'", code)
    assert words in finding.explanation
    assert (finding.guide.pages[0], finding.guide.match) == (page, Match.ROW)
    assert not finding.is_confirmed and "read from a PDF" in finding.certainty


def test_a_turned_page_gives_the_same_row(guided):
    upright, turned = (
        finding_in(guided(is_turned=each), f"{START}CUX+2:⟦GBP'").guide.passages[0]
        for each in (False, True)
    )
    assert turned.row.text == upright.row.text
    assert turned.box == pytest.approx(upright.box, abs=1)


@pytest.mark.parametrize(
    ("body", "page"),
    [
        ("RFF+ON:⟦1'", 5),
        (f"{BUYER}LIN+1'RFF+ON:⟦1'", 14),
        (f"{BUYER}RFF+VA:⟦1'", 7),
        (f"{BUYER}NAD+SU'RFF+VA:⟦1'", 9),
    ],
)
def test_the_group_and_its_first_segment_decide(d96a, guided, body, page):
    assert finding_in(guided(), f"{START}{body}UNS+S'MOA+86:1'").guide.pages == [page]


def test_without_the_directory_each_is_offered_and_only_what_all_say_counts(guided):
    finding = finding_in(guided(), f"{START}RFF+ON:⟦{'1' * 11}'", 39)
    assert finding.guide.pages == [5, 14]
    assert "format in the guide" not in finding.explanation


@pytest.mark.parametrize(
    ("segment", "match"),
    [
        ("NAD+DP+1::⟦91", Match.OTHER_VARIANT),
        ("NAD+BY+1::9++A:B:⟦C", Match.NO_ROW),
    ],
)
def test_a_guess_is_no_row(guided, segment, match):
    finding = finding_in(guided(), f"{START}{segment}'")
    assert (finding.guide.match, finding.guide.rows) == (match, [])
    assert not finding.faults


def test_the_only_table_of_a_segment_without_a_qualifier_applies_whatever_its_first_code(guided):
    assert "lists only 9 here" in finding_in(guided(), "BGM+999+A1+⟦5'").explanation


@pytest.mark.parametrize("remark", ["See the annex for more", "Also 91 by agreement", "etc."])
def test_a_list_that_may_go_on_is_no_evidence(guided, remark):
    pages = guide_pages()
    pages[9].insert(8, [(320, remark)])
    finding = finding_in(guided(pages), f"{START}CUX+2:⟦GBP'")
    assert remark in finding.guide.rows[0].text and not finding.faults


def test_a_list_runs_on_over_a_page(guided):
    pages = guide_pages()
    pages[9:10] = pages[9][:8], [pages[9][0], [(330, "CHF = Franc")], *pages[9][8:]]
    assert [*finding_in(guided(pages), f"{START}CUX+2:⟦GBP'").guide.codes] == ["EUR", "DKK", "CHF"]


def test_what_the_partner_has_accepted_is_no_evidence(guided):
    accepted = message(f"{START}CUX+2:GBP'", "2")
    finding = finding_in(guided(), f"{START}CUX+2:⟦GBP'", 12, accepted)
    assert not finding.faults and "also in 1 accepted message" in finding.explanation


def test_alike_reports_are_weighed_by_their_own_values(guided):
    sent = [message(f"{START}CUX+2:{code}'", code) for code in ("EUR", "GBP", "DKK")]
    reports = "".join(rejection("UCS+4'UCD+12+2:2'", code) for code in ("EUR", "GBP", "DKK"))
    found = findings(interchange(*sent), contrl(reports), guided())
    assert [bool(each.faults) for each in found] == [False, True, False]


def test_a_missing_segment_leads_to_its_table(d96a, guided):
    subject = interchange(message("BGM+380+A1+9'UNS+S'MOA+86:1'"))
    (finding,) = findings(subject, contrl(rejection("UCS+2+13'")), guided())
    assert (finding.guide.pages, finding.guide.match) == ([4], Match.SEGMENT)


def test_without_tables_the_text_is_searched_and_that_is_said(run, write):
    assert "only its text" in run("guide", "import", write("g.pdf", as_pdf([COVER])), *TIE).out
    sent, report = report_on(f"{START}NAD+BY+⟦1'")
    told = run("explain", write("s", interchange(sent)), write("c", contrl(report))).out
    assert "Guide: g.pdf, page 1\n" in told and "No element table for NAD+BY" in told


def test_reports_name_the_page_while_the_check_and_a_reply_ignore_the_guide(run, write):
    sent, report = report_on(f"{START}CUX+2:⟦GBP'")
    subject, answer = write("s", interchange(sent)), write("c", contrl(report))

    def guide():
        told = json.loads(run("explain", subject, answer, "--format", "json").out)
        return told["reports"][0]["findings"][0]["guide"]

    assert guide() is None
    run("guide", "import", write("a&b.pdf", as_pdf()), *TIE)
    text = "6345 Currency code an..3 R EUR = Euro DKK = Danish krone"
    assert guide() == {
        "name": "a&b.pdf", "pages": [10], "match": "row", "row_page": 10, "text": text
    }  # fmt: skip
    assert "a&amp;b.pdf, page 10" in run("explain", subject, answer, "--format", "html").out
    assert run("check", subject).status == 0
    reply = run("reply", subject).out
    assert "UCI+" in reply and "UCM" not in reply


def test_a_guide_is_tied_to_one_partner_and_type_and_can_be_replaced_and_removed(run, write, home):
    path = write("g.pdf", as_pdf())
    run("guide", "import", path, "--partner", "A/B", "--message", "invoic")
    run("guide", "import", path, "--partner", "BUYER", "--message", "ORDERS")
    assert finding_in(Library(), f"{START}CUX+2:⟦GBP'").guide is None
    run("guide", "import", path, *TIE)
    assert "in place of g.pdf" in run("guide", "import", write("h.pdf", as_pdf()), *TIE).out
    assert "INVOIC for BUYER: h.pdf, 17 pages" in run("guide", "list").out
    assert "Name the partner too" in run("guide", "remove", "INVOIC").err
    for name in ("INVOIC for A/B", "invoic", "ORDERS"):
        assert run("guide", "remove", *name.split()).status == 0
    assert not [*(home / "pdf-guides").iterdir()]


LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'1' * 64}> /U <{'2' * 64}> >> "
REFUSED = {
    "probably scanned": as_pdf([[], [], []]),
    "encrypted": as_pdf(trailer=LOCK),
    "damaged": as_pdf()[:300],
    "it has 1,001 pages": as_pdf([[]] * 1001),
    "too large": as_pdf() + b" " * (1 << 20),
    "not a PDF": b"<xml/>",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refused_pdf_changes_nothing(cause, run, write, home, guided, monkeypatch):
    monkeypatch.setattr(source, "MAX_FILE_SIZE", 1 << 20)
    guided()
    before = {each: each.read_bytes() for each in home.rglob("*.*")}
    done = run("guide", "import", write("bad.pdf", REFUSED[cause]), *TIE)
    assert done.status == 2 and cause in done.err
    assert {each: each.read_bytes() for each in home.rglob("*.*")} == before


@pytest.mark.parametrize("options", [(), TIE[:2], TIE[2:], (*TIE[:3], "../x")])
def test_a_pdf_needs_its_partner_and_type(options, run):
    done = run("guide", "import", SAMPLE_GUIDE, *options)
    assert done.status == 2 and "message" in done.err


def test_a_damaged_record_is_named_and_can_be_removed(run, guided, home):
    guided()
    (record,) = home.glob("pdf-guides/*.json")
    record.write_text(record.read_text().replace('"rows": [[', '"rows": [[1, '))
    assert "is damaged" in run("guide", "list").out
    assert run("guide", "remove", "INVOIC").status == 0


def test_threads_take_turns():
    pdf = pdfium.Pdf(as_pdf())
    with ThreadPoolExecutor(4) as pool:
        hits = [*pool.map(lambda _: pdf.search("danish KRONE", unwatched), range(12))]
    assert [[page for page, _box in each] for each in hits] == [[10]] * 12


@pytest.mark.parametrize("has_guide", [False, True])
def test_explaining_never_loads_pdfium(run, has_guide):
    if has_guide:
        run("guide", "import", SAMPLE_GUIDE, "--partner", "2000000000022", "--message", "INVOIC")
    script = "import sys, contrl_viewer.cli as c; c.main(); print(*sys.modules, file=sys.stderr)"
    command = [sys.executable, "-c", script, "explain", SAMPLE_SUBJECT, SAMPLE_CONTRL]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8").stderr
    assert "pypdfium2" not in loaded and ("directory.pdf" in loaded) == has_guide


def test_the_samples_guide_is_the_one_described_here():
    assert SAMPLE_GUIDE.read_bytes() == as_pdf()


@pytest.mark.parametrize(
    "name", ["BDEW_MSCONS_2.4c", "Bring_IFTSTA_2.0", "Faurecia_INVOIC", "SMDG_BAPLIE_2.1"]
)
def test_real_guides(name, install):
    with reference_file("cases/pages.tsv").open(encoding="utf-8") as file:
        rows = [each for each in csv.DictReader(file, delimiter="\t") if name in each["pdf"]]
    kind, release = rows[0]["message"], rows[0]["release"]
    library = install(release.lower())
    library.import_pdf(reference_file(f"guides/pdf/{name}.pdf"), "BUYER", kind)
    for row in rows:
        texts = report_on(f"BGM++D1'{row['segment']}'")
        sent, report = (each.replace("INVOIC:D:96A", f"{kind}:D:{release[1:]}") for each in texts)
        guide = findings(interchange(sent), contrl(report), library)[0].guide
        assert str(guide.table_pages[0]) in row["pages"].split(","), row


def test_the_level_of_the_next_group_is_no_code(guided):
    pages = guide_pages()
    head = [(40, "SG9"), (330, "1 = Totals")]
    pages[9:10] = pages[9][:8], [pages[9][0], head, *pages[9][8:]]
    assert [*finding_in(guided(pages), f"{START}CUX+2:⟦GBP'").guide.codes] == ["EUR", "DKK"]


def test_a_listed_code_is_not_said_to_be_forbidden(guided):
    explanation = finding_in(guided(), f"{START}CUX+2:⟦EUR'").explanation
    assert "The guide lists this code" in explanation and "forbids" not in explanation


def test_a_partner_may_be_named_with_its_qualifier(write):
    library = Library()
    library.import_pdf(write("guide.pdf", as_pdf()), "BUYER:ZZ", "INVOIC")
    assert finding_in(library, f"{START}CUX+2:⟦GBP'").guide


def test_real_guides_quote_codes_in_remarks_and_are_for_one_type():
    path, library = reference_file("guides/pdf/SMDG_BAPLIE_2.1.pdf"), Library()
    with pytest.raises(InputError, match="it describes BAPLIE messages"):
        library.import_pdf(path, "BUYER", "INVOIC")
    library.import_pdf(path, "BUYER", "BAPLIE")
    sent, report = report_on("BGM++1+9'TDT+20+1+++A:172:20+++B:103:⟦5'")
    texts = (
        each.replace(INVOIC, "BAPLIE:D:95B:UN") for each in (interchange(sent), contrl(report))
    )
    assert [*findings(*texts, library)[0].guide.codes] == ["11", "ZZZ"]
