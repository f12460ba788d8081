"""The Word edition of a BDEW guide: a structure table, then a table for each segment."""

import re
import zipfile
from dataclasses import dataclass
from itertools import takewhile
from typing import IO

from contrl_viewer.directory.guide import GuideRecord, SlotRecord
from contrl_viewer.directory.readers import bdew
from contrl_viewer.directory.readers.bdew_word_layout import Layout, component_step
from contrl_viewer.directory.readers.source import ZIP_ERRORS
from contrl_viewer.directory.readers.word_tables import BODY, Row, joined, read_rows
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress

_START = 1 << 20  # Word's XML is wordy: this holds the first few pages
_COVER_ROWS = 60
_HEAD = r"(?P<position>\d{4,5}) (?:(?P<number>[A-Z]?\d{1,5}) )?(?P<name>[A-Z]{3}|SG\d{1,3})"
_COUNT = r"\d[\d.]*"
_ANY_ROW = re.compile(rf"{_HEAD} [MC] ")
_STRUCTURE_ROW = re.compile(
    rf"{_HEAD} [A-Z] (?P<status>[A-Z]) {_COUNT} (?P<repeats>{_COUNT}) (?P<level>\d\d?)"
    r"(?: (?P<title>.*))?"
)
_LAYOUT_HEAD = re.compile(rf"{_HEAD} [A-Z] {_COUNT} [A-Z] {_COUNT} \d+(?: .*)?")
_ENVELOPE = ("UNA", "UNG", "UNE", "UNZ")  # the syntax rules cover these
_HISTORY = "Änd-ID"  # heads the table of changes at the end, which may quote any row


@dataclass
class _Group:
    name: str
    level: int
    children: list[SlotRecord]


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
    texts = [joined(line for cell in row for line in cell) for row in rows]
    cover = " ".join([*filter(None, texts)][:_COVER_ROWS])
    before_layouts = [*takewhile(lambda text: not _LAYOUT_HEAD.fullmatch(text), texts)]
    table = _structure_table(before_layouts)
    if not table:
        if "Anwendungshandbuch" in cover:
            raise Refusal(bdew.AHB_REFUSAL)
        raise Refusal("it has no structure table, so it is not a BDEW message implementation guide")
    version = re.search(r"Version: ?([\w.]+)", cover)
    dates = re.findall(r"(?:datum|Stand): ?(\d\d\.\d\d\.\d{4})", cover)
    published = max(dates, key=lambda date: date.split(".")[::-1], default="")
    slots = _structure(table, _layouts(rows, texts))
    return bdew.guide_record(slots, version[1] if version else "", published)


def _structure_table(texts: list[str]) -> list[re.Match[str]]:
    table: list[re.Match[str]] = []
    unread = None
    for text in texts:
        if not (row := _STRUCTURE_ROW.fullmatch(text)):
            unread = unread or _ANY_ROW.match(text)
        elif unread:  # after the last row, it would be a part of the diagram
            raise Refusal(f"the row of {unread['name']} at {unread['position']} cannot be read")
        else:
            table.append(row)
    return table


def _structure(table: list[re.Match[str]], layouts: dict[str, Layout]) -> list[SlotRecord]:
    top: list[SlotRecord] = []
    groups: list[_Group] = []  # those that are open
    step = component_step(layouts.values())
    for row in table:
        name, level = row["name"], int(row["level"])
        if not row["number"] and not name.startswith("SG"):
            raise Refusal(f"{name} at {row['position']} has no number in the structure table")
        # A group's first segment has the group's own level.
        while groups and groups[-1].children and groups[-1].level >= level:
            groups.pop()
        slot = SlotRecord(
            name=name,
            title=row["title"] or "",
            position=row["position"],
            status=bdew.status_of(row["status"], name),
            repeats=bdew.repeats_of(row["repeats"].replace(".", ""), name),
            children=[],
        )
        (groups[-1].children if groups else top).append(slot)
        if not row["number"]:
            groups.append(_Group(name, level, slot["children"]))
            bdew.require_shallow(len(groups))
            continue
        segment, layout = f"segment {row['number']} ({name})", layouts.pop(_key(row), None)
        if layout is None or layout.tag != name:
            raise Refusal(f"{segment} of its structure table has no layout")
        around = [group.name for group in groups]
        if layout.groups and layout.groups != around[-len(layout.groups) :]:
            raise Refusal(f"its structure table and the layout put {segment} in different groups")
        slot["elements"], slot["example"] = layout.elements(step), layout.example()
    for number, layout in layouts.items():
        raise Refusal(f"segment {number} ({layout.tag}) is missing from its structure table")
    return top


def _key(row: re.Match[str]) -> str:
    """A segment's number, which may have a letter or zeros in front."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", row["number"])


def _layouts(rows: list[Row], texts: list[str]) -> dict[str, Layout]:
    """By their numbers. The heads of a segment and its groups come again on each of its pages."""
    layouts: dict[str, Layout] = {}
    layout: Layout | None = None
    groups: dict[str, None] = {}
    for row, text in zip(rows, texts, strict=True):
        if head := _LAYOUT_HEAD.fullmatch(text):
            if head["number"]:
                layout = layouts.setdefault(_key(head), Layout(head["name"], [*groups]))
                groups = {}
            else:
                groups[head["name"]] = None
        elif layout and text.startswith(_HISTORY):
            break
        elif layout and text and layout.tag not in _ENVELOPE:
            layout.add(row, text)
    return layouts
