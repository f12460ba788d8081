"""Finding where an interchange begins, and which service characters it really uses."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from contrl_viewer.edifact.characters import (
    LEVEL_B,
    LINE_BREAKS,
    WRAP,
    ServiceCharacters,
    wrappable,
)
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress

_SAMPLE = 4096
_WINDOW = 1 << 20
_HEADER = re.compile(wrappable(b"UN") + WRAP + rb"[ABGH]")
_FRAGMENT = re.compile(rb"(?<![\w+:])UC[IFMSD]\+")
_BARE_SEGMENTS = re.compile(rb"(?:\xef\xbb\xbf)?\s*+([A-Z][A-Z0-9]{2}\+[^']*+(?:'|\n[A-Z]{3}\+))")
_ADVICE = re.compile(wrappable(b"UNA") + (WRAP + rb"(.)") * 6, re.DOTALL)
_LINE_ADVICE = re.compile(rb"UNA([^\r\n])([^\r\n])([^\r\n])([^\r\n])([^\r\n])\r?([\r\n])")
_FAULTY_ADVICE = re.compile(rb"(UNA[^\r\n]{0,10}?)\s*UN[BH][+\x1d]")
_OWN_SEPARATORS = re.compile(rb"UNB([^\w\s<>\"])[A-Z]{4}([^\w\s])[1-4X]\1")
_LATER_OPENING = re.compile(rb"[\r\n][> \t]*UN(?:A[^\w\s]{3}|B[^\w\s]UNO)")
_GAP = rb"(?:[\s\0>]|\\[rn]|\xc2?\xa0)*"
_TAG = rb"[A-Z][A-Z0-9]{2}"


@dataclass(frozen=True)
class Opening:
    start: int
    characters: ServiceCharacters
    advice: Span | None = None  # the UNA
    advice_fault: str = ""
    guess: str = ""
    is_fragment: bool = False  # segments quoted without any envelope

    @property
    def first_segment(self) -> int:
        return self.advice.end if self.advice else self.start


def find_opening(data: bytes, position: int, progress: Progress) -> Opening | None:
    """The next header, past any text that merely mentions one."""
    for window in range(position, len(data), _WINDOW):
        progress(window / len(data))
        for match in _HEADER.finditer(data, window, window + _WINDOW + 16):
            if opening := opening_at(data, match.start()):
                return opening
    return None


def find_fragment(data: bytes, position: int) -> Opening | None:
    """The next run of segments in a text that has no header at all."""
    bare = _BARE_SEGMENTS.match(data[:_SAMPLE]) if position == 0 else None
    quoted = None if bare else _FRAGMENT.search(data, position)
    start = bare.start(1) if bare else quoted.start() if quoted else None
    if start is None:
        return None
    opening = Opening(start, ServiceCharacters(), is_fragment=True)
    return _with_true_terminator(opening, data)


def opening_at(data: bytes, start: int) -> Opening | None:
    head = _flat(data, start, 160)
    opening = _advised(data, start) if head.startswith(b"UNA") else _unadvised(data, start, head)
    if opening is None:
        return None
    opening = _with_true_terminator(opening, data)
    if not opening.advice and _is_mere_mention(data, opening):
        return None
    head = _flat(data, opening.first_segment, 160)
    opening = _with_repetition(opening, head)
    if re.match(_GAP + b"UNB.UNOX", head):
        return replace(opening, characters=replace(opening.characters, shifts=True))
    return opening


def _flat(data: bytes, start: int, length: int) -> bytes:
    return data[start : start + length].translate(None, LINE_BREAKS)


def _advised(data: bytes, start: int) -> Opening | None:
    fault = "It does not hold the six service characters that the interchange uses."
    for pattern in (_LINE_ADVICE, _ADVICE):
        if not (match := pattern.match(data, start, start + 64)):
            continue
        component, element, decimal, release, repetition, terminator = match.groups()
        characters = ServiceCharacters(
            component, element, decimal, release.strip(b" "), repetition.strip(b" "), terminator
        )
        following = _flat(data, match.end(), 256)
        expected = _GAP + _TAG + re.escape(element)
        if reason := _unusable(characters):
            fault = reason if pattern is _ADVICE and following.startswith(b"UN") else fault
        elif re.match(expected, following):
            return Opening(start, characters, Span(start, match.end()))
    if match := _FAULTY_ADVICE.match(data, start, start + 64):
        characters = LEVEL_B if match[0].endswith(LEVEL_B.element) else ServiceCharacters()
        return Opening(start, characters, Span(*match.span(1)), advice_fault=fault)
    return None


def _unusable(characters: ServiceCharacters) -> str:
    needed = characters.component + characters.element + characters.terminator
    used = needed + characters.release
    if len(set(used)) < len(used):
        return "It gives one character two jobs."
    if re.search(rb"[A-Za-z0-9 ]", used):
        return "It names a letter, a digit or a space as a service character."
    return ""


def _unadvised(data: bytes, start: int, head: bytes) -> Opening | None:
    if head[3:4] == LEVEL_B.element:
        return Opening(start, LEVEL_B)
    own = _OWN_SEPARATORS.match(head)
    if own and own.groups() != (b"+", b":") and own[1] != own[2] and b"?" not in own.groups():
        guess = "There is no UNA, yet the separators are not the usual ones; they were guessed."
        characters = ServiceCharacters(component=own[2], element=own[1])
        return None if _unusable(characters) else Opening(start, characters, guess=guess)
    if head.startswith(b"UNB+"):
        return Opening(start, ServiceCharacters())
    # A UNH or UNG needs more proof, since a CONTRL or a mail may just name one.
    before = data[max(0, start - 1) : start]
    is_inside_text = before.isalnum() or before in (b"+", b":")
    if not is_inside_text and re.match(rb"UN[GH]\+[^+']*\+", head):
        return Opening(start, ServiceCharacters())
    return None


def _is_mere_mention(data: bytes, opening: Opening) -> bool:
    """Whether a real header starts a line before this supposed segment has ended."""
    sample = data[opening.start : opening.start + _SAMPLE]
    later = _LATER_OPENING.search(sample)
    if later is None or opening.characters.ends_at_line_break:
        return False
    ended = re.escape(opening.characters.terminator) + _GAP + rb"(?:%s\W|\Z)" % _TAG
    flat = sample[: later.start()].translate(None, LINE_BREAKS)
    return re.search(ended, flat) is None


def _with_true_terminator(opening: Opening, data: bytes) -> Opening:
    characters = opening.characters
    if characters.ends_at_line_break:
        return opening
    first = opening.first_segment
    tag = _TAG + re.escape(characters.element)
    sample = data[first : first + _SAMPLE].partition(b"UNZ" + characters.element)
    text = sample[0] + sample[1]
    flat = text.translate(None, LINE_BREAKS)
    joint = re.escape(characters.terminator) + _GAP + tag
    if not opening.guess and len(flat) == len(text) and re.search(joint, flat):
        return opening
    terminated = len(re.findall(joint, flat))
    at_line_ends = len(re.findall(re.escape(characters.terminator) + rb"\s*$", text, re.MULTILINE))
    terminated = max(terminated, at_line_ends)
    lines = re.findall(rb"([\r\n])[> \t]*" + tag, text.lstrip())
    if not terminated:
        others = Counter(re.findall(rb"([^\w\s>]|[\x1c-\x1f])\s*" + tag, flat))
        for other, uses in others.most_common(1):
            if other not in characters.special and uses >= max(2, len(lines)):
                guess = f"Segments end with “{other.decode('latin-1')}”, which no UNA announces."
                return replace(
                    opening, characters=replace(characters, terminator=other), guess=guess
                )
    if len(lines) > 4 * terminated:
        characters = replace(characters, terminator=lines[0], terminators_lost=True)
        guess = "The segments have no terminators; each line was read as one segment."
        return replace(opening, characters=characters, guess=guess)
    return opening


def _with_repetition(opening: Opening, head: bytes) -> Opening:
    """Only syntax 4 has a repetition separator, whatever the UNA holds in its place."""
    characters = opening.characters
    component, element = re.escape(characters.component), re.escape(characters.element)
    is_advised = opening.advice is not None and not opening.advice_fault
    if re.match(_GAP + b"UNB", head):
        repeats = bool(re.match(_GAP + b"UNB%s\\w*%s4" % (element, component), head))
    else:
        repeats = is_advised
    default = b"\x1e" if characters == LEVEL_B else b"*"
    repetition = (characters.repetition if is_advised else default) if repeats else b""
    if not (repetition or characters.repetition):
        return opening
    characters = replace(characters, repetition=b"")
    if repetition and (repetition in characters.special + LINE_BREAKS or repetition.isalnum()):
        fault = "Its repetition separator is a letter, a digit or has another job already."
        return replace(opening, characters=characters, advice_fault=fault if is_advised else "")
    return replace(opening, characters=replace(characters, repetition=repetition))
