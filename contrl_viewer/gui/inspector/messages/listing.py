"""The messages of a case as numbered rows, and the answers to sorting and filtering them."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.message_table import MessageRow, MessageTable
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.export.as_csv import table_html, table_text
from contrl_viewer.gui.parts.table import natural
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS
from contrl_viewer.progress import Progress, stage, tracked
from contrl_viewer.wording import visible

COLUMNS = tuple(map(str.capitalize, MessageRow._fields))
STATUS, GROUP = COLUMNS.index("Status"), COLUMNS.index("Group")
Rows = tuple[MessageRow, ...]


@dataclass(frozen=True)
class Query:
    text: str = ""  # each of its words must be in the row
    only: Sequence[Message] | None = None
    errors_only: bool = False
    column: int = -1  # to sort by; else as in the file
    is_descending: bool = False


class Listing:
    """Of the interchange that the outcome is about, or else of the whole subject."""

    def __init__(self, subject: Document, outcome: Outcome | None, causes: list[Cause]) -> None:
        self.subject = subject
        statuses = outcome.statuses if outcome else None
        answered = outcome.subject if outcome else None
        self._interchanges = [answered] if answered else subject.interchanges
        self._firsts = [0, *accumulate(each.message_count for each in self._interchanges)]
        self._first_of = dict(zip(self._interchanges, self._firsts, strict=False))
        self.count = self._firsts[-1]
        self.has_groups = any(each.groups for each in self._interchanges)
        self.has_statuses = statuses is not None
        parts = {answered: causes} if answered else _by_interchange(causes)
        self._tables = [
            MessageTable(each, statuses, parts.get(each, [])) for each in self._interchanges
        ]

    def _locate(self, number: int) -> tuple[int, int]:
        which = bisect_right(self._firsts, number) - 1
        return which, number - self._firsts[which]

    def message(self, number: int) -> Message:
        which, index = self._locate(number)
        return self._interchanges[which].message(index)

    def number_of(self, message: Message) -> int | None:
        first = self._first_of.get(message.interchange)
        return None if first is None else first + message.index

    def row(self, number: int) -> MessageRow:
        which, index = self._locate(number)
        return self._tables[which].row(index)

    def rows(self, numbers: Sequence[int], progress: Progress) -> Iterator[MessageRow]:
        return map(self.row, tracked(numbers, progress))

    def copied(
        self, numbers: Sequence[int], has_header: bool, progress: Progress
    ) -> tuple[str, str]:
        """As text with tabs, and as HTML."""
        rows = list(self.rows(numbers, progress))
        headings = MessageRow._fields if has_header else ()
        return table_text(rows, headings, "\t"), table_html(rows, headings)

    def answer(self, query: Query, known: Rows, progress: Progress) -> tuple[Sequence[int], Rows]:
        """The numbers to show. All rows are slow to make, so they come back for the next query."""
        numbers: Sequence[int] = range(self.count)
        if query.only is not None:
            numbers = [each for each in map(self.number_of, query.only) if each is not None]
        words = query.text.casefold().split()
        if not (words or query.errors_only or query.column >= 0):
            return numbers, known
        rows = known or tuple(self.rows(range(self.count), stage(progress, 0, 0.8)))
        keys = {
            number: natural(rows[number][query.column]) if query.column >= 0 else ""
            for number in tracked(numbers, stage(progress, 0.8, 1))
            if _fits(rows[number], words, errors_only=query.errors_only)
        }
        return sorted(keys, key=keys.__getitem__, reverse=query.is_descending), rows


def looks_of(row: MessageRow) -> tuple[str, list[str]]:
    """The glyph of its status, and the text of each column."""
    glyph, word = STATUS_LOOKS[Status(row.status)] if row.status else ("", "")
    return glyph, [word, *map(visible, row[1:])]


def _fits(row: MessageRow, words: list[str], *, errors_only: bool) -> bool:
    if errors_only and not (row.reason or row.status == Status.REJECTED):
        return False
    text = "\t".join(looks_of(row)[1]).casefold() if words else ""
    return all(word in text for word in words)


def _by_interchange(causes: list[Cause]) -> dict[Interchange, list[Cause]]:
    """So that no table has to look through the findings of all the others."""
    found: dict[Interchange, list[Cause]] = {}
    for cause in causes:
        parts: dict[Interchange, list[Finding]] = {}
        for finding in cause.findings:
            if owner := finding.owner:
                parts.setdefault(owner.interchange, []).append(finding)
        for interchange, part in parts.items():
            found.setdefault(interchange, []).append(
                Cause(part, part[0], part[0]) if len(parts) > 1 else cause
            )
    return found
