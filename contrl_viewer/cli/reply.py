"""`contrl reply`"""

import argparse
import sys
from pathlib import Path

from contrl_viewer.cli.inputs import read_subject
from contrl_viewer.cli.output import (
    FINE,
    tell,
)
from contrl_viewer.compose import saving, start, validation
from contrl_viewer.contrl.profiles import FAMILIES, family_profile
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.storage.files import write_new
from contrl_viewer.wording import listed, quoted, shortened


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_reply)
    parser.add_argument("subject", type=Path, metavar="SUBJECT")
    parser.add_argument(
        "--profile", choices=FAMILIES, help="default: as remembered for the partner, or un"
    )
    parser.add_argument("--receipt", action="store_true", help="confirm receipt only")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument("--lines", action="store_true", help="write one segment a line")
    parser.add_argument(
        "--interchange", metavar="REFERENCE", help="answer only this one of the file"
    )
    parser.add_argument("--force", action="store_true", help="write a reply that breaks the rules")
    parser.add_argument("--encoding", help="read the subject in this encoding, such as cp850")


def _reply(options: argparse.Namespace) -> int:
    document, library = read_subject(options.subject, options.encoding), Library()
    text = ""
    for subject in _subjects_to_answer(document, options.interchange):
        profile = start.usual_profile(subject)
        if options.profile:
            profile = family_profile(options.profile, subject.syntax)
        draft = (
            start.receipt(subject, profile)
            if options.receipt
            else start.from_check(subject, profile, library)
        )
        errors = validation.validate(draft, subject, library).errors
        if errors and not options.force:
            raise InputError(
                f"No valid reply can be written. {errors[0].text} --force writes it anyway."
            )
        for remark in (*draft.remarks, *(error.text for error in errors)):
            tell(remark)
        text += draft.text
    content = saving.encoded(text, segment_per_line=options.lines)
    if options.output:
        write_new(options.output, content, [document.path])
    else:
        sys.stdout.buffer.write(content)
    return FINE


def _subjects_to_answer(document: Document, reference: str | None) -> list[Interchange]:
    subjects = Matcher(document.interchanges).subjects or document.interchanges
    chosen = [each for each in subjects if reference in (None, each.reference)]
    if not chosen:
        held = listed([shortened(each.reference) for each in subjects])
        raise InputError(
            f"{document.name} has no interchange {quoted(reference or '')}, only {held}."
        )
    return chosen
