"""What an inspector tab shows, as plain data that a worker prepares."""

from dataclasses import dataclass, field, replace

from contrl_viewer.check.run import CheckResult
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.diagnosis import Diagnosis, Options, diagnose
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.files import CaseFiles
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.gui.inspector.content.answer_index import AnswerIndex
from contrl_viewer.gui.inspector.content.cause_index import CauseIndex
from contrl_viewer.gui.inspector.content.changes import Change, changes_since
from contrl_viewer.gui.inspector.content.unrelated_faults import set_aside
from contrl_viewer.gui.inspector.messages.listing import Listing
from contrl_viewer.gui.subject.marks import Marks
from contrl_viewer.progress import Progress, stage
from contrl_viewer.resend.cautions import copies_saved_of
from contrl_viewer.storage.settings import SavedCopy


@dataclass(frozen=True, eq=False)
class Case:
    diagnosis: Diagnosis
    lines: dict[Document, Lines]
    outcome: Outcome | None  # the one on show
    marks: Marks
    answers: AnswerIndex
    gathered: CauseIndex
    listing: Listing | None = None
    check: CheckResult | None = None
    wanted_releases: list[str] = field(default_factory=list)
    as_sent: Diagnosis | None = None  # from before the subject changed on disk
    changes: dict[Finding, Change] = field(default_factory=dict)
    saved_copies: list[SavedCopy] = field(default_factory=list)  # of the interchange on show

    @property
    def subject_lines(self) -> Lines | None:
        return self.lines[self.diagnosis.subject] if self.diagnosis.subject else None

    @property
    def findings(self) -> list[Finding]:
        return self.gathered.findings


def load_case(
    files: CaseFiles,
    library: Library,
    options: Options,
    earlier: Case | None,
    focus: Interchange | None,
    progress: Progress,
) -> Case:
    """Reuses from the `earlier` case whatever has not changed. Opens on `focus`, if any."""
    subject, known = files.subject, earlier.lines if earlier else {}
    wanted_releases = library.wanted_releases(subject.interchanges) if subject else []
    diagnosis = diagnose(subject, files.answers, library, options, stage(progress, 0, 0.7))
    case = Case(
        diagnosis,
        {
            each: known.get(each) or Lines(each, stage(progress, 0.7, 0.8))
            for each in files.documents
        },
        None,
        Marks([], library),
        AnswerIndex(None),
        CauseIndex([]),
        wanted_releases=wanted_releases,
        as_sent=_as_sent(earlier, files) if earlier else None,
    )
    outcome, check = diagnosis.outcome_for(focus) if focus else None, None
    if earlier and earlier.diagnosis.subject is subject:
        check = earlier.check if earlier.diagnosis.library is library else None
        shown = earlier.outcome.subject if earlier.outcome else None
        if shown and earlier.diagnosis.answer_files == files.answers:
            outcome = diagnosis.outcome_for(shown)
    return showing(
        case, outcome or _most_telling(diagnosis.applied), check, stage(progress, 0.8, 1)
    )


def _as_sent(earlier: Case, files: CaseFiles) -> Diagnosis | None:
    """Of the subject as it was first opened, if it has changed since."""
    old, subject = earlier.diagnosis.subject, files.subject
    texts, old_texts = (
        [each.source.data for each in answers]
        for answers in (files.answers, earlier.diagnosis.answer_files)
    )
    if not (old and subject and texts) or old.location != subject.location or texts != old_texts:
        return None
    if earlier.as_sent or old.stamp == subject.stamp:
        return earlier.as_sent
    return earlier.diagnosis


def _most_telling(outcomes: list[Outcome]) -> Outcome | None:
    """The first that reports anything; failing that, the last one that is more than a receipt."""
    last = max(reversed(outcomes), key=lambda each: each.weight, default=None)
    return next((each for each in outcomes if each.findings), last)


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
            answers=AnswerIndex(outcome, stage(progress, 0.85, 0.95)),
            saved_copies=copies_saved_of(outcome.subject) if outcome and outcome.subject else [],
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
