"""The rows of the overview: what is settled, and what is still open."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from contrl_viewer.diagnose.pairing.times import time_of
from contrl_viewer.diagnose.status import Status
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.overview.judging import UNANSWERED, Judgement
from contrl_viewer.overview.pairing import Exchange
from contrl_viewer.overview.records import Heading, Received, Sent
from contrl_viewer.storage.settings import Partner


class Sending(NamedTuple):
    """One message of a row."""

    row: "Row"
    number: int

    @property
    def heading(self) -> Heading:
        return self.row.sent.headings[self.number]

    @property
    def document(self) -> tuple[object, ...]:
        """The same each time that it is sent."""
        sent = self.row.sent
        return *(each.identification for each in sent.parties), sent.is_test, *self.heading[:3]

    @property
    def status(self) -> str:
        return self.row.judgement.statuses[self.number]

    @property
    def reason(self) -> str:
        reasons = self.row.judgement.reasons
        return reasons[self.number] if reasons else ""

    @property
    def resent(self) -> "Sending | None":
        return self.row.resent.get(self.number)

    @property
    def settled_by(self) -> "Row | None":
        later = self.resent if self.status == Status.REJECTED else None
        return later.row if later and later.status == Status.ACCEPTED else None


@dataclass(eq=False)
class Row:
    sent: Sent
    answers: list[Received]  # with those that may be another's
    judgement: Judgement
    is_ambiguous: bool = False  # an answer may be another's
    # For messages that are not accepted: the first later sending that is, or else the last.
    resent: dict[int, Sending] = field(default_factory=dict)
    accepted_before: dict[int, Sending] = field(default_factory=dict)  # for the same messages
    is_two_way: bool = False  # its recipient sends files too, so either party may be the user
    is_ours: bool | None = None  # whether the user sent it; None where the files do not show that
    is_open: bool = False
    is_awaited: bool = False  # an answer is expected, but is not known to be overdue

    @property
    def status(self) -> str:
        return self.judgement.status

    @property
    def partner(self) -> Party:
        return self.sent.parties[1]

    @property
    def is_rejected(self) -> bool:
        """Wholly or in part."""
        return self.status in (Verdict.REJECTED, Verdict.PARTLY_REJECTED)

    @property
    def is_settled(self) -> bool:
        return self.is_rejected and not self.is_open

    def sendings(self) -> Iterator[Sending]:
        return (Sending(self, number) for number in range(len(self.sent.headings)))


@dataclass(frozen=True, eq=False)
class Overview:
    rows: Sequence[Row] = ()  # the open ones first, and then the latest
    all_rows: Sequence[Row] = ()  # with those of the background
    strays: Sequence[Received] = ()
    unread: Mapping[str, str] = field(default_factory=dict)  # paths, each with a sentence on why
    away: Mapping[str, str] = field(default_factory=dict)  # folders, each with the system's cause
    held: Mapping[str, Document] = field(default_factory=dict)  # what was given without a path
    is_complete: bool = True  # False while files remain to be read

    @property
    def open_rows(self) -> list[Row]:
        return [each for each in self.rows if each.is_open]

    def files(self) -> set[Path]:
        entries: list[Sent | Received] = [*self.strays]
        for row in self.all_rows:
            entries += (row.sent, *row.answers)
        return {Path(each.position.file) for each in entries}


def rows_of(
    judged: list[tuple[Exchange, Judgement]],
    strays: Sequence[Received],
    partners: Mapping[str, Partner],
    now: datetime | None,
) -> list[Row]:
    """`judged` is in order of time. `now` is None if answers may lie where we have not looked."""
    rows = [
        Row(
            each.sent,
            [one for one in each.answers if one.digest not in judgement.unfitting]
            + each.possible_answers,
            judgement,
            bool(each.possible_answers),
        )
        for each, judgement in judged
    ]
    _link_resendings(rows)
    given = [(row.partner, each) for row in rows for each in row.answers]
    given += [(each.parties[1], each) for each in strays]
    answering = {party.identification for party, _answer in given}
    judging = {party.identification for party, answer in given if not answer.is_receipt}
    senders = {row.sent.parties[0].identification for row in rows}
    # Whoever sends to a party that sends nothing but answers is the user.
    users = {
        sender.identification
        for sender, to in (row.sent.parties for row in rows)
        if to.identification not in senders
    }
    for row in rows:
        from_user, to_user = (each.identification in users for each in row.sent.parties)
        row.is_ours = None if from_user == to_user else from_user
        row.is_two_way = row.partner.identification in senders
        partner = row.partner.identification
        if row.status == UNANSWERED:
            is_expected = row.sent.asks_for_answer or partner in answering
        else:
            is_expected = row.status == Verdict.RECEIVED and partner in judging
        is_overdue = is_expected and _is_overdue(row, partners.get(partner) or Partner(), now)
        row.is_awaited = is_expected and not is_overdue
        row.is_open = is_overdue or row.judgement.is_in_doubt or _has_unsettled(row)
    rows.sort(key=lambda row: (row.is_open, row.sent.prepared, row.sent.reference), reverse=True)
    return rows


def _is_overdue(row: Row, partner: Partner, now: datetime | None) -> bool:
    sent = time_of(row.sent.prepared)
    return now is not None and (sent is None or now - sent > timedelta(hours=partner.waiting_hours))


def _has_unsettled(row: Row) -> bool:
    if not row.is_rejected:
        return False
    rejected = [each for each in row.sendings() if each.status == Status.REJECTED]
    return not (rejected and all(each.settled_by for each in rejected))


def _link_resendings(rows: list[Row]) -> None:
    by_document: dict[tuple[object, ...], list[Sending]] = defaultdict(list)
    for row in (each for each in rows if time_of(each.sent.prepared)):
        for sending in (each for each in row.sendings() if each.heading.number):
            by_document[sending.document].append(sending)
    for sendings in (each for each in by_document.values() if len(each) > 1):
        accepted = [each for each in sendings if each.status == Status.ACCEPTED]
        for each in (one for one in sendings if one.status != Status.ACCEPTED):
            first = bisect_right(accepted, _prepared(each), key=_prepared)
            if first:
                each.row.accepted_before[each.number] = accepted[first - 1]
            later = accepted[first] if first < len(accepted) else sendings[-1]
            if _prepared(later) > _prepared(each):
                each.row.resent[each.number] = later


def _prepared(sending: Sending) -> str:
    return sending.row.sent.prepared
