"""The rows of the tables in a Word document."""

import zipfile
from dataclasses import dataclass
from typing import IO

from contrl_viewer.directory.readers.source import ZIP_ERRORS, Refusal, read_xml, require_small
from contrl_viewer.progress import Progress
from contrl_viewer.wording import visible

BODY = "word/document.xml"
_PICTURES = frozenset({"drawing", "pict", "AlternateContent"})  # they may hold tables of their own
_CHARACTERS = {"tab": "\t", "noBreakHyphen": "-"}


@dataclass(slots=True)
class Line:
    text: str = ""
    indent: int = 0  # in twips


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


class _Collector:
    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._open_rows: list[Row] = []
        self._cell: Cell = []
        self._line = Line()
        self._pictures = 0
        self._is_in_run = self._is_in_text = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._pictures += name in _PICTURES
        if self._pictures:
            return
        if name == "r":
            self._is_in_run = True
        elif name == "t":
            self._is_in_text = True
        elif self._is_in_run:  # elsewhere, a tab only defines a tab stop
            if name in ("br", "cr"):
                self._new_line(self._line.indent)
            elif name in _CHARACTERS:
                self._line.text += _CHARACTERS[name]
        elif name == "p":
            if not self._open_rows:
                self._cell = []
                self.rows.append([self._cell])
            self._new_line(0)
        elif name == "ind":
            left = (v for k, v in attributes.items() if k.endswith((":left", ":start")))
            self._line.indent = next((int(each) for each in left if each.isdecimal()), 0)
        elif name == "tr":
            self._open_rows.append([])
            self.rows.append(self._open_rows[-1])
        elif name == "tc" and self._open_rows:
            self._cell = []
            self._open_rows[-1].append(self._cell)

    def text(self, text: str) -> None:
        if self._is_in_text:
            self._line.text += text

    def end(self, name: str) -> None:
        name = name.rpartition(":")[2]
        if self._pictures:
            self._pictures -= name in _PICTURES
        elif name == "t":
            self._is_in_text = False
        elif name == "r":
            self._is_in_run = False
        elif name == "tr" and self._open_rows:
            self._open_rows.pop()

    def _new_line(self, indent: int) -> None:
        self._line = Line("", indent)
        self._cell.append(self._line)
