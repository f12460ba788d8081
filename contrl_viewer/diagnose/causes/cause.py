"""A cause: one thing that is wrong, with every place where it is."""

from collections.abc import Set

from contrl_viewer.answers.answer import Role
from contrl_viewer.contrl.report import UCM, Level
from contrl_viewer.diagnose.causes.variety import variety_of
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.words.titles import title_for
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import counted, listed, sentences, shortened

_MOST_COMPARED, _MOST_TOLD = 50, 5


class Cause:
    def __init__(
        self,
        findings: list[Finding],
        first: Finding,
        finest: Finding,
        tolerated: int = 0,
        settled: Set[int] = frozenset(),
    ) -> None:
        """`findings`: the partner's in its order, then ours at places that it did not report.

        `first` is the one to tell; `finest` is that, or ours if it is more exact.
        """
        self.findings, self.first, self._finest = findings, first, finest
        self.example = first if first.place == finest.place else finest
        self.is_ours = first.is_ours  # only our check finds it
        self.is_warning = first.is_warning  # ours: no syntax error; else it caused no rejection
        self.tolerated = tolerated  # how many accepted messages have it too
        self.variety = variety_of(self.example, first, findings)

        theirs: dict[int, Message] = {}
        ours: dict[int, Message] = {}
        wholes: dict[Place, None] = {}
        unplaced = set()
        for finding in findings:
            if (owner := finding.owner) is None:
                ruling = finding.error.owner if finding.error else None
                unplaced.add(ruling.names or ruling if ruling and ruling.level is UCM else None)
            elif owner.message:
                (ours if finding.is_ours else theirs)[owner.message.start] = owner.message
            else:
                wholes[owner.whole()] = None
        if wholes and not self.is_ours and (owner := self.example.owner) and owner.message:
            theirs[owner.message.start] = owner.message
        unplaced -= {None}
        # The groups and interchanges that it is about, if it is about no single message.
        self.envelopes = [] if theirs or ours or unplaced else list(wholes)
        # In the order of the subject. For a fault in an envelope, all that are in it.
        self.messages = [each for _start, each in sorted((theirs | ours).items())] or [
            whole.interchange.message(index)
            for whole in self.envelopes
            for index in whole.message_indexes
        ]
        self.message_count = len(self.messages) + len(unplaced)
        # All that it concerns was accepted when it was sent again.
        self.is_settled = bool(self.messages and not unplaced) and all(
            each.index in settled for each in self.messages
        )
        # By their start: where the partner reports it, and where our check finds it besides.
        self.reported_in, self.found_in = set(theirs), dict(sorted(ours.items()))
        further = set() if self.is_ours else ours.keys() - theirs.keys()
        self.unreported = [ours[start] for start in sorted(further)]
        self.reported = [each for each in self.messages if each.start not in further]

    @property
    def place(self) -> Place | None:
        """Where to open."""
        return self.example.anchor

    @property
    def title(self) -> str:
        """Such as "Party name too long"."""
        return title_for(self._finest, names_fact=not self.variety.segments)

    @property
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

    @property
    def reported_count(self) -> int:
        return self.message_count - len(self.unreported)

    @property
    def headline(self) -> str:
        """Such as "Party name too long: 200 invoices"."""
        return f"{self.title}: {self.extent}"

    @property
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
        ruling = self.example.error.owner if self.example.error else None
        if count == 1 and ruling and ruling.reference and ruling.level is UCM:
            return f"message {shortened(ruling.reference)}"
        if (
            count == 1
            and ruling
            and (named := [each for each in ruling.names if each.roles[0] == Role.DOCUMENT])
        ):
            return f"document {shortened(named[0].value)}"
        types = {each.type for each in messages}
        if count == 0:
            return "the whole interchange" if self.example.level == Level.UCI else "a group"
        return counted(count, noun_for(types.pop()) if len(types) == 1 else "message")
