"""Our faults that cannot be why anything was rejected, kept apart from the partner's causes."""

from collections.abc import Sequence
from enum import Enum

from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.progress import Progress, tracked


class UnrelatedFaults(Enum):
    ACCEPTED = "In what the partner accepted, our check finds"
    ELSEWHERE = "In the other interchanges, our check finds"


def set_aside(
    faults: Sequence[Fault], outcome: Outcome | None, progress: Progress
) -> tuple[Sequence[Fault], dict[UnrelatedFaults, list[Fault]]]:
    """Those that bear on the outcome, and the others."""
    if not (faults and outcome and outcome.match and (statuses := outcome.statuses)):
        return faults, {}
    # A fault that the partner has let pass with a report must still meet that report.
    clean = set(statuses.cleanly_accepted())
    is_any_meant = any(
        each.is_warning and each.level in (Level.UCI, Level.UCF) for each in outcome.findings
    )
    answered = set(outcome.match.interchanges)
    bearing: list[Fault] = []
    others: dict[UnrelatedFaults, list[Fault]] = {each: [] for each in UnrelatedFaults}
    for fault in tracked(faults, progress):
        place = fault.place
        standing = statuses.at(place.whole())
        is_accepted = standing and standing.status == Status.ACCEPTED and not is_any_meant
        if place.interchange not in answered:
            others[UnrelatedFaults.ELSEWHERE].append(fault)
        elif is_accepted and (place.message is None or place.message.index in clean):
            others[UnrelatedFaults.ACCEPTED].append(fault)
        else:
            bearing.append(fault)
    return bearing, others
