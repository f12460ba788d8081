"""A layout as a bytes pattern that matches only what is plainly valid."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import contains

from contrl_viewer.check.segments import DATE_FORMAT_ID, DATE_ID, DATE_PARTS, DATE_TAG
from contrl_viewer.check.values import DATE_PICTURES, SERVICE_DATE, SERVICE_TIME, ValueRules
from contrl_viewer.directory.model import ElementSpec, Format, SegmentSpec
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters, any_of

Matcher = Callable[[bytes], object]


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


class Pattern:
    def __init__(self, formats: bytes, code_lists: list[set[bytes | None]]) -> None:
        """`code_lists` holds what each group of `formats` may be."""
        self.has_formats = fullmatch = re.compile(formats).fullmatch

        @lru_cache(maxsize=1024)
        def are_listed(codes: tuple[bytes | None, ...]) -> bool:
            return all(map(contains, code_lists, codes))

        def passes(text: bytes) -> bool:
            return (match := fullmatch(text)) is not None and are_listed(match.groups())

        self.passes: Matcher = passes if code_lists else fullmatch


class PatternBuilder:
    def __init__(
        self,
        rulebook: Rulebook,
        characters: ServiceCharacters,
        rules: ValueRules,
        plain: bytes,
    ) -> None:
        """Good for one pattern. `plain` holds the bytes that are valid in a value as they stand."""
        self._rulebook, self._characters, self._rules, self._plain = (
            rulebook,
            characters,
            rules,
            plain,
        )
        self._element = re.escape(characters.element)
        self._component = re.escape(characters.component)
        self._text = any_of(plain + characters.release)
        self._code_lists: list[set[bytes | None]] = []

    def for_segment(self, tag: str, layout: SegmentSpec | None) -> Pattern:
        return Pattern(self._segment(tag.encode(), layout), self._code_lists)

    def for_element(self, spec: ElementSpec) -> Pattern:
        return Pattern(_optional(self._occurrence(spec), spec.is_mandatory), self._code_lists)

    def _segment(self, tag: bytes, layout: SegmentSpec | None) -> bytes:
        no_trailing_separator = b"(?<!%s)" % any_of(self._characters.separators)
        if layout is None:
            value = self._formatted(None)
            element = b"(?:(?:%s)?%s)*%s" % (value, self._component, value)
            if tag == DATE_TAG.encode():
                tag += b"(?=%s%s)" % (self._element, self._date_guard(DATE_PARTS))
            return b"%s(?:%s(?:%s)?)*%s" % (tag, self._element, element, no_trailing_separator)
        parts = [(self._occurrence(spec), spec.is_mandatory) for spec in layout.elements]
        return tag + _sequence(parts, self._element) + no_trailing_separator

    def _occurrence(self, spec: ElementSpec) -> bytes:
        if not spec.components:
            return self._value(spec)
        first, *others = [(self._value(part), part.is_mandatory) for part in spec.components]
        pattern = _optional(*first) + _sequence(others, self._component)
        ids = [part.id for part in spec.components]
        if DATE_ID in ids and DATE_FORMAT_ID in ids:
            pattern = self._date_guard(ids) + pattern
        # It must hold something, and must not end in a separator.
        return b"%s(?<!%s)" % (pattern, any_of(self._characters.separators))

    def _date_guard(self, ids: Sequence[str]) -> bytes:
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
            self._code_lists.append({None, *map(str.encode, codes)})
            return b"(%s)" % self._formatted(spec.format)
        return self._formatted(spec.format)

    def _formatted(self, form: Format | None) -> bytes:
        if form is None:
            return self._text + b"++(?<! )"
        length = b"{%d}" % form.length if form.is_fixed else b"{1,%d}+(?<! )" % form.length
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
