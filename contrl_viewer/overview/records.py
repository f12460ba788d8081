"""What is remembered of each file: references, numbers and times, but no content."""

from collections.abc import Iterator, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import Any, NamedTuple

from contrl_viewer.answers.answer import Answer, AnswerKind, Role
from contrl_viewer.answers.quotes import is_distinctive
from contrl_viewer.answers.reading import holds_only_answers
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message, Party
from contrl_viewer.edifact.naming import document_heading, noun_for
from contrl_viewer.wording import shortened

_ACKNOWLEDGEMENT_REQUEST, _TEST_INDICATOR = 10, 12  # 0031 and 0035 in the UNB


Naming = tuple[str, list[str], list[str], bool]
"""A `Name` in plain values: value, roles, the types that it cannot mean, and whether it binds."""


class Position(NamedTuple):
    """Where an interchange or an answer is saved."""

    file: str  # its path, or a name for what was pasted
    member: str
    document: int  # among those of the file
    number: int  # among the document's interchanges, or its answers

    @property
    def path(self) -> Path:
        return Path(self.file, self.member)


class Heading(NamedTuple):
    type: str
    noun: str  # which tells an invoice from a credit note
    number: str
    reference: str  # of the message, if it could tell it from those of other interchanges

    @property
    def name(self) -> str:
        return f"{self.noun} {shortened(self.number, 35)}"


class Sent(NamedTuple):
    digest: str  # the same for all its copies
    position: Position
    is_whole: bool  # neither cut off nor quoted in a text
    reference: str
    parties: tuple[Party, Party]
    prepared: str
    asks_for_answer: bool
    is_test: bool
    headings: list[Heading]


class Received(NamedTuple):
    """One answer. Its reference and parties are those that it gives for its subject."""

    digest: str
    position: Position
    is_whole: bool
    reference: str
    parties: tuple[Party, Party]
    prepared: str
    own_reference: str
    speaker: str
    is_way_sure: bool
    is_receipt: bool
    rejects: bool
    names: list[list[Naming]]  # for each ruling, where it has no reference


class FileRecord(NamedTuple):
    sent: Sequence[Sent] = ()
    received: Sequence[Received] = ()
    problems: Sequence[str] = ()


def record_of(
    file: str, documents: Sequence[tuple[Document, list[Answer]]], problems: list[str]
) -> FileRecord:
    sent, received, problems = [], list[Received](), [*problems]
    for place, (document, answers) in enumerate(documents):
        for number, each in enumerate(document.interchanges):
            is_subject = each.header and not holds_only_answers(each)
            if is_subject and (each.trailer or (each.message_count and not document.is_prose)):
                sent.append(_sent(each, document, Position(file, document.member, place, number)))
            problems += _doubts_on(each, document, bool(answers))
        received += _received(answers, document, Position(file, document.member, place, 0))
    return FileRecord(sent, received, [*dict.fromkeys(problems)])


def _doubts_on(interchange: Interchange, document: Document, is_answer: bool) -> Iterator[str]:
    if document.is_prose and (is_answer or document.member or document.is_text):
        return
    if interchange.header and not interchange.trailer:
        name = f"interchange {shortened(interchange.reference)}".rstrip()
        yield f"{document.name} may be half written: {name} has no UNZ."
    elif not (interchange.header or is_answer):
        yield f"{document.name} has segments without a UNB, which belong to no interchange."


def digest_of(interchange: Interchange) -> str:
    """Copies may differ in their line breaks, and in whether they spell out the UNA."""
    start = interchange.header.start if interchange.header else interchange.start
    data = interchange.tokenizer.data[start : interchange.stop]
    return _digest(data.translate(None, b"\r\n").rstrip())


def _digest(data: bytes) -> str:
    return blake2b(data, digest_size=12).hexdigest()


def _sent(interchange: Interchange, document: Document, position: Position) -> Sent:
    assert interchange.header is not None
    return Sent(
        digest_of(interchange),
        position,
        interchange.trailer is not None and not document.is_prose,
        interchange.reference,
        (interchange.sender, interchange.recipient),
        interchange.prepared,
        interchange.header.value(_ACKNOWLEDGEMENT_REQUEST).strip() not in ("", "0"),
        interchange.header.value(_TEST_INDICATOR).strip() == "1",
        [*map(_heading, interchange.messages())],
    )


def _heading(message: Message) -> Heading:
    if message.is_package:
        return Heading("", "package", "", "")
    kind, number = document_heading(message.interchange.tokenizer, message.extent)
    reference = message.reference if is_distinctive(message.reference) else ""
    return Heading(message.type, noun_for(message.type, kind), number, reference)


def _received(answers: list[Answer], document: Document, first: Position) -> Iterator[Received]:
    digests, seen = dict[Interchange, str](), dict[str, int]()
    for number, answer in enumerate(answers):
        root, holder = answer.root, document.interchange_near(answer.span.start)
        if holder not in digests:
            is_text = answer.kind == AnswerKind.ERROR_TEXT
            digests[holder] = _digest(document.source.data) if is_text else digest_of(holder)
        digest = digests[holder]
        seen[digest] = seen.get(digest, 0) + 1
        names = [
            [
                (
                    name.value,
                    [role.name for role in name.roles],
                    sorted(name.not_of),
                    name.is_binding,
                )
                for name in each.names
            ]
            for each in root.children
            if each.names and not root.reference
        ]
        yield Received(
            f"{digest}.{seen[digest]}{'!' * bool(answer.damage)}",
            first._replace(number=number),
            holder.trailer is not None and not document.is_prose,
            root.reference,
            root.parties,
            answer.prepared,
            holder.reference,
            root.speaker,
            root.is_way_sure,
            answer.effect == Effect.RECEIPT and not answer.errors,
            any(each.effect == Effect.REJECT for each in (root, *root.below())),
            names,
        )


def names_in(sent: Sent) -> Iterator[tuple[str, str, str]]:
    """The values by which an answer may name it, each with its role and its type of message."""
    yield sent.reference, Role.INTERCHANGE.name, ""
    for heading in sent.headings:
        yield heading.number, Role.DOCUMENT.name, heading.type
        yield heading.reference, Role.MESSAGE.name, heading.type


def restored(stored: list[Any]) -> FileRecord:
    """From what JSON has made of a record."""
    sent, received, problems = stored
    return FileRecord(
        [
            Sent._make([*_envelope(each), *each[6:8], [*map(Heading._make, each[8])]])
            for each in sent
        ],
        [Received._make([*_envelope(each), *each[6:]]) for each in received],
        problems,
    )


def _envelope(stored: list[Any]) -> tuple[object, ...]:
    digest, position, is_whole, reference, (sender, recipient), prepared = stored[:6]
    parties = Party(*sender), Party(*recipient)
    return digest, Position(*position), is_whole, reference, parties, prepared
