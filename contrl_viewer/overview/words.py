"""What is said of the overview, of one row and of one document."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from contrl_viewer.diagnose.pairing.times import time_of
from contrl_viewer.diagnose.status import Status
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.overview.judging import UNANSWERED
from contrl_viewer.overview.records import Received
from contrl_viewer.overview.rows import Overview, Row, Sending
from contrl_viewer.wording import (
    capitalised,
    counted,
    listed,
    sentences,
    shortened,
    visible,
)

_FATES = {
    UNANSWERED: "not answered yet",
    Status.RECEIVED: "received, but not judged yet",
    Status.UNKNOWN: "status unknown",
    Status.NOT_APPLICABLE: "needs no answer",
}
_NUMBERS_NAMED, _RESENDINGS_NAMED = 3, 3


class Line(NamedTuple):
    """A row as a table shows it."""

    status: str
    partner: str
    sent: str
    interchange: str
    documents: str
    cause: str


class Story(NamedTuple):
    """What became of one document."""

    status: str  # when it was last sent
    headline: str
    steps: list[str]


def line_of(row: Row) -> Line:
    sent = row.sent
    return Line(
        capitalised(state_of(row)),
        f"{sent.parties[0]} → {row.partner}" if row.is_two_way else str(row.partner),
        sent.prepared,
        shortened(sent.reference) + " (test)" * sent.is_test,
        _documents(row),
        _cause(row),
    )


def state_of(row: Row) -> str:
    if row.is_settled:
        return "settled"
    if row.is_awaited:
        return "waiting"
    if row.status == UNANSWERED and not row.is_open:
        return "sent"
    if row.status == Verdict.RECEIVED and row.is_open:
        return "only received"
    return row.status.replace("_", " ")


def _documents(row: Row) -> str:
    """Those that need attention come first."""
    if not (headings := row.sent.headings):
        return "No messages"
    nouns = {each.noun for each in headings}
    noun = nouns.pop() if len(nouns) == 1 else "message"
    if len(headings) == 1 and headings[0].number:
        return capitalised(headings[0].name)
    ordered = sorted(
        row.sendings(), key=lambda each: (each.status != Status.REJECTED, bool(each.settled_by))
    )
    numbers = [each.heading.number for each in ordered if each.heading.number]
    named = ", ".join(shortened(each, 35) for each in numbers[:_NUMBERS_NAMED])
    more = ", …" * (len(numbers) > _NUMBERS_NAMED)
    return counted(len(headings), noun) + (f": {named}{more}" if named else "")


def _cause(row: Row) -> str:
    cause = row.judgement.cause
    if row.status == UNANSWERED:
        cause = "No answer yet" if row.is_awaited else "No answer was asked for"
        if row.is_open:
            is_dated = time_of(row.sent.prepared)
            cause = "The waiting time is over" if is_dated else "No answer, and no time in its UNB"
    elif row.status == Verdict.RECEIVED and (row.is_open or row.is_awaited):
        cause = "A receipt, but no verdict yet"
    resent = resendings(row)
    if row.is_settled:
        return sentences(*resent, f"It had been rejected: {cause}.")
    is_all_resent = all(each.resent for each in row.sendings() if each.status != Status.ACCEPTED)
    told = [*resent, f"{cause}."] if is_all_resent else [f"{cause}.", *resent]
    return sentences(*told) if resent else cause


def resendings(row: Row) -> list[str]:
    """Such as "Resent as 5431 on 3 March, not answered yet."."""
    if not row.resent:
        return []
    groups: dict[tuple[Row, str], list[Sending]] = {}
    for number, later in sorted(row.resent.items()):
        groups.setdefault((later.row, later.status), []).append(Sending(row, number))
    wanting = sum(each.status != Status.ACCEPTED for each in row.sendings())
    told = []
    for (later_row, status), sendings in [*groups.items()][:_RESENDINGS_NAMED]:
        numbers = listed([shortened(each.heading.number, 35) for each in sendings], limit=3)
        which = "Resent" if len(sendings) == wanting else f"{numbers} resent"
        fate = (
            "rejected again" if status == sendings[0].status == Status.REJECTED else _fate(status)
        )
        reference = shortened(later_row.sent.reference)
        told.append(f"{which} as {reference}{_on_day(later_row.sent.prepared)}, {fate}.")
    if rest := [*groups.values()][_RESENDINGS_NAMED:]:
        told.append(f"{sum(map(len, rest)):,} more were resent too.")
    return told


def unanswered_verdict(row: Row) -> tuple[str, str]:
    """A headline, and the line below it."""
    line = line_of(row)
    sent = f"{line.documents}, sent to {row.partner}{_on_day(line.sent)}."
    return f"No answer to interchange {line.interchange}", sentences(sent, *remarks_on(row))


def remarks_on(row: Row) -> list[str]:
    """What the files of its case alone would not tell."""
    told = [f"{_cause(row)}."] if row.status == UNANSWERED and not row.resent else resendings(row)
    if before := [*row.accepted_before.values()]:
        numbers = listed([shortened(each.heading.number, 35) for each in before], limit=3)
        references = listed(
            [*dict.fromkeys(shortened(each.row.sent.reference) for each in before)], limit=3
        )
        told.append(f"The partner has accepted {numbers} before, in interchange {references}.")
    return told


def _fate(status: str) -> str:
    return _FATES.get(status, status)


def _on_day(prepared: str) -> str:
    if (time := time_of(prepared)) is None:
        return ""
    year = "" if time.year == datetime.now().year else f" {time.year}"
    return f" on {time.day} {_MONTHS[time.month - 1]}{year}"


# Not from the locale, since the sentence around them is English.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


def sendings_of(overview: Overview, number: str) -> list[Sending]:
    """Each time that a document with this number was sent, in order of time."""
    wanted = _plain(number)
    found = [
        Sending(row, index)
        for row in overview.rows
        for index, heading in enumerate(row.sent.headings)
        if wanted and _plain(heading.number) == wanted
    ]
    return sorted(found, key=lambda each: (each.row.sent.prepared, each.row.sent.reference))


def _plain(number: str) -> str:
    """People leave out the zeros that a number is padded with."""
    return number.strip().casefold().lstrip("0") or number.strip()


def stories(sendings: Iterable[Sending]) -> list[Story]:
    """One number may have gone to several partners, or be that of several kinds of document."""
    by_document: dict[tuple[object, ...], list[Sending]] = {}
    for each in sendings:
        by_document.setdefault(each.document, []).append(each)
    return [*map(_story, by_document.values())]


def _story(sendings: list[Sending]) -> Story:
    first, last = sendings[0], sendings[-1]
    name = capitalised(first.heading.name)
    name, end = name + " (test)" * first.row.sent.is_test, _fate_of(last)
    if last.status != Status.ACCEPTED and any(each.status == Status.ACCEPTED for each in sendings):
        end += ", but accepted before"
    return Story(last.status, f"{name} to {first.row.partner}: {end}", [*_steps(sendings)])


def _steps(sendings: list[Sending]) -> Iterator[str]:
    for each in sendings:
        sent, reason = each.row.sent, each.reason if each.status != Status.ACCEPTED else ""
        verb = "Sent" if each.row is sendings[0].row else "Resent"
        yield sentences(
            f"{verb} as {shortened(sent.reference)}{_on_day(sent.prepared)}: {_fate_of(each)}.",
            f"{reason}." if reason else "",
        )


def _fate_of(sending: Sending) -> str:
    row = sending.row
    if row.status in (UNANSWERED, Verdict.RECEIVED) and not (row.is_open or row.is_awaited):
        return "no answer is expected" if row.status == UNANSWERED else "received"
    return _fate(sending.status)


def headline(overview: Overview) -> str:
    total, count = len(overview.rows), len(overview.open_rows)
    if count:
        needs = "needs" if count == 1 else "need"
        return f"{count:,} of {counted(total, 'interchange')} {needs} attention"
    if not overview.is_complete:
        return "Not all files are read yet"
    if overview.away:
        return "Not all folders can be reached"
    if not total:
        return "No sent interchange was found"
    if lost := sum(each.rejects for each in overview.strays):
        return f"No row is open, but no sent file was found for {counted(lost, 'rejection')}"
    return "Nothing needs attention" + " in what could be read" * bool(overview.unread)


def tally(rows: Iterable[Row]) -> str:
    """Such as "12 accepted, 2 settled and 1 waiting"."""
    counts = Counter(map(state_of, rows))
    names = {"sent": "with no answer expected"}
    ordered = sorted(counts.items(), key=lambda each: (-each[1], each[0]))
    return listed([f"{count:,} {names.get(state, state)}" for state, count in ordered], limit=12)


def away_notes(away: Mapping[str, str]) -> list[str]:
    return [
        f"{visible(path)} cannot be reached: {cause}. What was last seen there still counts, and "
        "no answer counts as missing."
        for path, cause in away.items()
    ]


def stray_note(stray: Received) -> str:
    names = [shortened(value) for each in stray.names for value, *_ in each]
    what = listed([*dict.fromkeys(names)], limit=3) or "something that it does not name"
    if stray.reference:
        what = f"interchange {shortened(stray.reference)}"
    to = f" to {stray.parties[1]}" if stray.parties[1].identification else ""
    return f"It answers {what}{to}" + (", with a rejection." if stray.rejects else ".")
