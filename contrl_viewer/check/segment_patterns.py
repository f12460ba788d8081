"""The fast path: one bytes pattern for each layout, which lets plainly valid segments pass.

A pattern may fail a valid segment, which is then examined in full. It never passes a segment
that `segment_faults` would object to; a property test holds the two together.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, pairwise, repeat
from operator import call

from contrl_viewer.check.pattern_builder import Matcher, Pattern, PatternBuilder
from contrl_viewer.check.values import ValueRules
from contrl_viewer.directory.model import SegmentSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters, patterns_for
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, unwatched

_REMEMBERED = 2000
_BATCH_BYTES, _BATCH_SEGMENTS = 1 << 15, 1024
_NEVER_VALID = b"\x7f"
_WIDE = re.compile(rb"[\xc2-\xf4][\x80-\xbf]{1,3}")


class SegmentPatterns:
    def __init__(
        self,
        rulebook: Rulebook,
        characters: ServiceCharacters,
        rules: ValueRules,
        codec: str,
    ) -> None:
        self.rulebook = rulebook
        self.characters = characters
        self._rules = rules
        self._released = patterns_for(characters).released
        self._gap = patterns_for(characters).gap
        self._padded = re.compile(re.escape(characters.terminator) + b"[^A-Z]")
        self._is_wide = codec == "utf-8" and bool(characters.release)
        self._narrow: dict[bytes, bytes] = {}
        self._pattern = lru_cache(maxsize=_REMEMBERED)(self._new_pattern)
        self._element_matchers = cache(self._new_element_matchers)
        self.for_variant = cache(self._new_variant)
        # Most segments of a large file recur to the letter.
        self.passed_tag = lru_cache(maxsize=_REMEMBERED)(self._passed_tag)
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

    def _passed_tag(self, segment: bytes) -> str:
        """The tag of a segment that passes, and "" for one that needs examining."""
        tag, pattern = self._pattern(segment[:3])
        return tag if pattern and pattern.passes(segment) else ""

    def suspect_elements(self, segment: bytes, layout: SegmentSpec) -> list[int]:
        """The positions that need examining in a segment that does not pass."""
        written = chain(self.single(segment).split(self.characters.element)[1:], repeat(b""))
        passed = map(call, self._element_matchers(layout), written)
        return [1, *(position for position, passes in enumerate(passed, 2) if not passes)]

    def _new_element_matchers(self, layout: SegmentSpec) -> list[Matcher]:
        return [self._builder().for_element(each).passes for each in layout.elements]

    def passes(self, segment: bytes) -> bool:
        return bool(self.passed_tag(segment))

    def has_right_formats(self, segment: bytes) -> bool:
        """Whether it would pass if all its codes were listed."""
        _tag, pattern = self._pattern(segment[:3])
        return bool(pattern and pattern.has_formats(segment))

    def _new_variant(self, layout: SegmentSpec) -> Matcher:
        """Passes the segments that are plainly valid as that variant of a guide."""
        return self._builder().for_segment(layout.tag, layout).passes

    def _new_pattern(self, head: bytes) -> tuple[str, Pattern | None]:
        if not TAG.fullmatch(tag := head.decode("latin-1")):
            return "", None
        return tag, self._builder().for_segment(tag, self.rulebook.binding_segment(tag))

    def _builder(self) -> PatternBuilder:
        return PatternBuilder(self.rulebook, self.characters, self._rules, self._plain)

    def texts_of(self, message: Message, progress: Progress = unwatched) -> Iterator[list[bytes]]:
        """Its segments as `single` gives them, some at a time."""
        interchange, start, stop = message.interchange, message.start, message.stop
        tokenizer = interchange.tokenizer
        if self.characters.ends_at_line_break or (
            interchange.objects and interchange.objects_in(message.extent)
        ):
            for segment in interchange.segments_in(message.extent):
                progress((segment.start - start) / (stop - start))
                yield [self.single(tokenizer.unwrapped(*segment.span))]
        elif stop - start < _BATCH_BYTES:
            yield self.split(tokenizer.unwrapped(start, stop))
        else:
            for edges in pairwise([*message.segment_starts[::_BATCH_SEGMENTS], stop]):
                progress((edges[0] - start) / (stop - start))
                yield self.split(tokenizer.unwrapped(*edges))


_kept_patterns = lru_cache(maxsize=32)(SegmentPatterns)


def segment_patterns(interchange: Interchange, rulebook: Rulebook) -> SegmentPatterns:
    rules, codec = ValueRules.of(interchange), interchange.tokenizer.codec
    return _kept_patterns(rulebook, interchange.characters, rules, codec)
