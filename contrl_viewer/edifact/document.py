"""Reading a file or pasted text as far as it can be read."""

import stat
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from contrl_viewer.edifact.characters import (
    BYTE_ORDER_MARK,
    LINE_BREAKS,
    PADDING,
    ServiceCharacters,
)
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.reading import foreign
from contrl_viewer.edifact.reading.decoding import choose_codec
from contrl_viewer.edifact.reading.oddities import find_wrapping, note_oddities
from contrl_viewer.edifact.reading.opening import find_fragment, find_opening
from contrl_viewer.edifact.reading.scanner import scan_interchange
from contrl_viewer.edifact.reading.source import Source, open_source
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.progress import Progress, stage, unwatched
from contrl_viewer.wording import Notes, counted, visible

MAX_FILE_SIZE = 2 << 30
MAX_SEGMENT_SIZE = 16 << 20


@dataclass(frozen=True, eq=False)
class Document:
    """Offsets everywhere are into `source.data`; `saved_span` maps them to the file as saved."""

    name: str
    source: Source
    interchanges: list[Interchange]
    texts: list[Span]  # what stands before, between and after the interchanges
    notes: list[str]
    path: Path | None = None
    encoding: str | None = None  # the user's choice
    stamp: tuple[int, int] | None = None  # the file's size and time when it was read
    member: str = ""  # which part of the file it is, such as "run.zip/reply.edi"
    origin: str | None = None  # where in a wrapper it was found; None for a plain file

    @property
    def is_decoded(self) -> bool:
        """Whether it came as text, so that its bytes here say nothing of those that were sent."""
        return self.source.is_decoded

    @property
    def location(self) -> Path | None:
        """The path that `read_file` finds it by: "mail.eml/reply.edi" for a part of a wrapper."""
        return self.path / self.member if self.path else None

    def saved_span(self, span: Span) -> Span:
        return Span(*map(self.source.saved_offset, span))

    def interchange_near(self, offset: int) -> Interchange:
        """The last one that starts at or before the byte, or else the first."""
        index = bisect_right(self.interchanges, offset, key=lambda each: each.start) - 1
        return self.interchanges[max(index, 0)]

    def interchange_at(self, offset: int) -> Interchange | None:
        found = self.interchange_near(offset)
        return found if found.start <= offset < found.stop else None

    def message_types(self) -> list[str]:
        types = (kind for each in self.interchanges for kind in dict.fromkeys(each.types))
        return list(dict.fromkeys(filter(None, types)))


def stamp_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def read_file(path: Path, encoding: str | None = None, progress: Progress = unwatched) -> Document:
    name = visible(path.name or str(path))
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{name} is {kind}, not a file.")
        if status.st_size > MAX_FILE_SIZE:
            raise InputError(
                f"{name} is too large: it has {status.st_size:,} bytes, "
                f"and the limit is {MAX_FILE_SIZE >> 30} GiB."
            )
        stamp = stamp_of(path)
        return replace(
            read_bytes(path.read_bytes(), name, encoding, progress), path=path, stamp=stamp
        )
    except OSError as error:
        raise InputError(f"{name} could not be read: {cause_of(error)}.") from error
    except MemoryError as error:
        raise InputError(f"{name} does not fit into this computer's free memory.") from error


def read_again(
    document: Document, encoding: str | None, progress: Progress = unwatched
) -> Document:
    """The same file, or the same part of it, as it is now. Pasted text stays as it is."""
    return read_file(document.location, encoding, progress) if document.location else document


def read_text(text: str, name: str, progress: Progress = unwatched) -> Document:
    """Text that is decoded already, so that what its UNB declares says nothing of its bytes."""
    document = _read(text.encode(errors="replace"), name, "utf-8", progress, Notes())
    return replace(document, source=replace(document.source, is_decoded=True))


def read_bytes(
    saved: bytes,
    name: str,
    encoding: str | None = None,
    progress: Progress = unwatched,
) -> Document:
    notes = Notes()
    if encoding:
        notes.add(f"The file was read as {encoding}, as you chose.")
    return _read(saved, name, encoding, progress, notes)


def _read(
    saved: bytes,
    name: str,
    encoding: str | None,
    progress: Progress,
    notes: Notes,
) -> Document:
    if kind := foreign.container_kind(saved):
        raise InputError(f"{name} is not EDIFACT: it is {kind}.")
    source = open_source(saved, encoding, notes, stage(progress, 0, 0.1))
    interchanges = list(_interchanges(source.data, stage(progress, 0.1, 1)))
    if not interchanges:
        raise InputError(_why_not_edifact(name, source.data))
    texts = list(_texts_around(interchanges, source.data, notes))
    for interchange in interchanges:
        progress(1)
        _refuse_oversized_segments(interchange, name)
        if source.codec:
            interchange.tokenizer.codec = source.codec
        else:
            interchange.tokenizer.codec, interchange.encoding_conflict = choose_codec(interchange)
        find_wrapping(interchange)
        note_oddities(interchange, notes)
    return Document(name, source, interchanges, texts, notes.all(), None, encoding)


def _interchanges(data: bytes, progress: Progress) -> Iterator[Interchange]:
    position = 0
    while opening := find_opening(data, position, progress):
        interchange = scan_interchange(data, opening, progress)
        position = interchange.stop
        yield interchange
    if position == 0:
        while opening := find_fragment(data, position):
            progress(position / len(data))
            interchange = scan_interchange(data, opening, progress)
            position = interchange.stop
            yield interchange


def _texts_around(interchanges: list[Interchange], data: bytes, notes: Notes) -> Iterator[Span]:
    blanks = Tokenizer(data, ServiceCharacters())
    stops = [0, *(interchange.stop for interchange in interchanges)]
    starts = [*(interchange.start for interchange in interchanges), len(data)]
    for stop, start in zip(stops, starts, strict=True):
        where = "after" if stop else "before"
        if (first := blanks.skip_gap(stop, start)) < start:
            size = counted(start - first, "byte")
            notes.add(f"Other text {where} the EDIFACT data ({size}) was left aside.", "text")
            yield Span(first, start)
        elif data[stop:start].strip(LINE_BREAKS + BYTE_ORDER_MARK):
            notes.add(f"Padding {where} the EDIFACT data was ignored.")


def _why_not_edifact(name: str, data: bytes) -> str:
    if not data.removeprefix(BYTE_ORDER_MARK).strip(PADDING + LINE_BREAKS):
        return f"{name} is empty."
    if data.lstrip().startswith(b"UNA") and len(data.strip()) <= 12:
        return f"{name} holds only a UNA, and no segments."
    if kind := foreign.text_kind(data):
        return f"{name} is not EDIFACT: it is {kind}."
    return f"{name} is not EDIFACT: it has no UNA, UNB or UNH, and no CONTRL segments."


def _refuse_oversized_segments(interchange: Interchange, name: str) -> None:
    """Strides from terminator to terminator, so that a sound file costs a few searches."""
    tokenizer = interchange.tokenizer
    for start, end in interchange.text_in(Span(interchange.start, interchange.stop)):
        while end - start > MAX_SEGMENT_SIZE:
            limit = start + MAX_SEGMENT_SIZE + 1
            last = tokenizer.data.rfind(tokenizer.characters.terminator, start, limit)
            if last >= 0 and tokenizer.is_released(last, start):
                last = tokenizer.segment_starts(start, limit)[-1] - 1
            if last < start:
                raise InputError(
                    f"{name} has a segment of more than {MAX_SEGMENT_SIZE >> 20} MiB, which is "
                    "the limit. Its terminators are probably missing."
                )
            start = last + 1
