"""What a resend tab starts from: a diagnosis, or a draft that a dead process left behind."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import Diagnosis, History, Options, diagnose
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.gui.editing.recovery import find_subject, stored_subject
from contrl_viewer.progress import Progress, stage
from contrl_viewer.resend.cautions import warnings_about
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.hints import hinted_tasks
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.checking.todo import Review, Task, reported_tasks
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import start_copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.record import Recorder
from contrl_viewer.resend.selection import Selection
from contrl_viewer.storage.drafts import StoredDraft, StoredSubject
from contrl_viewer.storage.files import DamagedError

KIND = "resend"
_RECOVERED = "This copy was not saved when the program last ended, and has been recovered."


@dataclass(frozen=True)
class Start:
    review: Review
    checker: CopyChecker
    outcome: Outcome | None
    reported: list[Task]
    opened: list[Path | None]  # never to be overwritten
    subject: StoredSubject
    record: Callable[[Copy], dict[str, Any]]
    remarks: tuple[str, ...] = ()


def prepare(
    diagnosis: Diagnosis,
    interchange: Interchange,
    progress: Progress,
    stored: dict[str, Any] | None = None,
) -> Start:
    document, outcome = diagnosis.subject, diagnosis.outcome_for(interchange)
    assert document is not None
    original, checker = Original(document, interchange), CopyChecker(diagnosis.library)
    selection, recorder = Selection.of(interchange, outcome), Recorder(original)
    copy = (
        start_copy(original, selection) if stored is None else recorder.restored(stored, selection)
    )
    warnings_about(copy)  # worked out here, where the window does not wait for it
    precedents = outcome.precedents if outcome else None
    reported = reported_tasks(original, outcome, stage(progress, 0, 0.2))
    reported += hinted_tasks(original, selection.included, precedents, stage(progress, 0.2, 0.3))
    if precedents and copy.selection.included:  # so that the first codes come at once
        precedents.profile_for(interchange.message(copy.selection.included[0]))
    beside = _record_of(outcome) if outcome else {}
    return Start(
        review(copy, reported, checker, stage(progress, 0.3, 1)),
        checker,
        outcome,
        reported,
        [each.path for each in diagnosis.documents],
        stored_subject(document, interchange),
        lambda copy: recorder.record(copy) | beside,
        tuple(original.remarks),
    )


def _record_of(outcome: Outcome) -> dict[str, Any]:
    """The first answer has the key "contrl", whatever its kind."""
    answers = {each.answer.document: each.answer for each in outcome.parts}
    first, *others = (
        asdict(stored_subject(document, document.interchange_near(each.span.start)))
        for document, each in answers.items()
    )
    counting = outcome.counting
    return {
        "contrl": first,
        "answers": others,
        "counting": [counting.elements, counting.missing],
        "settled": sorted(outcome.settled),
    }


def restore(library: Library, draft: StoredDraft, progress: Progress) -> Start:
    """The edits need their subject. Without an answer, only its causes are missing."""
    document, interchange = find_subject(draft.subject, stage(progress, 0, 0.2))
    work, answers, options, remarks = draft.work, [], Options(), [_RECOVERED]
    try:
        for stored in [work["contrl"], *work.get("answers", ())] if "contrl" in work else ():
            settled = set(work.get("settled", ())).intersection(range(interchange.message_count))
            history = History(settled={interchange: settled})
            options = Options(Choice.parse(*work["counting"]), is_forced=True, history=history)
            try:
                answers.append(find_subject(StoredSubject(**stored), stage(progress, 0.2, 0.2))[0])
            except InputError as error:
                remarks.append(f"What the partner reported is not shown. {error}")
    except (KeyError, TypeError) as error:
        raise DamagedError("The draft is damaged.") from error
    diagnosis = diagnose(document, answers, library, options, stage(progress, 0.3, 0.5))
    start = prepare(diagnosis, interchange, stage(progress, 0.5, 1), work)
    return replace(start, remarks=(" ".join(remarks), *start.remarks))
