"""Anyone's words as an answer. They give no verdict; the places they quote are only offered."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from contrl_viewer.answers.answer import Answer, AnswerKind, ReportedError, Ruling
from contrl_viewer.answers.claim import Claim, Pointer, Quotation
from contrl_viewer.answers.quotes import Mention, mentions
from contrl_viewer.contrl.codes import Meaning
from contrl_viewer.contrl.report import UCI, UCM, UCS
from contrl_viewer.edifact.characters import none_of
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, tracked, unwatched

_MOST_MESSAGES = 5  # a value that more messages have tells none of them apart
_LONGEST_SENTENCE = 300
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-ZÄÖÜ])|\n\s*\n")
_MEANING = Meaning(
    "",
    "Mentioned in the text",
    "The text quotes this, and gives no error code.",
    "Read what the text says of it, and correct it if that is what is asked.",
)


def note_answer(
    document: Document, subject: Interchange, progress: Progress = unwatched
) -> Answer | None:
    codec = document.interchanges[0].tokenizer.codec
    text = document.source.data.decode(codec, "surrogateescape")
    segments = [
        each
        for message in _likely(text, subject, progress)
        for each in subject.segments_in(message.extent)
        if each.tag not in ("UNH", "UNT")
    ]
    parties = {subject.sender.identification, subject.recipient.identification}
    found = {
        mention: [*filter(None, dict.fromkeys(subject.message_at(each.start) for each in places))]
        for mention, places in mentions(text, segments).items()
        if mention.is_segment or mention.text not in parties
    }
    rulings: dict[Message, Ruling] = {}
    errors = []
    for mention, messages in _narrowed(found).items():
        if not mention.is_segment and len(messages) > _MOST_MESSAGES:
            continue
        start = len(text[: mention.start].encode(codec, "surrogateescape"))
        span = Span(start, start + len(mention.text.encode(codec, "replace")))
        quotation = (
            Quotation(segment=mention.text)
            if mention.is_segment
            else Quotation(values=(mention.text,))
        )
        claim = Claim(UCS, "", (_MEANING,), Pointer(quotation=quotation), is_in_words=True)
        for message in messages[:_MOST_MESSAGES]:
            ruling = rulings.setdefault(
                message,
                Ruling(UCM, "text", message.reference, identifier=tuple(message.identifier)),
            )
            errors.append(ReportedError(claim, ruling, span, texts=[_sentence_at(text, mention)]))
    root = Ruling(
        UCI,
        "text",
        subject.reference,
        parties=(subject.sender, subject.recipient),
        children=[*rulings.values()],
    )
    remark = "A text gives no verdict. These are only the places that it mentions."
    whole = Span(0, len(document.source.data))
    return (
        Answer(
            AnswerKind.NOTE,
            document,
            whole,
            root,
            errors,
            None,
            partner=subject.recipient.identification,
            remark=remark,
        )
        if errors
        else None
    )


def _narrowed(found: dict[Mention, list[Message]]) -> dict[Mention, list[Message]]:
    """Where a text names documents, what else it quotes is sought in those, and comes first."""
    numbers = {
        mention: named
        for mention, messages in found.items()
        if (named := [each for each in messages if each.document_number == mention.text])
    }
    named_messages = set(chain.from_iterable(numbers.values()))
    others = {
        mention: [each for each in messages if each in named_messages] or messages
        for mention, messages in found.items()
        if mention not in numbers
    }
    return others | numbers


def _likely(text: str, subject: Interchange, progress: Progress) -> Iterator[Message]:
    """Those that share a long word or a tag with the text, which spares splitting the others."""
    words = set(re.findall(rb"[A-Za-z0-9]{2,}", text.encode("ascii", "replace")))
    values = re.compile(none_of(subject.characters.special) + rb"{4,}")
    has_segments = re.search(r"\b[A-Z]{3}\+", text)

    @lru_cache(maxsize=1 << 16)
    def is_in_text(value: bytes) -> bool:
        own = re.findall(rb"[A-Za-z0-9]{2,}", value)
        return bool(own) and words.issuperset(own)

    for index in tracked(range(subject.message_count), progress, 256):
        message = subject.message(index)
        if (has_segments and index < 1000) or any(
            map(is_in_text, values.findall(subject.tokenizer.unwrapped(*message.extent)))
        ):
            yield message


def _sentence_at(text: str, mention: Mention) -> str:
    end = mention.start + len(mention.text)
    before = _SENTENCE_END.split(
        text[max(mention.start - _LONGEST_SENTENCE, 0) : mention.start] + "X"
    )[-1][:-1]
    after = _SENTENCE_END.split(text[end - 1 : end + _LONGEST_SENTENCE])[0][1:]
    return " ".join(f"{before}{mention.text}{after}".split())
