"""From a subject and its answers to everything that can be said about them."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cache, partial
from operator import attrgetter
from pathlib import Path

from contrl_viewer.answers.answer import Answer
from contrl_viewer.answers.from_contrl import ContrlAnswer
from contrl_viewer.answers.reading import holds_only_answers, read_answers, read_notes
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.conformance import contrl_faults
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls
from contrl_viewer.contrl.report import FIELDS, LONGEST_FREE_TEXT, Level
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.applying import apply_answers, judge, unapplied
from contrl_viewer.diagnose.causes.message_table import MessageTable
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.matching import Match, Matcher, describe
from contrl_viewer.diagnose.precedents.candidates import why_unusable
from contrl_viewer.diagnose.subject_rules import subject_rules
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, nth_stage, stage, unwatched
from contrl_viewer.storage.settings import load_partner, load_partners
from contrl_viewer.wording import Notes, listed, sentences, shortened


@dataclass(frozen=True, eq=False)
class History:
    """What the user's folders add to a case."""

    accepted: Sequence[Document] = ()  # each is one interchange that its recipient took whole
    settled: Mapping[Interchange, Set[int]] = field(default_factory=dict)
    # Of a file with many answers, the numbers of those that are about other interchanges.
    elsewhere: Mapping[Document, Set[int]] = field(default_factory=dict)
    # Files that answer only other interchanges, each with a sentence on which.
    foreign: Mapping[Document, str] = field(default_factory=dict)

    def accepted_like(self, subject: Interchange) -> list[Document]:
        partner = subject.recipient.identification
        return [
            each
            for each in self.accepted
            if each.interchanges[0].recipient.identification == partner
        ]


@dataclass(frozen=True)
class Options:
    choice: Choice | None = None  # None: as remembered for the partner
    is_forced: bool = False
    message: Message | None = None  # for segment reports that name no message
    accepted: tuple[Document, ...] | None = None  # to compare with; None: as remembered
    history: History = field(default_factory=History)


@dataclass(frozen=True, eq=False)
class Diagnosis:
    subject: Document | None
    answer_files: Sequence[Document]
    library: Library
    outcomes: list[Outcome] = field(default_factory=list)  # all answers to one interchange are one
    notes: list[str] = field(default_factory=list)
    mismatch: str = ""  # set if subject and answers are there, yet do not belong together
    unanswered: Sequence[Interchange] = ()  # beside those that are answered

    @property
    def documents(self) -> list[Document]:
        return [*dict.fromkeys(filter(None, (self.subject, *self.answer_files)))]

    @property
    def applied(self) -> list[Outcome]:
        """Those to show: with a subject at hand, only those that are about it."""
        return [each for each in self.outcomes if each.match] or self.outcomes

    @property
    def unanswered_note(self) -> str:
        names = [
            describe(each)
            if len(self.unanswered) == 1
            else f"interchange {shortened(each.reference)}"
            for each in self.unanswered
        ]
        return f"No answer is here for {listed(names, limit=10)}." if names else ""

    def outcome_for(self, interchange: Interchange) -> Outcome | None:
        return next((each for each in self.outcomes if each.subject is interchange), None)

    def message_tables(self) -> list[MessageTable]:
        """One for each interchange of the subject."""
        answered = {each.subject: each for each in self.outcomes}
        return [
            MessageTable(each, answered[each].statuses, answered[each].causes)
            if each in answered
            else MessageTable(each, None, [], is_unanswered=True)
            for each in (self.subject.interchanges if self.subject else [])
            if each in answered or not holds_only_contrls(each)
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
    answer_files: Sequence[Document],
    library: Library,
    options: Options | None = None,
    progress: Progress = unwatched,
) -> Diagnosis:
    options, notes = options or Options(), Notes()
    load_partners()  # for their names
    for document in Diagnosis(subject, answer_files, library).documents:
        notes.extend(f"{document.name}: {note}" for note in document.notes)
    answers = _answers_in(
        answer_files, subject, options.history, library, notes, stage(progress, 0, 0.1)
    )
    matcher = Matcher(subject.interchanges if subject else [])
    matches = _matches(answers, matcher, options) if subject else [None] * len(answers)

    by_subject: dict[object, list[tuple[Answer, Match | None]]] = {}
    for answer, match in zip(answers, matches, strict=True):
        by_subject.setdefault(match.interchanges[0] if match else answer, []).append(
            (answer, match)
        )
    remembered = cache(partial(_remembered_precedents, notes=notes))
    choice_for = cache(remembered_choice)
    outcomes = []
    for index, pairs in enumerate(by_subject.values()):
        share = nth_stage(stage(progress, 0.1, 0.9), index, len(by_subject))
        partner = pairs[0][0].partner
        choice = options.choice or choice_for(partner)
        judged = [
            judge(answer, match, options.message, stage(share, 0, 0.1), matcher)
            for answer, match in pairs
            if match
        ]
        if not judged:
            outcomes.append(unapplied(pairs[0][0], choice, library, share))
            continue
        accepted = remembered(partner) if options.accepted is None else options.accepted
        interchange = judged[0].statuses.interchange
        earlier = options.history.accepted_like(interchange)
        outcome = apply_answers(
            judged, choice, library, stage(share, 0.1, 1), subject, accepted, earlier
        )
        if settled := options.history.settled.get(interchange):
            outcome = outcome.settling(settled)
        outcomes.append(outcome)

    parts = [part for each in outcomes for part in each.parts]
    for outcome in parts:
        _note_outcome(outcome, notes, has_others=any(matches))
    _note_broken_rules(parts, library, notes, stage(progress, 0.9, 1))
    notes.extend(library.problems.values())
    answered = {each for match in matches if match for each in match.interchanges}
    is_own = subject in answer_files
    others = [
        each
        for each in matcher.subjects
        if each not in answered and not (is_own and holds_only_answers(each))
    ]
    is_mismatch = subject and answers and not answered and (others or not is_own)
    mismatch, foreign = "", sentences(*options.history.foreign.values())
    if subject and is_mismatch:
        mismatch = foreign or matcher.mismatch(answers, subject.name)
    elif foreign:
        notes.add(foreign)
    return Diagnosis(
        subject, answer_files, library, outcomes, notes.all(), mismatch, others if answered else ()
    )


