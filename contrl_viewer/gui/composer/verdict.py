"""What the composer says about a draft, in its banner and its list."""

from collections.abc import Callable

from contrl_viewer.compose.validation import UNFILLED
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.gui.composer.preview import Preview
from contrl_viewer.gui.composer.session import Session
from contrl_viewer.gui.parts.banner import Notice, verdict_glyph
from contrl_viewer.gui.parts.entries import NoteRow, Section
from contrl_viewer.wording import capitalised, counted, sentences

_REMARKS_SHOWN = 3  # in the banner; the others are listed


def verdict_for(session: Session, preview: Preview) -> tuple[str, str, str]:
    """The glyph, the headline and the line below it."""
    validation, outcome = preview.validation, preview.validation.outcome
    if outcome is None:
        return "warning", "The text is not a CONTRL yet", validation.problems[0].text
    reading = f"The partner would read “{outcome.headline}”."
    if errors := validation.errors:
        return "warning", f"The reply has {counted(len(errors), 'error')}", reading
    if session.doubt:
        return "warning", "The reports may not fit their file", reading
    if session.subject is None:
        summary = "The reply is valid. Without their file, its positions are not checked."
    elif outcome.findings:
        summary = "That is what the partner will read. You can take any report back."
    else:
        summary = "That is what the partner will read. You can pick a value and reject it."
    is_blind = (preview.unreported_errors or session.undecided_times) and not outcome.rejects
    return "warning" if is_blind else verdict_glyph(outcome), outcome.headline, summary


def notices_for(
    session: Session, preview: Preview, edit_envelope: Callable[[], object]
) -> list[Notice]:
    validation = preview.validation
    notices = [Notice(text) for text in (session.doubt, session.work.keeping_problem) if text]
    if validation.is_unfilled:
        notices.append(Notice(UNFILLED, [("Fill it in…", edit_envelope)]))
    if validation.outcome and (count := preview.unreported_errors):
        text = f"Our check finds {counted(count, 'error')} that this reply does not report."
        offer = "Report it" if count == 1 else "Report them"
        notices.append(Notice(text, [(offer, session.report_found)]))
    if validation.outcome and (times := session.undecided_times):
        notices.append(_about_times(session, times))
    if remarks := validation.draft.remarks[:_REMARKS_SHOWN]:
        notices.append(Notice(sentences(*remarks), glyph="note"))
    return notices


def _about_times(session: Session, times: list[Finding]) -> Notice:
    first, them = times[0], "them" if times[1:] else "it"
    text = f"{capitalised(first.faults[0].place.owner_name)}: {first.explanation}"
    text += f" And {len(times) - 1:,} more like it." * bool(times[1:])
    choices = (f"Report {them}", session.report_times), (f"Let {them} pass", session.let_times_pass)
    return Notice(text, choices)


def sections_for(preview: Preview) -> list[Section]:
    validation, reported, ours = preview.validation, preview.reported, preview.unreported
    rows = [
        NoteRow("warning" if each.is_warning else "error", each.text, each)
        for each in validation.problems
    ]
    problems = Section(f"Problems with the reply: {len(rows):,}", rows)
    remarks = validation.draft.remarks[_REMARKS_SHOWN:]
    sections = [
        Section(f"Reported: {len(reported):,}", reported),
        Section(f"Found by our check, not reported: {len(ours):,}", ours),
        Section("Not checked in their file", [NoteRow("note", t) for t in preview.unchecked]),
        Section("More about the last change", [NoteRow("note", text) for text in remarks]),
    ]
    sections.insert(0 if validation.errors else 2, problems)
    sections = [section for section in sections if section.entries]
    return sections or [Section("Nothing is reported yet", [])]
