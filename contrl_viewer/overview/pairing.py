"""Giving each answer to the interchange that it is about, among all that were sent."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, cached_property
from operator import attrgetter
from typing import TypeVar

from contrl_viewer.answers.answer import Ruling
from contrl_viewer.contrl.report import UCI
from contrl_viewer.diagnose.pairing.matching import party_quality
from contrl_viewer.diagnose.pairing.references import ByReference
from contrl_viewer.diagnose.pairing.times import (
    ACROSS_TIME_ZONES,
    delay_between,
    latest_before,
    time_of,
)
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.overview.records import Naming, Received, Sent, names_in
from contrl_viewer.progress import Progress, tracked

_LONGEST_WAIT = timedelta(days=180)
_PREPARED = attrgetter("sent.prepared")
_ANSWERS_APART = timedelta(minutes=15)  # by which one answer may have been quicker than another

Entry = TypeVar("Entry", Sent, Received)
_Parties = tuple[Party, Party]


@dataclass(eq=False)
class Exchange:
    sent: Sent
    answers: list[Received] = field(default_factory=list)
    possible_answers: list[Received] = field(default_factory=list)  # they fit others as well

    @property
    def time(self) -> datetime | None:
        return time_of(self.sent.prepared)


def pair(
    sent: Iterable[Sent], received: Iterable[Received], progress: Progress
) -> tuple[list[Exchange], list[Received]]:
    """The exchanges and the stray answers, each in order of time."""
    exchanges, answers = [*map(Exchange, _each_once(sent))], _each_once(received)
    finder, strays = _Finder(exchanges), []
    answering = {(each.own_reference, *_ids(each.parties)[::-1]) for each in answers}
    # Those with a reference go first, since they show whether the partner's clock is behind.
    for answer in tracked(sorted(answers, key=lambda each: not each.reference), progress, 64):
        choices = finder.choices_for(answer)
        sure = {each[0] for each in choices if len(each) == 1}
        meant = {one for each in choices for one in each}
        for exchange in meant:
            (exchange.answers if exchange in sure else exchange.possible_answers).append(answer)
        # The CONTRL for an APERAK answers something that is there, though it has no row.
        is_about_answer = (answer.reference, *_ids(answer.parties)) in answering
        if not meant and not (answer.reference and is_about_answer):
            strays.append(answer)
    for exchange in exchanges:
        exchange.answers.sort(key=_in_order_of_time)
    return exchanges, sorted(strays, key=_in_order_of_time)


def _ids(parties: _Parties) -> tuple[str, str]:
    return parties[0].identification, parties[1].identification


def _each_once(entries: Iterable[Entry]) -> list[Entry]:
    """The plainest copy of each. One that is cut off or quoted yields to its original."""
    copies = sorted(
        entries, key=lambda each: (not each.is_whole, bool(each.position.member), each.position)
    )
    distinct = {each.digest: each for each in reversed(copies)}.values()
    whole = {_envelope(each) for each in distinct if each.is_whole}
    kept = (each for each in distinct if each.is_whole or _envelope(each) not in whole)
    return sorted(kept, key=_in_order_of_time)


def _in_order_of_time(entry: Sent | Received) -> tuple[bool, str, str]:
    return not entry.prepared, entry.prepared, entry.digest


def _envelope(entry: Sent | Received) -> tuple[object, ...]:
    reference = entry.own_reference if isinstance(entry, Received) else entry.reference
    return reference, entry.parties, entry.prepared


class _Timeline:
    """Exchanges that only their times tell apart. Some senders use one reference for years."""

    def __init__(self, exchanges: list[Exchange]) -> None:
        self.exchanges = exchanges
        self._dated = [each for each in exchanges if each.time]
        self._undated = [each for each in exchanges if not each.time]
        self._times = [each.time for each in exchanges if each.time]

    def around(self, time: datetime | None) -> list[Exchange]:
        """The latest before it, and those that another time zone may have put after it."""
        if time is None:
            return self.exchanges
        after = bisect_right(self._times, time)
        first = bisect_left(self._times, self._times[after - 1]) if after else 0
        last = bisect_right(self._times, ACROSS_TIME_ZONES, key=lambda each: each - time)
        first = max(first, bisect_left(self._times, -_LONGEST_WAIT, key=lambda each: each - time))
        return self._dated[first:last] + self._undated


def _timelines(exchanges: Iterable[Exchange]) -> list[_Timeline]:
    alike = defaultdict(list)
    for each in exchanges:
        alike[each.sent.parties].append(each)
    return [*map(_Timeline, alike.values())]


class _Finder:
    def __init__(self, exchanges: list[Exchange]) -> None:
        """The exchanges are in order of time."""
        self._exchanges = exchanges
        self._by_reference = ByReference((each.sent.reference, each) for each in exchanges)
        self._distance = cache(_distance)
        self._with_reference = cache(self._find_reference)
        self._with_name = cache(self._find_name)

    def choices_for(self, answer: Received) -> list[list[Exchange]]:
        """For each thing that it names, the exchanges that it may mean."""
        if answer.reference:
            found = self._closest(self._with_reference(answer.reference), answer)
            return [_by_time(found, answer)]
        return [self._named(names, answer) for names in answer.names]

    def _find_reference(self, reference: str) -> list[_Timeline]:
        return _timelines(self._by_reference.find_loosely(reference))

    def _find_name(self, value: str, role: str, not_of: tuple[str, ...]) -> list[_Timeline]:
        found = self._by_role[role].find(value) if role in self._by_role else []
        return _timelines(dict.fromkeys(each for each, kind in found if kind not in not_of))

    @cached_property
    def _by_role(self) -> dict[str, ByReference[tuple[Exchange, str]]]:
        named = defaultdict(list)
        for exchange in self._exchanges:
            for value, role, kind in names_in(exchange.sent):
                if value:
                    named[role].append((value, (exchange, kind)))
        return {role: ByReference(each) for role, each in named.items()}

    def _named(self, names: list[Naming], answer: Received) -> list[Exchange]:
        """Where its names lead to different files, as an invoice's and a despatch advice's do, a
        binding one decides; or else it may mean each."""
        holders: list[tuple[list[Exchange], bool]] = []
        for value, roles, not_of, is_binding in names:
            by_role = (self._with_name(value, role, tuple(not_of)) for role in roles)
            if found := next(filter(None, (self._closest(each, answer) for each in by_role)), None):
                holders.append((found, is_binding))
        every = [found for found, _is_binding in holders]
        leading = [found for found, is_binding in holders if is_binding] or every
        if common := [each for each in next(iter(every), ()) if all(each in one for one in every)]:
            leading = [common]
        return [*dict.fromkeys(each for found in leading for each in _by_time(found, answer))]

    def _closest(self, timelines: list[_Timeline], answer: Received) -> list[Exchange]:
        """Those between its parties; and of them, those whose names it repeats most exactly."""
        time, ranked = time_of(answer.prepared), []
        for timeline in timelines:
            parties = timeline.exchanges[0].sent.parties
            if (
                distance := self._distance(
                    answer.speaker, answer.parties, answer.is_way_sure, parties
                )
            ) is not None:
                ranked += [
                    (distance + 2 * (answer.reference not in ("", each.sent.reference)), each)
                    for each in timeline.around(time)
                ]
        least = min((distance for distance, _exchange in ranked), default=0)
        return [exchange for distance, exchange in ranked if distance == least]


def _distance(speaker: str, named: _Parties, is_way_sure: bool, actual: _Parties) -> int | None:
    """None between other parties. An answer without a UNB names none."""
    if not any(map(any, named)):
        return 0
    quality = party_quality(Ruling(UCI, speaker, parties=named, is_way_sure=is_way_sure), actual)
    return quality.distance if quality and quality.names_same_parties else None


def _by_time(exchanges: list[Exchange], answer: Received) -> list[Exchange]:
    if len(exchanges) < 2:
        return exchanges
    # The partner's clock is behind if it has answered one of them before that was sent.
    lags = [
        delay_between(one.prepared, each.sent.prepared)
        for each in exchanges
        for one in each.answers
    ]
    lag = max((each + _ANSWERS_APART for each in lags if each > timedelta()), default=timedelta())
    by_reference = bool(answer.reference)
    return latest_before(
        answer.prepared, exchanges, _PREPARED, is_by_reference=by_reference, lag=lag
    )
