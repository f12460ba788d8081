"""`contrl check`"""

import argparse
import sys
from pathlib import Path

from contrl_viewer.cli.inputs import read_subject
from contrl_viewer.cli.output import FINE, FOUND_ERRORS, print_pieces
from contrl_viewer.contrl.conformance import check_document
from contrl_viewer.diagnose.causes.gathering import gather
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.directory.library import Library
from contrl_viewer.export.as_json import check_json
from contrl_viewer.export.as_text import content_text
from contrl_viewer.export.content import Content, own_section


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_check)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument(
        "--all", action="store_true", help="list every finding, not one example of each cause"
    )
    parser.add_argument("--encoding", help="read the subject in this encoding, such as cp850")


def _check(options: argparse.Namespace) -> int:
    document, library = read_subject(options.file, options.encoding), Library()
    result = check_document(document, library)
    if options.format == "json":
        findings: list[Finding] = [OwnFinding(fault, library) for fault in result.faults]
        print_pieces(check_json(document, findings, result.unchecked))
    else:
        section = own_section(gather([], result.faults, library), result.unchecked)
        content = Content([document.name], [section], document.notes, options.all)
        sys.stdout.write(content_text(content))
    return FOUND_ERRORS if result.errors else FINE
