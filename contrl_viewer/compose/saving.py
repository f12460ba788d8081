"""A draft as the bytes to send."""

from contrl_viewer.compose.draft import DRAFT_NAME, written
from contrl_viewer.edifact.charsets import CharacterSet, character_set
from contrl_viewer.edifact.document import read_text
from contrl_viewer.edifact.lines import LineKind, Lines
from contrl_viewer.errors import InputError
from contrl_viewer.wording import visible

_Piece = tuple[str, CharacterSet]


def laid_out(text: str, *, segment_per_line: bool) -> str:
    return "".join(piece for piece, _charset in _pieces(text, segment_per_line))


def encoded(text: str, *, segment_per_line: bool) -> bytes:
    """In the encoding that each UNB declares. No character is ever replaced."""
    parts = []
    for piece, charset in _pieces(text, segment_per_line):
        try:
            parts.append(piece.encode(charset.codec or "latin-1"))
        except UnicodeEncodeError as error:
            name = charset if charset.codec else "a file without a known character set"
            raise InputError(
                f"“{visible(piece[error.start])}” cannot be written in {name}. "
                "Change the character, or declare another set in the envelope."
            ) from error
    return b"".join(parts)


def _pieces(text: str, segment_per_line: bool) -> list[_Piece]:
    try:
        lines = Lines(read_text(text, DRAFT_NAME))
    except InputError:
        return [(text, character_set(""))]
    pieces = []
    for line in map(lines.line, range(len(lines))):
        piece = written(line)
        if (segment_per_line or line.kind == LineKind.TEXT) and not piece.endswith(("\n", "\r")):
            piece += "\n"
        pieces.append((piece, line.interchange.charset))
    return pieces
