"""Finding the answers in a document. A further kind of answer is one more reader here."""

import re
from collections.abc import Iterator

from contrl_viewer.answers.answer import Answer
from contrl_viewer.answers.from_contrl import contrl_answer
from contrl_viewer.contrl.reader import contrl_share, holds_only_contrls, read_contrls
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.progress import Progress, stage, tracked, unwatched

_SIGN_OF_ERROR_TEXT = re.compile(
    rb"(?i)SegmentID|Error encountered during|edifact\b.{0,600}\d ?\(", re.DOTALL
)


def read_answers(
    document: Document, library: Library, progress: Progress = unwatched
) -> list[Answer]:
    """All but notes, which only a subject can make answers."""
    contrls = read_contrls(document, stage(progress, 0, 0.6))
    answers: list[Answer] = [
        contrl_answer(each, document, stage(progress, 0.6, 1)) for each in contrls
    ]
    if messages := [*_aperaks(document)]:
        from contrl_viewer.answers.from_aperak import aperak_answer

        answers += (aperak_answer(each, document, library) for each in tracked(messages, progress))
    return answers + _error_texts(document)


def read_notes(
    document: Document, subject: Document, progress: Progress = unwatched
) -> list[Answer]:
    from contrl_viewer.answers.from_note import note_answer

    return [*filter(None, (note_answer(document, each, progress) for each in subject.interchanges))]


def answer_share(document: Document) -> float:
    """How surely it is an answer and no subject, from 0 to 1. An APERAK can be either."""
    if document.is_text or _error_texts(document):
        return 1
    count = sum(each.message_count for each in document.interchanges)
    return (
        contrl_share(document)
        or sum(0.5 for _ in _aperaks(document)) / max(count, 1)
        or 0.1 * document.is_excerpt
    )


def is_only_words(document: Document) -> bool:
    """Whether it is an answer only if it quotes a subject."""
    is_structured = contrl_share(document) or any(_aperaks(document)) or _error_texts(document)
    return document.is_excerpt and not is_structured


def holds_only_answers(interchange: Interchange) -> bool:
    is_stray_header = not (interchange.message_count or interchange.trailer)
    return (
        is_stray_header or holds_only_contrls(interchange) or set(interchange.types) == {"APERAK"}
    )


def _aperaks(document: Document) -> Iterator[Message]:
    for interchange in document.interchanges:
        if "APERAK" in interchange.types:
            yield from (each for each in interchange.messages() if each.type == "APERAK")


def _error_texts(document: Document) -> list[Answer]:
    if not (document.is_excerpt and _SIGN_OF_ERROR_TEXT.search(document.source.data)):
        return []
    from contrl_viewer.answers.from_error_text import error_text_answers

    return error_text_answers(document)
