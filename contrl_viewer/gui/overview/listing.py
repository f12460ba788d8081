"""The rows of an overview in words, and the answers to searching and sorting them."""

from dataclasses import dataclass
from typing import NamedTuple

from contrl_viewer.gui.parts.table import natural
from contrl_viewer.overview import words
from contrl_viewer.overview.rows import Overview, Row
from contrl_viewer.progress import Progress, tracked


@dataclass(frozen=True)
class Query:
    text: str = ""  # each of its words must be in the row
    column: int = -1  # to sort by; else the open ones come first
    is_descending: bool = False


class Found(NamedTuple):
    query: Query
    rows: list[Row]
    stories: list[words.Story]  # if the text is a document's number


class Listing:
    def __init__(self, overview: Overview, progress: Progress) -> None:
        self.overview = overview
        self.lines = {row: words.line_of(row) for row in tracked(overview.rows, progress, 64)}
        self.tally = words.tally(overview.open_rows or overview.rows)

    def answer(self, query: Query, progress: Progress) -> Found:
        wanted = query.text.casefold().split()
        sendings = words.sendings_of(self.overview, query.text) if wanted else []
        fitting = (
            row
            for row in tracked(self.overview.rows, progress, 64)
            if not wanted or self._fits(row, wanted)
        )
        rows = [*dict.fromkeys([*(each.row for each in sendings), *fitting])]
        if query.column >= 0:
            keys = {row: natural(self.lines[row][query.column]) for row in tracked(rows, progress)}
            rows.sort(key=keys.__getitem__, reverse=query.is_descending)
        return Found(query, rows, words.stories(sendings))

    def _fits(self, row: Row, wanted: list[str]) -> bool:
        numbers = (each.number for each in row.sent.headings)
        text = "\t".join([*self.lines[row], row.partner.identification, *numbers]).casefold()
        return all(word in text for word in wanted)
