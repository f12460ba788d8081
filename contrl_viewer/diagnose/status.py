"""What an answer means for each group, message and package, stated or implied.

Nothing is accepted unless the answer is whole and each rejection in its scope has been placed.
"""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import lru_cache
from itertools import compress, count, filterfalse, repeat
from operator import attrgetter, is_

from contrl_viewer.answers.answer import AnswerKind, Ruling
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.reader import CONTRL
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.pairing.names import transactions_in
from contrl_viewer.diagnose.pairing.targets import MOST_CANDIDATES, Target, Targets
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked


class Status(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    RECEIVED = "received"
    NOT_APPLICABLE = "not_applicable"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Standing:
    status: Status
    is_explicit: bool
    reason: str
    is_silent: bool = False  # the answer does not speak of it, and casts no doubt on it


_STATUS_OF = {
    Effect.ACCEPT: Status.ACCEPTED,
    Effect.REJECT: Status.REJECTED,
    Effect.RECEIPT: Status.RECEIVED,
    None: Status.UNKNOWN,
}
_NOT_APPLICABLE = Standing(Status.NOT_APPLICABLE, False, "A CONTRL does not answer a CONTRL.")
_IN_DOUBT = Standing(Status.UNKNOWN, False, "A report may or may not mean this one.")
_CONTESTED = Standing(Status.UNKNOWN, False, "Another answer rejects it, or may.")
_UNMENTIONED = Standing(Status.UNKNOWN, False, "The answer says nothing of it.", is_silent=True)
_IN_PART = Standing(Status.RECEIVED, True, "Only one of its transactions is accepted.")
_IMPLIED_REASONS = {
    Status.ACCEPTED: "The partner accepts the {}, and does not list this as rejected.",
    Status.REJECTED: "The whole {} is rejected.",
    Status.RECEIVED: "Only the receipt of the {} is confirmed.",
    Status.UNKNOWN: "The CONTRL does not say what became of the {}.",
}
_WORST_FIRST = (
    Status.REJECTED,
    Status.UNKNOWN,
    Status.ACCEPTED,
    Status.RECEIVED,
    Status.NOT_APPLICABLE,
)
_UNLISTED = "Action 3 says that parts are rejected, but not which"
_UNPLACED = "A rejection could not be matched to what was sent"
_CONTRADICTED = "The answer both accepts and rejects the same part"


@lru_cache(maxsize=256)
def _stated(effect: Effect | None, basis: str, is_implied: bool) -> Standing:
    return Standing(_STATUS_OF[effect], not is_implied, basis) if basis else _UNMENTIONED


def _standing_of(ruling: Ruling) -> Standing:
    return _stated(ruling.effect, ruling.basis, ruling.is_implied)


@lru_cache(maxsize=256)
def _implied(above: Standing, noun: str) -> Standing:
    if above.is_silent or (not above.is_explicit and above.status != Status.UNKNOWN):
        return above
    return Standing(above.status, False, _IMPLIED_REASONS[above.status].format(noun))


@lru_cache(maxsize=256)
def _doubted(standing: Standing, doubt: str) -> Standing:
    if not doubt or not (standing.status == Status.ACCEPTED or standing.is_silent):
        return standing
    return Standing(Status.UNKNOWN, False, f"{doubt}, so this may have been rejected.")


@dataclass(frozen=True, eq=False)
class Statuses:
    """Of one interchange, by one answer or by all of them together."""

    interchange: Interchange
    wholes: dict[Group | None, Standing]  # its groups, and under None the interchange itself
    messages: list[Standing]  # and packages
    doubt: str  # why some or all that is not rejected does not count as accepted
    unplaced: int = 0  # rejections whose message or group is not certain
    with_errors: Set[int] = frozenset()  # accepted all the same
    contested: Set[int] = frozenset()  # rejected, though an answer of the same kind accepts them
    tally: Counter[Status] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tally", Counter(map(attrgetter("status"), self.messages)))

    def having(self, status: Status) -> list[int]:
        """The indexes of the messages with that status."""
        statuses = map(attrgetter("status"), self.messages) if self.tally[status] else ()
        return [*compress(count(), map(is_, statuses, repeat(status)))]

    def in_doubt(self) -> list[int]:
        """Those that may have been rejected."""
        return [each for each in self.having(Status.UNKNOWN) if not self.messages[each].is_silent]

    def cleanly_accepted(self) -> list[int]:
        """One that was accepted in spite of an error shows nothing of what the partner wants."""
        return list(filterfalse(self.with_errors.__contains__, self.having(Status.ACCEPTED)))

    def at(self, whole: Place) -> Standing | None:
        if whole.interchange is not self.interchange:
            return None
        return self.messages[whole.message.index] if whole.message else self.wholes[whole.group]

    def held_to(self, overall: "Statuses") -> "Statuses":
        """It no longer accepts what all answers together do not."""
        lost = [
            n for n in self.having(Status.ACCEPTED) if overall.messages[n].status != Status.ACCEPTED
        ]
        messages = self.messages.copy()
        for index in lost:
            messages[index] = _CONTESTED
        doubt = self.doubt or "Another answer rejects more"
        return replace(self, messages=messages, doubt=doubt) if lost else self


def statuses_by(
    root: Ruling, interchange: Interchange, targets: Targets, doubt: str, progress: Progress
) -> Statuses:
    """`doubt` says why this answer cannot be trusted to accept anything, if it cannot."""
    record = _Record(root, interchange, doubt)
    for child in tracked(root.children, progress, 256):
        target = targets.of(child)
        above = record.add(child, target, record.default, None)
        group = target.certain.group if target.certain else None
        for ruling in child.children:
            record.add(ruling, targets.of(ruling), _implied(above, "group"), group)
    return record.statuses()


class _Record:
    def __init__(self, root: Ruling, interchange: Interchange, doubt: str) -> None:
        self._unplaced = 0
        self._interchange = interchange
        self._whole = _standing_of(root)
        self.default = _implied(self._whole, "interchange")
        self._groups: dict[Group, Standing] = {}
        self._messages: dict[int, Standing] = {}
        self._with_errors: set[int] = set()
        self._doubts: dict[Group | None, str] = {None: doubt} if doubt else {}
        if root.hides_rejections:
            self._doubts.setdefault(None, _UNLISTED)

    def add(
        self, ruling: Ruling, target: Target, inherited: Standing, scope: Group | None
    ) -> Standing:
        standing, certain = _standing_of(ruling), target.certain
        rejects = standing.status == Status.REJECTED
        if not rejects and ruling.has_errors:
            self._with_errors.update(each.message.index for each in target.places if each.message)
        if ruling.hides_rejections:
            if ruling.level == Level.UCM:
                standing = _doubted(standing, _UNLISTED)
            else:
                self._doubts.setdefault(certain.group if certain else None, _UNLISTED)
        if not certain and rejects and inherited.status != Status.REJECTED:
            self._unplaced += 1
            if target.is_guess or not 0 < len(target.places) < MOST_CANDIDATES:
                self._doubts.setdefault(scope, _UNPLACED)
        if inherited.status == Status.REJECTED and not (certain and rejects):
            standing = inherited
        elif not certain and standing.status != inherited.status:
            standing = _IN_DOUBT if rejects or not inherited.is_silent else inherited
        elif (
            ruling.names
            and standing.status == Status.ACCEPTED
            and _is_one_of_several(ruling, certain)
        ):
            standing = _IN_PART
        for place in (*target.places, *(target.suspects if standing is _IN_DOUBT else ())):
            self._keep(place, standing, scope)
        return standing

    def _keep(self, place: Place, standing: Standing, scope: Group | None) -> None:
        """Of two reports on one place, the less favourable counts."""
        if place.interchange is not self._interchange:
            return
        known = self._messages.get(place.message.index) if place.message else None
        if place.message is None and place.group:
            known = self._groups.get(place.group)
        if known and {known.status, standing.status} == {Status.ACCEPTED, Status.REJECTED}:
            self._doubts.setdefault(scope if place.message else place.group, _CONTRADICTED)
        if known and (
            known.status == Status.REJECTED
            or standing.status == Status.ACCEPTED
            or standing.is_silent
        ):
            return
        if place.message:
            self._messages[place.message.index] = standing
        elif place.group:
            self._groups[place.group] = standing

    def _doubt_in(self, group: Group | None) -> str:
        return self._doubts.get(None) or self._doubts.get(group, "")

    def statuses(self) -> Statuses:
        wholes = {None: self._whole} | {
            each: self._groups.get(each, self.default) for each in self._interchange.groups
        }
        return Statuses(
            self._interchange,
            {
                group: _doubted(standing, self._doubt_in(group))
                for group, standing in wholes.items()
            },
            self._of_messages(),
            next(iter(self._doubts.values()), ""),
            self._unplaced,
            self._with_errors,
        )

    def _of_messages(self) -> list[Standing]:
        interchange = self._interchange
        standings = [_doubted(self.default, self._doubt_in(None))] * interchange.message_count
        for group, standing in self._groups.items():
            implied = _doubted(_implied(standing, "group"), self._doubt_in(group))
            span = slice(group.first_message, group.message_indexes.stop)
            standings[span] = [implied] * group.message_count
        if CONTRL in (types := interchange.types):
            pairs = zip(types, standings, strict=True)
            standings = [_NOT_APPLICABLE if kind == CONTRL else each for kind, each in pairs]
        for index, standing in self._messages.items():
            if standing.status == Status.ACCEPTED:
                scope = interchange.message(index).group
                above = self._groups.get(scope) if scope else None
                if above and above.status in (Status.REJECTED, Status.UNKNOWN):
                    standing = _implied(above, "group")
                standing = _doubted(standing, self._doubt_in(scope))
            standings[index] = standing
        return standings


def _is_one_of_several(ruling: Ruling, whole: Place | None) -> bool:
    is_of_transaction = any(each.is_transaction for each in ruling.names)
    return bool(
        is_of_transaction and whole and whole.message and len(transactions_in(whole.message)) > 1
    )


def combined(judged: Sequence[tuple[AnswerKind, Statuses]]) -> Statuses:
    """One status for each message: the least favourable that any answer gives or leaves open."""
    parts = [statuses for _kind, statuses in judged]
    if len(parts) == 1:
        return parts[0]
    messages = [
        min(each, key=_rank) for each in zip(*(part.messages for part in parts), strict=True)
    ]
    contested: set[int] = set()
    # APERAKs may each judge another part of one message, so they cannot contradict each other.
    for kind in {kind for kind, _statuses in judged} - {AnswerKind.APERAK}:
        alike = [statuses for other, statuses in judged if other == kind]
        accepted, rejected = (
            {n for each in alike for n in each.having(status)}
            for status in (Status.ACCEPTED, Status.REJECTED)
        )
        contested |= accepted & rejected
    return Statuses(
        parts[0].interchange,
        {
            group: min((each.wholes[group] for each in parts), key=_rank)
            for group in parts[0].wholes
        },
        messages,
        next(filter(None, (each.doubt for each in parts)), ""),
        sum(each.unplaced for each in parts),
        set[int]().union(*(each.with_errors for each in parts)),
        contested,
    )


def _rank(standing: Standing) -> tuple[int, bool, str]:
    return (
        len(_WORST_FIRST) if standing.is_silent else _WORST_FIRST.index(standing.status),
        not standing.is_explicit,
        standing.reason,
    )
