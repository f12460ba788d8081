"""Judging a draft as it stands, and showing what the partner will make of it."""

from dataclasses import dataclass, field, replace

from contrl_viewer.answers.from_contrl import ContrlAnswer, contrl_answer
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import CheckResult, check, envelope_faults
from contrl_viewer.compose.draft import DRAFT_NAME, Draft, contrl_about
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.profile_demands import check_demands
from contrl_viewer.compose.start import ONLY_CONTRLS, check_subject
from contrl_viewer.contrl.codes import RECEIPT, Effect
from contrl_viewer.contrl.conformance import with_rule_faults
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import Report
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.diagnose.applying import apply_answers, judge, unapplied
from contrl_viewer.diagnose.counting import Choice, ElementCounting, MissingSegment
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.matching import Match, Matcher, MatchKind, describe
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_text
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import interchange_place
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, unwatched

_AS_WRITTEN = Choice(ElementCounting.STANDARD, MissingSegment.STANDARD, is_literal=True)
_ACKNOWLEDGEMENT_REQUEST = 10
_PARTIES = (3, 4)  # their positions in a UNB, a UNG and a UCI
# Where no single slip explains a header: it lacks the date or time, or has them as its reference.
_SIGNS_OF_A_SHIFT = ((Code.MISSING, 5), (Code.TOO_MANY_PARTS, 6))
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
    document: Document | None = None  # None, as are the next two, while the text does not parse
    answer: ContrlAnswer | None = None
    outcome: Outcome | None = None
    is_unfilled: bool = False  # the envelope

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
    answer = contrl_answer(contrl, document)
    if subject:
        judged = judge(answer, Match(MatchKind.EXACT, [subject]), None, stage(progress, 0.2, 0.3))
        outcome = apply_answers([judged], _AS_WRITTEN, library, stage(progress, 0.3, 0.5))
    else:
        outcome = unapplied(answer, _AS_WRITTEN, library, stage(progress, 0.2, 0.5))
    outcomes = [
        outcome
        if each is contrl
        else unapplied(contrl_answer(each, document), _AS_WRITTEN, library)
        for each in contrls
    ]
    syntax = check(document.interchanges, library, stage(progress, 0.5, 0.7)).faults
    faults = with_rule_faults(
        syntax, contrls, subject_rules(outcomes), draft.profile, stage(progress, 0.7, 1)
    )
    own, is_unfilled = Faults(contrl), False
    check_demands(contrl, draft.profile, own)
    if subject:
        faults = _without_echoed_parties(faults, contrl)
        whole = interchange_place(subject)
        known = found.faults if found else [*envelope_faults(whole, library.rulebook_at(whole))]
        _check_subject(answer, outcome, subject, draft.profile, own)
        _check_copied_headers(contrl.root, known, own)
        if contrl.root.effect == Effect.RECEIPT and draft.profile.no_errors_action == RECEIPT:
            _check_all_clear(
                contrl.root, draft.profile, found or check_subject(subject, library), own
            )
        elif contrl.root.effect == Effect.RECEIPT:
            _check_receipt(contrl.root, draft.profile, known, own)
    elif contrl.interchange.header and not Envelope.of(contrl).is_filled:
        faults = [f for f in faults if f.code != Code.MISSING or f.place.tag not in _ADDRESSING]
        own.add(Code.MISSING, contrl.root, UNFILLED)
        is_unfilled = True
    problems = [
        Problem("This text is not part of any interchange.", span) for span in document.texts
    ]
    problems += [
        Problem(each.text, each.place.span, each.is_warning, _is_count(each, contrl))
        for each in faults + own.all
    ]
    problems = [replace(each, span=document.saved_span(each.span)) for each in problems]
    problems.sort(key=lambda problem: (problem.is_warning, problem.span))
    return Validation(draft, problems, document, answer, outcome, is_unfilled)


def _is_count(fault: Fault, contrl: Contrl) -> bool:
    is_own = fault.place.interchange is contrl.interchange
    return (
        is_own
        and fault.code in (Code.WRONG_COUNT, Code.REFERENCES_DIFFER)
        and fault.place.message in (None, contrl.message)
    )


