"""Applying one answer to its subject: statuses, then evidence, findings and causes."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

from contrl_viewer.answers.contrl_errors import errors_of
from contrl_viewer.answers.errors import ReportedError
from contrl_viewer.check import kinds
from contrl_viewer.contrl.damage import damage_of
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.evidence.index import Evidence
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.matching import Match, MatchKind
from contrl_viewer.diagnose.pairing.targets import Targets
from contrl_viewer.diagnose.partner_finding import PartnerFinding
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.status import Status, Statuses, verdict_of
from contrl_viewer.diagnose.weighing.chooser import ReadingChooser
from contrl_viewer.diagnose.weighing.consequences import Consequences
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import Place, group_place, interchange_place
from contrl_viewer.progress import Progress, stage, tracked, unwatched

# Where the partner gives reasons, these are the only warnings of ours that are worth a word.
_ALWAYS_TOLD = (*kinds.IMPOSSIBLE_TIMES, kinds.BYTE_ORDER_MARK)


def apply_contrl(
    contrl: Contrl,
    match: Match | None,
    choice: Choice,
    library: Library,
    progress: Progress = unwatched,
    *,
    subject_file: Document | None = None,
    chosen: Message | None = None,
    accepted: Sequence[Document] = (),
) -> Outcome:
    """`chosen` is the message for reports that name none; `accepted` files add precedents.

    Without the `subject_file`, the errors are placed, but the subject is not checked.
    """
    root, doubt = contrl.root, _doubt_about(contrl, match)
    errors = errors_of(contrl, stage(progress, 0, 0.05))
    if match is None:
        findings = [PartnerFinding(each, library, choice.counting, not doubt) for each in errors]
        verdict = verdict_of(root, None, doubt, has_findings=bool(errors))
        causes = gather(findings, [], library, stage(progress, 0.1, 1))
        return Outcome(contrl, library, verdict, choice.counting, findings, causes, doubt)

    subject = match.interchanges[0]
    targets = Targets(root, match.interchanges, chosen, stage(progress, 0.05, 0.1))
    statuses = Statuses(root, subject, targets, doubt, stage(progress, 0.1, 0.15))
    verdict = verdict_of(root, statuses, statuses.doubt, has_findings=bool(errors))
    # Where a rejection cannot be placed, any message of unknown status may be the one.
    failed = [Status.REJECTED] + [Status.UNKNOWN] * verdict.rejects(has_errors=bool(errors))
    wholes, messages = (
        _in_question(subject, statuses, failed, errors, targets) if subject_file else ([], [])
    )
    precedents = Precedents(subject, statuses.cleanly_accepted(), accepted, library)
    evidence = Evidence(
        subject_file, wholes, messages, precedents, library, stage(progress, 0.15, 0.5)
    )

    chooser = ReadingChooser(errors, targets, evidence, choice, stage(progress, 0.5, 0.55))
    consequences, findings = Consequences(evidence), []
    for error in tracked(errors, stage(progress, 0.55, 0.85)):
        weighed = chooser.weigh(error)
        weighing = weighed, chooser, consequences.root_of(error.claim, weighed)
        findings.append(
            PartnerFinding(error, library, chooser.counting, not statuses.doubt, *weighing)
        )

    has_reasons = all(each.has_reason for each in findings)
    faults = (
        each
        for each in evidence.all_faults()
        if not (each.is_warning and has_reasons and each.kind not in _ALWAYS_TOLD)
        and _has_failed(each.place, statuses, failed)
    )
    causes = gather(findings, faults, library, stage(progress, 0.85, 1), evidence.tolerance)
    return Outcome(
        *(contrl, library, verdict, chooser.counting, findings, causes, statuses.doubt),
        *(match, targets, statuses, evidence, chooser.remarks),
    )


def _doubt_about(contrl: Contrl, match: Match | None) -> str:
    if match and match.kind == MatchKind.FORCED:
        return "The CONTRL was applied although it is not about this interchange"
    if match and not match.are_copies:
        return "Several interchanges in the file fit the CONTRL"
    return damage_of(contrl)


def _has_failed(place: Place, statuses: Statuses, failed: list[Status]) -> bool:
    standing = statuses.at(place)
    return standing is not None and standing.status in (failed if place.message else failed[:1])


def _in_question(
    subject: Interchange,
    statuses: Statuses,
    failed: list[Status],
    errors: list[ReportedError],
    targets: Targets,
) -> tuple[list[Place], list[Message]]:
    """The envelopes and the messages that have failed, or that an error is about."""
    envelopes = [
        interchange_place(subject),
        *(group_place(subject, each) for each in subject.groups),
    ]
    wholes = dict.fromkeys(each for each in envelopes if _has_failed(each, statuses, failed))
    indexes = chain.from_iterable(map(statuses.having, failed))
    messages = dict.fromkeys(map(subject.message, indexes))
    for error in errors:
        for place in targets.of(error.owner).places:
            if place.message:
                messages[place.message] = None
            elif place not in wholes:
                wholes[place] = None
                messages |= dict.fromkeys(map(place.interchange.message, place.message_indexes))
    return [*wholes], sorted(messages, key=attrgetter("start"))
