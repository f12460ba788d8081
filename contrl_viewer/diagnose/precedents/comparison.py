"""A rejected message beside the most similar accepted one, with the points worth looking at."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from contrl_viewer.diagnose.precedents.alignment import Row, aligned, most_similar
from contrl_viewer.diagnose.precedents.contrast import Kind
from contrl_viewer.diagnose.precedents.differences import differences_in, weight
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.diagnose.precedents.usage import AcceptedProfile
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.progress import Progress, stage, tracked, unwatched

_REACH = 30_000  # bytes at each end of a very long message
_NEAR = 12  # rows between a gap and the accepted segment that fills it


@dataclass(frozen=True, eq=False)
class Point:
    """A difference from all the precedents, a place that the partner reports, or both."""

    place: Place
    text: str
    kind: Kind = Kind.NONE
    reported_as: str = ""
    lacking: str = ""  # at a gap, the name of the segment if it is known

    @property
    def is_of_form(self) -> bool:
        return bool(self.kind) and Kind.CONTENT not in self.kind


class Comparison:
    def __init__(
        self,
        precedents: Precedents,
        profile: AcceptedProfile,
        message: Message,
        reported: Sequence[Point],
        near: Place | None = None,
        progress: Progress = unwatched,
    ) -> None:
        self.precedents = precedents
        self.wording, self.rulebook = profile.wording, profile.rulebook
        self.ours = precedents.outline(message, _REACH, near.span.start if near else None)
        self.theirs = precedents.outline(most_similar(self.ours, profile.outlines).message, _REACH)
        self.longest = max(len(each.message.segment_starts) for each in (self.ours, self.theirs))
        progress(0.2)
        found = differences_in(self.ours, precedents.diff(self.ours, profile))
        differences = [
            Point(each.place, each.text, each.kind, lacking=each.lacking)
            for each in sorted(found, key=weight)
        ]
        self.difference_count = len({each.text for each in differences if each.is_of_form})
        points = self._merged(reported, differences, stage(progress, 0.6, 0.8))
        indexes = {each: n for each in points if (n := self._index_of(each.place)) is not None}
        self.points = list(indexes)
        self.rows: list[Row] = []
        self.row_of: dict[Point, int] = {}
        self._lay_out([*aligned(self.ours, self.theirs, [*indexes.values()])], indexes)
        self.points_in: dict[int, list[Point]] = defaultdict(list)
        for point in self.points:
            self.points_in[self.row_of[point]].append(point)

    def _merged(
        self, reported: Sequence[Point], differences: list[Point], progress: Progress
    ) -> list[Point]:
        """The reported ones first, each taking in the difference that lies at its place."""
        by_segment: dict[int | None, list[Point]] = defaultdict(list)
        for each in differences:
            by_segment[each.place.position].append(each)
        points, taken = [], set()
        for point in tracked(reported, progress):
            nearby = (each for each in by_segment[point.place.position] if each not in taken)
            if same := next((each for each in nearby if _overlap(point, each)), None):
                taken.add(same)
                points.append(replace(same, reported_as=point.reported_as))
            else:
                points.append(point)
        return points + [each for each in differences if each not in taken]

    def _index_of(self, place: Place) -> int | None:
        """Of its segment, or of the one before the gap; None if that was not read."""
        if place.segment:
            return self.ours.index_of(place.segment.start)
        index = bisect_left(self.ours.starts, place.span.start) - 1
        is_read = index >= 0 and self.ours.segment(index).stop == place.span.start
        return index if place.is_gap and is_read else None

    def _lay_out(self, rows: list[Row], indexes: dict[Point, int]) -> None:
        """Each gap takes the row of the accepted segment that fills it, or else gets its own."""
        number_of = {row.ours: number for number, row in enumerate(rows)}
        inside: dict[int, list[Point]] = defaultdict(list)
        following: dict[int, list[Point]] = defaultdict(list)
        for point, index in indexes.items():
            number = number_of[index]
            if not point.place.is_gap:
                inside[number].append(point)
            elif fillers := [n for n in self._fillers(point, rows, number) if n not in inside]:
                inside[fillers[0]].append(point)
            else:
                following[number].append(point)
        for number, row in enumerate(rows):
            self.row_of |= dict.fromkeys(inside.get(number, ()), len(self.rows))
            self.rows.append(row)
            for point in following.get(number, ()):
                self.row_of[point] = len(self.rows)
                self.rows.append(Row())

    def _fillers(self, gap: Point, rows: list[Row], before: int) -> Iterator[int]:
        shape = self.theirs.shape
        reach = range(max(before - _NEAR, 0), min(before + _NEAR, len(rows)))
        for number in sorted(reach, key=lambda each: abs(each - before - 1)):
            ours, theirs, _ = rows[number]
            if ours is None and theirs is not None:
                known = shape.names if gap.lacking else shape.tags
                if known[theirs] == (gap.lacking or gap.place.tag):
                    yield number


def _overlap(reported: Point, difference: Point) -> bool:
    ours, other = reported.place, difference.place
    if ours.is_gap and other.is_gap:
        return ours.span == other.span and ours.tag in (None, other.tag)
    if not difference.is_of_form:
        return ours.span == other.span
    return ours.contains(other) or bool(other.element and other.contains(ours))
