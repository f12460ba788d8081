"""The causes of a case, arranged so that the window finds at once what it needs of them."""

from collections.abc import Mapping

from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.gui.inspector.content.unrelated_faults import UnrelatedFaults
from contrl_viewer.gui.parts.entries import Fold
from contrl_viewer.progress import Progress, tracked, unwatched


class CauseIndex:
    def __init__(
        self,
        bearing: list[Cause],
        aside: Mapping[UnrelatedFaults, list[Cause]] | None = None,
        progress: Progress = unwatched,
    ) -> None:
        self.bearing = bearing  # on the outcome
        self.aside = aside or {}
        self.causes = [*bearing, *(cause for each in self.aside.values() for cause in each)]
        self.folds: dict[Cause, Fold] = {}
        self.findings: list[Finding] = []  # cause by cause
        self.finer: list[Finding] = []  # our own examples for the partner's causes
        self.echoes: set[Finding] = set()  # those in the message that the partner names
        self._causes: dict[Finding, Cause] = {}
        for cause in tracked(self.causes, progress, every=1):
            example, first = cause.example, cause.first
            findings = [first, *(each for each in cause.findings if each is not first)]
            if example is not first:
                self.finer.append(example)
                theirs, ours = first.anchor, example.anchor
                if theirs and ours and theirs.whole() == ours.whole():
                    self.echoes.add(example)
            self.folds[cause] = Fold(cause.title, cause.extent, first, findings)
            self.findings += findings
            self._causes |= dict.fromkeys((example, *findings), cause)

    def cause_of(self, finding: Finding) -> Cause:
        return self._causes[finding]

    def listed(self, finding: Finding) -> Finding:
        """The entry of the list that a finding belongs to; an example of ours has none itself."""
        cause = self.cause_of(finding)
        return self.folds[cause].example if finding is cause.example else finding

    def finest(self, finding: Finding) -> Finding:
        cause = self.cause_of(finding)
        return cause.example if finding is self.folds[cause].example else finding
