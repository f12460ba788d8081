"""A stored PDF guide, and the passages in it that describe a place."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from contrl_viewer.directory.pdf.pdfium import Box, Pdf
from contrl_viewer.directory.pdf.rows import Row
from contrl_viewer.directory.pdf.tables import Home, Part, Table, homes, tables_of
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.qualifiers import qualifier_of, segment_name, segment_names, tag_of
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.errors import InputError, Refusal, cause_of

_LONGEST_REFITTED = 2000  # segments; for each gap, its whole message is fitted again
_Values = Callable[[int, int], str]


class Match(StrEnum):
    ROW = "row"
    SEGMENT = "segment"  # its table, where no value is asked for
    NO_ROW = "no_row"  # its table, in which no row for the value was found
    OTHER_VARIANT = "other_variant"  # a table of that tag, but for another qualifier or group
    TEXT = "text"  # there is no table; these pages only name the segment


class Passage(NamedTuple):
    page: int
    box: Box | None = None
    row: Row | None = None
    table: Table | None = None


@dataclass(frozen=True)
class Reference:
    guide: "PdfGuide"
    segment: str  # such as "NAD+BY"
    match: Match
    passages: list[Passage]  # the likeliest first; several if nothing decides

    @property
    def pages(self) -> list[int]:
        return [*dict.fromkeys(each.page for each in self.passages)]

    @property
    def table_pages(self) -> list[int]:
        """Where each table starts with its segment and qualifier, then where its row is."""
        pairs = ((p.table.first.page if p.table else p.page, p.page) for p in self.passages)
        return [*dict.fromkeys(page for pair in pairs for page in pair)]

    @property
    def rows(self) -> list[Row]:
        """One of these is the row, so what they all say holds."""
        rows = [each.row for each in self.passages if each.row]
        return rows if self.match == Match.ROW and len(rows) == len(self.passages) else []

    @property
    def codes(self) -> dict[str, str]:
        """All that the guide lists there, if they could be read with confidence."""
        if not all(each.is_closed for each in self.rows):
            return {}
        return {code: text for row in self.rows for code, text in row.codes.items()}


class PdfGuide:
    def __init__(self, record: dict[str, Any], path: Path) -> None:
        """Raises one of the errors that a shelf takes for damage."""
        self.path, self.page_count = path, int(record["pages"])
        self.name, self.partner, self.message_type = (
            str(record[key]) for key in ("name", "partner", "message")
        )
        self._rows = [_sound(Row(*each)) for each in record["rows"]]
        self._mentions = {name: [*map(int, pages)] for name, pages in record["mentions"].items()}
        self.tables = cache(self._tables)

    @contextmanager
    def opened(self) -> Iterator[Pdf]:
        """Its copy, for showing and searching."""
        try:
            yield Pdf(self.path.read_bytes())
        except (OSError, Refusal) as error:
            cause = cause_of(error) if isinstance(error, OSError) else error
            raise InputError(f"Its copy cannot be read: {cause}. Import it again.") from error

    def codes_of(self, element_id: str) -> dict[str, str]:
        """With the first line of their meanings, from all its rows."""
        rows = (each for each in self._rows if each.id == element_id)
        return {code: meaning for each in rows for code, meaning in each.codes.items()}

    def _tables(self, rulebook: Rulebook) -> dict[str, list[Table]]:
        by_tag: dict[str, list[Table]] = {}
        for table in tables_of(self._rows, rulebook.segment, rulebook.un_structure):
            by_tag.setdefault(table.layout.tag, []).append(table)
        return by_tag

    def look_up(self, place: Place, rulebook: Rulebook, missing: str = "") -> Reference:
        """`missing` names the segment that a gap lacks, such as "RFF+ON"."""
        name = segment_name(place.segment) if place.segment else missing or place.tag or ""
        tables = self.tables(rulebook).get(tag_of(name), [])
        if not tables:
            pages = self._mentions.get(name if "+" in name else f"{name}+", [])
            return Reference(self, name, Match.TEXT, [*map(Passage, pages)])

        def values(element: int, component: int) -> str:
            if place.segment:
                return place.segment.value(element, component)
            return qualifier_of(name) if (element, component) == (2, 1) else ""

        # Asked for the qualifier itself, all that the group allows are of interest.
        is_qualifier = (place.element, place.component or 1) == (2, 1)
        fitting = _best(tables, lambda table: _fitness(table, values))
        is_named = _fitness(fitting[0], values) > 0 or not (place.segment or qualifier_of(name))
        is_named = is_named or not (tables[1:] or qualifier_of(name))  # as a BGM of another kind
        chosen, is_here = _in_group(fitting if is_named else tables, place, tag_of(name), rulebook)
        if not (is_here and (is_named or is_qualifier)):
            return Reference(self, name, Match.OTHER_VARIANT, [*map(_whole, chosen)])
        passages = [_passage(each, place) for each in chosen]
        passages.sort(key=lambda each: not each.row)
        lesser = Match.NO_ROW if (place.element or 1) > 1 else Match.SEGMENT
        return Reference(self, name, Match.ROW if passages[0].row else lesser, passages)


def _sound(row: Row) -> Row:
    texts = (row.id, row.composite, row.text, row.status, row.format, *row.tags)
    left, top, right, bottom = map(float, row.box)
    if not all(isinstance(each, str) for each in (*texts, *row.codes.values())):
        raise TypeError("not the record of a row")
    return row._replace(page=int(row.page), box=(left, top, right, bottom))


def _best(tables: list[Table], score: Callable[[Table], int]) -> list[Table]:
    scores = [*map(score, tables)]
    return [table for table, each in zip(tables, scores, strict=True) if each == max(scores)]


def _fitness(table: Table, values: _Values) -> int:
    """3 if it lists the segment's qualifier, 2 if it names it, 1 if it asks for none, else 0."""
    simple = {part: row for part, row in table.rows.items() if part[1]}
    part: Part | None = (2, 1)
    if not values(2, 1):  # as in CCI+++Z86
        part = next((part for part, row in simple.items() if row.codes), None)
    element = table.layout.element(part[0]) if part else None
    spec = element.component(part[1]) if element and part else None
    if not (part and part in simple and spec and spec.is_code):
        return 1
    row, value = simple[part], values(*part)
    if value in row.codes:
        return 3
    if row.is_closed:
        return 0
    # In some guides a cell starts above its ID, and so beside that of the composite.
    above = table.rows.get((part[0], 0), row)
    if len(value) > 1 and value in re.findall(r"\w+", f"{row.text} {above.text}"):
        return 2
    return 0 if row.codes else 1


