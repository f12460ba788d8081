import pytest

from tests.support import contrl, interchange, message, rejection

LONG = "NORTHERN WHOLESALE AND TRADING COMPANY LT"


def subject(name, before=""):
    return interchange(message(f"BGM+380+1+9'{before}NAD+BY+++{name}'"))


@pytest.fixture
def rewrite(user, write):
    def open_then_rewrite(first, *later):
        user.drop(write("a.edi", first), write("b.edi", contrl(rejection("UCS+3'UCD+39+5:1'"))))
        for text in later:
            write("a.edi", text)
            user.press("F5")
        return user.tab.details.toPlainText()

    return open_then_rewrite


def test_a_corrected_value_has_changed_and_now_passes(user, rewrite):
    details = rewrite(subject(LONG), subject(LONG + "D"), subject("NORTHERN"))
    assert f"now passes our check. It was “{LONG}”" in details
    assert "guide" not in details
    assert (
        user.tab.findings.model().index(1, 0).data().startswith("Now passes: Party name too long")
    )
    assert "has changed since the file was opened, and now passes our check" in user.notices()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (subject(LONG), subject(LONG[:-2])),
        (subject("FINE BY US"), subject("FINE")),
        (subject(LONG), subject(LONG, "DTM+137:20260105:102'")),
    ],
    ids=["still too long", "our check never saw it", "only moved"],
)
def test_without_proof_it_has_only_changed(user, rewrite, first, second):
    said = rewrite(first, second) + user.notices()
    assert ("has changed" in said, "now passes" in said, "guide" in said) == (True, False, False)


def test_a_change_elsewhere_says_nothing_of_the_place(user, rewrite):
    said = rewrite(subject(LONG), subject(LONG).replace("BGM+380+1", "BGM+380+22"))
    assert "changed" not in said + user.notices()
