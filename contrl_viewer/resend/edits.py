"""Changing a copy. Each edit returns a new copy, in which the message's trailer has followed."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import chain, count, pairwise

from contrl_viewer.compose.envelope import fresh_reference
from contrl_viewer.edifact.place import Place, interchange_place
from contrl_viewer.edifact.reading.opening import opening_at
from contrl_viewer.edifact.segment import SECURITY_TAGS
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.edifact.writer import write_value
from contrl_viewer.errors import InputError
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.parts import HEAD, Key, Row
from contrl_viewer.resend.selection import Selection
from contrl_viewer.wording import counted, is_undecodable, quoted, visible

Splice = tuple[Span, bytes]
"""Bytes of an excerpt, and what takes their place."""

REFERENCE_LENGTH = 14
BREAK_SIGN = "↵"  # stands for a line break in a field, which would show a space
_HEADERS = frozenset({"UNB", "UNG", "UNH", "UNO"})
_TRAILERS = frozenset({"UNZ", "UNE", "UNT", "UNP"})
FRAMING = _HEADERS | _TRAILERS | {"UNA", "USD"}


def start_copy(original: Original, selection: Selection, reference: str | None = None) -> Copy:
    """With a new control reference and the present time."""
    copy = _stamped(Copy(original, selection))
    return set_reference(copy, fresh_reference() if reference is None else reference)


def restamped(copy: Copy) -> Copy:
    """With the present time, unless the user has typed another."""
    return _stamped(copy) if "".join(copy.header.components(5)) == copy.stamp else copy


def _stamped(copy: Copy) -> Copy:
    now = datetime.now()
    date = f"{now:%Y%m%d}" if copy.original.interchange.syntax == 4 else f"{now:%y%m%d}"
    time = f"{now:%H%M}"
    if date + time == copy.stamp:
        return copy
    return replace(_set_in_header(copy, 5, date, time), stamp=date + time)


def set_reference(copy: Copy, reference: str) -> Copy:
    reference = reference.strip()
    if not reference:
        raise InputError("The control reference cannot be empty.")
    if len(reference) > REFERENCE_LENGTH:
        raise InputError(
            f"The control reference {quoted(reference)} has "
            f"{counted(len(reference), 'character')}; at most {REFERENCE_LENGTH} are allowed."
        )
    if strangers := copy.charset.strangers(reference):
        raise InputError(
            f"The control reference cannot hold {quoted(strangers[0])}, "
            f"which {copy.charset} does not have."
        )
    return _set_in_header(copy, 6, reference)


def _set_in_header(copy: Copy, element: int, *texts: str) -> Copy:
    excerpt = CopyExcerpt(copy)
    header = interchange_place(excerpt.interchange).envelope(trailer=False)
    return set_value(excerpt, header.inside(element), *texts)


def set_value(excerpt: CopyExcerpt, place: Place, *texts: str) -> Copy:
    """Plain text; several go into consecutive components. A composite stands for its first."""
    assert place.element is not None
    copy, characters = excerpt.copy, excerpt.interchange.characters
    key, index = excerpt.row_at(place)
    rows = list(copy.part(key).rows)
    if key < 0 and rows[index].tag in _TRAILERS and place.element in (2, 3):
        raise InputError(f"The count and the reference in the {place.tag} follow by themselves.")
    for component, text in enumerate(texts, place.component or 1):
        value = _encoded(copy, key, text, partial(write_value, text, characters))
        numbers = place.element, place.occurrence or 1, component
        rows[index] = rows[index].having(value, numbers, characters)
    return _with_rows(excerpt, key, rows)


def rewrite_segment(excerpt: CopyExcerpt, place: Place, text: str) -> Copy:
    """`text` is raw: one segment or several, with or without the last terminator."""
    key, index = _segment_row(excerpt, place)
    rows = list(excerpt.copy.part(key).rows)
    old, new = rows[index], _typed_rows(excerpt, key, text)
    new[0] = new[0]._replace(origin=old.origin)
    new[-1] = new[-1]._replace(after=old.after)
    rows[index : index + 1] = new
    return _with_rows(excerpt, key, rows)


def insert_segment(excerpt: CopyExcerpt, place: Place, text: str) -> Copy:
    """In a gap, or after a place's segment; a message's trailer stays last."""
    key, index = excerpt.row_at(place)
    rows = list(excerpt.copy.part(key).rows)
    index += place.is_gap or place.tag != "UNT"
    rows[index:index] = _typed_rows(excerpt, key, text)
    return _with_rows(excerpt, key, rows)


def delete_segment(excerpt: CopyExcerpt, place: Place, *others: Place) -> Copy:
    """Any others lie in the same part."""
    key, _index = _segment_row(excerpt, place)
    gone = {_segment_row(excerpt, each)[1] for each in (place, *others)}
    rows = [row for index, row in enumerate(excerpt.copy.part(key).rows) if index not in gone]
    return _with_rows(excerpt, key, rows)


def move_segment(excerpt: CopyExcerpt, place: Place, step: int) -> Copy:
    """One row up (-1) or down (1). At the edge of its message it stays where it is."""
    key, index = _segment_row(excerpt, place)
    rows, other = list(excerpt.copy.part(key).rows), index + step
    if not 0 <= other < len(rows) or rows[index].tag in FRAMING:
        return excerpt.copy
    if rows[other].tag in FRAMING and not (step < 0 and rows[other].tag == "UNT"):
        return excerpt.copy
    rows[index], rows[other] = rows[other], rows[index]
    return _with_rows(excerpt, key, rows)


def splice(excerpt: CopyExcerpt, place: Place, splices: Sequence[Splice]) -> Copy:
    """Replace bytes inside segments of a place's part. That may join segments, or split one."""
    key, _index = excerpt.row_at(place)
    old, starts = excerpt.copy.part(key).rows, excerpt.row_starts(key)
    bodies: dict[int, bytes] = {}
    for span, new in sorted(splices, reverse=True):
        index = bisect_right(starts, span.start) - 1
        body, start = bodies.get(index, old[index].body), starts[index]
        bodies[index] = body[: span.start - start] + new + body[span.end - start :]
    characters, origins = excerpt.interchange.characters, _new_origins(excerpt, key)
    rows: list[Row] = []
    is_open = False  # the row before has had its terminator released
    for index, row in enumerate(old):
        if index not in bodies and not is_open:
            rows.append(row)
            continue
        origin, body = row.origin, bodies.get(index, row.body)
        if is_open:
            before = rows.pop()
            # Where every segment ends its line, the break came with the terminator.
            gap = before.after.replace(excerpt.copy.original.line_end, b"", 1)
            origin, body = before.origin, before.body + gap + body
        pieces = _split(excerpt, body, chain([origin], origins))
        rows += [*pieces[:-1], pieces[-1]._replace(after=row.after)]
        is_open = not rows[-1].segment(characters).is_terminated
    return _with_rows(excerpt, key, rows)


