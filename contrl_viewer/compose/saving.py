"""A draft as the bytes to send."""

from collections.abc import Iterator
from itertools import groupby, starmap
from operator import attrgetter

from contrl_viewer.compose.draft import DRAFT_NAME, written
from contrl_viewer.edifact.charsets import CharacterSet, character_set
from contrl_viewer.edifact.document import read_text
from contrl_viewer.edifact.lines import LineKind, Lines
from contrl_viewer.errors import InputError
from contrl_viewer.wording import visible


def as_sent(text: str, *, segment_per_line: bool) -> str:
    return "".join(piece for piece, _charset in _pieces(text, segment_per_line))


def encoded(text: str, *, segment_per_line: bool) -> bytes:
    """In the encoding that each UNB declares. No character is ever replaced."""
    return b"".join(starmap(_encoded, _pieces(text, segment_per_line)))


def _pieces(text: str, per_line: bool) -> Iterator[tuple[str, CharacterSet]]:
    try:
        lines = Lines(read_text(text, DRAFT_NAME))
    except InputError:
        yield text, character_set("")
        return
    every = map(lines.line, range(len(lines)))
    for charset, run in groupby(every, attrgetter("interchange.charset")):
        texts = ((written(each), per_line or each.kind == LineKind.TEXT) for each in run)
        yield "".join(_ended(each) if is_ended else each for each, is_ended in texts), charset


def _ended(line: str) -> str:
    return line if line.endswith(("\n", "\r")) else f"{line}\n"


def _encoded(piece: str, charset: CharacterSet) -> bytes:
    try:
        return piece.encode(charset.codec or "latin-1")
    except UnicodeEncodeError as error:
        name = charset if charset.codec else "a file without a known character set"
        raise InputError(
            f"“{visible(piece[error.start])}” cannot be written in {name}. "
            "Change the character, or declare another set in the envelope."
        ) from error
