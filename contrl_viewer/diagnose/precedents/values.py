"""One value, set against those that the accepted messages have in its place."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import or_

from contrl_viewer.check.segments import DATE_ID
from contrl_viewer.diagnose.precedents.contrast import Contrast, Kind, SampleWording
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.numbers import number_in
from contrl_viewer.wording import counted, listed, quoted

_LONG_CODES = frozenset({"0051", "0052", "0054", "0057", "0065", "1131", "7065", "8155"})
_LOOKS_CODED = re.compile(r"[A-Z][A-Z0-9]{0,2}")
_MEASURES = ("1082", "2380", "5278", "7164", "7166")  # where a directory allows letters too
_KEPT = 500
_MANY = 10  # different values, from which on a habit of theirs is hardly chance
_DIGITS, _CAPITALS, _SMALL = "digits", "capital letters", "small letters"


class ValueRole:
    """What sort of value belongs at a position, as far as the layout is known."""

    def __init__(self, rulebook: Rulebook, tag: str, element: int, component: int) -> None:
        layout = rulebook.segment(tag)
        whole = layout.element(element) if layout else None
        spec = whole.component(component) if whole else None
        form = spec.format if spec else None
        self.name = spec.name if spec else ""
        self.is_date = bool(spec and spec.id == DATE_ID)
        self.is_measure = bool(spec and form and (spec.is_number or spec.id in _MEASURES))
        self._is_known = form is not None
        self._code_length = 0
        if spec and form and not self.is_measure:
            is_listed = spec.id in _LONG_CODES or spec.codes or rulebook.codes(spec.id)
            self._code_length = form.length if is_listed or spec.is_code else 0

    def is_code(self, value: str) -> bool:
        if self._is_known:
            return len(value) <= self._code_length
        return bool(_LOOKS_CODED.fullmatch(value))


class Column:
    """The values at one position of one kind of segment. Only codes are ever quoted."""

    def __init__(
        self,
        role: ValueRole,
        values: Iterable[tuple[int, str]],
        wording: SampleWording,
        having: str,
    ) -> None:
        """`values` come with the number of their message; `having` names the segment."""
        pairs = set(values)
        self._role, self._wording, self._having = role, wording, having
        self._messages = len({number for number, _ in pairs})
        self._filling = len({number for number, value in pairs if value})
        self._counts = Counter(sorted(value for _, value in pairs if value))
        self.is_always_filled = all(value for _, value in pairs)
        self.is_never_filled = not self._counts
        self._is_ever_new = self._filling > 1 and max(self._counts.values()) == 1
        self._contrasts: dict[tuple[str, str], Contrast | None] = {}
        self._is_coded = all(map(role.is_code, self._counts))

    @property
    def codes(self) -> list[str]:
        return [code for code, _ in self._counts.most_common()] if self._is_coded else []

    def contrast(self, value: str, here: str = "here") -> Contrast | None:
        if (value, here) in self._contrasts:
            return self._contrasts[value, here]
        contrast = self._contrast(value, here)
        if len(self._contrasts) < _KEPT:
            self._contrasts[value, here] = contrast
        return contrast

    def _contrast(self, value: str, here: str) -> Contrast | None:
        if not value:
            return self._of_nothing(here)
        if self.is_never_filled:
            text = f"{self._all('have')} nothing {here}; this one has {quoted(value)}."
            return Contrast(text, True, Kind.PRESENT)
        if number := self._counts[value]:
            if self._is_ever_new or not (self._is_coded or number > 1):
                return None
            return Contrast(f"{self._wording.some(number, 'have')} the same value {here}.")
        forms = tuple(sorted(self._departures(value, here), key=lambda each: not each.differs))
        kind = reduce(or_, (each.kind for each in forms), Kind.NONE)
        if self._is_coded and not self._is_ever_new:
            text = f"{self._all('have')} {self._choice} {here}; this one has {quoted(value)}."
            return Contrast(text, True, kind | Kind.VALUE, forms)
        is_constant = len(self._counts) == 1 and self._filling > 1 and not self._role.is_measure
        if is_constant and not (forms and forms[0].differs):
            text = f"{self._all('have')} one and the same value {here}; this one has another."
            return Contrast(text, True, kind | Kind.VALUE | Kind.CONTENT, forms)
        kind |= Kind.VALUE if is_constant else Kind.NONE
        if forms:
            return Contrast(forms[0].text, forms[0].differs, kind, forms)
        these, sizes = self._wording.these, " to ".join(map(str, dict.fromkeys(self._lengths)))
        text = f"The length {here} in {these} is {sizes}, so this one's is usual."
        length = Contrast(text, kind=Kind.LONGER | Kind.SHORTER)
        return Contrast(f"There is no habit {here} in {these}.", False, length.kind, (length,))

    def _all(self, verb: str) -> str:
        return self._wording.all(verb, self._messages, self._having)

    @property
    def _choice(self) -> str:
        return listed([*map(quoted, self.codes), *["nothing"] * (not self.is_always_filled)], "or")

    def _of_nothing(self, here: str) -> Contrast:
        if self.is_never_filled:
            return Contrast(f"{self._all('have')} nothing {here} either.")
        if not self.is_always_filled:
            return Contrast(f"Some of {self._wording.these} have nothing {here} either.")
        what = self._choice if self._is_coded and not self._is_ever_new else "a value"
        return Contrast(f"{self._all('have')} {what} {here}; this one has none.", True, Kind.ABSENT)

    @cached_property
    def _sorts(self) -> set[str]:
        return _sorts_in("".join(self._counts))

    @cached_property
    def _lengths(self) -> tuple[int, int]:
        return min(map(len, self._counts)), max(map(len, self._counts))

    @cached_property
    def _decimals(self) -> int | None:
        """The most decimal places; None unless all the values are numbers."""
        is_numeric = all(map(number_in, self._counts))
        return max(map(_decimals_in, self._counts)) if is_numeric else None

    def _departures(self, value: str, here: str) -> Iterator[Contrast]:
        role, these = self._role, self._wording.these
        are_many, are_several = len(self._counts) >= _MANY, self._filling > 1
        is_number = number_in(value)
        if self._decimals is not None and not is_number:
            text = f"{self._all('have')} a number {here}; this one has {quoted(value)}."
            yield Contrast(text, are_several or role.is_measure, Kind.CHARACTERS)
        elif new := sorted(_sorts_in(value) - self._sorts):
            is_other_mark = bool(is_number and {"“.”", "“,”"} <= {*new, *self._sorts})
            text = f"No value {here} in {these} has {listed(new, 'or')}, as this one does."
            yield Contrast(text, are_many or is_other_mark, Kind.CHARACTERS)
        if is_number and self._decimals and (places := _decimals_in(value)) > self._decimals:
            most = counted(self._decimals, "decimal place")
            text = f"{self._all('have')} at most {most} {here}; this one has {places}."
            yield Contrast(text, are_many, Kind.LONGER)
        shortest, longest = self._lengths
        if shortest <= len(value) <= longest:
            return
        is_longer = len(value) > longest
        # A running number gains a digit in time, but a date or a GLN never does.
        is_fixed = shortest == longest and (
            role.is_date or (are_several and longest >= 8 and self._decimals == 0)
        )
        is_far = are_several and len(value) > longest + (3 if are_many else longest // 2 + 4)
        edge, length = ("longest", longest) if is_longer else ("shortest", shortest)
        size = counted(length, "character")
        if shortest == longest:
            text = f"{self._all('have')} {size} {here}; this one has {len(value):,}."
        else:
            text = f"The {edge} value {here} in {these} has {size}; this one has {len(value):,}."
        yield Contrast(text, is_fixed or is_far, Kind.LONGER if is_longer else Kind.SHORTER)


def _sorts_in(text: str) -> set[str]:
    return {*map(_sort_of, set(text))}


def _sort_of(character: str) -> str:
    if character.isascii() and character.isalnum():
        return _DIGITS if character.isdigit() else _CAPITALS if character.isupper() else _SMALL
    return "spaces" if character == " " else quoted(character)


def _decimals_in(value: str) -> int:
    return len(number.fraction) if (number := number_in(value)) else 0
