"""The `contrl` command: a thin layer over the core that the window uses."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from contrl_viewer import __version__
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.contrl.profiles import FAMILIES, family_profile
from contrl_viewer.diagnose.counting import Choice
from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.diagnose.finding import Finding, OwnFinding
from contrl_viewer.diagnose.locating import ElementCounting, MissingSegment
from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.directory.library import WHERE_TO_GET, Library
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.export.as_html import content_html
from contrl_viewer.export.as_json import check_json, diagnosis_json
from contrl_viewer.export.as_text import content_text
from contrl_viewer.export.content import Content, check_section, diagnosis_content
from contrl_viewer.wording import listed, quoted, shortened, visible

FINE, FOUND_ERRORS, FAILED, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    _use_utf8_for_output()
    options = _parser().parse_args(arguments)
    gc.disable()  # a short run that makes no garbage cycles; collecting would double its time
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        _tell(str(error))
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Nothing more can be written there, and Python would try again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            _tell(f"The output could not be written: {cause_of(error)}.")
        return FAILED
    finally:
        gc.enable()
    return status


def _use_utf8_for_output() -> None:
    """A Windows pipe would get a code page that lacks most characters of a file."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _print_pieces(pieces: Iterator[str]) -> None:
    """In batches, since an unbuffered stream would make a system call for each piece."""
    while batch := "".join(islice(pieces, 16)):
        sys.stdout.write(batch)


def _tell(text: str) -> None:
    print(f"contrl: {visible(text)}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="contrl",
        description="Explain, check and answer EDIFACT interchanges.",
        epilog="Exit status: 0 fine, 1 something is rejected or has errors, 2 could not be done.",
    )
    parser.add_argument("--version", action="version", version=f"contrl {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, run: object) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(run=run)
        added.add_argument("--encoding", help="read the subject in this encoding, such as cp850")
        return added

    explain = command("explain", "show where a CONTRL points, and what is wrong there", _explain)
    explain.add_argument("file", type=Path, metavar="FILE", help="the CONTRL or its subject")
    explain.add_argument("other", type=Path, metavar="FILE", nargs="?", help="the other of the two")
    explain.add_argument("--format", choices=("text", "json", "html"), default="text")
    explain.add_argument(
        "--force", action="store_true", help="apply a CONTRL for another interchange"
    )
    explain.add_argument(
        "--element-counting",
        choices=("auto", *map(str, ElementCounting)),
        help="whether the partner counts the tag as position 1",
    )
    explain.add_argument(
        "--missing-segment",
        choices=("auto", *map(str, MissingSegment)),
        help="how the partner numbers a missing segment",
    )
    explain.add_argument(
        "--message", metavar="REFERENCE", help="the message for a fragment without a UCM"
    )

    check = command("check", "check the syntax of an interchange or a CONTRL", _check)
    check.add_argument("file", type=Path, metavar="FILE")
    check.add_argument("--format", choices=("text", "json"), default="text")

    reply = command("reply", "write a CONTRL from our own check", _reply)
    reply.add_argument("subject", type=Path, metavar="SUBJECT")
    reply.add_argument(
        "--profile", choices=FAMILIES, help="default: as remembered for the partner, or un"
    )
    reply.add_argument("--receipt", action="store_true", help="confirm receipt only")
    reply.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")
    reply.add_argument("--lines", action="store_true", help="write one segment a line")
    reply.add_argument(
        "--interchange", metavar="REFERENCE", help="answer only this one of the file"
    )
    reply.add_argument("--force", action="store_true", help="write a reply that breaks the rules")

    directory = commands.add_parser(
        "directory", help="import, list or remove UN directory releases"
    )
    actions = directory.add_subparsers(required=True, metavar="ACTION")
    importing = actions.add_parser("import", help="import an official archive, such as d96a.zip")
    importing.add_argument("archive", type=Path, metavar="ARCHIVE")
    importing.set_defaults(run=_import_release)
    actions.add_parser("list", help="list the imported releases").set_defaults(run=_list_releases)
    removing = actions.add_parser("remove", help="remove a release, such as D96A")
    removing.add_argument("release", metavar="RELEASE")
    removing.set_defaults(run=_remove_release)
    return parser


def _explain(options: argparse.Namespace) -> int:
    subject, reply = sort_out([read_file(path) for path in (options.file, options.other) if path])
    if reply is None:
        raise InputError(
            f"{options.file.name} is no CONTRL. Give its CONTRL too, or use “contrl check”."
        )
    if options.encoding and subject and subject.path:
        subject = read_file(subject.path, options.encoding)
    counting = (options.element_counting, options.missing_segment)
    choice = Choice.parse(*counting) if any(counting) else None
    message = _message_named(subject, options.message) if subject and options.message else None
    diagnosis = diagnose(subject, reply, Library(), Options(choice, options.force, message))
    if diagnosis.mismatch:
        raise InputError(
            diagnosis.mismatch + ("" if options.force else " Use --force to apply it anyway.")
        )
    if options.format == "json":
        _print_pieces(diagnosis_json(diagnosis))
    else:
        render = content_html if options.format == "html" else content_text
        sys.stdout.write(render(diagnosis_content(diagnosis)))
    return FOUND_ERRORS if any(answer.rejects for answer in diagnosis.applied) else FINE


def _message_named(subject: Document, reference: str) -> Message:
    found = [
        m for each in subject.interchanges for m in each.messages() if m.reference == reference
    ]
    if len(found) != 1:
        raise InputError(f"{subject.name} has {len(found) or 'no'} messages {quoted(reference)}.")
    return found[0]


def _check(options: argparse.Namespace) -> int:
    document, library = read_file(options.file, options.encoding), Library()
    result = check_document(document, library)
    findings: list[Finding] = [OwnFinding(fault, library) for fault in result.faults]
    if options.format == "json":
        _print_pieces(check_json(document, findings, result.unchecked))
    else:
        section = check_section(findings, result.unchecked)
        sys.stdout.write(content_text(Content([document.name], [section], document.notes)))
    return FOUND_ERRORS if result.errors else FINE


def _reply(options: argparse.Namespace) -> int:
    # Imported here to keep the composer out of the start-up of the other commands.
    from contrl_viewer.compose import saving, start, validation

    document, library = read_file(options.subject, options.encoding), Library()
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
            _tell(remark)
        text += draft.text
    content = saving.encoded(text, segment_per_line=options.lines)
    if options.output:
        saving.save(content, options.output, options.subject)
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


def _import_release(options: argparse.Namespace) -> int:
    def show(share: float) -> None:
        if sys.stderr.isatty():
            print(f"Importing… {share:4.0%}", end="\r", file=sys.stderr)

    print(visible(f"Imported {Library().import_archive(options.archive, show)}"))
    return FINE


def _list_releases(_options: argparse.Namespace) -> int:
    summaries = Library().summaries()
    for summary in summaries:
        print(visible(str(summary)))
    if not summaries:
        _tell(f"No release is imported. The archives are at {WHERE_TO_GET}.")
    return FINE


def _remove_release(options: argparse.Namespace) -> int:
    print(f"Removed {Library().remove(options.release)}")
    return FINE