def _answers_in(
    documents: Sequence[Document],
    subject: Document | None,
    history: History,
    library: Library,
    notes: Notes,
    progress: Progress,
) -> list[Answer]:
    """In order of time, as far as they tell it. Their order in a file is that within one minute."""
    answers: list[Answer] = []
    for index, document in enumerate(documents):
        share = nth_stage(progress, index, len(documents))
        found = read_answers(document, library, share) or (
            read_notes(document, subject, share) if subject else []
        )
        if not found:
            text = f"{document.name} is no CONTRL, APERAK or translator's error text"
            text += (
                f", and it quotes nothing from {subject.name}."
                if subject
                else ". To find what it quotes, open the interchange that was sent too."
            )
            if len(documents) == 1:
                raise InputError(text)
            notes.add(text)
        elsewhere = history.elsewhere.get(document, ())
        found = [each for number, each in enumerate(found) if number not in elsewhere]
        if subject and found and not any(each.errors for each in found):
            found[0].texts = [*found[0].texts, *_objections_beside(document, documents, subject)]
        answers += found
    return sorted(answers, key=lambda each: (not each.prepared, each.prepared))


def _objections_beside(
    document: Document, answers: Sequence[Document], subject: Document
) -> list[str]:
    """A mail may complain in words of what its attachment accepts."""
    taken = {each.source.data for each in answers}
    covers = (each for each in document.covers if each.source.data not in taken)
    errors = (
        error for each in covers for note in read_notes(each, subject) for error in note.errors
    )
    return [*dict.fromkeys(text for each in errors for text in each.texts)][:3]


def _matches(answers: list[Answer], matcher: Matcher, options: Options) -> list[Match | None]:
    foreign = options.history.foreign
    matches = [None if each.document in foreign else matcher.match(each) for each in answers]
    # One that may be about another interchange yields to one that surely is about this.
    answered = {each.interchanges[0] for each in matches if each and not each.doubt}
    matches = [
        None if each and each.doubt and each.interchanges[0] in answered else each
        for each in matches
    ]
    if options.is_forced and not any(matches):
        matches = [*map(matcher.force, answers)]
    if (chosen := options.message) is None:
        return matches
    return [
        replace(match, interchanges=[chosen.interchange])
        if match and answer.needs_message
        else match
        for answer, match in zip(answers, matches, strict=True)
    ]


def _note_broken_rules(
    outcomes: list[Outcome], library: Library, notes: Notes, progress: Progress
) -> None:
    by_file: dict[Document, list[Contrl]] = {}
    for answer in sorted((each.answer for each in outcomes), key=attrgetter("span")):
        if isinstance(answer, ContrlAnswer):
            by_file.setdefault(answer.document, []).append(answer.contrl)
    rules = subject_rules(outcomes, warns=False)
    for document, contrls in by_file.items():
        for fault in contrl_faults(document, contrls, rules, library, progress):
            if not (fault.is_warning or _is_told_as_a_cause(fault)):
                where = f" in its {shortened(fault.place.tag, 12)}" if fault.place.tag else ""
                notes.add(
                    f"The CONTRL itself breaks a rule{where}: {fault.text}", f"rule {fault.code}"
                )


def _is_told_as_a_cause(fault: Fault) -> bool:
    """A rejection's missing error code shows as "No reason given"."""
    place = fault.place
    fields = FIELDS[Level(place.tag)] if place.tag in ("UCI", "UCF", "UCM") else None
    return fields is not None and (fault.code, place.element) == (Code.MISSING, fields["code"])


def _note_outcome(outcome: Outcome, notes: Notes, *, has_others: bool) -> None:
    answer = outcome.answer
    if outcome.match is None and has_others:
        text = f"Another {answer.kind.noun} answers {answer.subject_name}, which is not here"
        notes.add(f"{text}. {outcome.headline}.", "other")
        return
    for text in answer.texts:
        notes.add(f"The partner writes: “{shortened(text, LONGEST_FREE_TEXT)}”")
    if outcome.match and outcome.targets:
        notes.extend(outcome.match.notes)
        notes.extend(filter(None, [outcome.targets.of(answer.root).reason]))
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
    for ruling in answer.root.below() if outcome.subject and outcome.targets else ():
        place = (
            outcome.targets.of(ruling).certain if ruling.has_errors and outcome.targets else None
        )
        if place and place.message and (note := security_counting_note(place.message)):
            notes.add(note, "security")
