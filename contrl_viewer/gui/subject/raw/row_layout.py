"""One line of raw text laid out for painting, with the way between its pixels and its bytes."""

import codecs
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, lru_cache

from pygments.token import String, _TokenType
from PySide6.QtGui import QColor, QFont, QTextCharFormat, QTextLayout, QTextOption

from contrl_viewer.edifact.lexer import LINE_TOKENS, EdifactLexer
from contrl_viewer.edifact.lines import Line, LineKind
from contrl_viewer.gui.parts.theme import Colours
from contrl_viewer.wording import counted, visible

LONG_LINE = 1536  # bytes; of a longer line only the part in view is laid out


def utf16_length(text: str) -> int:
    """Qt counts in UTF-16 units."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


@lru_cache(maxsize=4096)
def token_format(
    start: int, length: int, token: _TokenType, theme: Colours
) -> QTextLayout.FormatRange:
    result = QTextLayout.FormatRange()
    result.start, result.length, result.format = start, length, _look(theme.of_token(token))
    return result


@cache
def _look(ink: str) -> QTextCharFormat:
    look = QTextCharFormat()
    look.setForeground(QColor(ink))
    return look


class RowLayout:
    def __init__(self, line: Line, skipped: int, font: QFont, theme: Colours) -> None:
        self.skipped = skipped
        self._offsets: list[int] = []  # the byte at which each UTF-16 unit's character starts
        pieces, formats = [], []
        for token, piece, offsets in self._runs(line):
            formats.append(token_format(len(self._offsets), len(offsets), token, theme))
            pieces.append(piece)
            self._offsets += offsets
        self._offsets.append(min(line.span.end, line.span.start + skipped + LONG_LINE))
        self.text = "".join(pieces)
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.NoWrap)
        self.layout = QTextLayout(self.text, font)
        self.layout.setTextOption(option)
        self.layout.setFormats(formats)
        self.layout.setCacheEnabled(True)
        self.layout.beginLayout()
        self._line = self.layout.createLine()
        self.layout.endLayout()
        self.width, self.height = self._line.naturalTextWidth(), self._line.height()

    def _runs(self, line: Line) -> Iterator[tuple[_TokenType, str, list[int]]]:
        if line.kind == LineKind.OBJECT:
            text = f"‹{counted(line.span.end - line.span.start, 'byte')} that are not EDIFACT›"
            yield LINE_TOKENS[line.kind], text, [line.span.start] * len(text)
            return
        text, offsets = _characters(line, self.skipped)
        tokens = (
            iter([(0, LINE_TOKENS[line.kind], text)])
            if line.kind in LINE_TOKENS
            else (
                EdifactLexer.segment_tokens(
                    text, line.interchange.characters, starts_segment=not self.skipped
                )
            )
        )
        for index, token, part in tokens:
            starts = offsets[index : index + len(part)]
            if part.isascii() and part.isprintable():
                yield token, part, starts
                continue
            for character, start in zip(part, starts, strict=True):
                shown = visible(character)
                yield (
                    token if shown == character else String.Escape,
                    shown,
                    [start] * utf16_length(shown),
                )

    def x_of(self, offset: int) -> float:
        unit = min(bisect_left(self._offsets, offset), len(self._offsets) - 1)
        position: float = self._line.cursorToX(unit)[0]  # type: ignore[index]
        return position

    def offset_at(self, x: float, *, between: bool) -> int:
        """The byte under x, or with `between` the nearest boundary between characters."""
        if x >= self.width:
            return self._offsets[-1]
        modes = self._line.CursorPosition
        return self._offsets[
            self._line.xToCursor(
                x, modes.CursorBetweenCharacters if between else modes.CursorOnCharacter
            )
        ]


def _characters(line: Line, skipped: int) -> tuple[str, list[int]]:
    """The text, and the byte at which each character starts."""
    interchange, start = line.interchange, line.span.start + skipped
    data = interchange.tokenizer.data[start : min(line.span.end, start + LONG_LINE)]
    if interchange.characters.ends_at_line_break:
        data = data.rstrip(b"\r\n")
    # Breaks at a fixed width are an artefact of saving; any other is worth seeing.
    hidden = b"\r\n" if interchange.wrap_width else b""
    if data.isascii() and b"\x1b" not in data and not any(byte in data for byte in hidden):
        return data.decode(), list(range(start, start + len(data)))
    codec = interchange.tokenizer.codec
    handler = "replace" if codec.startswith("iso2022") else "surrogateescape"
    decoder = codecs.getincrementaldecoder("utf-8" if codec == "ascii" else codec)(handler)
    text, offsets, pending = "", [], None
    for offset, byte in enumerate(data, start):
        if byte in hidden:
            continue
        pending = offset if pending is None else pending
        if decoded := decoder.decode(bytes([byte]), final=offset == start + len(data) - 1):
            text += decoded
            offsets += [pending] * (len(decoded) - 1) + [offset if len(decoded) > 1 else pending]
            pending = None
    return text, offsets
