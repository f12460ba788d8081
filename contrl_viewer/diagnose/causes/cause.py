"""A cause: one thing that is wrong, with every place where it is."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import capitalised, counted, in_sentence, shortened, visible


@dataclass(eq=False)
class Cause:
    example: Finding  # at the finest place of its first finding; it may be our own
    is_ours: bool  # only our check finds it
    is_warning: bool  # ours: not a syntax error; the partner's: it caused no rejection
    # The partner's in the CONTRL's order, then ours at places that it did not report.
    findings: list[Finding] = field(default_factory=list)

    @property
    def place(self) -> Place | None:
        """Where to open."""
        return self.example.anchor

    @cached_property
    def title(self) -> str:
        """Such as "Party name too long"."""
        example = self.example
        place = example.anchor if example.is_located else None
        if place is None:
            is_lost = example.has_reason and example.location is not NO_SUBJECT
            return f"{example.title} (not located)" if is_lost else example.title
        if place.is_gap:
            if tag := example.missing_segment:
                return f"Segment {tag} missing"
            return f"Segment missing after {example.tag_before_gap}"
        if example.is_split_off:
            terminator = place.interchange.characters.terminator.decode("latin-1")
            return f"Segment cut in two by a “{visible(terminator)}” in a text"
        if place.is_whole:
            return example.title
        name = f"segment {place.shown_tag}"
        if place.element:
            spec = example.spec
            name = (
                in_sentence(spec.name) if spec else f"element {place.element} of {place.shown_tag}"
            )
        phrase = example.meanings[0].phrase if len(example.meanings) == 1 else ""
        return (
            capitalised(phrase.format(name, place.shown_tag))
            if phrase
            else f"{example.title} in {name}"
        )

    @property
    def headline(self) -> str:
        """Such as "Party name too long: 200 invoices"."""
        return f"{self.title}: {self.extent}"

    @cached_property
    def extent(self) -> str:
        """What it concerns, such as "200 invoices", "invoice 26-0102" or "the interchange"."""
        if wholes := self.envelopes:
            if all(each.group for each in wholes):
                return wholes[0].owner_name if len(wholes) == 1 else counted(len(wholes), "group")
            count = len({each.interchange for each in wholes})
            return "the whole interchange" if count == 1 else counted(count, "interchange")
        messages, count = self.messages, self.message_count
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
    def values(self) -> list[tuple[str, int]]:
        """The distinct values at its places with how often each is there, the commonest first."""
        places = {
            place.span: place
            for each in (self.example, *self.findings)
            if each.is_located and (place := each.anchor) and place.element and not place.is_absent
        }
        shown = (place for place in places.values() if not place.may_be_password)
        return Counter(place.value or "" for place in shown).most_common()


def _indexes_in(whole: Place) -> range:
    return whole.group.message_indexes if whole.group else range(whole.interchange.message_count)
