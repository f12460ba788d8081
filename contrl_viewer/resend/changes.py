"""What differs between two states of a copy, segment by segment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import partial

from contrl_viewer.edifact.segment import SECURITY_TAGS
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.parts import HEAD, TAIL, Key, Row, is_trailer
from contrl_viewer.wording import listed, shortened


@dataclass(frozen=True, slots=True)
class Change:
    """A moved segment is one change that removes it, and one that adds it."""

    key: Key
    position: int
    old: str  # empty for a segment that is added
    new: str  # empty for one that is removed


def changes_in(before: Copy, after: Copy, key: Key) -> list[Change]:
    old, new = before.part(key), after.part(key)
    old_codec, new_codec = before.codec(key), after.codec(key)
    if old.codec:
        old_codec = new_codec  # as the partner read it, which is what a new encoding changes
    stayed = _stayed(old.rows, new.rows)
    changes = [
        Change(key, index + 1, _written(row, old_codec), "")
        for index, row in enumerate(old.rows)
        if row.origin not in stayed
    ]
    for index, row in enumerate(new.rows):
        earlier = old.rows[old.indexes[row.origin]] if row.origin in stayed else None
        if earlier is None or earlier.body != row.body:
            was = _written(earlier, old_codec) if earlier else ""
            changes.append(Change(key, index + 1, was, _written(row, new_codec)))
    return sorted(changes, key=lambda change: change.position)


def _stayed(old: tuple[Row, ...], new: tuple[Row, ...]) -> set[int]:
    """The origins that both have, less those that were moved."""
    common = {row.origin for row in old} & {row.origin for row in new}
    was, now = ([row.origin for row in rows if row.origin in common] for rows in (old, new))
    if was == now:
        return common
    blocks = SequenceMatcher(None, was, now, autojunk=False).get_matching_blocks()
    return {origin for start, _now, size in blocks for origin in was[start : start + size]}


def _written(row: Row, codec: str) -> str:
    return row.body.decode(codec, "replace")


def all_changes(copy: Copy) -> Iterator[Change]:
    """Against the subject, in the order of the file. Messages that are left out are not listed."""
    subject = Copy(copy.original, copy.selection)
    for key in copy.framed(copy.selection.included):
        if is_trailer(key):
            yield from _trailer_changes(copy, key)
        elif key in copy.edited:
            yield from changes_in(subject, copy, key)


def _trailer_changes(copy: Copy, key: Key) -> Iterator[Change]:
    old, new = copy.original.part(key).rows[0], copy.part(key).rows[0]
    if old.body != new.body:
        was = _written(old, copy.codec(key)) if len(old.body) > len("UNZ'") else ""
        yield Change(key, 1, was, _written(new, copy.codec(key)))


def name_of(copy: Copy, key: Key) -> str:
    """A part as it is called in the subject."""
    if key >= 0:
        return copy.original.interchange.message(key).name
    if key in (HEAD, TAIL):
        return "the envelope"
    return f"group {shortened(copy.original.group_of(key).reference)}"


def names_of(copy: Copy, keys: Sequence[Key], limit: int = 3) -> str:
    names = [name_of(copy, key) if n < limit else "" for n, key in enumerate(keys)]
    return listed(names, limit=limit)


def _signed_and_edited(copy: Copy) -> list[Key]:
    return [
        key
        for key, part in copy.edited.items()
        if key >= 0
        and copy.selection.has(key)
        and copy.original.interchange.message(key).security_starts
        and any(row.tag in SECURITY_TAGS for row in part.rows)
    ]


def warnings_about(copy: Copy) -> list[str]:
    """What the sender should know before sending this copy."""
    selection, warnings = copy.selection, []
    named = partial(names_of, copy)
    if accepted := selection.accepted:
        them = "them" if accepted[1:] else "it"
        warnings.append(f"The partner has accepted {named(accepted)}, and would get {them} twice.")
    if abandoned := selection.abandoned:
        warnings.append(f"Rejected, but left out and still to be sent: {named(abandoned)}.")
    if signed := sorted(_signed_and_edited(copy)):
        warnings.append(
            f"The signature no longer holds in {named(signed)}: an edited message must be "
            "signed again."
        )
    if copy.reference in (each.reference for each in copy.original.document.interchanges):
        warnings.append(
            "The control reference is one of the subject’s file, "
            "so the partner may take this for a duplicate."
        )
    return warnings
