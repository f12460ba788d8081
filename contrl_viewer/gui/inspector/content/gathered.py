"""The causes of a case, arranged so that the window finds at once what it needs of them."""

from collections.abc import Mapping

from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.gui.inspector.content.aside import Aside
from contrl_viewer.gui.parts.entries import Fold
from contrl_viewer.progress import Progress, tracked, unwatched

_PREPARED = 50  # causes whose explanation is worked out in advance


class Gathered:
    def __init__(
        self,
        bearing: list[Cause],
        aside: Mapping[Aside, list[Cause]] | None = None,
        progress: Progress = unwatched,
    ) -> None:
        self.bearing = bearing  # on the outcome
        self.aside = aside or {}
        self.causes = [*bearing, *(cause for each in self.aside.values() for cause in each)]
        self.folds: dict[Cause, Fold] = {}
        self.findings: list[Finding] = []  # cause by cause
        self.finer: list[Finding] = []  # our own examples for the partner's causes
        self.echoes: set[Finding] = set()  # those in the message that the partner names
        self.unreported: dict[Cause, int] = {}
        self._causes: dict[Finding, Cause] = {}
        for number, cause in enumerate(tracked(self.causes, progress, every=1)):
            example, findings = cause.example, cause.findings
            if example in findings:
                findings = [example, *(each for each in findings if each is not example)]
            else:
                self.finer.append(example)
                theirs, ours = findings[0].anchor, example.anchor
                if theirs and ours and theirs.whole() == ours.whole():
                    self.echoes.add(example)
            self.folds[cause] = Fold(cause.title, cause.extent, findings[0], findings)
            self.findings += findings
            self._causes |= dict.fromkeys((example, *findings), cause)
            self.unreported[cause] = 0 if cause.is_ours else sum(each.is_ours for each in findings)
            if number < _PREPARED:
                example.prepare()
            _ = cause.variety, cause.reported  # counted here, where the window does not wait for it

    def cause_of(self, finding: Finding) -> Cause:
        return self._causes[finding]

    def listed(self, finding: Finding) -> Finding:
        """The entry of the list that a finding belongs to; an example of ours has none itself."""
        cause = self.cause_of(finding)
        return self.folds[cause].example if finding is cause.example else finding

    def finest(self, finding: Finding) -> Finding:
        cause = self.cause_of(finding)
        return cause.example if finding is self.folds[cause].example else finding
