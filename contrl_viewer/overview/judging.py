"""The verdict on one exchange, reached by the same rules as in the opened case."""

from collections.abc import Sequence
from typing import NamedTuple

from contrl_viewer.diagnose.applying import Judged, apply_answers, judge, together
from contrl_viewer.diagnose.causes.message_table import MessageTable
from contrl_viewer.diagnose.diagnosis import remembered_choice
from contrl_viewer.diagnose.status import Status
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.overview.loading import Loader
from contrl_viewer.overview.pairing import Exchange
from contrl_viewer.progress import Progress
from contrl_viewer.wording import counted

UNANSWERED = "unanswered"
TIMES_DO_NOT_DECIDE = "An answer fits another interchange just as well"


class Judgement(NamedTuple):
    status: str  # a `Verdict`, or unanswered
    statuses: Sequence[str]  # for each message a `Status`, or unanswered
    is_in_doubt: bool = False  # more may have been rejected than is known
    cause: str = ""
    reasons: Sequence[str] = ()  # for each message, if any has one
    unfitting: Sequence[str] = ()  # the digests of answers that proved to be about something else


def unanswered(exchange: Exchange, unfitting: Sequence[str] = ()) -> Judgement:
    return Judgement(UNANSWERED, [UNANSWERED] * len(exchange.sent.headings), unfitting=unfitting)


def unknown(exchange: Exchange, why: str) -> Judgement:
    statuses = [Status.UNKNOWN.value] * len(exchange.sent.headings)
    return Judgement(Verdict.UNKNOWN.value, statuses, True, why)


def judge_exchange(
    exchange: Exchange, loader: Loader, library: Library, progress: Progress
) -> Judgement:
    """By the answers that are surely its own. Raises InputError if a file cannot be read now."""
    loaded, subject = loader.subject(exchange.sent, progress)
    judged, unfitting = [], []
    for received in exchange.answers:
        answer = loader.answer(received, progress)
        match = loaded.matcher.match(answer)
        if match is None:
            unfitting.append(received.digest)
        elif match.interchanges[0] is subject and match.are_copies:
            judged.append(judge(answer, match, None, progress, loaded.matcher))
        else:
            return unknown(exchange, TIMES_DO_NOT_DECIDE)
    if not judged:
        return unanswered(exchange, unfitting)
    statuses, verdict = together(judged)
    cause, reasons = "", list[str]()
    if verdict not in (Verdict.ACCEPTED, Verdict.RECEIVED):
        cause, reasons = _causes(judged, loaded.document, library, progress)
    return Judgement(
        verdict.value,
        [each.status.value for each in statuses.messages],
        verdict == Verdict.UNKNOWN or bool(statuses.unplaced or statuses.in_doubt()),
        cause,
        reasons,
        unfitting,
    )


def _causes(
    judged: list[Judged], document: Document, library: Library, progress: Progress
) -> tuple[str, list[str]]:
    choice = remembered_choice(judged[0].answer.partner)
    outcome = apply_answers(judged, choice, library, progress, document)
    assert outcome.subject is not None
    table = MessageTable(outcome.subject, outcome.statuses, outcome.causes)
    cause = outcome.causes[0].title if outcome.causes else outcome.doubt or outcome.headline
    if more := sum(not each.is_ours and each.first.has_reason for each in outcome.causes[1:]):
        cause += f", and {counted(more, 'more cause')}"
    return cause, [row.reason for row in table]


def doubted(judgement: Judgement) -> Judgement:
    """Where a further answer may or may not be about it, only its rejections stand."""
    is_rejected = judgement.status in (Verdict.REJECTED, Verdict.PARTLY_REJECTED)
    return judgement._replace(
        status=judgement.status if is_rejected else Verdict.UNKNOWN.value,
        statuses=[
            each if each == Status.REJECTED else Status.UNKNOWN.value for each in judgement.statuses
        ],
        is_in_doubt=judgement.status != Verdict.REJECTED,
        cause=judgement.cause if is_rejected else TIMES_DO_NOT_DECIDE,
    )
