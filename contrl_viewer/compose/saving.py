"""A draft as the bytes to send."""

from contextlib import suppress
from itertools import groupby, starmap
from operator import attrgetter

from contrl_viewer.compose.draft import DRAFT_NAME, written
from contrl_viewer.edifact.charsets import CharacterSet, character_set
from contrl_viewer.edifact.document import read_text
from contrl_viewer.edifact.lines import LineKind, Lines
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import visible


class Layouts:
    """A text as it is sent, with a line break after each segment and without."""

    def __init__(self, text: str, progress: Progress = unwatched) -> None:
        self._pieces = {each: [(text, character_set(""))] for each in (False, True)}
        with suppress(InputError):
            lines = Lines(read_text(text, DRAFT_NAME))
            self._pieces = {False: [], True: []}
            every = map(lines.line, tracked(range(len(lines)), progress))
            for charset, run in groupby(every, attrgetter("interchange.charset")):
                texts = [(written(each), each.kind == LineKind.TEXT) for each in run]
                for per_line, pieces in self._pieces.items():
                    ended = (
                        _ended(each) if per_line or is_text else each for each, is_text in texts
                    )
                    pieces.append(("".join(ended), charset))

    def text(self, *, segment_per_line: bool) -> str:
        return "".join(piece for piece, _charset in self._pieces[segment_per_line])

    def encoded(self, *, segment_per_line: bool) -> bytes:
        """In the encoding that each UNB declares. No character is ever replaced."""
        return b"".join(starmap(_encoded, self._pieces[segment_per_line]))


def encoded(text: str, *, segment_per_line: bool) -> bytes:
    return Layouts(text).encoded(segment_per_line=segment_per_line)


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
