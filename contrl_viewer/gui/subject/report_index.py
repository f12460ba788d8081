"""The links between the text of a CONTRL and the places in its subject."""

from bisect import bisect_right
from operator import attrgetter

from contrl_viewer.answers.contrl_errors import pointer_of
from contrl_viewer.contrl.report import Report, ReportPath, owner_of
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.locating import locate
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.subject.marks import TextMark, tone_of
from contrl_viewer.progress import Progress, tracked, unwatched

_start = attrgetter("start")


class ReportIndex:
    def __init__(self, outcome: Outcome | None, progress: Progress = unwatched) -> None:
        self._answer = outcome
        self._findings: dict[Report, Finding] = {}
        self.marks: list[TextMark] = []
        for finding in tracked(outcome.findings if outcome else [], progress, 256):
            if finding.report and (segment := finding.report.segment):
                self._findings.setdefault(finding.report, finding)
                self.marks.append(TextMark(segment.span, tone_of(finding)))
        self._by_whole: dict[object, Report] = {}
        if outcome and (targets := outcome.targets):
            root = outcome.contrl.root
            for report in tracked([root, *root.groups_and_messages()], progress, 256):
                if report.source and (whole := targets.of(report).certain):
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

    def path_of(self, report: Report | None) -> ReportPath | None:
        return self.path_at(report.start) if report and report.source else None

    def finding_of(self, path: ReportPath) -> Finding | None:
        return self._findings.get(path[-1])

    def place_of(self, path: ReportPath) -> Place | None:
        outcome = self._answer
        if outcome is None or outcome.targets is None:
            return None
        location = locate(pointer_of(path), outcome.targets.of(owner_of(path)), outcome.counting)
        return location.place or location.nearest

    def path_on(self, whole: Place) -> ReportPath | None:
        """The UCI, UCF or UCM that names exactly this."""
        return self.path_of(self._by_whole.get(_owner(whole)))

    def deciding(self, place: Place) -> Report | None:
        """The report from which the place has its status."""
        owners = place.message, place.group, place.interchange
        return next((self._by_whole[each] for each in owners if each in self._by_whole), None)


def _owner(whole: Place) -> object:
    return whole.message or whole.group or whole.interchange
