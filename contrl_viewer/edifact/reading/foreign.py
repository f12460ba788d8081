"""Naming files that are not batch EDIFACT."""

import re

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK

_UNPACK = "Unpack it and open the file inside"

_CONTAINERS = (
    (rb"PK\x03\x04|PK\x05\x06", f"a ZIP archive or an Office document. {_UNPACK}"),
    (rb"\x1f\x8b", f"a gzip archive. {_UNPACK}"),
    (rb"BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd", f"a compressed archive. {_UNPACK}"),
    (rb".{257}ustar[ \0]", f"a tar archive. {_UNPACK}"),
    (rb"%PDF", "a PDF document. Copy the EDIFACT text out of it and paste that"),
    (rb"\xd0\xcf\x11\xe0", "an Outlook or Office file. Save its attachment and open that"),
    (rb"\{\\rtf", "an RTF document. Copy the EDIFACT text out of it and paste that"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture"),
    (rb"\s*ISA[^\w\s]\d\d", "an ANSI X12 interchange"),
)

_TEXTS = (
    (rb"\s*<", "XML or HTML"),
    (rb"\s*[\[{]", "JSON"),
    (rb".*?\b(?:ISA\*\d\d|GS\*[A-Z]{2}|ST\*\d{3})\*", "ANSI X12"),
    (rb"\s*STX=", "a TRADACOMS transmission"),
    (rb"\s*(?:MSH|FHS)\|", "an HL7 message"),
    (rb"\s*-----BEGIN PGP", "encrypted with PGP. Decrypt it first"),
    (
        rb"(?i).*?Content-Transfer-Encoding: *base64",
        "a mail with an encoded attachment. Save the attachment and open that",
    ),
)


def container_kind(data: bytes) -> str | None:
    """What the file is, where any EDIFACT inside it could only be misread."""
    return _first_fit(_CONTAINERS, data)


def text_kind(data: bytes) -> str | None:
    """What a file without EDIFACT segments seems to be."""
    return _first_fit(_TEXTS, data)


def _first_fit(kinds: tuple[tuple[bytes, str], ...], data: bytes) -> str | None:
    head = data[:8192].removeprefix(BYTE_ORDER_MARK)
    return next((kind for pattern, kind in kinds if re.match(pattern, head, re.DOTALL)), None)
