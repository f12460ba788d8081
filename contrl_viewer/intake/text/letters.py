"""What mail programs do to the text of a mail: wrap it at blanks, and make blanks unbreakable."""

import re
from collections import Counter
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part
from contrl_viewer.wording import counted, sentences

_NARROWEST_MAIL, _RECORD = 60, 80
_USUAL_WIDTHS = (72, 74, 76, 78)
# From a tag to its terminator, within one paragraph.
_SEGMENT = re.compile(
    r"(?<![^\s'’>])(?:UNA:\+[.,]\?|[A-Z]\n?[A-Z]\n?[A-Z]\n?\+)"
    r"(?:\?\n?.|[^'’?\n]|\n(?!\n|[A-Z]{3}\+))*+(?P<end>['’])?"
)
_VALUE = re.compile(r"(?:\?\n?.|[^+:'’?])++")
_BREAK = re.compile(r"(?<![ \n])\n(?! )")


def as_written(part: Part) -> Part | None:
    """Both are guesses, and so are noted."""
    if not (part.is_letter and part.is_decoded):
        return None
    if not re.search(signs.START, part.data):
        return None
    text = part.data.decode(errors="replace").replace("\r\n", "\n")
    segments = [each for each in _SEGMENT.finditer(text) if each["end"]]
    blanks = _breaks_at_blanks(text, segments)
    has_hard_blanks = any("\xa0" in each[0] for each in segments)
    if not (blanks or has_hard_blanks):
        return None
    characters = list(text.replace("\xa0", " "))
    for at in blanks:
        characters[at] = " "
    note = sentences(
        part.note,
        f"{counted(len(blanks), 'line break')} inside values counted as the blank that a mail "
        "program wraps at."
        if blanks
        else "",
        "No-break spaces counted as blanks." if has_hard_blanks else "",
        "To be sure, open the file that was sent.",
    )
    return replace(part, data="".join(characters).encode(), note=note, is_letter=False)


def _breaks_at_blanks(text: str, segments: list[re.Match[str]]) -> list[int]:
    """A line that was cut at a fixed width has lost nothing. Such a width shows where a line of
    that length ends at a place that takes no blank, or where the widest lines are many or have no
    blank to wrap at."""
    between_words: dict[int, set[int]] = {}
    cuts = {_RECORD}
    widths: Counter[int] = Counter()
    without_blanks: set[int] = set()
    for segment in segments:
        if "\n" not in segment[0] or segment[0].startswith("UNA"):
            continue
        in_text = {} if segment[0].startswith(("UN", "UC")) else _breaks_in_words(text, segment)
        for found in _BREAK.finditer(text, *segment.span()):
            at = found.start()
            line = text[text.rfind("\n", 0, at) + 1 : at]
            sizes = {len(line), len(line.encode())}
            widths.update(sizes)
            if " " not in line and len(line) in _USUAL_WIDTHS:
                without_blanks |= sizes
            if at in in_text and _is_full(line, text[at + 1 : at + _RECORD]):
                between_words[at] = sizes
            else:
                cuts |= sizes
    widest = max(widths, default=0)
    if widths[widest] > max(1, len(between_words) // 2) or widest in without_blanks:
        cuts.add(widest)
    blanks = [at for at, sizes in between_words.items() if not sizes & cuts]
    return blanks + [each.end() - 2 for each in segments if each[0][7:] == "\n'" and blanks]


def _is_full(line: str, following: str) -> bool:
    """Whether a mail program would end the line here: no room for a word, and no earlier blank."""
    word = re.split(r"\s", following, maxsplit=1)[0]
    is_overlong = len(line) > _RECORD and " " in line
    return len(line) + 1 + len(word) > _NARROWEST_MAIL and not is_overlong


def _breaks_in_words(text: str, segment: re.Match[str]) -> set[int]:
    _tag, *values = _VALUE.finditer(text, *segment.span())
    return {
        found.start()
        for value in values
        if re.search(r"[^\W\d]", value[0])
        for found in _BREAK.finditer(text, value.start() + 1, value.end() - 1)
        if text[found.start() - 1] != "?"
    }
