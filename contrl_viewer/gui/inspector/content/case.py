"""What an inspector tab shows, as plain data that a worker prepares."""

from dataclasses import dataclass, field, replace

from contrl_viewer.check.run import CheckResult
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.diagnosis import Diagnosis, Options, diagnose
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.gui.inspector.content.cause_index import CauseIndex
from contrl_viewer.gui.inspector.content.changes import Change, changes_since
from contrl_viewer.gui.inspector.content.unrelated_faults import set_aside
from contrl_viewer.gui.inspector.messages.listing import Listing
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.gui.subject.report_index import ReportIndex
from contrl_viewer.progress import Progress, stage


@dataclass(frozen=True, eq=False)
class Case:
    diagnosis: Diagnosis
    subject_lines: Lines | None
    contrl_lines: Lines | None
    outcome: Outcome | None  # the one on show
    marks: Marks
    reports: ReportIndex
    gathered: CauseIndex
    listing: Listing | None = None
    check: CheckResult | None = None
    wanted_releases: list[str] = field(default_factory=list)
    as_sent: Diagnosis | None = None  # from before the subject changed on disk
    changes: dict[Finding, Change] = field(default_factory=dict)

    @property
    def findings(self) -> list[Finding]:
        return self.gathered.findings


def load_case(
    subject: Document | None,
    contrl_file: Document | None,
    library: Library,
    options: Options,
    earlier: Case | None,
    progress: Progress,
) -> Case:
    """Reuses from the `earlier` case whatever has not changed."""
    wanted_releases = library.wanted_releases(subject.interchanges) if subject else []
    diagnosis = diagnose(subject, contrl_file, library, options, stage(progress, 0, 0.7))
    known = (
        [lines for lines in (earlier.subject_lines, earlier.contrl_lines) if lines]
        if earlier
        else []
    )

    def lines_of(document: Document | None) -> Lines | None:
        if document and all(lines.document is not document for lines in known):
            known.append(Lines(document, stage(progress, 0.7, 0.8)))
        return next((lines for lines in known if lines.document is document), None)

    case = Case(
        diagnosis,
        lines_of(subject),
        lines_of(contrl_file),
        None,
        Marks([], library),
        ReportIndex(None),
        CauseIndex([]),
        wanted_releases=wanted_releases,
        as_sent=_as_sent(earlier, subject, contrl_file) if earlier else None,
    )
    number, check = None, None
    if earlier and earlier.diagnosis.subject is subject:
        check = earlier.check if earlier.diagnosis.library is library else None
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
) -> Diagnosis | None:
    """Of the subject as it was first opened, if it has changed since."""
    old, old_contrl = earlier.diagnosis.subject, earlier.diagnosis.contrl_file
    if not (old and subject and old_contrl and contrl_file):
        return None
    if old.location != subject.location or old_contrl.source.data != contrl_file.source.data:
        return None
    if earlier.as_sent or old.stamp == subject.stamp:
        return earlier.as_sent
    return earlier.diagnosis


def _most_telling(outcomes: list[Outcome]) -> Outcome | None:
    """The first that reports anything; failing that, the last one that is more than a receipt."""
    results = [each for each in outcomes if each.contrl.root.effect != Effect.RECEIPT] or outcomes
    return next((each for each in outcomes if each.findings), results[-1] if results else None)


def showing(
    case: Case, outcome: Outcome | None, check: CheckResult | None, progress: Progress
) -> Case:
    subject, library = case.diagnosis.subject, case.diagnosis.library
    faults, others = set_aside(check.faults if check else [], outcome, stage(progress, 0, 0.05))
    gathering = stage(progress, 0.05, 0.5)
    if outcome is None:
        causes = gather([], faults, library, gathering)
    else:
        causes = outcome.causes_with(faults, gathering) if faults else outcome.causes
    aside = {
        where: gather([], each, library, stage(progress, 0.6, 0.6))
        for where, each in others.items()
        if each
    }
    gathered = CauseIndex(causes, aside, stage(progress, 0.6, 0.7))
    theirs = outcome.findings if outcome else []
    ours = [each for each in gathered.findings if each.is_ours]
    marks = Marks(
        [*theirs, *gathered.finer, *ours],
        library,
        stage(progress, 0.7, 0.85),
        gathered.echoes,
    )
    if outcome is not case.outcome:
        case = replace(
            case,
            reports=ReportIndex(outcome, stage(progress, 0.85, 0.95)),
            changes=changes_since(case.as_sent, theirs, library, stage(progress, 0.95, 1)),
        )
    listing = Listing(subject, outcome, gathered.causes) if subject else None
    return replace(
        case,
        outcome=outcome,
        marks=marks,
        check=check,
        gathered=gathered,
        listing=listing,
    )


def with_own_check(case: Case, progress: Progress) -> Case:
    subject, library = case.diagnosis.subject, case.diagnosis.library
    assert subject is not None
    check = check_document(subject, library, stage(progress, 0, 0.8))
    return showing(case, case.outcome, check, stage(progress, 0.8, 1))
