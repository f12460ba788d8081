"""Naming files that are not batch EDIFACT."""

import re

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK
from contrl_viewer.errors import InputError


class Unrelated(InputError):
    """Something like a logo or a greeting: not worth a word if the wrapper holds EDIFACT too."""


_Kinds = tuple[tuple[bytes, str, type[InputError]], ...]
_COPY = "Copy the EDIFACT text out of it and paste that"
_X12_ANSWER = (
    rb".*?\bST[^\w\s]99[79][^\w\s]",
    "an ANSI X12 acknowledgement (997 or 999), which answers X12 as a CONTRL answers EDIFACT",
    InputError,
)
_X12_START = rb"\s*ISA[^\w\s]\d\d"

_CONTAINERS: _Kinds = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", f"an Office document. {_COPY}", Unrelated),
    (
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd",
        "a 7z, RAR or Zstandard archive. Unpack it and open the file inside",
        InputError,
    ),
    (rb"%PDF", f"a PDF document. {_COPY}", Unrelated),
    (rb"\{\\rtf", f"an RTF document. {_COPY}", Unrelated),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", Unrelated),
    (b"(?=%s)%s" % (_X12_START, _X12_ANSWER[0]), *_X12_ANSWER[1:]),
    (_X12_START, "an ANSI X12 interchange", InputError),
)

_TEXTS: _Kinds = (
    _X12_ANSWER,
    (rb".*?\b(?:ISA\*\d\d|GS\*[A-Z]{2}|ST\*\d{3})\*", "ANSI X12", InputError),
    (
        rb".*?-----BEGIN PGP MESSAGE|(?:\x84.|\x85..|\xc1.{1,2})\x03|[\x8c\xc3].\x04",
        "encrypted with PGP. Decrypt it first",
        InputError,
    ),
    (rb"\s*<", "XML without EDIFACT in its text", Unrelated),
    (rb"\s*[\[{]\s*[\[{\"]", "JSON without EDIFACT in its strings", Unrelated),
    (rb"\s*STX=", "a TRADACOMS transmission", InputError),
    (rb"\s*(?:MSH|FHS)\|", "an HL7 message", InputError),
)


def container_refusal(name: str, data: bytes) -> InputError | None:
    """For a file in which any EDIFACT could only be misread."""
    return _first_fit(_CONTAINERS, name, data)


def text_refusal(name: str, data: bytes) -> InputError | None:
    """For a file without EDIFACT segments, if it seems to be something known."""
    return _first_fit(_TEXTS, name, data)


def _first_fit(kinds: _Kinds, name: str, data: bytes) -> InputError | None:
    head = data[:8192].removeprefix(BYTE_ORDER_MARK)
    if head.startswith((b"UNA", b"UNB")):
        return None
    for pattern, kind, error in kinds:
        if re.match(pattern, head, re.DOTALL):
            return error(f"{name} is not EDIFACT: it is {kind}.")
    return None
