"""One CONTRL message applied to its subject."""

from dataclasses import dataclass, field
from functools import cached_property

from contrl_viewer.check.checker import Checker
from contrl_viewer.contrl.codes import Effect, action_meaning
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.counting import Choice, Judge, Remark
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.diagnose.locating import Counting, ElementCounting, MissingSegment, locate
from contrl_viewer.diagnose.pairing.matching import Match
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import Context, PartnerFinding
from contrl_viewer.diagnose.status import Status, Statuses, Verdict, verdict_of
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import capitalised, counted, shortened


@dataclass(frozen=True, eq=False)
class Outcome:
    contrl: Contrl
    verdict: Verdict
    counting: Counting
    findings: list[Finding]
    match: Match | None = None  # None, as are the next two, while the subject is not at hand
    targets: Targets | None = None
    statuses: Statuses | None = None
    remarks: list[Remark] = field(default_factory=list)

    @property
    def subject(self) -> Interchange | None:
        return self.match.interchanges[0] if self.match else None

    @property
    def partner(self) -> str:
        return partner_of(self.contrl)

    @property
    def rejects(self) -> bool:
        """Errors reported without any action count as a rejection."""
        is_unsaid = self.verdict == Verdict.UNKNOWN and bool(self.findings)
        return is_unsaid or self.verdict in (Verdict.REJECTED, Verdict.PARTLY_REJECTED)

    @cached_property
    def headline(self) -> str:
        tally = self.statuses.tally if self.statuses else None
        total = tally.total() - tally[Status.NOT_APPLICABLE] if tally else 0
        errors = counted(len(self.findings), "error")
        if self.verdict == Verdict.REJECTED:
            if self.contrl.root.effect == Effect.REJECT:
                return "Rejected: the whole interchange"
            return (
                "Rejected: the only message" if total == 1 else f"Rejected: all {total:,} messages"
            )
        if self.verdict == Verdict.PARTLY_REJECTED:
            if tally and tally[Status.REJECTED] and not tally[Status.UNKNOWN]:
                return f"Partly rejected: {tally[Status.REJECTED]:,} of {total:,} messages"
            rejected = [each for each in self.contrl.paths if each[-1].effect == Effect.REJECT]
            if not rejected:
                return "Partly rejected: the CONTRL does not say which parts"
            noun = rejected[-1][-1].level.noun
            count = sum(each[-1].level.noun == noun for each in rejected)
            start = "Partly rejected" if tally else "Rejected"  # it may be all that there are
            return f"{start}: {counted(count, noun)}"
        if self.verdict == Verdict.ACCEPTED:
            return f"Accepted: all {total:,} messages" if total > 1 else "Accepted"
        if self.verdict == Verdict.ACCEPTED_WITH_ERRORS:
            return f"Accepted, with {errors} reported" if self.findings else "Accepted, with errors"
        if self.verdict == Verdict.RECEIVED:
            return "Received: not accepted or rejected yet"
        return f"No verdict: {errors} reported" if self.findings else "No verdict"

    @property
    def summary(self) -> str:
        """Which interchange this is about, and when it was answered."""
        contrl = self.contrl
        answered = (
            f", answered {contrl.interchange.prepared}" if contrl.interchange.prepared else ""
        )
        if contrl.root.is_implied:
            return f"The CONTRL does not name its interchange{answered}."
        return f"{capitalised(contrl.subject_name)}{answered}."

    @property
    def action_note(self) -> str:
        """What the UCI's action means, where the headline could be misunderstood."""
        root = self.contrl.root
        meaning = action_meaning(root.action)
        if self.contrl.is_cut_off:
            return "The CONTRL is cut off, so it may have reported more."
        if meaning is None:
            return (
                ""
                if root.is_implied
                else f"The action code “{shortened(root.action, 12)}” is unknown."
            )
        if self.verdict == Verdict.RECEIVED:
            return self.contrl.profile.receipt_remark or meaning.advice
        if self.verdict in (Verdict.ACCEPTED, Verdict.ACCEPTED_WITH_ERRORS):
            return "This covers the syntax, not the business content."
        return ""


def partner_of(contrl: Contrl) -> str:
    """The ID under which choices for the CONTRL's sender are remembered."""
    return contrl.interchange.sender.identification or contrl.root.parties[1].identification


def _makes_finding(report: Report) -> bool:
    if report.code or report.level == Level.UCD:
        return True
    if report.level == Level.UCS:
        return not report.children
    return report.effect == Effect.REJECT and not report.has_reason


def apply_contrl(
    contrl: Contrl,
    match: Match | None,
    choice: Choice,
    checker: Checker,
    chosen: Message | None = None,
    progress: Progress = unwatched,
) -> Outcome:
    root = contrl.root
    paths = [path for path in contrl.paths if _makes_finding(path[-1])]
    profile = contrl.profile.key if any(contrl.identifier) else ""
    findings: list[Finding]
    if match is None:
        counting = Counting(
            choice.elements or ElementCounting.STANDARD, choice.missing or MissingSegment.STANDARD
        )
        context = Context(profile, checker, counting)
        findings = [PartnerFinding(path, NO_SUBJECT, context) for path in tracked(paths, progress)]
        return Outcome(
            contrl, verdict_of(contrl, None, has_findings=bool(paths)), counting, findings
        )
    targets = Targets(root, match.interchanges, chosen, stage(progress, 0, 0.3))
    judge = Judge(targets, checker)
    counting, remarks = judge.decide(paths, choice, stage(progress, 0.3, 0.5))
    is_in_doubt = any(remark.is_doubt for remark in remarks)
    context = Context(profile, checker, counting, judge, is_in_doubt)
    findings = [
        PartnerFinding(path, locate(path, targets, counting), context)
        for path in tracked(paths, stage(progress, 0.5, 1))
    ]
    statuses = Statuses(contrl, match.interchanges[0], targets)
    verdict = verdict_of(contrl, statuses, has_findings=bool(paths))
    return Outcome(contrl, verdict, counting, findings, match, targets, statuses, remarks)
