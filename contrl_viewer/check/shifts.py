"""One separator too many or too few moves all later elements, yet is one fault."""

from collections.abc import Iterator
from typing import NamedTuple

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.pattern_builder import Matcher
from contrl_viewer.check.segment_patterns import SegmentPatterns, segment_patterns
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.characters import ServiceCharacters
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import visible

_REFERENCE = 6  # its position in a UNB and in a UNG
_MOST_ELEMENTS = 40
_LONGEST_SURPLUS = 35  # a longer element is too long in its own right


class _Mend(NamedTuple):
    position: int
    elements: list[bytes]  # as they would be without the slip
    slip: str


def examined(place: Place, patterns: SegmentPatterns) -> list[Fault]:
    """A segment's faults; only the first error, if one element in or out would mend them all."""
    layout, text = (
        patterns.rulebook.binding_layout_at(place),
        place.interchange.tokenizer.unwrapped(*place.span),
    )
    suspects = patterns.suspect_elements(text, layout) if layout else None
    faults = segment_faults(place, patterns.rulebook, among=suspects)
    if not _are_several(faults):
        return faults
    mends = [*_mends(_elements_of(place, patterns), faults, patterns.characters)]
    tests: list[Matcher] = [patterns.passes, patterns.has_right_formats]
    if patterns.rulebook.guide:
        tests = [patterns.for_variant(layout)] if layout else []
    for test in tests:
        for mend in mends:
            if test(patterns.characters.element.join(mend.elements)):
                return _as_one(faults, [mend])
    return faults


def with_header_shift_as_one(header: Place, around: list[Fault], rulebook: Rulebook) -> list[Fault]:
    """The faults inside a UNB or UNG, with those of its envelope that are `around` it.

    A shift also moves the reference, so the trailer seems to differ; it tells the right mend.
    """
    inside = segment_faults(header, rulebook)
    differing = [fault for fault in around if fault.code == Code.REFERENCES_DIFFER]
    of_values = [f for f in around if f.place.segment == header.segment and f.place.element]
    involved = inside + of_values + differing
    if all(fault.is_warning for fault in inside) or not _are_several(involved):
        return around + inside
    patterns = segment_patterns(header.interchange, rulebook)
    fitting = _header_mends(_elements_of(header, patterns), inside, patterns)
    trailer = header.whole().envelope(trailer=True)
    reference = _elements_of(trailer, patterns)[2:3] if trailer.segment else []
    agreeing = [m for m in fitting if m.elements[_REFERENCE - 1 : _REFERENCE] == reference]
    fitting = agreeing if agreeing or differing else fitting
    if not fitting:
        return around + inside
    first = min(mend.position for mend in fitting)
    moved = [fault for fault in of_values if (fault.place.element or 0) >= first] + differing
    return [fault for fault in around if fault not in moved] + _as_one(inside, fitting)


def _header_mends(
    elements: list[bytes], faults: list[Fault], patterns: SegmentPatterns
) -> list[_Mend]:
    """Those that leave nothing wrong, or only that the element which they add is mandatory."""
    fitting, characters = [], patterns.characters
    layout = patterns.rulebook.binding_segment(b"".join(elements[:1]).decode("latin-1"))
    for mend in (*_mends(elements, faults, characters), *_swapped_separators(elements, characters)):
        text, growth = characters.element.join(mend.elements), len(mend.elements) - len(elements)
        is_added = (
            growth > 0
            and layout
            and len(elements) <= len(layout.elements)
            and not mend.elements[mend.position - 1]
        )
        if patterns.passes(text):
            if growth < 0 and not elements[mend.position - 1]:
                return [mend]  # a doubled separator is likelier than any other slip
            fitting.append(mend)
        elif is_added and layout and patterns.suspect_elements(text, layout) == [1, mend.position]:
            fitting.append(mend._replace(slip="an element too few"))
    return fitting


def _are_several(faults: list[Fault]) -> bool:
    return len(faults) > 1 and not all(fault.is_warning for fault in faults)


def _elements_of(place: Place, patterns: SegmentPatterns) -> list[bytes]:
    """None at all if they are too many to try each."""
    text = patterns.single(place.interchange.tokenizer.unwrapped(*place.span))
    elements = text.split(patterns.characters.element)
    return elements if len(elements) <= _MOST_ELEMENTS else []


def _as_one(faults: list[Fault], mends: list[_Mend]) -> list[Fault]:
    """Where several mends would do, it says only what they have in common."""
    error = next(fault for fault in faults if not fault.is_warning)
    position, last = min(each.position for each in mends), max(each.position for each in mends)
    slip = mends[0].slip if len({each.slip for each in mends}) == 1 else "a slip"
    where = f"near element {position}" if position == last else f"in elements {position} to {last}"
    earlier = [f for f in faults if f.is_warning and (f.place.element or position) < position]
    return [*earlier, error.with_remark(kinds.SHIFT(slip=slip, where=where, shifted_from=position))]


def _shown(separator: bytes) -> str:
    return f"“{visible(separator.decode('latin-1'))}”"


def _mends(
    elements: list[bytes], faults: list[Fault], characters: ServiceCharacters
) -> Iterator[_Mend]:
    """With one element more or less; the likeliest first."""
    separator, positions = _shown(characters.element), range(2, len(elements) + 1)
    for at in positions:
        if not elements[at - 1]:
            yield _Mend(at, elements[: at - 1] + elements[at:], f"a {separator} too many")
    for at in positions:
        yield _Mend(at, [*elements[: at - 1], b"", *elements[at - 1 :]], f"a {separator} too few")
    for at in positions[:-1]:
        if len(elements[at - 1]) <= _LONGEST_SURPLUS and _shows_surplus(faults, at):
            yield _Mend(at, elements[: at - 1] + elements[at:], "an element too many")


def _swapped_separators(elements: list[bytes], characters: ServiceCharacters) -> Iterator[_Mend]:
    """Only a header's layout is tight enough to tell these from two faults."""
    component = characters.component
    outer, inner = _shown(characters.element), _shown(component)
    for at in range(2, len(elements) + 1):
        before, this, after = elements[: at - 1], elements[at - 1], elements[at:]
        if after:
            joined = this + component + after[0]
            yield _Mend(at, [*before, joined, *after[1:]], f"a {outer} in place of {inner}")
        parts = this.split(component, _MOST_ELEMENTS)
        for cut in range(1, len(parts)):
            halves = component.join(parts[:cut]), component.join(parts[cut:])
            yield _Mend(at, [*before, *halves, *after], f"a {inner} in place of {outer}")


def _shows_surplus(faults: list[Fault], position: int) -> bool:
    """Leaving out a value mends its own fault whatever that is, so more must speak for it."""
    if any(f.place.element == position and f.code == Code.INVALID_CHARACTER for f in faults):
        return False
    others = [fault for fault in faults if fault.place.element != position]
    return len(others) > 1 or any(
        fault.code == Code.TOO_MANY_PARTS or (fault.place.element or 0) > position + 1
        for fault in others
    )
