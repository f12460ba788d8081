"""What a CONTRL means for each group, message and package, stated or implied.

Nothing is accepted unless the CONTRL is whole and each rejection in its scope has been placed.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, lru_cache
from itertools import compress, count, filterfalse, repeat
from operator import attrgetter, is_

from contrl_viewer.contrl.codes import ERRORS_FOUND, SOME_REJECTED, Effect
from contrl_viewer.contrl.reader import CONTRL
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.pairing.targets import MOST_CANDIDATES, Target, Targets
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import quoted


class Status(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    RECEIVED = "received"
    NOT_APPLICABLE = "not_applicable"
    UNKNOWN = "unknown"


class Verdict(StrEnum):
    ACCEPTED = "accepted"
    ACCEPTED_WITH_ERRORS = "accepted_with_errors"
    PARTLY_REJECTED = "partly_rejected"
    REJECTED = "rejected"
    RECEIVED = "received"
    UNKNOWN = "unknown"

    def rejects(self, *, has_errors: bool) -> bool:
        """Errors reported without any action count as a rejection."""
        return self in (Verdict.REJECTED, Verdict.PARTLY_REJECTED) or (
            has_errors and self == Verdict.UNKNOWN
        )


@dataclass(frozen=True, slots=True)
class Standing:
    status: Status
    is_explicit: bool
    reason: str


_STATUS_OF = {
    Effect.ACCEPT: Status.ACCEPTED,
    Effect.REJECT: Status.REJECTED,
    Effect.RECEIPT: Status.RECEIVED,
    None: Status.UNKNOWN,
}
_NOT_APPLICABLE = Standing(Status.NOT_APPLICABLE, False, "A CONTRL does not answer a CONTRL.")
_IN_DOUBT = Standing(Status.UNKNOWN, False, "A report may or may not mean this one.")
_CONTESTED = Standing(Status.UNKNOWN, False, "Another CONTRL in the same file rejects it.")
_IMPLIED_REASONS = {
    Status.ACCEPTED: "The {} is acknowledged, and this is not listed as rejected.",
    Status.REJECTED: "The whole {} is rejected.",
    Status.RECEIVED: "Only the receipt of the {} is confirmed.",
    Status.UNKNOWN: "The CONTRL does not say what became of the {}.",
}
_UNLISTED = "Action 3 says that parts are rejected, but not which"
_UNPLACED = "A rejection could not be matched to what was sent"
_CONTRADICTED = "The CONTRL both accepts and rejects the same part"


@lru_cache(maxsize=256)
def _stated(level: Level, action: str, effect: Effect | None, is_implied: bool) -> Standing:
    status = _STATUS_OF[effect]
    if is_implied:
        return Standing(status, False, f"The CONTRL has no {level}.")
    if status == Status.UNKNOWN:
        return Standing(status, True, f"The action {quoted(action)} is not a known one.")
    return Standing(status, True, f"The {level} says so, with action {action}.")


def _standing_of(report: Report) -> Standing:
    return _stated(report.level, report.action, report.effect, report.is_implied)


@lru_cache(maxsize=256)
def _implied(above: Standing, noun: str) -> Standing:
    if not above.is_explicit and above.status != Status.UNKNOWN:
        return above
    return Standing(above.status, False, _IMPLIED_REASONS[above.status].format(noun))


@lru_cache(maxsize=256)
def _doubted(standing: Standing, doubt: str) -> Standing:
    if not doubt or standing.status != Status.ACCEPTED:
        return standing
    return Standing(Status.UNKNOWN, False, f"{doubt}, so this may have been rejected.")


class Statuses:
    def __init__(
        self,
        root: Report,
        interchange: Interchange,
        targets: Targets,
        doubt: str,
        progress: Progress,
    ) -> None:
        """`doubt` says why this CONTRL cannot be trusted to accept anything, if it cannot."""
        self.unplaced = 0  # rejections whose message or group is not certain
        self._interchange = interchange
        self._whole = _standing_of(root)
        self._default = _implied(self._whole, "interchange")
        self._groups: dict[Group, Standing] = {}
        self._messages: dict[int, Standing] = {}
        self._contested = ""
        self._with_errors: set[int] = set()  # accepted all the same
        self._doubts: dict[Group | None, str] = {None: doubt} if doubt else {}
        if _hides_rejections(root):
            self._doubts.setdefault(None, _UNLISTED)
        for child in tracked(root.children, progress, 256):
            target = targets.of(child)
            above = self._record(child, target, self._default, None)
            group = target.certain.group if target.certain else None
            for report in child.children if child.level == Level.UCF else ():
                self._record(report, targets.of(report), _implied(above, "group"), group)

    def _record(
        self, report: Report, target: Target, inherited: Standing, scope: Group | None
    ) -> Standing:
        standing, certain = _standing_of(report), target.certain
        rejects = standing.status == Status.REJECTED
        if not rejects and (report.has_reason or report.action == ERRORS_FOUND):
            self._with_errors.update(each.message.index for each in target.places if each.message)
        if _hides_rejections(report):
            if report.level == Level.UCM:
                standing = _doubted(standing, _UNLISTED)
            else:
                self._doubts.setdefault(certain.group if certain else None, _UNLISTED)
        if not certain and rejects and inherited.status != Status.REJECTED:
            self.unplaced += 1
            if target.is_guess or not 0 < len(target.places) < MOST_CANDIDATES:
                self._doubts.setdefault(scope, _UNPLACED)
        if inherited.status == Status.REJECTED and not (certain and rejects):
            standing = inherited
        elif not certain and standing.status != inherited.status:
            standing = _IN_DOUBT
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
        if known and (known.status == Status.REJECTED or standing.status == Status.ACCEPTED):
            return
        if place.message:
            self._messages[place.message.index] = standing
        elif place.group:
            self._groups[place.group] = standing

    @property
    def doubt(self) -> str:
        """Why some or all that is not rejected does not count as accepted."""
        return next(iter(self._doubts.values()), self._contested)

    def _doubt_in(self, group: Group | None) -> str:
        return self._doubts.get(None) or self._doubts.get(group, "")

    @cached_property
    def messages(self) -> list[Standing]:
        """One for each message and package of the interchange."""
        interchange = self._interchange
        standings = [_doubted(self._default, self._doubt_in(None))] * interchange.message_count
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

    def having(self, status: Status) -> list[int]:
        """The indexes of the messages with that status."""
        standings = self.messages
        named = [index for index in self._messages if standings[index].status is status]
        if len(named) == self.tally[status]:  # which spares a pass over a large file
            return sorted(named)
        return [*compress(count(), map(is_, map(attrgetter("status"), standings), repeat(status)))]

    def cleanly_accepted(self) -> list[int]:
        """One that was accepted in spite of an error shows nothing of what the partner wants."""
        return list(filterfalse(self._with_errors.__contains__, self.having(Status.ACCEPTED)))

    def contest(self, rejected_elsewhere: Iterable[int]) -> None:
        for index in rejected_elsewhere:
            if self.messages[index].status == Status.ACCEPTED:
                self.messages[index] = _CONTESTED
                self._contested = "Another CONTRL in the same file rejects more"
        self.__dict__.pop("tally", None)

    @cached_property
    def tally(self) -> Counter[Status]:
        return Counter(map(attrgetter("status"), self.messages))

    def at(self, whole: Place) -> Standing | None:
        if whole.interchange is not self._interchange:
            return None
        if whole.message:
            return self.messages[whole.message.index]
        standing = self._groups.get(whole.group, self._default) if whole.group else self._whole
        return _doubted(standing, self._doubt_in(whole.group))


def _hides_rejections(report: Report) -> bool:
    return report.action == SOME_REJECTED and not any(
        each.effect == Effect.REJECT or each.action == SOME_REJECTED
        for each in report.groups_and_messages()
    )


def verdict_of(
    root: Report, statuses: Statuses | None, doubt: str, *, has_findings: bool
) -> Verdict:
    if root.effect == Effect.REJECT:
        return Verdict.REJECTED
    reports = (root, *root.groups_and_messages())
    if any(each.effect == Effect.REJECT or each.action == SOME_REJECTED for each in reports):
        found = set(statuses.tally) - {Status.NOT_APPLICABLE} if statuses else set()
        return Verdict.REJECTED if found == {Status.REJECTED} else Verdict.PARTLY_REJECTED
    is_each_accepted = statuses and set(statuses.tally) - {Status.NOT_APPLICABLE} == {
        Status.ACCEPTED
    }
    if root.effect == Effect.RECEIPT and not (is_each_accepted or (doubt and root.children)):
        return Verdict.RECEIVED
    if root.effect is None or doubt:
        return Verdict.UNKNOWN
    has_errors = has_findings or any(each.action == ERRORS_FOUND for each in reports)
    return Verdict.ACCEPTED_WITH_ERRORS if has_errors else Verdict.ACCEPTED
