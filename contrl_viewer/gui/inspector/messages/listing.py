"""The messages of a case as numbered rows, and the answers to sorting and filtering them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.causes.message_table import MessageRow, MessageTable
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.export.as_csv import table_html, table_text
from contrl_viewer.gui.subject.structure.cells import STATUS_LOOKS
from contrl_viewer.progress import Progress, stage, tracked
from contrl_viewer.wording import visible

COLUMNS = tuple(map(str.capitalize, MessageRow._fields))
STATUS, GROUP = COLUMNS.index("Status"), COLUMNS.index("Group")
_DIGITS = re.compile(r"[0-9]+")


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
        self._statuses = outcome.statuses if outcome else None
        self._causes = causes
        answered = outcome.subject if outcome else None
        self._interchanges = [answered] if answered else subject.interchanges
        self._firsts = [0, *accumulate(each.message_count for each in self._interchanges)]
        self._first_of = dict(zip(self._interchanges, self._firsts, strict=False))
        self._rows: dict[int, MessageRow] = {}
        self.count = self._firsts[-1]
        self.has_groups = any(each.groups for each in self._interchanges)
        self.has_statuses = self._statuses is not None

    @cached_property
    def _tables(self) -> list[MessageTable]:
        if len(self._interchanges) == 1:
            return [MessageTable(self._interchanges[0], self._statuses, self._causes)]
        causes = _by_interchange(self._causes)
        return [MessageTable(each, None, causes.get(each, [])) for each in self._interchanges]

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
        if number not in self._rows:
            which, index = self._locate(number)
            self._rows[number] = self._tables[which].row(index)
        return self._rows[number]

    def rows(self, numbers: Sequence[int], progress: Progress) -> Iterator[MessageRow]:
        return map(self.row, tracked(numbers, progress))

    def texts(self, number: int) -> list[str]:
        status, *others = self.row(number)
        return [STATUS_LOOKS[Status(status)][1] if status else "", *map(visible, others)]

    def glyph(self, number: int) -> str:
        status = self.row(number).status
        return STATUS_LOOKS[Status(status)][0] if status else ""

    def copied(
        self, numbers: Sequence[int], has_header: bool, progress: Progress
    ) -> tuple[str, str]:
        """As text with tabs, and as HTML."""
        return (
            table_text(self.rows(numbers, stage(progress, 0, 0.7)), "\t", has_header=has_header),
            table_html(self.rows(numbers, stage(progress, 0.7, 1)), has_header=has_header),
        )

    def answer(self, query: Query, progress: Progress) -> Sequence[int]:
        _ = self._tables  # here, where the window does not wait for them
        numbers: Sequence[int] = range(self.count)
        if query.only is not None:
            numbers = [each for each in map(self.number_of, query.only) if each is not None]
        words = query.text.casefold().split()
        if words or query.errors_only:
            numbers = [
                number
                for number in tracked(numbers, stage(progress, 0, 0.7))
                if self._fits(number, words, errors_only=query.errors_only)
            ]
        if query.column < 0:
            return numbers
        keys = {
            number: _natural(self.row(number)[query.column])
            for number in tracked(numbers, stage(progress, 0.7, 1))
        }
        return sorted(numbers, key=keys.__getitem__, reverse=query.is_descending)

    def _fits(self, number: int, words: list[str], *, errors_only: bool) -> bool:
        row = self.row(number)
        if errors_only and not (row.reason or row.status == Status.REJECTED):
            return False
        text = "\t".join(self.texts(number)).casefold()
        return all(word in text for word in words)


def _natural(text: str) -> str:
    """So that 9 comes before 10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(35), text.casefold())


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
