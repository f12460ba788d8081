"""A verdict in one line, with numbers that claim no more than is known."""

from collections import Counter

from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.status import Status, Statuses, Verdict
from contrl_viewer.wording import counted


def headline_of(
    root: Report, verdict: Verdict, statuses: Statuses | None, doubt: str, findings: int
) -> str:
    tally = statuses.tally if statuses else Counter()
    total = tally.total() - tally[Status.NOT_APPLICABLE]
    errors = counted(findings, "error")
    if verdict == Verdict.REJECTED:
        if root.effect == Effect.REJECT:
            return "Rejected: the whole interchange"
        return "Rejected: the only message" if total == 1 else f"Rejected: all {total:,} messages"
    if verdict == Verdict.PARTLY_REJECTED:
        return _partly_rejected(root, statuses, total, doubt)
    if verdict == Verdict.ACCEPTED:
        if tally[Status.ACCEPTED] < total:
            rest = f", {tally[Status.RECEIVED]:,} only received" if tally[Status.RECEIVED] else ""
            return f"Accepted: {tally[Status.ACCEPTED]:,} of {counted(total, 'message')}{rest}"
        return f"Accepted: all {total:,} messages" if total > 1 else "Accepted"
    if verdict == Verdict.ACCEPTED_WITH_ERRORS:
        return f"Accepted, with {errors} reported" if findings else "Accepted, with errors"
    if verdict == Verdict.RECEIVED:
        if accepted := tally[Status.ACCEPTED]:
            return f"Received: {accepted:,} of {counted(total, 'message')} accepted so far"
        return "Received: not accepted or rejected yet"
    return f"No verdict: {errors} reported" if findings else "No verdict"


def _partly_rejected(root: Report, statuses: Statuses | None, total: int, doubt: str) -> str:
    levels = [each.level for each in root.groups_and_messages() if each.effect == Effect.REJECT]
    if not levels:
        return "Partly rejected: the CONTRL does not say which parts"
    least = "at least " if doubt else ""
    if statuses:
        placed = statuses.tally[Status.REJECTED]
        count = placed + statuses.unplaced
        least = "at least " if statuses.unplaced or statuses.tally[Status.UNKNOWN] else ""
        if placed and count >= total and statuses.unplaced:
            count = placed  # the others may be about messages that are not in this file
        if 0 < count < total:
            return f"Partly rejected: {least}{count:,} of {total:,} messages"
    level = Level.UCM if Level.UCM in levels else Level.UCF
    named = counted(levels.count(level), level.noun)
    if statuses and statuses.unplaced:
        return f"Rejected: {named}, not found with certainty in this file"
    return f"Rejected: {least}{named}"
