"""Writing segments."""

from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.segment import Values
from contrl_viewer.errors import InputError
from contrl_viewer.wording import quoted


def values_of(*elements: str | list[str]) -> Values:
    """Values for a segment in which nothing repeats."""
    return [[[element] if isinstance(element, str) else element] for element in elements]


def write_segment(values: Values, characters: ServiceCharacters) -> str:
    """The segment with its terminator, and without trailing empty parts."""
    special = characters.special.decode("latin-1")
    release = characters.release.decode("latin-1")

    def released(value: str) -> str:
        if not any(character in value for character in special):
            return value
        if not release:
            raise InputError(f"{quoted(value)} cannot be written without a release character.")
        return "".join(release + each if each in special else each for each in value)

    def joined(parts: list[str], separator: bytes) -> str:
        while parts and not parts[-1]:
            parts.pop()
        return separator.decode("latin-1").join(parts if separator else parts[:1])

    elements = [
        joined(
            [joined([*map(released, each)], characters.component) for each in element],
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
