"""Findings arranged for showing: by their path in the tree, and by their place in the text."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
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


def path_of(place: Place, library: Library) -> list[Key]:
    path: list[Key] = [
        whole.start for whole in (place.interchange, place.group, place.message) if whole
    ]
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


@dataclass(eq=False, slots=True)
class Mark:
    """The findings at one row, and how many there are at it or below it."""

    place: Place | None = None
    findings: list[Finding] = field(default_factory=list)
    children: dict[Key, "Mark"] = field(default_factory=dict)
    theirs: int = 0
    ours: int = 0


class TextMark(NamedTuple):
    span: Span
    tone: str
    is_gap: bool = False


class TextMarks:
    def __init__(self, marks: Iterable[TextMark] = ()) -> None:
        self._marks = sorted(marks)

    def starting_in(self, start: int, end: int) -> Sequence[TextMark]:
        first, last = (
            bisect_left(self._marks, at, key=lambda mark: mark.span.start) for at in (start, end)
        )
        return self._marks[first : min(last, first + 200)]


def tone_of(finding: Finding) -> str:
    return "caution" if finding.is_warning else "ours" if finding.is_ours else "bad"


class Marks:
    def __init__(
        self, findings: Sequence[Finding], library: Library, progress: Progress = unwatched
    ) -> None:
        self.root = Mark()
        self._library = library
        spans = []
        for finding in tracked(findings, progress):
            for place in finding.location.candidates or filter(None, [finding.anchor]):
                self._add(finding, place)
                if place is finding.place and not place.is_whole:
                    spans.append(TextMark(place.span, tone_of(finding), place.is_gap))
        self.text = TextMarks(spans)

    def _add(self, finding: Finding, place: Place) -> None:
        mark = self.root
        for key in path_of(place, self._library):
            mark = mark.children.get(key) or mark.children.setdefault(key, Mark())
            mark.ours += finding.is_ours
            mark.theirs += not finding.is_ours
        mark.place = mark.place or place
        mark.findings.append(finding)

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
