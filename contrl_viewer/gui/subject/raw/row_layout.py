"""A line of raw text wrapped into rows, with the way between their pixels and their bytes."""

import codecs
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pygments.token import Punctuation, String, _TokenType
from PySide6.QtCore import QPointF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QTextCharFormat,
    QTextLayout,
    QTextLine,
    QTextOption,
)

from contrl_viewer.edifact.lexer import LINE_TOKENS, EdifactLexer
from contrl_viewer.edifact.lines import Line, LineKind
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.gui.parts.theme import Colours
from contrl_viewer.wording import counted, visible

_INDENT = "TAG+"  # what the later rows of a line are set in by, so that the tags stand out


def utf16_length(text: str) -> int:
    """Qt counts in UTF-16 units."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


@lru_cache(maxsize=4096)
def token_format(
    start: int, length: int, token: _TokenType, theme: Colours
) -> QTextLayout.FormatRange:
    look, result = QTextCharFormat(), QTextLayout.FormatRange()
    look.setForeground(QColor(theme.of_token(token)))
    result.start, result.length, result.format = start, length, look
    return result


@dataclass(frozen=True, slots=True)
class Row:
    line: Line
    span: Span
    text: QTextLine
    _layout: QTextLayout  # which `text` points into
    _offsets: list[int]  # the byte at which each UTF-16 unit's character starts

    @property
    def is_first(self) -> bool:
        return self.span.start == self.line.span.start

    @property
    def is_last(self) -> bool:
        return self.span.end == self.line.span.end

    def shows(self, span: Span) -> bool:
        start, end = self.span
        if span.start == span.end:
            return start <= span.start < end + self.is_last
        return span.start < end and start < span.end

    def x_of(self, offset: int) -> float:
        unit = bisect_left(self._offsets, min(max(offset, self.span.start), self.span.end))
        position: float = self.text.cursorToX(unit)[0]  # type: ignore[index]
        return position

    def offset_at(self, x: float, *, between: bool) -> int:
        """The byte under x, or with `between` the nearest boundary between characters."""
        if x >= self.text.x() + self.text.naturalTextWidth():
            return self.span.end
        modes = QTextLine.CursorPosition
        mode = modes.CursorBetweenCharacters if between else modes.CursorOnCharacter
        return self._offsets[self.text.xToCursor(x, mode)]


def lay_out(line: Line, piece: Span, font: QFont, theme: Colours, width: float) -> list[Row]:
    """Rows end after a separator where they can, so that values stay whole."""
    offsets: list[int] = []
    texts, formats, after_separators = [], [], set()
    for token, text, starts in _runs(line, piece):
        formats.append(token_format(len(offsets), len(starts), token, theme))
        texts.append(text)
        offsets += starts
        if token is Punctuation:
            after_separators.add(len(offsets))
    offsets.append(piece.end)
    # Qt would let ordinary spaces hang out of sight at the end of a row.
    layout = QTextLayout("".join(texts).replace(" ", "\N{NO-BREAK SPACE}"), font)
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAnywhere)
    layout.setTextOption(option)
    layout.setFormats(formats)
    layout.setCacheEnabled(True)
    indent = QFontMetricsF(font).horizontalAdvance(_INDENT) * (line.kind == LineKind.SEGMENT)
    rows, start = [], piece.start
    layout.beginLayout()
    while start < piece.end and (row := layout.createLine()).isValid():
        left = 0 if start == line.span.start else indent
        row.setLineWidth(width - left)
        first, fitting = row.textStart(), row.textStart() + row.textLength()
        if line.kind == LineKind.OBJECT:
            row.setNumColumns(len(offsets))
        elif fitting < len(offsets) - 1:
            unit = _break(offsets, after_separators, first, fitting)
            row.setLineWidth(row.cursorToX(unit)[0] + 1)  # type: ignore[index]
        row.setPosition(QPointF(left, 0))
        end = offsets[row.textStart() + row.textLength()]
        if end > start:
            rows.append(Row(line, Span(start, end), row, layout, offsets))
        start = end
    layout.endLayout()
    return rows


def _break(offsets: list[int], preferred: set[int], first: int, fitting: int) -> int:
    """The stand-in for an invisible character is divided only if it must be."""
    for unit in range(fitting, first + (fitting - first) // 3, -1):
        if unit in preferred:
            return unit
    whole = bisect_left(offsets, offsets[fitting])
    return whole if whole > first else fitting


def _runs(line: Line, piece: Span) -> Iterator[tuple[_TokenType, str, list[int]]]:
    if line.kind == LineKind.OBJECT:
        text = f"‹{counted(piece.end - piece.start, 'byte')} that are not EDIFACT›"
        yield LINE_TOKENS[line.kind], text, [piece.start] * len(text)
        return
    text, offsets = _characters(line, piece)
    tokens = (
        iter([(0, LINE_TOKENS[line.kind], text)])
        if line.kind in LINE_TOKENS
        else EdifactLexer.segment_tokens(
            text, line.interchange.characters, starts_segment=piece.start == line.span.start
        )
    )
    for index, token, part in tokens:
        starts = offsets[index : index + len(part)]
        if part.isprintable() and utf16_length(part) == len(part) and visible(part) == part:
            yield token, part, starts
            continue
        for character, start in zip(part, starts, strict=True):
            shown = visible(character)
            kind = token if shown == character else String.Escape
            yield kind, shown, [start] * utf16_length(shown)


def _characters(line: Line, piece: Span) -> tuple[str, list[int]]:
    """The text, and the byte at which each character starts."""
    interchange, start = line.interchange, piece.start
    data = interchange.tokenizer.data[start : piece.end]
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
