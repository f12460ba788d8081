import pytest

from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_text import content_text, summary_text
from contrl_viewer.export.content import diagnosis_content
from tests.support import contrl, explain, group, interchange, message, rejection


def content_of(currencies, reports="UCS+2'UCD+39+2:2'", **options):
    numbered = [(str(n), each) for n, each in enumerate(currencies, 1)]
    subject = interchange(*(message(f"CUX+2:{each}:4'", n) for n, each in numbered))
    reply = contrl("".join(rejection(reports, n) for n, _ in numbered))
    return diagnosis_content(explain(subject, reply), **options)


def test_each_value_has_a_line_with_its_count():
    content = content_of(["EURO", "<b>$", "EURO"])
    assert "  Values:\n    2 × “EURO”\n    1 × “<b>$”\n" in content_text(content)
    assert "2 × “EURO”<br>1 × “&lt;b&gt;$”" in content_html(content)


@pytest.mark.parametrize(("count", "last"), [(11, "1 × “EUR10”"), (12, "and 2 other values")])
def test_only_more_than_one_value_is_left_out(count, last):
    text = content_text(content_of([f"EUR{n}" for n in range(count)]))
    assert f"1 × “EUR9”\n    {last}\n  Documents" in text


def test_a_bare_rejection_is_told_once_among_all_findings():
    text = content_text(content_of(["EUR"], reports="", shows_all=True))
    assert text.count("Our check finds no error") == 1


def test_the_documents_that_are_rejected_with_their_group_are_named():
    first, second, third = (message(f"BGM+380+RE-{n}+9'", n) for n in "123")
    subject = interchange(group("G1", first, second), group("G2", third))
    content = diagnosis_content(explain(subject, contrl("UCF+G1+APP1+APP2+4+26'")))
    assert "Documents: RE-1 and RE-2\n" in content_text(content)
    assert "group G1 – RE-1 and RE-2." in summary_text(content)
