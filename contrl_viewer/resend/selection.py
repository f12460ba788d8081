"""Which messages of a subject are sent again."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Status
from contrl_viewer.edifact.envelope import Group, Interchange
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.resend.parts import TAIL, Key, group_index
from contrl_viewer.wording import counted


class Tick(IntEnum):
    OUT = 0
    IN = 1
    UNDECIDED = 2


_TICKS = {
    Status.REJECTED: Tick.IN,
    Status.ACCEPTED: Tick.OUT,
    Status.NOT_APPLICABLE: Tick.OUT,
    Status.RECEIVED: Tick.UNDECIDED,
    Status.UNKNOWN: Tick.UNDECIDED,
}


@dataclass(frozen=True, eq=False)
class Selection:
    interchange: Interchange
    statuses: Sequence[Status] | None  # None for a subject without an answer
    ticks: bytes  # a `Tick` for each message

    @classmethod
    def of(cls, interchange: Interchange, outcome: Outcome | None) -> "Selection":
        """The rejected messages that are not settled; all where no answer is at hand."""
        if not (outcome and outcome.statuses):
            return cls(interchange, None, bytes([Tick.IN]) * interchange.message_count)
        standings = outcome.statuses.messages
        statuses = [each.status for each in standings]
        if outcome.statuses.wholes[None].status == Status.REJECTED:  # with any CONTRLs in it
            statuses = [Status.REJECTED if s == Status.NOT_APPLICABLE else s for s in statuses]
        for index in outcome.statuses.contested:
            statuses[index] = Status.UNKNOWN
        for index in outcome.settled:
            statuses[index] = Status.ACCEPTED
        mentioned = (
            {each.start for cause in outcome.causes for each in cause.messages}
            if outcome.has_note
            else ()
        )
        # Beside a rejection, what is only received or not mentioned has met no objection.
        ticks = (
            Tick.OUT
            if (standing.is_silent and start not in mentioned)
            or (status == Status.RECEIVED and outcome.rejects)
            else _TICKS[status]
            for start, standing, status in zip(interchange.starts, standings, statuses, strict=True)
        )
        return cls(interchange, statuses, bytes(ticks))

    def ticked(self, indexes: Iterable[int], tick: Tick) -> "Selection":
        ticks = bytearray(self.ticks)
        for index in indexes:
            ticks[index] = tick
        return Selection(self.interchange, self.statuses, bytes(ticks))

    def has(self, key: Key) -> bool:
        """Whether a part is sent. A group goes with its messages."""
        if key < TAIL:
            return self.count_in(self.interchange.groups[group_index(key)]) > 0
        return key < 0 or self.ticks[key] == Tick.IN

    @cached_property
    def included(self) -> list[int]:
        return self._having(Tick.IN)

    @cached_property
    def undecided(self) -> list[int]:
        return self._having(Tick.UNDECIDED)

    @cached_property
    def accepted(self) -> list[int]:
        """Those included that the partner has already."""
        statuses = self.statuses
        return [n for n in self.included if statuses[n] == Status.ACCEPTED] if statuses else []

    @cached_property
    def abandoned(self) -> list[int]:
        """Those left out that the partner has rejected."""
        pairs = enumerate(zip(self.statuses or (), self.ticks, strict=False))
        return [n for n, (status, tick) in pairs if status == Status.REJECTED and tick == Tick.OUT]

    @property
    def is_only_received(self) -> bool:
        """Whether the partner has not judged any message yet."""
        return set(self.statuses or ()) - {Status.NOT_APPLICABLE} == {Status.RECEIVED}

    def _having(self, wanted: Tick) -> list[int]:
        return [index for index, tick in enumerate(self.ticks) if tick == wanted]

    def count_in(self, group: Group) -> int:
        return self.ticks.count(Tick.IN, group.first_message, group.message_indexes.stop)

    @cached_property
    def control_count(self) -> int:
        """What the UNZ states: the groups, or the messages outside any."""
        counts = [*map(self.count_in, self.interchange.groups)]
        return sum(map(bool, counts)) + self.ticks.count(Tick.IN) - sum(counts)

    @cached_property
    def _noun(self) -> str:
        types = set(self.interchange.types)
        return noun_for(types.pop()) if len(types) == 1 else "message"

    def counted(self, number: int) -> str:
        """Such as "3 invoices"."""
        return counted(number, self._noun)
