"""An APERAK as an answer.

Communities use its references differently, so each is tried in every role that it has been seen in.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from contrl_viewer.answers.answer import Answer, AnswerKind, Name, ReportedError, Role, Ruling
from contrl_viewer.answers.claim import Claim, Pointer, Quotation
from contrl_viewer.contrl.codes import NO_REASON, Effect, Meaning, plain_code
from contrl_viewer.contrl.report import UCI, UCM
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import message_place
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.wording import sentences, shortened, visible

APERAK = "APERAK"
_ACCEPT, _REJECT, _RECEIPT = Effect.ACCEPT, Effect.REJECT, Effect.RECEIPT
# By the element of the BGM: its document name (1001), function (1225) and response type (4343).
_VERDICTS = {
    2: {"312": _ACCEPT, "313": _REJECT, "963": _REJECT},
    4: dict.fromkeys(("6", "29", "30", "34"), _ACCEPT) | dict.fromkeys(("12", "27"), _REJECT),
    5: {"AP": _ACCEPT, "CA": _ACCEPT, "RE": _REJECT},
}
_NO_ERROR = ("0", "100", "OK")  # as some write in an ERC of an acceptance
_OWN = ("DM", "LI", "Z07", "Z08", "TN")  # qualifiers that name no message
_OF_DOCUMENTS = ("AGO", "ON", "IV", "AAN", "AGG", "APQ", "AAK", "DQ", "DOC")
_ENERGY_GUIDE = re.compile(r"\d\.\d[a-z]?")


class _Reference(NamedTuple):
    qualifier: str
    value: str
    line: str = ""


@dataclass
class _Part:
    """The head, or one ERC with all that follows it."""

    first: Segment
    references: list[_Reference] = field(default_factory=list)
    texts: dict[str, list[list[str]]] = field(default_factory=lambda: defaultdict(list))  # by topic

    @property
    def code(self) -> str:
        """It is sometimes in the wrong component."""
        return next(filter(None, self.first.components(2)), "").strip()

    @property
    def words(self) -> list[str]:
        lines = (
            each
            for topic, texts in self.texts.items()
            if topic not in ("ABO", "Z02")
            for each in texts
        )
        return [*filter(None, (sentences(*each) for each in lines))]

    def reference(self, qualifier: str) -> str:
        return next((each.value for each in self.references if each.qualifier == qualifier), "")


def aperak_answer(message: Message, document: Document, library: Library) -> Answer:
    head, *parts = _parts(message)
    interchange, beginning = message.interchange, head.first
    stated = {
        _VERDICTS[at].get(beginning.value(at).strip()) for at in _VERDICTS if beginning.tag == "BGM"
    } - {None}
    effect = stated.pop() if len(stated) == 1 else None
    faults = [each for each in parts if effect == _REJECT or plain_code(each.code) not in _NO_ERROR]
    listed_documents = [each for each in head.references if each.qualifier == "DOC"]
    if effect is None and not (stated or faults):
        effect = _RECEIPT

    # Without a verdict, a list of documents beside errors that name others tells the two apart.
    is_mixed = (
        effect is None
        and not stated
        and listed_documents
        and all(each.references for each in faults)
    )
    reader = _Reader(message, head, library)
    rulings = [
        reader.ruling(each, _REJECT if is_mixed else effect, uses_head=not is_mixed)
        for each in faults
    ]
    errors = [*map(reader.error, faults, rulings)]
    if is_mixed or not faults:
        named = [_Part(beginning, [each]) for each in listed_documents] or parts or [head]
        others = [
            reader.ruling(
                each,
                _RECEIPT if is_mixed else effect,
                has_errors=False,
                uses_head=not listed_documents,
            )
            for each in named
        ]
        bare = Claim(UCM, "", (NO_REASON,), Pointer())
        errors += [
            ReportedError(bare, each, each.span, texts=head.words)
            for each in others
            if effect == _REJECT
        ]
        rulings += others
    parties = (interchange.recipient, interchange.sender)
    root = Ruling(
        UCI, APERAK, reader.interchange_reference(parts), parties=parties, children=rulings
    )
    has_verdict = effect is not None or is_mixed
    return Answer(
        *(
            AnswerKind.APERAK,
            document,
            message.extent,
            root,
            errors,
            _REJECT if is_mixed else effect,
        ),
        partner=interchange.sender.identification,
        prepared=interchange.prepared,
        texts=[*head.words, *(text for each in parts if each not in faults for text in each.words)],
        damage="" if message.trailer else "The APERAK has no trailer (UNT) and may be cut off",
        remark=("It only confirms the receipt." if effect == _RECEIPT else "")
        if has_verdict
        else "Its BGM gives no clear verdict.",
    )


def _parts(message: Message) -> list[_Part]:
    segments = [*message.interchange.segments_in(message.extent)]
    parts = [_Part(next((each for each in segments if each.tag == "BGM"), segments[0]))]
    for segment in segments:
        if segment.tag == "ERC":
            parts.append(_Part(segment))
        elif segment.tag == "RFF" and (value := segment.value(2, 2).strip()):
            parts[-1].references.append(_Reference(segment.value(2), value, segment.value(2, 3)))
        elif segment.tag == "DOC" and (value := segment.value(3).strip()):
            parts[-1].references.append(_Reference("DOC", value))
        elif segment.tag == "FTX":
            parts[-1].texts[segment.value(2)].append(
                segment.components(min(segment.elements.used, 5))
            )
    return parts


class _Reader:
    def __init__(self, message: Message, head: _Part, library: Library) -> None:
        self._message, self._head = message, head
        self._rulebook = library.rulebook_for(message)
        self._is_energy = bool(
            _ENERGY_GUIDE.fullmatch(self._rulebook.subset) or head.reference("ACE")
        )

    def interchange_reference(self, parts: list[_Part]) -> str:
        """Some write the message's reference into every RFF."""
        reference = self._head.reference("ACE")
        is_echo = any(each.reference("ACW") == each.reference("AGO") == reference for each in parts)
        return "" if is_echo else reference

    def ruling(
        self, part: _Part, effect: Effect | None, *, uses_head: bool, has_errors: bool = True
    ) -> Ruling:
        references = [(each, part is self._head) for each in part.references]
        references += [
            (each, True) for each in self._head.references if uses_head and part is not self._head
        ]
        names = [
            self._name(*each) for each in references if each[0].qualifier not in (*_OWN, "ACE")
        ]
        if transaction := part.reference("TN") or self._head.reference("TN"):
            names.append(Name("RFF+TN", transaction, (Role.TRANSACTION,)))
        basis = "The APERAK says so." if effect else "The APERAK reports an error, but no verdict."
        return Ruling(
            UCM,
            APERAK,
            "",
            effect,
            basis,
            part.first.span,
            names=tuple(dict.fromkeys(names)),
            has_errors=has_errors,
        )

    def _name(self, reference: _Reference, is_in_head: bool) -> Name:
        qualifier = reference.qualifier
        roles = [Role.DOCUMENT, *[Role.INTERCHANGE] * is_in_head, Role.MESSAGE, Role.TRANSACTION]
        if qualifier == "ACW" and not is_in_head:
            roles = [Role.MESSAGE, Role.DOCUMENT, Role.TRANSACTION]
        elif qualifier in _OF_DOCUMENTS:
            roles = [Role.DOCUMENT, *[Role.MESSAGE] * (qualifier == "AGO")]
        is_binding = qualifier in ("AGO", "DOC") or (is_in_head and qualifier == "ACW")
        label = qualifier if qualifier == "DOC" else f"RFF+{shortened(qualifier, 8)}"
        return Name(label, reference.value, tuple(roles), is_binding)

    def error(self, part: _Part, ruling: Ruling) -> ReportedError:
        name, segment, *_ = *next(iter(part.texts["Z02"]), []), "", ""
        position = name if name.isdigit() else None
        quotation = Quotation(
            part.reference("TN")
            or part.reference("Z07")
            or ("" if self._is_energy else part.reference("ACW")),
            next((each.line for each in part.references if each.line), ""),
            segment,
            tuple(value for each in part.texts["ABO"] for value in each if value),
            name="" if position else name,
            words=sentences(*part.words),
        )
        claim = Claim(
            UCM,
            part.code,
            (self._meaning(part),),
            Pointer(position, quotation=quotation),
            is_in_words=True,
        )
        return ReportedError(claim, ruling, part.first.span, ruling.effect == _ACCEPT, part.words)

    def _meaning(self, part: _Part) -> Meaning:
        advice = (
            "Correct what the partner names, or ask them about it, and send the document again."
        )
        guide, place = self._rulebook.guide, message_place(self._message).at_segment(part.first)
        if guide and (title := self._rulebook.codes_at(place.inside(2, 1)).get(part.code)):
            return Meaning(
                part.code,
                visible(title),
                f"That is its meaning in {guide.name}.",
                advice,
                guide.name,
            )
        meaning = "It is the partner's or its community's own; the UN has no list of these."
        return Meaning(part.code, "Application error", meaning, advice)
