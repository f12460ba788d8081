"""What an element's row says: its status, format and codes. In doubt it says nothing."""

import re
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from contrl_viewer.directory.pdf.pdfium import Word

Line = list[Word]

_STATUS = re.compile(r"\(?([MCRODANX])\)?")
_FORMAT = re.compile(r"\(?(an|a|n)(\.{2,3}|…)?(\d{1,4})\)?", re.IGNORECASE)
_CODE = re.compile(r"[A-Z0-9]{1,3}")
_QUOTED = re.compile(r"""["'‘’“”]([A-Z0-9]{1,6})["'‘’“”][.,;:]?""")
_SHORT_CODE = re.compile(r"\b(?:\d{1,3}|[A-Z]\d\d|\d\d[A-Z]|[A-Z]{2,3})\b")
_NOT_ALL = re.compile(
    r"\b(?:e\.g|z\. ?B|etc|such as|(?:ex|s)amples?|beispiel\w*|see|siehe|others?|any|all"
    r"|recommended|preferred|default)\b|\.\.\.|…",
    re.IGNORECASE,
)


class Code(NamedTuple):
    text: str
    meaning: str
    style: str  # quoted, before "=", or before a gap
    word: Word
    meaning_left: float

    def is_in_column_of(self, other: "Code") -> bool:
        """Codes may be centred, but then their meanings start in one line."""
        shifts = self.word.left - other.word.left, self.meaning_left - other.meaning_left
        return min(map(abs, shifts)) < 3


def is_gap(word: Word, following: Word) -> bool:
    """Wider than a space, which in a typewriter's font is as wide as any letter."""
    gap = following.left - word.right
    letters = ((each.right - each.left) / len(each.text) for each in (word, following))
    return gap > 0.45 * (word.bottom - word.top) and any(abs(gap - each) > 0.2 for each in letters)


def usage_of(lines: list[Line], at: int) -> tuple[str, str, list[Line]]:
    """The status, the format, and the row's lines without all up to them. `at` is its ID."""
    first, *others = lines
    letters = [each.text for each in first[:at] if _STATUS.fullmatch(each.text)]
    is_below = bool(others) and others[0][0].left < first[at].right
    words, end = others[0] if is_below else first[at:], 0
    formats: list[str] = []
    for number, word in enumerate(words):
        before, after = words[number - 1], words[number + 1 : number + 2]
        starts_cell = number == end or is_gap(before, word)
        # Many guides give the UN's and their own. A third letter is a code.
        letter = _STATUS.fullmatch(word.text) if starts_cell and len(letters) < 2 else None
        if letter and not (after and after[0].text == "="):
            letters.append(letter[1])
        elif len(formats) < 2 and (form := _FORMAT.fullmatch(word.text)):
            formats.append(f"{form[1].lower()}{'..' if form[2] else ''}{form[3]}")
        elif end and not (word.text.isdigit() or word.text in ("an", "an..", "n", "n..", "*")):
            break
        else:
            continue
        end = number + 1
    # In a matrix of use cases the letters are ticks, and the codes come before them.
    if not ({"M", "C"} & {*letters} or formats or letters in (["N"], ["R"])):
        return "", "", [first[at + 1 :], *others]
    remarks = (
        [first[at + 1 :], words[end:], *others[1:]] if is_below else [words[end or 1 :], *others]
    )
    texts = " ".join(each.text for each in first).lower()
    if {"N", "X"} & {*letters} or texts.startswith("not used") or texts.endswith(" not used"):
        return "unused", "", remarks
    is_required = {"M", "R"} & {*letters} and not {"O", "D", "A"} & {*letters}
    return "required" if is_required else "", formats[-1] if formats else "", remarks


def codes_in(lines: list[Line]) -> Iterator[Code]:
    """Where some are quoted, no others are codes."""
    found = [code for line in lines for code in _codes_on(line)]
    if not (quoted := [each for each in found if each.style == "quoted"]):
        return iter(found)
    # What is quoted inside the meaning of a code is only mentioned.
    defined = {line[n] for line in lines for n, each in enumerate(line[1:]) if each.text == "="}
    edge = quoted[0].meaning_left - 3 if quoted[0].word in defined else inf
    return (each for each in quoted if each.word in defined or each.word.left < edge)


def _codes_on(line: Line) -> Iterator[Code]:
    is_first = True
    for number, word in enumerate(line):
        rest = line[number + 1 :]
        meaning = " ".join(each.text for each in rest).lstrip("= ")
        left = rest[0].left if rest else word.right
        if quoted := _QUOTED.fullmatch(word.text):
            yield Code(quoted[1], meaning, "quoted", word, left)
            if rest and rest[0].text == "=":
                return
        elif rest and _CODE.fullmatch(word.text):
            starts_cell = is_first and (not number or is_gap(line[number - 1], word))
            if rest[0].text == "=":
                yield Code(word.text, meaning, "=", word, left)
            elif starts_cell and is_gap(word, rest[0]) and len(rest[0].text) > 1:
                yield Code(word.text, meaning, "gap", word, left)
            else:
                continue
            is_first = False


def is_closed(codes: list[Code], remarks: list[Line]) -> bool:
    """Whether the codes make one list, with nothing around it that may allow another."""
    if not codes:
        return False
    first, listed = codes[0], {each.word for each in codes}
    if first.style != "quoted" and not all(each.is_in_column_of(first) for each in codes):
        return False
    for line in remarks:
        # What stands in the column of meanings belongs to one of them.
        is_meaning = line and line[0].left > first.meaning_left - 3
        if line and not is_meaning and listed.isdisjoint(line):
            text = " ".join(each.text for each in line)
            if _NOT_ALL.search(text) or {*_SHORT_CODE.findall(text)} - {
                each.text for each in codes
            }:
                return False
    before = (
        word.text
        for line in remarks
        for word in line
        if word.baseline < first.word.baseline + 2 and word.left < first.word.left
    )
    return not _NOT_ALL.search(" ".join(before))
