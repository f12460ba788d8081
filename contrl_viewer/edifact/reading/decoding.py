"""Choosing the encoding of an interchange from its declaration and its actual bytes."""

import codecs
from collections.abc import Iterator

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.tokenizer import Span

_CHUNK = 1 << 19
_NOT_C1 = bytes(set(range(256)) - set(range(0x80, 0xA0)))


def choose_codec(interchange: Interchange) -> tuple[str, str]:
    """The codec, and the conflict with the declared character set if there is one."""
    charset = interchange.charset
    declared = charset.codec
    if all(chunk.isascii() for chunk in _chunks(interchange)):
        return declared or "ascii", ""
    claim = f"The UNB declares {charset}" if declared else "No known character set is declared"
    if _decodes(interchange, "utf-8"):
        conflict = f"{claim}, but the bytes are UTF-8 and were read as such."
        return "utf-8", "" if declared == "utf-8" else conflict
    is_western = declared in (None, "ascii", "iso8859-1", "iso2022_jp_2")
    if is_western or (declared == "utf-8" and not _has_utf8_letters(interchange)):
        has_c1 = any(chunk.translate(None, _NOT_C1) for chunk in _chunks(interchange))
        if has_c1 and _decodes(interchange, "cp1252"):
            return "cp1252", f"{claim}, but the bytes fit Windows-1252 and were read as such."
        conflict = f"{claim}, but the bytes do not fit; they were read as ISO 8859-1."
        return "iso8859-1", "" if declared == "iso8859-1" else conflict
    assert declared is not None
    if _decodes(interchange, declared):
        return declared, ""
    return declared, f"{claim}, but some bytes are not valid in it; they are shown in hexadecimal."


def _chunks(interchange: Interchange) -> Iterator[bytes]:
    data = interchange.tokenizer.data
    for start, end in interchange.text_in(Span(interchange.start, interchange.stop)):
        for offset in range(start, end, _CHUNK):
            chunk = data[offset : min(offset + _CHUNK, end)]
            yield chunk if chunk.isascii() else chunk.replace(BYTE_ORDER_MARK, b"")


def _decodes(interchange: Interchange, codec: str) -> bool:
    """Tolerates a character split by a line break, or by the end of a cut-off file."""
    decoder = codecs.getincrementaldecoder(codec)()
    try:
        for chunk in _chunks(interchange):
            decoder.decode(chunk.replace(b"\r", b"").replace(b"\n", b""))
    except UnicodeDecodeError:
        return False
    return True


def _has_utf8_letters(interchange: Interchange) -> bool:
    return any(not chunk.decode(errors="ignore").isascii() for chunk in _chunks(interchange))
