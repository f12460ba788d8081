"""Choosing the encoding of an interchange from its declaration and its actual bytes."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice, pairwise

from contrl_viewer.edifact.characters import BYTE_ORDER_MARK, LINE_BREAKS
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.tokenizer import Span

_CHUNK = 1 << 19
_NOT_C1 = bytes(set(range(256)) - set(range(0x80, 0xA0)))
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
_CHUNKS_SAMPLED, _RUNS_SAMPLED, _LONGEST_RUN = 8, 200, 60
# Phonetic and historic letters and the like, which two bytes of sound text spell by chance.
_RARE = re.compile("(?![ƏəƠơƯưȘșȚțҐґ])[\u0180-\u02ff\u0310-\u037f\u0460-\u05cf\u06d0-\u08ff]")


def choose_codec(interchange: Interchange) -> tuple[str, str]:
    """The codec, and the conflict with the declared character set if there is one."""
    charset = interchange.charset
    declared = charset.codec
    if all(chunk.isascii() for chunk in _chunks(interchange)):
        return declared or "ascii", ""
    claim = f"The UNB declares {charset}" if declared else "No known character set is declared"
    if _decodes(interchange, "utf-8") and _reads_better_as_utf8(interchange):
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


def _reads_better_as_utf8(interchange: Interchange) -> bool:
    """Sound text can be valid UTF-8 by chance, as “SPÓŁKA” is in UNOD. In doubt the UNB holds."""
    declared = interchange.charset.codec or "ascii"
    if declared in ("ascii", "utf-8") or interchange.tokenizer.data.startswith(BYTE_ORDER_MARK):
        return True
    chunks = (each for each in _chunks(interchange) if not each.isascii())
    sample = b" ".join(
        chunk[max(run.start() - 1, 0) : run.end() + 1][:_LONGEST_RUN]
        for chunk in (each.translate(None, LINE_BREAKS) for each in islice(chunks, _CHUNKS_SAMPLED))
        for run in islice(_BEYOND_ASCII.finditer(chunk), _RUNS_SAMPLED)
    )
    return _oddness(sample.decode(errors="ignore")) < _oddness(sample.decode(declared, "replace"))


def _oddness(text: str) -> int:
    """How much in it is unlike writing."""
    unprintable = sum(each == "\ufffd" or "\x80" <= each < "\xa0" for each in text)
    second_capitals = sum(
        (first + second).isupper() and first.isalpha() and not second.isascii() and third.islower()
        for first, second, third in zip(text, text[1:], text[2:], strict=False)
        if second.isalpha() and third != "ß"
    )
    pairs = sum(map(_is_odd_pair, pairwise(text)))
    return unprintable + 2 * len(_RARE.findall(text)) + second_capitals + pairs


def _is_odd_pair(pair: tuple[str, str]) -> bool:
    """A sign on the heels of a special letter, a capital inside a word, or a change of script."""
    first, second = pair
    if not (first.isalpha() and second.isalpha()):
        return not (first.isascii() or second.isascii() or second.isalpha())
    if (first + second).isascii() or first in "μΩ" or second in "μΩ":  # as in units
        return False
    scripts = {unicodedata.name(each, "").partition(" ")[0] for each in pair}
    return len(scripts) > 1 or (first.islower() and first != "ß" and second.isupper())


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
