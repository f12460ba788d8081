import shutil
import subprocess

import pytest
from PySide6.QtWidgets import QApplication

from contrl_viewer import __version__
from contrl_viewer.gui.dialogs.code_list import CodeReference
from contrl_viewer.gui.shell.crash import CrashHandler
from contrl_viewer.storage.drafts import load_draft
from tests.support import SAMPLE_CONTRL, SAMPLE_SUBJECT, contrl, draft_paths, interchange


def test_one_finding_or_all_are_copied_as_text(user):
    user.drop(SAMPLE_SUBJECT, SAMPLE_CONTRL)
    user.press("Ctrl+Shift+C")
    assert QApplication.clipboard().text().count("Error ") == 1
    user.press("Ctrl+Shift+A")
    text = QApplication.clipboard().text()
    assert (text.splitlines()[0], text.count("Error ")) == ("Partly rejected: 4 of 12 messages", 7)


@pytest.fixture
def wrong_password(user, write):
    subject = write("a.edi", interchange(rest="+SESAME"))
    user.drop(subject, write("b.edi", contrl(action="4+11+UNB+7:1")))
    return subject


def test_export_as_html(user, asked, wrong_password, tmp_path):
    asked.save_path = tmp_path / "report.html"
    user.press("Ctrl+E")
    page = asked.save_path.read_text("utf-8")
    assert ("Error 11: Password invalid" in page, "SESAME" in page) == (True, False)
    asked.save_path = wrong_password
    user.press("Ctrl+E")
    assert "never overwritten" in asked.told[0]


def test_export_as_pdf(user, asked, wrong_password, tmp_path):
    asked.save_path = tmp_path / "report.pdf"
    user.press("Ctrl+P")
    assert asked.save_path.read_bytes().startswith(b"%PDF")
    if shutil.which("pdftotext") is None:
        pytest.skip("pdftotext is needed to read the PDF back")
    text = subprocess.check_output(["pdftotext", asked.save_path, "-"]).decode()
    assert ("Password invalid" in " ".join(text.split()), "SESAME" in text) == (True, False)


def test_the_code_reference_is_searchable(user):
    user.press("F1")
    codes = user.window.findChild(CodeReference).codes
    user.qtbot.keyClicks(codes.search, "trailing")
    assert [codes.list.item(n).text()[:8] for n in range(codes.list.count())] == [
        "Error 44",
        "Error 45",
    ]


def test_about_shows_versions_and_notices(user):
    user.choose("about")
    facts = user.dialog.facts.text()
    assert all(each in facts for each in ("Qt 6.", "compressed-rtf 1.", "striprtf 0."))
    assert "Lesser General Public License" in user.dialog.notices.toPlainText()
    user.press("Escape")


def test_an_unexpected_error_is_shown_logged_without_contents_and_spares_the_draft(
    user, asked, home
):
    user.drop(SAMPLE_SUBJECT)
    user.press("Ctrl+R")
    user.qtbot.keyClicks(user.tab.editor, "JUST TYPED")
    try:
        int("CONFIDENTIAL")
    except ValueError as error:
        CrashHandler(user.window.rescue)(ValueError, error, error.__traceback__)
    log = (home / "errors.log").read_text()
    assert f"{__version__}: ValueError" in log
    assert "CONFIDENTIAL" not in log + asked.told[0]
    assert "JUST TYPED" in load_draft(*draft_paths()).work["text"]
