"""A draft as the partner will see it, beside what our check finds and it does not say."""

from dataclasses import dataclass

from contrl_viewer.check.kinds import IMPOSSIBLE_TIMES
from contrl_viewer.check.run import CheckResult
from contrl_viewer.compose.address import address_of
from contrl_viewer.compose.draft import Draft
from contrl_viewer.compose.marking import Marker
from contrl_viewer.compose.validation import Validation, validate
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.gui.composer.report_index import ReportIndex
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.progress import Progress, stage, tracked


@dataclass(frozen=True)
class Preview:
    validation: Validation
    marks: Marks
    reports: ReportIndex
    reported: list[Finding]
    unreported: list[Finding]  # by our check: errors, then warnings
    unreported_errors: int
    impossible_times: list[Finding]  # unreported. No error of syntax, so the user decides
    unchecked: list[str]


def preview_of(
    draft: Draft,
    subject: Interchange | None,
    found: CheckResult | None,
    library: Library,
    progress: Progress,
) -> Preview:
    validation = validate(draft, subject, library, stage(progress, 0, 0.7), found)
    answer, outcome = validation.answer, validation.outcome
    marker = Marker(answer.contrl.root, draft.profile, subject) if answer else None
    ours: list[Finding] = [
        OwnFinding(fault, library)
        for fault in tracked(found.faults if found else [], stage(progress, 0.7, 0.8))
        if not (marker and marker.covers(address_of(fault.place)))
    ]
    ours.sort(key=lambda finding: finding.is_warning)
    reported: list[Finding] = list(outcome.findings) if outcome else []
    return Preview(
        validation,
        Marks(reported + ours, library, stage(progress, 0.8, 0.9)),
        ReportIndex(validation, stage(progress, 0.9, 1)),
        reported,
        ours,
        sum(not finding.is_warning for finding in ours),
        [each for each in ours if each.is_warning and each.faults[0].kind in IMPOSSIBLE_TIMES],
        found.unchecked if found else [],
    )
