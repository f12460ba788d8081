"""Wrappers in the middle of other text, such as a log or a ticket."""

import re
from binascii import a2b_uu
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import BODY, Part, Via, text_of

_BOUNDARY = re.compile(rb"\n--(\S{1,70})[ \t\r]*\n(?i:content-)")
_BASE64_RUN = re.compile(
    rb"(UNB\+(?s:.*?)(?:UNZ\+|\Z))|"  # inside an interchange, it is data
    rb"((?:VU5[BCI]|H4sI|UEsDB)(?<![A-Za-z0-9+/].{4})[A-Za-z0-9+/]{16,}+"
    rb"(?:\r?\n[A-Za-z0-9+/]++(?=[=\r\n]|\Z))*+)"
)
_BASE64_STARTS = (b"VU5B", b"VU5C", b"VU5I", b"H4sI", b"UEsDB")  # UNA, UNB, UNH, gzip, ZIP
_UUENCODED = re.compile(
    rb"(?m)^begin [0-7]{3,4} (.+)\n((?:[!-`][ -`]*+\r?\n)(?:[ -`]*+\r?\n)*+)(end\b)?"
)
_SEARCHED_FOR_HEX = 1 << 20
# Bytes in a row or after an offset. After a tag, they are data.
_HEX_LINE = re.compile(
    rb"(?m)^(?:(?:(?![A-Z]{3}\+).)*?(?:(?:0x)?[0-9A-Fa-f]{2}[ ,:-]{0,2}){12}"
    rb"|[ \t]*+(?:0x)?[0-9A-Fa-f]{4,16}:?[ \t]+[0-9A-Fa-f]{2}).*"
)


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


def uuencoded_files(part: Part) -> list[Part] | None:
    """Old mail programs, and `uuencode | mail`, put them into the text."""
    if b"begin " not in part.data or not (files := _UUENCODED.findall(part.data)):
        return None
    found = []
    for name, lines, end in files:
        try:
            # The first character gives the line's length; some programs write more than that.
            sizes = (
                (line, (((line[0] - 32) & 63) * 4 + 5) // 3) for line in lines.splitlines() if line
            )
            content = b"".join(a2b_uu(line[:size]) for line, size in sizes) if end else None
        except ValueError:
            content = None
        name = text_of(name.strip())
        problem = "is uuencoded, and damaged or cut off"
        found.append(part.refused(problem, name) if content is None else part.inner(content, name))
    return [*found, *_text(part, _UUENCODED.sub(b"", part.data))]


def hex_dump(part: Part) -> list[Part] | None:
    """It is named, and its lines are left out: their column of text would pass for segments."""
    data = part.data
    found = re.compile(signs.HEX_START).search(data, 0, _SEARCHED_FOR_HEX)
    if not found:
        return None
    line = data[data.rfind(b"\n", 0, found.start()) + 1 : found.end() + 200].partition(b"\n")[0]
    if not _HEX_LINE.match(line):
        return None
    rest = _text(part, _HEX_LINE.sub(b"", data))
    problem = "is EDIFACT written in hex, as a dump or a binary column. Save it as a file instead"
    return [part.refused(problem, "hex" if rest else ""), *rest]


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
    if not (part.via == Via.MAIL or signs.has_edi(data) or may_have_base64(data)):
        return []
    names = part.names if part.via == Via.MAIL else (*part.names, BODY)
    return [replace(part, data=data, names=names, is_prose=True)]
