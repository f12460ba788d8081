"""What one answer, or all answers to one interchange together, come to."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field, replace

from contrl_viewer.answers.answer import Answer, AnswerKind
from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Counting, Remark
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.pairing.matching import Match, describe
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.status import Status, Statuses
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.diagnose.words.headline import headline_of
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.wording import capitalised, counted, sentences


@dataclass(frozen=True, eq=False)
class Outcome:
    answer: Answer  # of several, the most telling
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
    is_overruled: bool = False  # it accepts or only confirms receipt, and another answer says more
    several: Sequence["Outcome"] = ()  # those that it takes together, in order of time
    settled: Set[int] = frozenset()  # rejected messages that were accepted when sent again

    @property
    def parts(self) -> Sequence["Outcome"]:
        return self.several or [self]

    @property
    def subject(self) -> Interchange | None:
        return self.match.interchanges[0] if self.match else None

    @property
    def partner(self) -> str:
        return self.answer.partner

    @property
    def rejects(self) -> bool:
        return self.verdict.rejects(has_errors=bool(self.findings))

    @property
    def weight(self) -> tuple[bool, bool, bool]:
        """Among outcomes, the heaviest is the one to tell first."""
        return self.answer.kind != AnswerKind.NOTE, self.rejects, self.verdict != Verdict.RECEIVED

    @property
    def has_note(self) -> bool:
        return any(each.answer.kind == AnswerKind.NOTE for each in self.parts)

    @property
    def precedents(self) -> Precedents | None:
        return self.evidence.precedents if self.evidence else None

    def causes_with(self, faults: Iterable[Fault], progress: Progress = unwatched) -> list[Cause]:
        """The partner's causes, and those among our `faults` that it has not named."""
        tolerance = self.evidence.tolerance if self.evidence else None
        return gather(self.findings, faults, self.library, progress, tolerance, self.settled)

    def settling(self, messages: Set[int]) -> "Outcome":
        ours = (each for cause in self.causes for each in cause.findings if each.is_ours)
        settled = replace(self, settled=messages)
        return replace(settled, causes=settled.causes_with(each.faults[0] for each in ours))

    @property
    def headline(self) -> str:
        if self.is_overruled:
            what = " to the syntax" * (self.answer.kind == AnswerKind.CONTRL)
            return "Received" if self.verdict == Verdict.RECEIVED else f"No objection{what} here"
        return headline_of(
            self.verdict, [each.answer for each in self.parts], self.statuses, self.doubt
        )

    @property
    def label(self) -> str:
        """Such as "APERAK of 2026-01-05 09:05"."""
        answer = self.answer
        return answer.kind.noun + (f" of {answer.prepared}" if answer.prepared else "")

    @property
    def summary(self) -> str:
        """Which interchange this is about, and who answered it when."""
        answer, subject = self.answer, self.subject
        is_named = answer.root.reference or subject is None
        name = capitalised(answer.subject_name if is_named or not subject else describe(subject))
        if answer.root.is_implied and not self.several:
            name = f"The {answer.kind.noun} does not name its interchange"
        if self.several:
            return f"{name}, by {counted(len(self.several), 'answer')}."
        if answer.kind != AnswerKind.CONTRL:
            return f"{name}, by the {self.label}."
        return f"{name}, answered {answer.prepared}." if answer.prepared else f"{name}."

    @property
    def doubt_note(self) -> str:
        """Why there are messages of unknown status, if there are any."""
        if self.answer.root.effect == Effect.REJECT or self.answer.kind == AnswerKind.NOTE:
            return ""
        if self.statuses is None:
            return f"{self.doubt}, so it may have rejected more." if self.doubt else ""
        if unknown := len(self.statuses.in_doubt()):
            reason = self.statuses.doubt or "A report fits more than one message"
            if self.answer.effect is None and self.answer.kind == AnswerKind.APERAK:
                reason = "An error is reported without a verdict"
            return f"{reason}, so the status of {counted(unknown, 'message')} is unknown."
        silent = self.statuses.tally[Status.UNKNOWN]
        return f"Nothing is said of {counted(silent, 'other message')}." if silent else ""

    @property
    def action_note(self) -> str:
        """What the verdict means, where the headline could be misunderstood."""
        answer = self.answer
        if self.is_overruled:
            return "Another answer gives the result."
        if answer.effect is None or answer.kind == AnswerKind.ERROR_TEXT:
            return sentences(
                answer.remark,
                "" if answer.kind == AnswerKind.CONTRL and answer.remark else self.doubt_note,
            )
        has_only_contrls = all(each.answer.kind == AnswerKind.CONTRL for each in self.parts)
        is_plain_acceptance = (
            answer.effect == Effect.ACCEPT
            and has_only_contrls
            and not (self.rejects or self.doubt_note)
        )
        return (
            answer.remark
            if self.verdict == Verdict.RECEIVED
            or (is_plain_acceptance and self.verdict != Verdict.UNKNOWN)
            else self.doubt_note
        )
