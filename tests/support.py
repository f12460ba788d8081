"""Builders and shortcuts that the tests share."""

import os
import re
import warnings
from pathlib import Path

import pytest

from contrl_viewer.bundled import sample_pair
from contrl_viewer.compose import start
from contrl_viewer.diagnose.diagnosis import Options, diagnose
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import read_bytes
from contrl_viewer.storage.drafts import REPLY, draft_folder

ROOT = Path(__file__).parent.parent
REFERENCE = Path(os.environ.get("CONTRL_VIEWER_REFERENCE") or ROOT.parent / "shared")
SAMPLE_SUBJECT, SAMPLE_CONTRL = sample_pair()
BODY = "BGM+380+A1+9'DTM+137:20260105:102'"
INVOIC = "INVOIC:D:96A:UN"


def reference_file(name):
    path = REFERENCE / name
    if not path.exists():
        pytest.skip(f"{name} may not be shipped; set CONTRL_VIEWER_REFERENCE to its folder")
    return path


def message(body=BODY, reference="1", identifier=INVOIC):
    count = re.sub(r"\?.", "", body).count("'") + 2
    return f"UNH+{reference}+{identifier}'{body}UNT+{count}+{reference}'"


def group(reference, *messages):
    header = f"UNG+INVOIC+APP1+APP2+260105:0900+{reference}+UN+D:96A'"
    return f"{header}{''.join(messages)}UNE+{len(messages)}+{reference}'"


def interchange(*parts, syntax="UNOC:3", reference="R1", parties="ACME:ZZ+BUYER:ZZ", rest=""):
    parts = parts or (message(),)
    text = f"UNB+{syntax}+{parties}+260105:0900+{reference}{rest}'{''.join(parts)}"
    if syntax.endswith("4"):
        text = text.replace("+260105:", "+20260105:")
    return f"{text}UNZ+{len(parts)}+{reference}'"


def contrl(reports="", action="7", *, reference="R1", identifier=None, syntax="UNOC:3"):
    identifier = identifier or ("CONTRL:4:1:UN" if syntax.endswith("4") else "CONTRL:D:3:UN")
    body = f"UCI+{reference}+ACME:ZZ+BUYER:ZZ+{action}'{reports}"
    parties = "BUYER:ZZ+ACME:ZZ"
    return interchange(
        message(body, "1", identifier), syntax=syntax, reference="C1", parties=parties
    )


def aperak(errors="", document="A1", function="27", time="1000"):
    """As traders send it: it names a document, and no interchange."""
    body = f"BGM++K1+{function}'RFF+ACW:{document}'{errors}"
    text = interchange(
        message(body, "1", "APERAK:D:96A:UN"), parties="BUYER:ZZ+ACME:ZZ", reference="K1"
    )
    return text.replace("260105:0900", f"260105:{time}")


def rejection(details="", reference="1"):
    return f"UCM+{reference}+{INVOIC}+4'{details}"


def read(text, encoding="latin-1", name="file.edi"):
    return read_bytes(text if isinstance(text, bytes) else text.encode(encoding), name)


def only(text):
    (found,) = read(text).interchanges
    return found


def explain(subject, reply, library=None, **options):
    return diagnose(read(subject), [read(reply)], library or Library(), Options(**options))


def findings(subject, reply, library=None, **options):
    return explain(subject, reply, library, **options).applied[-1].findings


def reply_from_check(subject, profile, library):
    return start.reporting(subject, profile, start.check_subject(subject, library))


def segments_of(document):
    """The values of every segment, in the order of the file."""
    from contrl_viewer.edifact.lines import LineKind, Lines
    from contrl_viewer.edifact.segment import Segment

    lines = Lines(document)
    return [
        Segment(line.interchange.tokenizer, *line.span).values()
        for line in map(lines.line, range(len(lines)))
        if line.kind == LineKind.SEGMENT
    ]


def flattened(values):
    """A segment without repetitions or trailing empty parts, as lists of components."""
    elements = [list(element[0]) for element in values]
    for parts in (*elements, elements):
        while parts and not parts[-1]:
            parts.pop()
    return elements


def pydifact_segments(text):
    from pydifact.parser import Parser

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # it warns that it has no directories to validate with
        parsed = [each for each in Parser().parse(text) if each.tag != "UNA"]
    return [
        flattened([[[each.tag]], *([e if isinstance(e, list) else [e]] for e in each.elements)])
        for each in parsed
    ]


def draft_paths(kind=REPLY):
    return sorted(draft_folder(kind).glob("*.json"))
