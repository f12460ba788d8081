"""A finding that the partner reports."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from operator import attrgetter

from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.report import Level, Report, ReportPath, meanings_of, report_on
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.counting import Counting, Question
from contrl_viewer.diagnose.finding import NO_SUBJECT, Alternative, Finding, Numbers
from contrl_viewer.diagnose.locating import Location
from contrl_viewer.diagnose.precedents.contrast import Difference
from contrl_viewer.diagnose.weighing.certainty import certainty_of, other_places
from contrl_viewer.diagnose.weighing.explanation import explanation_of
from contrl_viewer.diagnose.weighing.rating import Rating
from contrl_viewer.diagnose.weighing.readings import Way, Weighed
from contrl_viewer.diagnose.weighing.scale import Scale
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import sentences, shortened

_effect = attrgetter("effect")


@dataclass(frozen=True)
class Context:
    """What the findings of one CONTRL share."""

    profile: str
    library: Library
    counting: Counting
    is_trusted: bool  # whether it can be believed to accept anything
    scale: Scale | None = None  # None while the subject is not at hand


@cache
def _is_accepted(effects: tuple[Effect | None, ...]) -> bool:
    return Effect.ACCEPT in effects and Effect.REJECT not in effects


class PartnerFinding(Finding):
    """It is placed and weighed when first asked for, since a CONTRL may hold 100,000 of them."""

    __slots__ = ("_alternatives", "_context", "_location", "_weighed", "path")
    is_ours = False

    def __init__(self, path: ReportPath, context: Context) -> None:
        report = path[-1]
        meanings = meanings_of(report, context.profile)
        is_accepted = context.is_trusted and _is_accepted(tuple(map(_effect, path)))
        super().__init__(report.level, report.code, meanings, context.library, is_accepted)
        self.path = path
        self._context = context
        self._location = None if context.scale else NO_SUBJECT
        self._weighed: Weighed | None = None
        self._alternatives: list[Alternative] | None = None

    @property
    def report(self) -> Report:
        return self.path[-1]

    @property
    def message_report(self) -> Report | None:
        return report_on(self.path, Level.UCM)

    @property
    def location(self) -> Location:
        if self._location is None:
            assert self._context.scale is not None
            found = self._context.scale.locate(self.path, self.meanings)
            self._location = found or (self.weighed.location if self.weighed else NO_SUBJECT)
        return self._location

    @property
    def weighed(self) -> Weighed | None:
        if self._weighed is None and (scale := self._context.scale):
            self._weighed = scale.weigh(self.path, self.meanings)
        return self._weighed

    @property
    def is_confirmed(self) -> bool:
        return self.has_reason and self.weighed is not None and self.weighed.is_confirmed

    @property
    def can_apply(self) -> bool:
        return self.weighed is None or self.weighed.lead.rating != Rating.IMPOSSIBLE

    @property
    def differences(self) -> list[Difference]:
        scale = self._context.scale
        return scale.rater.differences(self.place) if scale else []

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.weighed.lead.evidence.faults if self.weighed else ()

    @property
    def missing_segment(self) -> str:
        gap, scale = self.anchor, self._context.scale
        if self.faults or not (gap and gap.message and scale):
            return super().missing_segment
        lacking = scale.rater.precedents.gaps(gap.message, gap)
        names = [each.name for each in lacking if each.place.span == gap.span]
        return " or ".join(names[:3]) or super().missing_segment

    @property
    def certainty(self) -> str:
        if not (self.has_reason and self.weighed and (scale := self._context.scale)):
            return ""
        return certainty_of(self.weighed, self.meanings, scale.rater)

    @property
    def numbers(self) -> Numbers:
        if self.place:
            return Numbers.of(self.place)
        group, message, segment = (
            report_on(self.path, each) for each in (Level.UCF, Level.UCM, Level.UCS)
        )
        counting = self._context.counting
        position = as_number(segment.get("segment")) if segment else None
        element, component, occurrence = self.report.element_position
        return Numbers(
            group.reference if group else None,
            message.reference or None if message else None,
            position and position + (counting.gap_shift if self.report.is_gap else 0),
            self.report.tag or None,
            None if element is None else element + counting.element_shift,
            component,
            occurrence,
        )

    @property
    def explanation(self) -> str:
        if self.weighed is None or self._context.scale is None:
            return NO_SUBJECT.reason
        return explanation_of(self.weighed, self.meanings, self._context.scale.rater)

    @property
    def free_texts(self) -> list[str]:
        return [text for each in reversed(self.path) if each.extras for text in each.free_texts]

    @property
    def alternatives(self) -> list[Alternative]:
        if candidates := self.location.candidates:
            return [Alternative(each, f"Candidate {n}") for n, each in enumerate(candidates, 1)]
        if self._alternatives is None:
            unique: dict[Span, Alternative] = {}
            for place, reason in self._other_places():
                if self.place is None or place.span != self.place.span:
                    unique.setdefault(place.span, Alternative(place, reason))
            self._alternatives = list(unique.values())
        return self._alternatives

    def _other_places(self) -> Iterator[tuple[Place, str]]:
        if self.weighed and (scale := self._context.scale):
            yield from other_places(self.weighed, self.report, self.meanings, scale)

    @property
    def counting_note(self) -> str:
        counting, report = self._context.counting, self.report
        question = Question.raised_by(report)
        if question and self.weighed and self.weighed.lead.way == Way.OTHER_COUNTING:
            counting = counting.flipped(question)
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
