"""Giving each answer to the interchange that it is about, among all that were sent."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, cached_property
from typing import TypeVar

from contrl_viewer.answers.answer import Ruling
from contrl_viewer.contrl.report import UCI
from contrl_viewer.diagnose.pairing.matching import ACROSS_TIME_ZONES, party_quality
from contrl_viewer.diagnose.pairing.references import ByReference
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.overview.records import Naming, Received, Sent, names_in
from contrl_viewer.progress import Progress, tracked

_LONG_AGO = timedelta(days=30)

Entry = TypeVar("Entry", Sent, Received)


@dataclass
class Exchange:
    sent: Sent
    answers: list[Received] = field(default_factory=list)
    possible_answers: list[Received] = field(default_factory=list)  # they fit others as well


def time_of(prepared: str) -> datetime | None:
    try:
        return datetime.fromisoformat(prepared)
    except ValueError:
        return None


def pair(
    sent: Iterable[Sent], received: Iterable[Received], progress: Progress
) -> tuple[list[Exchange], list[Received]]:
    """The exchanges and the stray answers, each in order of time."""
    exchanges, answers = [*map(Exchange, _each_once(sent))], _each_once(received)
    finder, strays = _Finder(exchanges), []
    answering = {(each.own_reference, *_ids(each.parties)[::-1]) for each in answers}
    for answer in tracked(answers, progress, 64):
        choices = finder.choices_for(answer)
        sure = {each[0].sent.digest: each[0] for each in choices if len(each) == 1}
        unsure = {one.sent.digest: one for each in choices for one in each}
        for digest, exchange in unsure.items():
            (exchange.answers if digest in sure else exchange.possible_answers).append(answer)
        # The CONTRL for an APERAK answers something that is there, though it has no row.
        is_about_answer = (answer.reference, *_ids(answer.parties)) in answering
        if not unsure and not (answer.reference and is_about_answer):
            strays.append(answer)
    return exchanges, strays


def _ids(parties: tuple[Party, Party]) -> tuple[str, str]:
    return parties[0].identification, parties[1].identification


def _each_once(entries: Iterable[Entry]) -> list[Entry]:
    """The plainest copy of each. One that is cut off or quoted yields to its original."""
    copies = sorted(
        entries, key=lambda each: (not each.is_whole, bool(each.position.member), each.position)
    )
    distinct = {each.digest: each for each in reversed(copies)}.values()
    whole = {_envelope(each) for each in distinct if each.is_whole}
    kept = (each for each in distinct if each.is_whole or _envelope(each) not in whole)
    return sorted(kept, key=lambda each: (not each.prepared, each.prepared, each.digest))


def _envelope(entry: Sent | Received) -> tuple[object, ...]:
    reference = entry.own_reference if isinstance(entry, Received) else entry.reference
    return reference, entry.parties, entry.prepared


class _Finder:
    def __init__(self, exchanges: list[Exchange]) -> None:
        self._exchanges = exchanges
        self._by_reference = ByReference((each.sent.reference, each) for each in exchanges)
        self._distance = cache(_distance)

    def choices_for(self, answer: Received) -> list[list[Exchange]]:
        """For each thing that it names, the exchanges that it may mean."""
        if answer.reference:
            found = self._by_reference.find_loosely(answer.reference)
            return [_by_time(self._closest(found, answer), answer)]
        return [_by_time(self._named(names, answer), answer) for names in answer.names]

    @cached_property
    def _by_role(self) -> dict[str, ByReference[tuple[Exchange, str]]]:
        named = defaultdict(list)
        for exchange in self._exchanges:
            for value, role, kind in set(names_in(exchange.sent)):
                if value:
                    named[role].append((value, (exchange, kind)))
        return {role: ByReference(each) for role, each in named.items()}

    def _named(self, names: list[Naming], answer: Received) -> list[Exchange]:
        found: list[Exchange] = []
        for value, roles, not_of in names:
            having = (self._by_role[role].find(value) for role in roles if role in self._by_role)
            holders = (
                self._closest([one for one, kind in each if kind not in not_of], answer)
                for each in having
            )
            these = {each.sent.digest: each for each in next(filter(None, holders), [])}
            both = [each for each in found if each.sent.digest in these]
            found = both or found or [*these.values()]
        return found

    def _closest(self, exchanges: list[Exchange], answer: Received) -> list[Exchange]:
        """Those between its parties; and of them, those whose names it repeats most exactly."""
        time = time_of(answer.prepared)
        ranked = []
        for exchange in exchanges:
            sent = exchange.sent
            distance = self._distance(answer.speaker, answer.parties, sent.parties)
            sent_time = time_of(sent.prepared)
            is_later = time and sent_time and sent_time - time > ACROSS_TIME_ZONES
            if distance is not None and not is_later:
                is_misspelt = answer.reference not in ("", sent.reference)
                ranked.append((distance + 2 * is_misspelt, exchange))
        least = min((distance for distance, _exchange in ranked), default=0)
        return [exchange for distance, exchange in ranked if distance == least]


def _distance(speaker: str, named: tuple[Party, Party], actual: tuple[Party, Party]) -> int | None:
    """None between other parties. An answer without a UNB names none."""
    if not any(map(any, named)):
        return 0
    quality = party_quality(Ruling(UCI, speaker, parties=named), actual)
    return quality.distance if quality.names_same_parties else None


def _by_time(exchanges: list[Exchange], answer: Received) -> list[Exchange]:
    """The latest before the answer; or all that it may mean, where times do not decide."""
    if len(exchanges) < 2 or (time := time_of(answer.prepared)) is None:
        return exchanges
    dated = [(when, each) for each in exchanges if (when := time_of(each.sent.prepared))]
    latest = max((when for when, _each in dated if when <= time), default=None)
    if latest is None or len(dated) < len(exchanges):
        return exchanges
    # A reference from long ago is less likely than a partner's clock that is behind ours.
    is_reused = bool(answer.reference) and time - latest > _LONG_AGO
    return [each for when, each in dated if when == latest or (is_reused and when > time)]
