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

# "UNB+" and its like in hex: as bytes or in UTF-16, in swapped pairs, and in EBCDIC.
HEX_START = (
    rb"(?i:55~(?:4e~(?:4[28]~2b|41~3a)|43~4[9d]~2b)|4e55 (?:2b4[28]|3a41)|e4~d5~c[128]~(?:4e|7a))"
).replace(b"~", rb"(?:[ -]?00)?[\s,:-]{0,3}(?:0x|\\x)?")
_LONGEST_SHEET = 4 << 20
_CONVERTED = (
    rb"""(?i)[<"'_:./](UN[BHTZ]|UC[IMSD]|BGM|UNO[A-Y]|interchange|edifact)(?!\+)"""
    rb"""|[>"'](UNO[A-Y]|CONTRL|UN[BHTZ]|UC[IMSD])[<"']"""
)
_OTHER_EDI = rb"\bISA[^\w\s]\d\d|\bST\*\d{3}\*|-----BEGIN PGP MESSAGE"
_MAGIC = (
    ("ZIP", rb"PK\x03\x04|PK\x05\x06"),
    ("gzip", rb"\x1f\x8b\x08"),
    ("bzip2", rb"BZh\d1AY"),
    ("xz", rb"\xfd7zXZ"),
    ("tar", rb".{257}ustar[ \0]"),
    ("Outlook", rb"\xd0\xcf\x11\xe0"),
    ("TNEF", rb"\x78\x9f\x3e\x22"),
    ("RTF", rb"\{\\rtf"),
    ("S/MIME", rb"\x30.{1,5}\x06[\x09\x0b]\x2a\x86\x48\x86\xf7\x0d\x01(?:\x07|\x09\x10\x01)"),
    ("mail", rb"\s*--\S[^\n]{0,75}\n(?i:content-)"),  # an AS2 body, kept without its headers
    ("HTML", rb"(?i)\s*(?:<[?!][^>]*>\s*)*+<(?:html|head|body|meta|div|p|pre|span|table|br)[\s/>]"),
    ("XML", rb"\s*<[?!A-Za-z_]"),
    ("JSON", rb'[\s\[]*+(?:\{\s*"|(?<=[\s\[])")|"(?:[^"\\]++|\\.)*+(?:"\s*)?\Z'),
)


def starts_plainly(head: bytes) -> bool:
    return head.startswith((b"UNA:", b"UNB+", b"UNH+"))


def is_evidently_plain(data: bytes) -> bool:
    """Whether it starts as segments and nothing else. Most files need no closer look."""
    if not starts_plainly(data) or has_quoted_row(data):
        return False
    head = data[:HEAD]
    segments = re.match(rb"(?:[A-Z]{3}[+:](?:\?.|[^'?\n\\])*+'\r?\n?){2,}+", head)
    rest = head[segments.end() :] if segments else head
    is_all = not rest.strip() or (len(data) > HEAD and len(rest) < 1024)
    return is_all and b"#012" not in head


def has_quoted_row(data: bytes) -> bool:
    """A spreadsheet quotes only the rows that need it, so the first may come late."""
    return bool(re.compile(rb'\n"[A-Z]{3}[^\w\s]').search(data, 0, _LONGEST_SHEET))


def terminator_of(head: bytes) -> bytes:
    """Of the interchange that starts here."""
    advice = re.match(rb"UNA.{5}([^\w\s])", head)
    return advice[1] if advice else b"'"


def is_converted(head: bytes) -> bool:
    """Whether it is XML or JSON with an element for each segment and value."""
    if not re.search(rb"""<[A-Za-z][^<>]*>\s*<|[\[{]\s*["']""", head):
        return False
    return len({b"".join(each).upper() for each in re.findall(_CONVERTED, head)}) > 1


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
    if re.match(rb"\s*(?:0x|\\x)?" + HEX_START, head):
        return "hex"
    return "mail" if _is_mail(head) else "base64" if _is_base64(head) else None


def is_promising(head: bytes) -> bool:
    """Whether a string among many may be worth reading."""
    return has_edi(head.replace(b"\0", b"")) or head[:2] == EBCDIC_START or bool(wrapper_of(head))


def from_base64(text: bytes) -> bytes:
    """Forgives the alphabet for URLs, lost padding and an end that was cut off."""
    digits = text.translate(bytes.maketrans(b"-_", b"+/"), b" \t\r\n=")
    return a2b_base64((digits[:-1] if len(digits) % 4 == 1 else digits) + b"==")


def from_hex(text: bytes) -> bytes | None:
    """None unless it is hex digits and nothing else, without the offsets of a dump."""
    try:
        return bytes.fromhex(re.sub(rb"0[xX]|\\x|[\s,:-]", b"", text).decode())
    except ValueError:
        return None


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
