"""The fast path: one bytes pattern for each layout, which lets plainly valid segments pass.

A pattern may fail a valid segment, which is then examined in full. It never passes a segment
that `segment_faults` would object to; a property test holds the two together.
"""

import re
from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache
from operator import call

from contrl_viewer.check.patterns import Matcher, Pattern, PatternBuilder
from contrl_viewer.check.segments import DATE_FORMAT_ID
from contrl_viewer.check.values import ValueRules
from contrl_viewer.directory.model import ElementSpec, SegmentSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters, patterns_for
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.segment import TAG

_REMEMBERED = 10_000
_NEVER_VALID = b"\x7f"
_WIDE = re.compile(rb"[\xc2-\xf4][\x80-\xbf]{1,3}")


class Sieve:
    def __init__(
        self,
        rulebook: Rulebook,
        characters: ServiceCharacters,
        rules: ValueRules,
        codec: str,
        has_codes: bool,
    ) -> None:
        """Without `has_codes`, it passes the codes that are not listed too."""
        self._has_codes = has_codes
        self.rulebook = rulebook
        self.characters = characters
        self._rules = rules
        self._released = patterns_for(characters).released
        self._gap = patterns_for(characters).gap
        self._padded = re.compile(re.escape(characters.terminator) + b"[^A-Z]")
        self._is_wide = codec == "utf-8" and bool(characters.release)
        self._narrow: dict[bytes, bytes] = {}
        self._patterns: dict[bytes, Pattern] = {}
        self.undated: set[str] = set()  # tags of segments in which only codes depend on digits
        self._lenient: dict[tuple[object, ...], Matcher] = {}
        self._variants: dict[SegmentSpec, Matcher] = {}
        self._element_matchers: dict[bytes, list[Matcher]] = {}
        self._verdicts: dict[bytes, str] = {}  # most segments of a large file recur to the letter
        self._plain = bytes(
            byte
            for byte in range(256)
            if byte not in characters.special
            and not rules.problems(bytes([byte]).decode(codec, "ignore") or "\0", None)
        )

    def split(self, text: bytes) -> list[bytes]:
        """The segments in unwrapped text that starts with one, each as `single` gives it."""
        segments = self.single(text).split(self.characters.terminator)
        if self._padded.search(text):
            segments = [segment[self._gap_end(segment) :] for segment in segments]
        return segments if segments[-1] else segments[:-1]

    def _gap_end(self, segment: bytes) -> int:
        gap = self._gap.match(segment)
        return gap.end() if gap else 0

    def single(self, text: bytes) -> bytes:
        """With each released or multi-byte character as one byte, so that lengths are right."""
        release = self.characters.release
        needs_care = (release and release[0] in text) or self.characters.shifts
        text = self._released.sub(self._unreleased, text) if needs_care else text
        return _WIDE.sub(self._narrowed, text) if self._is_wide and not text.isascii() else text

    def _narrowed(self, match: re.Match[bytes]) -> bytes:
        if (written := match[0]) not in self._narrow:
            character = written.decode("utf-8", "surrogateescape")
            is_sound = len(character) == 1 and not self._rules.problems(character, None)
            self._narrow[written] = self.characters.release if is_sound else _NEVER_VALID
        return self._narrow[written]

    def _unreleased(self, match: re.Match[bytes]) -> bytes:
        character = match[1].decode("latin-1")
        is_sound = character and match[1] in self.characters.special
        is_sound = is_sound and self._rules.charset.holds(character)
        return self.characters.release if is_sound else _NEVER_VALID

    def passed_tags(self, segments: list[bytes]) -> list[str]:
        """The tag of each segment that passes, and "" for each that needs examining."""
        verdicts = self._verdicts
        if len(verdicts) > _REMEMBERED:
            verdicts = self._verdicts = {}
        new = sorted(set(segments).difference(verdicts))
        while new:
            head = new[-1][:3]
            alike = new[(first := bisect_left(new, head)) :]
            del new[first:]
            passing = [*pattern.passing(alike)] if (pattern := self._pattern(head)) else []
            found = dict.fromkeys(passing, head.decode("latin-1"))
            verdicts |= found if len(found) == len(alike) else dict.fromkeys(alike, "") | found
        return list(map(verdicts.__getitem__, segments))

    def passes(self, segment: bytes) -> bool:
        return bool(self._verdicts.get(segment) or self.passed_tags([segment])[0])

    def passed_apart_from(self, element: int, component: int | None, segment: bytes) -> str:
        """The tag, if nothing but the format or the code of that value fails the segment."""
        key = tag, _, _ = segment[:3].decode("latin-1"), element, component
        if (matches := self._lenient.get(key)) is None:
            layout = _without_rules_at(self.rulebook.binding_segment(tag), element, component)
            matches = self._lenient[key] = self.for_variant(layout) if layout else _never
        return tag if matches(segment) else ""

    def for_variant(self, layout: SegmentSpec) -> Matcher:
        """Passes the segments that are plainly valid as that variant of a guide."""
        if layout not in self._variants:
            self._variants[layout] = self._builder().for_segment(layout.tag, layout).passes
        return self._variants[layout]

    def has_right_formats(self, segment: bytes) -> bool:
        """Whether it would pass if all its codes were listed."""
        pattern = self._pattern(segment[:3])
        return bool(pattern and pattern.has_formats(segment))

    def only_suspect(self, segment: bytes) -> int | None:
        """The position of the one element that keeps a segment from passing, if there is one."""
        tag, *elements = segment.split(self.characters.element)
        if (matchers := self._element_matchers.get(tag)) is None:
            layout = self.rulebook.binding_segment(tag.decode("latin-1"))
            specs = layout.elements if layout else ()
            matchers = [self._builder().for_element(each).passes for each in specs]
            self._element_matchers[tag] = matchers
        if not 0 < len(elements) <= len(matchers) or not elements[-1]:
            return None
        filled = elements + [b""] * (len(matchers) - len(elements))
        failing = [at for at, passes in enumerate(map(call, matchers, filled)) if not passes]
        if len(failing) != 1 or failing[0] >= len(elements):
            return None
        last = elements[failing[0]][-1:]  # a trailing separator is a fault of the segment
        return None if last and last in self.characters.separators else failing[0] + 2

    def _builder(self) -> PatternBuilder:
        return PatternBuilder(
            self.rulebook, self.characters, self._rules, self._plain, has_codes=self._has_codes
        )

    def _pattern(self, head: bytes) -> Pattern | None:
        if head not in self._patterns and TAG.fullmatch(tag := head.decode("latin-1")):
            builder = self._builder()
            self._patterns[head] = builder.for_segment(tag, self.rulebook.binding_segment(tag))
            self.undated.update([tag] if tag.isalpha() and not builder.has_dates else [])
        return self._patterns.get(head)


def _never(_segment: bytes) -> bool:
    return False


def _without_rules_at(
    layout: SegmentSpec | None, position: int, component: int | None
) -> SegmentSpec | None:
    """None unless a single value stands there, by which no other is judged."""
    element = layout.element(position) if layout else None
    spec = element.component(component) if element and component else element
    if not (layout and element and spec) or spec.components or spec.id == DATE_FORMAT_ID:
        return None
    free = ElementSpec("", "", spec.is_mandatory)
    if component and element.components:
        free = replace(element, components=_with(element.components, component, free))
    return replace(layout, elements=_with(layout.elements, position - 1, free))


def _with(
    specs: tuple[ElementSpec, ...], number: int, spec: ElementSpec
) -> tuple[ElementSpec, ...]:
    return *specs[: number - 1], spec, *specs[number:]


_kept_sieve = lru_cache(maxsize=32)(Sieve)


def sieve_for(interchange: Interchange, rulebook: Rulebook, *, has_codes: bool = True) -> Sieve:
    rules, codec = ValueRules.of(interchange), interchange.tokenizer.codec
    return _kept_sieve(rulebook, interchange.characters, rules, codec, has_codes)
