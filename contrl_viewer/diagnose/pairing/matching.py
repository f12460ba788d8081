"""Deciding which interchange an answer is about."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from functools import cache
from itertools import islice
from operator import attrgetter, itemgetter

from contrl_viewer.answers.answer import Answer, AnswerKind, Ruling
from contrl_viewer.contrl.reader import holds_only_contrls
from contrl_viewer.contrl.report import UCI, Level
from contrl_viewer.diagnose.pairing.names import NameIndex
from contrl_viewer.diagnose.pairing.references import ByReference, loosened, spellings
from contrl_viewer.diagnose.pairing.times import ACROSS_TIME_ZONES, delay_between, latest_before
from contrl_viewer.edifact.envelope import Interchange, Party
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.wording import listed, quoted, shortened


class MatchKind(StrEnum):
    EXACT = "exact"
    PARTIAL = "partial"
    FORCED = "forced"


@dataclass(frozen=True)
class MatchQuality:
    distance: int  # 0 where all is as it should be
    notes: tuple[str, ...] = ()

    @property
    def kind(self) -> MatchKind:
        return MatchKind.EXACT if self.distance <= 1 else MatchKind.PARTIAL

    @property
    def names_same_parties(self) -> bool:
        return self.distance < _OTHER_PARTIES


_OTHER_PARTIES, _UNNAMED = 8, 16
_TELLING_REPORTS = 8
_WAIT_FOR_A_MESSAGE_REFERENCE = timedelta(days=14)
_PREPARED = attrgetter("prepared")


@dataclass(frozen=True)
class Match:
    kind: MatchKind
    interchanges: list[Interchange]  # several where the CONTRL cannot tell them apart
    notes: tuple[str, ...] = ()
    doubt: str = ""  # why the answer may be about another interchange, and so accepts nothing

    @property
    def are_copies(self) -> bool:
        """Whether it makes no difference which of the interchanges is meant."""
        texts = (each.tokenizer.unwrapped(each.start, each.stop) for each in self.interchanges)
        first = next(texts) if len(self.interchanges) > 1 else None
        return first is None or all(each == first for each in texts)


def _quality(root: Ruling, reference: str, sender: Party, recipient: Party) -> MatchQuality | None:
    """How well a UCI fits a UNB; None if it names another reference."""
    if loosened(root.reference) not in spellings(reference):
        return None
    parties = party_quality(root, (sender, recipient))
    if parties is None or root.reference == reference:
        return parties
    note = (
        f"The {root.speaker} writes the reference {quoted(reference)} as {quoted(root.reference)}."
    )
    return MatchQuality(parties.distance + 2, (note, *parties.notes))


def party_quality(root: Ruling, actual: tuple[Party, Party]) -> MatchQuality | None:
    """None for an answer to what came the other way: both sides may well count from 1."""

    def ids(parties: tuple[Party, Party]) -> list[str]:
        return [party.identification.strip().lstrip("0") for party in parties]

    named, speaker = root.parties, root.speaker
    is_unqualified = speaker != UCI and ids(named) == ids(actual)  # only a UCI must repeat them
    if named == actual or is_unqualified:
        return MatchQuality(0)
    if ids(named) == ids(actual):
        pairs = zip(named, actual, strict=True)
        if all(one in (other, Party(other.identification)) for one, other in pairs):
            return MatchQuality(1, ("The UCI leaves out the qualifiers of the parties.",))
        return MatchQuality(2, ("The UCI writes the parties' IDs or qualifiers differently.",))
    if ids(named) == ids(actual)[::-1]:
        note = f"The {speaker} has sender and recipient swapped."
        return None if root.is_way_sure else MatchQuality(4, (note,))
    note = (
        f"The reference fits, but the {speaker} names {named[0]} and {named[1]}, while the "
        f"interchange goes from {actual[0]} to {actual[1]}. Is this the right file?"
    )
    return MatchQuality(_OTHER_PARTIES, (note,))


def _quality_to(root: Ruling, interchange: Interchange) -> MatchQuality | None:
    if root.is_implied:
        return MatchQuality(
            _UNNAMED, ("The answer names no interchange, so it may be about another one.",)
        )
    if interchange.header:
        found = _quality(root, interchange.reference, interchange.sender, interchange.recipient)
        if found and found.names_same_parties and _addresses_differ(root, interchange.header):
            note = "The UCI gives a party another routing address than the UNB does."
            return MatchQuality(found.distance + 2, (*found.notes, note))
        return found
    if interchange.reference and loosened(root.reference) not in spellings(interchange.reference):
        return None
    return MatchQuality(
        _UNNAMED, ("The sent file has no UNB, so the answer may be about another one.",)
    )


def _addresses_differ(root: Ruling, header: Segment) -> bool:
    return any(
        route not in ("", header.value(element, 3))
        and party.identification == header.value(element)
        for party, route, element in zip(root.parties, root.routes, (3, 4), strict=True)
    )


class _Rivals:
    """Interchanges that a UCI fits equally well, told apart by the messages that they hold."""

    def __init__(self, interchanges: list[Interchange]) -> None:
        self._all = [each for each in interchanges if each.message_count] or interchanges
        self._holders: dict[str, list[Interchange]] = {}
        self._best: dict[frozenset[str], list[Interchange]] = {}
        for interchange in interchanges if len(interchanges) > 1 else ():
            for reference in set(interchange.references):
                self._holders.setdefault(reference, []).append(interchange)

    def best_for(self, root: Ruling) -> list[Interchange]:
        reports = islice(root.below(), _TELLING_REPORTS)
        named = frozenset(each.reference for each in reports if each.level == Level.UCM)
        if named not in self._best:
            known = Counter(each for name in named for each in self._holders.get(name, ()))
            most = max(known.values(), default=0)
            best = [each for each, count in known.items() if count == most]
            self._best[named] = sorted(best, key=attrgetter("start")) or self._all
        return self._best[named]


class Matcher:
    def __init__(self, interchanges: list[Interchange]) -> None:
        self.subjects = [each for each in interchanges if not holds_only_contrls(each)]
        self._all = interchanges
        self.names_in = cache(NameIndex)
        self._unnamed = [each for each in self.subjects if not each.header]
        self._named = ByReference((each.reference, each) for each in self.subjects if each.header)
        self._known: dict[tuple[object, ...], tuple[MatchQuality, _Rivals] | None] = {}

    def match(self, answer: Answer) -> Match | None:
        root = answer.root
        is_by_names = answer.kind == AnswerKind.APERAK or any(
            each.names for each in root.children[:1]
        )
        if is_by_names and not root.reference:
            return self._by_names(answer)
        key = root.reference, root.parties, root.routes, root.is_implied, root.speaker
        if key not in self._known:
            self._known[key] = self._closest(root)
        if (closest := self._known[key]) is None:
            return None
        quality = closest[0]
        rivals = [each for each in closest[1].best_for(root) if not _is_its_own(answer, each)]
        if root.reference:
            rivals = _sent_together(answer, rivals)
        if not rivals:
            return None
        doubt, notes = "", quality.notes
        if _OTHER_PARTIES <= quality.distance < _UNNAMED and not _comes_back(answer, rivals[0]):
            doubt = f"The {answer.kind.noun} names other parties"
        elif _is_older(answer, rivals):
            doubt = f"The {answer.kind.noun} is older than this interchange"
            notes += (f"{doubt}, and may be about an earlier one with the same reference.",)
        return Match(MatchKind.PARTIAL if doubt else quality.kind, rivals, notes, doubt)

    def _by_names(self, answer: Answer) -> Match | None:
        """Where it names only documents: the latest interchange before it that has them."""
        root, fitting = answer.root, []
        for interchange in (each for each in self.subjects if not _is_its_own(answer, each)):
            found = [
                *filter(None, (self.names_in(interchange).find(each) for each in root.children))
            ]
            if not found:
                continue
            parties: MatchQuality | None = MatchQuality(
                _UNNAMED // 4, (f"The {root.speaker} does not name the parties.",)
            )
            if any(map(any, root.parties)) and interchange.header:
                parties = party_quality(root, (interchange.sender, interchange.recipient))
            if not (parties and parties.names_same_parties) or _is_older(answer, [interchange]):
                continue
            if not any(each.is_sure for each in found):
                delay = delay_between(interchange.prepared, answer.prepared)
                if delay > _WAIT_FOR_A_MESSAGE_REFERENCE:
                    continue
                note = "Only a message reference fits, so the APERAK may be about another file."
                parties = MatchQuality(parties.distance + 2, (*parties.notes, note))
            fitting.append(((parties.distance, -len(found)), parties, interchange))
        if not fitting:
            return None
        rank, quality, _interchange = min(fitting, key=itemgetter(0))
        twins = [each for other, _quality, each in fitting if other == rank]
        twins = latest_before(answer.prepared, twins, _PREPARED, is_by_reference=False)
        return Match(quality.kind, twins, quality.notes)

    def _closest(self, root: Ruling) -> tuple[MatchQuality, _Rivals] | None:
        candidates = [*self._named.find_loosely(root.reference), *self._unnamed]
        fitting = [
            (found, each)
            for each in (self.subjects if root.is_implied else candidates)
            if (found := _quality_to(root, each))
        ]
        best = min((found for found, _ in fitting), key=attrgetter("distance"), default=None)
        twins = [each for found, each in fitting if best and found.distance == best.distance]
        return (best, _Rivals(twins)) if best else None

    def fits(self, root: Ruling) -> bool:
        return self._closest(root) is not None

    def names(self, answer: Answer) -> bool:
        """Whether the answer names any of the interchanges, even one that holds only CONTRLs."""
        others = (each for each in self._all if holds_only_contrls(each) and each.header)
        return bool(self.match(answer)) or any(_quality_to(answer.root, each) for each in others)

    def force(self, answer: Answer) -> Match:
        candidates = self.subjects or self._all
        named = [
            each
            for each in candidates
            if holds_only_contrls(each) and _quality_to(answer.root, each)
        ]
        chosen = _Rivals(named or candidates).best_for(answer.root)[0]
        note = (
            f"The {answer.kind.noun} answers {answer.subject_name}. It was applied to "
            f"{describe(chosen)} at your request, so its positions may mislead."
        )
        if named:
            note = "The sent file holds only CONTRLs, which are never answered; you asked for it."
        return Match(MatchKind.FORCED, [chosen], (note,))

    def mismatch(self, answers: list[Answer], subject_name: str) -> str:
        wanted = listed(list(dict.fromkeys(each.subject_name for each in answers)), limit=3)
        held = listed([describe(each) for each in self.subjects], limit=3) or "only CONTRL messages"
        noun = answers[0].kind.noun
        text = f"The {noun} answers {wanted}, but {subject_name} holds {held}."
        is_older = self.subjects and _is_older(answers[0], self.subjects)
        return f"{text} The {noun} is older than that." if is_older else text


def _sent_together(answer: Answer, rivals: list[Interchange]) -> list[Interchange]:
    """The latest before the answer, and those close to it: they may have gone out as one file."""
    latest = latest_before(answer.prepared, rivals, _PREPARED, is_by_reference=True)
    if len(latest) == len(rivals):
        return rivals
    time = min(map(_PREPARED, latest))
    return [
        each
        for each in rivals
        if each in latest or abs(delay_between(each.prepared, time)) <= ACROSS_TIME_ZONES
    ]


def _comes_back(answer: Answer, subject: Interchange) -> bool:
    """Whether its own envelope has the right parties, whatever it says inside."""
    own = answer.document.interchange_near(answer.span.start)
    pairs = (own.sender, subject.recipient), (own.recipient, subject.sender)
    return all(one.identification == other.identification for one, other in pairs)


def _is_older(answer: Answer, subjects: list[Interchange]) -> bool:
    delays = (delay_between(each.prepared, answer.prepared) for each in subjects)
    return max(delays) < -ACROSS_TIME_ZONES


def _is_its_own(answer: Answer, interchange: Interchange) -> bool:
    is_same_file = interchange.tokenizer.data is answer.document.source.data
    return (
        answer.kind == AnswerKind.APERAK
        and is_same_file
        and interchange.start <= answer.span.start < interchange.stop
    )


def describe(interchange: Interchange) -> str:
    name = f"interchange {shortened(interchange.reference)}".rstrip()
    if interchange.header is None:
        return f"{name} without a UNB" if interchange.reference else "an interchange without a UNB"
    return f"{name} from {interchange.sender} to {interchange.recipient}"
