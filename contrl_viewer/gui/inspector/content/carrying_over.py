"""What to select when a tab's case gives way to another."""

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.edifact.place import Place, interchange_place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.inspector.content.changes import identity_of


def start_of(case: Case) -> Place | None:
    """Where to open a case without findings."""
    if case.outcome and case.outcome.subject:
        return interchange_place(case.outcome.subject)
    subject = case.diagnosis.subject
    return interchange_place(subject.interchanges[0]) if subject else None


def is_only_checked(case: Case, before: Case | None) -> bool:
    """Whether all that is new is our check."""
    return bool(before and before.diagnosis is case.diagnosis and before.outcome is case.outcome)


def opens_elsewhere(case: Case, before: Case, finding: Finding | None, place: Place | None) -> bool:
    """Whether our check has brought a better place to open on, and the user has not moved yet."""
    if not case.findings:
        return False
    if not before.findings:
        return place == start_of(case)
    return finding is before.findings[0] and case.gathered.causes[0].place != place


def counterpart(finding: Finding | None, before: Case | None, case: Case) -> Finding:
    """The one for the same report, after the files were read or counted anew; else the first."""
    if not (finding and before and _answers_of(before) == _answers_of(case)):
        return case.findings[0]
    wanted = identity_of(finding)
    return next((each for each in case.findings if identity_of(each) == wanted), case.findings[0])


def _answers_of(case: Case) -> list[tuple[str, Span]]:
    parts = case.outcome.parts if case.outcome else ()
    return [(each.answer.root.reference, each.answer.span) for each in parts]
