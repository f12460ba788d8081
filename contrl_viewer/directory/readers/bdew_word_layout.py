"""The table of one segment in a BDEW guide's Word edition.

Editions merge and add cells, so a row is read by what its cells hold and not by their number.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from contrl_viewer.directory.guide import ElementRecord
from contrl_viewer.directory.model import Format, parse_format
from contrl_viewer.directory.readers import bdew
from contrl_viewer.directory.readers.word_tables import Cell, Line, Row, joined
from contrl_viewer.errors import Refusal
from contrl_viewer.wording import quoted

_ELEMENT_ID = re.compile(r"[CS\d]\d{3}")
_FORMAT = r"(?:an|a|n)(?:\.\.)?\d{1,4}"
_USAGE = re.compile(rf"[A-Z](?: (?P<std>{_FORMAT}))? (?P<status>[A-Z])(?: (?P<own>{_FORMAT}))?")
_ANY_USAGE = re.compile(rf"\b[MC] (?:{_FORMAT} [A-Z]|[MRDON])(?: |$)")
_COLUMN_HEADS = re.compile(r"Standard BDEW|Zähler Nr|Bez Name")
_TABBED = re.compile(r"(?P<margin>\s*)(?P<code>[^\t]*\w[^\t]*?) *\t\s*(?P<meaning>.*)")
_SPACED = re.compile(r"(?P<margin>\s*)(?P<code>[A-Z0-9][A-Z0-9_.]*)(?: +(?P<meaning>.*))?")
_MEANING_INDENT = 400  # twips; remarks have 64, and the further lines of a meaning 912


@dataclass
class _Entry:
    """The row of an element, with the rows that continue it."""

    id: str
    indent: int
    status: str
    format: str
    name_column: int
    name: Cell
    remarks: Cell


@dataclass
class Layout:
    tag: str
    groups: list[str]  # that its head names, from the outermost
    entries: list[_Entry] = field(default_factory=list)
    _example: list[Line] = field(default_factory=list)
    _part: str = ""  # the heading that ended the elements

    def add(self, row: Row, text: str) -> None:
        filled = {column: cell for column, cell in enumerate(row) if joined(cell)}
        if _COLUMN_HEADS.match(text) or text == self.tag:
            return
        # In a later column, these words start a remark on an element.
        if text.startswith(("Bemerkung:", "Beispiel:")) and min(filled) < 2:
            self._part = text.partition(":")[0]
        if self._part == "Beispiel":
            self._example += (line for cell in filled.values() for line in cell)
        elif not self._part:
            self._add_element(filled, text)

    def _add_element(self, filled: dict[int, Cell], text: str) -> None:
        (column, first), *others = filled.items()
        element_id, last = joined(first), self.entries[-1] if self.entries else None
        has_id = bool(_ELEMENT_ID.fullmatch(element_id)) and not (
            last and column > last.name_column
        )
        if has_id and (entry := _entry(first, others)):
            self.entries.append(entry)
        elif has_id and (last is None or last.id != element_id or _ANY_USAGE.search(text)):
            raise Refusal(f"the status and format of {element_id} in {self.tag} cannot be read")
        elif _ANY_USAGE.search(text):
            raise Refusal(f"the row {quoted(text)} of {self.tag} cannot be read")
        elif last:
            for column, cell in others if has_id else filled.items():
                is_name = column == last.name_column and not any("\t" in x.text for x in cell)
                (last.name if is_name else last.remarks).extend(cell)

    def elements(self, step: float) -> list[ElementRecord]:
        """A component is indented by more than `step` from its composite."""
        elements: list[ElementRecord] = []
        composite = None
        for entry in self.entries:
            codes, is_sure = _codes(entry.remarks, entry.format)
            element = ElementRecord(
                id=entry.id,
                name=joined(entry.name),
                status=bdew.status_of(entry.status, f"{entry.id} in {self.tag}"),
                format=entry.format,
                codes=codes,
                components=[],
            )
            if not is_sure:
                element["is_unread"] = True
            if entry.id.isdigit() and composite and entry.indent > composite.indent + step:
                elements[-1]["components"].append(element)
            else:
                composite = None if entry.id.isdigit() else entry
                elements.append(element)
        return elements

    def example(self) -> str:
        """The first one. It may wrap anywhere, and prose may stand around it."""
        text = "\n".join(line.text for line in self._example)
        match = re.search(rf"(?ms)^(?:Beispiel:)?[ \t]*({self.tag}\+(?:\?.|[^?'’])*)['’]", text)
        return match[1].replace("\n", "") + "'" if match else ""


def component_step(layouts: Iterable[Layout]) -> float:
    """Learnt from the UNH, where 0062 stands alone and 0065 is a component of S009."""
    header = next((layout.entries for layout in layouts if layout.tag == "UNH"), [])
    indents = {entry.id: entry.indent for entry in header}
    if not indents.keys() >= {"0062", "S009", "0065"}:
        raise Refusal("the layout of its UNH is missing or cannot be read")
    if indents["0065"] <= indents["0062"]:
        raise Refusal("its components are not indented, so they cannot be told from elements")
    return (indents["0062"] + indents["0065"]) / 2 - indents["S009"]


def _entry(id_cell: Cell, others: list[tuple[int, Cell]]) -> _Entry | None:
    """After the ID come the name, any cells of status and format, and the remarks."""
    cells = [cell for _column, cell in others]
    texts = [joined(cell).replace("…", "..") for cell in cells[:5]]
    for end in range(len(texts), 1, -1):
        if usage := _USAGE.fullmatch(" ".join(texts[1:end])):
            indent = next(line.indent for line in id_cell if line.text.strip())
            form = usage["own"] or usage["std"] or ""
            remarks = [line for cell in cells[end:] for line in cell]
            name_column, name = others[0]
            return _Entry(
                joined(id_cell), indent, usage["status"], form, name_column, name, remarks
            )
    return None


def _codes(remarks: Cell, written_format: str) -> tuple[dict[str, str], bool]:
    """The codes with their meanings, and whether no other line may be a code or a part of one."""
    form = parse_format(written_format)
    meanings: dict[str, list[Line]] = {}
    meaning: list[Line] | None = None
    unlisted, is_sure = set(), True
    for line in (each for each in remarks if each.text.strip()):
        match = _TABBED.fullmatch(line.text) or _SPACED.fullmatch(line.text.rstrip())
        runs_on = line.indent > _MEANING_INDENT or line.is_continued or line.text[:2] == "\t\t"
        if match and _lists_code(match, form):
            # A word alone may be the end of a code that was too long for its column.
            is_sure = is_sure and bool(match["meaning"] or not meanings)
            meaning = meanings.setdefault(match["code"], [])
            meaning.append(Line(match["meaning"] or ""))
        elif meaning is not None and runs_on:
            meaning.append(line)
        else:
            meaning = None
            unlisted |= {match["code"]} if match else set()
    # A remark may well start with "A" or "1", but hardly with "Z52".
    shapes = {_shape(code) for code in meanings if len(code) > 1 and not code.isalpha()}
    is_sure = is_sure and not any(_shape(word) in shapes for word in unlisted - meanings.keys())
    return {code: joined(lines) for code, lines in meanings.items()}, is_sure


def _lists_code(line: re.Match[str], form: Format | None) -> bool:
    """It should have a tab on each side. With only one, it must also look like a code."""
    before, after = line["margin"].count("\t"), line.re is _TABBED
    if before and after:
        return True
    return (after or before == 1) and bdew.is_code(line["code"], form)


def _shape(code: str) -> str:
    return re.sub("[A-Z]", "A", re.sub(r"\d", "9", code))
