"""Finding the fixes for a place, and applying one action at many places."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from contrl_viewer.check.fault import Code
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.resend.changes import Change, changes_in
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import FRAMING
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.fixes import envelopes, separators, terminators, values
from contrl_viewer.resend.fixes.fix import Fix, FixKind, Site
from contrl_viewer.resend.parts import HEAD, Key, Part, Row, StablePlace

Fixer = Callable[[Site], Iterator[Fix]]
Target = tuple[StablePlace, str]
"""A place, and the code of the error there."""

Action = Callable[[CopyExcerpt, Place, str], Fix | None]
"""What to do at a target; None where it does not apply."""

# What decides how a message is split comes first, since the others rely on that.
_SPLITTING = (terminators.stray, terminators.lost)
_OTHERS = (
    separators.line_breaks,
    separators.release_characters,
    envelopes.advice,
    envelopes.encoding,
    separators.separator_in_text,
    separators.trailing,
    values.trailing_spaces,
    values.decimal_mark,
    values.continuation,
    values.only_code,
    envelopes.trailer,
    envelopes.count,
    envelopes.reference,
)
_FIXERS = (*_SPLITTING, *_OTHERS)
_ONLY_GUESSING = (separators.release_characters, separators.separator_in_text, envelopes.trailer)
_OTHER_EXPLANATION = "This may only hide the error, for which another fix is offered too."
_GARBLED = "What follows is no segment, and may be the rest of this one."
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
    excerpt: CopyExcerpt,
    place: Place,
    code: str,
    library: Library,
    fixers: Sequence[Fixer] = _FIXERS,
) -> Iterator[Fix]:
    """The likeliest first. What comes after a guess is not certain either."""
    site, doubt = Site(excerpt, place, code, library.rulebook_at(place)), ""
    for fixer in fixers:
        if fixer not in _SPLITTING and place.segment and _is_followed_by_a_piece(excerpt, place):
            doubt = doubt or _GARBLED
        with suppress(InputError):  # it needs what the interchange lacks, such as a release
            for fix in fixer(site):
                yield replace(fix, doubt=fix.doubt or doubt)
                doubt = _OTHER_EXPLANATION if fix.doubt else doubt


def _is_followed_by_a_piece(excerpt: CopyExcerpt, place: Place) -> bool:
    key, index = excerpt.row_at(place)
    rows = excerpt.copy.part(key).rows[index + 1 : index + 2]
    return key >= 0 and any(not TAG.fullmatch(row.tag) or row.body[3:4] == b" " for row in rows)


def fixing(kind: FixKind, library: Library) -> Action:
    def action(excerpt: CopyExcerpt, place: Place, code: str) -> Fix | None:
        return next((f for f in fixes_at(excerpt, place, code, library) if f.kind == kind), None)

    return action


def apply(
    copy: Copy,
    targets: Sequence[Target],
    action: Action,
    progress: Progress = unwatched,
    *,
    is_local: bool = False,
) -> tuple[Copy, list[Step]]:
    """An action `is_local` if it never asks where the segments of a message end."""
    by_part: dict[Key, list[Target]] = {}
    for target in targets:
        by_part.setdefault(target[0].key, []).append(target)
    parts: dict[Key, Part] = {}
    steps = []
    for key in by_part:
        editor = _PartEditor(copy.around(key), key, is_local)
        for target in sorted(by_part[key], key=lambda each: editor.lone_row(*each) is None):
            progress(len(parts) / len(by_part))
            steps += editor.apply(target, action)
        parts[key] = editor.finished().part(key)
    return copy.having({step.key: parts[step.key] for step in steps}), steps


class _PartEditor:
    """In a long message, works on an excerpt of just one segment, so that a message with an
    error in every line is not read anew for each."""

    def __init__(self, copy: Copy, key: Key, is_local: bool) -> None:
        self._copy, self._key, self._is_local = copy, key, is_local
        self._rows: dict[int, Row] = {}  # by index; changed, but not in the copy yet
        self._excerpt: CopyExcerpt | None = None  # the latest, which serves until something changes

    def finished(self) -> Copy:
        if self._rows:
            part = self._copy.part(self._key)
            rows = [self._rows.get(index, row) for index, row in enumerate(part.rows)]
            self._copy, self._rows = self._copy.having({self._key: part.having(rows)}), {}
        return self._copy

    def apply(self, target: Target, action: Action, *, is_whole: bool = False) -> list[Step]:
        (spot, code), key = target, self._key
        index = None if is_whole else self.lone_row(spot, code)
        before = self.finished() if index is None else self._with_only(index)
        excerpt = (
            self._excerpt
            if self._excerpt and self._excerpt.copy is before
            else CopyExcerpt(before, key)
        )
        self._excerpt = excerpt
        place = excerpt.place_of(spot)
        fix = action(excerpt, place, code) if place else None
        if not (fix and (changes := changes_in(before, fix.result, key))):
            return []
        if index is None:
            self._copy = fix.result
        elif len(fix.result.part(key).rows) != len(before.part(key).rows):
            return self.apply(target, action, is_whole=True)
        else:
            self._rows[index] = fix.result.part(key).rows[1]
            changes = [replace(change, position=index + 1) for change in changes]
        return [Step(target, fix.title, fix.doubt, changes)]

    def lone_row(self, spot: StablePlace, code: str) -> int | None:
        """The index of the spot's row, if nothing outside that row bears on its error."""
        part = self._copy.part(self._key)
        index = None if spot.origin is None else part.indexes.get(spot.origin)
        if not index or part.rows[0].tag != "UNH" or part.rows[index].tag in FRAMING:
            return None
        if len(part.rows) < _LONG_MESSAGE:  # whole, a guide can tell which variant a segment is
            return None
        if code == Code.INVALID_CHARACTER and part.codec not in (None, self._copy.charset.codec):
            return None  # the whole part may be written anew
        is_local = self._is_local and code not in (Code.WRONG_COUNT, Code.REFERENCES_DIFFER)
        is_inside = is_local or terminators.is_inside_segment(spot, code)
        return index if is_inside and not spot.is_gap else None

    def _with_only(self, index: int) -> Copy:
        part = self._copy.part(self._key)
        indexes = sorted({0, index, min(index + 1, len(part.rows) - 1), len(part.rows) - 1})
        rows = tuple(self._rows.get(n, part.rows[n]) for n in indexes)
        return self._copy.having({self._key: Part(rows, part.codec)})


