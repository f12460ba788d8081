"""What the composer says about a draft, in its banner and its list."""

from collections.abc import Callable

from contrl_viewer.compose.validation import UNFILLED
from contrl_viewer.gui.composer.preview import Preview
from contrl_viewer.gui.composer.session import Session
from contrl_viewer.gui.parts.banner import Notice, verdict_glyph
from contrl_viewer.gui.parts.entries import NoteRow, Section
from contrl_viewer.wording import counted, sentences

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
        return "warning", "The reports may not fit the subject", reading
    if session.subject is None:
        summary = "The reply keeps the rules. Without a subject, its positions are not checked."
    else:
        hint = "" if outcome.findings else "Pick a fault and press Reject."
        summary = sentences("The reply is valid, and that is what the partner will read.", hint)
    is_blind = preview.unreported_errors and not outcome.rejects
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
    remarks = validation.draft.remarks[:_REMARKS_SHOWN]
    return notices + [Notice(remark, glyph="note") for remark in remarks]


def sections_for(preview: Preview) -> list[Section]:
    validation, reported, ours = preview.validation, preview.reported, preview.unreported
    rows = [
        NoteRow("warning" if each.is_warning else "error", each.text, each)
        for each in validation.problems
    ]
    problems = Section(f"Problems with the reply: {len(rows):,}", rows)
    remarks = validation.draft.remarks[_REMARKS_SHOWN:]
    sections = [
        Section(f"Reports: {len(reported):,}", reported),
        Section(f"Found by our check, not reported: {len(ours):,}", ours),
        Section("Not checked in the subject", [NoteRow("note", t) for t in preview.unchecked]),
        Section("More about the last change", [NoteRow("note", text) for text in remarks]),
    ]
    sections.insert(0 if validation.errors else 2, problems)
    sections = [section for section in sections if section.entries]
    return sections or [Section("Nothing is reported yet", [])]
