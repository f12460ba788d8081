"""What people call a message: by its kind and the number and date of the document in it."""

import re
from collections.abc import Iterator

from contrl_viewer.edifact.segment import Segment, Values, value_in
from contrl_viewer.edifact.tokenizer import Span, Tokenizer
from contrl_viewer.wording import shortened

_HEADING_SEGMENTS = 12  # the BGM and its dates come first, after any security headers
_DAY = re.compile(r"\d{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_DOCUMENT_DATE = ("137", "3")  # of any document; of an invoice
# What the formats (2379) that start with the year lack in front.
_CENTURIES = dict.fromkeys(("101", "201", "202", "301", "302"), "20") | dict.fromkeys(
    ("102", "203", "204", "205", "303", "304"), ""
)
_NOT_INVOICES = {"381": "credit note", "383": "debit note"}
_NOUNS = {
    "DELFOR": "delivery schedule",
    "DELJIT": "call-off",
    "DESADV": "despatch advice",
    "IFTMIN": "transport instruction",
    "IFTSTA": "status report",
    "INVOIC": "invoice",
    "INVRPT": "inventory report",
    "ORDCHG": "order change",
    "ORDERS": "order",
    "ORDRSP": "order response",
    "PAYMUL": "payment order",
    "PRICAT": "price catalogue",
    "RECADV": "receiving advice",
    "REMADV": "remittance advice",
    "SLSRPT": "sales report",
}


def noun_for(message_type: str, kind: str = "") -> str:
    """`kind` is the code in a BGM."""
    if message_type == "INVOIC" and kind in _NOT_INVOICES:
        return _NOT_INVOICES[kind]
    return _NOUNS.get(message_type) or f"{shortened(message_type, 12)} message".lstrip()


def document_heading(tokenizer: Tokenizer, extent: Span) -> tuple[str, str]:
    """The code for the kind of document, and its number."""
    values = next(_heading(tokenizer, extent, b"BGM"), [])
    return value_in(values, 2), value_in(values, 3)


def document_date(tokenizer: Tokenizer, extent: Span) -> str:
    """As year-month-day if its format says how to read it, and else as it is written."""
    for values in _heading(tokenizer, extent, b"DTM"):
        qualifier, date, form = (value_in(values, 2, number) for number in (1, 2, 3))
        if qualifier in _DOCUMENT_DATE:
            day = (_CENTURIES.get(form, "?") + date)[:8]
            return f"{day[:4]}-{day[4:6]}-{day[6:]}" if _DAY.fullmatch(day) else date
    return ""


def _heading(tokenizer: Tokenizer, extent: Span, tag: bytes) -> Iterator[Values]:
    matches = tokenizer.patterns.segment.finditer(tokenizer.data, *extent)
    for _count, match in zip(range(_HEADING_SEGMENTS), matches, strict=False):
        start = match.start()
        if tokenizer.unwrapped(start, start + 8).startswith(tag + tokenizer.characters.element):
            yield Segment(tokenizer, start, extent.end).values()
