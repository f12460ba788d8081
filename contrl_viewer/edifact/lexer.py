"""A Pygments lexer for EDIFACT that honours each interchange's own service characters."""

from collections.abc import Iterator

from pygments.lexer import Lexer
from pygments.token import Comment, Keyword, Name, Other, Punctuation, String, Text, _TokenType

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.document import read_bytes
from contrl_viewer.edifact.lines import LineKind, Lines
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.errors import InputError

Token = tuple[int, _TokenType, str]

LINE_TOKENS = {LineKind.ADVICE: Comment.Preproc, LineKind.OBJECT: Other, LineKind.TEXT: Comment}


class EdifactLexer(Lexer):
    name = "UN/EDIFACT"
    aliases = ["edifact"]  # noqa: RUF012 (Pygments declares these as lists)
    filenames = ["*.edi", "*.edifact"]  # noqa: RUF012
    mimetypes = ["application/edifact"]  # noqa: RUF012

    @staticmethod
    def analyse_text(text: str) -> float:
        return 0.9 if text.lstrip("\ufeff \r\n").startswith(("UNA:", "UNB+", "UNH+")) else 0.0

    def get_tokens_unprocessed(self, text: str) -> Iterator[Token]:
        try:
            lines = Lines(read_bytes(_one_byte_each(text), "text", "latin-1"))
        except InputError:
            yield 0, Text, text
            return
        done = 0
        for line in map(lines.line, range(len(lines))):
            start, end = line.span
            if start > done:
                yield done, Text.Whitespace, text[done:start]
            if line.kind == LineKind.SEGMENT:
                tokens = self.segment_tokens(text[start:end], line.interchange.characters)
                yield from ((start + offset, kind, part) for offset, kind, part in tokens)
            else:
                yield start, LINE_TOKENS[line.kind], text[start:end]
            done = end
        if done < len(text):
            yield done, Text.Whitespace, text[done:]

    @staticmethod
    def segment_tokens(
        text: str, characters: ServiceCharacters, *, starts_segment: bool = True
    ) -> Iterator[Token]:
        """The tokens of segments, or of a part of one, whose service characters are known."""
        data = _one_byte_each(text)
        done, expects_tag = 0, starts_segment
        marks = Tokenizer(data, characters).service_marks(0, len(data))
        for start, end in (*marks, (len(data), len(data))):
            if part := text[done:start]:
                is_service_tag = part.lstrip().startswith("U")
                tag = Keyword if is_service_tag else Name.Tag
                yield done, tag if expects_tag else Text, part
            if start < end:
                is_release = data[start : start + 1] == characters.release
                yield start, String.Escape if is_release else Punctuation, text[start:end]
                expects_tag = data[start:end] == characters.terminator
            done = end


def _one_byte_each(text: str) -> bytes:
    """Bytes whose offsets equal those of the characters."""
    if text.isascii():
        return text.encode()
    return bytes(ord(character) if character < "\u0100" else ord("x") for character in text)
