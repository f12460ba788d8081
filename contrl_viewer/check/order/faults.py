"""How the segments of one message fit its structure, and the misfits as faults."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.order.keys import key_maker
from contrl_viewer.check.sieve import sieve_for
from contrl_viewer.check.sifting import segment_texts
from contrl_viewer.check.terminators import is_split_off, malformed_tag_fault
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.fitting import SHORT, fit, sound_nodes
from contrl_viewer.directory.order.grammar import Node
from contrl_viewer.directory.order.keys import OUTSIDE_STRUCTURE, Key
from contrl_viewer.directory.order.misfit import Fit, Misfit, Slip
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place, message_place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import capitalised, listed, sentences, shortened, visible

_GAPS_NAMED = 3
_bare_key = lru_cache(maxsize=4096)(Key)


def nodes_by_tags(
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
        if nodes := nodes_by_tags(structure, taking_part + trailer, stage(progress, 0, 0.2)):
            return Fit(nodes, [])
        sieve = sieve_for(message.interchange, self._rulebook)
        keys: list[Key] = []
        for batch in segment_texts(message, sieve, stage(progress, 0.2, 0.4)):
            keys += key_maker(sieve).keys(batch, tags[len(keys) : len(keys) + len(batch)])
        if taking_part is not tags:
            keys = [keys[index] for index in indexes]
        return fit(structure, [*keys, *map(Key, trailer)], stage(progress, 0.4, 1))

    @classmethod
    def of(cls, message: Message, rulebook: Rulebook, progress: Progress = unwatched) -> "Order":
        tags = tags_of(message, progress) if rulebook.structure else []
        return cls(message, rulebook, tags, progress)

    def place(self, index: int) -> Place:
        segment = self._message.segment_at(self._message.segment_starts[index])
        return message_place(self._message).at_segment(segment)

    @property
    def is_long(self) -> bool:
        return len(self._tags) > SHORT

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

    def gaps(self) -> list[Place]:
        """The first few places where a mandatory segment is missing."""
        missing = (each for each in self._misfits if each.code == Slip.MISSING)
        return [self._fault(each).place for each in islice(missing, _GAPS_NAMED)]

    def first_excess_of(self, slot: Slot) -> Place | None:
        excesses = (
            each for each in self._misfits if each.slot is slot and each.code != Slip.MISSING
        )
        return next((self._fault(each).place for each in excesses), None)

    def faults_near(self, place: Place) -> list[Fault]:
        """Those of a whole segment or a gap, and of its neighbours."""
        position = bisect_left(self._indexes, self._index_of(place))
        first, last = (
            bisect_left(self._misfits, position + step, key=lambda misfit: misfit.at)
            for step in (-1, 2)
        )
        return [*map(self._fault, self._misfits[first:last])]

    def _fault(self, misfit: Misfit) -> Fault:
        place = self.place(self._indexes[misfit.at])
        if misfit.code == Slip.MISSING and misfit.slot:
            place = self.place(self._indexes[misfit.at - 1]).gap_after(misfit.slot.first_tag)
        elif misfit.code == Slip.MISPLACED and is_split_off(place, self._rulebook):
            return malformed_tag_fault(place)
        text = (
            self._text_for_slot(misfit.code, misfit.slot)
            if misfit.slot
            else self._text(misfit, place)
        )
        return Fault(Code(misfit.code), place, sentences(text, self._rival_text(misfit)))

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

    def _text(self, misfit: Misfit, place: Place) -> str:
        at, tag = misfit.at, place.tag or ""
        if (other := misfit.swapped_with) is not None:
            side = "before" if other < at else "after"
            this, that = self._tag(at), self._tag(other)
            return f"In {self._message_type}, this {this} must come {side} the {that}."
        if not TAG.fullmatch(tag):
            text = malformed_tag_fault(place).text
        elif (guide := self._rulebook.guide) and tag not in guide.positions:
            text = f"{guide.name} does not use {tag}."
        elif self._rulebook.segment(tag) is None:
            text = f"{self._rulebook.release_name} has no segment {tag}."
        else:
            neighbours = listed([self._tag(at - 1), self._tag(at + 1)])
            text = f"In {self._message_type}, {self._tag(at)} does not fit between {neighbours}."
        return f"{text} Probably {self._name(misfit.meant)} was meant." if misfit.meant else text

    def _text_for_slot(self, code: Slip, slot: Slot) -> str:
        name, group = self._slot_name(slot), f"segment group {slot.name[2:]}"
        if code == Slip.MISSING:
            role = f"it opens {group} of" if slot.children else "it is mandatory in"
            return f"{name} belongs here: {role} {self._message_type}."
        opener = name if slot.title else slot.first_tag
        what = f"{capitalised(group)}, which {opener} opens," if slot.children else name
        limit = "once" if slot.repeats == 1 else f"{slot.repeats:,} times"
        return f"{what} may occur {limit} here in {self._message_type}; this is one too many."

    def _rival_text(self, misfit: Misfit) -> str:
        rival = misfit.rival
        if rival is None or rival.at >= len(self._indexes):
            return ""

        def segment(at: int) -> str:
            return f"segment {self.place(self._indexes[at]).position} ({self._tag(at)})"

        if rival.code == Slip.MISSING and rival.slot:
            claim = f"{self._slot_name(rival.slot)} is missing before {segment(rival.at)}"
        elif rival.meant:
            claim = f"{self._name(rival.meant)} was meant in {segment(rival.at)}"
        elif rival.swapped_with is not None:
            claim = f"{segment(rival.at)} and {segment(rival.swapped_with)} have changed places"
        else:
            claim = f"{segment(rival.at)} does not belong where it stands"
        return f"It is about as likely that {claim}."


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
