"""Telling subjects from their answers among the files that were given."""

from typing import NamedTuple

from contrl_viewer.answers.reading import (
    answer_share,
    holds_only_answers,
    is_only_words,
    read_answers,
    read_notes,
)
from contrl_viewer.contrl.reader import contrl_share, holds_only_contrls
from contrl_viewer.diagnose.pairing.matching import Matcher, describe
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Contents, Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.wording import listed, shortened


class CaseFiles(NamedTuple):
    """Either may be lacking, and one document may be both."""

    subject: Document | None
    answers: tuple[Document, ...] = ()

    @property
    def documents(self) -> list[Document]:
        return [*dict.fromkeys(filter(None, (self.subject, *self.answers)))]


def usable(contents: Contents) -> list[Document]:
    """The documents of one file that may be a subject or an answer.

    Words count only where the file has no other answer, since a cover mail names documents too.
    """
    documents = without_quotes(contents.documents) + [
        each for each in contents.texts if not is_only_words(each)
    ]
    words = [each for each in contents.texts if is_only_words(each)]
    if not words or any(map(answer_share, documents)):
        return documents
    return documents + [
        each for each in words if not documents or any(read_notes(each, one) for one in documents)
    ]


def sort_out(documents: list[Document]) -> CaseFiles:
    """For one document, or two that are meant for each other, whichever order they came in."""
    if len(documents) == 1:
        document = documents[0]
        if not answer_share(document) or (is_only_words(document) and not document.is_text):
            return CaseFiles(document)
        subjects = [each for each in document.interchanges if not holds_only_answers(each)]
        if document.is_excerpt or not subjects:
            return CaseFiles(None, (document,))
        # A mail may hold both; a CONTRL among other messages usually answers something else.
        return CaseFiles(document, (document,) * (len(subjects) < len(document.interchanges)))
    subject, answer = sorted(documents, key=answer_share)
    if not answer_share(answer):
        raise InputError(_no_answer(documents))
    if answer_share(subject) and not subject.is_text:
        forward, backward = _count_named(answer, subject), _count_named(subject, answer)
        if backward > forward and not answer.is_text:
            return CaseFiles(answer, (subject,))
        if forward or not _are_both_answers(subject, answer):
            return CaseFiles(subject, (answer,))
    return (
        CaseFiles(None, tuple(documents))
        if answer_share(subject)
        else CaseFiles(subject, (answer,))
    )


def may_be_subject(document: Document) -> bool:
    """An APERAK may be answered in its turn; a CONTRL or a text may not."""
    if document.is_excerpt and answer_share(document):
        return not document.is_text and is_only_words(document)
    return not all(map(holds_only_contrls, document.interchanges))


def _are_both_answers(one: Document, other: Document) -> bool:
    """Such as a partner's CONTRL and its APERAK."""
    senders = {each.interchanges[0].sender for each in (one, other)}
    return len(senders) == 1 and all(map(holds_only_answers, one.interchanges))


def are_meant_as_pair(documents: list[Document]) -> bool:
    """Two files that the user picked, or a wrapper's one subject and one answer."""
    return len(documents) == 2 and (
        documents[0].path != documents[1].path
        or bool(answer_share(documents[0])) != bool(answer_share(documents[1]))
    )


def without_quotes(documents: list[Document]) -> list[Document]:
    """Of the documents in one wrapper, drops segments that only quote a file beside them."""
    if len(documents) == 1:
        return documents
    has_contrl = any(contrl_share(each) for each in documents if not each.is_excerpt)
    return [
        each
        for each in documents
        if not each.is_excerpt
        or (not is_only_words(each) and not (contrl_share(each) and has_contrl))
    ] or documents


def pair_up(documents: list[Document]) -> list[CaseFiles]:
    """Each subject with all its answers; then the answers that fit none, and the other subjects."""
    documents = _distinct(documents)
    singles = [sort_out([each]) for each in documents]
    subjects = [*filter(may_be_subject, documents)]
    holders = {interchange: each for each in subjects for interchange in each.interchanges}
    matcher = Matcher(list(holders))
    answered: dict[Document, list[Document]] = {}
    alone = []
    for document, single in zip(documents, singles, strict=True):
        fitting = [holders[each] for each in _answered(document, matcher)] if single.answers else []
        if is_only_words(document):
            fitting = [
                each for each in subjects if not each.is_excerpt and read_notes(document, each)
            ]
        for subject in [document] if document in fitting else dict.fromkeys(fitting):
            answered.setdefault(subject, []).append(document)
        alone += [single] * (not fitting)
    cases = [CaseFiles(subject, tuple(answers)) for subject, answers in answered.items()]
    return cases + sorted(
        (each for each in alone if each.documents[0] not in answered),
        key=lambda each: not each.answers,
    )


def _distinct(documents: list[Document]) -> list[Document]:
    """A wrapper's copy of a file that is also there by itself, or in another, adds no choice."""
    kept = {each.source.data: each for each in reversed(documents) if each.origin}
    kept |= {each.source.data: each for each in documents if kept and not each.origin}
    return [each for each in documents if not each.origin or kept[each.source.data] is each]


def _answered(answer_file: Document, matcher: Matcher) -> list[Interchange]:
    try:
        matches = map(matcher.match, read_answers(answer_file, Library()))
    except InputError:
        return []
    return [interchange for match in matches if match for interchange in match.interchanges]


def summary(interchange: Interchange) -> str:
    """What tells it from the others in a list of choices, the most telling first."""
    kinds = listed([*map(shortened, filter(None, dict.fromkeys(interchange.types)))], limit=3)
    return ", ".join(filter(None, [interchange.prepared, kinds, describe(interchange)]))


def subject_of(answer_file: Document, subjects: list[Document]) -> Document | None:
    """That which fits best; of equals, the first."""
    subjects = [each for each in subjects if each.source.data != answer_file.source.data]
    if is_only_words(answer_file):
        quoted = {
            each: len(
                {error.span for note in read_notes(answer_file, each) for error in note.errors}
            )
            for each in subjects
        }
        return max(filter(quoted.__getitem__, quoted), key=quoted.__getitem__, default=None)
    matcher = Matcher([interchange for each in subjects for interchange in each.interchanges])
    answered = set(_answered(answer_file, matcher))
    return next((each for each in subjects if answered.intersection(each.interchanges)), None)


def belong_together(subject: Document, answer_file: Document) -> bool:
    if is_only_words(answer_file):
        return bool(read_notes(answer_file, subject))
    return bool(_answered(answer_file, Matcher(subject.interchanges)))


def _count_named(answer_file: Document, subject: Document) -> int:
    if is_only_words(answer_file):
        return len(read_notes(answer_file, subject))
    return sum(map(Matcher(subject.interchanges).names, read_answers(answer_file, Library())))


def _no_answer(documents: list[Document]) -> str:
    held = [
        f"{each.name} holds {listed([*map(shortened, each.message_types())]) or 'no messages'}"
        for each in documents
    ]
    return f"Neither file is a CONTRL or another answer: {listed(held)}."