def _in_group(
    tables: list[Table], place: Place, tag: str, rulebook: Rulebook
) -> tuple[list[Table], bool]:
    """Those that may be meant in the place's group. If none is, all of them, and False."""
    home, openers = _home_of(place, tag, rulebook)
    if home is None:
        return tables, True
    here = [each for each in tables if each.groups in (None, home.groups)]
    # Of a group's variants, such as the buyer's and the seller's NAD, its first segment decides.
    for opener in openers:
        fitting = [each for each in here if not any(_refusals(each, opener))]
        here = fitting or here
    return here or tables, bool(here)


def _refusals(table: Table, opener: Segment) -> Iterator[bool]:
    same = (each for each in table.openers if each.layout.tag == opener.tag)
    return (not _fitness(each, opener.value) for each in same)


def _home_of(place: Place, tag: str, rulebook: Rulebook) -> tuple[Home | None, list[Segment]]:
    if not (message := place.message):
        return None, []
    starts = message.segment_starts
    if not place.segment and len(starts) > _LONGEST_REFITTED:
        return None, []
    index = bisect_left(starts, (place.segment or place.span).start)
    home = _homes(message, rulebook, None if place.segment else (index, tag))[index]
    return home, [message.segment_at(starts[n]) for n in (home.openers if home else ())]


@lru_cache(maxsize=2)
def _homes(
    message: Message, rulebook: Rulebook, missing: tuple[int, str] | None
) -> list[Home | None]:
    tags = [*map(tag_of, segment_names(message.interchange.tokenizer, message.segment_starts))]
    if missing:
        tags.insert(*missing)
    return homes(tags, rulebook.un_structure) if rulebook.un_structure else [None] * len(tags)


def _passage(table: Table, place: Place) -> Passage:
    element, row = place.element or 0, None
    if place.component:
        row = table.rows.get((element, place.component))
    elif place.segment and element:
        # A composite with a single value stands for that value.
        is_single = place.value and len(place.segment.components(element)) == 1
        parts = (1, 0) if is_single else (0, 1)
        row = next((table.rows[element, n] for n in parts if (element, n) in table.rows), None)
    return Passage(row.page, row.box, row, table) if row else _whole(table)


def _whole(table: Table) -> Passage:
    page = table.first.page
    boxes = [each.box for each in table.rows.values() if each.page == page]
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Passage(page, (min(lefts), min(tops), max(rights), max(bottoms)), None, table)
