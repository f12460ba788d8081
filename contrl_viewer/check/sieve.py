"""The fast path: one bytes pattern for each layout, which lets plainly valid segments pass.

A pattern may fail a valid segment, which is then examined in full. It never passes a segment
that `segment_faults` would object to; a property test holds the two together.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import filterfalse
from operator import call, contains

from contrl_viewer.check.segments import DATE_FORMAT_ID, DATE_ID
from contrl_viewer.check.values import DATE_PICTURES, SERVICE_DATE, SERVICE_TIME, ValueRules
from contrl_viewer.directory.model import ElementSpec, Format, SegmentSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters, any_of, patterns_for
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.segment import TAG

Matcher = Callable[[bytes], object]
_REMEMBERED = 20_000
_NEVER_VALID = b"\x7f"

# Every real day but 29 February, which takes the slow path.
_MONTH_AND_DAY = (
    rb"(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
)
_PICTURE_PARTS = (
    ("CCYY", rb"[12]\d{3}"),
    ("YY", rb"\d\d"),
    ("MMDD", _MONTH_AND_DAY),
    ("HHMM", rb"(?:[01]\d|2[0-3])[0-5]\d"),
    ("SS", rb"[0-5]\d"),
)


class Sieve:
    def __init__(
        self, rulebook: Rulebook, characters: ServiceCharacters, rules: ValueRules, codec: str
    ) -> None:
        self.rulebook = rulebook
        self.characters = characters
        self._rules = rules
        self._released = patterns_for(characters).released
        self._gap = patterns_for(characters).gap
        self._padded = re.compile(re.escape(characters.terminator) + b"[^A-Z]")
        self._matchers: dict[bytes, tuple[str, Matcher]] = {}
        self._variants: dict[SegmentSpec, Matcher] = {}
        self._formats: dict[bytes, Matcher] = {}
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
        """With each released service character as one byte, so that lengths are right."""
        release = self.characters.release
        needs_care = (release and release in text) or self.characters.shifts
        return self._released.sub(self._unreleased, text) if needs_care else text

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
        for segment in filterfalse(verdicts.__contains__, segments):
            tag, matches = self._matchers.get(segment[:3]) or self._compile(segment[:3])
            verdicts[segment] = tag if matches(segment) else ""
        return list(map(verdicts.__getitem__, segments))

    def passes(self, segment: bytes) -> bool:
        return bool(self.passed_tags([segment])[0])

    def for_variant(self, layout: SegmentSpec) -> Matcher:
        """Passes the segments that are plainly valid as that variant of a guide."""
        if layout not in self._variants:
            builder = self._builder()
            pattern = re.compile(builder.segment(layout.tag.encode(), layout))
            self._variants[layout] = _with_codes(pattern, builder.code_lists)
        return self._variants[layout]

    def has_right_formats(self, segment: bytes) -> bool:
        """Whether it would pass if all its codes were listed."""
        head = segment[:3]
        return self.passes(segment) or (
            head in self._formats and bool(self._formats[head](segment))
        )

    def only_suspect(self, segment: bytes) -> int | None:
        """The position of the one element that keeps a segment from passing, if there is one."""
        tag, *elements = segment.split(self.characters.element)
        if (matchers := self._element_matchers.get(tag)) is None:
            layout = self.rulebook.binding_segment(tag.decode("latin-1"))
            matchers = [*map(self._element_matcher, layout.elements if layout else ())]
            self._element_matchers[tag] = matchers
        if not 0 < len(elements) <= len(matchers) or not elements[-1]:
            return None
        filled = elements + [b""] * (len(matchers) - len(elements))
        failing = [at for at, passes in enumerate(map(call, matchers, filled)) if not passes]
        if len(failing) != 1 or failing[0] >= len(elements):
            return None
        last = elements[failing[0]][-1:]  # a trailing separator is a fault of the segment
        return None if last and last in self.characters.separators else failing[0] + 2

    def _builder(self) -> "_PatternBuilder":
        return _PatternBuilder(self.rulebook, self.characters, self._rules, self._plain)

    def _element_matcher(self, spec: ElementSpec) -> Matcher:
        builder = self._builder()
        pattern = re.compile(_optional(builder.occurrence(spec), spec.is_mandatory))
        return _with_codes(pattern, builder.code_lists)

    def _compile(self, head: bytes) -> tuple[str, Matcher]:
        tag = head.decode("latin-1")
        if not TAG.fullmatch(tag):
            return tag, lambda _segment: False
        builder = self._builder()
        pattern = re.compile(builder.segment(head, self.rulebook.binding_segment(tag)))
        self._formats[head] = pattern.fullmatch
        return self._matchers.setdefault(head, (tag, _with_codes(pattern, builder.code_lists)))


def _with_codes(pattern: re.Pattern[bytes], code_lists: list[set[bytes | None]]) -> Matcher:
    fullmatch = pattern.fullmatch

    def matches(text: bytes) -> bool:
        match = fullmatch(text)
        return match is not None and all(map(contains, code_lists, match.groups()))

    return matches if code_lists else fullmatch


class _PatternBuilder:
    def __init__(
        self, rulebook: Rulebook, characters: ServiceCharacters, rules: ValueRules, plain: bytes
    ) -> None:
        """`plain` holds the bytes that are valid in a value as they stand."""
        self._rulebook, self._characters, self._rules, self._plain = (
            rulebook,
            characters,
            rules,
            plain,
        )
        self._element = re.escape(characters.element)
        self._component = re.escape(characters.component)
        self._text = any_of(plain + characters.release)
        self.code_lists: list[set[bytes | None]] = []  # what each group of the pattern may hold

    def segment(self, tag: bytes, layout: SegmentSpec | None) -> bytes:
        no_trailing_separator = b"(?<!%s)" % any_of(self._characters.separators)
        if layout is None:
            element = b"(?:%s*+%s)*%s++" % (self._text, self._component, self._text)
            return b"%s(?:%s(?:%s)?)*%s" % (tag, self._element, element, no_trailing_separator)
        parts = [(self.occurrence(spec), spec.is_mandatory) for spec in layout.elements]
        return tag + _sequence(parts, self._element) + no_trailing_separator

    def occurrence(self, spec: ElementSpec) -> bytes:
        if not spec.components:
            return self._value(spec)
        first, *others = [(self._value(part), part.is_mandatory) for part in spec.components]
        pattern = _optional(*first) + _sequence(others, self._component)
        ids = [part.id for part in spec.components]
        if DATE_ID in ids and DATE_FORMAT_ID in ids:
            pattern = self._date_guard(ids) + pattern
        # It must hold something, and must not end in a separator.
        return b"%s(?<!%s)" % (pattern, any_of(self._characters.separators))

    def _date_guard(self, ids: list[str]) -> bytes:
        """A look-ahead: either the format is not one that we check, or the date fits it."""
        date_at, format_at = ids.index(DATE_ID), ids.index(DATE_FORMAT_ID)
        if format_at != date_at + 1:
            return b"(?!)"
        skipped = b"%s*+%s" % (self._text, self._component)
        checked = b"(?:%s)" % "|".join(DATE_PICTURES).encode()
        fitting = b"|".join(
            self._date(picture) + self._component + code.encode()
            for code, picture in DATE_PICTURES.items()
        )
        unchecked = b"(?!(?:%s){%d}%s)" % (skipped, format_at, checked)
        return b"(?:%s|(?=(?:%s){%d}(?:%s)))" % (unchecked, skipped, date_at, fitting)

    def _date(self, picture: str) -> bytes:
        pattern = b""
        for letters, part in (*_PICTURE_PARTS, ("ZZZ", self._text + b"{3}")):
            if picture.startswith(letters):
                pattern, picture = pattern + part, picture.removeprefix(letters)
        return pattern

    def _value(self, spec: ElementSpec) -> bytes:
        if spec.is_unused:
            return b"(?!)"
        if spec.id in (SERVICE_DATE, SERVICE_TIME) and spec.format:
            is_date = spec.id == SERVICE_DATE
            return self._date("CCYYMMDD"[-spec.format.length :] if is_date else "HHMM")
        if codes := self._rulebook.closed_codes(spec):
            self.code_lists.append({None, *map(str.encode, codes)})
            return b"(%s)" % self._formatted(spec.format)
        return self._formatted(spec.format)

    def _formatted(self, form: Format | None) -> bytes:
        if form is None:
            return self._text + b"++"
        length = b"{%d}" % form.length if form.is_fixed else b"{1,%d}+" % form.length
        if form.kind == "an":
            return self._text + length
        if form.kind == "a":
            return any_of(self._plain.translate(None, b"0123456789")) + length
        if form.is_fixed:
            return rb"\d" + length
        marks = bytes(set(self._rules.decimal_marks.encode()) & set(self._plain))
        sign = b"-?" if b"-" in self._plain else b""
        short_enough = rb"(?![\d%s]{%d})" % (marks, form.length + 2)
        return rb"%s(?:%s\d++%s\d++|\d%s)" % (sign, short_enough, any_of(marks), length)


def _optional(pattern: bytes, is_mandatory: bool) -> bytes:
    return (b"(?:%s)" if is_mandatory else b"(?:%s)?") % pattern


def _sequence(parts: list[tuple[bytes, bool]], separator: bytes) -> bytes:
    """Each part behind a separator. The sequence may stop once nothing mandatory is left."""
    rest, is_needed = b"", False
    for pattern, is_mandatory in reversed(parts):
        is_needed = is_needed or is_mandatory
        rest = _optional(separator + _optional(pattern, is_mandatory) + rest, is_needed)
    return rest


kept_sieve = lru_cache(maxsize=32)(Sieve)


def sieve_for(interchange: Interchange, rulebook: Rulebook) -> Sieve:
    return kept_sieve(
        rulebook, interchange.characters, ValueRules.of(interchange), interchange.tokenizer.codec
    )
