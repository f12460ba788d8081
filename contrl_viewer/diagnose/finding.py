"""A finding: one error, where it is, and what it means. Showing it is someone else's job."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.codes import Meaning, error_meanings, title_of
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.locating import Location
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS
from contrl_viewer.wording import capitalised, shortened

NO_SUBJECT = Location(reason="The interchange that this CONTRL answers is not open.")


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
            place.tag and place.shown_tag,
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
        return self._library.rulebook_at(place).spec_at(place) if place and place.element else None

    @property
    def where(self) -> str:
        return capitalised(str(self.place or self.numbers))

    def prepare(self) -> None:
        """Work out the texts now, so that showing them later costs nothing."""
        _ = self.explanation, self.alternatives

    @property
    def meaning(self) -> str:
        return self._with_sources([each.meaning for each in self.meanings])

    @property
    def advice(self) -> str:
        return self._with_sources([each.advice for each in self.meanings])

    def _with_sources(self, texts: list[str]) -> str:
        """Where a code has several meanings, each is given with its source."""
        pairs = zip(self.meanings, texts, strict=True)
        return " ".join(f"{each.source}: {text}" for each, text in pairs) if texts[1:] else texts[0]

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
