"""From one or two documents to everything that can be said about them."""

from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.conformance import contrl_faults
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import FIELDS, LONGEST_FREE_TEXT, Level
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.applying import apply_contrl
from contrl_viewer.diagnose.causes.message_table import MessageTable
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.outcome import Outcome, partner_of
from contrl_viewer.diagnose.pairing.matching import Match, Matcher
from contrl_viewer.diagnose.precedents.candidates import why_unusable
from contrl_viewer.diagnose.status import Status, Verdict
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, nth_stage, stage, unwatched
from contrl_viewer.storage.settings import load_partner
from contrl_viewer.wording import Notes, shortened


@dataclass(frozen=True)
class Options:
    choice: Choice | None = None  # None: as remembered for the partner
    is_forced: bool = False
    message: Message | None = None  # for segment reports that name no message
    accepted: tuple[Document, ...] | None = None  # to compare with; None: as remembered


@dataclass(frozen=True, eq=False)
class Diagnosis:
    subject: Document | None
    contrl_file: Document | None
    library: Library
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    mismatch: str = ""  # set if both files are there, yet do not belong together

    @property
    def applied(self) -> list[Outcome]:
        """The answers to show: with a subject at hand, only those that are about it."""
        return [each for each in self.outcomes if each.match] or self.outcomes

    def message_tables(self) -> list[MessageTable]:
        """One for each interchange of the subject, from its most telling CONTRL if it has any."""
        telling = {each.subject: each for each in sorted(self.applied, key=attrgetter("weight"))}
        interchanges = self.subject.interchanges if self.subject else []
        return [
            MessageTable(each, telling[each].statuses, telling[each].causes)
            if each in telling
            else MessageTable(each, None, [], is_unanswered=True)
            for each in interchanges
            if each in telling or not holds_only_contrls(each)
        ]


def remembered_choice(partner: str) -> Choice:
    remembered = load_partner(partner)
    return Choice.parse(remembered.element_counting, remembered.missing_segment)


def _remembered_precedents(partner: str, notes: Notes) -> tuple[Document, ...]:
    path = load_partner(partner).accepted_file
    try:
        return (read_file(Path(path)),) if path else ()
    except InputError as error:
        notes.add(f"The accepted file that is remembered for this partner was not used. {error}")
        return ()


def diagnose(
    subject: Document | None,
    contrl_file: Document | None,
    library: Library,
    options: Options | None = None,
    progress: Progress = unwatched,
) -> Diagnosis:
    options = options or Options()
    notes = Notes()
    for document in dict.fromkeys(filter(None, (subject, contrl_file))):
        notes.extend(f"{document.name}: {note}" for note in document.notes)
    if contrl_file is None:
        return Diagnosis(subject, None, library, notes=notes.all())
    contrls = read_contrls(contrl_file, stage(progress, 0, 0.1))
    matches, mismatch = _match_all(contrls, subject, options)
    partners: dict[str, tuple[Choice, tuple[Document, ...]]] = {}
    outcomes = []
    for index, (contrl, match) in enumerate(zip(contrls, matches, strict=True)):
        if (partner := partner_of(contrl)) not in partners:
            accepted = options.accepted
            if accepted is None:
                accepted = _remembered_precedents(partner, notes) if any(matches) else ()
            partners[partner] = options.choice or remembered_choice(partner), accepted
        choice, accepted = partners[partner]
        share = nth_stage(stage(progress, 0.1, 0.9), index, len(contrls))
        outcomes.append(
            apply_contrl(
                contrl,
                match,
                choice,
                library,
                share,
                subject_file=subject,
                chosen=options.message,
                accepted=accepted,
            )
        )
    outcomes = _reconciled(outcomes)
    if subject and (unanswered := _unanswered_in(subject, matches)):
        outcomes = [
            replace(each, unanswered=unanswered) if each.match else each for each in outcomes
        ]
    has_others = any(matches)
    for outcome in outcomes:
        _note_outcome(outcome, notes, has_others=has_others)
    for fault in contrl_faults(
        contrl_file, contrls, subject_rules(outcomes, warns=False), library, stage(progress, 0.9, 1)
    ):
        if not (fault.is_warning or _is_told_as_a_cause(fault)):
            where = f" in its {shortened(fault.place.tag, 12)}" if fault.place.tag else ""
            notes.add(f"The CONTRL itself breaks a rule{where}: {fault.text}", f"rule {fault.code}")
    notes.extend(library.problems.values())
    return Diagnosis(subject, contrl_file, library, outcomes, notes.all(), mismatch)


