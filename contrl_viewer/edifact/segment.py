"""A segment and its parts, each a byte range that is split only when asked."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from contrl_viewer.edifact.characters import LINE_BREAKS, PADDING
from contrl_viewer.edifact.tokenizer import Span, Tokenizer

Values = list[list[list[str]]]
"""A segment's text by element, occurrence and component. The tag is the first element."""

TAG = re.compile(r"[A-Z][A-Z0-9]{2}")
SECURITY_TAGS = frozenset({"USA", "USC", "USD", "USH", "USR", "UST", "USU"})
_TAG_REACH = 64  # a longer "tag" is junk, and need not be read to its end


@dataclass(slots=True)
class Field:
    """An element, one of its occurrences, or a component."""

    tokenizer: Tokenizer
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def value(self) -> str:
        return self.tokenizer.value(self.start, self.end)

    @property
    def is_empty(self) -> bool:
        separators = self.tokenizer.characters.separators
        return self.start == self.end or not self.tokenizer.unwrapped(self.start, self.end).strip(
            separators
        )

    @property
    def occurrences(self) -> "Parts":
        return Parts(self.tokenizer, self.span, self.tokenizer.characters.repetition)

    @property
    def components(self) -> "Parts":
        return Parts(self.tokenizer, self.span, self.tokenizer.characters.component)


class Parts:
    """The fields between separators, numbered from 1 as a CONTRL numbers them."""

    __slots__ = ("_tokenizer", "cuts")

    def __init__(self, tokenizer: Tokenizer, span: Span, separator: bytes) -> None:
        self._tokenizer = tokenizer
        self.cuts: Sequence[int] = tokenizer.cuts(span.start, span.end, separator)

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def __iter__(self) -> Iterator[Field]:
        return (self.at(number) for number in range(1, len(self) + 1))

    @property
    def used(self) -> int:
        """The number of the last part that is not empty."""
        start, characters = self.cuts[0] + 1, self._tokenizer.characters
        text = self._tokenizer.data[start : self.cuts[-1]].rstrip(
            characters.separators + LINE_BREAKS
        )
        return bisect_left(self.cuts, start + len(text)) if text else 0

    def at(self, number: int) -> Field:
        """The part with that number; past the last, an empty field where it would go."""
        if number > len(self):
            return Field(self._tokenizer, self.cuts[-1], self.cuts[-1])
        span = self._tokenizer.trimmed(self.cuts[number - 1] + 1, self.cuts[number])
        return Field(self._tokenizer, *span)


class Segment:
    """`end` leaves out the terminator, and `stop` takes it in."""

    __slots__ = ("_elements", "end", "is_terminated", "start", "stop", "tokenizer")

    def __init__(self, tokenizer: Tokenizer, start: int, limit: int) -> None:
        self.tokenizer = tokenizer
        self.start = start
        end = tokenizer.body_end(start, limit)
        self.is_terminated = end < limit
        self.stop = end + 1 if end < limit else limit
        if tokenizer.characters.terminators_lost:
            end = start + len(tokenizer.data[start:end].rstrip(PADDING + b"\r"))
        while end > start and tokenizer.data[end - 1] in LINE_BREAKS:
            end -= 1
        self.end = end
        self._elements: Parts | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Segment) and (
            other.tokenizer is self.tokenizer and other.start == self.start
        )

    def __hash__(self) -> int:
        return self.start

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def written(self) -> str:
        return self.tokenizer.written(self.start, self.end)

    @property
    def tag(self) -> str:
        """Without the nesting counters that may follow it before syntax 4."""
        characters = self.tokenizer.characters
        head = self.tokenizer.data[self.start : self.start + 4]
        if head[3:] == characters.element and head[:3].isalnum():
            return head[:3].decode()
        head = self.tokenizer.unwrapped(self.start, min(self.end, self.start + _TAG_REACH))
        tag = head.partition(characters.element)[0].partition(characters.component)[0]
        return self.tokenizer.decode(tag)

    @property
    def elements(self) -> Parts:
        if self._elements is None:
            self._elements = Parts(self.tokenizer, self.span, self.tokenizer.characters.element)
        return self._elements

    @property
    def has_trailing_separator(self) -> bool:
        """At its end, or at that of an element."""
        tokenizer, characters = self.tokenizer, self.tokenizer.characters
        text, element = tokenizer.unwrapped(self.start, self.end), characters.element
        if characters.release in text or characters.shifts:
            text = tokenizer.patterns.released.sub(b"x", text)
        text += element
        return (
            text.endswith(element * 2)
            or characters.component + element in text
            or bool(characters.repetition and characters.repetition + element in text)
        )

    def values(self) -> Values:
        characters = self.tokenizer.characters
        text = self.tokenizer.unwrapped(self.start, self.end)
        if text.isascii() and self.tokenizer.is_plain(text):
            component = characters.component.decode("latin-1")
            elements = text.decode().split(characters.element.decode("latin-1"))
            return [[element.split(component)] for element in elements]
        return [
            [[part.value for part in each.components] for each in element.occurrences]
            for element in self.elements
        ]

    def span_of(self, element: int, component: int | None, occurrence: int | None) -> Span:
        """Of that part; empty, where it would go, if there is none."""
        tokenizer = self.tokenizer
        text = tokenizer.data[self.start : self.end]
        if not occurrence and tokenizer.is_plain(text):
            start, characters = self.start, tokenizer.characters
            for number, separator in (
                (element, characters.element),
                (component, characters.component),
            ):
                if number:
                    parts = text.split(separator, number)
                    if number > len(parts):
                        return Span(start + len(text), start + len(text))
                    start += sum(map(len, parts[: number - 1])) + number - 1
                    text = parts[number - 1]
            return Span(start, start + len(text) if text.strip(characters.component) else start)
        field = self.elements.at(element)
        if occurrence or component:
            field = field.occurrences.at(occurrence or 1)
        if component:
            field = field.components.at(component)
        return Span(field.start, field.start) if field.is_empty else field.span

    def components(self, element: int) -> list[str]:
        """The components of the element's first occurrence."""
        return [part.value for part in self.elements.at(element).occurrences.at(1).components]

    def value(self, element: int, component: int = 1) -> str:
        return self.tokenizer.value(*self.span_of(element, component, None))


def components_in(values: Values, element: int) -> list[str]:
    return values[element - 1][0] if element <= len(values) else [""]


def value_in(values: Values, element: int, component: int = 1) -> str:
    components = components_in(values, element)
    return components[component - 1] if component <= len(components) else ""


@lru_cache(maxsize=1024)
def as_number(text: str) -> int | None:
    """A count or position; None unless it is plain digits."""
    digits = text.strip()
    is_number = digits.isascii() and digits.isdigit() and len(digits) <= 40
    return int(digits) if is_number else None
