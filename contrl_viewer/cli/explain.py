"""`contrl explain`"""

import argparse
import sys
from pathlib import Path

from contrl_viewer.cli.output import (
    FINE,
    FOUND_ERRORS,
    print_pieces,
)
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.diagnose.locating import ElementCounting, MissingSegment
from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.errors import InputError
from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_json import diagnosis_json
from contrl_viewer.export.as_text import content_text
from contrl_viewer.export.content import diagnosis_content
from contrl_viewer.wording import quoted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_explain)
    parser.add_argument("file", type=Path, metavar="FILE", help="the CONTRL or its subject")
    parser.add_argument("other", type=Path, metavar="FILE", nargs="?", help="the other of the two")
    parser.add_argument("--format", choices=("text", "json", "html"), default="text")
    parser.add_argument(
        "--force", action="store_true", help="apply a CONTRL for another interchange"
    )
    parser.add_argument(
        "--element-counting",
        choices=("auto", *map(str, ElementCounting)),
        help="whether the partner counts the tag as position 1",
    )
    parser.add_argument(
        "--missing-segment",
        choices=("auto", *map(str, MissingSegment)),
        help="how the partner numbers a missing segment",
    )
    parser.add_argument(
        "--message", metavar="REFERENCE", help="the message for a fragment without a UCM"
    )
    parser.add_argument("--encoding", help="read the subject in this encoding, such as cp850")


def _explain(options: argparse.Namespace) -> int:
    subject, contrl_file = sort_out(
        [read_file(path) for path in (options.file, options.other) if path]
    )
    if contrl_file is None:
        raise InputError(
            f"{options.file.name} is no CONTRL. Give its CONTRL too, or use “contrl check”."
        )
    if options.encoding and subject and subject.path:
        subject = read_file(subject.path, options.encoding)
    counting = (options.element_counting, options.missing_segment)
    choice = Choice.parse(*counting) if any(counting) else None
    message = _message_named(subject, options.message) if subject and options.message else None
    diagnosis = diagnose(subject, contrl_file, Library(), Options(choice, options.force, message))
    if diagnosis.mismatch:
        raise InputError(
            diagnosis.mismatch + ("" if options.force else " Use --force to apply it anyway.")
        )
    if options.format == "json":
        print_pieces(diagnosis_json(diagnosis))
    else:
        render = content_html if options.format == "html" else content_text
        sys.stdout.write(render(diagnosis_content(diagnosis)))
    return FOUND_ERRORS if any(outcome.rejects for outcome in diagnosis.applied) else FINE


def _message_named(subject: Document, reference: str) -> Message:
    found = [
        m for each in subject.interchanges for m in each.messages() if m.reference == reference
    ]
    if len(found) != 1:
        raise InputError(f"{subject.name} has {len(found) or 'no'} messages {quoted(reference)}.")
    return found[0]
