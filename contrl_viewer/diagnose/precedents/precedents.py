"""The questions that can be put to the accepted messages."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice

from contrl_viewer.diagnose.precedents.candidates import Version, candidates, shuffled, version_of
from contrl_viewer.diagnose.precedents.contrast import (
    Contrast,
    Difference,
    Gap,
    Kind,
    SampleWording,
)
from contrl_viewer.diagnose.precedents.differences import (
    differences_at,
    differences_in,
    gap_of,
    weight,
)
from contrl_viewer.diagnose.precedents.message_diff import MessageDiff
from contrl_viewer.diagnose.precedents.outline import EXCERPT, Outline, outline_of
from contrl_viewer.diagnose.precedents.usage import (
    AcceptedProfile,
    Position,
    filled_positions,
    value_at,
)
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Values

_LEAST_SAMPLE, _MOST_SAMPLE = 20, 200  # messages
_SAMPLE_BYTES = 300_000
_SEARCHED = 40_000  # bytes at each end of a rejected message that are searched for differences
_FEW = 5
_KEPT = 256


class Precedents:
    def __init__(
        self,
        subject: Interchange | None,
        accepted: Sequence[int],
        added: Sequence[Document],
        library: Library,
        earlier: Sequence[Document] = (),
    ) -> None:
        """`accepted` holds the indexes of the subject's messages that the partner accepts."""
        self.added, self._library = added, library
        self.files = (*added, *earlier)  # the user's choice, and those from the history
        self._sources = candidates(subject, accepted, self.files)
        self._profile = cache(self._learn)
        self._diff = lru_cache(maxsize=_KEPT)(MessageDiff)
        self.outline = lru_cache(maxsize=4)(self._outline)

    def about(self, place: Place) -> Contrast | None:
        """What they show of a component, an element, a whole segment or a gap."""
        if place.is_gap and place.message:
            near = (
                each for each in self.gaps(place.message, place) if each.place.span == place.span
            )
            gaps = [each for each in near if place.tag in (None, each.place.tag)]
            lacking = tuple(each.name for each in gaps)
            return Contrast(gaps[0].text, True, Kind.ABSENT, lacking=lacking) if gaps else None
        if not (found := self._find(place)):
            return None
        diff, index, values = found
        if place.element in (None, 1):
            return diff.of_segment(index)
        positions = _positions(diff, index, values, place)
        occurrence, best = place.occurrence or 1, None
        for position in positions:
            column, value = diff.column(index, position), value_at(values, position, occurrence)
            here = f"in component {position[1]}" if positions[1:] else "here"
            if column is None or (occurrence > 1 and not value):
                continue
            contrast = column.contrast(value, here)
            if contrast and contrast.differs:
                return contrast
            if contrast and (contrast.kind or not positions[1:]):
                best = best or contrast
        return best

    def differs_near(self, place: Place) -> bool:
        """Whether anything in that segment differs in form, or at a gap whether any is lacking."""
        if not (place.message and (profile := self.profile_for(place.message))):
            return False
        outline = self._outline_near(place.message, place)
        diff = self.diff(outline, profile)
        if place.segment is None or (index := outline.index_of(place.segment.start)) is None:
            return bool(diff.lacks)
        return any(Kind.CONTENT not in each.kind for each in differences_at(outline, diff, index))

    def values_at(self, place: Place) -> list[str]:
        """The codes that they use there, commonest first; none where values are free."""
        if not (place.element and place.element > 1 and (found := self._find(place))):
            return []
        diff, index, _ = found
        column = diff.column(index, (place.element, place.component or 1))
        return column.codes if column else []

    def gaps(self, message: Message, near: Place | None = None) -> list[Gap]:
        """The segments that they all have and this one lacks, in the order of the message.

        Of a very long message only the ends are searched, or else the surroundings of `near`.
        """
        if not (profile := self.profile_for(message)):
            return []
        outline = self._outline_near(message, near) if near else self.outline(message, _SEARCHED)
        return [gap_of(outline, lack) for lack in self.diff(outline, profile).lacks]

    def differences(self, message: Message) -> list[Difference]:
        """The few ways in which it departs from all of them, each once, form first."""
        if not (profile := self.profile_for(message)):
            return []
        outline = self.outline(message, _SEARCHED)
        found: dict[str, Difference] = {}
        for each in differences_in(outline, self.diff(outline, profile)):
            found.setdefault(each.text, each)
        return sorted(found.values(), key=weight)[:_FEW]

    def profile_for(self, message: Message) -> AcceptedProfile | None:
        return self._profile(version_of(message)) if self._sources else None

    def has_any_like(self, message: Message) -> bool:
        return version_of(message) in self._sources

    def is_accepted(self, added: Interchange) -> bool:
        """False for a copy of the subject, which proves nothing."""
        return any(added is each for sources in self._sources.values() for each, _ in sources)

    def sample(self, version: Version, most_bytes: int, least: int) -> Iterator[Message]:
        """The accepted messages of that version, or as many of them as fit."""
        for count, message in enumerate(shuffled(self._sources.get(version, []))):
            if most_bytes < 0 and count >= least:
                return
            most_bytes -= message.stop - message.start
            yield message

    def _outline(self, message: Message, reach: int | None, near: int | None = None) -> Outline:
        return outline_of(
            message, self._rulebook(version_of(message), message).structure, reach, near
        )

    def diff(self, outline: Outline, profile: AcceptedProfile) -> MessageDiff:
        return self._diff(outline.shape, profile, outline.unfinished)

    def _rulebook(self, version: Version, message: Message) -> Rulebook:
        """One for all of a version, since messages only align if they are grouped alike."""
        for interchange, indexes in self._sources.get(version, [])[-1:]:
            message = interchange.message(indexes[0])
        return self._library.rulebook_for(message)

    def _find(self, place: Place) -> tuple[MessageDiff, int, Values] | None:
        message, segment = place.message, place.segment
        if not (message and segment and (profile := self.profile_for(message))):
            return None
        outline = self._outline_near(message, place)
        index = outline.index_of(segment.start)
        return None if index is None else (self.diff(outline, profile), index, segment.values())

    def _outline_near(self, message: Message, place: Place) -> Outline:
        # Rounded, so that the reports on one stretch of a long message share the reading.
        step = EXCERPT // 2
        is_long = message.stop - message.start > 3 * EXCERPT
        near = place.span.start // step * step + step // 2 if is_long else None
        return self.outline(message, EXCERPT, near)

    def _learn(self, version: Version) -> AcceptedProfile | None:
        sources = self._sources.get(version, [])
        outlines: list[Outline] = []
        spent = 0
        for message in islice(shuffled(sources), _MOST_SAMPLE):
            if spent > _SAMPLE_BYTES and len(outlines) >= _LEAST_SAMPLE:
                break
            outlines.append(self._outline(message, EXCERPT))
            spent += min(message.stop - message.start, 2 * EXCERPT)
        if not outlines:
            return None
        outlines.sort(key=lambda each: each.message.start)
        is_partial = any(each.cuts for each in outlines)
        total = sum(len(indexes) for _, indexes in sources)
        wording = SampleWording(noun_for(version[0]), len(outlines), total, is_partial)
        return AcceptedProfile(outlines, wording, self._rulebook(version, outlines[0].message))


def _positions(diff: MessageDiff, index: int, values: Values, place: Place) -> list[Position]:
    assert place.element
    if place.component:
        return [(place.element, place.component)]
    filled = {*filled_positions(values), *diff.positions(index)}
    return sorted(each for each in filled if each[0] == place.element) or [(place.element, 1)]
