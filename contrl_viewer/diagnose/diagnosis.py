"""From one or two documents to everything that can be said about them."""

from dataclasses import dataclass, field, replace

from contrl_viewer.check.checker import Checker
from contrl_viewer.contrl.conformance import contrl_faults
from contrl_viewer.contrl.reader import Contrl, read_contrls
from contrl_viewer.contrl.report import LONGEST_FREE_TEXT, Level
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.outcome import Outcome, apply_contrl, partner_of
from contrl_viewer.diagnose.pairing.matching import Match, Matcher
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.progress import Progress, nth_stage, stage, unwatched
from contrl_viewer.storage.settings import load_partner
from contrl_viewer.wording import Notes, shortened


@dataclass(frozen=True)
class Options:
    choice: Choice | None = None  # None: as remembered for the partner
    is_forced: bool = False
    message: Message | None = None  # for segment reports that name no message


@dataclass(frozen=True, eq=False)
class Diagnosis:
    subject: Document | None
    contrl_file: Document | None
    checker: Checker
    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    mismatch: str = ""  # set if both files are there, yet do not belong together

    @property
    def applied(self) -> list[Outcome]:
        """The answers to show: with a subject at hand, only those that are about it."""
        return [each for each in self.outcomes if each.match] or self.outcomes


def remembered_choice(partner: str) -> Choice:
    remembered = load_partner(partner)
    return Choice.parse(remembered.element_counting, remembered.missing_segment)


def diagnose(
    subject: Document | None,
    contrl_file: Document | None,
    library: Library,
    options: Options | None = None,
    progress: Progress = unwatched,
) -> Diagnosis:
    options = options or Options()
    checker = Checker(library)
    notes = Notes()
    for document in dict.fromkeys(filter(None, (subject, contrl_file))):
        notes.extend(f"{document.name}: {note}" for note in document.notes)
    if contrl_file is None:
        return Diagnosis(subject, None, checker, notes=notes.all())
    contrls = read_contrls(contrl_file, stage(progress, 0, 0.25))
    matches, mismatch = _match_all(contrls, subject, options)
    checker.progress = stage(progress, 0.5, 0.5)
    choices: dict[str, Choice] = {}
    outcomes = []
    for index, (contrl, match) in enumerate(zip(contrls, matches, strict=True)):
        partner = partner_of(contrl)
        if partner not in choices:
            choices[partner] = options.choice or remembered_choice(partner)
        share = nth_stage(stage(progress, 0.25, 0.7), index, len(contrls))
        outcomes.append(
            apply_contrl(contrl, match, choices[partner], checker, options.message, share)
        )
    has_others = any(matches)
    for outcome in outcomes:
        _note_outcome(outcome, notes, has_others=has_others)
    for fault in contrl_faults(
        contrl_file, contrls, subject_rules(outcomes), library, stage(progress, 0.7, 1)
    ):
        if not fault.is_warning:
            where = f" in its {shortened(fault.place.tag, 12)}" if fault.place.tag else ""
            notes.add(f"The CONTRL itself breaks a rule{where}: {fault.text}", f"rule {fault.code}")
    checker.progress = unwatched
    notes.extend(library.problems.values())
    return Diagnosis(subject, contrl_file, checker, outcomes, notes.all(), mismatch)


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
    notes.extend(remark.text for remark in outcome.remarks)
    counted = (f.anchor for f in outcome.findings if f.level in (Level.UCS, Level.UCD))
    for message in dict.fromkeys(place.message for place in counted if place and place.message):
        if note := security_counting_note(message):
            notes.add(note, "security")
