"""Telling the subject from its CONTRL among the files that were given."""

from contrl_viewer.contrl.reader import contrl_share, holds_only_contrls, read_contrls
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.edifact.document import Document
from contrl_viewer.errors import InputError
from contrl_viewer.wording import listed, shortened


def sort_out(documents: list[Document]) -> tuple[Document | None, Document | None]:
    """The subject and the reply, whichever order they came in."""
    if len(documents) == 1:
        document = documents[0]
        if not contrl_share(document):
            return document, None
        matcher = Matcher(document.interchanges)
        if not matcher.subjects:
            return None, document
        # A mail may hold both; a CONTRL among other messages usually answers something else.
        holds_both = any(map(holds_only_contrls, document.interchanges))
        return document, document if holds_both else None
    subject, contrl_file = sorted(documents, key=contrl_share)
    if not contrl_share(contrl_file):
        raise InputError(_no_contrl(documents))
    if contrl_share(subject) and _matches(subject, contrl_file) > _matches(contrl_file, subject):
        return contrl_file, subject
    return subject, contrl_file


def belong_together(subject: Document, contrl_file: Document) -> bool:
    try:
        return _matches(contrl_file, subject) > 0
    except InputError:
        return False


def _matches(contrl_file: Document, subject: Document) -> int:
    matcher = Matcher(subject.interchanges)
    return sum(matcher.match(contrl) is not None for contrl in read_contrls(contrl_file))


def _no_contrl(documents: list[Document]) -> str:
    held = [
        f"{each.name} holds {listed([*map(shortened, each.message_types())]) or 'no messages'}"
        for each in documents
    ]
    text = f"Neither file is a CONTRL: {listed(held)}."
    if any("APERAK" in each.message_types() for each in documents):
        text += " An APERAK reports business errors, not positions, and cannot be applied."
    return text
