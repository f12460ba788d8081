"""The reporting segments of a CONTRL, as a tree. Reading and composing share it."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import chain

from contrl_viewer.contrl.codes import UNREADABLE, Meaning, effect_of, error_meanings, plain_code
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.edifact.segment import Segment, Values, as_number
from contrl_viewer.edifact.tokenizer import Span, Tokenizer

LONGEST_FREE_TEXT = 2000  # characters shown of one FTX
_MOST_CHILDREN = {"UCM": 999, "UCS": 99}
_MOST_MESSAGES = 999_999


class Level(StrEnum):
    UCI = "UCI"
    UCF = "UCF"
    UCM = "UCM"
    UCS = "UCS"
    UCD = "UCD"

    @property
    def noun(self) -> str:
        return _NOUNS[self]

    @property
    def most_children(self) -> int:
        return _MOST_CHILDREN.get(self, _MOST_MESSAGES)


UCI, UCF, UCM, UCS, UCD = Level  # for inner loops: `Level.UCD` takes five times as long to look up
_NOUNS = dict(zip(Level, ("interchange", "group", "message", "segment", "element"), strict=True))

_ENVELOPE_FIELDS = {
    "reference": 2,
    "sender": 3,
    "recipient": 4,
    "action": 5,
    "code": 6,
    "tag": 7,
    "element": 8,
    "security_reference": 9,
    "security_position": 10,
}
FIELDS: dict[Level, dict[str, int]] = {
    Level.UCI: _ENVELOPE_FIELDS,
    Level.UCF: _ENVELOPE_FIELDS,
    Level.UCM: {
        "reference": 2,
        "identifier": 3,
        "action": 4,
        "code": 5,
        "tag": 6,
        "element": 7,
        "package": 8,
        "package_identification": 9,
        "security_reference": 10,
        "security_position": 11,
    },
    Level.UCS: {"segment": 2, "code": 3},
    Level.UCD: {"code": 2, "element": 3},
}
"""Where each level has each field, counted as a CONTRL counts."""

ERROR_FIELDS = ("code", "tag", "element", "security_reference", "security_position")
COPIED_FIELDS = (
    "reference",
    "sender",
    "recipient",
    "identifier",
    "package",
    "package_identification",
)
_STEPS_UP = {Level.UCS: -2, Level.UCD: -3}


class Report:
    __slots__ = (
        *("_is_renamed", "_values", "action", "children", "code", "effect", "extras", "form"),
        *("is_implied", "level", "reference", "source", "start", "tag"),
    )

    def __init__(
        self,
        level: Level,
        values: Values,
        source: tuple[Tokenizer, int] | None = None,
        start: int = 0,
        *,
        is_implied: bool = False,
    ) -> None:
        self.level = level
        # Where it was read, with the end of its message. None if it is new, changed or implied.
        self.source, self.start = source, start
        self.is_implied = is_implied  # the CONTRL lacks it, though reports below it need it
        self.children: list[Report] = []
        self.extras: tuple[Segment, ...] = ()  # foreign segments that follow it, such as FTX
        self._take(values)

    def _take(self, values: Values) -> None:
        self._values, self._is_renamed = values, False
        # Shared by reports that say the same but for their reference, so that it is judged once.
        self.form = object()
        # Asked for so often that they are kept at hand.
        self.action = plain_code(self.get("action"))
        self.effect = effect_of(self.action)
        self.code, self.tag = self.get("code").strip(), self.get("tag").strip()
        self.reference: str = self.get("reference") or self.get("package")

    @property
    def values(self) -> Values:
        values = self._values
        return [values[0], [[self.reference]], *values[2:]] if self._is_renamed else values

    @property
    def segment(self) -> Segment | None:
        return Segment(self.source[0], self.start, self.source[1]) if self.source else None

    @property
    def span(self) -> Span | None:
        """Of its segment, without the terminator."""
        if self.source is None:
            return None
        return Span(self.start, self.source[0].body_end(self.start, self.source[1]))

    def repeated_at(self, start: int, reference: str = "") -> "Report":
        """Equal but for its reference. It shares the values, which `set` never changes in place."""
        twin = Report.__new__(Report)
        twin.level, twin.source, twin.start = self.level, self.source, start
        twin._values, twin._is_renamed = self._values, bool(reference)
        twin.reference = reference or self.reference
        twin.is_implied, twin.extras = False, ()
        twin.children = self.children if self.level is UCD else []  # a UCD never has any
        twin.action, twin.effect, twin.code = self.action, self.effect, self.code
        twin.tag, twin.form = self.tag, self.form
        return twin

    @classmethod
    def new(cls, level: Level, *, is_implied: bool = False) -> "Report":
        return cls(level, [[[level.value]]], is_implied=is_implied)

    def get(self, name: str, component: int = 1) -> str:
        components = self.components(name)
        return components[component - 1] if component <= len(components) else ""

    def components(self, name: str) -> list[str]:
        position = FIELDS[self.level].get(name)
        values = self.values if name == "reference" else self._values
        return values[position - 1][0] if position and position <= len(values) else [""]

    def set(self, name: str, *components: str) -> None:
        self.set_occurrences(name, [list(components) or [""]])

    def set_occurrences(self, name: str, occurrences: list[list[str]]) -> None:
        if position := FIELDS[self.level].get(name):
            values = self.values + [[[""]] for _ in range(position - len(self.values))]
            values[position - 1] = occurrences
            if values[position - 1] != (self.values[position - 1 : position] or [[[""]]])[0]:
                self.source, self.is_implied = None, False
                self._take(values)

    @property
    def element_position(self) -> tuple[int | None, ...]:
        """Element, component and occurrence; None for each that is not given as a number."""
        return tuple(as_number(self.get("element", n)) for n in (1, 2, 3))

    @property
    def is_package(self) -> bool:
        return bool(self.get("package")) and not self.get("reference")

    @property
    def parties(self) -> tuple[Party, Party]:
        return Party.of(self.components("sender")), Party.of(self.components("recipient"))

    @property
    def key(self) -> tuple[object, ...]:
        """What it refers to, among the children of its parent."""
        if self.level == Level.UCS:
            return self.level, plain_code(self.get("segment")), self.is_gap
        if self.level == Level.UCD:
            return self.level, *(plain_code(self.get("element", n)) for n in (1, 2, 3))
        return self.level, self.reference, self.is_package, *self.components("identifier")[:4]

    @property
    def is_gap(self) -> bool:
        """Whether it reports a missing segment. One with faulty elements cannot be missing."""
        return self.level is UCS and not self.children and plain_code(self.code) == "13"

    @property
    def has_reason(self) -> bool:
        """Whether an error is named or at least located, at this level or below it."""
        for child in self.children:
            if child.level in (UCS, UCD) or child.has_reason:
                return True
        return bool(self.code)

    @property
    def repeats_lower_code(self) -> bool:
        """With a segment tag, the same code is about another place and so another error."""
        if not (self.children and self.code) or self.tag:
            return False
        below = (path[-1] for child in self.children for path in child.walk())
        return any(plain_code(each.code) == plain_code(self.code) for each in below)

    @property
    def free_texts(self) -> list[str]:
        return free_texts_in(self.extras)

    def groups_and_messages(self) -> Iterator["Report"]:
        """The UCFs and UCMs below a UCI, in the order of the CONTRL."""
        for child in self.children:
            yield child
            if child.level is UCF:
                yield from child.children

    def walk(self, above: tuple["Report", ...] = ()) -> Iterator[tuple["Report", ...]]:
        """The path from the UCI to each report, in the order of the CONTRL."""
        waiting = [(*above, self)]
        while waiting:
            yield (path := waiting.pop())
            if children := path[-1].children:
                waiting += [(*path, child) for child in reversed(children)]


ReportPath = tuple[Report, ...]


def free_texts_in(segments: Iterable[Segment]) -> list[str]:
    """The text of each FTX. It belongs in the fourth element, but is taken from wherever it is."""
    texts = []
    for segment in segments:
        if segment.tag == "FTX":
            elements = [" ".join(chain(*element)).split() for element in segment.values()[1:]]
            is_in_place = len(elements) > 3 and elements[3]
            texts.append(" ".join(elements[3] if is_in_place else chain(*elements)))
    return [text for text in texts if text]


def meanings_of(report: Report, profile: str) -> tuple[Meaning, ...]:
    if report.effect is None and report.action and not report.action.isdigit():
        return (UNREADABLE,)  # its elements have slipped, so what stands for the code is none
    return error_meanings(report.code, profile, report.level, report.tag)


def report_on(path: ReportPath, level: Level) -> Report | None:
    return next((report for report in path if report.level is level), None)


def owner_of(path: ReportPath) -> Report:
    """The UCI, UCF or UCM whose action covers the last report."""
    return path[_STEPS_UP.get(path[-1].level, -1)]
