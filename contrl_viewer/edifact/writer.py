"""Writing segments."""

from collections.abc import Sequence
from itertools import pairwise

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.segment import Values
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.wording import quoted


def values_of(*elements: str | list[str]) -> Values:
    """Values for a segment in which nothing repeats."""
    return [[[element] if isinstance(element, str) else element] for element in elements]


def released(value: str, characters: ServiceCharacters) -> str:
    special = characters.special.decode("latin-1")
    release = characters.release.decode("latin-1")
    if not any(character in value for character in special):
        return value
    if not release:
        raise InputError(f"{quoted(value)} cannot be written without a release character.")
    return "".join(release + each if each in special else each for each in value)


def write_value(value: str, characters: ServiceCharacters, codec: str) -> bytes:
    """Released after encoding, since a byte of a wide character can be a service character."""
    encoded = value.encode(codec, "surrogateescape")
    return released(encoded.decode("latin-1"), characters).encode("latin-1")


def with_value(
    segment: bytes, numbers: Sequence[int], value: bytes, characters: ServiceCharacters
) -> bytes:
    """A segment, given without its terminator, with one written value replaced.

    `numbers` are its element, occurrence and component. No other byte changes, except for the
    separators that the value needs, or leaves trailing.
    """

    def put(text: bytes, levels: list[tuple[bytes, int]]) -> bytes:
        if not levels:
            return value
        separator, number = levels[0]
        cuts = Tokenizer(text, characters).cuts(0, len(text), separator)
        parts = [text[before + 1 : after] for before, after in pairwise(cuts)]
        parts += [b""] * (number - len(parts))
        old = parts[number - 1]
        parts[number - 1] = new = put(old, levels[1:])
        while not new and parts and not parts[-1] and not any(parts[number:]):
            parts.pop()
        return text if new == old else separator.join(parts)

    separators = characters.element, characters.repetition, characters.component
    return put(segment, list(zip(separators, numbers, strict=True)))


def write_segment(values: Values, characters: ServiceCharacters) -> str:
    """The segment with its terminator, and without trailing empty parts."""

    def joined(parts: list[str], separator: bytes) -> str:
        while parts and not parts[-1]:
            parts.pop()
        return separator.decode("latin-1").join(parts if separator else parts[:1])

    elements = [
        joined(
            [
                joined([released(value, characters) for value in each], characters.component)
                for each in element
            ],
            characters.repetition,
        )
        for element in values
    ]
    return joined(elements, characters.element) + characters.terminator.decode("latin-1")


def write_advice(characters: ServiceCharacters) -> str:
    advice = (
        characters.component,
        characters.element,
        characters.decimal or b".",
        characters.release or b" ",
        characters.repetition or b" ",
        characters.terminator,
    )
    return "UNA" + b"".join(advice).decode("latin-1")
