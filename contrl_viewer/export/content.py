"""What an export for a ticket says, whatever its format."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from operator import attrgetter

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.diagnose.locating import Resolution
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Verdict
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.wording import counted, listed, quoted, sentences, shortened

_ALTERNATIVES_SHOWN = 5
_VALUES_SHOWN = _TEXTS_SHOWN = 10
_RESOLUTION_WORDS = {
    Resolution.AMBIGUOUS: "ambiguous",
    Resolution.UNRESOLVED: "not located",
    Resolution.ABSENT: "absent",
}

Labelled = tuple[str, str | list[str]]  # a label with a paragraph, or with lines


@dataclass(frozen=True)
class Section:
    headline: str
    summary: str
    causes: list[Cause]
    tone: str  # "bad", "good" or "neutral"
    is_verdict: bool = True  # the partner's, rather than that of our check

    def label_of(self, cause: Cause) -> str:
        """Its headline, saying whose it is."""
        remarks = ["our check"] * (cause.is_ours and self.is_verdict)
        remarks += ["warning" if cause.is_ours else "accepted all the same"] * cause.is_warning
        return f"{cause.headline} ({', '.join(remarks)})" if remarks else cause.headline


@dataclass(frozen=True)
class Content:
    files: list[str]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    shows_all: bool = False  # every finding, rather than one example of each cause

    def findings_of(self, cause: Cause) -> list[Finding]:
        if self.shows_all:
            return cause.findings
        return [cause.example] if cause.example.has_reason else []


def tone_of(outcome: Outcome) -> str:
    if outcome.rejects:
        return "bad"
    return "good" if outcome.verdict == Verdict.ACCEPTED else "neutral"


def outcome_section(outcome: Outcome, causes: list[Cause]) -> Section:
    needs = "" if outcome.match else "That interchange is needed to show the values."
    summary = sentences(outcome.summary, outcome.action_note, needs if outcome.findings else "")
    return Section(outcome.headline, summary, causes, tone_of(outcome))


def own_section(causes: list[Cause], unchecked: list[str]) -> Section:
    """Our check of a file that no CONTRL answers."""
    errors = sum(len(each.findings) for each in causes if not each.is_warning)
    warnings = sum(len(each.findings) for each in causes if each.is_warning)
    counts = [counted(n, noun) for n, noun in ((errors, "error"), (warnings, "warning")) if n]
    headline = f"Our check finds {listed(counts) or 'no errors'}"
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
    """`causes` holds those that are gathered already."""
    documents = dict.fromkeys((diagnosis.subject, diagnosis.contrl_file))
    sections, notes = [], [*filter(None, [diagnosis.mismatch]), *diagnosis.notes]
    for outcome in sorted(diagnosis.applied, key=attrgetter("weight"), reverse=True):
        gathered = causes[outcome] if causes and outcome in causes else outcome.causes
        sections.append(outcome_section(outcome, gathered))
        told = {each.example.location.reason for each in gathered}
        notes = [each for each in notes if each not in told]
    return Content([each.name for each in documents if each], sections, notes, shows_all)


def location_line(finding: Finding) -> str:
    word = _RESOLUTION_WORDS.get(finding.location.resolution)
    return (
        f"{finding.where} ({word})"
        if word and finding.location is not NO_SUBJECT
        else finding.where
    )


def finding_paragraphs(finding: Finding) -> Iterator[Labelled]:
    """What follows the explanation of this one finding."""
    for text in finding.free_texts:
        yield "The partner writes", shortened(text, LONGEST_FREE_TEXT)
    for each in finding.alternatives[:_ALTERNATIVES_SHOWN]:
        yield each.reason, str(each.place)


def code_paragraphs(finding: Finding) -> Iterator[Labelled]:
    if not (finding.is_ours or finding.is_confirmed) and finding.has_reason:
        yield "The code means", finding.meaning
    yield "What to do", finding.advice


def cause_paragraphs(cause: Cause, most_documents: int, *, shows_all: bool) -> Iterator[Labelled]:
    """What holds for all findings of the cause."""
    if not (cause.example.has_reason or shows_all):  # else its findings have said it
        yield "", cause.explanation
    if (first := cause.findings[0]) is not cause.example and not first.is_ours:
        yield (
            "The partner reports",
            f"{first.heading}, at {first.where[:1].lower()}{first.where[1:]}",
        )
        yield from (each for each in finding_paragraphs(first) if each[0] == "The partner writes")
    texts = [] if shows_all else cause.variety.texts
    for text, where in texts[:_TEXTS_SHOWN]:
        yield f"Of {where}, the partner writes", shortened(text, LONGEST_FREE_TEXT)
    if texts[_TEXTS_SHOWN:]:
        yield "", f"The list of every finding has {len(texts) - _TEXTS_SHOWN:,} more of its texts."
    if segments := segments_line(cause):
        yield "Segments", segments
    if values := _value_lines(cause):
        yield "Values", values
    if lists_documents(cause):
        yield "Documents", documents_line(cause.reported, most_documents)
    if not cause.is_ours and (further := [*cause.found_in.values()]):
        yield (
            "Not reported yet, found by our check",
            documents_line(further, most_documents),
        )
    yield from code_paragraphs(cause.example)


def _value_lines(cause: Cause) -> list[str]:
    """Empty where there is only the one value that the example shows."""
    values = cause.variety.values
    if sum(count for _value, count in values) < 2:
        return []
    lines = [f"{count:,} × {quoted(value)}" for value, count in values[: _VALUES_SHOWN + 1]]
    if (rest := len(values) - _VALUES_SHOWN) > 1:
        return [*lines[:_VALUES_SHOWN], f"and {rest:,} other values"]
    return lines


def lists_documents(cause: Cause) -> bool:
    """Not where its headline names the only one, or the whole interchange."""
    if wholes := cause.envelopes:
        rejects_groups = not (cause.is_ours or cause.is_warning) and all(w.group for w in wholes)
        return rejects_groups and bool(cause.messages)
    return len(cause.reported) > 1


def segments_line(cause: Cause) -> str:
    return listed([f"{count:,} × {name}" for name, count in cause.variety.segments])


def documents_line(messages: list[Message], most: int) -> str:
    """Where references repeat, each run of documents is followed by its group."""
    is_one_kind = len({each.type for each in messages}) == 1
    shown, names = messages[:most], []
    for message, following in zip_longest(shown, shown[1:]):
        name = is_one_kind and shortened(message.document_number, 35)
        group = message.group if message.interchange.repeats_references else None
        if name and group and not (following and following.group is group):
            name += f" in group {shortened(group.reference)}"
        names.append(name or message.name)
    return listed(names, limit=most, total=len(messages))
