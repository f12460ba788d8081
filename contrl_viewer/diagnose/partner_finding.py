"""A finding that the partner reports."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from contrl_viewer.check.checker import Checker
from contrl_viewer.contrl.codes import Effect, error_meanings
from contrl_viewer.contrl.report import Level, Report, ReportPath, report_on
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.counting import Judge
from contrl_viewer.diagnose.evidence import confirming, evidence, missing_segments
from contrl_viewer.diagnose.finding import Alternative, Finding, Numbers
from contrl_viewer.diagnose.locating import Counting, Location
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import sentences, shortened

_OTHERS_OFFERED = 3
_QUICK_TO_CHECK = 200_000  # bytes
_MISSING_OR_INVALID = "6"


@dataclass(frozen=True)
class Context:
    """What the findings of one CONTRL share."""

    profile: str
    checker: Checker
    counting: Counting
    judge: Judge | None = None
    is_counting_in_doubt: bool = False


class PartnerFinding(Finding):
    """Its texts are worked out when first asked for, since a CONTRL may hold 100,000 of them."""

    is_ours = False

    def __init__(self, path: ReportPath, location: Location, context: Context) -> None:
        report = path[-1]
        meanings = error_meanings(report.code, context.profile, report.level, report.tag)
        super().__init__(report.level, report.code, meanings, location, context.checker.library)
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

    @cached_property
    def explanation(self) -> str:
        checker, anchor = self._context.checker, self.anchor
        if self.place:
            return evidence(self.place, self.meanings, checker)
        if self.report.is_gap and anchor and anchor.message and not self.location.candidates:
            return sentences(self.location.reason, missing_segments(anchor.message, checker))
        return self.location.reason

    @property
    def free_texts(self) -> list[str]:
        return [text for report in reversed(self.path) for text in report.free_texts]

    @cached_property
    def alternatives(self) -> list[Alternative]:
        if candidates := self.location.candidates:
            return [Alternative(each, f"Candidate {n}") for n, each in enumerate(candidates, 1)]
        unique: dict[Span, Alternative] = {}
        for each in self._other_places():
            if self.place is None or each.place.span != self.place.span:
                unique.setdefault(each.place.span, each)
        return list(unique.values())

    def _other_places(self) -> Iterator[Alternative]:
        context, anchor, checker = self._context, self.anchor, self._context.checker
        if context.judge is None or anchor is None:
            return
        if anchor.segment and self.level == Level.UCS and self.code == _MISSING_OR_INVALID:
            yield Alternative(anchor.gap_after(), "If a segment is missing")
        is_confirmed = self.place and confirming(checker.faults_in(self.place), self.meanings)
        is_quick = anchor.message and anchor.message.stop - anchor.message.start < _QUICK_TO_CHECK
        if is_quick and self.level in (Level.UCS, Level.UCD) and not is_confirmed:
            # The partner may number segments in some other way, or report every gap at the trailer.
            faults = checker.faults_in(anchor.whole())
            same = [
                each.place
                for each in faults
                if each.code == self.code and each.place.is_gap == self.report.is_gap
            ]
            yield from (
                Alternative(each, "Our check finds this error") for each in same[:_OTHERS_OFFERED]
            )
        is_mixed = context.is_counting_in_doubt
        if other := context.judge.alternative(
            self.path, self.location, context.counting, is_mixed=is_mixed
        ):
            yield Alternative(other, "Counted the other way")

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
