"""What differs between two states of a copy, segment by segment."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.parts import HEAD, TAIL, Key, Part, Row, is_trailer
from contrl_viewer.wording import listed, shortened


@dataclass(frozen=True, slots=True)
class Change:
    """A moved segment is one change that removes it, and one that adds it."""

    key: Key
    position: int
    old: str  # empty for a segment that is added
    new: str  # empty for one that is removed


def changes_in(before: Copy, after: Copy, key: Key) -> list[Change]:
    return _changes(before.part(key), after, key, {})


def _changes(old: Part, after: Copy, key: Key, curly: Mapping[int, str]) -> list[Change]:
    # Both as the partner reads them now, which is what a new encoding changes.
    new, codec = after.part(key), after.codec(key)
    stayed = _stayed(old.rows, new.rows)
    changes = [
        Change(key, index + 1, curly.get(row.origin) or _written(row, codec), "")
        for index, row in enumerate(old.rows)
        if row.origin not in stayed
    ]
    for index, row in enumerate(new.rows):
        earlier = old.rows[old.indexes[row.origin]] if row.origin in stayed else None
        if earlier is None or earlier.body != row.body or row.origin in curly:
            was = (curly.get(row.origin) or _written(earlier, codec)) if earlier else ""
            changes.append(Change(key, index + 1, was, _written(row, codec)))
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
    """Against the subject's real bytes, in the order of the file.

    Messages that are left out are not listed.
    """
    original = copy.original
    for key in copy.framed(copy.selection.included):
        sent, curly = original.as_sent(key), original.curly_rows(key)
        if sent or curly or key in copy.edited or is_trailer(key):
            yield from _changes(sent or original.part(key), copy, key, curly)


def name_of(copy: Copy, key: Key) -> str:
    """A part as it is called in the subject."""
    if key >= 0:
        return copy.original.interchange.message(key).name
    if key in (HEAD, TAIL):
        return "the envelope"
    return f"group {shortened(copy.original.group_of(key).reference)}"


def names_of(copy: Copy, keys: Sequence[Key], limit: int = 3) -> str:
    names = [name_of(copy, key) if n < limit else "" for n, key in enumerate(keys)]
    for n, name in enumerate(shown := names[:limit]):
        if shown.count(name) > 1 and keys[n] >= 0:
            message = copy.original.interchange.message(keys[n])
            names[n] += f" ({message})" * bool(message.document_number)
    return listed(names, limit=limit)
