"""A message is resent whole, though the partner may have rejected only one transaction in it."""

from collections.abc import Iterator, Mapping

from contrl_viewer.answers.answer import Role, Ruling
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.names import transactions_in
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.resend.changes import name_of
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.parts import Key
from contrl_viewer.wording import counted, listed, shortened

_MOST_TOLD = 2


def spared_transactions(outcome: Outcome) -> dict[Key, tuple[str, ...]]:
    """For each message of which single transactions are rejected: the numbers of the others."""
    named: dict[Message, set[str]] = {}
    for part in outcome.parts:
        for ruling in part.answer.root.below():
            if ruling.names and ruling.effect != Effect.ACCEPT and part.targets:
                whole = part.targets.of(ruling).certain
                if whole and whole.message:
                    named.setdefault(whole.message, set()).update(_numbers(ruling, whole.message))
    spared = {}
    for message, numbers in named.items():
        held = transactions_in(message) if numbers else {}
        if numbers & held.keys():
            spared[message.index] = tuple(each for each in held if each not in numbers)
    return spared


def _numbers(ruling: Ruling, message: Message) -> Iterator[str]:
    """A reference that may be one of several things is the message's own, if it can be."""
    own = message.reference, message.document_number
    for name in ruling.names:
        if Role.TRANSACTION in name.roles and not (name.roles[1:] and name.value in own):
            yield name.value


def transaction_warnings(copy: Copy, spared: Mapping[Key, tuple[str, ...]]) -> Iterator[str]:
    """Of those that are still in the copy."""
    left = {}
    for key, numbers in spared.items():
        message = CopyExcerpt(copy, key).message(key) if key in copy.edited else None
        held = transactions_in(message) if message else numbers
        if still := [shortened(each) for each in numbers if each in held]:
            left[key] = still
    for key, still in [*left.items()][:_MOST_TOLD]:
        noun, them = ("transactions", "them") if still[1:] else ("transaction", "it")
        yield (
            f"The answer rejects only part of {name_of(copy, key)}. The partner may have taken "
            f"{noun} {listed(still, limit=3)} already, and would get {them} twice."
        )
    if len(left) > _MOST_TOLD:
        yield f"The same holds for {counted(len(left) - _MOST_TOLD, 'more message')}."
