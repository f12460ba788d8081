"""An APERAK as an answer.

Communities use its references differently, so each is tried in every role that it has been seen in.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from contrl_viewer.answers.answer import Answer, AnswerKind, Name, ReportedError, Role, Ruling
from contrl_viewer.answers.claim import Claim, Pointer, Quotation
from contrl_viewer.contrl.codes import NO_REASON, Effect, Meaning, plain_code
from contrl_viewer.contrl.report import UCI, UCM
from contrl_viewer.directory.guide import Guide
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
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
_ERROR_CODE = "9321"
_NO_ERROR = ("0", "100", "OK")  # as some write in an ERC of an acceptance
_OWN = ("DM", "LI", "Z07", "Z08", "TN")  # qualifiers that name no message
_OF_DOCUMENTS = ("AGO", "ON", "IV", "AAN", "AGG", "APQ", "AAK", "DQ", "DOC")
_TYPES_NAMED = {"ON": "ORDERS", "IV": "INVOIC", "AAK": "DESADV", "DQ": "DESADV"}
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
    rulings, errors = [], []
    for fault in faults:
        for ruling in reader.rulings(
            fault, _REJECT if is_mixed else effect, uses_head=not is_mixed
        ):
            rulings.append(ruling)
            errors.append(reader.error(fault, ruling))
    if is_mixed or not faults:
        named = [_Part(beginning, [each]) for each in listed_documents] or parts or [head]
        others = [
            replace(ruling, has_errors=False)
            for each in named
            for ruling in reader.rulings(
                each, _RECEIPT if is_mixed else effect, uses_head=not listed_documents
            )
        ]
        bare = Claim(UCM, "", (NO_REASON,), Pointer())
        errors += [
            ReportedError(bare, each, each.span, texts=head.words)
            for each in others
            if effect == _REJECT
        ]
        rulings += others
    parties = (interchange.recipient, interchange.sender)
    reference = reader.interchange_reference(parts)
    root = Ruling(UCI, APERAK, reference, parties=parties, is_way_sure=True, children=rulings)
    has_verdict = effect is not None or is_mixed
    return Answer(
        AnswerKind.APERAK,
        document,
        message.extent,
        root,
        errors,
        _REJECT if is_mixed else effect,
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
        self._head, rulebook = head, library.rulebook_for(message)
        is_edition = bool(_ENERGY_GUIDE.fullmatch(rulebook.subset))
        self._is_energy = is_edition or bool(head.reference("ACE"))
        # The codes keep their meaning from one edition to the next.
        editions = library.guides_of(APERAK) if is_edition and not rulebook.guide else []
        guides = [rulebook.guide] if rulebook.guide else editions
        self._codes = {each.name: _error_codes(each) for each in guides}  # by their source
        if pdf := library.pdf_guide(message.interchange.sender, APERAK):
            self._codes[pdf.name] = pdf.codes_of(_ERROR_CODE)

    def interchange_reference(self, parts: list[_Part]) -> str:
        """Some write the message's reference into every RFF."""
        reference = self._head.reference("ACE")
        is_echo = any(each.reference("ACW") == each.reference("AGO") == reference for each in parts)
        return "" if is_echo else reference

    def rulings(self, part: _Part, effect: Effect | None, *, uses_head: bool) -> Iterator[Ruling]:
        """One for each document: references that share a qualifier name several."""
        head = self._head
        by_qualifier: dict[object, list[Name]] = {}
        for each in (part, *[head] * (uses_head and part is not head)):
            # An error's own document narrows down those of the head.
            own = [
                one.qualifier
                for one in part.references
                if one.qualifier in _OF_DOCUMENTS and each is not part
            ]
            for reference in each.references:
                if reference.qualifier not in (*_OWN, "ACE", *own):
                    name = self._name(reference, each is head)
                    by_qualifier.setdefault((reference.qualifier, each is head), []).append(name)
        if transaction := part.reference("TN") or head.reference("TN"):
            by_qualifier["TN"] = [Name("RFF+TN", transaction, (Role.TRANSACTION,))]
        lists = [[*dict.fromkeys(each)] for each in by_qualifier.values()]
        count = max(map(len, lists), default=1)
        basis = "The APERAK says so." if effect else "The APERAK reports an error, but no verdict."
        for number in range(count):
            names = tuple(each[number % len(each)] for each in lists if len(each) in (1, count))
            yield Ruling(
                UCM, APERAK, "", effect, basis, part.first.span, names=names, has_errors=True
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
        own = _TYPES_NAMED.get(qualifier)
        not_of = frozenset(_TYPES_NAMED.values()) - {own} if own else frozenset()
        return Name(label, reference.value, tuple(roles), is_binding, not_of)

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
            (self._meaning(part.code, is_accepted=ruling.effect == _ACCEPT),),
            Pointer(position, quotation=quotation),
            is_in_words=True,
        )
        return ReportedError(claim, ruling, part.first.span, ruling.effect == _ACCEPT, part.words)

    def _meaning(self, code: str, *, is_accepted: bool) -> Meaning:
        advice = "Correct what the partner names, or ask them about it"
        advice += (
            ". It need not be sent again." if is_accepted else ", and send the document again."
        )
        for source, codes in self._codes.items():
            if title := codes.get(code):
                meaning = f"That is its meaning in {visible(source)}."
                return Meaning(code, visible(title), meaning, advice, source)
        meaning = "It is the partner's own, or its community's; their APERAK guide explains it."
        return Meaning(code, "Application error", meaning, advice)


def _error_codes(guide: Guide) -> Mapping[str, str]:
    layouts = (each.layout for each in guide.segments if each.name == "ERC" and each.layout)
    specs = (each.elements[0].component(1) for each in layouts if each.elements)
    return {code: title for each in specs if each for code, title in each.codes.items()}
