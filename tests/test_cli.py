import json
import os
import subprocess
import sys

import pytest

from tests.small_directory import PARTS, zipped
from tests.support import (
    SAMPLE_CONTRL,
    SAMPLE_SUBJECT,
    contrl,
    interchange,
    message,
    pydifact_segments,
)


def test_explain_runs_without_qt_and_on_a_narrow_console():
    script = (
        "import sys; from contrl_viewer.cli import main; status = main(sys.argv[1:]);"
        "sys.exit(9 if 'PySide6' in sys.modules else status)"
    )
    command = [sys.executable, "-c", script, "explain", SAMPLE_CONTRL, SAMPLE_SUBJECT]
    done = subprocess.run(
        command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 1
    assert "Quantity (6060) is “12O”" in done.stdout.decode()


def test_a_lone_contrl_is_explained_and_names_its_subject(run):
    done = run("explain", SAMPLE_CONTRL)
    assert done.status == 1
    assert "Interchange 542 from 2000000000015" in done.out
    assert "Message M2, segment 5, element 5:1" in done.out


def test_explain_as_html(run):
    assert (
        '<span class="mark">12O</span>'
        in run("explain", SAMPLE_SUBJECT, SAMPLE_CONTRL, "--format", "html").out
    )


def test_a_fragment_is_applied_to_the_named_message(run, write):
    fragment = write("mail.txt", "UCS+5'UCD+39+5:1'")
    assert "41 characters" in run("explain", SAMPLE_SUBJECT, fragment, "--message", "M2").out
    assert run("explain", SAMPLE_SUBJECT, fragment, "--message", "M99").status == 2


def test_check_separates_errors_from_warnings(run, write):
    done = run(
        "check",
        write("a.edi", interchange(message("DTM+137:2026:102'QTY+47:1O'"))),
        "--format",
        "json",
    )
    result = json.loads(done.out)
    assert (done.status, result["schema"]) == (1, 1)
    assert [(each["level"], each["code"], each["value"]) for each in result["findings"]] == [
        ("UCD", "37", "1O")
    ]
    assert [each["code"] for each in result["warnings"]] == ["12"]
    assert run("check", write("b.edi", interchange(message("DTM+137:2026:102'")))).status == 0


def test_check_holds_a_contrl_to_its_rules(run, write):
    assert run("check", SAMPLE_CONTRL).status == 0
    assert "needs a reason" in run("check", write("c.edi", contrl(action="4"))).out


@pytest.mark.parametrize("profile", ["un", "eancom", "dakosy", "bdew"])
def test_reply_writes_a_valid_contrl_that_rejects(profile, run, tmp_path):
    output = tmp_path / "reply.edi"
    assert run("reply", SAMPLE_SUBJECT, "--profile", profile, "--output", output).status == 0
    assert run("check", output).status == 0
    assert run("explain", SAMPLE_SUBJECT, output).status == 1
    assert pydifact_segments(output.read_text("latin-1"))[2][:2] == [["UCI"], ["542"]]


def test_reply_prints_the_declared_encoding(run, write):
    done = run("reply", write("a.edi", interchange(parties="MÜLLER+B")), "--receipt")
    assert b"UCI+R1+M\xdcLLER+B+8'" in done.data


@pytest.mark.parametrize(
    ("subject", "arguments", "words"),
    [
        (contrl(), [], "only CONTRL messages"),
        (interchange(reference="R" * 15), [], "copied from their file"),
        (interchange(), ["--profile", "bdew", "--receipt"], "no receipt"),
        (interchange(), ["--interchange", "R2"], "only R1"),
    ],
)
def test_reply_refuses_with_the_cause(subject, arguments, words, run, write):
    done = run("reply", write("a.edi", subject), *arguments)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_reply_copies_invalid_data_only_when_forced(run, write):
    assert run("reply", write("a.edi", interchange(reference="R" * 15)), "--force").status == 0


def test_reply_never_overwrites_its_subject(run, write):
    subject = write("a.edi", interchange())
    assert run("reply", subject, "--output", subject).status == 2
    assert subject.read_text() == interchange()


def test_directory_import_list_and_remove(run, write):
    assert run("directory", "import", write("d.zip", zipped(PARTS))).status == 0
    assert run("directory", "list").out.startswith("D99C: 1 message, 2 segments")
    assert run("directory", "remove", "d99c").status == 0
    assert run("directory", "list").out == ""
    assert run("directory", "remove", "../settings").status == 2
