"""The questions that can be put to the accepted messages. All work is done when first needed."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from random import Random

from contrl_viewer.check.checker import Checker
from contrl_viewer.diagnose.precedents.contrast import Contrast, Difference, Gap, Kind, Witnesses
from contrl_viewer.diagnose.precedents.likeness import Lack, Likeness
from contrl_viewer.diagnose.precedents.outline import EXCERPT, QUALIFIER, Outline, Shape, outline_of
from contrl_viewer.diagnose.precedents.usage import Habits, Position, filled_positions, value_at
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.naming import noun_for
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import Values
from contrl_viewer.wording import listed, shortened

__all__ = ["Contrast", "Difference", "Gap", "Kind", "Precedents"]

_SAMPLE, _LEAST_SAMPLE = 200, 20  # messages
_SAMPLE_BYTES = 300_000
_SEARCHED = 40_000  # bytes at each end of a rejected message that are searched for differences
_FEW = 5
_KEPT = 256

_Version = tuple[str, ...]  # type, version and release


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
        self._habits: dict[_Version, Habits | None] = {}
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
        return [_gap(outline, lack) for lack in self.likeness(outline, habits).lacks]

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
        version = message.interchange.identifiers[message.index][:3]
        if version not in self._habits:
            self._habits[version] = self._learn(message, self._candidates.get(version, []))
        return self._habits[version]

    def outline(self, message: Message, reach: int | None, near: int | None = None) -> Outline:
        return outline_of(message, self._library.rulebook_for(message).structure, reach, near)

    def likeness(self, outline: Outline, habits: Habits) -> Likeness:
        key = outline.shape, habits, outline.cuts
        if (likeness := self._likenesses.get(key)) is None:
            if len(self._likenesses) > _KEPT or outline.cuts:
                self._likenesses.clear()
            likeness = self._likenesses[key] = Likeness(outline, habits)
        return likeness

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
    def _candidates(self) -> dict[_Version, list[tuple[Interchange, list[int]]]]:
        subject = self._subject
        sources: list[tuple[Interchange, Sequence[int]]] = [
            (each, range(each.message_count))
            for document in self.added
            for each in document.interchanges
            if not (subject and _is_copy(each, subject))
        ]
        if subject:
            sources.append((subject, self._accepted()))
        candidates = defaultdict(list)
        for interchange, indexes in sources:
            by_identifier, identifiers = defaultdict(list), interchange.identifiers
            for index in indexes:
                by_identifier[identifiers[index]].append(index)
            for identifier, alike in by_identifier.items():
                if identifier[0]:
                    candidates[identifier[:3]].append((interchange, alike))
        return candidates

    def _learn(self, like: Message, sources: list[tuple[Interchange, list[int]]]) -> Habits | None:
        total = sum(len(indexes) for _, indexes in sources)
        outlines: list[Outline] = []
        spent = 0
        for message in _sample(sources, total):
            if spent > _SAMPLE_BYTES and len(outlines) >= _LEAST_SAMPLE:
                break
            outlines.append(self.outline(message, EXCERPT))
            spent += min(message.stop - message.start, 2 * EXCERPT)
        if not outlines:
            return None
        outlines.sort(key=lambda each: each.message.start)
        is_partial = any(each.cuts for each in outlines)
        witnesses = Witnesses(noun_for(like.type), len(outlines), total, is_partial)
        return Habits(outlines, witnesses, self._library.rulebook_for(like))


def differences_in(outline: Outline, likeness: Likeness) -> Iterator[Difference]:
    for lack in likeness.lacks:
        if lack not in likeness.replaced:
            gap = _gap(outline, lack)
            yield Difference(gap.place, gap.text, Kind.ABSENT, gap.name)
    for index in range(len(outline.starts)):
        yield from _differences_at(outline, likeness, index)


def _differences_at(outline: Outline, likeness: Likeness, index: int) -> Iterator[Difference]:
    """Those of one segment and its values."""
    whole = likeness.of_segment(index)
    if whole and whole.differs:
        place = outline.place(index)
        yield Difference(
            _part(place, QUALIFIER) if Kind.VALUE in whole.kind else place, whole.text, whole.kind
        )
    if not likeness.is_namesake(index):
        return
    values = outline.segment(index).values()
    filled = {*filled_positions(values)}
    emptied = 0  # an element that is left out is one difference, not one for each component
    for position in sorted({*filled, *likeness.positions(index)}):
        column = likeness.column(index, position)
        contrast = column.contrast(value_at(values, position)) if column else None
        if contrast and contrast.differs and position[0] != emptied:
            emptied = 0 if any(each[0] == position[0] for each in filled) else position[0]
            yield Difference(_part(outline.place(index), position), contrast.text, contrast.kind)


def weight(difference: Difference) -> tuple[int, int]:
    """Segments come before values, and another name or number last."""
    place = difference.place
    return 2 if Kind.CONTENT in difference.kind else int(bool(place.element)), place.span.start


def _part(place: Place, position: Position) -> Place:
    assert place.segment
    element, component = position
    is_simple = component == 1 and len(place.segment.components(element)) == 1
    return place.inside(element, None if is_simple else component)


def _gap(outline: Outline, lack: Lack) -> Gap:
    return Gap(outline.place(lack.after).gap_after(lack.usage.tag), lack.usage.name, lack.text)


def _positions(likeness: Likeness, index: int, values: Values, place: Place) -> list[Position]:
    assert place.element
    if place.component:
        return [(place.element, place.component)]
    filled = {*filled_positions(values), *likeness.positions(index)}
    return sorted(each for each in filled if each[0] == place.element) or [(place.element, 1)]


def _sample(sources: list[tuple[Interchange, list[int]]], total: int) -> Iterator[Message]:
    """At random, since files repeat in rhythms, but the same each time."""
    ends = [*accumulate(len(indexes) for _, indexes in sources)]
    for number in Random(0).sample(range(total), min(total, _SAMPLE)):
        source = bisect_right(ends, number)
        interchange, indexes = sources[source]
        yield interchange.message(indexes[number - ends[source]])


def why_unusable(added: Document, subject: Interchange) -> str:
    """Why a file that is offered as accepted shows nothing about the subject; else empty."""
    others = [each for each in added.interchanges if not _is_copy(each, subject)]
    if not others:
        return f"{added.name} is the subject itself. Choose a file that the partner accepted."
    wanted = {each[:3] for each in set(subject.identifiers)}
    found = {each[:3] for other in others for each in set(other.identifiers)}
    if wanted & found:
        return ""
    ours, theirs = (
        [shortened(":".join(each)) for each in sorted(some)] for some in (wanted, found)
    )
    only = f", only {listed(theirs)}" if theirs else ""
    return f"{added.name} has no {listed(ours, 'or')} message to compare with{only}."


def _is_copy(one: Interchange, other: Interchange) -> bool:
    """The subject itself proves nothing, even if the user offers it as accepted."""
    ours, theirs = (
        memoryview(each.tokenizer.data)[each.start : each.stop] for each in (one, other)
    )
    return ours == theirs
