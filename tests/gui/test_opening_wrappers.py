import html

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from tests.gui.driver import selected
from tests.intake.wrappers import CONTRL, FORMS, NAME, SUBJECT, mail, outlook, sent, zipped

BOTH = {"order.edi": sent(SUBJECT), "reply.edi": sent(CONTRL)}
WINDOWS = 'application/x-qt-windows-mime;value="{}"'


def subjects(count):
    return {f"{n}.edi": sent(SUBJECT.replace("R1", f"R{n}")) for n in range(count)}


def names(user):
    files = (tab.pair.files for tab in user.window.tabs.all())
    pairs = [(subject, *(answers or [None])) for subject, answers in files]
    return [tuple(each and each.name for each in pair) for pair in pairs]


def paste(user, **formats):
    data = QMimeData()
    for kind, content in formats.items():
        data.setData("text/html" if kind == "html" else WINDOWS.format(kind), content)
    QApplication.clipboard().setMimeData(data)
    user.press("Ctrl+V")
    QApplication.clipboard().clear()


def test_an_outlook_mail_with_both_files_lands_on_the_value(user, write):
    user.drop(write("mail.msg", outlook("See UCS+5'UCD+39+5:1'", BOTH)))
    assert names(user) == [("order.edi in mail.msg", "reply.edi in mail.msg")]
    assert selected(user.tab.subject.source) == NAME


def states(user):
    table = user.tab.view.table
    lines = map(table.listing.lines.get, table.items)
    return {each.interchange: each.status for each in lines}


def test_a_waiting_contrl_picks_its_subject_from_an_archive(user, write):
    user.drop(write("d", CONTRL.replace("R1", "R3")))
    user.drop(write("run.zip", zipped(subjects(5))))
    assert names(user) == [("3.edi in run.zip", "d")]


def test_an_archive_of_many_opens_the_overview_and_answers_join_it(user, write):
    user.drop(write("run.zip", zipped(subjects(3))))
    assert (user.tab.title, len(states(user))) == ("run.zip", 3)
    user.drop(write("c", CONTRL), write("d", CONTRL.replace("R1", "R2")), write("e", CONTRL))
    assert states(user) == {"R0": "Unanswered", "R1": "Rejected", "R2": "Rejected"}
    user.press("Ctrl+F")
    user.type("R1")
    user.press("Return")
    assert (user.tab.title, selected(user.tab.subject.source)) == ("1.edi in run.zip", NAME)


def test_subjects_that_fit_alike_are_both_unknown(user, write):
    user.drop(write("z", zipped(BOTH | {"again.edi": sent(SUBJECT.replace("P1", "P2"))})))
    assert [each.status for each in user.tab.view.table.items] == ["unknown"] * 2
    user.press("Return")
    assert "may not be about this one" in user.notices()


def test_an_archive_that_outlook_hands_over_makes_an_overview_too(user):
    descriptor = b"\1\0\0\0" + bytes(72) + "run.zip".encode("utf-16-le").ljust(520, b"\0")
    content = zipped(subjects(3) | {"reply.edi": sent(CONTRL)})
    paste(user, FileGroupDescriptorW=descriptor, FileContents=content)
    assert states(user)["R1"] == "Rejected"
    user.press("Down", "Return")
    assert selected(user.tab.subject.source) == NAME


def test_a_part_is_reloaded_and_reopened_from_the_recent_cases(user, write, qtbot):
    files = BOTH
    user.drop(write("m.eml", mail("Hello", files)))
    write("m.eml", mail("Hello again", files | {"order.edi": sent(SUBJECT.replace("CO'", "KG'"))}))
    qtbot.waitUntil(lambda: "changed on disk" in user.notices())
    user.settle()  # the notice's button is shown one turn of the event loop later
    user.click_button("Reload")
    assert selected(user.tab.subject.source).endswith("& KG")
    user.press("Ctrl+W")
    user.click_button("order.edi  +  reply.edi")
    assert names(user) == [("order.edi in m.eml", "reply.edi in m.eml")]


def test_pasted_text_is_unwrapped_and_html_will_do(user):
    user.paste(FORMS["JSON"](CONTRL).decode())
    paste(user, html=f"<b>Hello</b><br>{html.escape(SUBJECT)}".encode())
    assert (user.current_row()[2], user.tab.case.diagnosis.notes) == (NAME, [])


def test_what_outlook_hands_over_without_a_file(user, asked):
    descriptor = b"\1\0\0\0" + bytes(72) + "reply.edi".encode("utf-16-le").ljust(520, b"\0")
    paste(user, FileGroupDescriptorW=descriptor, FileContents=sent(CONTRL))
    assert names(user) == [(None, "reply.edi")]
    paste(user, FileGroupDescriptorW=descriptor)
    assert "to the desktop first" in asked.told[0]


def test_the_search_looks_into_archives(user, write, tmp_path):
    write("archive/2026/run.zip", zipped(subjects(3)))
    user.paste(CONTRL)
    user.drop(tmp_path / "archive")
    assert selected(user.tab.subject.source) == NAME
    assert user.tab.title == "1.edi in run.zip"


def test_what_was_not_read_is_said_and_stays_among_the_notes(user, write):
    user.drop(write("m.eml", mail("Hello", BOTH | {"Result.pdf": b"%PDF-1.4"})))
    assert "Not read: Result.pdf" in user.window.statusBar().currentMessage()
    assert sum("Result.pdf" in each for each in user.tab.case.diagnosis.notes) == 1
    assert "Result.pdf" not in user.notices()


def test_what_was_not_read_beside_an_acceptance_gets_a_notice(user, write):
    accepting = CONTRL[: CONTRL.index("UCM")] + "UNT+3+1'UNZ+1+C1'"
    files = BOTH | {"reply.edi": sent(accepting), "Result.pdf": b"%PDF-1.4"}
    user.drop(write("m.eml", mail("Hello", files)))
    assert "Not read: Result.pdf (a PDF document). Look there" in user.notices()
