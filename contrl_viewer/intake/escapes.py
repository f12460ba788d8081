"""Escapes in text whose wrapper is gone or unknown."""

import re
from binascii import a2b_qp
from collections.abc import Callable
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, text_of

_ENTITY = r"&(?:amp|lt|gt|quot|apos|nbsp|[AOUaou]uml|szlig|#\d{2,6}|#[xX][0-9A-Fa-f]{2,5});"
_UNICODE = r"(?:\\u[0-9A-Fa-f]{4})+"
_BYTES = r"(?:\\x[0-9A-Fa-f]{2})+"
_BACKSLASH = rf"""{_UNICODE}|{_BYTES}|\\[\\/"'nrt]"""
_SUSPECT = rf"{_ENTITY}|{_UNICODE}|{_BYTES}"
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
# A header, even if its separators are escaped.
_START = (
    signs.START + rb"|U(?<![A-Za-z]U)(?:N[BH]|CI)(?:%2[Bb]|\\+u002[Bb]|&#)|UNA(?::\\+u|%3[Aa]|:&#)"
)
_BASE64_RUN = (
    rb"(?:VU5[BCI]|H4sI|UEsDB)(?<![A-Za-z0-9+/].{4})[A-Za-z0-9+/]{16,}+"
    rb"(?:\r?\n[A-Za-z0-9+/]++(?=[=\r\n]|\Z))*+"
)


def suspected(text: str) -> tuple[str, str] | None:
    """The first thing that looks like an escape, and the text with all such undone."""
    if ("&" not in text and "\\" not in text) or not (first := re.search(_SUSPECT, text)):
        return None
    return first[0], _without_entities(re.sub(f"{_UNICODE}|{_BYTES}", _unescaped, text))


def from_quoted_printable(part: Part) -> Part | None:
    """A mail's source without its headers, known by the soft breaks that end its full lines."""
    head = part.data[: signs.HEAD]
    if b"=" not in head or re.search(rb"=(?![0-9A-F]{2}|\r?\n|.?\Z)", head):
        return None
    lines = head.splitlines()[:-1]
    soft = [len(each) for each in lines if each.endswith(b"=")]
    longest = max(soft, default=0)
    if not 60 <= longest <= 78 or 2 * len(soft) <= sum(len(each) >= longest for each in lines):
        return None
    return replace(part.rewritten(a2b_qp(part.data)), is_prose=True)


def from_unknown_wrapper(part: Part) -> Part | None:
    """Only on proof: the separators are escaped, or the data stands in quotes or markup."""
    if not (found := re.search(_START, part.data)):
        return None
    start = found.start()
    before = part.data[max(0, start - 200) : start].decode("latin-1")
    sample = part.data[start : start + signs.HEAD].decode("latin-1")
    first, undo = _proof(before, sample)
    if first is None:
        return None
    note = (
        f"Escapes such as “{first[0][:8]}” were decoded. It is not known what put them there; "
        "if the file was sent with them, they are its fault."
    )
    return replace(part.inner(undo(text_of(part.data)), is_prose=True), note=note)


def _proof(before: str, sample: str) -> tuple[re.Match[str] | None, Callable[[str], str]]:
    opening = sample[:400]
    if percent := re.search(r"(?<=UN[BH]|UCI)%2[Bb]", opening):
        return percent, _without_percents
    in_markup = re.search(r"""(?:<[A-Za-z][^<>]*(?:>\s*|=["'])|&gt;)\Z""", before)
    separator = re.search(r"&(?:apos|#0*39|#x0*27);(?=\s*[A-Z]{3}[+&]|<br|&#)", opening)
    if entity := separator or (re.search(_ENTITY, sample) if in_markup else None):
        return entity, _without_entities
    if tag := re.search(r"(?<=')<(?i:br) ?/?>", opening):
        return tag, _without_entities
    separator = re.search(r"\\u002[7Bb]|\\'(?=(?:\\[rn]|\s)*[A-Z]{3}\+)", opening)
    # With a UNA, the backslash may be the release character.
    in_quotes = before.endswith(('"', "'")) and not re.match(r"UNA...\\[^\\]", sample)
    return separator or (re.search(_BACKSLASH, sample) if in_quotes else None), _without_backslashes


def _without_entities(text: str) -> str:
    from html import unescape  # its table is slow to import

    text = re.sub(r"<(?i:br) ?/?>", "\n", text)
    return re.sub(r"&#?\w+;", lambda match: unescape(match[0][:12]), text).replace("\xa0", " ")


def _without_percents(text: str) -> str:
    from urllib.parse import unquote_to_bytes

    return text_of(unquote_to_bytes(text.replace("+", " ")))


def _without_backslashes(text: str) -> str:
    return re.sub(_BACKSLASH, _unescaped, text)


def _unescaped(match: re.Match[str]) -> str:
    letter = match[0][1]
    if letter not in "ux":
        return _CONTROLS.get(letter, letter)
    data = bytes.fromhex(match[0].replace(f"\\{letter}", ""))
    return data.decode("utf-16-be", "replace") if letter == "u" else text_of(data)


def from_embedded_base64(part: Part) -> Part | None:
    """In text that has no EDIFACT otherwise, runs that start as an interchange or an archive."""
    if re.search(_START, part.data):
        return None
    runs = [signs.from_base64(run) for run in re.findall(_BASE64_RUN, part.data)]
    interchanges = [run for run in runs if re.match(signs.START, run)]
    found = b"\n".join(interchanges) or next(filter(signs.is_promising, runs), b"")
    return part.inner(found) if found else None
