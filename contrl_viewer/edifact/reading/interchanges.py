"""Finding every interchange in a source, and the text around them."""

from collections.abc import Iterator

from contrl_viewer.edifact.characters import (
    BYTE_ORDER_MARK,
    LINE_BREAKS,
    PADDING,
    ServiceCharacters,
)
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.reading import foreign
from contrl_viewer.edifact.reading.decoding import choose_codec
from contrl_viewer.edifact.reading.oddities import find_wrapping
from contrl_viewer.edifact.reading.opening import find_fragment, find_opening
from contrl_viewer.edifact.reading.scanner import scan_interchange
from contrl_viewer.edifact.reading.source import Source
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress
from contrl_viewer.wording import Notes, counted

MAX_SEGMENT_SIZE = 16 << 20


def read_interchanges(source: Source, name: str, progress: Progress) -> list[Interchange]:
    interchanges = list(_interchanges(source.data, progress))
    if not interchanges:
        raise _not_edifact(name, source.data)
    for interchange in interchanges:
        progress(1)
        _refuse_oversized_segments(interchange, name)
        if source.codec:
            interchange.tokenizer.codec = source.codec
        else:
            interchange.tokenizer.codec, interchange.encoding_conflict = choose_codec(interchange)
        find_wrapping(interchange)
    return interchanges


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


def texts_around(interchanges: list[Interchange], data: bytes, notes: Notes) -> Iterator[Span]:
    stops = [0, *(interchange.stop for interchange in interchanges)]
    starts = [*(interchange.start for interchange in interchanges), len(data)]
    if stops == starts:
        return
    blanks = Tokenizer(data, ServiceCharacters())
    for stop, start in zip(stops, starts, strict=True):
        where = "after" if stop else "before"
        if (first := blanks.skip_gap(stop, start)) < start:
            size = counted(start - first, "byte")
            notes.add(f"Other text {where} the EDIFACT data ({size}) was left aside.", "text")
            yield Span(first, start)
        elif data[stop:start].strip(LINE_BREAKS + BYTE_ORDER_MARK):
            notes.add(f"Padding {where} the EDIFACT data was ignored.")


def _not_edifact(name: str, data: bytes) -> InputError:
    if not data.removeprefix(BYTE_ORDER_MARK).strip(PADDING + LINE_BREAKS):
        return foreign.Unrelated(f"{name} is empty.", "empty")
    if data.lstrip().startswith(b"UNA") and len(data.strip()) <= 12:
        return InputError(f"{name} holds only a UNA, and no segments.")
    return foreign.text_refusal(name, data) or foreign.Unrelated(
        f"{name} is not EDIFACT: it has no UNA, UNB or UNH, and no CONTRL segments.",
        "no EDIFACT",
    )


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
