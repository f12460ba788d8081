"""Deciding which interchange a CONTRL answers."""

from dataclasses import dataclass
from enum import StrEnum

from contrl_viewer.contrl.reader import Contrl, holds_only_contrls
from contrl_viewer.contrl.report import Report
from contrl_viewer.edifact.envelope import Interchange, Party
from contrl_viewer.wording import listed, quoted, shortened

_REFERENCE_LENGTH = 14


class MatchKind(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    FORCED = "forced"


@dataclass(frozen=True)
class Likeness:
    distance: int  # 0 where all is as it should be
    notes: tuple[str, ...] = ()

    @property
    def kind(self) -> MatchKind:
        return MatchKind.EXACT if self.distance <= 1 else MatchKind.PARTIAL

    @property
    def names_same_parties(self) -> bool:
        return self.distance < _OTHER_PARTIES


_OTHER_PARTIES, _UNNAMED = 8, 16


@dataclass(frozen=True)
class Match:
    kind: MatchKind
    interchanges: list[Interchange]  # several where the CONTRL cannot tell them apart
    notes: tuple[str, ...] = ()


def loosened(reference: str) -> str:
    """A reference as it may come back: cut to length, without zeros in front, in other case."""
    return reference.strip()[:_REFERENCE_LENGTH].lstrip("0").upper()


def likeness(root: Report, reference: str, sender: Party, recipient: Party) -> Likeness | None:
    """How well a UCI fits a UNB; None if it names another reference."""
    if loosened(root.reference) != loosened(reference):
        return None
    parties = _party_likeness(root.parties, (sender, recipient))
    if root.reference == reference:
        return parties
    note = f"The UCI writes the reference {quoted(reference)} as {quoted(root.reference)}."
    return Likeness(parties.distance + 2, (note, *parties.notes))


def _party_likeness(named: tuple[Party, Party], actual: tuple[Party, Party]) -> Likeness:
    def ids(parties: tuple[Party, Party]) -> list[str]:
        return [party.identification.strip().lstrip("0") for party in parties]

    if named == actual:
        return Likeness(0)
    if ids(named) == ids(actual):
        pairs = zip(named, actual, strict=True)
        if all(one in (other, Party(other.identification)) for one, other in pairs):
            return Likeness(1, ("The UCI leaves out the qualifiers of the parties.",))
        return Likeness(2, ("The UCI writes the parties' IDs or qualifiers differently.",))
    if ids(named) == ids(actual)[::-1]:
        return Likeness(4, ("The UCI has sender and recipient swapped.",))
    note = (
        f"The reference fits, but the UCI names {named[0]} and {named[1]}, while the interchange "
        f"goes from {actual[0]} to {actual[1]}. Is this the right file?"
    )
    return Likeness(_OTHER_PARTIES, (note,))


def _likeness_to(root: Report, interchange: Interchange) -> Likeness | None:
    if root.is_implied:
        return Likeness(_UNNAMED, ("The CONTRL has no UCI, so it may answer another interchange.",))
    if interchange.header:
        return likeness(root, interchange.reference, interchange.sender, interchange.recipient)
    if interchange.reference and loosened(interchange.reference) != loosened(root.reference):
        return None
    return Likeness(_UNNAMED, ("The subject has no UNB, so the CONTRL may answer another one.",))


class Matcher:
    def __init__(self, interchanges: list[Interchange]) -> None:
        self.subjects = [each for each in interchanges if not holds_only_contrls(each)]
        self._by_reference: dict[str, list[Interchange]] = {}
        for interchange in self.subjects:
            key = loosened(interchange.reference) if interchange.header else ""
            self._by_reference.setdefault(key, []).append(interchange)

    def match(self, contrl: Contrl) -> Match | None:
        root = contrl.root
        keys = dict.fromkeys((loosened(root.reference), ""))
        candidates = [each for key in keys for each in self._by_reference.get(key, [])]
        candidates = self.subjects if root.is_implied else candidates
        known = {each: _messages_known(root, each) for each in candidates if len(candidates) > 1}
        ranked = [
            ((found.distance, -known.get(each, 0), not each.message_count), each, found)
            for each in candidates
            if (found := _likeness_to(root, each))
        ]
        if not ranked:
            return None
        best, _, found = min(ranked, key=lambda entry: entry[0])
        twins = [each for rank, each, _ in ranked if rank == best]
        return Match(found.kind, twins, found.notes)

    def force(self, contrl: Contrl) -> Match | None:
        if not self.subjects:
            return None
        chosen = max(self.subjects, key=lambda each: _messages_known(contrl.root, each))
        note = (
            f"The CONTRL answers {contrl.subject_name}. It was applied to "
            f"{describe(chosen)} at your request, so its positions may mislead."
        )
        return Match(MatchKind.FORCED, [chosen], (note,))

    def mismatch(self, contrls: list[Contrl], subject_name: str) -> str:
        wanted = listed(list(dict.fromkeys(each.subject_name for each in contrls)), limit=3)
        held = listed([describe(each) for each in self.subjects], limit=3) or "only CONTRL messages"
        return f"The CONTRL answers {wanted}, but {subject_name} holds {held}."


def _messages_known(root: Report, interchange: Interchange) -> int:
    named = {child.reference for child in root.children[:8]}
    return len(named.intersection(interchange.references)) if named else 0


def describe(interchange: Interchange) -> str:
    name = f"interchange {shortened(interchange.reference)}".rstrip()
    if interchange.header is None:
        return f"{name} without a UNB" if interchange.reference else "an interchange without a UNB"
    return f"{name} from {interchange.sender} to {interchange.recipient}"
