"""Where the subject's own trailers say that there was more. A copy's new counts would hide it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.segment import Segment, as_number
from contrl_viewer.resend.changes import name_of
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import TAIL, Key, Part, StablePlace, group_keys
from contrl_viewer.wording import capitalised, counted, shortened

_ADVICE = "Compare with what your system produced."
_SPELLED_OUT = 3


@dataclass(frozen=True, slots=True)
class Loss:
    spot: StablePlace  # the count
    title: str
    text: str
    lacking: int = 0  # segments of a message

    def is_made_up_for(self, copy: Copy) -> bool:
        """Whether the message has gained as many segments as it lacked."""
        key = self.spot.key
        return 0 < self.lacking <= len(copy.part(key).rows) - len(copy.original.part(key).rows)


def losses_in(original: Original, suspects: Iterable[Key]) -> Iterator[Loss]:
    """Those of the envelope count even where no message near them is sent again."""
    interchange, groups = original.interchange, original.interchange.groups
    outside = interchange.message_count - sum(group.message_count for group in groups)
    noun = "group" if groups else "message"
    yield from _in_envelope(
        TAIL, interchange.trailer, "the sent file", "UNZ", len(groups) + outside, noun
    )
    if sides := _sides_with_leftovers(original):
        text = (
            f"There are segments {sides} this interchange that belong to no whole one. They are "
            f"not in the copy. {_ADVICE}"
        )
        yield Loss(StablePlace(TAIL, 0), "Segments are left out", text)
    for index, group in enumerate(groups):
        owner, key = f"group {shortened(group.reference)} of the sent file", group_keys(index)[1]
        yield from _in_envelope(key, group.trailer, owner, "UNE", group.message_count, "message")
    for key in suspects:
        if lacking := _segments_lacking(message := interchange.message(key)):
            total = len(message.counted_starts)
            text = (
                f"The sent UNT states {counted(total + lacking, 'segment')}, but there are "
                f"{total:,}, so {lacking:,} may be lost. {_ADVICE}"
            )
            trailer = original.part(key).rows[len(message.segment_starts) - 1]
            yield Loss(
                StablePlace(key, trailer.origin, element=2), "Segments may be lost", text, lacking
            )


def _sides_with_leftovers(original: Original) -> str:
    """Such as a message after the UNZ, or a UNB and no more. In prose they are quotations."""
    document, own = original.document, original.interchange
    if document.is_prose:
        return ""
    data, characters = document.source.data, own.characters
    others = [e for e in document.interchanges if e.header and (e.trailer or e.message_count)]
    start = max((each.stop for each in others if each.start < own.start), default=0)
    end = min((each.start for each in others if each.start > own.start), default=len(data))
    segment = re.compile(
        rb"(?:\A|%s)\s*+(?!UC)[A-Z]{3}%s"
        % (re.escape(characters.terminator), re.escape(characters.element))
    )
    sides = {"before": data[start : own.start], "after": data[own.stop : end]}
    return " and ".join(side for side, text in sides.items() if segment.search(text))


def _segments_lacking(message: Message) -> int:
    is_counted = message.header and not message.is_package
    stated = as_number(message.trailer.value(2)) if message.trailer and is_counted else None
    return max((stated or 0) - len(message.counted_starts), 0)


def _in_envelope(
    key: Key, trailer: Segment | None, owner: str, tag: str, count: int, noun: str
) -> Iterator[Loss]:
    # Where nothing follows the count, it may have lost its last digits.
    is_whole = trailer and (trailer.is_terminated or trailer.value(3))
    stated = as_number(trailer.value(2)) if trailer and is_whole else None
    if stated is None:
        lacks = f"count in its {tag}" if trailer else tag
        text = f"{capitalised(owner)} has no {lacks}. It may be cut off, and later {noun}s lost."
    elif stated > count:
        text = (
            f"The {tag} of {owner} states {counted(stated, noun)}, but it holds {count:,}, "
            f"so {stated - count:,} may be lost."
        )
    else:
        return
    yield Loss(StablePlace(key, 0), "Messages may be lost", f"{text} {_ADVICE}")


def loss_warnings(copy: Copy, losses: Sequence[Loss]) -> Iterator[str]:
    for loss in losses[:_SPELLED_OUT]:
        yield f"{capitalised(name_of(copy, loss.spot.key))}: {loss.text}"
    if more := losses[_SPELLED_OUT:]:
        yield f"Data may be lost in {counted(len(more), 'more place')}."


def with_checked(copy: Copy, losses: Iterable[Loss]) -> Copy:
    """With the user's word that it may go as it is, and with the counts that say so."""
    keys, parts = set(copy.checked_losses), dict[Key, Part]()
    for loss in losses:
        keys.add(key := loss.spot.key)
        if loss.lacking:
            part, message = copy.part(key), copy.original.interchange.message(key)
            rows = list(part.rows)
            index = max(n for n, row in enumerate(rows) if row.tag in ("UNT", "UNP"))
            total = index + 1 - (len(message.segment_starts) - len(message.counted_starts))
            rows[index] = rows[index].stating(total, None, copy.original.characters)
            parts[key] = part.having(rows)
    return replace(copy.having(parts), checked_losses=frozenset(keys))
