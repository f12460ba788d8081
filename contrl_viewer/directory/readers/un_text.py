"""Reading the text files of a UN directory. Their columns vary by year, so none is assumed."""

import re
from collections.abc import Iterator
from typing import Any

from contrl_viewer.directory.release import Use

_MARKS = r"[ +*#|│X-]"  # change indicators
_RULE = re.compile(r"^ ?[-─]{20,} *$", re.MULTILINE)
_FORMAT = r"(?:an|a|n)(?:\.\.)?\d+"
_ELEMENT_HEAD = re.compile(rf"{_MARKS}*?(\d{{4}}) +(\S.*?)(?: +\[[A-Z]\])? *$")
_SEGMENT_HEAD = re.compile(rf"{_MARKS}*?(?<![A-Z])([A-Z]{{3}}) +(\S.*?) *$")
_COMPOSITE_HEAD = re.compile(rf"{_MARKS}*?([CE]\d{{3}}) +(\S.*?) *$")
_USE_START = re.compile(rf"(\d{{3}})?{_MARKS}{{1,9}}?([CE\d]\d{{3}})( +)(?=\S)")
_USE_END = re.compile(rf" ([MC])(?: +(\d+))?(?: +({_FORMAT}))?(?: +[\d,]+)? *$")
_TABLE_HEAD = re.compile(r"^ *(?:Pos +)?Tag +Name +S +R", re.MULTILINE | re.IGNORECASE)
_GROUP_ROW = re.compile(r"[-─] *Segment group +(\d+)[ ─-]+([MC]) +(\d+)", re.IGNORECASE)
_SEGMENT_ROW = re.compile(
    r"(?:\d{4,5})?(?:[ +*#|X-]|[A-Z](?= )){1,8}?(?<![A-Z])([A-Z]{3}) +"
    r"(?=[A-Za-z][a-z/ ]|[A-Z]+ [a-z])"
)
_DELETED_ROW = re.compile(r"\d{4,5} ?- ")  # D94A still lists what it has deleted
_INDEX_ROWS = {
    "MD": r"[A-Z]{6}",
    "SD": r"[A-Z]{3}",
    "CD": r"C\d{3}",
    "ED": r"\d{4}",
}
_ROW_END = re.compile(r" ([MC]) +(\d+)([ ─│┘┴|+-]*)$")


def _entries(text: str, head: re.Pattern[str]) -> Iterator[tuple[str, str, list[str]]]:
    """The id, name and further lines of each entry between two rules."""
    for block in _RULE.split(text):
        lines = [line for line in block.split("\n") if line.strip(" \x1a\x0c")]
        if lines and (match := head.match(lines[0])):
            yield match[1], match[2], lines[1:]


def parse_index(text: str, kind: str) -> set[str]:
    """The ids that an index lists, but for those that it marks as deleted."""
    row = re.compile(rf"^([ +*#|│XSR-]{{0,7}}?)(?<![A-Z])({_INDEX_ROWS[kind]}) +[A-Z].*[a-z]", re.M)
    return {match[2] for match in row.finditer(text) if "-" not in match[1]}


def parse_elements(text: str) -> dict[str, str]:
    elements = {}
    for element_id, name, lines in _entries(text, _ELEMENT_HEAD):
        continued = lines[0].strip() if lines and ":" not in lines[0] else ""
        elements[element_id] = re.sub(r" *\[[A-Z]\]$", "", f"{name} {continued}".strip())
    return elements


def parse_composites(text: str) -> dict[str, list[Any]]:
    return {
        composite_id: [name.capitalize(), [use for use, _is_component in _uses(lines)]]
        for composite_id, name, lines in _entries(text, _COMPOSITE_HEAD)
    }


def parse_segments(text: str) -> dict[str, list[Any]]:
    return {
        tag: [name.capitalize(), [use for use, is_component in _uses(lines) if not is_component]]
        for tag, name, lines in _entries(text, _SEGMENT_HEAD)
    }


def _uses(lines: list[str]) -> Iterator[tuple[Use, bool]]:
    """Each element listed, and whether it is listed as a component of the one before."""
    is_numbered = any(re.match(r"\d{3} ", line) for line in lines)
    pending: tuple[str, bool] | None = None
    for line in lines:
        if start := _USE_START.match(line):
            # D93A numbers no positions; it indents the names of components instead.
            pending = start[2], not start[1] if is_numbered else len(start[3]) > 2
        if pending and (end := _USE_END.search(line)):
            yield [pending[0], end[1] == "M", int(end[2] or 1), end[3] or ""], pending[1]
            pending = None


def parse_codes(text: str) -> dict[str, dict[str, str]]:
    lists = {}
    for element_id, _name, lines in _entries(text, _ELEMENT_HEAD):
        first = next((n + 1 for n, line in enumerate(lines) if "Repr:" in line), len(lines))
        if codes := _codes(lines[first:]):
            lists[element_id] = codes
    return lists


def _codes(lines: list[str]) -> dict[str, str]:
    """A code starts left of the names; a name may run on; descriptions are indented further."""
    codes: dict[str, str] = {}
    code, name_column = "", 0
    for line in lines:
        bare = re.sub(rf"^{_MARKS}{{1,3}}(?= )", lambda marks: " " * len(marks[0]), line)
        bare = bare.replace(" \t", " ").replace("\t", " ")
        indent = len(bare) - len(bare.lstrip())
        if code and indent == name_column and not bare.lstrip().startswith("Note"):
            codes[code] += " " + bare.strip()
        elif indent <= 8 and (match := re.match(r" +([A-Z0-9][A-Z0-9.-]*) +(\S.*?) *$", bare)):
            is_in_note = not codes and indent > 6 and match.start(2) != 10
            if not is_in_note:
                code, name_column = match[1], match.start(2)
                codes[code] = match[2]
        else:
            code = ""
    return codes


def parse_structure(text: str) -> list[Any] | None:
    """The segment table of a message; None if it does not run from UNH to UNT."""
    heads = list(_TABLE_HEAD.finditer(text))
    if not heads:
        return None
    levels: list[list[Any]] = [[]]
    tag, is_listed = "", False
    for line in text[heads[0].end() :].split("\n"):
        is_deleted = bool(_DELETED_ROW.match(line))
        if group := _GROUP_ROW.search(line):
            children: list[Any] = levels[-1] if is_deleted else []
            if not is_deleted:
                levels[-1].append([f"SG{group[1]}", group[2] == "M", int(group[3]), children])
            levels.append(children)
            continue
        if start := _SEGMENT_ROW.match(line):
            tag, is_listed = start[1], not is_deleted
        if tag and (end := _ROW_END.search(line)):
            if is_listed:
                levels[-1].append([tag, end[1] == "M", int(end[2]), []])
            # A few tables draw a corner too many. The lines that run on show what stays open.
            still_open = len(levels) - 1 - sum(map(end[3].count, "┘┴+"))
            still_open = max(still_open, sum(map(end[3].count, "│|")) if "┘" in end[3] else 0)
            if still_open < 0:
                return None
            del levels[still_open + 1 :]
            if tag == "UNT":
                return levels[0] if len(levels) == 1 and levels[0][0][0] == "UNH" else None
            tag = ""
    return None
