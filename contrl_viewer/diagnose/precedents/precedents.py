"""The questions that can be put to the accepted messages. All work is done when first needed."""

from collections.abc import Callable, Sequence
from functools import cached_property

from contrl_viewer.check.checker import Checker
from contrl_viewer.diagnose.precedents.candidates import (
    Source,
    Version,
    candidates,
    sample,
    version_of,
)
from contrl_viewer.diagnose.precedents.contrast import Contrast, Difference, Gap, Kind, Witnesses
from contrl_viewer.diagnose.precedents.differences import differences_in, gap_of, weight
from contrl_viewer.diagnose.precedents.likeness import Likeness
from contrl_viewer.diagnose.precedents.outline import EXCERPT, Outline, Shape, outline_of
from contrl_viewer.diagnose.precedents.usage import Habits, Position, filled_positions, value_at
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Values

_LEAST_SAMPLE = 20  # messages
_SAMPLE_BYTES = 300_000
_SEARCHED = 40_000  # bytes at each end of a rejected message that are searched for differences
_FEW = 5
_KEPT = 256


class Precedents:
    def __init__(
        self,
        subject: Interchange | None,
        accepted: Callable[[], Sequence[int]],
        added: Sequence[Document],
        checker: Checker,
    ) -> None:
        """`accepted` gives the indexes of the subject's messages that the CONTRL accepts."""
        self._subject, self._accepted, self.added = subject, accepted, added
        self._library = checker.library
        self._rulebooks: dict[Version, Rulebook] = {}
        self._habits: dict[Version, Habits | None] = {}
        self._likenesses: dict[tuple[Shape, Habits, tuple[int, ...]], Likeness] = {}
        self._latest: tuple[Message, int | None, Outline] | None = None

    def about(self, place: Place) -> Contrast | None:
        """What they show of a component, an element, a whole segment or a gap."""
        if place.is_gap and place.message:
            gaps = (gap for gap in self.gaps(place.message, place) if gap.place.span == place.span)
            gap = next((each for each in gaps if place.tag in (None, each.place.tag)), None)
            return Contrast(gap.text, True, Kind.ABSENT) if gap else None
        if not (found := self._find(place)):
            return None
        likeness, index, values = found
        if place.element in (None, 1):
            return likeness.of_segment(index)
        positions = _positions(likeness, index, values, place)
        occurrence, best = place.occurrence or 1, None
        for position in positions:
            column, value = likeness.column(index, position), value_at(values, position, occurrence)
            here = f"in component {position[1]}" if positions[1:] else "here"
            if column is None or (occurrence > 1 and not value):
                continue
            contrast = column.contrast(value, here)
            if contrast and contrast.differs:
                return contrast
            if contrast and (contrast.kind or not positions[1:]):
                best = best or contrast
        return best

    def values_at(self, place: Place) -> list[str]:
        """The codes that they use there, commonest first; none where values are free."""
        if not (place.element and place.element > 1 and (found := self._find(place))):
            return []
        likeness, index, _ = found
        column = likeness.column(index, (place.element, place.component or 1))
        return column.codes if column else []

    def gaps(self, message: Message, near: Place | None = None) -> list[Gap]:
        """The segments that they all have and this one lacks, in the order of the message.

        Of a very long message only the ends are searched, or else the surroundings of `near`.
        """
        if not (habits := self.habits_for(message)):
            return []
        outline = self._outline_near(message, near) if near else self.outline(message, _SEARCHED)
        return [gap_of(outline, lack) for lack in self.likeness(outline, habits).lacks]

    def differences(self, message: Message) -> list[Difference]:
        """The few ways in which it departs from all of them, each once, form first."""
        if not (habits := self.habits_for(message)):
            return []
        outline = self.outline(message, _SEARCHED)
        found: dict[str, Difference] = {}
        for each in differences_in(outline, self.likeness(outline, habits)):
            found.setdefault(each.text, each)
        return sorted(found.values(), key=weight)[:_FEW]

    def habits_for(self, message: Message) -> Habits | None:
        version = version_of(message)
        if version not in self._habits:
            self._habits[version] = self._learn(message, self._candidates.get(version, []))
        return self._habits[version]

    def outline(self, message: Message, reach: int | None, near: int | None = None) -> Outline:
        return outline_of(message, self._rulebook(message).structure, reach, near)

    def likeness(self, outline: Outline, habits: Habits) -> Likeness:
        key = outline.shape, habits, outline.cuts
        if (likeness := self._likenesses.get(key)) is None:
            if len(self._likenesses) > _KEPT or outline.cuts:
                self._likenesses.clear()
            likeness = self._likenesses[key] = Likeness(outline, habits)
        return likeness

    def _rulebook(self, message: Message) -> Rulebook:
        """One for all of a version, since messages only align if they are grouped alike."""
        return self._rulebooks.setdefault(version_of(message), self._library.rulebook_for(message))

    def _find(self, place: Place) -> tuple[Likeness, int, Values] | None:
        message, segment = place.message, place.segment
        if not (message and segment and (habits := self.habits_for(message))):
            return None
        outline = self._outline_near(message, place)
        index = outline.index_of(segment.start)
        return None if index is None else (self.likeness(outline, habits), index, segment.values())

    def _outline_near(self, message: Message, place: Place) -> Outline:
        # Rounded, so that the reports on one stretch of a long message share the reading.
        step = EXCERPT // 2
        is_long = message.stop - message.start > 3 * EXCERPT
        near = place.span.start // step * step + step // 2 if is_long else None
        latest = self._latest
        if latest is None or latest[:2] != (message, near):
            latest = self._latest = message, near, self.outline(message, EXCERPT, near)
        return latest[2]

    @cached_property
    def _candidates(self) -> dict[Version, list[Source]]:
        return candidates(self._subject, self._accepted(), self.added)

    def _learn(self, like: Message, sources: list[Source]) -> Habits | None:
        total = sum(len(indexes) for _, indexes in sources)
        rulebook = self._rulebook(like)
        outlines: list[Outline] = []
        spent = 0
        for message in sample(sources, total):
            if spent > _SAMPLE_BYTES and len(outlines) >= _LEAST_SAMPLE:
                break
            outlines.append(self.outline(message, EXCERPT))
            spent += min(message.stop - message.start, 2 * EXCERPT)
        if not outlines:
            return None
        outlines.sort(key=lambda each: each.message.start)
        is_partial = any(each.cuts for each in outlines)
        witnesses = Witnesses(noun_for(like.type), len(outlines), total, is_partial)
        return Habits(outlines, witnesses, rulebook)


def _positions(likeness: Likeness, index: int, values: Values, place: Place) -> list[Position]:
    assert place.element
    if place.component:
        return [(place.element, place.component)]
    filled = {*filled_positions(values), *likeness.positions(index)}
    return sorted(each for each in filled if each[0] == place.element) or [(place.element, 1)]
