"""`contrl resend`"""

import argparse
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from contrl_viewer.check.run import CheckResult
from contrl_viewer.cli.inputs import add_history_option, read_case, read_subject, with_history
from contrl_viewer.cli.output import FINE, FOUND_ERRORS
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.reader import holds_only_contrls
from contrl_viewer.diagnose.diagnosis import Diagnosis, Options, diagnose
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.files import CaseFiles, pair_up, usable
from contrl_viewer.diagnose.pairing.matching import MatchKind
from contrl_viewer.diagnose.status import Status
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_bytes, read_contents
from contrl_viewer.edifact.passwords import MASK, secret_in_header, secret_in_stray
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.edifact.tokenizer import Tokenizer
from contrl_viewer.errors import InputError
from contrl_viewer.resend.cautions import note_saved, provenance_of, repeat_warnings, warnings_about
from contrl_viewer.resend.changes import Change, all_changes, name_of, names_of
from contrl_viewer.resend.checking.checker import CopyChecker
from contrl_viewer.resend.checking.reviewing import review
from contrl_viewer.resend.checking.todo import Review, State, Task, reported_tasks
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.edits import FRAMING, start_copy
from contrl_viewer.resend.fixes.offers import Step, apply_certain_fixes
from contrl_viewer.resend.original import Original
from contrl_viewer.resend.selection import Selection, Tick
from contrl_viewer.storage.files import write_new
from contrl_viewer.wording import capitalised, counted, listed, quoted, shortened, visible

_PLACES_NAMED = 5  # of each thing to do


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_resend)
    parser.epilog = (
        "Exit status: 0 written, and our check finds no error; 1 written, but errors remain or "
        "data may be lost; 2 it could not be done."
    )
    parser.add_argument("subject", type=Path, metavar="SUBJECT")
    parser.add_argument("answers", type=Path, metavar="ANSWER", nargs="*")
    parser.add_argument("--output", type=Path, metavar="FILE", required=True)
    parser.add_argument("--reference", help="the new control reference; default: a fresh one")
    parser.add_argument(
        "--fix", action="store_true", help="apply the fixes that are certain and lose nothing"
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="also include messages of unknown status, and apply an answer for another interchange",
    )
    parser.add_argument(
        "--interchange", metavar="REFERENCE", help="resend from only this one of the file"
    )
    add_history_option(parser)
    parser.add_argument("--encoding", help="read the subject in this encoding, such as cp850")


@dataclass(frozen=True)
class _Result:
    review: Review
    changes: list[Change]  # before any fix
    steps: list[Step]
    warnings: list[str]
    content: bytes
    check: CheckResult  # of the content as it reads back

    @property
    def errors(self) -> int:
        """Read back, the file no longer tells which encoding the user chose."""
        return max(len(self.check.errors), self.review.errors)


def _resend(options: argparse.Namespace) -> int:
    library = Library()
    (subject, answers), history, notes = with_history(_read(options), options.history, library)
    if subject is None:
        raise InputError(f"Give the interchange that {answers[0].name} answers too.")
    wishes = Options(is_forced=options.force, history=history)
    diagnosis = diagnose(subject, answers, library, wishes)
    if diagnosis.mismatch:
        raise InputError(
            diagnosis.mismatch + ("" if options.force else " Use --force to apply it anyway.")
        )
    chosen = _chosen(diagnosis, options) if answers else _all_of(subject, options)
    if options.reference is not None and len(chosen) > 1:
        raise InputError(
            f"{len(chosen):,} interchanges have messages to resend, and cannot share a reference. "
            "Choose one with --interchange."
        )
    results = [_corrected(subject, *each, library, options) for each in chosen]
    content = b"".join(each.content for each in results)
    for warning in (*notes, *provenance_of(subject)):
        print(visible(warning))
    write_new(options.output, content, [each.path for each in diagnosis.documents])
    for each in results:
        note_saved(each.review.copy, each.content, options.output)
    reports = [[*_report(each, options.output)] for each in results]
    taken = {selection.interchange for selection, _outcome in chosen}
    left = (each for each in subject.interchanges if each not in taken)
    if others := [each for each in left if not holds_only_contrls(each)]:
        names = listed(
            [f"interchange {shortened(each.reference) or 'without a reference'}" for each in others]
        )
        reports.append([f"Nothing was taken from {names}."])
    print("\n\n".join("\n".join(map(visible, report)) for report in reports))
    return FOUND_ERRORS if any(each.errors or each.review.losses for each in results) else FINE


def _read(options: argparse.Namespace) -> CaseFiles:
    """One file, such as a mail, may hold both."""
    if not options.answers:
        documents = usable(read_contents(options.subject, options.encoding, or_texts=True))
        interchanges = (each for document in documents for each in document.interchanges)
        is_answered = any(each.subject and each.answers for each in pair_up(documents))
        if not (is_answered or any(map(holds_only_contrls, interchanges))):
            return CaseFiles(read_subject(options.subject, options.encoding))
    return read_case([options.subject, *options.answers], options.encoding)


def _all_of(
    subject: Document, options: argparse.Namespace
) -> list[tuple[Selection, Outcome | None]]:
    named = [each for each in subject.interchanges if options.interchange in (None, each.reference)]
    if not named:
        raise InputError(f"{subject.name} has no interchange {quoted(options.interchange)}.")
    named = [each for each in named if each.header] or named
    if not any(each.message_count for each in named):
        raise InputError(f"There is nothing to resend: {subject.name} holds no message.")
    return [(Selection.of(each, None), None) for each in named if each.message_count]