def _segment_row(excerpt: CopyExcerpt, place: Place) -> tuple[Key, int]:
    if place.segment is None:
        raise InputError(
            "The UNA cannot be edited: every segment is written with its characters."
            if place.tag == "UNA"
            else "Choose a segment first."
        )
    return excerpt.row_at(place)


def _encoded(copy: Copy, key: Key, text: str, encode: Callable[[str], bytes]) -> bytes:
    if any(each in text for each in ("\r", "\n", BREAK_SIGN)):
        raise InputError("A segment cannot hold a line break. Delete it, or type a space for it.")
    codec = copy.codec(key)
    try:
        return encode(codec)
    except UnicodeEncodeError as error:
        stranger = text[error.start]
        advice = "" if is_undecodable(stranger) else " Spell it another way."
        where = copy.charset if codec == copy.charset.codec else "this message's encoding"
        raise InputError(f"“{visible(stranger)}” cannot be written in {where}.{advice}") from error


def _typed_rows(excerpt: CopyExcerpt, key: Key, text: str) -> list[Row]:
    characters = excerpt.interchange.characters
    data = _encoded(excerpt.copy, key, text, lambda codec: text.encode(codec, "surrogateescape"))
    tokenizer = Tokenizer(data, characters)
    if tokenizer.is_released(len(data), 0):
        release = characters.release.decode("latin-1")
        raise InputError(f"A “{release}” at the end must be written “{release * 2}”.")
    starts = tokenizer.segment_starts(0, len(data))
    if not starts:
        raise InputError("Type the segment, starting with its tag.")
    if tokenizer.body_end(starts[-1], len(data)) == len(data):
        data += characters.terminator
    line_end = excerpt.copy.original.line_end
    return [
        row._replace(after=line_end) for row in _split(excerpt, data, _new_origins(excerpt, key))
    ]


