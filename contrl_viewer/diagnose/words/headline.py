"""A verdict in one line, with numbers that claim no more than is known."""

from collections import Counter
from collections.abc import Sequence

from contrl_viewer.answers.answer import Answer, AnswerKind
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.status import Status, Statuses
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.wording import counted


def headline_of(
    verdict: Verdict, answers: Sequence[Answer], statuses: Statuses | None, doubt: str
) -> str:
    tally = statuses.tally if statuses else Counter()
    total, accepted = tally.total() - tally[Status.NOT_APPLICABLE], tally[Status.ACCEPTED]
    findings = sum(len(each.errors) for each in answers)
    errors = counted(findings, "error")
    if verdict == Verdict.REJECTED:
        if any(each.root.effect == Effect.REJECT for each in answers):
            return "Rejected: the whole interchange"
        return "Rejected: the only message" if total == 1 else f"Rejected: all {total:,} messages"
    if verdict == Verdict.PARTLY_REJECTED:
        return _partly_rejected(answers, statuses, total, doubt)
    if verdict == Verdict.ACCEPTED:
        if findings:  # which only a text can have here
            return f"Accepted, but a text mentions {counted(findings, 'place')}"
        if accepted < total:
            rest = f", {tally[Status.RECEIVED]:,} only received" if tally[Status.RECEIVED] else ""
            return f"Accepted: {accepted:,} of {counted(total, 'message')}{rest}"
        return f"Accepted: all {total:,} messages" if total > 1 else "Accepted"
    if verdict == Verdict.ACCEPTED_WITH_ERRORS:
        return f"Accepted, with {errors} reported" if findings else "Accepted, with errors"
    if verdict == Verdict.RECEIVED:
        if accepted:
            return f"Received: {accepted:,} of {counted(total, 'message')} accepted so far"
        return "Received: not accepted or rejected yet"
    if all(each.kind == AnswerKind.NOTE for each in answers):
        return f"No verdict: the text mentions {counted(findings, 'place')}"
    return f"No verdict: {errors} reported" if findings else "No verdict"


def _partly_rejected(
    answers: Sequence[Answer], statuses: Statuses | None, total: int, doubt: str
) -> str:
    rejections = [
        each for answer in answers for each in answer.root.below() if each.effect == Effect.REJECT
    ]
    # An APERAK has a ruling for each error, so several may be about one message.
    named = {
        frozenset(n for n in each.names if not n.is_transaction) or each: each.level
        for each in rejections
    }
    levels = [*named.values()]
    if not levels:
        return "Partly rejected: the CONTRL does not say which parts"
    least = "at least " if doubt else ""
    if statuses:
        placed = statuses.tally[Status.REJECTED]
        count = placed + min(statuses.unplaced, len(levels))
        least = "at least " if statuses.unplaced or statuses.in_doubt() else ""
        if placed and statuses.unplaced and (count >= total or answers[1:]):
            count = placed  # the others may be about these, or about messages that are not here
        if 0 < count < total:
            return f"Partly rejected: {least}{count:,} of {total:,} messages"
    level = Level.UCM if Level.UCM in levels else Level.UCF
    what = counted(levels.count(level), level.noun)
    if statuses and statuses.unplaced:
        return f"Rejected: {what}, not found with certainty in this file"
    return f"Rejected: {least}{what}"
