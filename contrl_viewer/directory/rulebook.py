"""All that is known about one kind of message, from whichever source knows it best."""

import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from contrl_viewer.directory.guide import Guide
from contrl_viewer.directory.model import ElementSpec, SegmentSpec, Slot
from contrl_viewer.directory.order.variants import GuideReading, GuideReadings
from contrl_viewer.directory.release import Release
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, TAG
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.wording import capitalised, listed, sentences, shortened

# These lists only add to codes that are kept elsewhere: by partners, ISO or a UN Recommendation.
_OPEN_CODE_LISTS = frozenset({"1131", "4053", "8155", "8179"})
# The forms that subsets give their own codes: Z13 and E01 at BDEW, 21E and YC1 in EANCOM.
_PRIVATE_CODE = re.compile(r"[XYZ].*|[A-Z]\d+|\d+[A-Z]")
_GUIDE_VERSION = re.compile(r"[A-Z]?\d+\.\d+[a-z]?")  # as BDEW writes it
_ADVICE = SegmentSpec("UNA", "Service characters", ())


@dataclass(frozen=True, eq=False)
class Rulebook:
    service: Release
    user: Release | None = None
    release_name: str = ""  # as the message states it
    message_type: str = ""
    is_imported: bool = False
    is_importable: bool = False  # whether the UN publishes the release
    subset: str = ""  # UNH 0057
    guide: Guide | None = None
    other_versions: tuple[str, ...] = ()  # of the guides that are imported for this type
    header: SegmentSpec | None = None  # the UNB of the guide that all messages inside follow

    # By tag, which knows nothing of a guide's variants

    def segment(self, tag: str) -> SegmentSpec | None:
        """The layout for naming. It may be that of a neighbouring release."""
        if tag == _ADVICE.tag:
            return _ADVICE
        layout = self.service.segment(tag) or (self.user.segment(tag) if self.user else None)
        if layout is None and self.guide and tag in self.guide.positions:
            return self.guide.positions[tag][0][0].layout
        return layout

    def binding_segment(self, tag: str) -> SegmentSpec | None:
        """The layout, if it is the very one that the message must follow."""
        if tag in SECURITY_TAGS and self.service.name != "4":
            return None  # they had other layouts then, which we do not know
        if self.header and tag == "UNB":
            return self.header
        exact = self.user.segment(tag) if self.user and self.is_exact else None
        return _ADVICE if tag == _ADVICE.tag else self.service.segment(tag) or exact

    @property
    def is_exact(self) -> bool:
        return self.is_importable and self.user is not None and self.user.name == self.release_name

    @property
    def structure(self) -> Slot | None:
        return self.guide.structure if self.guide else self.un_structure

    @property
    def un_structure(self) -> Slot | None:
        return self.user.structure(self.message_type) if self.user and self.is_imported else None

    @property
    def source(self) -> str:
        """What the structure comes from: a guide such as "UTILTS 1.1e", or a release."""
        return self.guide.name if self.guide else self.release_name

    def source_of(self, tag: str) -> str:
        if self.header and tag == "UNB":
            return self.header.elements[0].guide
        is_in_guide = self.guide and tag in self.guide.positions
        is_service = self.service.segment(tag) and not is_in_guide
        return f"syntax {self.service.name}" if is_service else self.source

    # Codes

    def codes(self, element_id: str) -> dict[str, str]:
        imported = self.user.codes(element_id) if self.user and self.is_imported else {}
        return imported or self.service.codes(element_id)

    def meaning_of(self, value: str, spec: ElementSpec | None) -> str:
        first = spec.component(1) if spec else None
        return first.codes.get(value) or self.codes(first.id).get(value, "") if first else ""

    def closed_codes(self, spec: ElementSpec) -> Mapping[str, str]:
        """The codes of a simple element, if no others are meant to stand there."""
        if spec.guide:
            return spec.codes
        return {} if spec.id in _OPEN_CODE_LISTS else self.codes(spec.id)

    def may_be_private(self, code: str) -> bool:
        """Whether a code that the release does not list looks like one of the subset's own."""
        return bool(self.subset and _PRIVATE_CODE.fullmatch(code))

    # By place, where a guide's variant decides

    def reading(self, message: Message, progress: Progress = unwatched) -> GuideReading:
        return self.readings.of(message, progress)

    @cached_property
    def readings(self) -> GuideReadings:
        assert self.guide
        return GuideReadings(self.guide, self.user.record["segments"] if self.user else ())

    def layout_at(self, place: Place) -> SegmentSpec | None:
        """The layout for naming the segment there, or the one that is missing at a gap."""
        plain = self.segment(place.tag or "")
        if not (self.guide and place.message and place.tag):
            return plain
        reading, index = self.reading(place.message), _index_of(place)
        if place.is_gap:
            missing = [slot.first for slot in reading.missing_before(index)]
            return next((slot.layout for slot in missing if slot.name == place.tag), plain)
        layout = reading.layout(index)
        if layout and not layout.name:  # no one variant
            return replace(layout, name=plain.name if plain else place.tag)
        return layout or plain

    def binding_layout_at(self, place: Place) -> SegmentSpec | None:
        if self.guide and place.message and place.segment and place.tag in self.guide.positions:
            return self.reading(place.message).binding_layout(_index_of(place))
        return self.binding_segment(place.tag or "")

    def has_wrong_qualifier(self, place: Place) -> bool:
        """Whether the segment there is none of the variants that the guide has in its position."""
        if not (self.guide and place.message and place.segment):
            return False
        return self.reading(place.message).has_wrong_qualifier(_index_of(place))

    def spec_at(self, place: Place) -> ElementSpec | None:
        """The element or component there. Of a composite with one value, it is the composite."""
        if not place.element:
            return None
        spec = _spec_in(self.layout_at(place), place)
        # A guide leaves out what it does not use at the end of a segment or composite.
        return spec or (_spec_in(self.segment(place.tag or ""), place) if self.guide else None)

    def binding_spec_at(self, place: Place) -> ElementSpec | None:
        return _spec_in(self.binding_layout_at(place), place)

    def is_undefined(self, place: Place) -> bool:
        """Whether the segment is known to have no such element or component."""
        layout = self.binding_layout_at(place)
        return layout is not None and _spec_in(layout, place) is None

    def codes_at(self, place: Place) -> Mapping[str, str]:
        """The codes to choose from there, with their meanings."""
        spec = self.binding_spec_at(place)
        if first := spec.component(1) if spec else None:
            return first.codes if first.guide else self.codes(first.id)
        return {}

    # What is not known

    @property
    def knows_codes(self) -> bool:
        return bool(self.guide or (self.user and self.is_imported and self.user.has_codes))

    @property
    def wanted_release(self) -> str:
        """The release that would tell more if it were imported, or imported again."""
        if self.guide or not (self.user and self.is_importable):
            return ""
        may_gain = self.user.is_outdated or not (self.user.is_verified or self.structure)
        return self.release_name if may_gain or not self.is_imported else ""

    def unchecked(self, tags: set[str]) -> dict[str, list[str]]:
        """By reason, what cannot be checked in such messages if they hold these segments.

        A tag stands for its layout.
        """
        limits: dict[str, list[str]] = {}
        if self.guide:
            if unread := self.guide.unread:
                reason = f"they could not be read from {self.guide.name}"
                limits[reason] = [f"the format and codes of {listed(unread)}"]
            return limits
        if reason := self._missing_guide:
            limits[reason] = ["the rules of the partner's guide"]
        parts = [] if self.structure else ["segment order"]
        parts += [] if self.knows_codes else ["code lists"]
        unknown = [t for t in sorted(tags - SECURITY_TAGS) if not self.binding_segment(t)]
        if self.structure and self.user:  # any other tag is a fault
            unknown = [tag for tag in unknown if tag in self.user.undefined_tags]
        if unknown := [*filter(TAG.fullmatch, unknown)]:
            parts += unknown if self.is_exact or not self.user else ["layouts"]
        if self.user is None:
            parts = unknown
        if parts:
            limits[self._reason] = parts
        return limits

    @property
    def _reason(self) -> str:
        name, release = self.release_name, self.user
        if release is None:
            return "the syntax does not define them"
        if not self.is_importable:
            return "they follow no UN directory"
        if not self.is_imported:
            return f"{name} is not imported"
        if self.wanted_release:
            return (
                f"{name} was imported by an earlier version that could lose parts; import it again"
            )
        if self.message_type in release.lost("messages"):
            return f"{self.message_type} could not be read from the archive of {name}"
        if not self.structure:
            return f"{name} has no message {shortened(self.message_type)}"
        if not release.has_codes:
            return f"the archive of {name} has no code lists"
        if lost := release.lost("segments"):
            return f"{listed(lost)} could not be read from the archive of {name}"
        return ""

    @property
    def _missing_guide(self) -> str:
        if self.guide or not (self.other_versions or _GUIDE_VERSION.fullmatch(self.subset)):
            return ""
        imported = listed([shortened(version) for version in self.other_versions])
        if not self.subset:
            return f"the UNH names no version of a guide (imported: {imported})"
        reason = f"the guide {shortened(f'{self.message_type} {self.subset}')} is not imported"
        return f"{reason} (only {imported})" if imported else f"{reason} from Word or XML"

    @cached_property
    def limitation(self) -> str:
        """What we do not know of this message, in a sentence or two; empty if we know it all."""
        if self.user is None or self.guide:
            return ""
        borrowed = f"names are borrowed from {self.user.name}, and formats are not known"
        if self.is_imported:
            limit = self._reason
        elif self.is_exact:
            known = "only common segments are known, without code lists or segment order"
            limit = f"{self._reason}: {known}"
        elif self.is_importable:
            limit = f"{self._reason}: {borrowed}"
        else:
            limit = f"this message follows no UN directory: {borrowed}"
        return sentences(
            *(f"{capitalised(each)}." for each in (self._missing_guide, limit) if each)
        )


def _index_of(place: Place) -> int:
    assert place.message
    start = place.segment.start if place.segment else place.span.start
    return bisect_left(place.message.segment_starts, start)


def _spec_in(layout: SegmentSpec | None, place: Place) -> ElementSpec | None:
    element = layout.element(place.element) if layout and place.element else None
    return element.component(place.component) if element and place.component else element
