"""The verdict on an interchange: by one answer, and by all of them together."""

from collections.abc import Sequence
from enum import StrEnum

from contrl_viewer.answers.answer import Answer
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.diagnose.status import Status, Statuses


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


def verdict_of(answer: Answer, statuses: Statuses | None, doubt: str) -> Verdict:
    root, rulings = answer.root, [answer.root, *answer.root.below()]
    found = set(statuses.tally) - {Status.NOT_APPLICABLE} if statuses else set()
    if root.effect == Effect.REJECT:
        return Verdict.REJECTED
    if any(each.effect == Effect.REJECT or each.hides_rejections for each in rulings):
        return Verdict.REJECTED if found == {Status.REJECTED} else Verdict.PARTLY_REJECTED
    is_each_accepted = found == {Status.ACCEPTED}
    if answer.effect == Effect.RECEIPT and not (is_each_accepted or (doubt and root.children)):
        return Verdict.RECEIVED
    if answer.effect is None or doubt:
        return Verdict.UNKNOWN
    if found and Status.ACCEPTED not in found and root.effect is None:
        return Verdict.RECEIVED if Status.RECEIVED in found else Verdict.UNKNOWN
    has_errors = answer.errors or any(each.has_errors for each in rulings)
    return Verdict.ACCEPTED_WITH_ERRORS if has_errors else Verdict.ACCEPTED


def overall_verdict(statuses: Statuses, verdicts: Sequence[Verdict]) -> Verdict:
    """Over all the answers to one interchange, of which each gives one of the `verdicts`."""
    found = set(statuses.tally) - {Status.NOT_APPLICABLE}
    if Verdict.REJECTED in verdicts or Verdict.PARTLY_REJECTED in verdicts:
        return Verdict.REJECTED if found <= {Status.REJECTED} else Verdict.PARTLY_REJECTED
    if statuses.doubt or statuses.in_doubt():
        return Verdict.UNKNOWN
    in_order = Verdict.ACCEPTED_WITH_ERRORS, Verdict.ACCEPTED, Verdict.RECEIVED
    return next((each for each in in_order if each in verdicts), Verdict.UNKNOWN)
