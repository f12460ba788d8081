import pytest

from contrl_viewer.bundled import sample_pair
from contrl_viewer.gui.comparison.cells import OURS, THEIRS
from contrl_viewer.storage.settings import load_partner
from tests.diagnose.precedents.test_precedents import changed, invoice
from tests.support import contrl, interchange, message, rejection

FAULTY = changed("EUR", "USD").replace("RFF+ON:P4'", "")
CURRENCY = rejection("UCS+7'UCD+12+2:2'")


@pytest.fixture
def opened(user, write):
    def open_pair(reports=CURRENCY, accepted=3, body=FAULTY):
        others = (message(invoice(n), str(n + 1)) for n in range(1, accepted + 1))
        subject = write("sent.edi", interchange(message(body), *others))
        user.drop(subject, write("contrl.edi", contrl(reports)))
        return user.tab

    return open_pair


@pytest.fixture
def earlier(write):
    return write("earlier.edi", interchange(message(invoice(1)), reference="R0"))


def current(user):
    index = user.tab.sides.currentIndex()
    assert user.tab.sides.viewport().rect().contains(user.tab.sides.visualRect(index))
    return [index.siblingAtColumn(side).data() for side in (OURS, THEIRS)]


def test_it_opens_on_the_reported_place_and_steps_through_the_differences(
    user, opened, qtmodeltester
):
    opened()
    user.press("Ctrl+T")
    assert "Invoice RE-4 differs in 2 ways" in user.tab.banner.headline.text()
    assert current(user) == ["CUX+2:USD:4'", "CUX+2:EUR:4'"]
    assert user.tab.sides.place.value == "USD"
    user.press("F8")
    assert current(user)[OURS] == "RFF+ON is missing"
    assert user.window.tools.step_label.text() == "2 of 2"
    user.press("Ctrl+L")
    assert user.tab.sides.model().rowCount() == 2
    assert current(user)[OURS] == "RFF+ON is missing"
    qtmodeltester.check(user.tab.sides.model())


def test_any_value_can_be_asked_about_and_shown_in_the_inspector(user, opened):
    inspector = opened()
    user.press("Ctrl+T", "Right")
    assert "All 3 accepted invoices have the same value" in user.tab.remark.text()
    sides = user.tab.sides
    layout = sides.layouts(1)[THEIRS]
    (box,) = layout.boxes(layout.cell.parts[3, 1, 1])
    corner = sides.visualRect(sides.model().index(1, THEIRS)).topLeft()
    user.click(sides.viewport(), corner + box.center().toPoint())
    assert "no habit" in user.tab.remark.text()
    user.press("Return")
    assert user.tab is inspector
    assert inspector.subject.place.value == "RE-4"
    user.press("Ctrl+T")
    assert user.window.tabs.count() == 2


def test_a_rejection_without_a_position_opens_on_the_first_difference(user, opened):
    opened(rejection())
    user.press("Ctrl+T")
    assert current(user)[OURS] == "RFF+ON is missing"


def test_a_place_far_down_a_long_message_is_in_view(user, opened):
    body = changed("PRI+AAA:3000.5", "PRI+AAB:3000.5", lines=6000)
    opened(rejection("UCS+9008'UCD+12+2:1'"), body=body)
    user.press("Ctrl+T")
    assert current(user)[OURS] == "PRI+AAB:3000.5'"
    assert current(user)[THEIRS].startswith("PRI+AAA")


def test_an_accepted_file_is_offered_remembered_and_forgotten(user, opened, earlier):
    opened(accepted=0)
    user.press("Ctrl+T")
    assert user.tab.banner.headline.text() == "There is no accepted invoice to compare with"
    user.asked.files = [earlier]
    user.click_button("Accepted file…")
    assert current(user) == ["CUX+2:USD:4'", "CUX+2:EUR:4'"]
    user.click_button("Remember for this partner")
    assert load_partner("BUYER").accepted_file == str(earlier)

    user.press("Ctrl+W", "Ctrl+W")
    assert "“EUR”" in opened(accepted=0).finding.explanation
    user.press("Ctrl+T")
    assert "remembered for BUYER" in user.notices()
    user.click_button("Forget it")
    assert load_partner("BUYER").accepted_file == ""
    assert user.tab.comparison is None


def test_choosing_a_file_in_the_inspector_opens_the_comparison(user, opened, earlier):
    inspector = opened(accepted=0)
    user.asked.files = [earlier]
    user.press("Ctrl+Shift+T")
    assert "earlier.edi" in user.notices()
    assert current(user)[THEIRS] == "CUX+2:EUR:4'"
    assert "“EUR”" in inspector.finding.explanation


@pytest.mark.parametrize(
    ("name", "words"),
    [("sent.edi", "is the rejected file itself"), ("contrl.edi", "has no INVOIC:D:96A message")],
)
def test_a_file_that_shows_nothing_is_refused(user, opened, tmp_path, name, words):
    inspector = opened()
    user.asked.files = [tmp_path / name]
    user.press("Ctrl+Shift+T")
    assert words in user.asked.told[0]
    assert user.tab is inspector


def test_it_outlives_the_inspector_tab(user, opened):
    inspector = opened()
    user.press("Ctrl+T")
    with user.qtbot.waitSignal(inspector.destroyed):
        user.window.tabs.close_tab(inspector)
    user.press("F8", "Return")
    assert current(user)[OURS] == "RFF+ON is missing"
    assert not user.tab.file_button.isVisible()


def test_the_sample_has_a_rejection_that_only_the_accepted_invoices_explain(user):
    user.drop(*sample_pair())
    user.press(*["F8"] * 5)
    assert "All 8 accepted invoices have “EUR”" in user.tab.finding.explanation
    user.click_button("Compare")
    assert [each.lacking or each.place.value for each in user.tab.comparison.points] == [
        "USD",
        "RFF+ON",
    ]
