"""Exports and prose: what can be proven is undone, and nothing else."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.contrl.reader import read_contrls
from contrl_viewer.edifact.document import unpack
from tests.intake.wrappers import CONTRL, SUBJECT, lines, mail, records, rtf, sent
from tests.support import contrl, read, rejection, segments_of

QUOTING = SUBJECT.replace("UNS", 'FTX+AAI+++1/2" A,B;C|D \\new "X"\'UNS')


def opened(content):
    return unpack(content, "file").sole()


def table(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


TABLES = {
    "one cell": lambda text: [["id", "body", "state"], [7, text, "sent"]],
    "lines in a cell": lambda text: [[7, "\n".join(lines(text)), 'a "b"']],
    "a segment a row": lambda text: [["n", "segment"], *enumerate(lines(text))],
    "one column": lambda text: [[each] for each in lines(text)],
    "first column": lambda text: [[each, "ok"] for each in lines(text)],
    "a count below": lambda text: [*enumerate(lines(text)), ["(11 rows)"]],
    "records": lambda text: [["n", "data"], *enumerate(records(text, 60))],
    "JSON in a cell": lambda text: [[7, json.dumps({"edi": text})]],
}


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("layout", TABLES)
def test_csv_gives_the_values_that_were_sent(layout, delimiter, quoting):
    document = opened(sent(table(TABLES[layout](QUOTING), delimiter=delimiter, quoting=quoting)))
    assert segments_of(document) == segments_of(read(QUOTING))
    assert document.passed_through == "a CSV export"


def literal(text):
    return "'" + text.replace("'", "''") + "'"


def psql(text, left=" ", right="", mark="+"):
    *rows, last = lines(text)
    body = "".join(f"{left}{each:70}{mark}{right}\n" for each in rows)
    return f" body\n------+---\n{body}{left}{last:70} {right}\n(1 row)\n"


EXPORTS = {
    "INSERT": lambda text: f"INSERT INTO t VALUES(7,{literal(text)},'SENT');",
    "an INSERT a segment": lambda text: "".join(
        f"-- it's one\nINSERT INTO t VALUES ('out', N{literal(each)});\n" for each in lines(text)
    ),
    "joined strings": lambda text: " || ".join(f"TO_CLOB({literal(r)})" for r in records(text)),
    "joined lines": lambda text: "SET a = " + "+CHAR(10)+".join(map(literal, lines(text))),
    "PostgreSQL": lambda text: "VALUES (E{});".format(literal(text.replace("\\", "\\\\"))),
    "another delimiter": lambda text: table([[7, "\n" + text, "it's 'x'"]], delimiter="^"),
    "MySQL": lambda text: "VALUES (7,'{}');".format(text.replace("\\", "\\\\").replace("'", "\\'")),
    "psql": psql,
    "psql with columns": lambda text: psql(text, "    | ", "| "),
    "psql in Unicode": lambda text: psql(text, "    │ ", "│ ", "↵"),
    "psql with returns": lambda text: psql(text).replace("' ", "'\\r ").replace("?\\r", "?"),
}


@pytest.mark.parametrize("form", EXPORTS)
def test_a_database_export_gives_the_values_that_were_sent(form):
    document = opened(EXPORTS[form](QUOTING).encode())
    assert segments_of(document) == segments_of(read(QUOTING))
    assert document.passed_through


@pytest.mark.parametrize(
    "value", ['A""B', "A''B", "a@b.example<mailto:a@b.example>", "A' <-- why\nFTX+B", "A';B"]
)
@pytest.mark.parametrize("joint", ["", "\n"])
def test_a_plain_file_keeps_what_an_export_or_a_mail_could_have_added(value, joint):
    data = sent(joint.join(lines(SUBJECT)).replace("P1", value))
    for content in (data, mail("Hello", {"a": data})):
        assert (opened(content).source.data, opened(content).passed_through) == (data, "")


PIECES = [*',;|\t" A', "?'", "?+", "??", '""', "UCS", " ?+", "--", "554e422b", "begin 644 a"]


@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), min_size=1, max_size=5),
    st.sampled_from(["", "\n", "\r\n"]),
    st.none() | st.integers(20, 100),
    st.integers(1, 4),
)
def test_a_sound_file_is_never_altered(values, joint, width, copies):
    texts = "".join(f"FTX+AAI+++{each}'{joint}" for each in values)
    text = (joint.join(lines(SUBJECT)).replace("UNS", texts + "UNS") + "\n") * copies
    data = sent(
        "\n".join(records(text.replace("\n", "").replace("\r", ""), width)) if width else text
    )
    document = opened(data)
    assert (document.source.data, document.passed_through) == (data, "")


SAFE_LINK = "https://eur01.safelinks.protection.outlook.com/?url=http%3A%2F%2Fa.example&data=05"


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("desk@a.example", "<mailto:desk@a.example>"),
        ("desk@a.example", " <mailto:COM%2Bdesk@a.example>"),
        ("see www.a.example/terms", "<http://www.a.example/terms>"),
        ("a.example", f"<{SAFE_LINK}>"),
        ("www.a.example", "\n<https://filter.example/s/x7>"),
        ("?+49 30 1234567", "<tel:+49%2030%201234567>"),
    ],
)
def test_a_link_after_its_address_is_no_data(text, link):
    document = opened(mail("\n".join(lines(SUBJECT)).replace("P1", text + link)))
    assert segments_of(document) == segments_of(read(SUBJECT.replace("P1", text)))
    assert "1 link" in document.notes[0]


def test_a_link_that_nothing_proves_is_data():
    text = SUBJECT.replace("P1", "terms <http://a.example>")
    assert segments_of(opened(mail(text))) == segments_of(read(text))


def test_rich_text_gives_only_the_text_of_a_link():
    field = '{\\field{\\*\\fldinst{HYPERLINK "http://a.example"}}{\\fldrslt{\\ul a.example}}}'
    document = opened(rtf(SUBJECT.replace("P1", field)))
    assert segments_of(document) == segments_of(read(SUBJECT.replace("P1", "a.example")))


@pytest.mark.parametrize("cell", ["{}", "<p>{}</p>", "\n<div><p><b>{}</b></p>\n</div>\n"])
@pytest.mark.parametrize("remark", ["", "see here"])
def test_a_numbered_table_gives_its_segments(cell, remark):
    rows = ((number, each, remark) for number, each in enumerate(lines(CONTRL), 1))
    page = "".join("<tr>" + "".join(f"<td>{cell.format(c)}</td>\n" for c in row) for row in rows)
    assert segments_of(opened(f"<table>{page}</table>")) == segments_of(read(CONTRL))


TWO = contrl(rejection("UCS+2'UCD+39+3'") + rejection("UCS+3'UCD+12+2:1'", "3"))
REMARKS = [
    "\n\nThe next one fails as well\n\n",
    "\nIt's the buyer's name, isn't it?\n",
    "\nUCD: see above\n",
    "\nwe call it 'too long'\n",
    "  <-- your order\n",
    " // it's 1+2\n",
    " (again) ",
    "\nMessage 3: ",
]


@pytest.mark.parametrize("remark", [*REMARKS, "\nunlike UCM+2+INVOIC:D:96A:UN+7' this fails\n"])
@pytest.mark.parametrize("at", range(1, len(lines(TWO))))
def test_a_remark_in_a_mail_is_no_data(remark, at):
    text = "\n".join(lines(TWO)[:at]) + remark + "\n".join(lines(TWO)[at:])
    document = opened(mail(f"Hello,\n\n{text}\n\nRegards"))
    assert segments_of(document) == segments_of(read(TWO))
    assert "1 remark" in document.notes[0]


@pytest.mark.parametrize("terminator", "'’")
@pytest.mark.parametrize("remark", ["THIS ONE IS WRONG:", "That's the one"])
def test_a_remark_in_a_subject_is_no_data(remark, terminator):
    text = "\n".join(lines(SUBJECT)).replace("UNS", f"{remark}\nUNS").replace("'", terminator)
    assert segments_of(opened(text)) == segments_of(read(SUBJECT))


def segments_by_message(document):
    (found,) = read_contrls(document)
    return [(each.reference, len(each.children)) for each in found.root.children]


@pytest.mark.parametrize("remark", REMARKS)
def test_a_remark_in_a_file_moves_no_report(remark):
    document = opened(sent(TWO.replace("UCM+3", remark + "UCM+3")))
    assert segments_by_message(document) == [("1", 1), ("3", 1)]


def test_a_garbled_ucm_does_not_leave_its_reports_to_the_message_before():
    assert segments_by_message(read(TWO.replace("UCM+3", "UXM+3"))) == [("1", 1), ("", 1)]


def test_a_remark_may_follow_a_report_that_has_no_terminator():
    document = opened("UCM+1+INVOIC:D:96A:UN+4  <-- it's yours\nUCS+5 // buyer\nUCD+39+5:1\n")
    assert segments_of(document) == segments_of(read("UCM+1+INVOIC:D:96A:UN+4'UCS+5'UCD+39+5:1'"))


@pytest.mark.parametrize("value", ["O'BRIEN", "Jones' bakery", "Jones'\nbakery", "A' (B) C"])
def test_a_stray_terminator_in_a_mail_is_no_remark(value):
    text = "\n".join(lines(SUBJECT)).replace("P1+9", value)
    assert segments_of(opened(mail(text))) == segments_of(read(text))


@pytest.mark.parametrize("value", ["O'Neill at gate 5", "O'BRIEN LTD+MAIN ST", "40'high cube"])
def test_a_log_or_a_list_keeps_what_follows_a_stray_terminator(value):
    text = SUBJECT.replace("UNS", f"FTX+AAI+++{value}'UNS")
    log = "".join(f"09:00:01 INFO {each}\n" for each in lines(text))
    listed = json.dumps({"segments": [each.removesuffix("'") for each in lines(text)]})
    for content in (log, listed):
        assert segments_of(opened(sent(content))) == segments_of(read(text))


@pytest.mark.parametrize("value", ["4500\\", "\\new\\test\\", "Suite #012NEW+X"])
def test_one_value_that_looks_escaped_proves_nothing(value):
    content = sent("\n".join(lines(SUBJECT.replace("DTM", f"FTX+AAI+++{value}'DTM", 1))))
    assert opened(content).source.data == content
