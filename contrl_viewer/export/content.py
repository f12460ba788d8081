"""What an export for a ticket says, whatever its format."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.diagnose.words.explanation import tolerated_words
from contrl_viewer.export.blocks import (
    Block,
    Limits,
    advice_blocks,
    cause_blocks,
    code_line,
    finding_blocks,
    location_line,
)
from contrl_viewer.export.excerpt import Excerpt, finding_excerpt
from contrl_viewer.wording import capitalised, counted, listed, sentences, shortened


@dataclass(frozen=True)
class Section:
    headline: str
    summary: str
    causes: list[Cause]
    tone: str  # "bad", "good" or "neutral"
    is_verdict: bool = True  # the partner's, rather than that of our check
    answers: Sequence[str] = ()  # each in a line, if there are several

    def label_of(self, cause: Cause) -> str:
        """Its headline, saying whose it is."""
        remarks = ["our check"] * (cause.is_ours and self.is_verdict)
        remarks += ["warning" if cause.is_ours else "accepted all the same"] * cause.is_warning
        remarks += ["sent again and accepted"] * cause.is_settled
        if cause.tolerated and cause.place:
            remarks.append(tolerated_words(cause.tolerated, cause.place))
        return f"{cause.headline} ({', '.join(remarks)})" if remarks else cause.headline


@dataclass(frozen=True)
class Content:
    files: list[str]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    shows_all: bool = False  # every finding, rather than one example of each cause

    def parts_of(self, cause: Cause, limits: Limits) -> Iterator[list[Block | Excerpt]]:
        """Each finding that is told, and then what holds for all of them."""
        if self.shows_all:
            yield from (told(each, each) for each in cause.findings)
        elif cause.first.has_reason:
            yield told(cause.first, cause.example)
        else:
            texts = (
                Block(shortened(each, LONGEST_FREE_TEXT), "The partner writes")
                for each in cause.first.free_texts
            )
            yield [Block(cause.explanation), *texts]
        yield [
            *cause_blocks(cause, limits, has_texts=not self.shows_all),
            *advice_blocks(cause.first, cause.example),
        ]


def tone_of(outcome: Outcome) -> str:
    if outcome.rejects:
        return "bad"
    return "good" if outcome.verdict == Verdict.ACCEPTED else "neutral"


def outcome_section(outcome: Outcome, causes: list[Cause]) -> Section:
    needs = "" if outcome.match else "That interchange is needed to show the values."
    summary = sentences(outcome.summary, outcome.action_note, needs if outcome.findings else "")
    answers = [f"{capitalised(each.label)}: {each.headline}" for each in outcome.several]
    return Section(outcome.headline, summary, causes, tone_of(outcome), answers=answers)


def own_section(causes: list[Cause], unchecked: list[str]) -> Section:
    """Our check of a file that no CONTRL answers."""
    errors = sum(len(each.findings) for each in causes if not each.is_warning)
    warnings = sum(len(each.findings) for each in causes if each.is_warning)
    counts = [counted(n, noun) for n, noun in ((errors, "error"), (warnings, "warning")) if n]
    headline = f"Our check finds {listed(counts) or 'no errors'}"
    headline += " in what it can test" if unchecked and not counts else ""
    if len(causes) < errors + warnings:
        headline += f", with {counted(len(causes), 'cause')}"
    tone = "bad" if errors else "neutral" if warnings else "good"
    return Section(headline, sentences(*unchecked), causes, tone, is_verdict=False)


def diagnosis_content(
    diagnosis: Diagnosis,
    causes: Mapping[Outcome, list[Cause]] | None = None,
    *,
    shows_all: bool = False,
) -> Content:
    """`causes` holds those that are gathered with more of our faults."""
    sections, notes = [], [*filter(None, [diagnosis.mismatch]), *diagnosis.notes]
    for outcome in sorted(diagnosis.applied, key=attrgetter("weight"), reverse=True):
        gathered = causes[outcome] if causes and outcome in causes else outcome.causes
        sections.append(outcome_section(outcome, gathered))
        told = {each.example.location.reason for each in gathered}
        notes = [each for each in notes if each not in told]
    if diagnosis.unanswered:
        headline = f"Not answered: {counted(len(diagnosis.unanswered), 'interchange')}"
        sections.append(Section(headline, diagnosis.unanswered_note, [], "neutral"))
    return Content([each.name for each in diagnosis.documents], sections, notes, shows_all)


def told(finding: Finding, shown: Finding) -> list[Block | Excerpt]:
    """With its code and its place, for use away from the window."""
    code = code_line(finding) if shown is finding else ""  # else it stands with their own place
    heading = [Block(each, tone="quiet") for each in (code, location_line(shown)) if each]
    return [*heading, *filter(None, [finding_excerpt(shown)]), *finding_blocks(finding, shown)]
