"""A file's bytes in a form that the tokenizer can read, with the way back to the saved bytes."""

import codecs
import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress
from contrl_viewer.wording import Notes

_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")  # longest byte order mark first
_EBCDIC = ("cp500", "cp037", "cp273", "cp1140")
_EBCDIC_NEW_LINE, _EBCDIC_LF = 0x15, 0x25
_SAMPLE = 1 << 16
_CHUNK = 1 << 12
_HEADER = re.compile(r"U[\r\n\x85]*(?:N[\r\n\x85]*[ABH]|C[IMS])[\r\n\x85]*[^\w\s]")
_CURLY = "’".encode()

OffsetMap = Callable[[int], int]


@dataclass(frozen=True)
class Source:
    data: bytes  # ASCII-compatible; for most files, the saved bytes themselves
    saved_size: int
    codec: str | None = None  # set where the file's form or the user has settled it
    _maps: tuple[OffsetMap, ...] = ()
    is_decoded: bool = False  # `data` is UTF-8 only because it was text or wide characters
    to_saved: bytes | None = None  # for EBCDIC, the table that translates `data` back
    curly: Sequence[int] = ()  # the offsets of the apostrophes that were curly, in order

    def saved_offset(self, offset: int) -> int:
        for to_earlier_form in reversed(self._maps):
            offset = to_earlier_form(offset)
        return min(offset, self.saved_size)


def open_source(saved: bytes, encoding: str | None, notes: Notes, progress: Progress) -> Source:
    chosen = _codec_name(encoding) if encoding else None
    sample = saved[:_SAMPLE]
    form = chosen or _saved_form(sample)
    if form in ("utf-16", "utf-32"):
        form = f"{form}-be" if sample.startswith("\ufeff".encode(f"{form}-be")) else f"{form}-le"
    if form in _WIDE:
        data, offset_map = _narrowed(saved, form, progress)
        source = Source(data, len(saved), "utf-8", (offset_map,), is_decoded=True)
        notes.add(f"The file is saved as {form.upper()}; the partner probably got other bytes.")
    elif form in _EBCDIC:
        table = _ebcdic_table(form)
        back = _inverse(table, _EBCDIC_NEW_LINE if _EBCDIC_NEW_LINE in sample else _EBCDIC_LF)
        source = Source(saved.translate(table), len(saved), "latin-1", to_saved=back)
        notes.add(f"The file is in EBCDIC and was read as code page {form[2:]}.")
    else:
        source = Source(saved, len(saved), chosen)
        if saved.startswith(BYTE_ORDER_MARK):
            notes.add("The file starts with a byte order mark, which EDIFACT does not allow.")
    return _with_straight_terminators(source, notes)


def _codec_name(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        is_usable = name in (*_WIDE, *_EBCDIC, "utf-16", "utf-32")
        is_usable = is_usable or b"UNB+A:'".decode(name, "surrogateescape") == "UNB+A:'"
    except (LookupError, UnicodeError):
        is_usable = False
    if not is_usable:
        raise InputError(f"“{encoding}” is not an encoding that EDIFACT can be read in.")
    return "utf-8" if name == "utf-8-sig" else name


def _saved_form(sample: bytes) -> str | None:
    for codec in _WIDE:
        if sample.startswith("\ufeff".encode(codec)):
            return codec
    if _HEADER.search(sample.decode("latin-1")):
        return None
    candidates = (*_WIDE, _EBCDIC[0])
    return next((c for c in candidates if _HEADER.search(sample.decode(c, "replace"))), None)


def _ebcdic_table(codec: str) -> bytes:
    # The euro sign is all that Latin-1 lacks, and it stands where the others have ¤.
    table = bytearray(bytes(range(256)).decode(codec).replace("€", "¤").encode("latin-1"))
    table[_EBCDIC_NEW_LINE] = ord("\n")
    return bytes(table)


def _inverse(table: bytes, line_feed: int) -> bytes:
    return bytes.maketrans(table + b"\n", bytes([*range(256), line_feed]))


def _narrowed(saved: bytes, codec: str, progress: Progress) -> tuple[bytes, OffsetMap]:
    """The text as UTF-8. Offsets map back through a checkpoint for each chunk."""
    decoder = codecs.getincrementaldecoder(codec)("replace")
    chunks: list[bytes] = []
    narrow, wide = array("q", [0]), array("q", [0])
    for start in range(0, len(saved), _CHUNK):
        progress(start / len(saved))
        text = decoder.decode(saved[start : start + _CHUNK])
        chunks.append(text.encode())
        narrow.append(narrow[-1] + len(chunks[-1]))
        wide.append(wide[-1] + len(text.encode(codec)))
    data = b"".join(chunks)

    def to_saved(offset: int) -> int:
        index = bisect_right(narrow, offset) - 1
        return wide[index] + len(data[narrow[index] : offset].decode(errors="ignore").encode(codec))

    return data, to_saved


def _with_straight_terminators(source: Source, notes: Notes) -> Source:
    """Undo the curly apostrophes that mail programs and word processors put in."""
    sample = source.data[:_SAMPLE]
    if b"\x92" not in sample and _CURLY not in sample:
        return source

    def uses(terminator: bytes) -> int:
        return len(re.findall(terminator + rb"\s*(?:[A-Z]{3}\+|\Z)", sample))

    curly = max((_CURLY, b"\x92"), key=uses)
    if uses(curly) <= uses(b"'") or uses(curly) * 2 < sample.count(curly):
        return source
    notes.add("Curly apostrophes (’) were read as segment terminators (').")
    lost = len(curly) - 1
    found = re.finditer(curly, source.data)
    positions = array("q", (match.start() - lost * index for index, match in enumerate(found)))
    maps = (*source._maps, lambda offset: offset + lost * bisect_left(positions, offset))
    data = source.data.replace(curly, b"'")
    return replace(source, data=data, _maps=maps, curly=positions)
