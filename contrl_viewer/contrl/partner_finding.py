"""A finding that the partner reports."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from contrl_viewer.check.fault import Code
from contrl_viewer.check.inspector import Inspector
from contrl_viewer.contrl.codes import Effect, error_meanings
from contrl_viewer.contrl.counting import Judge
from contrl_viewer.contrl.evidence import evidence
from contrl_viewer.contrl.finding import Alternative, Finding, Numbers
from contrl_viewer.contrl.report import Level, Report, ReportPath, report_on
from contrl_viewer.contrl.resolver import Counting, Location
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.wording import sentences, shortened

_MISSING_OFFERED = 3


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
