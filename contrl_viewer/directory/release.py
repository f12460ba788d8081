"""One release of the directory, built from its stored record as far as it is asked for."""

from typing import Any, TypedDict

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


class Release:
    def __init__(self, record: ReleaseRecord) -> None:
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
