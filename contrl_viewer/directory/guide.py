"""A partner's guide: one message type in one version, with a layout for each variant."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, zip_longest
from typing import NotRequired, TypedDict

from contrl_viewer.directory.model import ElementSpec, SegmentSpec, Slot, parse_format
from contrl_viewer.edifact.segment import Values, components_in


class ElementRecord(TypedDict):
    id: str
    name: str
    status: str  # "required", "optional" or "unused"
    format: str
    codes: dict[str, str]  # all that it allows, with their meanings; empty if it takes any value
    components: list["ElementRecord"]
    is_unread: NotRequired[bool]  # its format or codes are in doubt, so neither is applied


class SlotRecord(TypedDict):
    name: str  # a tag, or "SG" and the group's number
    title: str
    position: str  # in the UN's message; neighbours that share it are variants
    status: str
    repeats: int
    children: list["SlotRecord"]
    elements: NotRequired[list[ElementRecord]]
    example: NotRequired[str]  # with the standard service characters


class GuideRecord(TypedDict):
    """What every reader of a guide returns, and what is stored."""

    type: str  # UNH 0065
    version: str  # UNH 0057
    published: str  # a corrected edition keeps its version, and differs only in this
    structure: list[SlotRecord]  # from UNH to UNT
    header: NotRequired[SlotRecord]  # the UNB, if the guide describes it


class Guide:
    def __init__(self, record: GuideRecord) -> None:
        self.message_type, self.version = record["type"], record["version"]
        self.published = record["published"]
        self.name = f"{self.message_type} {self.version}"
        self._unread: dict[str, None] = {}
        self.structure = Slot(self.message_type, True, 1, self._slots(record["structure"]))
        self.header = self._slot(record["header"], None).layout if "header" in record else None
        # By tag, each position that has it, as the segments of that position's variants.
        self.positions: dict[str, list[tuple[Slot, ...]]] = {}
        self._rivals: dict[Slot, tuple[Slot, ...]] = {}
        for position in _positions_in(self.structure.children):
            self.positions.setdefault(position[0].name, []).append(position)
            self._rivals |= dict.fromkeys(position, position)
        self._undecided: dict[Slot, SegmentSpec] = {}

    @property
    def segments(self) -> list[Slot]:
        return list(self._rivals)

    @property
    def unread(self) -> list[str]:
        """The values whose format and codes are not applied."""
        return list(self._unread)

    @cached_property
    def twins(self) -> frozenset[Slot]:
        """The segments that share a qualifier with another variant of their position."""
        return frozenset(
            slot
            for slot, rivals in self._rivals.items()
            if any(_may_share_qualifier(slot, each) for each in rivals if each is not slot)
        )

    @property
    def faulty_examples(self) -> list[str]:
        """The segments whose own example does not fit them."""
        return [slot.label for slot in self.segments if slot.example and not _fits_example(slot)]

    def undecided_layout(self, slot: Slot) -> SegmentSpec:
        """For a segment there whose qualifier names no variant: what any of them would allow."""
        if slot not in self._undecided:
            layouts = [each.layout for each in self._rivals[slot] if each.layout]
            self._undecided[slot] = _undecided(layouts, slot)
        return self._undecided[slot]

    def _slots(self, records: list[SlotRecord]) -> tuple[Slot, ...]:
        slots = []
        used = (each for each in records if each["status"] != "unused")
        for _position, run in groupby(used, lambda each: (each["position"], each["name"])):
            variants = list(run)
            for rank, record in enumerate(variants):
                slots.append(self._slot(record, rank if len(variants) > 1 else None))
        return tuple(slots)

    def _slot(self, record: SlotRecord, variant: int | None) -> Slot:
        name, title, layout = record["name"], record["title"], None
        if not record["children"]:
            elements = (self._element(each, name) for each in record["elements"])
            layout = SegmentSpec(name, title, tuple(elements))
        is_required, children = record["status"] == "required", self._slots(record["children"])
        example = record.get("example", "")
        return Slot(name, is_required, record["repeats"], children, variant, title, layout, example)

    def _element(self, record: ElementRecord, tag: str, is_unused: bool = False) -> ElementSpec:
        is_unused = is_unused or record["status"] == "unused"
        if (is_unread := record.get("is_unread", False)) and not is_unused:
            self._unread[f"{record['id']} in {tag}"] = None
        return ElementSpec(
            record["id"],
            record["name"],
            record["status"] == "required" and not is_unused,
            None if is_unread else parse_format(record["format"]),
            tuple(self._element(each, tag, is_unused) for each in record["components"]),
            guide=self.name,
            is_unused=is_unused,
            codes={} if is_unused or is_unread else dict(record["codes"]),
        )


def _positions_in(slots: Sequence[Slot]) -> Iterator[tuple[Slot, ...]]:
    starts = [index for index, slot in enumerate(slots) if not slot.variant]
    for start, end in zip(starts, [*starts[1:], len(slots)], strict=False):
        yield tuple(slot.first for slot in slots[start:end])
        for slot in slots[start:end]:
            yield from _positions_in(slot.children[1:])


def _may_share_qualifier(one: Slot, other: Slot) -> bool:
    assert one.layout and other.layout
    at = one.layout.qualifier_at
    if at is None or at != other.layout.qualifier_at:
        return True
    return not set(one.layout.qualifiers).isdisjoint(other.layout.qualifiers)


def objections(layout: SegmentSpec, values: Values) -> int:
    """How many values the layout plainly does not take. The check says what is wrong with them."""
    count = sum(any(element[0]) for element in values[len(layout.elements) + 1 :])
    for position, element in enumerate(layout.elements, 2):
        given = components_in(values, position)
        if not any(given):
            count += element.is_mandatory
            continue
        for spec, value in zip_longest(element.components or (element,), given):
            count += not _takes(spec, value or "")
    return count


def _takes(spec: ElementSpec | None, value: str) -> bool:
    if spec is None or spec.is_unused:
        return not value
    if not value:
        return not spec.is_mandatory
    if spec.codes:
        return value in spec.codes
    return not spec.format or spec.format.takes(value)


def _fits_example(slot: Slot) -> bool:
    elements = [[""]]
    for token in re.findall(r"\?.|.", slot.example):
        if token == "'":
            break
        if token == "+":
            elements.append([""])
        elif token == ":":
            elements[-1].append("")
        else:
            elements[-1][-1] += token[-1]
    values = [[components] for components in elements]
    return bool(slot.layout and elements[0] == [slot.name] and not objections(slot.layout, values))


def _undecided(layouts: list[SegmentSpec], slot: Slot) -> SegmentSpec:
    assert slot.layout
    if len(layouts) == 1:
        return slot.layout
    at = slot.layout.qualifier_at or (0, 0)
    columns = zip_longest(*(layout.elements for layout in layouts))
    elements = (
        _widest(column, at[1] if position == at[0] else None)
        for position, column in enumerate(columns, 2)
    )
    return SegmentSpec(slot.name, "", tuple(elements))


def _widest(specs: Sequence[ElementSpec | None], qualifier: int | None) -> ElementSpec:
    """`qualifier` is the number of the component that tells the variants apart, if it is here."""
    listed = [spec for spec in specs if spec]
    used = [spec for spec in listed if not spec.is_unused]
    first = (used or listed)[0]
    columns = zip_longest(*(spec.components for spec in listed))
    components = (
        _widest(column, 1 if number == qualifier else None)
        for number, column in enumerate(columns, 1)
    )
    is_coded = qualifier or all(spec.codes for spec in used)
    return ElementSpec(
        first.id,
        first.name,
        bool(qualifier) or all(spec and spec.is_mandatory for spec in specs),
        first.format if all(spec.format == first.format for spec in used) else None,
        tuple(components),
        guide=first.guide,
        is_unused=not used,
        codes={code: text for spec in used for code, text in spec.codes.items() if is_coded},
    )
