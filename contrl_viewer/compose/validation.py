"""Judging a draft as it stands, and showing what the partner will make of it."""

from dataclasses import dataclass, field, replace

from contrl_viewer.check.checker import Checker
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import CheckResult, check, envelope_faults
from contrl_viewer.compose.draft import DRAFT_NAME, Draft, contrl_about
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.start import ONLY_CONTRLS, check_subject
from contrl_viewer.contrl.codes import RECEIPT, Effect
from contrl_viewer.contrl.conformance import with_rule_faults
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import Report
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.diagnose.counting import Choice, ElementCounting, MissingSegment
from contrl_viewer.diagnose.outcome import Outcome, apply_contrl
from contrl_viewer.diagnose.pairing.matching import Match, Matcher, MatchKind, describe
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_text
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import interchange_place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, unwatched
from contrl_viewer.wording import listed

_STANDARD = Choice(ElementCounting.STANDARD, MissingSegment.STANDARD)
_ACKNOWLEDGEMENT_REQUEST = 10
_ADDRESSING = ("UNB", "UNH", "UCI", "UNT", "UNZ")
UNFILLED = "The envelope needs the references, a sender and a recipient."


@dataclass(frozen=True, slots=True)
class Problem:
    text: str
    span: Span  # in the draft's text as UTF-8
    is_warning: bool = False
    is_count: bool = False  # one that counting again mends


@dataclass(frozen=True)
class Validation:
    draft: Draft
    problems: list[Problem] = field(default_factory=list)
    document: Document | None = None  # None, as is the outcome, while the text does not parse
    outcome: Outcome | None = None

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if not problem.is_warning]


def validate(
    draft: Draft,
    subject: Interchange | None,
    library: Library,
    progress: Progress = unwatched,
    found: CheckResult | None = None,
) -> Validation:
    """`found` is our check of the subject, if that is at hand already."""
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
        if contrl.root.effect == Effect.RECEIPT:
            _check_receipt(contrl.root, subject, draft.profile, library, found, own)
    elif contrl.interchange.header and not Envelope.of(contrl).is_filled:
        faults = [f for f in faults if f.code != Code.MISSING or f.place.tag not in _ADDRESSING]
        own.add(Code.MISSING, contrl.root, UNFILLED)
    problems = [
        Problem("This text is not part of any interchange.", span) for span in document.texts
    ]
    problems += [
        Problem(each.text, each.place.span, each.is_warning, _is_count(each, contrl))
        for each in faults + own.all
    ]
    problems = [replace(each, span=document.saved_span(each.span)) for each in problems]
    problems.sort(key=lambda problem: (problem.is_warning, problem.span))
    return Validation(draft, problems, document, outcome)


def _is_count(fault: Fault, contrl: Contrl) -> bool:
    is_own = fault.place.interchange is contrl.interchange
    return (
        is_own
        and fault.code in (Code.WRONG_COUNT, Code.REFERENCES_DIFFER)
        and fault.place.message in (None, contrl.message)
    )


def _check_profile(outcome: Outcome, profile: Profile, faults: Faults) -> None:
    contrl = outcome.contrl
    header = contrl.message.header if contrl.message else None
    if header and contrl.identifier[: len(profile.identifier)] != profile.identifier:
        text = f"{profile.name} calls its message {':'.join(profile.identifier)}."
        faults.add(Code.INVALID_VALUE, header, text, is_warning=True)
    if header := contrl.interchange.header:
        envelope, is_unsure = Envelope.of(contrl), profile.is_second_hand
        if profile.charsets and envelope.charset not in profile.charsets:
            text = f"{profile.name} allows only {listed(profile.charsets, 'or', limit=20)}."
            faults.add(Code.SYNTAX_NOT_SUPPORTED, header, text, is_warning=is_unsure)
        elif (version := envelope.suited_to(profile).version) != envelope.version:
            # Partners do send the UN's CONTRL in an envelope of another version.
            text = f"With {envelope.charset}, {profile.name} needs syntax {version} in the UNB."
            faults.add(
                Code.SYNTAX_NOT_SUPPORTED,
                header,
                text,
                is_warning=is_unsure or profile.family == "un",
            )


def _check_receipt(
    root: Report,
    subject: Interchange,
    profile: Profile,
    library: Library,
    found: CheckResult | None,
    faults: Faults,
) -> None:
    if profile.no_errors_action == RECEIPT:
        if errors := (found or check_subject(subject, library)).errors:
            text = (
                f"In {profile.name}, action 8 says that there are no syntax errors, "
                f"but our check finds {len(errors):,}. {errors[0].text}"
            )
            faults.add(Code.INVALID_VALUE, root, text, "action")
        return
    whole = interchange_place(subject)
    for fault in envelope_faults(whole, library.rulebook_at(whole)):
        if not fault.is_warning and fault.place.tag in ("UNA", "UNB", "UNZ"):
            text = f"A receipt needs a sound UNA, UNB and UNZ; reject this instead. {fault.text}"
            is_warning = not profile.receipt_needs_sound_envelope
            faults.add(Code.INVALID_VALUE, root, text, "action", is_warning=is_warning)
            return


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
