"""What became of the reported places after the subject was changed on disk and reloaded."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from contrl_viewer.check.run import faults_of_whole
from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place, position_place
from contrl_viewer.progress import Progress, tracked
from contrl_viewer.wording import quoted, sentences


@dataclass(frozen=True)
class Change:
    passes: bool  # our check found an error there, and now finds none
    was: str  # the earlier value, where it may be shown
    earlier: Finding  # of the same report, in the file as it was

    def __str__(self) -> str:
        return sentences(
            "This has changed since the file was opened"
            + (", and now passes our check." if self.passes else "."),
            f"It was {quoted(self.was)}." if self.was else "",
        )


def identity_of(finding: Finding) -> object:
    """What stays the same when the files are read or counted anew."""
    if finding.answer and finding.error and finding.error.span:
        return finding.answer.document.name, finding.error.span, finding.error.claim.pointer
    return finding.code, finding.anchor.span if finding.anchor else None


def changes_since(
    before: Diagnosis | None, now: Sequence[Finding], library: Library, progress: Progress
) -> dict[Finding, Change]:
    """Both are of the same answers."""
    outcomes = before.outcomes if before else ()
    earlier = {identity_of(each): each for outcome in outcomes for each in outcome.findings}
    changes, errors_in = {}, lru_cache(maxsize=4)(partial(_errors_in, library=library))
    for finding in tracked(now if earlier else [], progress, every=1):
        old = earlier.get(identity_of(finding))
        whole = finding.anchor.whole() if finding.anchor else None
        if old and whole and (change := _change(old, whole, errors_in)):
            changes[finding] = change
    return changes


def summary_of(changes: dict[Finding, Change], total: int) -> str:
    passing = sum(change.passes for change in changes.values())
    verb = "has" if len(changes) == 1 else "have"
    what = "The reported place" if total == 1 else f"{len(changes):,} of {total:,} reported places"
    result = ""
    if passing:
        which = "" if passing == len(changes) else f"{passing:,} of them "
        result = f", and {which}now {'passes' if passing == 1 else 'pass'} our check"
    return (
        f"{what} {verb} changed since the file was opened{result}. "
        "The partner's verdict is about the file as it was sent."
    )


def _change(
    earlier: Finding, whole: Place, errors_in: Callable[[Place], list[Place]]
) -> Change | None:
    """`whole` is the message, group or interchange that the report now leads to."""
    if (old := earlier.place) is None or _bytes(old.whole()) == _bytes(whole):
        return None
    new = _same_place(old, whole)
    # Once segments have moved, only a message without any error proves that this one is gone.
    had_error = any(map(old.contains, errors_in(old.whole())))
    passes = had_error and not any(map((new or whole).contains, errors_in(whole)))
    if new and not passes and _bytes(new) == _bytes(old):
        return None
    is_replaced = new is not None and new.value != old.value and not old.may_be_password
    return Change(passes, (old.value or "") if is_replaced else "", earlier)


def _same_place(old: Place, whole: Place) -> Place | None:
    if old.segment is None:
        return None
    if old.tag in old.envelope_tags:
        segment = whole.envelope(trailer=old.tag == old.envelope_tags[1])
    elif old.message and whole.message and old.position:
        if len(old.message.counted_starts) != len(whole.message.counted_starts):
            return None
        segment = position_place(whole.message, old.position)
    else:
        return None
    if segment.segment is None or segment.tag != old.tag:
        return None
    return segment.inside(old.element, old.component, old.occurrence) if old.element else segment


def _errors_in(whole: Place, library: Library) -> list[Place]:
    return [each.place for each in faults_of_whole(whole, library) if not each.is_warning]


def _bytes(place: Place) -> bytes:
    return place.interchange.tokenizer.data[slice(*place.span)]
