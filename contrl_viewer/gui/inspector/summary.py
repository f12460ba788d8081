"""What the banner and the list of findings say about a case."""

from dataclasses import replace
from itertools import groupby

from contrl_viewer.answers.answer import AnswerKind
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.parts.banner import verdict_glyph
from contrl_viewer.gui.parts.entries import Fold, NoteRow, Section
from contrl_viewer.overview.rows import Row
from contrl_viewer.overview.words import unanswered_verdict
from contrl_viewer.wording import capitalised, counted, listed, sentences, shortened


def verdict(case: Case, unanswered: Row | None) -> tuple[str, str, str]:
    """The icon, the headline and the line below it."""
    diagnosis, outcome = case.diagnosis, case.outcome
    if diagnosis.mismatch:
        return (
            "warning",
            "These two files do not belong together",
            "The answer is explained, but not applied.",
        )
    if outcome:
        return (
            verdict_glyph(outcome),
            outcome.headline,
            sentences(outcome.summary, outcome.action_note),
        )
    if unanswered:
        glyph = "warning" if unanswered.is_open else "note"
        return glyph, *unanswered_verdict(unanswered)
    assert diagnosis.subject is not None
    interchanges = diagnosis.subject.interchanges
    count = sum(each.message_count for each in interchanges)
    types = listed([shortened(each, 12) for each in diagnosis.subject.message_types()])
    first = interchanges[0]
    name = (
        f"interchange {shortened(first.reference)}".rstrip()
        if len(interchanges) == 1
        else counted(len(interchanges), "interchange")
    )
    parties = (
        f"From {first.sender} to {first.recipient}."
        if first.header and len(interchanges) == 1
        else ""
    )
    headline = f"{capitalised(name)}: {counted(count, 'message')}" + (
        f" ({types})" if types else ""
    )
    return (
        "note",
        headline,
        sentences(
            parties, "If you sent it, drop or paste the answer here. If you received it, reply."
        ),
    )


def sections(case: Case, *, is_checking: bool) -> list[Section]:
    gathered, outcome = case.gathered, case.outcome
    found: list[Section] = []
    unsettled = [each for each in gathered.bearing if not each.is_settled]
    reasons = (each for each in unsettled if not each.tolerated)
    for are_ours, causes in groupby(reasons, lambda cause: cause.is_ours):
        folds = [_with_changes(gathered.folds[each], case) for each in causes]
        heading = f"Reported by the partner: {counted(len(folds), 'cause')}"
        if outcome and outcome.answer.kind == AnswerKind.NOTE:
            heading = f"Quoted in the text: {counted(len(folds), 'place')}"
        if are_ours:
            is_unexplained = outcome and outcome.findings and not found
            heading = "No reason is given. Our check finds" if is_unexplained else _ours(case)
        found.append(Section(heading, folds))
    if outcome and not outcome.findings:
        is_clear = not outcome.doubt and outcome.verdict != Verdict.UNKNOWN
        heading = (
            "The partner names no errors"
            if is_clear
            else f"No errors can be read from the {outcome.answer.kind.noun}"
        )
        found.insert(0, Section(heading, []))
    if outcome and outcome.several:
        rows = [*map(_answer_row, outcome.several)]
        found.insert(1, Section(f"Answers, in order of time: {len(rows)}", rows))
    others = {
        "Also in accepted messages, so hardly the reason": [
            each for each in unsettled if each.tolerated
        ],
        "Sent again and accepted": [each for each in gathered.bearing if each.is_settled],
        **{where.value: causes for where, causes in gathered.aside.items()},
    }
    for heading, listed_there in others.items():
        if listed_there:
            found.append(Section(heading, [gathered.folds[each] for each in listed_there]))
    if case.subject_lines and not any(each.is_ours for each in gathered.causes):
        found.append(Section(_without_ours(case, is_checking), []))
    unchecked = case.check.unchecked if case.check else []
    for heading, notes in (
        ("Notes on the files", case.diagnosis.notes),
        ("What we could not check", unchecked),
    ):
        if notes:
            found.append(
                Section(f"{heading}: {len(notes)}", [NoteRow("note", note) for note in notes])
            )
    return found


def _answer_row(part: Outcome) -> NoteRow:
    glyph = "note" if part.is_overruled else verdict_glyph(part)
    return NoteRow(glyph, f"{capitalised(part.label)}: {part.headline}", part)


def all_notes(case: Case) -> list[str]:
    return [*case.diagnosis.notes, *(case.check.unchecked if case.check else [])]


def _with_changes(fold: Fold, case: Case) -> Fold:
    if not case.changes:
        return fold
    changes = [case.changes[each] for each in fold.findings if each in case.changes]
    if not changes:
        return fold
    if len(changes) < len(fold.findings):
        return replace(fold, title=f"Partly changed: {fold.title}")
    state = "Now passes" if all(each.passes for each in changes) else "Changed"
    return replace(fold, title=f"{state}: {fold.title}")


def _ours(case: Case) -> str:
    is_rejected = case.outcome and case.outcome.match and case.outcome.rejects
    return "Not reported yet, found by our check" if is_rejected else "Found by our check"


def _without_ours(case: Case, is_checking: bool) -> str:
    if case.check is None:
        return "Checking the file…" if is_checking else "The check was cancelled; F5 runs it again"
    if not case.check.is_complete:
        return "Our check stopped early, so there may be more"
    errors = "other errors" if case.findings else "errors"
    if case.check.unchecked:
        return f"No {errors} in what we can check"
    return f"Our check finds no {errors}"
