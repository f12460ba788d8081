"""`contrl reply`"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from contrl_viewer.check.envelopes import repeated_interchange_faults
from contrl_viewer.check.fault import Fault
from contrl_viewer.check.run import CheckResult
from contrl_viewer.cli.inputs import read_subject
from contrl_viewer.cli.output import FINE, tell
from contrl_viewer.compose import saving, start, validation
from contrl_viewer.contrl.codes import RECEIPT
from contrl_viewer.contrl.profiles import FAMILIES, Profile, family_profile
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.storage.files import write_new
from contrl_viewer.wording import counted, listed, quoted, shortened

_WARNINGS_TOLD = 3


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
    repeats = {
        fault.place.interchange: [fault]
        for fault in repeated_interchange_faults(document.interchanges)
    }
    texts: list[str] = []
    # The check sees the file as reading has mended it, so its oddities are told too.
    remarks = dict.fromkeys(f"{document.name}: {note}" for note in document.notes)
    usual: dict[tuple[str, int], Profile] = {}  # spares reading the partners for each interchange
    subjects = _subjects_to_answer(document, options.interchange)
    for subject in subjects:
        if options.profile:
            profile = family_profile(options.profile, subject.syntax)
        else:
            key = subject.sender.identification, subject.syntax
            profile = usual[key] = usual.get(key) or start.usual_profile(subject)
        try:
            text, said = _answer(subject, profile, library, repeats.get(subject, []), options)
        except InputError as error:
            if len(subjects) == 1:
                raise
            raise InputError(
                f"Interchange {quoted(subject.reference)}: {error} --interchange answers only one."
            ) from error
        texts.append(text)
        remarks.update(dict.fromkeys(said))
    content = saving.encoded("".join(texts), segment_per_line=options.lines)
    for remark in remarks:
        tell(remark)
    if options.output:
        write_new(options.output, content, [document.path])
    else:
        sys.stdout.buffer.write(content)
    return FINE


def _answer(
    subject: Interchange,
    profile: Profile,
    library: Library,
    among: list[Fault],
    options: argparse.Namespace,
) -> tuple[str, list[str]]:
    """The reply, and what its sender should know about it."""
    found = None
    if not options.receipt or profile.no_errors_action == RECEIPT:
        found = start.check_subject(subject, library, among=among)
    if found and not options.receipt:
        draft = start.reporting(subject, profile, found)
    else:
        draft = start.receipt(subject, profile)
    judged = validation.validate(draft, subject, library, found=found)
    if judged.errors and not options.force:
        reason = judged.errors[0].text if subject.header else "The subject has no UNB."
        raise InputError(f"No valid reply can be written. {reason} --force writes it anyway.")
    said = [*draft.remarks, *(problem.text for problem in judged.problems)]
    if found and judged.outcome and judged.outcome.verdict != Verdict.REJECTED:
        said += _reservations(found)
    elif found:
        said += found.unchecked
    return draft.text, said


def _reservations(found: CheckResult) -> Iterator[str]:
    """What an acceptance passes over."""
    if found.unchecked:
        yield from ("The reply accepts what was checked only in part.", *found.unchecked)
    if warnings := [fault.text for fault in found.faults if fault.is_warning]:
        count = counted(len(warnings), "warning")
        yield f"The reply leaves out {count} of our check; see “contrl check”."
        yield from list(dict.fromkeys(warnings))[:_WARNINGS_TOLD]


def _subjects_to_answer(document: Document, reference: str | None) -> list[Interchange]:
    subjects = Matcher(document.interchanges).subjects or document.interchanges
    chosen = [each for each in subjects if reference in (None, each.reference)]
    if not chosen:
        held = listed([shortened(each.reference) for each in subjects])
        raise InputError(
            f"{document.name} has no interchange {quoted(reference or '')}, only {held}."
        )
    return chosen
