"""The Word edition of a BDEW guide: a structure table, then a table for each segment."""

import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import IO

from contrl_viewer.directory.guide import ElementRecord, GuideRecord, SlotRecord
from contrl_viewer.directory.readers import bdew
from contrl_viewer.directory.readers.source import ZIP_ERRORS, Refusal
from contrl_viewer.directory.readers.word_tables import BODY, Cell, Line, Row, read_rows
from contrl_viewer.progress import Progress

_START = 1 << 20  # Word's XML is wordy: this holds the first few pages
_COVER_ROWS = 60
_DEEPEST = 20
_HEAD = r"(?P<position>\d{4,5}) (?:(?P<number>\d{1,5}) )?(?P<name>[A-Z]{3}|SG\d{1,3})"
_STRUCTURE_ROW = re.compile(
    rf"{_HEAD} [A-Z] (?P<status>[A-Z]) \d+ (?P<repeats>\d+) (?P<level>\d\d?)(?: (?P<title>.*))?"
)
_LAYOUT_HEAD = re.compile(rf"{_HEAD} [A-Z] \d+ [A-Z] \d+ \d+(?: .*)?")
_ELEMENT_ID = re.compile(r"[CS\d]\d{3}")
_FORMAT = r"(?:an|a|n)(?:\.\.)?\d{1,4}"
_USAGE = re.compile(rf"[A-Z](?: (?P<std>{_FORMAT}))? (?P<status>[A-Z])(?: (?P<own>{_FORMAT}))?")
_CODE = re.compile(r"\t+ *(\S+) *\t(.*)")
_UNTABBED_CODE = re.compile(r"\t([A-Z0-9_.]+)(?: +(.*))?")  # one that fills its column
_STEP = 40  # twips; a component is indented by 64 to 80 more than its neighbours


@dataclass
class _Layout:
    tag: str
    elements: list[Row] = field(default_factory=list)
    example: list[Line] = field(default_factory=list)


def can_read(start: bytes) -> bool:
    return start.startswith(b"PK")


