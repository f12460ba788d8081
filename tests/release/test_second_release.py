"""What version 1.1 stored. It wrote all that is in `1.1/stored`, with paths kept relative."""

import json
import shutil
from pathlib import Path

import pytest

from contrl_viewer.directory.library import Library
from contrl_viewer.storage import troubles
from contrl_viewer.storage.settings import Partner, load_partner
from tests.directory.small_guide import IDENTIFIER
from tests.gui.conftest import asked, launch, shows_text, user  # noqa: F401
from tests.support import interchange, message

HERE = Path(__file__).parent / "1.1"


@pytest.fixture(autouse=True)
def stored(home, monkeypatch):
    shutil.copytree(HERE / "stored", home)
    monkeypatch.chdir(HERE)


def test_its_guide_opens_whole(run, write):
    (summary,) = Library().guide_summaries()
    assert str(summary) == "PARCEL 1.0a: 12 segment layouts, edition of 05.01.2026"
    body = "DTM+137:202601050800?+00:303'NAD+MS+123::9'NAD+MR+123::9'LIN++Z01'RFF+Z11:123'"
    for text, status in ((body, 0), (body.replace("MS+123", "MS+123456"), 1)):
        path = write("parcel.edi", interchange(message(text, identifier=IDENTIFIER)))
        assert run("check", path).status == status
    assert troubles.take_untold() == []


def test_its_partner_keeps_the_accepted_file(run):
    assert load_partner("BUYER") == Partner(profile="un3", accepted_file="accepted.edi")
    assert run("explain", "subject.edi", "contrl.edi").status == 1
    assert troubles.take_untold() == []


def test_its_draft_of_a_reply_opens_whole(user):  # noqa: F811
    user.window.starter.recover()
    user.settle()
    session = user.tab.session
    assert session.draft.text == json.loads((HERE / "stored/drafts/1.json").read_bytes())["text"]
    assert (session.interchange.reference, session.doubt) == ("R1", "")


def test_its_draft_of_a_copy_opens_whole(user):  # noqa: F811
    user.window.resend_starter.recover()
    user.settle()
    session = user.tab.session
    text = session.copy.content().decode("latin-1").replace("\n", "")
    assert (session.copy.reference, session.copy.selection.included) == ("NEW1", [0, 1, 2, 3])
    # A segment was inserted, one deleted, one moved and a value typed; in message 2, raw text.
    assert "102'RFF+ON:Ä-1'NAD+BY+++MÜLLER+UNIT 1234 MILL LANE'MOA+77:1'QTY+47:120'UNT+8+1'" in text
    assert "DRY VAN'NAD+SU+++KÃ\x96LN'QTY+47:10'UNT+7+2'" in text
    assert session.outcome and "recovered" in user.notices()
