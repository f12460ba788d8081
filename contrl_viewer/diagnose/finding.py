"""A finding: one error, where it is, and what it means. Showing it is someone else's job."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from contrl_viewer.answers.answer import Answer, ReportedError
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.codes import Meaning, title_of
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.location import Location
from contrl_viewer.diagnose.precedents.contrast import Difference
from contrl_viewer.diagnose.words.advice import advice_on
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import capitalised, shortened

if TYPE_CHECKING:
    from contrl_viewer.directory.pdf.guide import Reference

NO_SUBJECT = Location(reason="The interchange that this is about is not open.")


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


@dataclass(frozen=True, slots=True)
class Alternative:
    place: Place
    reason: str


class Finding(ABC):
    __slots__ = ("_library", "code", "is_warning", "level", "location", "meanings")
    is_ours: bool
    error: ReportedError | None = None  # as the partner reports it

    def __init__(
        self,
        level: Level,
        code: str,
        meanings: tuple[Meaning, ...],
        library: Library,
        is_warning: bool,
        location: Location,
    ) -> None:
        self.level = level
        self.code = code
        self.meanings = meanings
        self.is_warning = is_warning  # ours: no syntax error; the partner's: it caused no rejection
        self.location = location
        self._library = library

    @property
    def place(self) -> Place | None:
        return self.location.place

    @property
    def is_located(self) -> bool:
        return self.location.place is not None or bool(self.location.candidates)

    @property
    def kind(self) -> str:
        """The code of our own check that says the same, if there is just one."""
        return self.meanings[0].kind or self.meanings[-1].kind

    @property
    def is_general(self) -> bool:
        """Whether its code, such as "invalid value", fits faults of many kinds."""
        return self.meanings[0].is_general

    @property
    def has_reason(self) -> bool:
        """False for a bare rejection, with neither code nor position."""
        return bool(self.code) or self.level in (Level.UCS, Level.UCD)

    @property
    def title(self) -> str:
        return title_of(self.meanings)

    @property
    def heading(self) -> str:
        return f"{self.title} (code {shortened(self.code, 12)})" if self.code else self.title

    @property
    def anchor(self) -> Place | None:
        """The place to show: the exact one, or else the best that is known."""
        location = self.location
        return location.place or next(iter(location.candidates), location.nearest)

    @property
    def owner(self) -> Place | None:
        """A place in the message, group or interchange that it is about, if that is certain."""
        location = self.location
        if location.place or not location.candidates:
            return location.place or (None if location.is_guess else location.nearest)
        first, last = location.candidates[0], location.candidates[-1]
        return first if first.message == last.message and not location.is_guess else None

    @property
    def document(self) -> str:
        owner = self.owner
        return owner.message.document_number if owner and owner.message else ""

    @property
    def spec(self) -> ElementSpec | None:
        place = self.anchor if self.is_located else None
        return self._library.rulebook_at(place).spec_at(place) if place and place.element else None

    @property
    def is_told_only_in_words(self) -> bool:
        """Whether the partner's free text is all that says what is wrong."""
        if not self.free_texts:
            return False
        is_placed = self.anchor is not None and not self.anchor.is_whole
        return not self.has_reason or (self.is_general and not (is_placed or self.faults))

    @property
    def _named_gap(self) -> Place | None:
        places = (*(each.place for each in self.faults), self.anchor)
        return next((each for each in places if each and each.is_gap and each.tag), None)

    @property
    def missing_tag(self) -> str:
        return self._named_gap.tag or "" if self._named_gap else ""

    @property
    def missing_segment(self) -> str:
        """Of a gap, such as "RFF+ON", if the CONTRL, our check or the accepted messages tell it."""
        return " or ".join(self.missing_names[:3])

    @property
    def missing_names(self) -> Sequence[str]:
        if (gap := self._named_gap) is None:
            return ()
        if usual := [each.facts["lacking"] for each in self.faults if "lacking" in each.facts]:
            return usual
        layout = self._library.rulebook_at(gap).layout_at(gap)
        return [shortened(layout.label) if layout else gap.shown_tag]

    @property
    def guide(self) -> "Reference | None":
        """Where the partner's PDF guide describes its place."""
        if not (self._library.has_pdf_guides and self.is_located and self.anchor):
            return None
        found = self._library.look_up(self.anchor, next(iter(self.missing_names), ""))
        return found if found and found.passages else None

    @property
    def is_split_off(self) -> bool:
        """Whether it is about the rest of a value that a terminator has cut off."""
        return any(each.kind in kinds.PIECES and not each.place.element for each in self.faults[:1])

    @property
    def phrase(self) -> str:
        """For its title, where the fault that bears it out says more than its code."""
        is_sure = self.faults and (self.is_ours or self.is_confirmed)
        return self.faults[0].kind.title if is_sure else ""

    @property
    def is_about_gap(self) -> bool:
        return self.place is not None and self.place.is_gap

    @property
    def where(self) -> str:
        is_in_known_message = self.is_located and not self.location.is_guess
        return capitalised(str(self.anchor if is_in_known_message else self.as_sent))

    @property
    def answer(self) -> Answer | None:
        return None

    @property
    def as_sent(self) -> str:
        """Where the partner says it is, in its own numbers."""
        return ""

    @property
    def meaning(self) -> str:
        return self._with_sources([each.meaning for each in self.meanings])

    @property
    def advice(self) -> str:
        fault = max(self.faults, key=lambda each: bool(each.shifted_from), default=None)
        if fault and self.has_reason and (self.is_confirmed or fault.kind.advice):
            return advice_on(fault, self._library)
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
    @abstractmethod
    def is_confirmed(self) -> bool:
        """Whether there is an error at its place that its code can mean."""

    @property
    @abstractmethod
    def faults(self) -> tuple[Fault, ...]:
        """What bears it out."""

    @property
    def is_moved(self) -> bool:
        """Whether it is shown elsewhere than its numbers say by the standard, or has none."""
        return False

    @property
    def can_apply(self) -> bool:
        """False if its code cannot be about what stands at its place."""
        return True

    @property
    def differences(self) -> list[Difference]:
        """From the accepted messages, for a finding on a whole message or segment."""
        return []

    @property
    def certainty(self) -> str:
        """In a sentence: confirmed, or not confirmed and why."""
        return ""

    @property
    def alternatives(self) -> list[Alternative]:
        return []

    @property
    def free_texts(self) -> Sequence[str]:
        return []

    @property
    def counting_note(self) -> str:
        return ""
