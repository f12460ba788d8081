"""`contrl explain`"""

import argparse
import sys
from dataclasses import replace
from itertools import chain
from pathlib import Path

from contrl_viewer.cli.inputs import add_history_option, read_case, read_subject, with_history
from contrl_viewer.cli.output import FAILED, FINE, FOUND_ERRORS, print_pieces, tell
from contrl_viewer.diagnose.counting import Choice, ElementCounting, MissingSegment
from contrl_viewer.diagnose.diagnosis import Diagnosis, Options, diagnose
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.errors import InputError
from contrl_viewer.export.content import diagnosis_content
from contrl_viewer.wording import quoted, sentences


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_explain)
    add = parser.add_argument
    add(
        "files",
        type=Path,
        metavar="FILE",
        nargs="+",
        help="the subject and its answers, or a mail with them",
    )
    add("--format", choices=("text", "json", "html", "csv"), default="text")
    add("--all", action="store_true", help="list every finding, not one example of each cause")
    add(
        "--compare",
        type=Path,
        action="append",
        metavar="ACCEPTED",
        help="a file that the partner has accepted, to learn from",
    )
    add_history_option(parser)
    add("--force", action="store_true", help="apply a CONTRL for another interchange")
    add(
        "--element-counting",
        choices=("auto", *map(str, ElementCounting)),
        help="whether the partner counts the tag as position 1",
    )
    add(
        "--missing-segment",
        choices=("auto", *map(str, MissingSegment)),
        help="how the partner numbers a missing segment",
    )
    add("--message", metavar="REFERENCE", help="the message for a fragment without a UCM")
    add("--encoding", help="read the subject in this encoding, such as cp850")


def _explain(options: argparse.Namespace) -> int:
    given = read_case(options.files, options.encoding, needs_answer=not options.history)
    library = Library()
    (subject, answer_files), history, notes = with_history(given, options.history, library)
    if subject and not answer_files:
        raise InputError(f"The history holds no answer to {subject.name}.")
    counting = (options.element_counting, options.missing_segment)
    wishes = Options(
        Choice.parse(*counting) if any(counting) else None,
        options.force,
        _message_named(subject, options.message) if subject and options.message else None,
        tuple(map(read_subject, options.compare)) if options.compare else None,
        history,
    )
    diagnosis = diagnose(subject, answer_files, library, wishes)
    diagnosis = replace(diagnosis, notes=notes + diagnosis.notes)
    if diagnosis.mismatch:
        raise InputError(f"{diagnosis.mismatch} Use --force to apply it anyway.")
    _print(diagnosis, options.format, shows_all=options.all)
    if any(each.rejects for each in diagnosis.applied):
        return FOUND_ERRORS
    for outcome in diagnosis.applied:
        if outcome.verdict == Verdict.UNKNOWN:
            tell(
                sentences(f"The {outcome.answer.kind.noun} gives no verdict.", outcome.action_note)
            )
            return FAILED
    return FINE


def _print(diagnosis: Diagnosis, form: str, *, shows_all: bool) -> None:
    """Each format is imported only when it is wanted, since that is a good part of a short run."""
    if form == "json":
        from contrl_viewer.export.as_json import diagnosis_json

        print_pieces(diagnosis_json(diagnosis))
    elif form == "csv":
        from contrl_viewer.export.as_csv import table_csv

        if not (tables := diagnosis.message_tables()):
            raise InputError(
                "The table of messages needs the interchange that was sent. Give it too."
            )
        sys.stdout.buffer.write(table_csv(chain(*tables)))
    elif form == "html":
        from contrl_viewer.export.as_html import content_html

        sys.stdout.write(content_html(diagnosis_content(diagnosis, shows_all=shows_all)))
    else:
        from contrl_viewer.export.as_text import content_text

        sys.stdout.write(content_text(diagnosis_content(diagnosis, shows_all=shows_all)))


def _message_named(subject: Document, reference: str) -> Message:
    messages = [message for each in subject.interchanges for message in each.messages()]
    found = [each for each in messages if each.reference == reference]
    found = found or [each for each in messages if each.document_number == reference]
    if len(found) != 1:
        raise InputError(f"{subject.name} has {len(found) or 'no'} messages {quoted(reference)}.")
    return found[0]
