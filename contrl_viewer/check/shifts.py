"""One separator too many or too few moves all later elements, yet is one fault."""

from collections.abc import Iterator
from dataclasses import replace

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.sieve import Matcher, Sieve
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import visible

_MOST_ELEMENTS = 40
_LONGEST_SURPLUS = 35  # a longer element is too long in its own right


def with_shift_as_one(place: Place, faults: list[Fault], sieve: Sieve) -> list[Fault]:
    """Of a segment's faults only the first error, if one element in or out would mend them all."""
    error = next((fault for fault in faults if not fault.is_warning), None)
    if error is None or len(faults) < 2:
        return faults
    separator = sieve.characters.element
    elements = sieve.single(place.interchange.tokenizer.unwrapped(*place.span)).split(separator)
    if len(elements) > _MOST_ELEMENTS:
        return faults
    mends = [*_mends(elements, faults, visible(separator.decode("latin-1")))]
    tests: list[Matcher] = [sieve.passes, sieve.has_right_formats]
    if sieve.rulebook.guide:
        layout = sieve.rulebook.binding_layout_at(place)
        tests = [sieve.for_variant(layout)] if layout else []
    for test in tests:
        for position, mended, slip in mends:
            if test(separator.join(mended)):
                text = (
                    f"{error.text} There seems to be {slip} near element {position}, "
                    "which moves the values after it out of their places."
                )
                warnings = (fault for fault in faults if fault.is_warning)
                earlier = [f for f in warnings if (f.place.element or position) < position]
                return [*earlier, replace(error, text=text)]
    return faults


def _mends(
    elements: list[bytes], faults: list[Fault], separator: str
) -> Iterator[tuple[int, list[bytes], str]]:
    """A position, the elements with one more or less there, and the slip; the likeliest first."""
    positions = range(2, len(elements) + 1)
    for position in positions:
        if not elements[position - 1]:
            yield (
                position,
                elements[: position - 1] + elements[position:],
                f"a “{separator}” too many",
            )
    for position in positions:
        mended = [*elements[: position - 1], b"", *elements[position - 1 :]]
        yield position, mended, f"a “{separator}” too few"
    for position in positions[:-1]:
        if len(elements[position - 1]) <= _LONGEST_SURPLUS and _shows_surplus(faults, position):
            yield position, elements[: position - 1] + elements[position:], "an element too many"


def _shows_surplus(faults: list[Fault], position: int) -> bool:
    """Leaving out a value mends its own fault whatever that is, so more must speak for it."""
    if any(f.place.element == position and f.code == Code.INVALID_CHARACTER for f in faults):
        return False
    others = [fault for fault in faults if fault.place.element != position]
    return len(others) > 1 or any(
        fault.code == Code.TOO_MANY_PARTS or (fault.place.element or 0) > position + 1
        for fault in others
    )
