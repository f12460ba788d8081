"""The links between the text of a CONTRL and the places in its subject."""

from bisect import bisect_right

from contrl_viewer.contrl.report import Report, ReportPath
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.locating import locate
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.subject.marks import TextMark, TextMarks, tone_of
from contrl_viewer.progress import Progress, tracked, unwatched


class ReportIndex:
    def __init__(self, outcome: Outcome | None, progress: Progress = unwatched) -> None:
        self._answer = outcome
        self._paths: list[ReportPath] = []
        self._starts: list[int] = []
        self._findings: dict[Report, Finding] = {}
        self._by_whole: dict[Place, ReportPath] = {}
        marks = []
        for finding in tracked(outcome.findings if outcome else [], progress):
            if (report := finding.report) and report.segment:
                self._findings[report] = finding
                marks.append(TextMark(report.segment.span, tone_of(finding)))
        self.marks = TextMarks(marks)
        for path in tracked(outcome.contrl.paths if outcome else [], progress):
            if segment := path[-1].segment:
                self._paths.append(path)
                self._starts.append(segment.start)
                target = outcome.targets.get(path[-1]) if outcome and outcome.targets else None
                if target and target.certain:
                    self._by_whole.setdefault(target.certain, path)

    def path_at(self, offset: int) -> ReportPath | None:
        """The report whose segment, or whose free text, holds the byte."""
        index = bisect_right(self._starts, offset) - 1
        if index < 0:
            return None
        report = self._paths[index][-1]
        last = report.extras[-1] if report.extras else report.segment
        return self._paths[index] if last and offset < last.stop else None

    def finding_of(self, path: ReportPath) -> Finding | None:
        return self._findings.get(path[-1])

    def place_of(self, path: ReportPath) -> Place | None:
        outcome = self._answer
        if outcome is None or outcome.targets is None:
            return None
        location = locate(path, outcome.targets, outcome.counting)
        return location.place or location.nearest

    def path_on(self, whole: Place) -> ReportPath | None:
        """The UCI, UCF or UCM that names exactly this."""
        return self._by_whole.get(whole)

    def deciding(self, place: Place) -> Report | None:
        """The report from which the place has its status."""
        whole = place.whole()
        while (path := self._by_whole.get(whole)) is None and (above := whole.above()):
            whole = above
        return path[-1] if path else None
