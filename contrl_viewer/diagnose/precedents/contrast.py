"""What the accepted messages show of one place, and the words for how many they are."""

from dataclasses import dataclass
from enum import Flag, auto

from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import in_sentence


class Kind(Flag):
    """One value can differ in several ways: “XXXX” for “220” is another code, and longer."""

    NONE = 0
    ABSENT = auto()
    PRESENT = auto()  # only here
    ORDER = auto()
    REPEATS = auto()
    VALUE = auto()
    CHARACTERS = auto()
    LONGER = auto()
    SHORTER = auto()
    CONTENT = auto()  # beside VALUE, where it is no code: another name or number of the same form


@dataclass(frozen=True, slots=True)
class Contrast:
    """A `kind` without `differs` is a departure that chance explains, such as one more digit.

    It is worth telling only where the partner complains of that very thing.
    """

    text: str
    differs: bool = False
    kind: Kind = Kind.NONE
    aspects: tuple["Contrast", ...] = ()  # each way in which the value's form departs
    lacking: tuple[str, ...] = ()  # at a gap, the names of the segments

    def text_for(self, meant: Kind) -> str:
        """What to say to a complaint about that; nothing if chance explains all there is."""
        fitting = [each.text for each in self.aspects if each.kind & meant]
        if fitting and not (self.kind & meant & Kind.VALUE and self.differs):
            return fitting[0]
        return self.text if self.differs or not self.kind or self.kind & meant else ""


@dataclass(frozen=True, slots=True)
class Gap:
    place: Place
    name: str
    text: str


@dataclass(frozen=True, slots=True)
class Difference:
    place: Place
    text: str
    kind: Kind
    lacking: str = ""  # at a gap, the name of the segment

    def __str__(self) -> str:
        """With its place, for use away from the message."""
        place = self.place
        numbers = (("element", place.element), ("component", place.component))
        where = [f"Segment {place.position} ({place.shown_tag})"]
        where += [f"{word} {number}" for word, number in numbers if number]
        start = f"After segment {place.position}" if place.is_gap else ", ".join(where)
        return f"{start}: {in_sentence(self.text)}"


@dataclass(frozen=True, slots=True)
class SampleWording:
    """The precedents that were read, as a sentence speaks of them."""

    noun: str
    count: int
    total: int
    is_partial: bool  # whether some were too long to read whole

    def all(self, verb: str, among: int | None = None, having: str = "") -> str:
        """As in "All 99 accepted invoices have", or with `among` only those that have a segment."""
        count = self.count if among is None else among
        which = f" with {having}" if count < self.count else ""
        if count == 1:
            singular = "has" if verb == "have" else f"{verb}s"
            return f"The only accepted {self.noun}{which}{self._basis} {singular}"
        start = "Both" if count == 2 else f"All {count:,}"
        return f"{start} accepted {self.noun}s{which}{self._basis} {verb}"

    def some(self, number: int, verb: str) -> str:
        if number == self.count:
            return self.all(verb)
        if number == 1:
            verb = "has" if verb == "have" else f"{verb}s"
        return f"{number:,} of {self.these} {verb}"

    def none_has(self, what: str) -> str:
        if self.count == 1:
            return f"{self.all('have')} no {what}"
        if self.count == 2:
            return f"Neither accepted {self.noun}{self._basis} has {a(what)}"
        return f"None of {self.these} has {a(what)}"

    @property
    def these(self) -> str:
        if self.count == 1:
            return f"the only accepted {self.noun}{self._basis}"
        return f"the {self.count:,} accepted {self.noun}s{self._basis}"

    @property
    def _basis(self) -> str:
        parts = [f"in a sample from {self.total:,}"] * (self.count < self.total)
        parts += ["read in part"] * self.is_partial
        return f" ({', '.join(parts)})" if parts else ""


def a(name: str) -> str:
    """A segment's name with its article, as it is spelled out: an RFF, a DTM."""
    is_vowel = name[:1] in "AEFHILMNORSX" and name[:3] not in ("LIN", "LOC", "NAD", "SEQ")
    return f"{'an' if is_vowel else 'a'} {name}"
