"""Findings arranged for showing: by their path in the tree, and by their place in the text."""

from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, stage, tracked, unwatched

Key = float
"""Tells a row from its siblings, and sorts as they do: an offset, or an element's number.

A gap lies half a byte before what follows it.
"""

OCCURRENCE = 1 << 60  # added to an occurrence's number, to tell it from a component's
_SORTED_AT_A_GLANCE = 100  # findings in one message; more are sorted in advance


def _wholes_of(place: Place) -> list[Key]:
    return [whole.start for whole in (place.interchange, place.group, place.message) if whole]


def path_of(place: Place, library: Library) -> list[Key]:
    path = _wholes_of(place)
    if place.is_gap:
        return [*path, place.span.start - 0.5]
    if place.tag is not None:
        path.append((place.segment or place.span).start)
    if place.segment is None or place.element is None:
        return path
    path.append(place.element)
    if not (place.component or place.occurrence):
        return path
    occurrences, occurrence = (
        place.segment.elements.at(place.element).occurrences,
        place.occurrence or 1,
    )
    if len(occurrences) > 1 or occurrence > 1:
        path.append(OCCURRENCE + occurrence)
    if place.component == 1 and len(occurrences.at(occurrence).components) == 1:
        spec = library.rulebook_at(place).spec_at(place.inside(place.element))
        if not (spec and spec.components):
            return path  # a stand-alone element is its own first component
    return [*path, place.component] if place.component else path


class Mark:
    """The findings at one row, and how many there are at it or below it.

    Those in a message are sorted into its segments and elements only when it is looked into.
    """

    __slots__ = ("_children", "_findings", "_library", "_place", "ours", "theirs", "unsorted")

    def __init__(self, library: Library) -> None:
        self.theirs = self.ours = 0
        self.unsorted: list[tuple[Finding, Place]] = []
        self._library = library
        self._place: Place | None = None
        self._findings: list[Finding] = []
        self._children: dict[Key, Mark] = {}

    @property
    def place(self) -> Place | None:
        return self.sort()._place

    @property
    def findings(self) -> list[Finding]:
        return self.sort()._findings

    @property
    def children(self) -> dict[Key, "Mark"]:
        return self.sort()._children

    def count_below(self, keys: Iterable[Key], finding: Finding, weight: int = 1) -> "Mark":
        mark = self
        for key in keys:
            mark = mark._children.get(key) or mark._children.setdefault(key, Mark(self._library))
            mark.ours += weight * finding.is_ours
            mark.theirs += weight * (not finding.is_ours)
        return mark

    def sort(self, progress: Progress = unwatched) -> "Mark":
        if self.unsorted:
            unsorted, self.unsorted = self.unsorted, []
            for finding, place in tracked(unsorted, progress):
                inside = path_of(place, self._library)[len(_wholes_of(place)) :]
                mark = self.count_below(inside, finding)
                mark._place = mark._place or place
                mark._findings.append(finding)
        return self


class TextMark(NamedTuple):
    span: Span
    tone: str
    is_gap: bool = False


class TextMarks:
    """Each is made only when it is painted. The findings come in the order of `start_of`."""

    def __init__(
        self,
        findings: Sequence[Finding],
        start_of: Callable[[Finding], int],
        mark_of: Callable[[Finding], TextMark],
    ) -> None:
        self._findings, self._start_of, self._mark_of = findings, start_of, mark_of

    def starting_in(self, start: int, end: int) -> Sequence[TextMark]:
        first, last = (bisect_left(self._findings, at, key=self._start_of) for at in (start, end))
        return [*map(self._mark_of, self._findings[first : min(last, first + 200)])]


def _start_of(finding: Finding) -> int:
    return finding.place.span.start if finding.place else 0


def _mark_of(finding: Finding) -> TextMark:
    assert finding.place is not None
    return TextMark(finding.place.span, tone_of(finding), finding.place.is_gap)


NO_MARKS = TextMarks((), _start_of, _mark_of)


def tone_of(finding: Finding) -> str:
    return "caution" if finding.is_warning else "ours" if finding.is_ours else "bad"


class Marks:
    def __init__(
        self,
        findings: Sequence[Finding],
        library: Library,
        progress: Progress = unwatched,
        echoes: Container[Finding] = (),
    ) -> None:
        """`echoes` are ours that only place one of the partner's more exactly in its message."""
        self.root = Mark(library)
        self._library = library
        placed, crowded = [], []
        for finding in tracked(findings, progress):
            for place in finding.location.candidates or filter(None, [finding.anchor]):
                mark = self.root.count_below(_wholes_of(place), finding, finding not in echoes)
                mark.unsorted.append((finding, place))
                if len(mark.unsorted) == _SORTED_AT_A_GLANCE:
                    crowded.append(mark)
                if place is finding.place and not place.is_whole:
                    placed.append(finding)
        for mark in crowded:
            mark.sort(stage(progress, 1, 1))
        self.text = TextMarks(sorted(placed, key=_start_of), _start_of, _mark_of)

    def first_in(self, whole: Place) -> Finding | None:
        """The one to show for a message: the partner's before ours."""
        mark: Mark | None = self.root
        for key in _wholes_of(whole):
            mark = mark.children.get(key) if mark else None
        while mark and mark.children:
            below = (each for _key, each in sorted(mark.children.items()))
            wants_theirs = mark.theirs > sum(not each.is_ours for each in mark.findings)
            if mark.theirs and not wants_theirs:
                break
            mark = next(each for each in below if each.theirs or not wants_theirs)
        return min(mark.findings, key=lambda each: each.is_ours) if mark and mark.findings else None

    def at(self, place: Place) -> list[Finding]:
        """The findings at the place, or else at the element that it is a part of."""
        mark = self.root
        found: list[Finding] = []
        for key in path_of(place, self._library):
            if key not in mark.children:
                return found
            mark = mark.children[key]
            if mark.place and mark.place.element:
                found = mark.findings
        return mark.findings or found
