from contrl_viewer.compose import start
from contrl_viewer.compose.draft import changed
from contrl_viewer.compose.validation import validate
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import segment_place_at
from contrl_viewer.export.mails import copy_mail, reply_mail
from contrl_viewer.resend import edits
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.checking.todo import reported_tasks
from contrl_viewer.resend.excerpt import CopyExcerpt
from tests.resend.support import at, pair
from tests.support import BODY, contrl, interchange, message, read, rejection, reply_from_check

FAULTY = interchange(*(message(f"{BODY}QTY+47:12O'".replace("A1", f"A{n}"), n) for n in "12"))
REJECTED = contrl("".join(rejection("UCS+4'UCD+37+2:2'", n) for n in "12"))


def body(copy, outcome):
    library = Library()
    tasks = review(copy, reported_tasks(copy.original, outcome), CopyChecker(library))
    return copy_mail(tasks, library).body


def test_a_copy_s_mail_tells_what_is_corrected_and_what_is_not():
    copy, outcome = pair(FAULTY, REJECTED)
    copy = edits.set_reference(edits.set_value(*at(copy, 0, 4, 2, 2), "120"), "R2")
    assert body(copy, outcome).split("\n\n")[1:-1] == [
        "We are sending invoice A1 and invoice A2 again, in a new file with the reference R2. "
        "The first file had the reference R1.",
        "What was wrong:\n- Wrong kind of character in invoiced quantity: invoice A1",
        "What was changed:\n- Invoice A1: Invoiced quantity “12O” is now “120”",
        "Not corrected:\n- Wrong kind of character in invoiced quantity: invoice A2",
    ]


def test_a_copy_s_mail_keeps_letters_beyond_ascii():
    copy, outcome = pair(FAULTY, REJECTED)
    assert "“A1” is now “MÜ+1”" in body(edits.set_value(*at(copy, 0, 2, 3), "MÜ+1"), outcome)


def test_a_copy_s_mail_has_no_password():
    copy, outcome = pair(FAULTY.replace("+R1'", "+R1+SESAME'", 1), REJECTED)
    excerpt = CopyExcerpt(copy)
    header = segment_place_at(excerpt.interchange, excerpt.interchange.header.start)
    text = body(edits.set_value(excerpt, header.inside(7, 1), "SIMSIM"), outcome)
    assert "The envelope of the file was corrected" in text
    assert "SESAME" not in text and "SIMSIM" not in text


def test_a_copy_s_mail_does_not_weigh_a_place():
    text = body(*pair(FAULTY, contrl(rejection("UCS+99'UCD+39+2'"))))
    assert "- Data element too long: invoice A1" in text and "located" not in text
    assert "Nothing in the content was changed." in text


def test_a_rejection_without_a_reason_is_told_in_a_sentence():
    text = body(*pair(interchange(message(BODY)), contrl(rejection(""))))
    assert "No reason was given for rejecting invoice A1." in text
    assert "What was wrong" not in text


def test_a_new_qualifier_is_one_change():
    copy, outcome = pair(FAULTY, REJECTED)
    text = body(edits.set_value(*at(copy, 0, 4, 2, 1), "21"), outcome)
    assert "“47” is now “21”" in text and "12O" not in text


def test_a_reply_s_mail_tells_only_what_the_reply_says():
    subject, library = read(FAULTY).interchanges[0], Library()
    draft = reply_from_check(subject, start.usual_profile(subject), library)
    text = reply_mail(validate(draft, subject, library).outcome, "C7").body
    assert (
        "(code 37): invoice A1 and invoice A2, in 2 places" in text and "the reference C7." in text
    )
    draft = changed(draft, subject, lambda rewrite: rewrite.marker.receipt())
    text = reply_mail(validate(draft, subject, library).outcome, "C7").body
    assert "wrong" not in text and "again" not in text


def test_documents_with_one_number_are_told_apart():
    text = body(*pair(FAULTY.replace("A2", "A1"), REJECTED))
    assert "invoice A1 (message 1) and invoice A1 (message 2)" in text
