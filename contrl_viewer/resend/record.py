"""A copy as plain data for a draft: only what differs from the subject."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import Key, Part, Row
from contrl_viewer.resend.selection import Selection, Tick
from contrl_viewer.storage.files import DamagedError


class Recorder:
    """Remembers what it has worked out, so that keeping a draft costs little after each edit."""

    def __init__(self, original: Original) -> None:
        self._original = original
        self._parts: dict[Part, list[Any]] = {}

    def record(self, copy: Copy) -> dict[str, Any]:
        self._parts = {
            part: self._parts.get(part) or [key, part.codec, *self._runs(key, part)]
            for key, part in copy.edited.items()
        }
        ticks = [[tick, len(list(run))] for tick, run in groupby(copy.selection.ticks)]
        parts, checked = list(self._parts.values()), sorted(copy.checked_losses)
        return {"ticks": ticks, "parts": parts, "stamp": copy.stamp, "settled": checked}

    def _runs(self, key: Key, part: Part) -> Iterator[list[Any]]:
        """[first, count] for rows as in the subject, and [origin, body, after] for others."""
        old = self._original.part(key)
        run: list[int] = []
        for row in part.rows:
            index = old.indexes.get(row.origin)
            is_same = index is not None and old.rows[index] == row
            if run and is_same and index == sum(run):
                run[1] += 1
                continue
            yield from [run] * bool(run)
            run = [index, 1] if is_same and index is not None else []
            if not run:
                yield [row.origin, row.body.decode("latin-1"), row.after.decode("latin-1")]
        yield from [run] * bool(run)

    def restored(self, record: dict[str, Any], selection: Selection) -> Copy:
        original = self._original
        try:
            ticks = b"".join(bytes([Tick(tick)]) * count for tick, count in record["ticks"])
            if len(ticks) != len(selection.ticks):
                raise ValueError
            parts = {key: self._part(key, codec, runs) for key, codec, *runs in record["parts"]}
            selection = Selection(selection.interchange, selection.statuses, ticks)
            checked = frozenset(map(int, record.get("settled", ())))
            copy = Copy(original, selection, parts, str(record.get("stamp", "")), checked)
            _ = copy.reference
        except (LookupError, TypeError, ValueError, AttributeError, StopIteration) as error:
            raise DamagedError("The draft is damaged.") from error
        return copy

    def _part(self, key: Key, codec: str | None, runs: list[list[Any]]) -> Part:
        if key >= self._original.interchange.message_count:
            raise ValueError
        old, rows = self._original.part(key).rows, list[Row]()
        for first, *rest in runs:
            if len(rest) == 1:
                rows += old[first : first + rest[0]]
            else:
                rows.append(Row(first, *(each.encode("latin-1") for each in rest)))
        return Part(tuple(rows), codec)
