"""What a report for a ticket says, whatever its format."""

from dataclasses import dataclass, field

from contrl_viewer.contrl.report import LONGEST_FREE_TEXT
from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.locating import Resolution
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.status import Verdict
from contrl_viewer.wording import counted, listed, sentences, shortened

_ALTERNATIVES_SHOWN = 5
_RESOLUTION_WORDS = {
    Resolution.AMBIGUOUS: "ambiguous",
    Resolution.UNRESOLVED: "not located",
    Resolution.ABSENT: "absent",
}


@dataclass(frozen=True)
class Section:
    headline: str
    summary: str
    findings: list[Finding]
    tone: str  # "bad", "good" or "neutral"


@dataclass(frozen=True)
class Content:
    files: list[str]
    sections: list[Section]
    notes: list[str] = field(default_factory=list)


def tone_of(outcome: Outcome) -> str:
    return (
        "bad" if outcome.rejects else "good" if outcome.verdict == Verdict.ACCEPTED else "neutral"
    )


def outcome_section(outcome: Outcome) -> Section:
    needs = "" if outcome.match else "That interchange is needed to show the values."
    summary = sentences(outcome.summary, outcome.action_note, needs if outcome.findings else "")
    return Section(outcome.headline, summary, outcome.findings, tone_of(outcome))


def check_section(
    findings: list[Finding], unchecked: list[str], *, are_further: bool = False
) -> Section:
    """`are_further` says that those which the partner has reported too are left out."""
    errors = sum(not finding.is_warning for finding in findings)
    counts = [
        counted(n, noun)
        for n, noun in ((errors, "error"), (len(findings) - errors, "warning"))
        if n
    ]
    start = "Our own check also finds" if are_further else "Our own check"
    headline = f"{start}: {listed(counts) or 'no errors found'}"
    return Section(
        headline,
        sentences(*unchecked),
        findings,
        "bad" if errors else "neutral" if findings else "good",
    )


def diagnosis_content(diagnosis: Diagnosis, check: Section | None = None) -> Content:
    files = [
        each.name for each in dict.fromkeys((diagnosis.subject, diagnosis.contrl_file)) if each
    ]
    sections = [*map(outcome_section, diagnosis.applied), *([check] if check else [])]
    return Content(files, sections, [*filter(None, [diagnosis.mismatch]), *diagnosis.notes])


def location_line(finding: Finding) -> str:
    word = _RESOLUTION_WORDS.get(finding.location.resolution)
    return f"{finding.where} ({word})" if word else finding.where


def paragraphs(finding: Finding) -> list[tuple[str, str]]:
    """The labelled texts that follow a finding's explanation."""
    labelled = [
        ("The partner writes", shortened(text, LONGEST_FREE_TEXT)) for text in finding.free_texts
    ]
    labelled += [
        (each.reason, str(each.place)) for each in finding.alternatives[:_ALTERNATIVES_SHOWN]
    ]
    if not finding.is_ours:
        labelled += [
            ("The code means", finding.meaning),
            ("What to do", finding.advice),
        ]
    return labelled
