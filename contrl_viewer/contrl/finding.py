"""A finding: one error, where it is, and what it means. Showing it is someone else's job."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.inspector import Inspector
from contrl_viewer.contrl.codes import Effect, Meaning, error_meanings, title_of
from contrl_viewer.contrl.counting import Judge
from contrl_viewer.contrl.evidence import evidence
from contrl_viewer.contrl.report import Level, Report, ReportPath, report_on
from contrl_viewer.contrl.resolver import Counting, Location
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS, as_number
from contrl_viewer.wording import capitalised, sentences, shortened

NO_SUBJECT = Location(reason="The interchange that this CONTRL answers is not open.")
_MISSING_OFFERED = 3


@dataclass(frozen=True, slots=True)
class Numbers:
    """Where a finding is, or is said to be, in standard counting."""

    group: str | None = None
    message: str | None = None
    segment: int | None = None
    tag: str | None = None
    element: int | None = None
    component: int | None = None
    occurrence: int | None = None

    @classmethod
    def of(cls, place: Place) -> "Numbers":
        return cls(
            place.group.reference if place.group else None,
            place.message.reference if place.message else None,
            place.position,
            place.tag,
            place.element,
            place.component,
            place.occurrence,
        )

    def __str__(self) -> str:
        tag = shortened(self.tag or "", 12)
        parts = {
            "group": self.group and shortened(self.group),
            "message": self.message and shortened(self.message),
            "segment": f"{self.segment} ({tag})" if tag and self.segment else self.segment or tag,
            "element": self.element,
            "occurrence": self.occurrence,
            "component": self.component,
        }
        return ", ".join(f"{word} {part}" for word, part in parts.items() if part) or "interchange"


@dataclass(frozen=True, slots=True)
class Alternative:
    place: Place
    reason: str


class Finding(ABC):
    is_ours: bool
    is_warning: bool = False  # ours: not a syntax error; the partner's: it caused no rejection

    def __init__(
        self,
        level: Level,
        code: str,
        meanings: tuple[Meaning, ...],
        location: Location,
        library: Library,
    ) -> None:
        self.level = level
        self.code = code
        self.meanings = meanings
        self.location = location
        self.place = location.place
        self._library = library

    @property
    def title(self) -> str:
        return title_of(self.meanings)

    @property
    def heading(self) -> str:
        return f"{shortened(self.code, 12)} {self.title}".lstrip()

    @property
    def anchor(self) -> Place | None:
        """The place to show: the exact one, or else the best that is known."""
        location = self.location
        return location.place or next(iter(location.candidates), location.nearest)

    @property
    def spec(self) -> ElementSpec | None:
        place = self.place
        return self._library.guide_at(place).spec_at(place) if place and place.element else None

    @property
    def where(self) -> str:
        return capitalised(str(self.place or self.numbers))

    def prepare(self) -> None:
        """Work out the texts now, so that showing them later costs nothing."""
        _ = self.explanation, self.alternatives

    def about_meanings(self, text_of: str) -> str:
        """The "meaning" or the "advice"; with the sources, where a code has several meanings."""
        if len(self.meanings) == 1:
            return str(getattr(self.meanings[0], text_of))
        return " ".join(f"{each.source}: {getattr(each, text_of)}" for each in self.meanings)

    @property
    @abstractmethod
    def numbers(self) -> Numbers: ...

    @property
    @abstractmethod
    def explanation(self) -> str: ...

    @property
    def alternatives(self) -> list[Alternative]:
        return []

    @property
    def free_texts(self) -> list[str]:
        return []

    @property
    def counting_note(self) -> str:
        return ""

    @property
    def report(self) -> Report | None:
        return None


class OwnFinding(Finding):
    is_ours = True

    def __init__(self, fault: Fault, library: Library) -> None:
        profile = "un4" if fault.place.interchange.syntax == 4 else "un3"
        meanings = error_meanings(fault.code, profile)
        super().__init__(
            level_for(fault.place), fault.code.value, meanings, Location(fault.place), library
        )
        self.is_warning = fault.is_warning
        self._fault = fault

    @property
    def numbers(self) -> Numbers:
        return Numbers.of(self._fault.place)

    @property
    def explanation(self) -> str:
        return self._fault.text


def level_for(place: Place) -> Level:
    """The level at which a CONTRL reports an error at that place."""
    if place.message is None:
        return Level.UCF if place.group else Level.UCI
    is_service = place.tag in place.envelope_tags or place.tag in SECURITY_TAGS
    if place.is_whole or is_service or place.message.is_package:
        return Level.UCM
    return Level.UCD if place.element else Level.UCS


@dataclass(frozen=True)
class Context:
    """What the findings of one CONTRL share."""

    profile: str
    inspector: Inspector
    counting: Counting
    judge: Judge | None = None
    is_counting_in_doubt: bool = False


class PartnerFinding(Finding):
    """Its texts are worked out when first asked for, since a CONTRL may hold 100,000 of them."""

    is_ours = False

    def __init__(self, path: ReportPath, location: Location, context: Context) -> None:
        report = path[-1]
        meanings = error_meanings(report.code, context.profile, report.level, report.tag)
        super().__init__(report.level, report.code, meanings, location, context.inspector.library)
        self.path = path
        self._context = context
        effects = {each.effect for each in path}
        self.is_warning = Effect.ACCEPT in effects and Effect.REJECT not in effects

    @property
    def report(self) -> Report:
        return self.path[-1]

    @property
    def numbers(self) -> Numbers:
        if self.place:
            return Numbers.of(self.place)
        group, message, segment = (
            report_on(self.path, each) for each in (Level.UCF, Level.UCM, Level.UCS)
        )
        counting = self._context.counting
        position = as_number(segment.get("segment")) if segment else None
        element, component, occurrence = (
            as_number(self.report.get("element", n)) for n in (1, 2, 3)
        )
        return Numbers(
            group.reference if group else None,
            message.reference or None if message else None,
            position and position + (counting.gap_shift if self.report.is_gap else 0),
            self.report.tag or None,
            None if element is None else element + counting.element_shift,
            component,
            occurrence,
        )

    @cached_property
    def explanation(self) -> str:
        if self.place is None:
            return self.location.reason
        return evidence(self.place, self.meanings, self._context.inspector)

    @property
    def free_texts(self) -> list[str]:
        return [text for report in reversed(self.path) for text in report.free_texts]

    @cached_property
    def alternatives(self) -> list[Alternative]:
        context, place = self._context, self.place
        found = [Alternative(each, "Fits as well") for each in self.location.candidates]
        if context.judge and not found:
            is_mixed = context.is_counting_in_doubt
            if other := context.judge.alternative(
                self.path, self.location, context.counting, is_mixed=is_mixed
            ):
                found.append(Alternative(other, "Counted the other way"))
        if (
            place
            and place.segment
            and place.message
            and self.level == Level.UCS
            and self.code == "6"
        ):
            found.append(Alternative(place.gap_after(), "If a segment is missing"))
        return found + [
            each
            for each in self._other_gaps()
            if all(each.place.span != known.place.span for known in found)
        ]

    def _other_gaps(self) -> list[Alternative]:
        """Some partners report every missing segment at the trailer."""
        anchor, inspector = self.anchor, self._context.inspector
        if not (self.report.is_gap and anchor and anchor.message):
            return []
        if anchor.is_gap and inspector.faults_in(anchor):
            return []
        gaps = (f.place for f in inspector.order(anchor.message).faults() if f.code == Code.MISSING)
        return [
            Alternative(gap, f"Our check misses a {gap.tag}")
            for gap in islice(gaps, _MISSING_OFFERED)
        ]

    @property
    def counting_note(self) -> str:
        counting, report = self._context.counting, self.report
        segment = report_on(self.path, Level.UCS)
        notes = []
        if segment and (number := shortened(segment.get("segment"), 12)):
            if not report.is_gap:
                notes.append(f"Segment {number}, with the UNH as 1.")
            elif counting.gap_shift:
                notes.append(f"Position {number} is taken as where the segment was expected.")
            else:
                notes.append(f"Segment {number} is the last one before the gap, with the UNH as 1.")
            notes.append(self._security_note())
        if report.get("security_reference"):
            number = shortened(report.get("security_position"), 12)
            notes.append(f"Security segment {number}, with its USH as 1.")
        if number := shortened(report.get("element"), 12):
            first = "the first data element" if counting.element_shift else "the tag"
            notes.append(f"Element {number}, with {first} as 1.")
            for index, name in ((3, "Occurrence"), (2, "Component")):
                if part := shortened(report.get("element", index), 12):
                    notes.append(f"{name} {part} of it.")
        return sentences(*notes)

    def _security_note(self) -> str:
        message = self.anchor.message if self.anchor else None
        return security_counting_note(message) if message else ""


def security_counting_note(message: Message) -> str:
    if not message.security_starts:
        return ""
    if len(message.counted_starts) < len(message.segment_starts):
        return f"Security segments are not counted in {message}, since its UNT leaves them out."
    return f"Security segments are counted in {message}, since its UNT does not leave them out."
