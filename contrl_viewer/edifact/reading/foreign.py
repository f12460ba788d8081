"""Naming files that are not batch EDIFACT."""

import re

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK
from contrl_viewer.errors import InputError
from contrl_viewer.intake.signs import HEAD, is_converted


class Unrelated(InputError):
    """Something like a logo or a PDF, which shows no sign of EDI."""

    def __init__(self, text: str, kind: str = "") -> None:
        super().__init__(text)
        self.kind = kind  # such as "a picture"


class _Document(Unrelated):
    """One whose text can be copied."""


_Kinds = tuple[tuple[bytes, str, type[InputError]], ...]
_COPY = " Copy the EDIFACT text out of it and paste that."
_X12_ANSWER = (
    rb".*?\bST[^\w\s]99[79][^\w\s]",
    "an ANSI X12 acknowledgement (997 or 999), which answers X12 as a CONTRL answers EDIFACT",
    InputError,
)
_X12_START = rb"\s*ISA[^\w\s]\d\d"

_CONTAINERS: _Kinds = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "an Office document", _Document),
    (
        rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd",
        "a 7z, RAR or Zstandard archive. Unpack it and open the file inside",
        InputError,
    ),
    (rb"%PDF", "a PDF document", _Document),
    (rb"\{\\rtf", "an RTF document that is damaged or too long", _Document),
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
    if is_converted(data[:HEAD]):
        return InputError(
            f"{name} is a converter's XML or JSON form of an interchange, which does not keep "
            "its positions. Ask for the EDIFACT file itself."
        )
    return _first_fit(_TEXTS, name, data)


def _first_fit(kinds: _Kinds, name: str, data: bytes) -> InputError | None:
    head = data[:8192].removeprefix(BYTE_ORDER_MARK)
    if head.startswith((b"UNA", b"UNB")):
        return None
    for pattern, kind, error in kinds:
        if re.match(pattern, head, re.DOTALL):
            text = f"{name} is not EDIFACT: it is {kind}.{_COPY * (error is _Document)}"
            return Unrelated(text, kind) if issubclass(error, Unrelated) else InputError(text)
    return None
