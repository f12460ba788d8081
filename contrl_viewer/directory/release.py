"""One release of the directory, built from its stored record as far as it is asked for."""

from functools import cached_property
from typing import Any, NotRequired, TypedDict

from contrl_viewer.directory.model import ElementSpec, SegmentSpec, Slot, parse_format

Use = list[Any]
"""An element in a segment or a composite: [id, is mandatory, repeats, format or ""]."""


class ReleaseRecord(TypedDict):
    release: str  # such as "D96A"
    elements: dict[str, str]  # id: name
    composites: dict[str, list[Any]]  # id: [name, uses]
    segments: dict[str, list[Any]]  # tag: [name, uses]
    codes: dict[str, dict[str, str]]  # element id: {code: name}
    messages: dict[str, list[Any]]  # by type: [[name, is mandatory, repeats, children]]
    # By section, what the archive's indexes list but could not be read. Version 1.0 left it out.
    lost: NotRequired[dict[str, list[str]]]


# Of the releases at hand, version 1.0 imported these with messages, segments or codes wrong.
_ONCE_MISREAD = frozenset({"D94A", "D99B", "D02B", "D21B"})


class Release:
    def __init__(self, record: ReleaseRecord) -> None:
        sections = ReleaseRecord.__required_keys__ - {"release"}
        if not all(isinstance(record.get(section), dict) for section in sections):
            raise ValueError("not the record of a release")
        self.record = record
        self.name = record["release"]
        self._segments: dict[str, SegmentSpec] = {}
        self._structures: dict[str, Slot] = {}

    def segment(self, tag: str) -> SegmentSpec | None:
        if tag not in self._segments and tag in self.record["segments"]:
            name, uses = self.record["segments"][tag]
            self._segments[tag] = SegmentSpec(tag, name, tuple(map(self._element, uses)))
        return self._segments.get(tag)

    def structure(self, message_type: str) -> Slot | None:
        if message_type not in self._structures and message_type in self.record["messages"]:
            slots = self.record["messages"][message_type]
            self._structures[message_type] = _slot([message_type, True, 1, slots])
        return self._structures.get(message_type)

    def codes(self, element_id: str) -> dict[str, str]:
        return self.record["codes"].get(element_id, {})

    @property
    def has_codes(self) -> bool:
        return bool(self.record["codes"])

    @property
    def is_verified(self) -> bool:
        """Whether the import compared it with the archive's indexes."""
        return "lost" in self.record

    def lost(self, section: str) -> list[str]:
        return self.record.get("lost", {}).get(section, [])

    @cached_property
    def undefined_tags(self) -> set[str]:
        """The user segments that a message has, but the release has no layout for."""
        slots = [slot for structure in self.record["messages"].values() for slot in structure]
        for slot in slots:
            slots += slot[3]
        tags = {slot[0] for slot in slots if not (slot[3] or slot[0].startswith("U"))}
        return tags - self.record["segments"].keys()

    @property
    def is_outdated(self) -> bool:
        """Whether importing it again is known to add something."""
        return not self.is_verified and (self.name in _ONCE_MISREAD or bool(self.undefined_tags))

    def _element(self, use: Use) -> ElementSpec:
        element_id, is_mandatory, repeats, written_format = use
        if composite := self.record["composites"].get(element_id):
            components = tuple(map(self._element, composite[1]))
            return ElementSpec(element_id, composite[0], is_mandatory, None, components, repeats)
        name = self.record["elements"][element_id]
        return ElementSpec(
            element_id, name, is_mandatory, parse_format(written_format), (), repeats
        )


def _slot(record: list[Any]) -> Slot:
    name, is_mandatory, repeats, children = record
    return Slot(name, is_mandatory, repeats, tuple(map(_slot, children)))