def _unanswered_in(subject: Document, matches: list[Match | None]) -> int:
    answered = {each for match in matches if match for each in match.interchanges}
    return sum(not (each in answered or holds_only_contrls(each)) for each in subject.interchanges)


def _is_told_as_a_cause(fault: Fault) -> bool:
    """A rejection's missing error code shows as "No reason given"."""
    place = fault.place
    fields = FIELDS[Level(place.tag)] if place.tag in ("UCI", "UCF", "UCM") else None
    return fields is not None and (fault.code, place.element) == (Code.MISSING, fields["code"])


def _reconciled(outcomes: list[Outcome]) -> list[Outcome]:
    """Where several CONTRLs answer one interchange, none accepts what another rejects."""
    by_subject: dict[Interchange | None, list[Outcome]] = {}
    for outcome in outcomes:
        by_subject.setdefault(outcome.subject, []).append(outcome)
    changed: dict[Outcome, Outcome] = {}
    for rivals in (each for subject, each in by_subject.items() if subject and each[1:]):
        statuses = [each.statuses for each in rivals if each.statuses]
        rejected = {index for each in statuses for index in each.having(Status.REJECTED)}
        has_result = any(each.verdict not in (Verdict.RECEIVED, Verdict.UNKNOWN) for each in rivals)
        for outcome, own in zip(rivals, statuses, strict=True):
            own.contest(rejected)
            if outcome.verdict == Verdict.RECEIVED:
                changed[outcome] = replace(outcome, is_superseded=has_result)
            elif own.doubt and not outcome.rejects:
                changed[outcome] = replace(outcome, verdict=Verdict.UNKNOWN, doubt=own.doubt)
    return [changed.get(each, each) for each in outcomes]


def _match_all(
    contrls: list[Contrl], subject: Document | None, options: Options
) -> tuple[list[Match | None], str]:
    if subject is None:
        return [None] * len(contrls), ""
    matcher = Matcher(subject.interchanges)
    matches = [matcher.match(contrl) for contrl in contrls]
    if options.is_forced and not any(matches):
        matches = [matcher.force(contrl) for contrl in contrls]
    if chosen := options.message:
        matches = [
            replace(match, interchanges=[chosen.interchange])
            if match and contrl.needs_message
            else match
            for contrl, match in zip(contrls, matches, strict=True)
        ]
    return matches, "" if any(matches) else matcher.mismatch(contrls, subject.name)


def _note_outcome(outcome: Outcome, notes: Notes, *, has_others: bool) -> None:
    contrl = outcome.contrl
    if outcome.match is None and has_others:
        notes.add(
            f"Another CONTRL in the file answers {contrl.subject_name}, which is not here.", "other"
        )
        return
    for text in contrl.free_texts:
        notes.add(f"The partner writes: “{shortened(text, LONGEST_FREE_TEXT)}”")
    if outcome.match and outcome.targets:
        notes.extend(outcome.match.notes)
        notes.extend(filter(None, [outcome.targets.of(contrl.root).reason]))
        notes.extend(outcome.targets.notes.all())
        if outcome.targets.has_paired_by_order:
            notes.add(
                "Some messages or groups share a reference. Their reports were taken to come in "
                "the same order, as the standard asks."
            )
    if outcome.subject and outcome.precedents:
        for added in outcome.precedents.added:
            notes.extend(filter(None, [why_unusable(added, outcome.subject)]))
    notes.extend(remark.text for remark in outcome.remarks)
    for report in contrl.root.groups_and_messages() if outcome.subject and outcome.targets else ():
        place = outcome.targets.of(report).certain if report.children and outcome.targets else None
        if place and place.message and (note := security_counting_note(place.message)):
            notes.add(note, "security")