def _new_origins(excerpt: CopyExcerpt, key: Key) -> Iterator[int]:
    return count(min([0, *excerpt.copy.part(key).indexes]) - 1, -1)


def _split(excerpt: CopyExcerpt, text: bytes, origins: Iterator[int]) -> list[Row]:
    tokenizer = Tokenizer(text, excerpt.interchange.characters)
    rows = []
    for start, end in pairwise([*tokenizer.segment_starts(0, len(text)), len(text)]):
        stop = tokenizer.body_end(start, end) + 1
        rows.append(Row(next(origins), text[start:stop], text[stop:end]))
    return rows


def _with_rows(excerpt: CopyExcerpt, key: Key, rows: list[Row]) -> Copy:
    copy = excerpt.copy
    part = copy.part(key)
    if tuple(rows) == part.rows:
        return copy
    _guard_frame(part.rows, rows, key)
    changed = copy.having({key: part.having(_followed(excerpt, key, rows) if key >= 0 else rows)})
    if key == HEAD and len({_separators(each) for each in (copy, changed)}) > 1:
        raise InputError(
            "The syntax version cannot be changed to or from 4 here, "
            "since that changes how every segment is read."
        )
    return changed


def _separators(copy: Copy) -> bytes | None:
    opening = opening_at(copy.text(HEAD), 0)
    return opening.characters.repetition if opening else None


def _guard_frame(old: Sequence[Row], new: Sequence[Row], key: Key) -> None:
    """Headers and trailers stay, so that a part remains one message."""
    before, after = ([row.tag for row in rows if row.tag in FRAMING] for rows in (old, new))
    is_mended = key >= 0 and after == ["UNH", "UNT"] and len(before) < 2
    is_header_first = bool(new) and (new[0].tag in FRAMING or not FRAMING & set(after[:-1]))
    if not ((before == after or is_mended) and is_header_first):
        tag = min(set(before) ^ set(after) or after)
        raise InputError(
            f"A {tag} cannot be added, removed or moved. "
            "To leave a message out, take its tick away in the list."
        )


def _followed(excerpt: CopyExcerpt, key: Key, rows: list[Row]) -> list[Row]:
    """A wrong count that the edit has no part in is left for its fix, which may need it."""
    characters, message = excerpt.interchange.characters, excerpt.message(key)
    old = excerpt.copy.part(key).rows
    last = max((n for n, row in enumerate(rows) if row.tag in _TRAILERS), default=None)
    if last is None or message is None or rows[0].tag not in _HEADERS:
        return rows
    references = [each[0].segment(characters).value(2) for each in (old, rows)]
    old_last = excerpt.copy.part(key).indexes.get(rows[last].origin)
    total = None
    if last != old_last and not message.is_package:
        skips_security = len(message.counted_starts) < len(message.segment_starts)
        total = sum(not (skips_security and row.tag in SECURITY_TAGS) for row in rows[: last + 1])
    reference = references[1] if old_last is None or len(set(references)) > 1 else None
    return [*rows[:last], rows[last].stating(total, reference, characters), *rows[last + 1 :]]
