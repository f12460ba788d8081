"""An answer: who says what of which interchange and which messages."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, StrEnum
from typing import NamedTuple

from contrl_viewer.answers.claim import Claim
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.report import UCM, Level
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import listed, shortened


class AnswerKind(StrEnum):
    CONTRL = "contrl"
    APERAK = "aperak"
    ERROR_TEXT = "error_text"  # a translator's
    NOTE = "note"  # anyone's words that quote the subject

    @property
    def noun(self) -> str:
        return {"error_text": "error text", "note": "text"}.get(self) or self.upper()


class Role(Enum):
    """What a reference may be the reference of."""

    INTERCHANGE = "the interchange's reference"
    DOCUMENT = "the document number"
    MESSAGE = "the message reference"
    TRANSACTION = "a transaction"
    CONTENT = "a value"


class Name(NamedTuple):
    """A reference whose meaning only the subject can settle."""

    label: str  # such as RFF+ACW
    value: str
    roles: tuple[Role, ...]  # the likeliest first
    is_binding: bool = False  # if nothing has it, the answer is about something else
    not_of: frozenset[str] = frozenset()  # message types that only refer to such a document

    @property
    def is_transaction(self) -> bool:
        return self.roles == (Role.TRANSACTION,)


@dataclass(slots=True, eq=False)
class Ruling:
    """What is said of an interchange, a group or a message."""

    level: Level
    speaker: str  # the segment or text that says it, as a sentence calls it
    reference: str = ""
    effect: Effect | None = None
    basis: str = ""  # why it has that effect, or none
    span: Span | None = None  # in the answer's text
    _: KW_ONLY
    names: tuple[Name, ...] = ()  # where it has no reference
    identifier: tuple[str, ...] = ("",)
    parties: tuple[Party, Party] = (Party(""), Party(""))  # as in the subject
    routes: tuple[str, str] = ("", "")  # their routing addresses
    is_way_sure: bool = False  # the answer's own envelope bears out who sent to whom
    action: str = ""  # the code behind its effect
    is_package: bool = False
    is_implied: bool = False  # the answer lacks it, though what is below it needs it
    has_errors: bool = False
    blames_header: bool = False  # so it may well call the message by another type
    hides_rejections: bool = False  # it says that parts are rejected, but not which
    group: "Ruling | None" = None
    children: Sequence["Ruling"] = ()

    def below(self) -> Iterator["Ruling"]:
        for child in self.children:
            yield child
            yield from child.children


@dataclass(slots=True, eq=False)
class ReportedError:
    claim: Claim
    owner: Ruling
    span: Span | None  # in the answer's text
    is_accepted: bool = False  # it caused no rejection
    texts: Sequence[str] = ()  # the partner's own words
    leader: "ReportedError | None" = None  # a finer or more telling report of the same fault


@dataclass(eq=False)
class Answer:
    kind: AnswerKind
    document: Document
    span: Span
    root: Ruling
    errors: list[ReportedError]
    effect: Effect | None  # as a whole. Only the root's own extends to messages that are not named
    _: KW_ONLY
    partner: str = ""  # the ID under which choices for its sender are remembered
    prepared: str = ""  # as "2026-01-05 09:05"
    texts: Sequence[str] = ()  # all of the partner's own words that are worth a note
    damage: str = ""  # why a rejection may have been lost from it
    remark: str = ""  # what its verdict means, where that could be misunderstood
    profile: str = ""

    @property
    def needs_message(self) -> bool:
        """Whether it reports on segments without saying of which message."""
        return any(each.is_implied and each.level is UCM for each in self.root.children)

    @property
    def subject_name(self) -> str:
        root = self.root
        sender, recipient = root.parties
        parties = (
            f" from {sender} to {recipient}"
            if any(map(any, root.parties)) or root.reference
            else ""
        )
        if root.is_implied and not any(each.names for each in root.children):
            return "an interchange that it does not name"
        if root.reference or self.kind == AnswerKind.CONTRL:
            return f"interchange {shortened(root.reference) or '(no reference)'}{parties}"
        named = [each for ruling in root.children for each in ruling.names]
        values = dict.fromkeys(shortened(each.value) for each in named)
        documents = listed([*values], limit=3) or "a document that it does not name"
        return f"the interchange{parties} with {documents}"
