"""Finding the fixes for a place, and applying one action at many places."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from contrl_viewer.check.fault import Code
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.resend.changes import Change, changes_in
from contrl_viewer.resend.checking.audit import Auditor
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import FRAMING
from contrl_viewer.resend.fixes import envelopes, separators, values
from contrl_viewer.resend.fixes.fix import Fix, Site
from contrl_viewer.resend.page import Page
from contrl_viewer.resend.parts import Key, Part, Row, Spot

Fixer = Callable[[Site], Iterator[Fix]]
Target = tuple[Spot, str]
"""A place, and the code of the error there."""

Action = Callable[[Page, Place, str], Fix | None]
"""What to do at a target; None where it does not apply."""

# What decides how a message is split comes first, since the others rely on that.
_SPLITTING = (separators.terminators, separators.lost_terminators, separators.release_characters)
_FIXERS = (
    *_SPLITTING,
    envelopes.advice,
    envelopes.encoding,
    separators.separator_in_text,
    separators.trailing,
    values.decimal_mark,
    values.continuation,
    values.only_code,
    envelopes.trailer,
    envelopes.count,
    envelopes.reference,
)
_OTHER_EXPLANATION = "This may only hide the error, for which another fix is offered too."
_LONG_MESSAGE = 300  # segments
_MOST_ROUNDS = 10  # one fix can bring the next fault to light


@dataclass(frozen=True)
class Step:
    """An action as it turned out at one target."""

    target: Target
    title: str
    doubt: str
    changes: list[Change]

    @property
    def key(self) -> Key:
        return self.target[0].key


def fixes_at(
    page: Page, place: Place, code: str, library: Library, fixers: Sequence[Fixer] = _FIXERS
) -> Iterator[Fix]:
    """The likeliest first. What comes after a guess is not certain either."""
    site, doubt = Site(page, place, code, library.rulebook_at(place)), ""
    for fixer in fixers:
        with suppress(InputError):  # it needs what the interchange lacks, such as a release
            for fix in fixer(site):
                yield replace(fix, doubt=fix.doubt or doubt)
                doubt = _OTHER_EXPLANATION if fix.doubt else doubt


def fixing(title: str, library: Library) -> Action:
    def action(page: Page, place: Place, code: str) -> Fix | None:
        return next((f for f in fixes_at(page, place, code, library) if f.title == title), None)

    return action


def apply(
    copy: Copy, targets: Sequence[Target], action: Action, progress: Progress = unwatched
) -> tuple[Copy, list[Step]]:
    by_part: dict[Key, list[Target]] = {}
    for target in targets:
        by_part.setdefault(target[0].key, []).append(target)
    parts: dict[Key, Part] = {}
    steps = []
    for key in by_part:
        editor = _PartEditor(copy.around(key), key)
        for target in by_part[key]:
            progress(len(parts) / len(by_part))
            steps += editor.apply(target, action)
        parts[key] = editor.finished().part(key)
    return copy.having({step.key: parts[step.key] for step in steps}), steps


class _PartEditor:
    """In a long message, changes a value on a page of just its segment, so that one with an error
    in every line is not read anew for each."""

    def __init__(self, copy: Copy, key: Key) -> None:
        self._copy, self._key = copy, key
        self._rows: dict[int, Row] = {}  # by index; changed, but not in the copy yet

    def finished(self) -> Copy:
        if self._rows:
            part = self._copy.part(self._key)
            rows = [self._rows.get(index, row) for index, row in enumerate(part.rows)]
            self._copy, self._rows = self._copy.having({self._key: part.having(rows)}), {}
        return self._copy

    def apply(self, target: Target, action: Action) -> list[Step]:
        (spot, code), key = target, self._key
        index = self._lone_row(spot, code)
        before = self.finished() if index is None else self._with_only(index)
        page = Page(before, key)
        place = page.place_of(spot)
        fix = action(page, place, code) if place else None
        if not (fix and (changes := changes_in(before, fix.result, key))):
            return []
        if index is None:
            self._copy = fix.result
        else:
            self._rows[index] = fix.result.part(key).rows[1]
            changes = [replace(change, position=index + 1) for change in changes]
        return [Step(target, fix.title, fix.doubt, changes)]

    def _lone_row(self, spot: Spot, code: str) -> int | None:
        """The index of the spot's row, if nothing outside that row bears on its error."""
        part = self._copy.part(self._key)
        index = None if spot.origin is None else part.indexes.get(spot.origin)
        is_framed = (part.rows[0].tag, part.rows[-1].tag) == ("UNH", "UNT") if index else False
        if index is None or not is_framed or part.rows[index].tag in FRAMING:
            return None
        if len(part.rows) < _LONG_MESSAGE:  # whole, a guide can tell which variant a segment is
            return None
        is_encoding = code == Code.INVALID_CHARACTER and part.codec
        return index if separators.is_inside_segment(spot, code) and not is_encoding else None

    def _with_only(self, index: int) -> Copy:
        part = self._copy.part(self._key)
        rows = part.rows[0], self._rows.get(index, part.rows[index]), part.rows[-1]
        return self._copy.having({self._key: Part(rows, part.codec)})


def apply_certain_fixes(
    copy: Copy, auditor: Auditor, progress: Progress = unwatched
) -> tuple[Copy, list[Step]]:
    """Those for what our check finds, until none is left."""
    library, done = auditor.library, []

    def certain(fixers: Sequence[Fixer], page: Page, place: Place, code: str) -> Fix | None:
        fixes = fixes_at(page, place, code, library, fixers)
        return next((fix for fix in fixes if not fix.doubt), None)

    for _round in range(_MOST_ROUNDS):
        targets = [(flaw.spot, flaw.code) for flaw in auditor.flaws(copy, progress)]
        for fixers in (_SPLITTING, _FIXERS):
            copy, steps = apply(copy, targets, partial(certain, fixers), progress)
            if steps:
                done += steps
                break
        else:
            break
    return copy, done
