"""What makes a single value valid. The check, its fast path and the evidence all rest on this."""

import re
from dataclasses import dataclass
from datetime import datetime

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Problem
from contrl_viewer.directory.model import Format
from contrl_viewer.edifact.charsets import CharacterSet
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.numbers import number_in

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

    def _character_problem(self, value: str) -> Problem | None:
        charset = self.charset
        strangers = charset.strangers(value)
        if self.is_misencoded and not (strangers or value.isascii()):
            first = next(each for each in value if not each.isascii())
            return kinds.NOT_UTF_8(value=value, character=first, charset=charset)
        # The UN's later code lists define levels A and B by ISO 646, which has the underscore;
        # the table in ISO 9735 of 1990 lacks it.
        if strangers == ["_"]:
            return kinds.UNDERSCORE(value=value)
        if not strangers:
            return None
        where = f"character {value.index(strangers[0]) + 1}"
        where = f"from {where} on" if strangers[1:] else f"at {where}"
        kind = kinds.STRANGE_CHARACTER if charset.codec else kinds.CONTROL_CHARACTER
        return kind(value=value, strangers=tuple(strangers), where=where, charset=charset)

    def _type_problem(self, value: str, form: Format) -> Problem | None:
        if form.kind == "a" and (digit := _DIGIT.search(value)):
            return kinds.DIGIT_IN_LETTERS(value=value, character=digit[0], form=form)
        return self.number_problem(value, form) if form.kind == "n" else None

    def number_problem(self, value: str, form: Format | None = None) -> Problem | None:
        number = number_in(value)
        if number is None or (number.exponent and self.syntax < 4):
            if stranger := re.search(r"(?!^-)[^0-9.,]", value):
                return kinds.NO_NUMBER(value=value, character=stranger[0], form=form)
            has_two_marks = value.count(".") + value.count(",") > 1 and _DIGIT.search(value)
            kind = kinds.TWO_MARKS if has_two_marks else kinds.MALFORMED_NUMBER
            return kind(value=value, form=form)
        if number.mark not in self.decimal_marks:
            return kinds.OTHER_MARK(value=value, mark=number.mark, wanted=self.decimal_marks)
        if number.mark and not number.fraction:
            return kinds.NO_FRACTION(value=value)
        return None if number.whole or self.syntax > 3 else kinds.NO_LEADING_DIGIT(value=value)


def _length_problem(value: str, form: Format) -> Problem | None:
    if form.allows(length := form.length_of(value)):
        return None
    verb = "is" if form.length == 1 else "are"
    bound = f"exactly {form.length} {verb} required"
    if not form.is_fixed:
        bound = f"at most {form.length} {verb} allowed"
    unit = "digit" if form.kind == "n" and number_in(value) else "character"
    kind = kinds.TOO_LONG if length > form.length else kinds.TOO_SHORT
    return kind(length=length, unit=unit, bound=bound, form=form)


def service_time_problem(value: str, element_id: str) -> Problem | None:
    if element_id == SERVICE_DATE:
        return date_problem(value, "CCYYMMDD"[-len(value) :]) if len(value) in (6, 8) else None
    return date_problem(f"20000101{value}", "CCYYMMDDHHMM") and kinds.NO_TIME(value=value)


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
    return kinds.NO_DATE(value=value, picture=picture)