def looks_like_guide(file: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(file) as archive, archive.open(BODY) as body:
            text = re.sub(rb"<[^<>]*>", b"", body.read(_START))
    except (KeyError, *ZIP_ERRORS):
        return False
    return b"MaxWdh" in text or b"Anwendungshandbuch" in text[:1000]


def read(file: IO[bytes], _size: int, progress: Progress) -> GuideRecord:
    rows = read_rows(file, progress)
    texts = [" ".join(_joined(line for cell in row for line in cell).split()) for row in rows]
    cover = " ".join([*filter(None, texts)][:_COVER_ROWS])
    # The history of changes at the end may quote rows of the table.
    before_layouts = takewhile(lambda text: not _LAYOUT_HEAD.fullmatch(text), texts)
    table = [match for text in before_layouts if (match := _STRUCTURE_ROW.fullmatch(text))]
    if not table:
        if "Anwendungshandbuch" in cover:
            raise Refusal(bdew.AHB_REFUSAL)
        raise Refusal("it has no structure table, so it is not a BDEW message implementation guide")
    version = re.search(r"Version: ?([\w.]+)", cover)
    dates = re.findall(r"(?:datum|Stand): ?(\d\d\.\d\d\.\d{4})", cover)
    published = max(dates, key=lambda date: date.split(".")[::-1], default="")
    slots = _structure(table, _layouts(rows, texts))
    return bdew.guide_record(slots, version[1] if version else "", published)


def _structure(table: list[re.Match[str]], layouts: dict[int, _Layout]) -> list[SlotRecord]:
    top: list[SlotRecord] = []
    groups: list[tuple[int, list[SlotRecord]]] = []  # those that are open, with their levels
    for row in table:
        name, level = row["name"], int(row["level"])
        if not row["number"] and not name.startswith("SG"):
            raise Refusal(f"{name} at {row['position']} has no number in the structure table")
        # A group's first segment has the group's own level.
        while groups and groups[-1][1] and groups[-1][0] >= level:
            groups.pop()
        slot = SlotRecord(
            name=name,
            title=row["title"] or "",
            position=row["position"],
            status=bdew.status_of(row["status"], name),
            repeats=bdew.repeats_of(row["repeats"], name),
            children=[],
        )
        (groups[-1][1] if groups else top).append(slot)
        if not row["number"]:
            groups.append((level, slot["children"]))
            if len(groups) > _DEEPEST:
                raise Refusal("its groups are nested too deeply")
            continue
        layout = layouts.pop(int(row["number"]), None)
        if layout is None or layout.tag != name:
            raise Refusal(f"segment {row['number']} ({name}) of its structure table has no layout")
        slot["elements"], slot["example"] = _elements(layout), _example(layout)
    for number, layout in layouts.items():
        raise Refusal(f"segment {number} ({layout.tag}) is missing from its structure table")
    return top


def _layouts(rows: list[Row], texts: list[str]) -> dict[int, _Layout]:
    """By their numbers. The head of a layout comes again on each of its pages."""
    layouts: dict[int, _Layout] = {}
    layout, part = None, ""
    for row, text in zip(rows, texts, strict=True):
        if (head := _LAYOUT_HEAD.fullmatch(text)) and head["number"]:
            if (number := int(head["number"])) not in layouts:
                part = "elements"
            layout = layouts.setdefault(number, _Layout(head["name"]))
        elif layout is None or not text:
            continue
        elif text.startswith(("Bemerkung:", "Beispiel:")):
            part = "example" if text.startswith("Beispiel:") else "remark"
            layout.example += row[0][1:] if part == "example" else []
        elif part == "example" and len(row) == 1:
            layout.example += row[0]
        elif part == "elements" and len(row) > 3:
            first = _joined(row[0])
            if _ELEMENT_ID.fullmatch(first):
                layout.elements.append(row)
            elif not first and layout.elements:  # the cells of the row above go on
                layout.elements[-1][1] += row[1]
                layout.elements[-1][-1] += row[-1]
    return layouts


def _elements(layout: _Layout) -> list[ElementRecord]:
    elements: list[ElementRecord] = []
    composite_indent = None
    for row in layout.elements:
        element, indent = _element(row, layout.tag), row[0][0].indent
        if not element["id"].isdigit():
            composite_indent = indent
        elif composite_indent is not None and indent > composite_indent + _STEP:
            elements[-1]["components"].append(element)
            continue
        else:
            composite_indent = None
        elements.append(element)
    return elements


def _element(row: Row, tag: str) -> ElementRecord:
    element_id = _joined(row[0])
    usage = _USAGE.fullmatch(" ".join(" ".join(map(_joined, row[2:-1])).split()))
    if usage is None:
        raise Refusal(f"the status and format of {element_id} in {tag} cannot be read")
    return ElementRecord(
        id=element_id,
        name=_joined(row[1]),
        status=bdew.status_of(usage["status"], f"{element_id} in {tag}"),
        format=usage["own"] or usage["std"] or "",
        codes=_codes(row[-1]),
        components=[],
    )


def _codes(cell: Cell) -> dict[str, str]:
    """A meaning runs on in lines that are indented to it. Other lines are remarks."""
    meanings: dict[str, list[Line]] = {}
    meaning = None
    for line in cell:
        if code := _CODE.fullmatch(line.text) or _UNTABBED_CODE.fullmatch(line.text):
            meaning = meanings.setdefault(code[1], [])
            meaning.append(Line(code[2] or ""))
        elif meaning is not None and line.indent > 10 * _STEP:
            meaning.append(line)
        elif line.text.strip():
            meaning = None
    return {code: _joined(lines) for code, lines in meanings.items()}


def _example(layout: _Layout) -> str:
    """The first one. It may wrap anywhere, and prose may stand around it."""
    text = "\n".join(line.text for line in layout.example)
    match = re.search(rf"^\s*({layout.tag}\+(?:\?.|[^?'’])*)['’]", text, re.MULTILINE | re.DOTALL)
    return match[1].replace("\n", "") + "'" if match else ""


def _joined(lines: Iterable[Line]) -> str:
    """Lines wrap as paragraphs, and a word that is broken has a hard hyphen."""
    text = ""
    for line in filter(None, (" ".join(each.text.split()) for each in lines)):
        is_broken = text.endswith(("-", "/")) and not line.startswith(("und ", "oder ", "bzw"))
        if is_broken and line[0].islower() and text[-1] == "-" and text[-2:-1].islower():
            text = text[:-1]
        text += line if is_broken or not text else f" {line}"
    return text
