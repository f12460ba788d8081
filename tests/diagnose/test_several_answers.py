"""One verdict for each document, over answers of every kind."""

from textwrap import fill

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contrl_viewer.diagnose.diagnosis import diagnose
from contrl_viewer.diagnose.status import Status
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import unpack
from contrl_viewer.resend.selection import Selection
from tests.intake.wrappers import mail
from tests.support import aperak, contrl, interchange, message, read, reference_file, rejection

NUMBERS = st.integers(1, 4)
SUBJECT = interchange(
    *(message(f"BGM+380+INV-70{n}+9'RFF+ON:PO-5550{n}'", str(n)) for n in range(1, 5))
)


def error_text(number):
    return (
        f"Error encountered during parsing. The Edifact transaction set with id '{number}' "
        "contained in interchange (without group) with id 'R1', with sender id 'ACME', "
        "receiver id 'BUYER' is being suspended with following errors:\n"
        "Error: 1 (Field level error)\nSegmentID: RFF\nPosition in TS: 3\n"
        f"Data Value: PO-5550{number}\n12: Invalid value in data element"
    )


def refusal(number):
    return aperak("ERC+7'FTX+AAO+++Unknown order'", f"INV-70{number}")


def approval(number):
    return aperak(document=f"INV-70{number}", function="29")


# Each with the messages that it rejects.
ANSWERS = st.one_of(
    st.sampled_from([(contrl(), []), (contrl(action="8"), []), (contrl(action="4"), [1, 2, 3, 4])]),
    NUMBERS.map(lambda n: (contrl(rejection(reference=n)), [n])),
    NUMBERS.map(lambda n: (refusal(n), [n])),
    NUMBERS.map(lambda n: (approval(n), [])),
    NUMBERS.map(lambda n: (error_text(n), [n])),
    NUMBERS.map(lambda n: (f"We cannot find order PO-5550{n}.", [])),
)


def outcome_of(*texts):
    found = (unpack(text.encode(), f"answer {n}", or_texts=True) for n, text in enumerate(texts))
    answers = [(each.documents or each.texts)[0] for each in found]
    (outcome,) = diagnose(read(SUBJECT), answers, Library()).outcomes
    return outcome


def statuses(outcome):
    return [each.status for each in outcome.statuses.messages]


@given(st.lists(ANSWERS, min_size=1, max_size=4), st.data())
def test_no_mix_or_order_of_answers_accepts_what_one_of_them_rejects(answers, data):
    outcome = outcome_of(*(text for text, _rejected in answers))
    for number in (n for _text, rejected in answers for n in rejected):
        assert statuses(outcome)[number - 1] == "rejected"
        assert outcome.rejects and not outcome.headline.startswith("Accepted")
        assert all(statuses(part)[number - 1] != "accepted" for part in outcome.parts)
    shuffled = outcome_of(*(text for text, _rejected in data.draw(st.permutations(answers))))
    assert (shuffled.verdict, statuses(shuffled)) == (outcome.verdict, statuses(outcome))


def test_answers_stand_in_order_of_time():
    outcome = outcome_of(refusal(2), contrl())
    assert [each.answer.kind for each in outcome.parts] == ["contrl", "aperak"]
    assert statuses(outcome) == ["accepted", "rejected", "accepted", "accepted"]


@pytest.mark.parametrize("beside", [[], [contrl()], [contrl(action="8")], [approval(1)]])
@pytest.mark.parametrize("answer", [refusal(2), error_text(2)])
def test_a_copy_takes_only_what_was_rejected_and_asks_about_nothing_else(answer, beside):
    outcome = outcome_of(answer, *beside)
    selection = Selection.of(outcome.subject, outcome)
    assert (selection.included, selection.undecided) == ([1], [])


@pytest.mark.parametrize(
    ("guide", "options"),
    [
        ("APERAK_2.1h.docx", []),
        ("pdf/BDEW_APERAK_2.1i.pdf", ["--partner=BUYER", "--message=APERAK"]),
    ],
)
def test_an_imported_guide_gives_an_aperak_code_its_meaning(run, write, guide, options):
    body = "BGM+313+K1'RFF+ACE:R1'ERC+Z10'RFF+ACW:2'RFF+AGO:INV-702'"
    text = interchange(message(body, "1", "APERAK:D:07B:UN:2.1h"), parties="BUYER:ZZ+ACME:ZZ")
    files = write("sent.edi", SUBJECT), write("aperak.edi", text)
    assert "ID unbekannt" not in run("explain", *files).out
    run("guide", "import", reference_file(f"guides/{guide}"), *options)
    assert "ID unbekannt" in run("explain", *files).out


@pytest.mark.parametrize(
    ("answer", "rejected"),
    [
        (aperak("RFF+ACW:INV-703'ERC+7'", "INV-701"), [0, 2]),
        (aperak("ERC+7'RFF+IV:INV-703'", "INV-701").replace("ACW:", "IV:INV-703'RFF+IV:"), [2]),
        (aperak("RFF+ON:INV-702'ERC+7'", "INV-701").replace("ACW", "IV"), [0]),
        (error_text(3).partition("\n")[2], [2]),
        (fill(error_text(3), 40, initial_indent="> ", subsequent_indent="> "), [2]),
    ],
    ids=["two documents", "one of two", "an order's number", "no first sentence", "quoted mail"],
)
def test_an_answer_rejects_the_documents_that_it_means(answer, rejected):
    outcome = outcome_of(contrl(), answer)
    assert outcome.statuses.having(Status.REJECTED) == rejected
    assert all(each.is_located for each in outcome.findings)


@pytest.mark.parametrize(
    "answer",
    [
        refusal(2).replace("260105", "260103"),
        refusal(2).replace("BUYER", "OTHER"),
        aperak("ERC+7'", "1").replace("260105", "260905"),
        error_text(9).partition("\n")[2],
    ],
    ids=["older", "another partner", "a bare reference, months later", "a value that is not there"],
)
def test_an_answer_that_fits_only_by_chance_is_not_applied(answer):
    assert outcome_of(answer).match is None


def test_a_text_is_about_the_document_that_it_names():
    outcome = outcome_of("In INV-703 the segment RFF+ON:PO-55503 is wrong.")
    assert outcome.findings[0].place.tag == "RFF"
    selection = Selection.of(outcome.subject, outcome)
    assert (selection.included, selection.undecided) == ([], [2])


def test_a_complaint_beside_an_acceptance_is_told(run, write):
    words = "We cannot use order PO-55502."
    assert outcome_of(contrl(), words).headline == "Accepted, but a text mentions 1 place"
    both = write("mail.eml", mail(words, {"reply.edi": contrl().encode()}))
    assert words in run("explain", write("sent.edi", SUBJECT), both).out
