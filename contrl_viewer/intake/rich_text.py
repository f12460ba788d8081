"""The text of an RTF document, or of the compressed RTF in which Outlook keeps a mail."""

import re

from compressed_rtf import decompress
from striprtf.striprtf import rtf_to_text

from contrl_viewer.intake.part import text_of
from contrl_viewer.intake.text.escapes import without_layout

_LONGEST = 8 << 20  # both libraries go byte by byte


def compressed_text(data: bytes) -> str | None:
    """None if it is damaged or too long."""
    if len(data) > _LONGEST:
        return None
    try:
        rtf = decompress(data)
    except Exception:  # the library raises nothing more exact
        return None
    return rich_text(rtf)


def rich_text(data: bytes) -> str | None:
    """None if it is damaged or too long."""
    if len(data) > _LONGEST:
        return None
    page = re.search(rb"\\ansicpg(\d{3,5})", data[:200])
    source = text_of(data, f"cp{int(page[1]) if page else 1252}")
    # The library would write a link's target after its text, where it passes for data.
    source = re.sub(r"(?i)(\\fldinst\b[^\"]{0,400}?)HYPERLINK", r"\1", source)
    try:
        text: str = rtf_to_text(source, errors="replace")  # type: ignore[no-untyped-call]
    except (ValueError, TypeError, LookupError, OverflowError):
        return None
    return without_layout(text)
