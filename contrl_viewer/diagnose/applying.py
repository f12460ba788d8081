"""Applying answers to their subject: statuses, then evidence, findings and causes."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from contrl_viewer.answers.answer import Answer, AnswerKind
from contrl_viewer.check import kinds
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.matching import Match, Matcher, MatchKind
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import Context, PartnerFinding
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.status import Status, Statuses, combined, statuses_by
from contrl_viewer.diagnose.verdict import Verdict, overall_verdict, verdict_of
from contrl_viewer.diagnose.weighing.chooser import ReadingChooser
from contrl_viewer.diagnose.weighing.consequences import Consequences
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, group_place, interchange_place
from contrl_viewer.progress import Progress, nth_stage, stage, tracked, unwatched

# Where the partner gives reasons, these are the only warnings of ours that are worth a word.
_ALWAYS_TOLD = (*kinds.IMPOSSIBLE_TIMES, kinds.BYTE_ORDER_MARK)


class Judged(NamedTuple):
    """What an answer says of each message, before any error is looked at."""

    answer: Answer
    match: Match
    targets: Targets
    statuses: Statuses

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.answer, self.statuses, self.statuses.doubt)


def judge(
    answer: Answer,
    match: Match,
    chosen: Message | None = None,
    progress: Progress = unwatched,
    matcher: Matcher | None = None,
) -> Judged:
    """`chosen` is the message for errors that name none."""
    names_in = matcher.names_in if matcher else None
    targets = Targets(answer.root, match.interchanges, chosen, stage(progress, 0, 0.6), names_in)
    doubt = answer.damage or match.doubt
    if match.kind == MatchKind.FORCED:
        doubt = f"The {answer.kind.noun} was applied although it is not about this interchange"
    elif not match.are_copies:
        doubt = f"Several interchanges in the file fit the {answer.kind.noun}"
    doubt = "" if answer.kind == AnswerKind.NOTE else doubt
    return Judged(
        answer,
        match,
        targets,
        statuses_by(answer.root, match.interchanges[0], targets, doubt, stage(progress, 0.6, 1)),
    )


def together(judged: Sequence[Judged]) -> tuple[Statuses, Verdict]:
    """What all the answers to one interchange come to."""
    overall = combined([(each.answer.kind, each.statuses) for each in judged])
    verdicts = [each.verdict for each in judged]
    return overall, overall_verdict(overall, verdicts) if judged[1:] else verdicts[0]


def unapplied(
    answer: Answer, choice: Choice, library: Library, progress: Progress = unwatched
) -> Outcome:
    """For an answer whose subject is not at hand."""
    context = Context(answer, library, choice.counting, is_trusted=not answer.damage)
    findings = [PartnerFinding(each, context) for each in answer.errors]
    verdict, causes = (
        verdict_of(answer, None, answer.damage),
        gather(findings, [], library, progress),
    )
    return Outcome(answer, library, verdict, choice.counting, findings, causes, answer.damage)


def apply_answers(
    judged: Sequence[Judged],
    choice: Choice,
    library: Library,
    progress: Progress = unwatched,
    subject_file: Document | None = None,
    accepted: Sequence[Document] = (),
    earlier: Sequence[Document] = (),
) -> Outcome:
    """All the answers to one interchange, in order of time.

    `accepted` files of the user's choice add precedents, as do `earlier` ones from the history.
    Without the `subject_file`, the errors are placed, but the subject is not checked.
    """
    overall, verdict = together(judged)
    wholes, messages = _in_question(judged) if subject_file else ([], [])
    precedents = Precedents(
        overall.interchange, overall.cleanly_accepted(), accepted, library, earlier
    )
    evidence = Evidence(
        subject_file, wholes, messages, precedents, library, stage(progress, 0, 0.45)
    )
    parts = []
    for index, each in enumerate(judged):
        held = each._replace(statuses=each.statuses.held_to(overall)) if judged[1:] else each
        outcome = _outcome(
            held, choice, evidence, nth_stage(stage(progress, 0.45, 1), index, len(judged))
        )
        is_passed = each.verdict in (
            Verdict.ACCEPTED,
            Verdict.ACCEPTED_WITH_ERRORS,
            Verdict.RECEIVED,
        )
        is_overruled = is_passed and (
            held.verdict != each.verdict or verdict != each.verdict == Verdict.RECEIVED
        )
        parts.append(replace(outcome, is_overruled=is_overruled))
    if not parts[1:]:
        return parts[0]
    findings = [finding for each in parts for finding in each.findings]
    telling = max(reversed(parts), key=lambda each: (each.weight, not each.is_overruled))
    causes = _causes(findings, overall, verdict, evidence, stage(progress, 1, 1))
    return replace(
        telling,
        verdict=verdict,
        findings=findings,
        causes=causes,
        doubt=overall.doubt,
        statuses=overall,
        is_overruled=False,
        several=parts,
    )


def _outcome(judged: Judged, choice: Choice, evidence: Evidence, progress: Progress) -> Outcome:
    answer, match, targets, statuses = judged
    chooser = ReadingChooser(answer.errors, targets, evidence, choice, stage(progress, 0, 0.1))
    context = Context(answer, evidence.library, chooser.counting, not statuses.doubt, chooser)
    consequences, findings = Consequences(evidence), []
    for error in tracked(answer.errors, stage(progress, 0.1, 0.75)):
        weighed = chooser.weigh(error)
        findings.append(
            PartnerFinding(error, context, weighed, consequences.root_of(error.claim, weighed))
        )
    verdict = judged.verdict
    causes = _causes(findings, statuses, verdict, evidence, stage(progress, 0.75, 1))
    return Outcome(
        *(answer, evidence.library, verdict, chooser.counting, findings, causes, statuses.doubt),
        *(match, targets, statuses, evidence, chooser.remarks),
    )


def _causes(
    findings: list[PartnerFinding],
    statuses: Statuses,
    verdict: Verdict,
    evidence: Evidence,
    progress: Progress,
) -> list[Cause]:
    has_reasons = all(each.has_reason for each in findings)
    rejects = verdict.rejects(has_errors=bool(findings))
    faults = (
        each
        for each in evidence.all_faults()
        if not (each.is_warning and has_reasons and each.kind not in _ALWAYS_TOLD)
        and _has_failed(each.place, statuses, rejects)
    )
    return gather(findings, faults, evidence.library, progress, evidence.tolerance)


def _has_failed(place: Place, statuses: Statuses, rejects: bool) -> bool:
    """Where a rejection cannot be placed, any message in doubt may be the one."""
    standing = statuses.at(place)
    if standing is None or standing.is_silent:
        return False
    is_in_doubt = rejects and place.message is not None and standing.status == Status.UNKNOWN
    return is_in_doubt or standing.status == Status.REJECTED


def _in_question(judged: Sequence[Judged]) -> tuple[list[Place], list[Message]]:
    """The envelopes and the messages that have failed, or that an error is about."""
    wholes: dict[Place, None] = {}
    messages: set[Message] = set()
    for each in judged:
        statuses, subject = each.statuses, each.statuses.interchange
        rejects = each.verdict.rejects(has_errors=bool(each.answer.errors))
        envelopes = (
            interchange_place(subject),
            *(group_place(subject, one) for one in subject.groups),
        )
        wholes |= dict.fromkeys(one for one in envelopes if _has_failed(one, statuses, rejects))
        messages.update(
            map(
                subject.message,
                statuses.having(Status.REJECTED) + (statuses.in_doubt() if rejects else []),
            )
        )
        for ruling in {error.owner for error in each.answer.errors}:
            for place in each.targets.of(ruling).places:
                if place.message:
                    messages.add(place.message)
                elif place not in wholes:
                    wholes[place] = None
                    messages.update(map(place.interchange.message, place.message_indexes))
    return sorted(wholes, key=attrgetter("span")), sorted(messages, key=attrgetter("start"))
