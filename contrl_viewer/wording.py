"""Putting numbers, lists and text from files into sentences."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from string import Formatter
from typing import Any

_ESCAPED_BYTES = range(0xDC80, 0xDD00)  # what the "surrogateescape" handler makes of a bad byte
# Names rather than the Unicode control pictures, which many fonts lack.
_CONTROL_NAMES = {0: "NUL", 9: "TAB", 10: "LF", 13: "CR", 27: "ESC", 28: "FS", 29: "GS", 31: "US"}


def is_undecodable(character: str) -> bool:
    return ord(character) in _ESCAPED_BYTES


def visible(text: str) -> str:
    """The text with a printable stand-in for each invisible or undecodable character."""
    return text if text.isprintable() else "".join(map(_stand_in, text))


def _stand_in(character: str) -> str:
    code = ord(character)
    if character.isprintable():
        return character
    if code in _CONTROL_NAMES:
        return f"‹{_CONTROL_NAMES[code]}›"
    return f"‹0x{code & 0xFF:02X}›" if is_undecodable(character) else f"‹U+{code:04X}›"


def shortened(text: str, limit: int = 60) -> str:
    return visible(text if len(text) <= limit else text[: limit - 1] + "…")


def quoted(text: str) -> str:
    return f"“{shortened(text)}”"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(items: Sequence[str], joint: str = "and", limit: int = 6, total: int = 0) -> str:
    """`total` says how many there are, if `items` holds only the first of them."""
    shown, total = list(items[:limit]), max(total, len(items))
    if total > limit:
        shown.append(f"{total - limit:,} more")
    return f" {joint} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def paged(numbers: Sequence[int]) -> str:
    return f"page {listed([*map(str, numbers)], 'or')}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_sentence(name: str) -> str:
    """A name as it reads inside a sentence; an acronym keeps its capitals."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def character_name(character: str) -> str:
    if is_undecodable(character):
        return f"the byte {ord(character) & 0xFF:02X}"
    if character == " ":
        return "a space"
    return f"“{character}”" if character.isprintable() else f"the invisible {visible(character)}"


def _character_names(characters: Sequence[str]) -> str:
    small = [each for each in characters if each.isascii() and each.islower()]
    names = [character_name(each) for each in characters if len(small) < 2 or each not in small]
    return listed([*names, f"small letters such as “{small[0]}”"] if small[1:] else names)


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        value = value.decode("latin-1") if isinstance(value, bytes) else value
        match format_spec.split():
            case ["quoted"]:
                return quoted(value)
            case ["characters"]:
                return _character_names(value)
            case ["or" | "and" as joint]:
                return listed([*map(shortened, value)], joint, limit=12)
            case ["pages"]:
                return paged(value)
            case ["bracketed"]:
                return f" ({value})" if value else ""
            case ["count", noun]:
                return counted(value, noun.replace("_", " "))
        return visible(format(value, format_spec))


def filled(template: str, facts: Mapping[str, object]) -> str:
    """As `str.format`, with "{value:quoted}", "{codes:or}", "{length:count digit}" and the like."""
    return capitalised(_Filler().vformat(template, (), facts))


class Notes:
    """Oddities in the order met. Of each kind only the first few are spelled out."""

    _SPELLED_OUT = 3

    def __init__(self) -> None:
        self._texts: dict[str, list[str]] = {}
        self._more: Counter[str] = Counter()

    def add(self, text: str, kind: str = "") -> None:
        texts = self._texts.setdefault(kind or text, [])
        if text in texts:
            return
        if len(texts) < self._SPELLED_OUT:
            texts.append(text)
        else:
            self._more[kind] += 1

    def extend(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(text)

    def all(self, but: Container[str] = ()) -> list[str]:
        notes: list[str] = []
        for kind, texts in self._texts.items():
            notes += [text for text in texts if text not in but]
            if (more := self._more[kind]) and texts[-1] not in but:
                notes[-1] += f" ({more:,} more like this.)"
        return notes
