"""Findings arranged for showing: by their path in the tree, and by their place in the text."""

from bisect import bisect_left
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, tracked, unwatched

Key = float
"""Tells a row from its siblings, and sorts as they do: an offset, or an element's number.

A gap lies half a byte before what follows it.
"""

OCCURRENCE = 1 << 60  # added to an occurrence's number, to tell it from a component's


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
    occurrences = place.segment.elements.at(place.element).occurrences
    occurrence = place.occurrence or 1
    if len(occurrences) > 1 or occurrence > 1:
        path.append(OCCURRENCE + occurrence)
    if place.component == 1 and len(occurrences.at(occurrence).components) == 1:
        spec = library.rulebook_at(place).spec_at(place.inside(place.element))
        if not (spec and spec.components):
            return path  # a stand-alone element is its own first component
    return [*path, place.component] if place.component else path


@dataclass(eq=False, slots=True)
class Mark:
    """The findings at one row, and how many there are at it or below it."""

    theirs: int = 0
    ours: int = 0
    place: Place | None = None
    findings: list[Finding] = field(default_factory=list)
    children: "dict[Key, Mark]" = field(default_factory=dict)


class TextMark(NamedTuple):
    span: Span
    tone: str
    is_gap: bool = False


def starting_in(marks: Sequence[TextMark], start: int, end: int) -> Sequence[TextMark]:
    """Of marks in the order of the text; no more than a row can show."""
    first, last = (bisect_left(marks, at, key=_start_of) for at in (start, end))
    return marks[first : min(last, first + 200)]


def _start_of(mark: TextMark) -> int:
    return mark.span.start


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
        self.root = Mark()
        self.text: list[TextMark] = []
        self._library = library
        for finding in tracked(findings, progress):
            for place in finding.location.candidates or filter(None, [finding.anchor]):
                self._add(finding, place, len(_wholes_of(place)) if finding in echoes else 0)
                if place is finding.place and not place.is_whole:
                    self.text.append(TextMark(place.span, tone_of(finding), place.is_gap))
        self.text.sort(key=_start_of)

    def _add(self, finding: Finding, place: Place, counted_from: int) -> None:
        mark, is_ours = self.root, finding.is_ours
        for depth, key in enumerate(path_of(place, self._library)):
            mark = mark.children.get(key) or mark.children.setdefault(key, Mark())
            if depth >= counted_from:
                mark.ours += is_ours
                mark.theirs += not is_ours
        mark.place = mark.place or place
        mark.findings.append(finding)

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
