"""What needs the user's attention or decision, each with its way out."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.matching import MatchKind
from contrl_viewer.gui.inspector.content.case import Case
from contrl_viewer.gui.inspector.content.changes import summary_of
from contrl_viewer.gui.inspector.pair import Pair
from contrl_viewer.gui.parts.banner import Notice
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.overview.words import away_notes
from contrl_viewer.wording import listed, sentences, shortened, visible

_Button = tuple[str, Callable[[], object]]
_LONGEST_FREE_TEXT = 320


def notices(pair: Pair, commands: Commands) -> list[Notice]:
    found = [Notice(pair.problem)] if pair.problem else []
    if stale := pair.watch.stale:
        found.append(
            Notice(
                f"{listed([each.name for each in stale])} changed on disk.",
                [("Re&load", pair.reload)],
            )
        )
    if case := pair.case:
        found += _about_pairing(pair, case, commands)
        if case.outcome and case.changes:
            passes = all(each.passes for each in case.changes.values())
            text = summary_of(case.changes, len(case.outcome.findings))
            found.append(Notice(text, glyph="accepted" if passes else "note"))
        if case.outcome:
            found += _about_outcome(pair, case.outcome)
        if case.outcome and not case.outcome.rejects:
            unread = (note for each in pair.files.answers for note in each.unread)
            found += _about_unread([*dict.fromkeys(unread)])
        if text := case.diagnosis.unanswered_note:
            found.append(Notice(text, glyph="note"))
        found += _about_copies(pair, case)
    return [*found, *_from_history(pair)]


def _about_copies(pair: Pair, case: Case) -> Iterator[Notice]:
    """Those that are among the sent files are told of as resent."""
    rows = pair.known.rows.values() if pair.known else ()
    resent = {each.row.sent.reference for row in rows for each in row.resent.values()}
    if names := [visible(each.name) for each in case.saved_copies if each.reference not in resent]:
        text = (
            f"You have saved a corrected file already: {listed([*dict.fromkeys(names)], limit=3)}."
        )
        yield Notice(f"{text} See whether it was sent before you make another.", glyph="note")


def _from_history(pair: Pair) -> Iterator[Notice]:
    if pair.history_problem:
        yield Notice(pair.history_problem)
    if not (pair.known and pair.case):
        return
    yield from map(Notice, away_notes(pair.known.away)[:1])
    if pair.case.outcome and (own := pair.known.row) and own.is_ours is False:
        text = f"{own.sent.parties[0]} seems to be your partner, and this answer your own."
        yield Notice(
            f"{text} It is for them to send again." if own.is_rejected else text, glyph="note"
        )
    shown = pair.case.outcome.subject if pair.case.outcome else pair.known.focus
    subject = shown or next(iter(pair.known.rows), None)
    if subject and not pair.unanswered and (text := pair.known.note_on(subject)):
        row = pair.known.rows[subject]
        glyph = (
            "accepted"
            if row.is_settled
            else "warning"
            if row.is_ambiguous or row.accepted_before
            else "note"
        )
        yield Notice(text, glyph=glyph)


def _about_unread(unread: Sequence[str]) -> Iterator[Notice]:
    """Partners accept the syntax by CONTRL, and attach their objections in another form."""
    if unread:
        text = shortened(sentences(*unread), _LONGEST_FREE_TEXT)
        yield Notice(f"{text} Look there too: it may say what this answer does not.")


def _about_pairing(pair: Pair, case: Case, commands: Commands) -> Iterator[Notice]:
    if (outcome := case.outcome) is None:
        return
    if outcome.match:
        if pair.is_forced:
            yield Notice(sentences(*outcome.match.notes), [("&Do not apply", pair.unforce)])
        elif doubts := [*dict.fromkeys(_doubts_on_pairing(outcome))]:
            yield Notice(sentences(*doubts))
        return
    buttons: list[_Button] = [("&Open…", commands.actions["open"].trigger)]
    if pair.known and pair.known.rivals:
        yield Notice(f"{pair.known.rivals_note} Open the one that you mean.", buttons)
        return
    buttons.insert(0, ("Find in a fol&der…", commands.actions["open_folder"].trigger))
    if case.diagnosis.mismatch:
        yield Notice(case.diagnosis.mismatch, [*buttons, ("&Apply anyway", pair.force)])
    else:
        text = f"To see the values, open {outcome.answer.subject_name}."
        yield Notice(
            sentences(text, "It was not found in your folders." * bool(pair.known)), buttons, "note"
        )


def _doubts_on_pairing(outcome: Outcome) -> Iterator[str]:
    """Nobody expects a few quoted segments to name their interchange."""
    for part in outcome.parts:
        if (
            part.match
            and part.match.kind != MatchKind.EXACT
            and not part.answer.document.is_excerpt
        ):
            yield from part.match.notes


def _about_outcome(pair: Pair, outcome: Outcome) -> Iterator[Notice]:
    if pair.needs_message:
        applied = f"They are applied to {pair.message.name}." if pair.message else ""
        text = sentences("These segments do not say which message they are about.", applied)
        yield Notice(text, [("Choose the &message…", pair.choose_message)], "note")
    for remark in outcome.remarks:
        label = "Use the standard" if remark.other_way == "standard" else "Count their way"
        buttons: list[_Button] = [(label, partial(pair.count, remark.field, remark.other_way))]
        if not remark.is_doubt and outcome.partner:
            buttons.append(("Remember for this partner", pair.remember_counting))
        yield Notice(f"{remark.gist}.", buttons)
    in_causes = {text for cause in outcome.causes for text in cause.first.free_texts}
    if texts := [
        text for each in outcome.parts for text in each.answer.texts if text not in in_causes
    ]:
        yield Notice(
            f"The partner writes: “{shortened(' '.join(texts), _LONGEST_FREE_TEXT)}”", glyph="note"
        )
