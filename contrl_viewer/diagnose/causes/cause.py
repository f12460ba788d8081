"""A cause: one thing that is wrong, with every place where it is."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from operator import attrgetter

from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.causes.titles import title_for
from contrl_viewer.diagnose.causes.variety import Variety, variety_of
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import counted, listed, sentences, shortened

_MOST_COMPARED, _MOST_TOLD = 50, 5


@dataclass(eq=False)
class Cause:
    example: Finding  # at the finest place of its first finding; it may be our own
    is_ours: bool  # only our check finds it
    is_warning: bool  # ours: not a syntax error; the partner's: it caused no rejection
    # The partner's in the CONTRL's order, then ours at places that it did not report.
    findings: list[Finding] = field(default_factory=list)
    named_by: Finding | None = None  # ours, where it says better what is wrong with the example

    @property
    def place(self) -> Place | None:
        """Where to open."""
        return self.example.anchor

    @cached_property
    def title(self) -> str:
        """Such as "Party name too long"."""
        return title_for(self.named_by or self.example)

    @cached_property
    def explanation(self) -> str:
        """The example's. For bare rejections, what sets some of the messages apart."""
        example = self.example
        if example.has_reason or (len(self.findings) == 1 and not example.faults):
            return example.explanation
        unlike: dict[tuple[str, str], list[str]] = {}
        alike = []
        for finding in self.findings[:_MOST_COMPARED]:
            if (owner := finding.owner) is None:
                continue
            faulty = [each.place for each in finding.faults]  # which are causes of their own
            differences = [
                each for each in finding.differences if not any(map(each.place.contains, faulty))
            ][:2]
            for each in differences:
                unlike.setdefault((each.place.shown_tag, each.text), []).append(owner.owner_name)
            alike += [owner.owner_name] * (not differences and not finding.faults)
        told = [
            f"{tag} in {listed(names, limit=3)}: {text}" for (tag, text), names in unlike.items()
        ]
        rest = f"We see no such difference in {listed(alike, limit=3)}." if told and alike else ""
        start = "no error code" if self.example.free_texts else "no reason"
        return sentences(f"The partner gives {start}.", *told[:_MOST_TOLD], rest)

    @cached_property
    def reported_in(self) -> set[int]:
        """Where the messages start that the partner rejects for it."""
        theirs = [each.owner for each in self.findings if not each.is_ours]
        if any(each and not each.message for each in theirs):
            theirs.append(self.example.owner)
        return {each.message.start for each in theirs if each and each.message}

    @cached_property
    def found_in(self) -> dict[int, Message]:
        """By their start, the messages in which our check finds it at a place not reported."""
        ours = takewhile(attrgetter("is_ours"), reversed(self.findings))
        messages = (each.owner.message for each in ours if each.owner and each.owner.message)
        return {each.start: each for each in sorted(messages, key=attrgetter("start"))}

    @cached_property
    def unreported(self) -> list[Message]:
        """Of the partner's cause, the messages in which only our check finds it."""
        found = {} if self.is_ours else self.found_in
        return [each for start, each in found.items() if start not in self.reported_in]

    @cached_property
    def reported(self) -> list[Message]:
        """Its other messages."""
        unreported = set(self.unreported)
        return (
            [each for each in self.messages if each not in unreported]
            if unreported
            else self.messages
        )

    @property
    def reported_count(self) -> int:
        return self.message_count - len(self.unreported)

    @property
    def headline(self) -> str:
        """Such as "Party name too long: 200 invoices"."""
        return f"{self.title}: {self.extent}"

    @cached_property
    def extent(self) -> str:
        """What it concerns, such as "200 invoices", "invoice 26-0102" or "the interchange"."""
        more = len(self.unreported)
        return self._reported_extent + (f", and {more:,} more by our check" if more else "")

    @property
    def _reported_extent(self) -> str:
        if wholes := self.envelopes:
            if all(each.group for each in wholes):
                return wholes[0].owner_name if len(wholes) == 1 else counted(len(wholes), "group")
            count = len({each.interchange for each in wholes})
            return "the whole interchange" if count == 1 else counted(count, "interchange")
        messages, count = self.reported, self.reported_count
        if count == len(messages) == 1:
            return messages[0].name
        if count == 1 and (report := self.example.message_report) and report.reference:
            return f"message {shortened(report.reference)}"
        types = {each.type for each in messages}
        if count == 0:
            return "the whole interchange" if self.example.level == Level.UCI else "a group"
        return counted(count, noun_for(types.pop()) if len(types) == 1 else "message")

    @cached_property
    def _owners(self) -> tuple[list[Message], list[Place], int]:
        messages: dict[int, Message] = {}
        wholes: dict[Place, None] = {}
        unplaced = set()
        for finding in (self.example, *self.findings):
            if (owner := finding.owner) is None:
                unplaced.add(finding.message_report)
            elif owner.message:
                messages[owner.message.start] = owner.message
            else:
                wholes[owner.whole()] = None
        return [messages[start] for start in sorted(messages)], list(wholes), len(unplaced - {None})

    @property
    def envelopes(self) -> list[Place]:
        """The groups and interchanges that it is about, if it is about no single message."""
        messages, wholes, unplaced = self._owners
        return [] if messages or unplaced else wholes

    @cached_property
    def messages(self) -> list[Message]:
        """In the order of the subject. For a fault in an envelope, all that are in it."""
        return self._owners[0] or [
            whole.interchange.message(index)
            for whole in self.envelopes
            for index in _indexes_in(whole)
        ]

    @property
    def message_count(self) -> int:
        """With those that the CONTRL names but that were not found."""
        messages, _wholes, unplaced = self._owners
        return len(messages) + unplaced + sum(len(_indexes_in(each)) for each in self.envelopes)

    @cached_property
    def variety(self) -> Variety:
        return variety_of(self.example, self.findings)


def _indexes_in(whole: Place) -> range:
    return whole.group.message_indexes if whole.group else range(whole.interchange.message_count)
