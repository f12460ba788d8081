import pytest

from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.reader import read_contrls
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.contrl.rules import check_reports
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.progress import unwatched
from tests.support import INVOIC, contrl, explain, group, interchange, message, read, rejection

UCM = f"UCM+1+{INVOIC}"
UCF = "UCF+G1+APP1+APP2"
FOUR = {"syntax": "UNOC:4"}
EANCOM = {"identifier": "CONTRL:D:3:UN:EAN004"}
EANCOM_4 = {"identifier": "CONTRL:4:1:UN:EAN005", **FOUR}
DAKOSY = {"identifier": "CONTRL:D:3:UN", **FOUR}
BDEW = {"identifier": "CONTRL:D:3:UN:2.0b"}


def review(text):
    return check_document(read(text), Library())


@pytest.mark.parametrize(
    "text",
    [
        contrl(),
        contrl("FTX+AAO+++Unknown recipient'", "4"),
        contrl() + contrl(action="4+26").replace("C1", "C2"),
        contrl(action="8") + contrl().replace("C1", "C2"),
        contrl(f"{UCM}+4+12+UNH+2'UCS+2+13'UCS+2+13'UCS+2+15'UCS+3'UCD+12+2'UCD+12+2:2'"),
        contrl(f"{UCM}+7'UCS+2'UCD+39+3'"),
        contrl("UCM+++4+12+UNO+4:2+P1+1:DOC'", **FOUR),
        contrl(f"{UCF}+4'{rejection('UCS+9+12')}'", "4", **DAKOSY),
        contrl(rejection("UCS+2+15'"), "4", **BDEW),
        contrl(action="4+43").replace("UNB+UNOC:3+BUYER", "UNB+UNOC:3+NETWORK"),
    ],
)
def test_a_sound_contrl_has_no_errors(text):
    assert [each.text for each in review(text).errors] == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (contrl(rejection("UCS+2+12'"), "8"), "below a receipt"),
        (contrl(action="8+12"), "receipt (action 8) reports no error"),
        (contrl(f"{UCM}+8'"), "only action 4 or 7"),
        (contrl(action="9"), "no action “9”"),
        (contrl(f"{UCM}+4+26'{UCF}+7'"), "are mixed"),
        (contrl(rejection("UCS+2'UCD+12+2'UCD+39+2'")), "has a report already"),
        (contrl(rejection("UCS+3+12'UCS+2+12'")), "order of the answered file"),
        (contrl(rejection("UCS+2'UCD+12+3'UCD+12+2:2'")), "order of the answered file"),
        (contrl(f"{UCM}+4+39'UCS+2'UCD+39+2'"), "repeated from a lower level"),
        (contrl(f"{UCM}+7'", "4+26"), "acknowledged below a rejection"),
        (contrl(action="4"), "needs a reason"),
        (contrl(rejection("UCS+2'")), "needs an error code"),
        (contrl(rejection("".join(f"UCS+{n}+12'" for n in range(2, 1002)))), "At most 999 UCS"),
        (
            contrl(rejection("UCS+2'" + "".join(f"UCD+12+{n}'" for n in range(2, 102)))),
            "At most 99 UCD",
        ),
        (contrl(rejection("UCS+0+12'")), "start at 1"),
        (contrl(rejection("UCS+2+99'")), "no error code “99”"),
        (contrl(action="7++UNB"), "also needs an error code"),
        (contrl(action="4+12++2"), "also needs a segment tag"),
        (contrl(action="4+12+UNH"), "can name UNA, UNB or UNZ"),
        (contrl(action="4+12+USH", **FOUR), "needs its security reference"),
        (contrl(action="4+12+USH++S1", **FOUR), "also needs a security segment position"),
        (contrl(f"{UCM}+4+12+++P1+1:DOC'", **FOUR), "either one message or one package"),
        (contrl("UCM+1++4+12'", **FOUR), "needs the message identifier"),
        (contrl(rejection("UCS+2'UCD+12+2:1:2'"), **FOUR), "not both"),
        (contrl("UCS+2+12'"), "UCM is missing"),
        (contrl("DTM+137:20260105:102'"), "no segment “DTM”"),
        (contrl(rejection("UCS+2+12'", "X" * 15)), "copied from their file"),
        (contrl().replace("UNB+UNOC:3+BUYER", "UNB+UNOC:3+NETWORK"), "third party"),
        (contrl() + contrl().replace("C1", "C2"), "answered already"),
        (
            interchange(
                group("G", message("UCI+R1+A+B+7'", "1", "CONTRL:D:3:UN")), parties="B+A"
            ).replace("INVOIC", "CONTRL"),
            "inside a group",
        ),
        (contrl(f"{UCF}+7'", **EANCOM), "has no UCF"),
        (contrl(rejection("UCS+2+39'"), **EANCOM), "does not list code 39"),
        (contrl(rejection("UCS+2'UCD+12+2::2'"), **EANCOM_4), "no occurrence"),
        (contrl(f"{UCF}+4'" + rejection("UCS+2'UCD+12+2:1'"), "4", **DAKOSY), "no component"),
    ],
    ids=lambda value: value[:40] if " " in value else "",
)
def test_each_broken_rule_is_named_once(text, words):
    (fault,) = review(text).errors
    assert words in fault.text


def test_bdews_restrictions_are_errors_but_its_code_lists_only_warn():
    result = review(contrl(rejection("UCS+2+12'"), **BDEW))
    assert ["any error" in each.text for each in result.errors] == [True]
    assert any("does not list code 12" in each.text for each in result.faults)


def test_only_the_subject_tells_whether_two_reports_of_one_name_are_in_order():
    text = contrl(f"{UCM}+7'{UCM}+4+26'")

    def breaches(subject):
        (outcome,) = explain(subject, text).outcomes
        faults = Faults(outcome.answer.contrl)
        check_reports(outcome.answer.contrl, outcome.answer.contrl.profile, faults, unwatched)
        subject_rules([outcome])(outcome.answer.contrl, faults)
        return [each.text for each in faults.all]

    assert [each.is_warning for each in review(text).faults] == [True]
    assert breaches(interchange(message(), message())) == []
    assert breaches(interchange()) == ["This message has a report already; it gets only one."]


def test_a_breach_that_repeats_is_placed_each_time_and_only_in_its_setting():
    accepted = "UCM+{}+" + INVOIC + "+7'"
    text = contrl(
        f"{UCF}+7'{accepted.format(1)}{rejection('UCS+0+12', 2)}'{rejection('UCS+0+12', 3)}'"
        f"UCF+G2+APP1+APP2+4+26'{accepted.format(1)}"
    )
    expected = [text.index("UCS+0") + 4, text.rindex("UCS+0") + 4, text.rindex("+7'") + 1]
    assert [each.place.span.start for each in review(text).errors] == expected


@pytest.mark.parametrize(
    ("syntax", "release", "family"),
    [("UNOB:4", "3", "dakosy"), ("UNOC:4", "3", "un"), ("UNOB:4", "96A", "un")],
)
def test_a_plain_receipt_is_not_dakosys(syntax, release, family):
    text = contrl(action="8", syntax=syntax, identifier=f"CONTRL:D:{release}:UN")
    assert read_contrls(read(text))[0].profile.family == family
