"""Wrappers in the middle of other text, such as a log or a ticket."""

import re
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import BODY, Part

_BOUNDARY = re.compile(rb"\n--(\S{1,70})[ \t\r]*\n(?i:content-)")
_BASE64_RUN = re.compile(
    rb"(UNB\+(?s:.*?)(?:UNZ\+|\Z))|"  # inside an interchange, it is data
    rb"((?:VU5[BCI]|H4sI|UEsDB)(?<![A-Za-z0-9+/].{4})[A-Za-z0-9+/]{16,}+"
    rb"(?:\r?\n[A-Za-z0-9+/]++(?=[=\r\n]|\Z))*+)"
)
_BASE64_STARTS = (b"VU5B", b"VU5C", b"VU5I", b"H4sI", b"UEsDB")  # UNA, UNB, UNH, gzip, ZIP


def mime_bodies(part: Part) -> list[Part] | None:
    """The source of mails or AS2 messages, from the first boundary to the closing one."""
    data, position = part.data, 0
    bodies, rest = [], []
    while found := _BOUNDARY.search(data, position):
        closing = b"\n--%s--" % found[1]
        end = data.find(closing, found.end())
        rest.append(data[position : found.start()])
        position = len(data) if end < 0 else end + len(closing)
        bodies.append(Part(data[found.start() + 1 : position], part.names, "", part.is_decoded))
    return [*bodies, *_text(part, b"\n".join([*rest, data[position:]]))] if bodies else None


def may_have_base64(data: bytes) -> bool:
    return any(each in data for each in _BASE64_STARTS)


def base64_runs(part: Part) -> list[Part] | None:
    """Runs that start as an interchange or an archive. Interchanges are read as one file."""
    if not may_have_base64(part.data):
        return None
    runs = [signs.from_base64(run) for _, run in _BASE64_RUN.findall(part.data) if run]
    plain = b"\n".join(run for run in runs if re.match(signs.START, run))
    found = [*filter(None, [plain]), *filter(signs.wrapper_of, runs)]
    if not found:
        return None
    rest = _text(part, _BASE64_RUN.sub(rb"\1", part.data))
    return [*(part.inner(each, "base64" if rest or found[1:] else "") for each in found), *rest]


def _text(part: Part, data: bytes) -> list[Part]:
    """What stood around them, if that may matter."""
    if not (signs.has_edi(data) or may_have_base64(data)):
        return []
    return [replace(part, data=data, names=(*part.names, BODY), is_prose=True)]