def _without_echoed_parties(faults: list[Fault], contrl: Contrl) -> list[Fault]:
    """The UCI has the same parties as the UNB, under the names that they have in the subject."""

    def at_party(fault: Fault, segment: Segment | None) -> tuple[object, ...]:
        place = fault.place
        is_party = place.segment == segment and place.element in _PARTIES
        return (fault.code, place.component, place.value) if is_party else ()

    copied = {at_party(fault, contrl.root.segment) for fault in faults} - {()}
    return [fault for fault in faults if at_party(fault, contrl.interchange.header) not in copied]


def _check_copied_headers(root: Report, known: list[Fault], faults: Faults) -> None:
    """After a shift, what a reply copies can be valid and yet name the wrong party or reference."""
    for fault in known:
        tag, owner = fault.place.tag, fault.place.group or fault.place.interchange
        element = fault.place.element
        shifted_from = fault.shifted_from or (
            (fault.code, element) in _SIGNS_OF_A_SHIFT and element
        )
        if not (shifted_from and (tag == "UNB" or (tag == "UNG" and root.children))):
            continue
        is_reference_sure = owner.trailer and owner.trailer.value(3) == owner.reference
        if shifted_from <= _PARTIES[-1] or not is_reference_sure:
            text = (
                f"The values of the received {tag} are out of place, so the parties and the "
                f"reference that are copied from it may be wrong. {fault.text}"
            )
            faults.add(Code.INVALID_VALUE, root, text, is_warning=tag == "UNG")
            return


def _check_all_clear(root: Report, profile: Profile, found: CheckResult, faults: Faults) -> None:
    if errors := found.errors:
        text = (
            f"In {profile.name}, action 8 says that there are no syntax errors, "
            f"but our check finds {len(errors):,}. {errors[0].text}"
        )
        faults.add(Code.INVALID_VALUE, root, text, "action")


def _check_receipt(root: Report, profile: Profile, known: list[Fault], faults: Faults) -> None:
    for fault in known:
        if not fault.is_warning and fault.place.tag in ("UNA", "UNB", "UNZ"):
            text = f"A receipt needs a sound UNA, UNB and UNZ; reject this instead. {fault.text}"
            is_warning = not profile.receipt_needs_sound_envelope
            faults.add(Code.INVALID_VALUE, root, text, "action", is_warning=is_warning)
            return


def _check_subject(
    answer: ContrlAnswer, outcome: Outcome, subject: Interchange, profile: Profile, faults: Faults
) -> None:
    """What a reader forgives in a partner's CONTRL is an error in our own."""
    root = answer.contrl.root
    if holds_only_contrls(subject):
        faults.add(Code.MISPLACED, root, ONLY_CONTRLS)
    elif subject.header and not root.is_implied:
        match = Matcher([subject]).match(replace(answer, prepared=""))  # their clock may be wrong
        if match is None or match.notes:
            text = f"The UCI must repeat the UNB of the received file: {describe(subject)}."
            faults.add(Code.INVALID_VALUE, root, text)
        is_asked = subject.header.value(_ACKNOWLEDGEMENT_REQUEST).strip("0")
        if not (is_asked or profile.answers_unasked):
            text = (
                "The received file asks for no acknowledgement. "
                "Reply only if the partners have agreed to."
            )
            faults.add(Code.UNSPECIFIED, root, text, is_warning=True)
    assert outcome.targets is not None
    unfound = set()
    for report in root.groups_and_messages():
        target = outcome.targets.of(answer.rulings[report])
        if target.reason and not report.is_implied:
            unfound.add(target.reason)
            faults.add(Code.INVALID_VALUE, report, target.reason, is_warning=bool(target.places))
    for note in outcome.targets.notes.all(but=unfound):
        faults.add(Code.INVALID_VALUE, root, note)
    for finding in outcome.findings:
        reason = finding.location.reason
        if reason and reason not in unfound:
            faults.add(Code.INVALID_VALUE, answer.reports[finding.error], reason)
