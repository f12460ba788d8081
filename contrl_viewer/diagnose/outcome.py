"""One CONTRL message applied to its subject."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.codes import Effect, action_meaning
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Counting, Remark
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.pairing.matching import Match
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.status import Status, Statuses, Verdict
from contrl_viewer.diagnose.words.headline import headline_of
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.wording import capitalised, counted, shortened


@dataclass(frozen=True, eq=False)
class Outcome:
    contrl: Contrl
    library: Library
    verdict: Verdict
    counting: Counting
    findings: list[PartnerFinding]
    causes: list[Cause]  # the partner's, and what else our check finds in all that it rejects
    doubt: str  # why what is not rejected does not count as accepted, if it does not
    match: Match | None = None  # None, as are the next three, while the subject is not at hand
    targets: Targets | None = None
    statuses: Statuses | None = None
    evidence: Evidence | None = None
    remarks: list[Remark] = field(default_factory=list)
    is_superseded: bool = False  # a receipt whose result is at hand too
    unanswered: int = 0  # interchanges in the subject's file that no CONTRL at hand is about

    @property
    def subject(self) -> Interchange | None:
        return self.match.interchanges[0] if self.match else None

    @property
    def partner(self) -> str:
        return partner_of(self.contrl)

    @property
    def rejects(self) -> bool:
        return self.verdict.rejects(has_errors=bool(self.findings))

    @property
    def weight(self) -> tuple[bool, bool]:
        """Among the CONTRLs for one interchange, the heaviest is the one to tell first."""
        return self.rejects, self.verdict != Verdict.RECEIVED

    @property
    def precedents(self) -> Precedents | None:
        return self.evidence.precedents if self.evidence else None

    def causes_with(self, faults: Iterable[Fault], progress: Progress = unwatched) -> list[Cause]:
        """The partner's causes, and those among our `faults` that it has not named."""
        tolerance = self.evidence.tolerance if self.evidence else None
        return gather(self.findings, faults, self.library, progress, tolerance)

    @property
    def headline(self) -> str:
        return headline_of(
            self.contrl.root, self.verdict, self.statuses, self.doubt, len(self.findings)
        )

    @property
    def summary(self) -> str:
        """Which interchange this is about, and when it was answered."""
        contrl = self.contrl
        answered = (
            f", answered {contrl.interchange.prepared}" if contrl.interchange.prepared else ""
        )
        name = capitalised(contrl.subject_name)
        name = "The CONTRL does not name its interchange" if contrl.root.is_implied else name
        others = counted(self.unanswered, "other interchange")
        rest = f" No answer is here for {others} in your file." if self.unanswered else ""
        return f"{name}{answered}.{rest}"

    @property
    def doubt_note(self) -> str:
        """Why there are messages of unknown status, if there are any."""
        unknown = self.statuses.tally[Status.UNKNOWN] if self.statuses else None
        if self.contrl.root.effect == Effect.REJECT or unknown == 0:
            return ""
        if unknown is None:
            return f"{self.doubt}, so it may have rejected more." if self.doubt else ""
        assert self.statuses is not None
        reason = self.statuses.doubt or "A report fits more than one message"
        return f"{reason}, so the status of {counted(unknown, 'message')} is unknown."

    @property
    def action_note(self) -> str:
        """What the verdict means, where the headline could be misunderstood."""
        root = self.contrl.root
        meaning = action_meaning(root.action)
        if meaning is None and not root.is_implied:
            if root.action:
                return f"The action code “{shortened(root.action, 12)}” is unknown."
            return "The UCI has no action code."
        if meaning and self.verdict == Verdict.RECEIVED:
            if self.is_superseded:
                return "Another CONTRL in the same file gives the result."
            return self.contrl.profile.receipt_remark or meaning.advice
        if self.verdict in (Verdict.ACCEPTED, Verdict.ACCEPTED_WITH_ERRORS):
            return self.doubt_note or "This covers the syntax, not the business content."
        return self.doubt_note


def partner_of(contrl: Contrl) -> str:
    """The ID under which choices for the CONTRL's sender are remembered."""
    return contrl.interchange.sender.identification or contrl.root.parties[1].identification
