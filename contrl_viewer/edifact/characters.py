"""The service characters of an interchange, and the byte patterns that follow from them."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

LINE_BREAKS = b"\r\n"
BYTE_ORDER_MARK = b"\xef\xbb\xbf"
PADDING = b" \t\0\x0c\x1a"
WRAP = rb"[\r\n]*+"  # a file wrapped at a fixed width may break between any two bytes


@dataclass(frozen=True, slots=True)
class ServiceCharacters:
    """Each is one byte, or empty where the interchange has no such character."""

    component: bytes = b":"
    element: bytes = b"+"
    decimal: bytes = b""
    release: bytes = b"?"
    repetition: bytes = b""
    terminator: bytes = b"'"
    terminators_lost: bool = False  # line ends stand in for them, and cannot be released
    shifts: bool = False  # in ISO 2022, no byte of a double-byte character is a service character

    @property
    def separators(self) -> bytes:
        return self.component + self.element + self.repetition

    @property
    def special(self) -> bytes:
        """What a value can hold only behind the release character."""
        return self.separators + self.release + self.terminator

    @property
    def ends_at_line_break(self) -> bool:
        return self.terminator in LINE_BREAKS

    @property
    def ignored(self) -> bytes:
        """The line breaks that mean nothing inside a segment."""
        return LINE_BREAKS.replace(self.terminator, b"")


LEVEL_B = ServiceCharacters(component=b"\x1f", element=b"\x1d", release=b"", terminator=b"\x1c")


def any_of(characters: bytes) -> bytes:
    return b"[" + _as_ranges(characters) + b"]" if characters else b"(?!)"


def none_of(characters: bytes) -> bytes:
    return b"[^" + _as_ranges(characters) + b"]"


def _as_ranges(characters: bytes) -> bytes:
    """A whole character set, spelt out for every value of a segment, is slow to compile."""
    members = set(characters)
    firsts = sorted(byte for byte in members if byte - 1 not in members)
    lasts = sorted(byte for byte in members if byte + 1 not in members)
    return b"".join(
        rb"\x%02x" % first if first == last else rb"\x%02x-\x%02x" % (first, last)
        for first, last in zip(firsts, lasts, strict=True)
    )


def wrappable(text: bytes) -> bytes:
    return WRAP.join(re.escape(bytes([byte])) for byte in text)


class Patterns:
    """Every pattern runs in linear time: nothing in them backtracks."""

    def __init__(self, characters: ServiceCharacters) -> None:
        terminator, release = characters.terminator, characters.release
        skip = any_of(characters.ignored) + b"*+"
        target = none_of(terminator) if characters.terminators_lost else b"."
        released = any_of(release) + skip + target + b"?"
        escape = b"\x1b" * characters.shifts
        # From the escape sequence that selects a double-byte set up to the next one.
        shifted = rb"\x1b%s\$%s(?:\(%s)?[@-D](?:%s[!-~]%s[!-~])*+(?=%s\x1b)" % ((skip,) * 6)
        opaque = rb"(?:%s|%s|\x1b)" % (released, shifted) if escape else released

        def run_up_to(stop: bytes) -> bytes:
            plain = none_of(stop + release + escape) + b"*+"
            return b"%s(?:%s%s)*+" % (plain, opaque, plain)

        # Between segments: blanks, "\r\n" written out, a mail's quote marks, no-break spaces
        # and the byte order mark of an appended file.
        blank = (PADDING + b">").translate(None, characters.special) + LINE_BREAKS
        gap = rb"(?:%s|\\[rn]|\xc2\xa0|%s)*+" % (any_of(blank + b"\xa0") + b"++", BYTE_ORDER_MARK)
        body = run_up_to(terminator)
        after_tag = any_of(characters.element + characters.component + terminator)

        self.gap = _compiled(gap)
        self.segment = _compiled(b"(?=.)%s%s?%s" % (body, re.escape(terminator), gap))
        self.segments = cache(
            lambda count: _compiled(b"(?:%s){%d}+" % (self.segment.pattern, count))
        )
        # The group holds what is data whatever it looks like.
        self.released = _compiled(
            b"(?:%s|(?=%s))(%s|.?)" % (any_of(release), shifted, shifted)
            if escape
            else any_of(release) + b"(.?)"
        )
        self.service = _compiled(b"%s|%s" % (opaque, any_of(characters.separators + terminator)))
        self.runs = {
            separator: _compiled(run_up_to(separator))
            for separator in (
                characters.element,
                characters.component,
                characters.repetition,
                terminator,
            )
            if separator
        }
        self.segment_like = _compiled(
            rb"[A-Z]%s(?:[A-Z0-9]%s){0,2}(?:%s|\Z)" % (skip, skip, after_tag)
        )
        self.envelope = _compiled(_envelope(characters, skip, after_tag))


def _envelope(characters: ServiceCharacters, skip: bytes, after_tag: bytes) -> bytes:
    """An envelope tag, or as one match the commonest pair: a plain UNT with the UNH after it.

    The groups of such a joint are the gap between the two, the reference and the identifier.
    Starting at the letter U is several times quicker than trying every terminator.
    """
    terminator, element = re.escape(characters.terminator), re.escape(characters.element)
    printable = bytes(range(0x20, 0x7F))
    plain = printable.translate(None, characters.special)
    ended = none_of(characters.release + LINE_BREAKS) + terminator
    after_segment = rb"(?:(?<=%sU)|(?<=%s\nU)|(?<=%s\r\nU))" % (ended, ended, ended)
    joint = rb"NT%s%s{0,80}+%s([\r\n]*+)UNH%s(%s*+)%s(%s++)(?=%s)" % (
        element,
        any_of(plain + characters.element),
        terminator,
        element,
        any_of(plain),
        element,
        any_of(plain + characters.component),
        any_of(characters.element + characters.terminator),
    )
    single = rb"%s(?:N%s(?:[AB]|[GHTEZOP](?=%s(?:%s|\Z)))|S%sD(?=%s%s))" % (
        *(skip, skip, skip, after_tag),
        *(skip, skip, after_tag),
    )
    return rb"U(?=[NS\r\n])(?:(?=NT)%s%s|%s)" % (after_segment, joint, single)


def _compiled(pattern: bytes) -> re.Pattern[bytes]:
    return re.compile(pattern, re.DOTALL)


@lru_cache(maxsize=64)
def patterns_for(characters: ServiceCharacters) -> Patterns:
    return Patterns(characters)
