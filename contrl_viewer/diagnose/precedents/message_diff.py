"""The segments of one message, set against the habits of the accepted ones."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from contrl_viewer.diagnose.precedents.contrast import Contrast, Kind, a
from contrl_viewer.diagnose.precedents.outline import ROOT, Shape
from contrl_viewer.diagnose.precedents.usage import AcceptedProfile, Position, Usage
from contrl_viewer.diagnose.precedents.values import Column
from contrl_viewer.edifact.qualifiers import QUALIFIER
from contrl_viewer.wording import listed

_ENVELOPE = ("UNH", "UNT")
_IDENTIFIER = 3  # the only element of the envelope that is not a reference or a count


class LackingSegment(NamedTuple):
    after: int  # the index of the segment before the gap
    usage: Usage
    text: str


class MessageDiff:
    """It rests on names alone, so messages of one shape share it."""

    def __init__(self, shape: Shape, profile: AcceptedProfile, unfinished: frozenset[int]) -> None:
        self.profile = profile
        self._shape = shape
        self._usages: dict[int, Usage] = {ROOT: profile.root}
        self._ordinals: dict[int, int] = {}
        self._neighbours: dict[int, tuple[str, str]] = {}  # the tags of the siblings around it
        self._contrasts: dict[int, Contrast | None] = {}
        self.lacks: list[LackingSegment] = []
        self.replaced: set[LackingSegment] = set()  # lacking only in that the qualifier is another
        self._doubled: set[int] = set()  # what belongs under them may stand under their twin
        self._orphans: dict[str, Usage] = {}  # what belongs under a segment that is lacking
        self._lacking: list[tuple[int, Usage]] = []
        for parent in range(ROOT, len(shape.names)):
            if usage := self._usages.get(parent):
                is_whole = parent not in unfinished and parent not in self._doubled
                self._match_children(parent, usage, is_whole=is_whole)
        for parent, each in self._lacking:
            self.lacks.append(
                LackingSegment(self._before_gap(parent, each), each, self._lack_text(each))
            )
        self.lacks.sort(key=lambda lack: lack.after)

    def _match_children(self, parent: int, usage: Usage, *, is_whole: bool) -> None:
        shape = self._shape
        children = shape.children.get(parent, [])
        names = {shape.names[child] for child in children}
        lacking = [
            each
            for each in (usage.constant_children if is_whole else ())
            if each.name not in names and each.tag not in _ENVELOPE
        ]
        for each in lacking:
            self._orphans |= each.children
        counts: Counter[str] = Counter()
        tags = ["", *(shape.tags[child] for child in children), ""]
        for number, child in enumerate(children):
            name = shape.names[child]
            counts[name] += 1
            self._ordinals[child] = counts[name]
            self._neighbours[child] = tags[number], tags[number + 2]
            if known := usage.children.get(name):
                self._usages[child] = known
                if counts[name] > known.most_repeats and not shape.is_line(child):
                    self._doubled.update((child, children[number - 1]))
            elif meant := next((each for each in lacking if each.tag == shape.tags[child]), None):
                lacking.remove(meant)
                self._usages[child] = meant
                self.lacks.append(LackingSegment(child - 1, meant, self._lack_text(meant)))
                self.replaced.add(self.lacks[-1])
        self._lacking += [(parent, each) for each in lacking]
        self._find_unopened_line(children, usage, lacking)

    def _find_unopened_line(self, children: list[int], usage: Usage, lacking: list[Usage]) -> None:
        """Strangers in a row that all belong under a line have lost its first segment."""
        shape = self._shape
        for first, second in pairwise(children):
            if first in self._usages or second in self._usages:
                continue
            for line in usage.children.values():
                is_theirs = (
                    shape.names[first] in line.children and shape.names[second] in line.children
                )
                if is_theirs and line.tag in shape.line_tags and line not in lacking:
                    self._orphans |= line.children
                    self.lacks.append(LackingSegment(first - 1, line, self._lack_text(line)))
                    return

    def _before_gap(self, parent: int, lacking: Usage) -> int:
        """The last segment that the precedents put before it, and never after."""
        assert lacking.parent
        shape, order = self._shape, lacking.parent.tag_order
        after = max(parent, 0)
        for child in shape.children.get(parent, ()):
            usage, tag = self._usages.get(child), shape.tags[child]
            if (usage and usage.name in lacking.earlier) or (
                (tag, lacking.tag) in order and (lacking.tag, tag) not in order
            ):
                after = shape.last_under(child)
        while after > 0 and after not in self._usages and shape.names[after] in lacking.children:
            after -= 1
        return after

    def _lack_text(self, usage: Usage) -> str:
        parent, wording = usage.parent, self.profile.wording
        if not (parent and parent.name):
            return f"{wording.all('have')} {a(usage.name)} here."
        start = wording.all("have", parent.message_count, a(parent.name))
        if parent.tag in self._shape.line_tags:
            return f"{start} {a(usage.name)} under every {parent.name}."
        return f"{start} {a(usage.name)} after the {parent.name}."

    def of_segment(self, index: int) -> Contrast | None:
        if index not in self._contrasts:
            self._contrasts[index] = self._of_segment(index)
        return self._contrasts[index]

    def _of_segment(self, index: int) -> Contrast | None:
        shape, wording = self._shape, self.profile.wording
        name, usage = shape.names[index], self._usages.get(index)
        if shape.tags[index] in _ENVELOPE or shape.parents[index] not in self._usages:
            return None
        if usage is None:
            if name in self._orphans:
                return None
            if name in self.profile.names:
                text = f"{wording.none_has(name)} in this part of the message."
                return Contrast(text, True, Kind.PRESENT | Kind.ORDER)
            others = [each.name for each in self._with_same_tag(index)]
            if others and name == shape.tags[index]:
                text = f"This {name} has no proper qualifier; in {wording.these} there are"
                return Contrast(f"{text} {listed(others)}.", True, Kind.VALUE | Kind.PRESENT)
            only = f", only {listed(others)}" if others else ""
            return Contrast(f"{wording.none_has(name)}{only}.", True, Kind.PRESENT)
        if usage.name != name:
            text = f"{wording.some(usage.message_count, 'have')} {a(usage.name)} here"
            this = a(name) if name != usage.tag else f"{a(name)} without a proper qualifier"
            return Contrast(f"{text}; this one has {this}.", True, Kind.VALUE | Kind.PRESENT)
        if self._ordinals[index] > usage.most_repeats:
            most = "one" if usage.most_repeats == 1 else f"at most {usage.most_repeats:,}"
            start = wording.all("have", usage.message_count, a(name))
            text = f"{start} {most} {name} here; this is number {self._ordinals[index]:,}."
            return Contrast(text, not shape.is_line(index), Kind.REPEATS)
        return self._of_order(index, usage) or Contrast(
            f"{wording.some(usage.message_count, 'have')} {a(name)} here too."
        )

    def _of_order(self, index: int, usage: Usage) -> Contrast | None:
        assert usage.parent
        order, tag = usage.parent.tag_order, usage.tag
        before, after = self._neighbours[index]
        for first, second in ((before, tag), (tag, after)):
            if first and second and (second, first) in order and (first, second) not in order:
                text = f"In {self.profile.wording.these}, {second} comes before {first}"
                return Contrast(f"{text}; here it comes after.", True, Kind.ORDER)
        return None

    def _with_same_tag(self, index: int) -> tuple[Usage, ...]:
        parent, tag = self._usages.get(self._shape.parents[index]), self._shape.tags[index]
        return tuple(each for each in parent.children.values() if each.tag == tag) if parent else ()

    def is_namesake(self, index: int) -> bool:
        """Whether the precedents have this very segment, qualifier and all."""
        return index in self._usages and self._usages[index].name == self._shape.names[index]

    def positions(self, index: int) -> Iterator[Position]:
        """Those that the precedents fill in this segment."""
        return iter(self._usages[index].positions if index in self._usages else ())

    def column(self, index: int, position: Position) -> Column | None:
        tag, usage = self._shape.tags[index], self._usages.get(index)
        if tag == "UNT" or (tag == "UNH" and position[0] != _IDENTIFIER):
            return None
        if usage:
            return self.profile.column((usage,), position)
        # Of a NAD with a new role, the other NADs say only which roles there are.
        others = self._with_same_tag(index) if position == QUALIFIER else ()
        return self.profile.column(others, position) if others else None
