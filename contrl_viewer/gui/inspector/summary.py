"""What the banner and the list of findings say about a case."""

from contrl_viewer.gui.inspector.case import Case
from contrl_viewer.gui.parts.banner import verdict_glyph
from contrl_viewer.gui.parts.findings_view import NoteRow, Section
from contrl_viewer.wording import capitalised, counted, listed, sentences, shortened


def verdict(case: Case) -> tuple[str, str, str]:
    """The icon, the headline and the line below it."""
    diagnosis, outcome = case.diagnosis, case.outcome
    if diagnosis.mismatch:
        return (
            "warning",
            "These two files do not belong together",
            "The CONTRL is explained, but not applied.",
        )
    if outcome:
        return (
            verdict_glyph(outcome),
            outcome.headline,
            sentences(outcome.summary, outcome.action_note),
        )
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
            parties, "Open or paste the partner's CONTRL to see what it rejects, or write a reply."
        ),
    )


def sections(case: Case, *, is_checking: bool) -> list[Section]:
    found = []
    if outcome := case.outcome:
        count = len(outcome.findings)
        found.append(
            Section(
                f"Reported by the partner: {count:,}" if count else "The partner reports no errors",
                outcome.findings,
            )
        )
    if case.subject_lines:
        found.append(Section(_about_our_check(case, is_checking), case.further))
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


def all_notes(case: Case) -> list[str]:
    return [*case.diagnosis.notes, *(case.check.unchecked if case.check else [])]


def _about_our_check(case: Case, is_checking: bool) -> str:
    if case.check is None:
        return "Checking the file…" if is_checking else "The check was cancelled; F5 runs it again"
    if case.outcome and case.outcome.findings:
        return "Not reported yet, but fix these too" if case.further else "We find no other errors"
    return "Found by our check" if case.further else "Our check finds no errors"
