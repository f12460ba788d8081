import json

import pytest

from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_json import diagnosis_json
from contrl_viewer.export.as_text import content_text, finding_text
from contrl_viewer.export.content import diagnosis_content
from tests.support import contrl, explain, findings, group, interchange, message, rejection


def both(diagnosis):
    content = diagnosis_content(diagnosis)
    return content_text(content), content_html(content)


def test_the_value_is_underlined_like_a_compiler_would():
    subject = interchange(message("NAD+BY+++東京:TOWN'"), syntax="UNOW:4").encode()
    (finding,) = findings(subject, contrl(rejection("UCS+2'UCD+12+5:2'")))
    assert finding_text(finding).splitlines()[:5] == [
        "Party name invalid",
        "  Error 12: Invalid value",
        "  Message 1, segment 2 (NAD), element 5, component 2",
        "     2 | NAD+BY+++東京:TOWN'",
        "       |               ^^^^",
    ]


@pytest.mark.parametrize(
    ("reports", "action"),
    [
        ("", "4+11+UNB+7:1"),
        ("", "4+21+UNB+7"),
        ("", "4+12+UNB+6"),
        ("", "4+18+UNB"),
        ("", "4+26"),
        ("UCF+G1+APP1+APP2+4+12+UNG+9'", "7"),
        ("UCF+G1+APP1+APP2+4+26'", "7"),
        ("UCF+G1+APP1+APP2+4'", "7"),
    ],
)
def test_passwords_are_masked(reports, action):
    subject = interchange(group("G1", message()), syntax="UNOA:3", rest="+OPEN@SESAME:AA")
    diagnosis = explain(subject.replace("UN+D:96A'", "UN+D:96A+SESAME@2'"), contrl(reports, action))
    for output in both(diagnosis):
        assert "SESAME" not in output
        assert "@" not in output
        assert "••••••" in output


def test_no_other_business_data_is_shown():
    subject = interchange(message("RFF+ON:PRIVATE'QTY+47:1O'MOA+86:777'"))
    for output in both(explain(subject, contrl(rejection("UCS+3'UCD+37+2:2'")))):
        assert ("1O" in output, "PRIVATE" in output, "777" in output) == (True, False, False)


def test_text_from_files_stays_text():
    hostile = "<script>\x1b[31m&"
    subject = interchange(message(f"NAD+BY+++{hostile}'", reference="<i>"))
    text, page = both(
        explain(subject, contrl(rejection(f"FTX+++<b>{hostile}'UCS+2'UCD+<u>+5:1'", "<i>")))
    )
    assert "\x1b" not in text + page
    assert "<script>‹ESC›[31m&" in text
    assert not any(tag in page for tag in ("<script", "<i>", "<u>", "<b><", "src=", "href="))


def test_a_huge_segment_is_cut_around_the_value():
    subject = interchange(message(f"FTX+{'A' * 5000}+{'B' * 5000}+{'C' * 5000}'"))
    (finding,) = findings(subject, contrl(rejection("UCS+2'UCD+39+3'")))
    assert max(map(len, finding_text(finding).splitlines())) < 400


def test_json_holds_no_broken_characters():
    subject = interchange(message("NAD+BY+++\xc3\x9c\xff'"), syntax="UNOW:4")
    printed = json.loads(
        "".join(diagnosis_json(explain(subject, contrl(rejection("UCS+2'UCD+21+5:1'")))))
    )
    (finding,) = printed["reports"][0]["findings"]
    assert finding["value"] == "Ü\ufffd"
    assert "the byte FF" in finding["explanation"]
