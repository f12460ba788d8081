"""Escapes in text whose wrapper is gone or unknown."""

import re
from binascii import a2b_qp
from collections.abc import Callable, Iterator
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, Via, text_of

_ENTITY = r"&(?:amp|lt|gt|quot|apos|nbsp|[AOUaou]uml|szlig|#\d{2,6}|#[xX][0-9A-Fa-f]{2,5});"
_UNICODE = r"(?:\\u[0-9A-Fa-f]{4})+"
_BYTES = r"(?:\\x[0-9A-Fa-f]{2})+"
_BACKSLASH = rf"""{_UNICODE}|{_BYTES}|\\[\\/"'nrt]"""
_CODED = rf"{_UNICODE}|{_BYTES}|[=%]C[2-5][=%][89AB][0-9A-F]"  # the last is a letter in UTF-8
_DECLARED = rb"(?i)content-transfer-encoding: *quoted-printable"
_ESCAPED_TERMINATOR = re.compile(r"\\'(?=(?:\\[rn]|\s)*[A-Z]{3}\+)")  # a proof only as the first
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
# A header, even if its separators are escaped.
_START = (
    signs.START + rb"|U(?<![A-Za-z]U)(?:N[BH]|CI)(?:%2[Bb]|\\+u002[Bb]|&#)|UNA(?::\\+u|%3[Aa]|:&#)"
)


def suspected(text: str) -> tuple[str, str] | None:
    """The first thing that looks like an escape, and the text with all such undone."""
    if not any(mark in text for mark in ("&", "\\", "=C", "%C")):
        return None
    if not (first := re.search(f"{_ENTITY}|{_CODED}", text)):
        return None
    return first[0], without_entities(re.sub(_CODED, _unescaped, text))


def from_quoted_printable(part: Part) -> Part | None:
    """A piece of a mail's source, known by a header or by the soft breaks of its full lines."""
    head = part.data[: signs.HEAD]
    start = re.search(signs.START, head) if b"=" in head else None
    if start is None:
        return None
    first = head.rfind(b"\n", 0, start.start()) + 1
    text = re.split(rb"\n(?:\r?\n|--)", head[first:], maxsplit=1)[0]
    if b"=" not in text or re.search(rb"=(?![0-9A-F]{2}|\r?\n|.?\Z)", text):
        return None
    lines = text.splitlines()[:-1]
    soft = [len(each) for each in lines if each.endswith(b"=")]
    longest = max(soft, default=0)
    is_shown = 60 <= longest <= 78 and 2 * len(soft) > sum(len(each) >= longest for each in lines)
    if not (is_shown or re.search(_DECLARED, head[:first])):
        return None
    # Without its header, it cannot be decoded a second time.
    return part.rewritten(a2b_qp(re.sub(_DECLARED, b"", part.data))).through(Via.MAIL)


def from_unknown_wrapper(part: Part) -> Part | None:
    """Only on proof: the separators are escaped, or the data stands in quotes or markup. In a log,
    each interchange needs its own."""
    data, example, is_unquoted = part.data, "", part.is_unquoted
    pieces: list[bytes | str] = []
    for begin, start, end in _stretches(data):
        before = data[max(0, start - 200) : start].decode("latin-1")
        sample = data[start : min(end, start + signs.HEAD)].decode("latin-1")
        first, undo = _proof(before.rstrip("\"'") if part.is_unquoted else before, sample)
        if first is None:
            pieces.append(data[begin:end])
            continue
        text = undo(text_of(data[begin:end]))
        if undo is without_backslashes:
            is_unquoted = True
            # For a string inside a string, the quote has 1, 3, 7… backslashes.
            for _ in range((len(before[:-1]) - len(before[:-1].rstrip("\\"))).bit_length()):
                text = undo(text)
        pieces.append(text)
        example = example or first[0][:8]
    if not example:
        return None
    note = (
        f"Escapes such as “{example}” were decoded. It is not known what put them there; "
        "if the file was sent with them, they are its fault."
    )
    text = "".join(each if isinstance(each, str) else text_of(each) for each in pieces)
    return replace(part.inner(text).through(Via.UNKNOWN), note=note, is_unquoted=is_unquoted)


def _stretches(data: bytes) -> Iterator[tuple[int, int, int]]:
    """For each interchange: where its line begins, where it starts, and where the next begins."""
    header = re.compile(_START)
    if not (first := header.search(data)):
        return
    begin, start = 0, first.start()
    follows_advice = data.startswith(b"UNA", start)
    later = () if signs.starts_plainly(data) else re.compile(rb"UN[AB]").finditer(data, start + 1)
    for found in later:
        if header.match(data, found.start()):
            if found[0] == b"UNA" or not follows_advice:
                end = data.rfind(b"\n", start, found.start()) + 1 or found.start()
                yield begin, start, end
                begin, start = end, found.start()
            follows_advice = found[0] == b"UNA"
    yield begin, start, len(data)


def _proof(before: str, sample: str) -> tuple[re.Match[str] | None, Callable[[str], str]]:
    opening = sample[:400]
    if percent := re.search(r"(?<=UN[BH]|UCI)%2[Bb]", opening):
        return percent, _without_percents
    in_markup = re.search(r"""(?:<[A-Za-z][^<>]*(?:>\s*|=["'])|&gt;)\Z""", before)
    separator = re.search(r"&(?:apos|#0*39|#x0*27);(?=\s*[A-Z]{3}[+&]|<br|&#)", opening)
    if entity := separator or (re.search(_ENTITY, sample) if in_markup else None):
        return entity, _without_markup
    if tag := re.search(r"(?<=')<(?i:br) ?/?>", opening):
        return tag, _without_markup
    separator = re.search(r"\\u002[7Bb]", opening) or _ESCAPED_TERMINATOR.match(
        opening, max(opening.find("'") - 1, 0)
    )
    # With a UNA, the backslash may be the release character.
    in_quotes = re.search(r"""(?:"|(?<!\?)[\s=:(\[b]')\Z""", before) and not re.match(
        r"UNA...\\[^\\]", sample
    )
    return separator or (re.search(_BACKSLASH, sample) if in_quotes else None), without_backslashes


def without_entities(text: str) -> str:
    """Also undoes the invisible characters that HTML uses for layout."""
    from html import unescape  # its table is slow to import

    # One by one, so that "A&copy" stays and a number of thousands of digits cannot fail.
    return without_layout(re.sub(r"&#?\w{1,12};", lambda match: unescape(match[0]), text))


def without_layout(text: str) -> str:
    return text.replace("\xa0", " ").replace("\u200b", "").replace("\xad", "")


def _without_markup(text: str) -> str:
    return without_entities(re.sub(r"<(?i:br) ?/?>", "\n", text))


def _without_percents(text: str) -> str:
    from urllib.parse import unquote_to_bytes

    return text_of(unquote_to_bytes(text.replace("+", " ")))


def without_backslashes(text: str) -> str:
    return re.sub(_BACKSLASH, _unescaped, text)


def _unescaped(match: re.Match[str]) -> str:
    escape = match[0]
    if escape[0] == "\\" and escape[1] not in "ux":
        return _CONTROLS.get(escape[1], escape[1])
    data = bytes.fromhex(re.sub(r"\\.|[=%]", "", escape))
    return data.decode("utf-16-be", "replace") if escape[1] == "u" else text_of(data)
