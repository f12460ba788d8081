"""What makes a single value valid. The check, its fast path and the evidence all rest on this."""

import re
from dataclasses import dataclass
from datetime import datetime

from contrl_viewer.check.fault import Code
from contrl_viewer.directory.model import Format
from contrl_viewer.edifact.charsets import CharacterSet
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.wording import counted, is_undecodable, listed, quoted, visible

_NUMBER = re.compile(r"-?([0-9]*)(?:([.,])([0-9]*))?([eE]-?[0-9]+)?")
_DIGIT = re.compile("[0-9]")

DATE_PICTURES = {
    "101": "YYMMDD",
    "102": "CCYYMMDD",
    "201": "YYMMDDHHMM",
    "202": "YYMMDDHHMMSS",
    "203": "CCYYMMDDHHMM",
    "204": "CCYYMMDDHHMMSS",
    "301": "YYMMDDHHMMZZZ",
    "302": "YYMMDDHHMMSSZZZ",
    "303": "CCYYMMDDHHMMZZZ",
    "304": "CCYYMMDDHHMMSSZZZ",
}
"""The date formats (2379) that are checked. A time zone is any three characters: +01, CET."""

SERVICE_DATE, SERVICE_TIME = "0017", "0019"  # in a UNB or UNG

Problem = tuple[Code, str]
"""A code, and the rest of a sentence that starts with the value's name."""


@dataclass(frozen=True, slots=True)
class ValueRules:
    charset: CharacterSet
    syntax: int
    decimal_marks: str
    is_misencoded: bool  # UTF-8 is declared, but the bytes beyond ASCII are something else

    @classmethod
    def of(cls, interchange: Interchange) -> "ValueRules":
        advised = interchange.characters.decimal
        is_misencoded = (
            bool(interchange.encoding_conflict)
            and interchange.charset.codec == "utf-8" != interchange.tokenizer.codec
        )
        is_binding = interchange.syntax < 4 and advised in (b".", b",")
        return cls(
            interchange.charset,
            interchange.syntax,
            advised.decode() if is_binding else ".,",
            is_misencoded,
        )

    def problems(self, value: str, form: Format | None) -> list[Problem]:
        """All that is wrong with a value that is not empty, the most telling first."""
        problems = [self._character_problem(value)]
        if form:
            problems += [self._type_problem(value, form), _length_problem(value, form)]
        return [problem for problem in problems if problem]

    def is_disputed(self, value: str) -> bool:
        """Whether its only stranger is "_". The UN's later code lists define levels A and B by
        ISO 646, which has it; the table in ISO 9735 of 1990 lacks it."""
        return self.charset.strangers(value) == ["_"]

    def _character_problem(self, value: str) -> Problem | None:
        strangers = self.charset.strangers(value)
        if self.is_misencoded and not (strangers or value.isascii()):
            first = next(each for each in value if not each.isascii())
            return (
                Code.INVALID_CHARACTER,
                f"holds “{visible(first)}” in bytes that are not UTF-8, "
                f"as {self.charset.identifier} requires.",
            )
        if not strangers:
            return None
        owner = f"{self.charset} does not have" if self.charset.codec else "no character set allows"
        small = [each for each in strangers if each.isascii() and each.islower()]
        names = [_character_name(each) for each in strangers if len(small) < 2 or each not in small]
        if len(small) > 1:
            names.append(f"small letters such as “{small[0]}”")
        where = f"character {value.index(strangers[0]) + 1}"
        where = f"from {where} on" if len(strangers) > 1 else f"at {where}"
        return Code.INVALID_CHARACTER, f"holds {listed(names)} {where}, which {owner}."

    def _type_problem(self, value: str, form: Format) -> Problem | None:
        if form.kind == "a" and (digit := _DIGIT.search(value)):
            return Code.WRONG_TYPE, f"holds the digit {digit[0]}, but must be alphabetic ({form})."
        if form.kind != "n":
            return None
        number = _NUMBER.fullmatch(value)
        if not number or (number[4] and self.syntax < 4) or not (number[1] or number[3]):
            if stranger := re.search(r"(?!^-)[^0-9.,]", value):
                name = _character_name(stranger[0])
                return (
                    Code.WRONG_TYPE,
                    f"is {quoted(value)}: {name} has no place in a number ({form}).",
                )
            return (
                self._notation,
                f"is {quoted(value)}, which is not a well-formed number ({form}).",
            )
        whole, mark, fraction = number[1], number[2], number[3]
        if mark and mark not in self.decimal_marks:
            return self._notation, (
                f"uses “{mark}” as its decimal mark, but the UNA names “{self.decimal_marks}”."
            )
        if mark and not fraction:
            return self._notation, f"is {quoted(value)}, with no digit after the decimal mark."
        if not whole and self.syntax < 4:
            return (
                Code.NO_LEADING_DIGIT,
                f"is {quoted(value)}, with no digit before the decimal mark.",
            )
        return None

    @property
    def _notation(self) -> Code:
        return Code.DECIMAL_NOTATION if self.syntax < 4 else Code.INVALID_VALUE


def length_of(value: str, form: Format | None) -> int:
    """The sign, decimal mark and exponent of a number do not count."""
    number = _NUMBER.fullmatch(value) if form and form.kind == "n" else None
    return len(number[1]) + len(number[3] or "") if number else len(value)


def _length_problem(value: str, form: Format) -> Problem | None:
    length = length_of(value, form)
    if length == form.length or (length < form.length and not form.is_fixed):
        return None
    has = counted(length, "digit" if form.kind == "n" and _NUMBER.fullmatch(value) else "character")
    verb = "is" if form.length == 1 else "are"
    bound = f"exactly {form.length} {verb} required"
    if not form.is_fixed:
        bound = f"at most {form.length} {verb} allowed"
    return (
        Code.TOO_LONG if length > form.length else Code.TOO_SHORT,
        f"has {has}; {bound} ({form}).",
    )


def _character_name(character: str) -> str:
    if is_undecodable(character):
        return f"the byte {ord(character) & 0xFF:02X}"
    if character == " ":
        return "a space"
    return f"“{character}”" if character.isprintable() else f"the invisible {visible(character)}"


def service_time_problem(value: str, element_id: str) -> Problem | None:
    if element_id == SERVICE_DATE:
        return date_problem(value, "CCYYMMDD"[-len(value) :]) if len(value) in (6, 8) else None
    if date_problem(f"20000101{value}", "CCYYMMDDHHMM"):
        return Code.INVALID_VALUE, f"is {quoted(value)}, which is not a time in the form HHMM."
    return None


def date_problem(value: str, picture: str) -> Problem | None:
    digits = ("" if picture.startswith("CC") else "20") + value[: len(picture.rstrip("Z"))]
    if len(value) == len(picture) and digits.isascii() and digits.isdigit():
        parts = [int(digits[index : index + 2]) for index in range(4, len(digits), 2)]
        month, day, hour, minute, second = (*parts, 0, 0, 0)[:5]
        is_end_of_day = (hour, minute, second) == (24, 0, 0)
        try:
            datetime(int(digits[:4]), month, day, 0 if is_end_of_day else hour, minute, second)
        except ValueError:
            pass
        else:
            return None
    return Code.INVALID_VALUE, f"is {quoted(value)}, which is not a date in the form {picture}."
