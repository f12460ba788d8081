"""Which messages an answer means by references that may each be one of several things."""

from functools import cache
from typing import NamedTuple

from contrl_viewer.answers.answer import Name, Role, Ruling
from contrl_viewer.answers.quotes import is_distinctive
from contrl_viewer.diagnose.pairing.references import ByReference
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.segment import Segment

# The segments that open a transaction, with the element of its number.
TRANSACTIONS = {"IDE": 3, "EQD": 3, "CNI": 2, "DOC": 3}


class Named(NamedTuple):
    messages: list[Message]  # all of the interchange, if only that is named
    matched: dict[Name, Role]

    @property
    def is_sure(self) -> bool:
        """A message reference such as 1 is in every interchange."""
        return any(
            role != Role.MESSAGE or is_distinctive(name.value)
            for name, role in self.matched.items()
        )


class NameIndex:
    def __init__(self, interchange: Interchange) -> None:
        self._interchange = interchange
        self._by_role = cache(self._index)

    def find(self, ruling: Ruling) -> Named | None:
        """None if nothing has its names, or they contradict each other."""
        matched: dict[Name, Role] = {}
        messages: list[Message] | None = None
        for name in ruling.names:
            role, found = next(
                ((role, found) for role in name.roles if (found := self._with(name, role))),
                (None, []),
            )
            if role is None:
                if name.is_binding:
                    return None
                continue
            matched[name] = role
            both = found if messages is None else [*filter(set(found).__contains__, messages)]
            if not both and (name.is_binding or role == Role.DOCUMENT):
                return None
            messages = both or messages
        named = Named(messages or [], matched)
        # A document that is not here outweighs a message reference that happens to be.
        is_refuted = not named.is_sure and any(
            each.roles == (Role.DOCUMENT,) for each in ruling.names
        )
        return named if messages and not is_refuted else None

    def _with(self, name: Name, role: Role) -> list[Message]:
        interchange, value = self._interchange, name.value
        if role == Role.INTERCHANGE:
            return [*interchange.messages()] if value == interchange.reference else []
        if role == Role.CONTENT:
            return [each for each in interchange.messages() if _holds(each, value)]
        found = self._by_role(role).find(value)
        return [each for each in found if each.type not in name.not_of]

    def _index(self, role: Role) -> ByReference[Message]:
        messages = self._interchange.messages()
        if role == Role.TRANSACTION:
            return ByReference(
                (number, each) for each in messages for number in transactions_in(each)
            )
        return ByReference(
            (each.reference if role == Role.MESSAGE else each.document_number, each)
            for each in messages
        )


def _holds(message: Message, value: str) -> bool:
    interchange = message.interchange
    release = interchange.characters.release
    data = interchange.tokenizer.unwrapped(*message.extent).replace(release, b"")
    return value.encode(interchange.tokenizer.codec, "replace").replace(release, b"") in data


def transactions_in(message: Message) -> dict[str, Segment]:
    segments = message.interchange.segments_in(message.extent)
    numbered = (
        (each.value(TRANSACTIONS[each.tag]), each) for each in segments if each.tag in TRANSACTIONS
    )
    return {number: each for number, each in numbered if number}
