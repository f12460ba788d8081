"""What an inspector tab shows, as plain data that a worker prepares."""

from dataclasses import dataclass, field, replace

from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.diagnose.diagnosis import Diagnosis, Options, diagnose
from contrl_viewer.diagnose.finding import Finding, OwnFinding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.gui.inspector.changes import Change, changes_since
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.report_index import ReportIndex
from contrl_viewer.progress import Progress, stage, tracked

_PREPARED = 200  # findings whose texts are worked out in advance


@dataclass(frozen=True)
class OwnCheck:
    findings: list[Finding]
    unchecked: list[str]


@dataclass(frozen=True, eq=False)
class Case:
    diagnosis: Diagnosis
    subject_lines: Lines | None
    contrl_lines: Lines | None
    outcome: Outcome | None  # the one on show
    marks: Marks
    reports: ReportIndex
    check: OwnCheck | None = None
    further: list[Finding] = field(default_factory=list)  # ours that the partner has not named
    findings: list[Finding] = field(default_factory=list)  # the partner's, then the further ones
    as_sent: list[Finding] = field(default_factory=list)  # from before the subject changed on disk
    changes: dict[Finding, Change] = field(default_factory=dict)


def load_case(
    subject: Document | None,
    contrl_file: Document | None,
    library: Library,
    options: Options,
    earlier: Case | None,
    progress: Progress,
) -> Case:
    """Reuses from the `earlier` case whatever has not changed."""
    diagnosis = diagnose(subject, contrl_file, library, options, stage(progress, 0, 0.5))
    known = (
        [lines for lines in (earlier.subject_lines, earlier.contrl_lines) if lines]
        if earlier
        else []
    )

    def lines_of(document: Document | None) -> Lines | None:
        if document and all(lines.document is not document for lines in known):
            known.append(Lines(document, stage(progress, 0.5, 0.8)))
        return next((lines for lines in known if lines.document is document), None)

    case = Case(
        diagnosis,
        lines_of(subject),
        lines_of(contrl_file),
        None,
        Marks([], library),
        ReportIndex(None),
        as_sent=_as_sent(earlier, subject, contrl_file) if earlier else [],
    )
    number, check = None, None
    if earlier and earlier.diagnosis.subject is subject:
        check = earlier.check if earlier.diagnosis.checker.library is library else None
        if (
            earlier.diagnosis.contrl_file is contrl_file
            and earlier.outcome
            and earlier.outcome.match
        ):
            number = earlier.diagnosis.outcomes.index(earlier.outcome)
    outcome = _most_telling(diagnosis.applied) if number is None else diagnosis.outcomes[number]
    return showing(case, outcome, check, stage(progress, 0.8, 1))


def _as_sent(
    earlier: Case, subject: Document | None, contrl_file: Document | None
) -> list[Finding]:
    """The partner's findings in the subject as it was first opened, if it has changed since."""
    old, old_contrl = earlier.diagnosis.subject, earlier.diagnosis.contrl_file
    if not (old and subject and old_contrl and contrl_file):
        return []
    if old.location != subject.location or old_contrl.source.data != contrl_file.source.data:
        return []
    if earlier.as_sent or old.stamp == subject.stamp:
        return earlier.as_sent
    return [each for outcome in earlier.diagnosis.outcomes for each in outcome.findings]


def _most_telling(outcomes: list[Outcome]) -> Outcome | None:
    """The first that reports anything; failing that, the last one that is more than a receipt."""
    results = [each for each in outcomes if each.contrl.root.effect != Effect.RECEIPT] or outcomes
    return next((each for each in outcomes if each.findings), results[-1] if results else None)


def showing(
    case: Case, outcome: Outcome | None, check: OwnCheck | None, progress: Progress
) -> Case:
    checker = case.diagnosis.checker
    theirs = outcome.findings if outcome else []
    ours = check.findings if check else []
    named = {(each.place.span, each.code) for each in theirs if each.place} if ours else set()
    further = [each for each in ours if each.place and (each.place.span, each.code) not in named]
    for finding in tracked(theirs[:_PREPARED], stage(progress, 0, 0.2), every=1):
        finding.prepare()
    marks = Marks(theirs + further, checker.library, stage(progress, 0.2, 0.8))
    reports = (
        case.reports if outcome is case.outcome else ReportIndex(outcome, stage(progress, 0.8, 1))
    )
    return replace(
        case,
        outcome=outcome,
        marks=marks,
        reports=reports,
        check=check,
        further=further,
        findings=theirs + further,
        changes=case.changes
        if outcome is case.outcome
        else changes_since(case.as_sent, theirs, checker, stage(progress, 1, 1)),
    )


def with_own_check(case: Case, progress: Progress) -> Case:
    subject, library = case.diagnosis.subject, case.diagnosis.checker.library
    assert subject is not None
    result = check_document(subject, library, stage(progress, 0, 0.95))
    findings: list[Finding] = [
        OwnFinding(fault, library) for fault in tracked(result.faults, stage(progress, 0.95, 0.96))
    ]
    return showing(
        case, case.outcome, OwnCheck(findings, result.unchecked), stage(progress, 0.96, 1)
    )
