"""One CONTRL message applied to its subject."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from operator import attrgetter

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.screen import Spared, Value
from contrl_viewer.contrl.codes import Effect, action_meaning
from contrl_viewer.contrl.damage import damage_of
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import UCD, UCS, Report
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Choice, Counting, Remark
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.headline import headline_of
from contrl_viewer.diagnose.pairing.matching import Match, MatchKind
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import Context, PartnerFinding
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.status import Status, Statuses, Verdict, verdict_of
from contrl_viewer.diagnose.weighing.rating import Rater, is_impossible_date
from contrl_viewer.diagnose.weighing.scale import Scale
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import group_place, interchange_place
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import capitalised, counted, shortened

_MOST_SPARED = 50  # values in one message


@dataclass(frozen=True, eq=False)
class Outcome:
    contrl: Contrl
    checker: Checker
    verdict: Verdict
    counting: Counting
    findings: list[Finding]
    doubt: str  # why what is not rejected does not count as accepted, if it does not
    match: Match | None = None  # None, as are the next three, while the subject is not at hand
    targets: Targets | None = None
    statuses: Statuses | None = None
    precedents: Precedents | None = None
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
        """Errors reported without any action count as a rejection."""
        is_unsaid = self.verdict == Verdict.UNKNOWN and bool(self.findings)
        return is_unsaid or self.verdict in (Verdict.REJECTED, Verdict.PARTLY_REJECTED)

    @property
    def weight(self) -> tuple[bool, bool]:
        """Among the CONTRLs for one interchange, the heaviest is the one to tell first."""
        return self.rejects, self.verdict != Verdict.RECEIVED

    @cached_property
    def causes(self) -> list[Cause]:
        """The partner's, and what else our check finds in all that it rejects."""
        return self.causes_with(self._faults_in_rejected())

    def causes_with(self, faults: Iterable[Fault], progress: Progress = unwatched) -> list[Cause]:
        """The partner's causes, and those among our `faults` that it has not named."""
        reported = [each for each in self.findings if isinstance(each, PartnerFinding)]
        return gather(reported, faults, self.checker.library, progress)

    def _faults_in_rejected(self) -> Iterator[Fault]:
        """Doubtful ones only where the partner gives no reason, since one of them may be it."""
        subject, statuses, checker = self.subject, self.statuses, self.checker
        if subject is None or statuses is None:
            return
        # Where a rejection cannot be placed, any message of unknown status may be the one.
        unaccepted = [Status.REJECTED] + [Status.UNKNOWN] * self.rejects
        wholes = [interchange_place(subject), *(group_place(subject, g) for g in subject.groups)]
        faults = [
            fault
            for whole in wholes
            if (standing := statuses.at(whole)) and standing.status == Status.REJECTED
            for fault in checker.envelope_faults(whole)
        ]
        faults += [
            fault
            for whole, (fault,) in checker.duplicates(subject).items()
            if whole.message and statuses.messages[whole.message.index].status in unaccepted
        ]
        has_reasons = all(each.has_reason for each in self.findings)
        rejected = sorted(chain.from_iterable(map(statuses.having, unaccepted)))
        spared = Spared(self._reported_values(subject), unlisted_codes=has_reasons)
        for found in (faults, checker.faults_of(subject, rejected, spared)):
            for each in found:
                is_quiet = each.is_warning and has_reasons
                if not is_quiet or is_impossible_date(
                    each, checker.library.rulebook_at(each.place)
                ):
                    yield each

    def _reported_values(self, subject: Interchange) -> dict[int, tuple[Value, ...]]:
        """Whatever is wrong with these counts as reported, so the check need not word it."""
        told: dict[int, tuple[Value, ...]] = {}
        shared: dict[tuple[Value, ...], tuple[Value, ...]] = {}
        for place in filter(None, map(attrgetter("place"), self.findings)):
            message = place.message if place.interchange is subject else None
            if message and place.position and place.element and not place.occurrence:
                earlier = told.get(message.index, ())[:_MOST_SPARED]
                values = *earlier, (place.position, place.element, place.component)
                told[message.index] = shared.setdefault(values, values)
        return told

    @cached_property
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


def _makes_finding(report: Report) -> bool:
    if report.code or report.level is UCD:
        return True
    if report.level is UCS:
        return not report.children
    return not report.has_reason and report.effect == Effect.REJECT


def _doubt_about(contrl: Contrl, match: Match | None) -> str:
    if match and match.kind == MatchKind.FORCED:
        return "The CONTRL was applied although it is not about this interchange"
    if match and not match.are_copies:
        return "Several interchanges in the file fit the CONTRL"
    return damage_of(contrl)


def apply_contrl(
    contrl: Contrl,
    match: Match | None,
    choice: Choice,
    checker: Checker,
    chosen: Message | None = None,
    progress: Progress = unwatched,
    accepted: Sequence[Document] = (),
) -> Outcome:
    """`chosen` is the message for reports that name none; `accepted` files add precedents."""
    root, doubt = contrl.root, _doubt_about(contrl, match)
    paths = [path for path in root.walk() if _makes_finding(path[-1])]
    profile = contrl.profile.key if any(contrl.identifier) else ""
    findings: list[Finding]
    if match is None:
        context = Context(profile, checker.library, choice.counting, not doubt)
        findings = [PartnerFinding(path, context) for path in tracked(paths, progress)]
        verdict = verdict_of(root, None, doubt, has_findings=bool(paths))
        return Outcome(contrl, checker, verdict, choice.counting, findings, doubt)
    subject = match.interchanges[0]
    targets = Targets(root, match.interchanges, chosen, stage(progress, 0, 0.5))
    statuses = Statuses(root, subject, targets, doubt, stage(progress, 0.5, 0.6))
    precedents = Precedents(subject, statuses.cleanly_accepted, accepted, checker)
    scale = Scale(targets, Rater(checker, precedents), profile, choice)
    scale.settle(paths, stage(progress, 0.6, 0.8))
    context = Context(profile, checker.library, scale.counting, not statuses.doubt, scale)
    findings = [PartnerFinding(path, context) for path in tracked(paths, stage(progress, 0.8, 1))]
    verdict = verdict_of(root, statuses, statuses.doubt, has_findings=bool(paths))
    return Outcome(
        *(contrl, checker, verdict, scale.counting, findings, statuses.doubt),
        *(match, targets, statuses, precedents, scale.remarks),
    )