def _chosen(
    diagnosis: Diagnosis, options: argparse.Namespace
) -> list[tuple[Selection, Outcome | None]]:
    """For each interchange with messages to resend: those, and what was said of them."""
    answered = {
        each.subject: each
        for each in diagnosis.outcomes
        if each.subject and options.interchange in (None, each.subject.reference)
    }
    if not answered:
        raise InputError(f"No answer is about an interchange {quoted(options.interchange or '')}.")
    chosen: list[tuple[Selection, Outcome | None]] = []
    for interchange, outcome in answered.items():
        selection = Selection.of(interchange, outcome)
        if selection.is_only_received:
            continue
        if (unknown := selection.undecided) and not options.force:
            names = listed([interchange.message(index).name for index in unknown])
            raise InputError(
                f"The status of {selection.counted(len(unknown))} is unknown: {names}. "
                "Ask the partner, or use --force to resend these too, at the risk of duplicates."
            )
        selection = selection.ticked(unknown, Tick.IN)
        chosen += [(selection, outcome)] if selection.included else []
    if not chosen and any(each.settled for each in answered.values()):
        raise InputError("There is nothing to resend: all that was rejected is accepted by now.")
    if not chosen:
        headline = next(iter(answered.values())).headline
        raise InputError(f"There is nothing to resend: no message is rejected. {headline}.")
    return chosen


def _corrected(
    subject: Document,
    selection: Selection,
    outcome: Outcome | None,
    library: Library,
    options: argparse.Namespace,
) -> _Result:
    original, checker = Original(subject, selection.interchange), CopyChecker(library)
    copy = start_copy(original, selection, options.reference)
    changes = [*all_changes(copy)]
    copy, steps = apply_certain_fixes(copy, checker) if options.fix else (copy, [])
    content = copy.content()
    check = check_document(read_bytes(content, options.output.name), library)
    tasks = review(copy, reported_tasks(original, outcome), checker)
    parts = outcome.parts if outcome else ()
    doubts = (
        note
        for each in parts
        if each.match and each.match.kind == MatchKind.PARTIAL
        for note in each.match.notes
    )
    warnings = [
        *dict.fromkeys(doubts),
        *tasks.cautions,
        *warnings_about(copy),
        *repeat_warnings(copy, content),
    ]
    return _Result(tasks, changes, steps, warnings, content, check)


def _report(result: _Result, path: Path) -> Iterator[str]:
    copy = result.review.copy
    selection = copy.selection
    share = f"{len(selection.included):,} of {selection.counted(len(selection.ticks))}"
    old = shortened(selection.interchange.reference)
    yield f"Wrote {path}: interchange {copy.reference}, with {share} from interchange {old}."
    yield from (*copy.original.remarks, *result.warnings)
    statuses = selection.statuses
    if forced := [n for n in selection.included if statuses and statuses[n] != Status.REJECTED]:
        names = names_of(copy, forced)
        yield f"Included without being rejected, so the partner may get it twice: {names}."
    yield from ("", "Changed:")
    for key, changes in groupby(result.changes, lambda change: change.key):
        yield f"  {capitalised(name_of(copy, key))}:"
        yield from _change_lines(copy, changes)
    if result.steps:
        yield from ("", f"Fixed in {counted(len(result.steps), 'place')}:")
    for step in result.steps:
        key = step.key
        yield f"  {capitalised(name_of(copy, key))}: {step.title}."
        yield from _change_lines(copy, step.changes)
    tasks = [task for task in result.review.tasks if task.state != State.PASSING]
    if tasks:
        yield from ("", "Still to do:")
    for task in tasks:
        yield from _task_lines(result.review, task)
    errors = result.errors
    verdict = f"Our check finds {counted(errors, 'error') if errors else 'no error'} in the file."
    if result.review.losses:
        verdict = f"{verdict} " * bool(errors) + "Data may be lost: see above before you send it."
    elif not errors and any(not task.is_ours for task in tasks):
        verdict += " The partner may reject it again for what is listed above."
    yield from ("", verdict, *result.check.unchecked)


def _change_lines(copy: Copy, changes: Iterable[Change]) -> Iterator[str]:
    for change in changes:
        for sign, text in (("-", change.old), ("+", change.new)):
            if text:
                yield f"    {sign} {text if change.key >= 0 else _masked(copy, text)}"


def _masked(copy: Copy, text: str) -> str:
    """A header can hold a password, and so can a piece that was split off from it."""
    data = text.encode()
    segment = Segment(Tokenizer(data, copy.original.characters), 0, len(data))
    secret = secret_in_header(segment, copy.original.interchange.reference)
    if segment.tag[:3] not in FRAMING:
        secret = secret_in_stray(segment, copy.header)
    if secret:
        data = data[: secret.start] + MASK.encode() + data[secret.end :]
    return data.decode(errors="replace")


def _task_lines(result: Review, task: Task) -> Iterator[str]:
    yield f"  {task.title}: {task.extent} ({task.source})"
    items = [item for item in task.items if item.state != State.PASSING]
    for item in items[:_PLACES_NAMED]:
        yield f"    {capitalised(name_of(result.copy, item.spot.key))}: {item.explanation}"
    if more := items[_PLACES_NAMED:]:
        yield f"    And {len(more):,} more."