def apply_certain_fixes(
    copy: Copy, checker: CopyChecker, progress: Progress = unwatched
) -> tuple[Copy, list[Step]]:
    """Those for what our check finds, until none is left."""
    done: list[Step] = []
    pending: set[Key] | None = None  # the parts that have changed since they were last tried
    for _round in range(_MOST_ROUNDS):
        faults = checker.faults(copy, progress)
        targets = [(f.spot, f.code) for f in faults if pending is None or f.spot.key in pending]
        # Only the count can prove where segments end, so once for each message is enough.
        counts = dict.fromkeys((StablePlace(spot.key), Code.WRONG_COUNT) for spot, _code in targets)
        action = partial(_certain, _SPLITTING, checker.library)
        copy, steps = apply(copy, [*counts], action, progress)
        split = {step.key for step in steps}
        targets = [target for target in targets if target[0].key not in split]
        fixers = _fixers_for(copy)
        action = partial(_certain, fixers, checker.library)
        copy, later = apply(copy, targets, action, progress, is_local=True)
        if not (steps := steps + later):
            break
        done += steps
        pending = {step.key for step in steps}
        if HEAD in pending or _fixers_for(copy) != fixers:  # that bears on all parts
            pending = None
    return copy, done


def has_certain_fix(copy: Copy, targets: Sequence[Target], library: Library) -> bool:
    """For a few examples, where `apply_certain_fixes` would take too long."""
    action = partial(_certain, (*_SPLITTING, *_fixers_for(copy)), library)
    return any(apply(copy, [target], action)[1] for target in targets)


def _fixers_for(copy: Copy) -> list[Fixer]:
    """The encoding is changed in the whole file or not at all."""
    try:
        for key, codec in copy.codecs.items():
            if codec != copy.charset.codec:
                text = b"".join(row.body for row in copy.part(key).rows)
                text.decode(codec).encode(copy.charset.codec or codec)
    except UnicodeError:
        return [fixer for fixer in _OTHERS if fixer is not envelopes.encoding]
    return [*_OTHERS]


def _certain(
    fixers: Sequence[Fixer], library: Library, excerpt: CopyExcerpt, place: Place, code: str
) -> Fix | None:
    """Guesses cost the most, and matter only where they cast doubt on a fix that follows."""
    hopeful = [fixer for fixer in fixers if fixer not in _ONLY_GUESSING]
    for tried in (hopeful, fixers):
        fix = next(fixes_at(excerpt, place, code, library, tried), None)
        if fix is None or fix.doubt:
            return None
    return fix
