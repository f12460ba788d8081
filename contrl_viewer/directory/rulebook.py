"""All that is known about one kind of message, from whichever source knows it best."""

from dataclasses import dataclass

from contrl_viewer.directory.model import ElementSpec, SegmentSpec, Slot
from contrl_viewer.directory.release import Release
from contrl_viewer.edifact.place import Place

# These lists only add to codes that are kept elsewhere: by partners, or in a UN Recommendation.
_OPEN_CODE_LISTS = frozenset({"1131", "4053", "8179"})
_ADVICE = SegmentSpec("UNA", "Service characters", ())


@dataclass(frozen=True, eq=False)
class Rulebook:
    service: Release
    user: Release | None = None
    release_name: str = ""  # as the message states it
    message_type: str = ""
    is_imported: bool = False
    is_importable: bool = False  # whether the UN publishes the release

    def segment(self, tag: str) -> SegmentSpec | None:
        """The layout for naming. It may be that of a neighbouring release."""
        if tag == _ADVICE.tag:
            return _ADVICE
        return self.service.segment(tag) or (self.user.segment(tag) if self.user else None)

    def binding_segment(self, tag: str) -> SegmentSpec | None:
        """The layout, if it is the very one that the message must follow."""
        return self.segment(tag) if self.is_exact else self.service.segment(tag)

    @property
    def is_exact(self) -> bool:
        return self.is_importable and self.user is not None and self.user.name == self.release_name

    @property
    def structure(self) -> Slot | None:
        return self.user.structure(self.message_type) if self.user and self.is_imported else None

    def codes(self, element_id: str) -> dict[str, str]:
        imported = self.user.codes(element_id) if self.user and self.is_imported else {}
        return imported or self.service.codes(element_id)

    def meaning_of(self, value: str, spec: ElementSpec | None) -> str:
        first = spec.component(1) if spec else None
        return self.codes(first.id).get(value, "") if first else ""

    def closed_codes(self, element_id: str) -> dict[str, str]:
        return {} if element_id in _OPEN_CODE_LISTS else self.codes(element_id)

    def source_of(self, tag: str) -> str:
        return f"syntax {self.service.name}" if self.service.segment(tag) else self.release_name

    def spec_at(self, place: Place) -> ElementSpec | None:
        """The element or component there. Of a composite with one value, it is the composite."""
        layout = self.segment(place.tag or "")
        element = layout.element(place.element) if layout and place.element else None
        return element.component(place.component) if element and place.component else element

    def binding_spec_at(self, place: Place) -> ElementSpec | None:
        return self.spec_at(place) if self.binding_segment(place.tag or "") else None

    @property
    def limitation(self) -> str:
        """What we do not know of this message, in a sentence; empty if we know it all."""
        if self.user is None or self.structure:
            return ""
        if self.is_imported:
            return f"{self.release_name} has no message {self.message_type}."
        if self.is_exact:
            return (
                f"{self.release_name} is not imported: only common segments are known, "
                "without code lists or segment order."
            )
        if self.is_importable:
            return (
                f"{self.release_name} is not imported: names are borrowed from "
                f"{self.user.name}, and formats are not known."
            )
        return (
            f"This message follows no UN directory: names are borrowed from {self.user.name}, "
            "and formats are not known."
        )
