"""Finding the element rows among the words of a guide's pages, in one way for all publishers.

Nothing here knows a segment's layout, so a directory that is imported later still helps.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from contrl_viewer.directory.pdf.cells import Code, Line, codes_in, is_closed, is_gap, usage_of
from contrl_viewer.directory.pdf.pdfium import Box, Word

_SAME_LINE = 3.5  # points between baselines
_ID = re.compile(r"(?:([cs]\d{3})\.)?e?(\d{4})|([cs]\d{3})", re.IGNORECASE)
_TAG = re.compile(r"([A-Z]{3})(?:\(\d+\)|[:,-])?")
_BEFORE_ID = re.compile(r"[A-Z]|[A-Z]{3}|SG\d+|[+:*]|Must|Not|Used?")
_COUNTER = re.compile(r"0\d\d0 (?:\d+ )?(?:[A-Z]{3}|SG\d+|Segment)\b")
_GROUP = re.compile(r"SG\d+")  # the level beside it would pass for a code
_LEAD = 4  # how many words of a line may be its ID, or a tag that it names


class Row(NamedTuple):
    id: str
    composite: str  # where the row names it too
    tags: list[str]  # named since the row before, the latest first
    page: int
    box: Box
    text: str
    status: str  # "required", "unused", or empty for any other and in doubt
    format: str
    codes: dict[str, str]
    is_closed: bool  # whether those are all the codes, as far as can be told


@dataclass
class _Draft:
    id: str
    composite: str
    tags: list[str]
    page: int
    at: int  # which word of the first line is the ID
    lines: list[Line]
    later: list[Line] = field(default_factory=list)  # on later pages, up to the next row

    def takes(self, line: Line) -> bool:
        """A row ends at a gap, or where a line starts in or before the column of IDs."""
        last, first = self.lines[-1][0], line[0]
        is_usage = len(self.lines) == 1 and first.text.startswith("(")
        is_near = first.baseline - last.baseline < 3 * (last.bottom - last.top)
        return is_near and (is_usage or first.left > self.lines[0][self.at].right - 2)


def rows_in(pages: list[list[Word]]) -> list[Row]:
    rows = [*map(_row, _drafts(pages))]
    # A composite has no codes. These are the next row's, so its ID is not at the top of its cell.
    if any(
        not row.id.isdigit() and row.codes and after.codes and row.page == after.page
        for row, after in pairwise(rows)
    ):
        return [row._replace(is_closed=False) for row in rows]
    for number, (row, after) in enumerate(pairwise(rows)):
        if row.id == after.id and row.page < after.page:  # perhaps one row, headed again
            rows[number] = row._replace(is_closed=False)
    return rows


def _lines(words: list[Word]) -> list[Line]:
    lines: list[Line] = []
    for word in sorted(words, key=lambda each: each.baseline):
        if not lines or word.baseline - lines[-1][0].baseline > _SAME_LINE:
            lines.append([])
        lines[-1].append(word)
    return [sorted(line, key=lambda each: each.left) for line in lines]


def _drafts(pages: list[list[Word]]) -> list[_Draft]:
    drafts: list[_Draft] = []
    tags: list[str] = []
    for page, words in enumerate(pages, 1):
        middle, is_open = max((each.right for each in words), default=0) / 2, False
        for line in _lines(words):
            if found := _id_in(line, max(middle, 250)):
                at, match = found
                tags += _tags_in(line[:at])
                names = (match[2] or match[3]).upper(), (match[1] or "").upper()
                drafts.append(_Draft(*names, [*dict.fromkeys(reversed(tags))], page, at, [line]))
                tags, is_open = [], True
                continue
            tags += _tags_in(line[:_LEAD])
            if is_open := is_open and drafts[-1].takes(line):
                drafts[-1].lines.append(line)
            elif drafts and page > drafts[-1].page:
                drafts[-1].later.append(line)
    return drafts


def _tags_in(words: Line) -> Iterator[str]:
    return (match[1] for each in words if (match := _TAG.fullmatch(each.text)))


def _id_in(line: Line, middle: float) -> tuple[int, re.Match[str]] | None:
    for at, word in enumerate(line[:_LEAD]):
        if (match := _ID.fullmatch(word.text)) and word.left < middle:
            rest = line[at + 1 :]
            # A remark may start with an ID too, but then it runs on as prose.
            is_prose = word.text.isdigit() and not at and not any(map(is_gap, line, rest))
            is_counter = _COUNTER.match(" ".join(each.text for each in line[at:]))
            is_condition = rest and rest[0].text == "="
            return None if is_prose or is_counter or is_condition else (at, match)
        if not _BEFORE_ID.fullmatch(word.text):
            break
    return None


def _row(draft: _Draft) -> Row:
    status, form, remarks = usage_of(draft.lines, draft.at)
    codes = [*codes_in(remarks)]
    if codes:  # a list may run on over pages, below their heads
        later = [line for line in draft.later if not any(_GROUP.fullmatch(w.text) for w in line)]
        codes += (each for each in codes_in(later) if _is_below(each, codes[0]))
    words = [word for line in draft.lines for word in line]
    _, lefts, tops, rights, bottoms, _ = zip(*words, strict=True)
    return Row(
        draft.id,
        draft.composite,
        draft.tags,
        draft.page,
        (min(lefts), min(tops), max(rights), max(bottoms)),
        " ".join(each.text for each in words),
        "" if codes and status == "unused" else status,
        form,
        {each.text: each.meaning for each in codes},
        status != "unused" and is_closed(codes, remarks),
    )


def _is_below(code: Code, first: Code) -> bool:
    return code.style == first.style and code.is_in_column_of(first)
