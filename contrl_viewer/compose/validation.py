"""Judging a draft as it stands, and showing what the partner will make of it."""

from dataclasses import dataclass, field

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code
from contrl_viewer.check.run import check
from contrl_viewer.compose.draft import DRAFT_NAME, Draft, contrl_about
from contrl_viewer.compose.start import ONLY_CONTRLS
from contrl_viewer.contrl.conformance import with_rule_faults
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import holds_only_contrls, read_contrls
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.locating import ElementCounting, MissingSegment
from contrl_viewer.diagnose.outcome import Outcome, apply_contrl
from contrl_viewer.diagnose.pairing.matching import Match, Matcher, MatchKind, describe
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_text
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, unwatched

_STANDARD = Choice(ElementCounting.STANDARD, MissingSegment.STANDARD)
_ACKNOWLEDGEMENT_REQUEST = 10


@dataclass(frozen=True, slots=True)
class Problem:
    text: str
    span: Span  # in the draft's text as UTF-8
    is_warning: bool = False


@dataclass(frozen=True)
class Validation:
    draft: Draft
    problems: list[Problem] = field(default_factory=list)
    document: Document | None = None  # None, as is the answer, while the text does not parse
    outcome: Outcome | None = None

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_warning]


def validate(
    draft: Draft, subject: Interchange | None, library: Library, progress: Progress = unwatched
) -> Validation:
    try:
        document = read_text(draft.text, DRAFT_NAME)
        contrls = read_contrls(document, stage(progress, 0, 0.2))
        contrl = contrl_about(contrls, subject)
    except InputError as error:
        first_line = draft.text.lstrip().partition("\n")[0]
        end = len(
            draft.text[: draft.text.index(first_line) + len(first_line)].encode(errors="replace")
        )
        return Validation(draft, [Problem(str(error), Span(0, end))])
    checker = Checker(library)
    match = Match(MatchKind.EXACT, [subject]) if subject else None
    outcome = apply_contrl(contrl, match, _STANDARD, checker, progress=stage(progress, 0.2, 0.5))
    outcomes = [
        outcome if each is contrl else apply_contrl(each, None, _STANDARD, checker)
        for each in contrls
    ]
    syntax = check(document.interchanges, library, stage(progress, 0.5, 0.7)).faults
    faults = with_rule_faults(
        syntax, contrls, subject_rules(outcomes), draft.profile, stage(progress, 0.7, 1)
    )
    own = Faults(contrl)
    _check_profile(outcome, draft.profile, own)
    if subject:
        _check_subject(outcome, subject, own)
    problems = [
        Problem("This text is not part of any interchange.", span) for span in document.texts
    ]
    problems += [Problem(each.text, each.place.span, each.is_warning) for each in faults + own.all]
    problems = [
        Problem(each.text, document.saved_span(each.span), each.is_warning) for each in problems
    ]
    problems.sort(key=lambda problem: (problem.is_warning, problem.span))
    return Validation(draft, problems, document, outcome)


def _check_profile(outcome: Outcome, profile: Profile, faults: Faults) -> None:
    contrl = outcome.contrl
    header = contrl.message.header if contrl.message else None
    if header and contrl.identifier[: len(profile.identifier)] != profile.identifier:
        text = f"{profile.name} calls its message {':'.join(profile.identifier)}."
        faults.add(Code.INVALID_VALUE, header, text, is_warning=True)


def _check_subject(outcome: Outcome, subject: Interchange, faults: Faults) -> None:
    """What a reader forgives in a partner's CONTRL is an error in our own."""
    root = outcome.contrl.root
    if holds_only_contrls(subject):
        faults.add(Code.MISPLACED, root, ONLY_CONTRLS)
    elif subject.header and not root.is_implied:
        match = Matcher([subject]).match(outcome.contrl)
        if match is None or match.notes:
            text = f"The UCI must repeat the UNB of the subject: {describe(subject)}."
            faults.add(Code.INVALID_VALUE, root, text)
        if not subject.header.value(_ACKNOWLEDGEMENT_REQUEST).strip("0"):
            text = (
                "The subject asks for no acknowledgement. "
                "Reply only if the partners have agreed to."
            )
            faults.add(Code.UNSPECIFIED, root, text, is_warning=True)
    assert outcome.targets is not None
    unfound = set()
    for report in root.groups_and_messages():
        target = outcome.targets.of(report)
        if target.reason and not report.is_implied:
            unfound.add(target.reason)
            faults.add(Code.INVALID_VALUE, report, target.reason, is_warning=bool(target.places))
    for note in outcome.targets.notes.all():
        if not any(note.startswith(reason) for reason in unfound):
            faults.add(Code.INVALID_VALUE, root, note)
    for finding in outcome.findings:
        reason = finding.location.reason
        if finding.report and reason and reason not in unfound:
            faults.add(Code.INVALID_VALUE, finding.report, reason)
