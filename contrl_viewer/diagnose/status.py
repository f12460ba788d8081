"""What a CONTRL means for each group, message and package, stated or implied."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from operator import attrgetter

from contrl_viewer.contrl.codes import ERRORS_FOUND, SOME_REJECTED, Effect
from contrl_viewer.contrl.reader import CONTRL, Contrl
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.place import Place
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
_LOST = Standing(Status.UNKNOWN, False, "The CONTRL is cut off, and may have gone on to reject it.")
_UNLISTED = Standing(
    Status.UNKNOWN, False, "Action 3 rejects something, but the CONTRL lists nothing."
)
_IMPLIED_REASONS = {
    Status.ACCEPTED: "The {} is acknowledged, and this is not listed as rejected.",
    Status.REJECTED: "The whole {} is rejected.",
    Status.RECEIVED: "Only the receipt of the {} is confirmed.",
    Status.UNKNOWN: "The CONTRL does not say what became of the {}.",
}


def _stated(report: Report) -> Standing:
    status = _STATUS_OF[report.effect]
    if report.is_implied:
        return Standing(status, False, f"The CONTRL has no {report.level}.")
    if status == Status.UNKNOWN:
        return Standing(status, True, f"The action {quoted(report.action)} is not a known one.")
    return Standing(status, True, f"The {report.level} says so, with action {report.action}.")


def _implied(above: Standing, noun: str) -> Standing:
    if not above.is_explicit and above.status != Status.UNKNOWN:
        return above
    return Standing(above.status, False, _IMPLIED_REASONS[above.status].format(noun))


class Statuses:
    def __init__(self, contrl: Contrl, interchange: Interchange, targets: Targets) -> None:
        root = contrl.root
        self._interchange = interchange
        self._is_cut_off = contrl.is_cut_off
        self._whole = _stated(root)
        self._default = _implied(self._whole, "interchange")
        if _hides_rejections(root):
            self._default = _UNLISTED
        self._groups: dict[Group, Standing] = {}
        self._messages: dict[int, Standing] = {}
        for child in root.children:
            above = self._record(child, self._default, targets)
            for report in child.children if child.level == Level.UCF else ():
                self._record(report, _implied(above, "group"), targets)

    def _record(self, report: Report, inherited: Standing, targets: Targets) -> Standing:
        target, standing = targets.of(report), _stated(report)
        if inherited.status == Status.REJECTED and not (
            target.certain and standing.status == Status.REJECTED
        ):
            standing = inherited
        elif not target.certain and standing.status != inherited.status:
            standing = _IN_DOUBT
        for place in (*target.places, *target.suspects):
            if place.interchange is not self._interchange:
                continue
            if place.message:
                known = self._messages.get(place.message.index)
                if not (known and known.status == Status.REJECTED):
                    self._messages[place.message.index] = standing
            elif place.group:
                self._groups[place.group] = standing
        return standing

    @cached_property
    def messages(self) -> list[Standing]:
        """One for each message and package of the interchange."""
        interchange = self._interchange
        standings = [self._default] * interchange.message_count
        for group, standing in self._groups.items():
            span = slice(group.first_message, group.message_indexes.stop)
            standings[span] = [_implied(standing, "group")] * group.message_count
        if CONTRL in (types := interchange.types):
            pairs = zip(types, standings, strict=True)
            standings = [_NOT_APPLICABLE if kind == CONTRL else each for kind, each in pairs]
        if self._is_cut_off:
            # Reports come in the subject's order, so only what follows the last one is in doubt.
            first = max(self._messages, default=-1) + 1
            standings[first:] = [
                _LOST if each.status == Status.ACCEPTED else each for each in standings[first:]
            ]
        for index, standing in self._messages.items():
            standings[index] = standing
        return standings

    @cached_property
    def tally(self) -> Counter[Status]:
        return Counter(map(attrgetter("status"), self.messages))

    def at(self, whole: Place) -> Standing | None:
        if whole.interchange is not self._interchange:
            return None
        if whole.message:
            return self.messages[whole.message.index]
        return self._groups.get(whole.group, self._default) if whole.group else self._whole


def _hides_rejections(root: Report) -> bool:
    return root.action == SOME_REJECTED and not root.children


def verdict_of(contrl: Contrl, statuses: Statuses | None, *, has_findings: bool) -> Verdict:
    root = contrl.root
    if root.effect == Effect.REJECT:
        return Verdict.REJECTED
    effects = {each.effect for each in root.groups_and_messages()}
    if Effect.REJECT in effects or _hides_rejections(root):
        found = set(statuses.tally) - {Status.NOT_APPLICABLE} if statuses else set()
        return Verdict.REJECTED if found == {Status.REJECTED} else Verdict.PARTLY_REJECTED
    if root.effect == Effect.RECEIPT:
        return Verdict.RECEIVED
    if root.effect is None or None in effects or contrl.is_cut_off:
        return Verdict.UNKNOWN
    has_errors = has_findings or root.action == ERRORS_FOUND
    return Verdict.ACCEPTED_WITH_ERRORS if has_errors else Verdict.ACCEPTED
