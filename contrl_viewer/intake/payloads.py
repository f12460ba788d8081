"""The strings in JSON and XML that may hold EDIFACT."""

import json
import re
from xml.parsers import expat

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Budget, Part, Via, text_of

_CHUNK = 1 << 18
_SHORTEST = 4
# Looking at strings alone also reads one record a line, and a payload that was cut off.
_JSON_STRING = re.compile(
    r'"((?:[^"\\]++|\\u.{4}|\\[^u])*+)(?:"(\s*:)?|(?:\\.{0,4})?\Z)', re.DOTALL
)
_SEGMENT = re.compile(rb"\s*(?!UN[AB])[A-Z]{3}[^\w\s]")
_TAG = re.compile(signs.TAG)
_TRAILER = re.compile(rb"UNZ[^\w\s]")


def open_json(part: Part, budget: Budget) -> list[Part] | None:
    strings, key, is_listed = _Strings(part, budget), "string", False
    text = text_of(part.data)
    if re.match(r'"[^"\\]*+""', text):
        return None  # a cell of CSV
    if re.search(signs.START, _JSON_STRING.sub('""', text).encode()):
        return None  # a log, only some lines of which are JSON
    for count, match in enumerate(_JSON_STRING.finditer(text)):
        if count % 4096 == 0:
            budget.spend()
        if match[2]:
            key, is_listed = match[1][:60], False
            continue
        try:
            value = json.loads(f'"{match[1]}"', strict=False) if "\\" in match[1] else match[1]
        except ValueError:
            return None
        strings.add(key, value, is_listed=is_listed)
        is_listed = True
    return strings.parts(Via.JSON)


def open_xml(part: Part, budget: Budget) -> list[Part] | None:
    strings = _Strings(part, budget)
    names: list[str] = []
    pieces: list[str] = []

    def end_text() -> None:
        if pieces:
            strings.add(names[-1], "".join(pieces))
            pieces.clear()

    def start(name: str, attributes: dict[str, str]) -> None:
        end_text()
        names.append(name.rpartition(":")[2])
        for key, value in attributes.items():
            strings.add(key.rpartition(":")[2], value)

    def end(_name: str) -> None:
        end_text()
        names.pop()

    def refuse_entity(*_declaration: object) -> None:
        raise ValueError("an entity can expand without bound")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = pieces.append, refuse_entity
    parser.buffer_text = True
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", part.data)
    charset = declared[1].decode() if declared and not part.is_decoded else ""
    # A program that writes a string to a UTF-8 file often leaves "utf-16" in the declaration.
    text = text_of(part.data, "" if charset.lower().startswith("utf") else charset).lstrip()
    try:
        for offset in range(0, len(text), _CHUNK):
            budget.spend()
            parser.Parse(text[offset : offset + _CHUNK])
        parser.Parse("", True)
    except (expat.ExpatError, ValueError):
        return None
    return strings.parts(Via.XML)


class _Strings:
    """Keeps those worth reading, and joins an interchange that is given segment by segment."""

    def __init__(self, holder: Part, budget: Budget) -> None:
        self._holder, self._budget = holder, budget
        self._found: list[tuple[str, list[bytes]]] = []
        self._is_open = False  # the last one has begun an interchange and not ended it

    def add(self, key: str, text: str, *, is_listed: bool = False) -> None:
        """`is_listed`: it follows the last one in one list."""
        data = text.encode(errors="replace")
        is_next = is_listed and self._is_open and self._found[-1][1][0].lstrip()[:2] == b"UN"
        if is_next or (self._is_open and self._continues(key, data)):
            self._found[-1][1].append(data)
        elif len(data) >= _SHORTEST and (signs.is_promising(data[: signs.HEAD])):
            self._budget.spend(parts=1)
            self._found.append((key, [data]))
            self._is_open = not signs.wrapper_of(data[: signs.HEAD])
        else:
            return
        self._is_open = self._is_open and not _TRAILER.search(data)

    def _continues(self, key: str, data: bytes) -> bool:
        last_key, lines = self._found[-1]
        if key != last_key:
            return lines[0].lstrip()[:3] in (b"UNA", b"UNB") and bool(
                _SEGMENT.match(data) or (len(lines[-1].strip()) <= 9 and data[:3] == b"UNB")
            )
        is_record = lines[0][:2] == b"UN" and len(lines[-1]) == len(lines[0]) >= len(data)
        return is_record or data.endswith(b"'") or bool(_SEGMENT.match(data) or _TAG.search(data))

    def parts(self, via: Via) -> list[Part] | None:
        # A converter's form may keep the UNA as it is, and that alone is no interchange.
        if all(len(b"".join(lines).strip()) <= 9 for _, lines in self._found) and (
            signs.is_converted(self._holder.data[: signs.HEAD])
        ):
            return None
        return [
            self._holder.inner(b"\n".join(lines).decode(), key).through(via)
            for key, lines in self._found
        ] or None
