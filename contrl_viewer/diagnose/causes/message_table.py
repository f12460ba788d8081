"""The table of all messages, with what became of each and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.status import Standing, Status, Statuses
from contrl_viewer.edifact.envelope import Group, Interchange

_UNANSWERED = Standing(Status.UNKNOWN, False, "Nothing here is known to answer its interchange.")


class MessageRow(NamedTuple):
    status: str
    document: str
    date: str
    type: str
    message: str
    group: str
    reason: str


class MessageTable:
    """A row is made when it is asked for. Without statuses, that column is empty."""

    def __init__(
        self,
        subject: Interchange,
        statuses: Statuses | None,
        causes: list[Cause],
        *,
        is_unanswered: bool = False,
    ) -> None:
        self.subject = subject
        self._standings: Sequence[Standing | None] = (
            statuses.messages
            if statuses
            else [_UNANSWERED if is_unanswered else None] * subject.message_count
        )
        self._in_message: dict[int, list[Cause]] = {}
        self._in_envelope: dict[Group | None, list[Cause]] = {}
        for cause in causes:
            wholes = [
                each.owner for each in cause.findings if each.owner and not each.owner.message
            ]
            for group in {each.group for each in wholes if each.interchange is subject}:
                self._in_envelope.setdefault(group, []).append(cause)
            for message in () if cause.envelopes else cause.messages:
                if message.interchange is subject:
                    self._in_message.setdefault(message.index, []).append(cause)

    def __len__(self) -> int:
        return self.subject.message_count

    def __iter__(self) -> Iterator[MessageRow]:
        return map(self.row, range(len(self)))

    def row(self, index: int) -> MessageRow:
        message = self.subject.message(index)
        group = message.group
        return MessageRow(
            standing.status.value if (standing := self._standings[index]) else "",
            message.document_number,
            message.document_date,
            message.type,
            message.reference,
            group.reference if group else "",
            self._reason(index, group),
        )

    def _reason(self, index: int, group: Group | None) -> str:
        standing = self._standings[index]
        own = self._in_message.get(index, [])
        start = self.subject.starts[index]
        reasons = [each.title for each in own if start in each.reported_in]
        if standing and standing.status == Status.UNKNOWN:
            reasons.insert(0, standing.reason.rstrip("."))
        if standing and standing.status == Status.REJECTED:
            for whole, noun in ((None, "interchange"), (group, "group"))[: 1 + bool(group)]:
                above = self._in_envelope.get(whole, [])
                titles = [c.title for c in above if not (c.is_ours or c.is_warning or c in own)]
                reasons += [f"{title} (with its {noun})" for title in titles]
            if not (reasons or standing.is_explicit):
                reasons.append(standing.reason.rstrip("."))
        reasons += [f"Our check: {each.title}" for each in own if start in each.found_in]
        return "; ".join(dict.fromkeys(reasons))
