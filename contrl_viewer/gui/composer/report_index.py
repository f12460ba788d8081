"""The links between the text of a reply and the places in its subject."""

from bisect import bisect_right
from operator import attrgetter

from contrl_viewer.answers.from_contrl import pointer_of
from contrl_viewer.compose.validation import Validation
from contrl_viewer.contrl.report import Report, ReportPath, owner_of
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.locating import locate
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, tracked, unwatched

_start = attrgetter("start")


class ReportIndex:
    def __init__(self, validation: Validation, progress: Progress = unwatched) -> None:
        self._answer, self._outcome = answer, outcome = validation.answer, validation.outcome
        self._findings: dict[Report, Finding] = {}
        self._by_whole: dict[object, Report] = {}
        if not (answer and outcome):
            return
        self._findings = {answer.reports[each.error]: each for each in outcome.findings}
        for report, ruling in tracked([*answer.rulings.items()], progress, 256):
            if report.source and outcome.targets and (whole := outcome.targets.of(ruling).certain):
                self._by_whole.setdefault(_owner(whole), report)

    def path_at(self, offset: int) -> ReportPath | None:
        """The report whose segment, or whose free text, holds the byte."""
        if self._answer is None:
            return None
        path = [self._answer.contrl.root]
        while index := bisect_right(path[-1].children, offset, key=_start):
            path.append(path[-1].children[index - 1])
        report = path[-1]
        last = report.extras[-1] if report.extras else report.segment
        return tuple(path) if last and report.start <= offset < last.stop else None

    def path_of(self, finding: Finding) -> ReportPath | None:
        span = finding.error.span if finding.error else None
        return self.path_at(span.start) if span else None

    def finding_of(self, path: ReportPath) -> Finding | None:
        return self._findings.get(path[-1])

    def place_of(self, path: ReportPath) -> Place | None:
        answer, outcome = self._answer, self._outcome
        if not (answer and outcome and outcome.targets):
            return None
        target = outcome.targets.of(answer.rulings[owner_of(path)])
        location = locate(pointer_of(path), target, outcome.counting, outcome.library)
        return location.place or location.nearest

    def path_on(self, whole: Place) -> ReportPath | None:
        """The UCI, UCF or UCM that names exactly this."""
        report = self._by_whole.get(_owner(whole))
        return self.path_at(report.start) if report else None


def _owner(whole: Place) -> object:
    return whole.message or whole.group or whole.interchange
