"""Telling a wrapper by its first bytes, and EDIFACT by its look. Every file passes here."""

import re
from binascii import a2b_base64

HEAD = 1 << 16

# Where EDIFACT data starts: a header with any separators, or a quoted report.
START = rb"U(?<![A-Za-z]U)(?:NA[^\w\s]{3}|NB[^\w\s]UNO|N[BGH]\+|C[IFMSD]\+)"
# Any segment. Time zones in logs look like one.
TAG = rb"(?<![A-Za-z])(?!GMT|UTC|CET)[A-Z]{3}\+"
MAIL_HEADERS = (
    rb"(?:(?:From |POST |PUT |HTTP/).*\n)?(?:(?!UNA:)[A-Za-z][\w.-]*+:.*\n(?:[ \t]+\S.*\n)*+)++"
)
EBCDIC_START = b"\xe4\xd5"

_OTHER_EDI = rb"\bISA[^\w\s]\d\d|\bST\*\d{3}\*|-----BEGIN PGP MESSAGE"
_MAGIC = (
    ("ZIP", rb"PK\x03\x04|PK\x05\x06"),
    ("gzip", rb"\x1f\x8b\x08"),
    ("bzip2", rb"BZh\d1AY"),
    ("xz", rb"\xfd7zXZ"),
    ("tar", rb".{257}ustar[ \0]"),
    ("Outlook", rb"\xd0\xcf\x11\xe0"),
    ("TNEF", rb"\x78\x9f\x3e\x22"),
    ("S/MIME", rb"\x30.{1,5}\x06[\x09\x0b]\x2a\x86\x48\x86\xf7\x0d\x01(?:\x07|\x09\x10\x01)"),
    ("mail", rb"\s*--\S[^\n]{0,75}\n(?i:content-)"),  # an AS2 body, kept without its headers
    ("HTML", rb"(?i)\s*(?:<[?!][^>]*>\s*)*+<(?:html|head|body|meta|div|p|pre|span|table|br)[\s/>]"),
    ("XML", rb"\s*<[?!A-Za-z_]"),
    ("JSON", rb'[\s\[]*+(?:\{\s*"|(?<=[\s\[])")|"(?:[^"\\]++|\\.)*+(?:"\s*)?\Z'),
)


def starts_plainly(head: bytes) -> bool:
    return head.startswith((b"UNA:", b"UNB+", b"UNH+"))


def has_edi(data: bytes) -> bool:
    """Whether it holds EDIFACT, or something that the user would take for it."""
    return bool(re.search(START, data) or re.search(_OTHER_EDI, data[:HEAD]))


def wrapper_of(head: bytes) -> str | None:
    """The kind of a wrapper that shows at the start of the data."""
    if starts_plainly(head):
        return None
    for kind, pattern in _MAGIC:
        if re.match(pattern, head, re.DOTALL):
            return kind
    return "mail" if _is_mail(head) else "base64" if _is_base64(head) else None


def is_promising(head: bytes) -> bool:
    """Whether a string among many may be worth reading."""
    return has_edi(head.replace(b"\0", b"")) or head[:2] == EBCDIC_START or bool(wrapper_of(head))


def from_base64(text: bytes) -> bytes:
    """Forgives the alphabet for URLs, lost padding and an end that was cut off."""
    digits = text.translate(bytes.maketrans(b"-_", b"+/"), b" \t\r\n=")
    return a2b_base64((digits[:-1] if len(digits) % 4 == 1 else digits) + b"==")


def _is_mail(head: bytes) -> bool:
    headers = re.match(MAIL_HEADERS, head.lstrip())
    names = set(re.findall(rb"(?m)^[\w-]+(?=:)", headers[0].lower())) if headers else set()
    mime = {b"content-type", b"content-transfer-encoding", b"mime-version", b"disposition"}
    if not headers or names & mime:
        return bool(headers)
    # In a mail that was copied from the screen, "Error: UCI+…" only looks like a header.
    fields = re.sub(rb"(?im)^(?:subject|thread-topic):.*", b"", headers[0])
    return b"from" in names and bool(names & {b"to", b"subject", b"date"}) and not has_edi(fields)


def _is_base64(head: bytes) -> bool:
    return bool(re.fullmatch(rb"[\w\s+/-]{16,}+[=\s]*", head)) and is_promising(from_base64(head))
