"""The rows of the tables in a Word document."""

import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO

from contrl_viewer.directory.readers.source import ZIP_ERRORS, read_xml, require_small
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress
from contrl_viewer.wording import visible

BODY = "word/document.xml"
# Pictures may hold tables of their own; the others are what a tracked change has replaced.
_SKIPPED = frozenset({"drawing", "pict", "AlternateContent", "del", "moveFrom", "pPrChange"})
_CHARACTERS = {"tab": "\t", "ptab": "\t", "noBreakHyphen": "-"}
_PLAIN = str.maketrans("\u00a0\u202f\u2011", "  -", "\u00ad\u200b")
_TWIPS = re.compile(r"-?[0-9]{1,9}")
# Far beyond any guide. A small archive could otherwise unpack to more than the memory holds.
_MOST_PARTS, _LONGEST_LINE, _DEEPEST = 2_000_000, 50_000, 200


@dataclass(slots=True)
class Line:
    text: str = ""
    indent: int = 0  # in twips
    is_continued: bool = False  # it follows a line break within its paragraph


Cell = list[Line]
Row = list[Cell]


def read_rows(file: IO[bytes], progress: Progress) -> list[Row]:
    """A paragraph outside the tables comes as a row of one cell."""
    collector = _Collector()
    try:
        with zipfile.ZipFile(file) as archive:
            if BODY not in archive.namelist():
                raise Refusal("it is a ZIP archive, but not a Word document")
            size = archive.getinfo(BODY).file_size  # zipfile never unpacks more than is stated
            require_small(size)
            with archive.open(BODY) as body:
                read_xml(body, size, progress, collector.start, collector.text, collector.end)
    except ZIP_ERRORS as error:
        raise Refusal(f"it is damaged ({visible(str(error))})") from error
    return collector.rows


def joined(lines: Iterable[Line]) -> str:
    """Lines wrap as paragraphs, and a word that is broken has a hard hyphen."""
    text = ""
    for line in filter(None, (" ".join(each.text.split()) for each in lines)):
        is_broken = text.endswith(("-", "/")) and not line.startswith(("und ", "oder ", "bzw"))
        if is_broken and line[0].islower() and text[-1] == "-" and text[-2:-1].islower():
            text = text[:-1]
        text += line if is_broken or not text else f" {line}"
    return text


class _Collector:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._open_rows: list[Row] = []
        self._cell: Cell = []
        self._line = Line()
        self._skipped = self._depth = self._parts = 0
        self._is_in_run = self._is_in_text = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._depth += 1
        self._parts += name in ("p", "br", "cr", "tr", "tc")
        if self._depth > _DEEPEST or self._parts > _MOST_PARTS:
            raise Refusal("it is too large: it has far more text than any guide")
        self._skipped += name in _SKIPPED
        if self._skipped:
            return
        if name == "r":
            self._is_in_run = True
        elif name == "t":
            self._is_in_text = True
        elif self._is_in_run:  # elsewhere, a tab only defines a tab stop
            if name in ("br", "cr"):
                self._new_line(Line("", self._line.indent, is_continued=True))
            elif name in _CHARACTERS:
                self._write(_CHARACTERS[name])
        elif name == "p":
            if not self._open_rows:
                self._cell = []
                self.rows.append([self._cell])
            self._new_line(Line())
        elif name == "ind":
            self._line.indent = _indent(attributes)
        elif name == "tr":
            self._open_rows.append([])
            self.rows.append(self._open_rows[-1])
        elif name == "tc" and self._open_rows:
            self._cell = []
            self._open_rows[-1].append(self._cell)

    def text(self, text: str) -> None:
        if self._is_in_text:
            self._write(text.translate(_PLAIN))

    def end(self, name: str) -> None:
        name = name.rpartition(":")[2]
        self._depth -= 1
        if self._skipped:
            self._skipped -= name in _SKIPPED
        elif name == "t":
            self._is_in_text = False
        elif name == "r":
            self._is_in_run = False
        elif name == "tr" and self._open_rows:
            self._open_rows.pop()

    def _new_line(self, line: Line) -> None:
        self._line = line
        self._cell.append(line)

    def _write(self, text: str) -> None:
        self._line.text += text
        if len(self._line.text) > _LONGEST_LINE:
            raise Refusal("it is too large: a paragraph is far longer than any in a guide")


def _indent(attributes: dict[str, str]) -> int:
    """Of a paragraph's first line."""
    given = {k.rpartition(":")[2]: int(v) for k, v in attributes.items() if _TWIPS.fullmatch(v)}
    left = given.get("left", given.get("start", 0))
    return left + given.get("firstLine", 0) - given.get("hanging", 0)
