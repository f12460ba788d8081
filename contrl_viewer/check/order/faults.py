"""How the segments of one message fit its structure, and the misfits as faults."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault, FaultKind, Problem
from contrl_viewer.check.order.by_content import fit_by_content
from contrl_viewer.check.segment_patterns import segment_patterns
from contrl_viewer.check.terminators import is_split_off, malformed_tag_fault
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.fitting import SHORT, sound_nodes
from contrl_viewer.directory.order.grammar import Node
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE, Key
from contrl_viewer.directory.order.misfit import Fit, Misfit, Slip
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import shortened, visible

_bare_key = lru_cache(maxsize=4096)(Key)


def is_in_order(rulebook: Rulebook, tags: list[str]) -> bool:
    """Whether the tags of a short message alone show its order to be sound."""
    if rulebook.guide or len(tags) >= SHORT:
        return False
    structure = rulebook.structure
    return structure is None or _nodes_of_shape(structure, tuple(tags)) is not None


def _nodes_by_tags(
    structure: Slot, tags: Sequence[str], progress: Progress = unwatched
) -> list[Node | None] | None:
    """The slots, if the tags alone show the order to be sound. That spares reading the content."""
    if len(tags) < SHORT:
        return _nodes_of_shape(structure, tuple(tags))
    return sound_nodes(structure, [*map(_bare_key, tags)], progress)


@lru_cache(maxsize=512)
def _nodes_of_shape(structure: Slot, tags: tuple[str, ...]) -> list[Node | None] | None:
    return sound_nodes(structure, [*map(_bare_key, tags)])


class Order:
    """Without a known structure, or with an encrypted body, there are no slots and no faults."""

    def __init__(
        self, message: Message, rulebook: Rulebook, tags: list[str], progress: Progress = unwatched
    ) -> None:
        self._message, self._rulebook, self._tags = message, rulebook, tags
        self._indexes: Sequence[int] = range(len(tags))  # of the segments that take part
        self._fit = Fit([], [])
        if rulebook.structure and "USD" not in tags:
            if not OUTSIDE_STRUCTURE.isdisjoint(tags):
                self._indexes = [n for n, tag in enumerate(tags) if tag not in OUTSIDE_STRUCTURE]
            self._fit = self._fitted(rulebook.structure, progress)
        # What a message without a trailer lacks at its end is part of that one fault.
        misfits = (each for each in self._fit.misfits if each.at < len(self._indexes))
        self._misfits = sorted(misfits, key=lambda misfit: misfit.at)
        self.strays = {
            self._indexes[each.at]
            for each in self._misfits
            if each.code == Slip.MISPLACED and each.swapped_with is None
        }

    def _fitted(self, structure: Slot, progress: Progress) -> Fit:
        tags, message, indexes = self._tags, self._message, self._indexes
        if self._rulebook.guide:
            return self._rulebook.reading(message, progress).fit
        taking_part = tags if len(tags) == len(indexes) else [tags[index] for index in indexes]
        trailer = [] if taking_part[-1:] == ["UNT"] else ["UNT"]
        if nodes := _nodes_by_tags(structure, taking_part + trailer, stage(progress, 0, 0.2)):
            return Fit(nodes, [])
        patterns = segment_patterns(message.interchange, self._rulebook)
        return fit_by_content(message, tags, indexes, patterns, stage(progress, 0.2, 1))

    @classmethod
    def of(cls, message: Message, rulebook: Rulebook, progress: Progress = unwatched) -> "Order":
        tags = tags_of(message, progress) if rulebook.structure else []
        return cls(message, rulebook, tags, progress)

    def place(self, index: int) -> Place:
        segment = self._message.segment_at(self._message.segment_starts[index])
        return message_place(self._message).at_segment(segment)

    def _index_of(self, place: Place) -> int:
        return bisect_left(self._message.segment_starts, place.span.start)

    def node_at(self, place: Place) -> Node | None:
        """The slot of a whole segment."""
        index = self._index_of(place)
        position = bisect_left(self._indexes, index)
        takes_part = position < len(self._indexes) and self._indexes[position] == index
        return self._fit.nodes[position] if takes_part and self._fit.nodes else None

    def faults(self) -> Iterator[Fault]:
        return map(self._fault, self._misfits)

    def first_excess_of(self, slot: Slot) -> Place | None:
        excesses = (
            each for each in self._misfits if each.slot is slot and each.code != Slip.MISSING
        )
        return next((self._fault(each).place for each in excesses), None)

    def _fault(self, misfit: Misfit) -> Fault:
        place, slot = self.place(self._indexes[misfit.at]), misfit.slot
        if slot and misfit.code == Slip.MISSING:
            gap = self.place(self._indexes[misfit.at - 1]).gap_after(slot.first_tag)
            kind = kinds.TRIGGER_MISSING if slot.children else kinds.SEGMENT_MISSING
            fault = self._about_slot(kind, gap, slot, self._slot_name(slot))
        elif slot:
            kind = kinds.GROUP_REPEATED if slot.children else kinds.REPEATED
            name = slot.first_tag if slot.children and not slot.title else self._slot_name(slot)
            fault = self._about_slot(kind, place, slot, name)
        elif is_split_off(place, self._rulebook):
            return malformed_tag_fault(place)
        else:
            meant = kinds.MEANT(meant=self._name(misfit.meant)) if misfit.meant else None
            fault = self._misplaced(misfit, place).with_remark(meant)
        return fault.with_remark(self._rival(misfit))

    def _about_slot(self, kind: FaultKind, place: Place, slot: Slot, name: str) -> Fault:
        limit = "once" if slot.repeats == 1 else f"{slot.repeats:,} times"
        return kind.at(
            place, segment=name, group=slot.name[2:], limit=limit, structure=self._message_type
        )

    def _misplaced(self, misfit: Misfit, place: Place) -> Fault:
        at, tag, rulebook = misfit.at, place.tag or "", self._rulebook
        facts = {"structure": self._message_type, "segment": self._tag(at)}
        if (other := misfit.swapped_with) is not None:
            side = "before" if other < at else "after"
            return kinds.SWAPPED.at(place, side=side, other=self._tag(other), **facts)
        if not TAG.fullmatch(tag):
            return malformed_tag_fault(place)
        if rulebook.guide and tag not in rulebook.guide.positions:
            return kinds.UNUSED_SEGMENT.at(place, source=rulebook.source)
        if rulebook.segment(tag) is None:
            return kinds.UNKNOWN_SEGMENT.at(place, source=rulebook.release_name)
        return kinds.MISPLACED.at(place, before=self._tag(at - 1), after=self._tag(at + 1), **facts)

    @property
    def _message_type(self) -> str:
        rulebook = self._rulebook
        return rulebook.source if rulebook.guide else f"{rulebook.message_type} {rulebook.source}"

    def _tag(self, at: int) -> str:
        is_there = at < len(self._indexes)
        if not is_there:
            return "the end"
        index = self._indexes[at]
        is_qualified = self._rulebook.guide is not None
        label = self._rulebook.reading(self._message).label(index) if is_qualified else ""
        return shortened(label or self._tags[index], 16)

    def _name(self, tag: str) -> str:
        layout = self._rulebook.segment(tag)
        return f"{tag} ({layout.name_in_sentence})" if layout else tag

    def _slot_name(self, slot: Slot) -> str:
        if slot.title:
            return f"{visible(slot.label)} ({shortened(slot.title, 80)})"
        return self._name(slot.first_tag)

    def _rival(self, misfit: Misfit) -> Problem | None:
        rival = misfit.rival
        if rival is None or rival.at >= len(self._indexes):
            return None

        def named(at: int) -> str:
            return f"segment {self.place(self._indexes[at]).position} ({self._tag(at)})"

        segment = named(rival.at)
        if rival.code == Slip.MISSING and rival.slot:
            return kinds.OR_MISSING(segment=segment, missing=self._slot_name(rival.slot))
        if rival.meant:
            return kinds.OR_MEANT(segment=segment, meant=self._name(rival.meant))
        if rival.swapped_with is not None:
            return kinds.OR_SWAPPED(segment=segment, other=named(rival.swapped_with))
        return kinds.OR_MISPLACED(segment=segment)


def tags_of(message: Message, progress: Progress) -> list[str]:
    data, element = message.interchange.tokenizer.data, message.interchange.characters.element
    known: dict[bytes, str] = {}
    tags = []
    for start in tracked(message.segment_starts, progress, 1024):
        head = data[start : start + 4]
        tag = known.get(head) or message.segment_at(start).tag
        if head[3:] == element:
            known[head] = tag
        tags.append(tag)
    return tags
