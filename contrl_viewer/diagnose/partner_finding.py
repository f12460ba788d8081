"""A finding that the partner reports."""

from collections.abc import Sequence
from typing import NamedTuple

from contrl_viewer.answers.answer import Answer, AnswerKind, ReportedError
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.report import UCF, UCM
from contrl_viewer.diagnose.counting import Counting, CountingRule
from contrl_viewer.diagnose.finding import NO_SUBJECT, Alternative, Finding, Numbers
from contrl_viewer.diagnose.precedents.contrast import Difference
from contrl_viewer.diagnose.weighing.chooser import ReadingChooser
from contrl_viewer.diagnose.weighing.rating import Rating
from contrl_viewer.diagnose.weighing.readings import ReadingKind, Weighed
from contrl_viewer.diagnose.words.advice import advice_on
from contrl_viewer.diagnose.words.certainty import certainty_of, counting_note, other_places
from contrl_viewer.diagnose.words.explanation import explanation_of
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.segment import as_number
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.wording import capitalised, shortened


class Context(NamedTuple):
    """What the findings of one answer share."""

    answer: Answer
    library: Library
    counting: Counting
    is_trusted: bool  # whether it can be believed to accept anything
    chooser: ReadingChooser | None = None  # None while the subject is not at hand


class PartnerFinding(Finding):
    """A finished result. Its words are made from it and the evidence whenever they are wanted."""

    __slots__ = ("_context", "_finder", "_weighed", "error", "form", "root")
    is_ours = False
    error: ReportedError

    def __init__(
        self,
        error: ReportedError,
        context: Context,
        weighed: Weighed | None = None,
        root: Fault | None = None,
    ) -> None:
        """`root` is the earlier fault that it follows from."""
        claim, is_warning = error.claim, context.is_trusted and error.is_accepted
        location = weighed.location if weighed else NO_SUBJECT
        super().__init__(
            claim.level, claim.code, claim.meanings, context.library, is_warning, location
        )
        self.error, self.root, self._context, self._weighed = error, root, context, weighed
        self._finder = context.chooser.finders[claim] if context.chooser else None
        self.form = weighed.form if weighed else None

    @property
    def answer(self) -> Answer:
        return self._context.answer

    @property
    def has_reason(self) -> bool:
        return self.error.claim.is_in_words or super().has_reason

    @property
    def is_told_only_in_words(self) -> bool:
        claim = self.error.claim
        return (
            bool(self.error.texts) and not claim.meanings[0].source
            if claim.is_in_words
            else super().is_told_only_in_words
        )

    @property
    def is_about_gap(self) -> bool:
        return self.place.is_gap if self.place else self.error.claim.pointer.is_gap

    @property
    def is_confirmed(self) -> bool:
        return self.has_reason and self._weighed is not None and self._weighed.is_confirmed

    @property
    def is_moved(self) -> bool:
        rule = CountingRule.raised_by(self.error.claim.pointer)
        if self.error.claim.pointer.quotation:
            return self.answer.kind != AnswerKind.NOTE
        is_shifted = rule is not None and not self._context.counting.is_standard(rule)
        return self._weighed is not None and (
            is_shifted or self._weighed.lead is not self._weighed.reported
        )

    @property
    def can_apply(self) -> bool:
        return self._weighed is None or self._weighed.lead.rating != Rating.IMPOSSIBLE

    @property
    def differences(self) -> list[Difference]:
        return self._finder.differences(self.place) if self._finder and self.place else []

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self._weighed.lead.support.faults if self._weighed else ()

    @property
    def missing_names(self) -> Sequence[str]:
        contrast = self._weighed.lead.support.contrast if self._weighed else None
        return (contrast.lacking if contrast else ()) or super().missing_names

    @property
    def certainty(self) -> str:
        if self.root:
            is_usual = self.root.kind is kinds.USUAL_SEGMENT_MISSING
            witness = "The accepted messages show" if is_usual else "Our check finds"
            return f"{witness} this, and what the partner reports probably follows from it."
        if not (self.has_reason and self._weighed and self._finder):
            return ""
        return certainty_of(self._weighed, self._finder)

    @property
    def numbers(self) -> Numbers:
        if self.place:
            return Numbers.of(self.place)
        pointer, counting = self.error.claim.pointer, self._context.counting
        position = as_number(pointer.segment or "")
        element, component, occurrence, *_ = map(as_number, (*pointer.element, "", "", ""))
        return Numbers(
            *self._references,
            position and position + (counting.gap_shift if pointer.is_gap else 0),
            pointer.tag or None,
            None if element is None else element + counting.element_shift,
            component,
            occurrence,
        )

    @property
    def _references(self) -> tuple[str | None, str | None]:
        owner = self.error.owner
        group = owner if owner.level is UCF else owner.group
        return (
            group.reference if group else None,
            owner.reference or None if owner.level is UCM else None,
        )

    @property
    def as_sent(self) -> str:
        pairs = zip(("group", "message"), self._references, strict=True)
        parts = [f"{noun} {shortened(reference)}" for noun, reference in pairs if reference]
        parts += [
            f"{each.label} {shortened(each.value)}"
            for each in self.error.owner.names
            if not each.is_transaction
        ]
        return ", ".join(filter(None, [*parts, str(self.error.claim.pointer)])) or "interchange"

    @property
    def explanation(self) -> str:
        if self._weighed is None or self._finder is None:
            return NO_SUBJECT.reason
        if self.root:
            return f"{capitalised(str(self.root.place))}: {self.root.text}"
        return explanation_of(self._weighed, self._finder)

    @property
    def advice(self) -> str:
        return advice_on(self.root, self._library) if self.root else super().advice

    @property
    def free_texts(self) -> Sequence[str]:
        return self.error.texts

    @property
    def alternatives(self) -> list[Alternative]:
        if candidates := self.location.candidates:
            return [Alternative(each, f"Candidate {n}") for n, each in enumerate(candidates, 1)]
        others = [(self.root.place, "It follows from")] if self.root else []
        if self._weighed and self._context.chooser and not self.root:
            others += other_places(self.error, self._weighed, self._context.chooser)
        unique: dict[Span, Alternative] = {}
        for place, reason in others:
            if self.place is None or place.span != self.place.span:
                unique.setdefault(place.span, Alternative(place, reason))
        return list(unique.values())

    @property
    def counting_note(self) -> str:
        counting, pointer = self._context.counting, self.error.claim.pointer
        rule = CountingRule.raised_by(pointer)
        if rule and self._weighed and self._weighed.lead.kind == ReadingKind.OTHER_COUNTING:
            counting = counting.flipped(rule)
        if pointer.quotation:
            return ""
        return counting_note(pointer, counting, self.anchor.message if self.anchor else None)
