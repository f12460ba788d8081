"""What the check finds."""

from dataclasses import dataclass
from enum import StrEnum

from contrl_viewer.edifact.place import Place


class Code(StrEnum):
    """The CONTRL error codes (0085) that we assign ourselves."""

    SYNTAX_NOT_SUPPORTED = "2"
    INVALID_VALUE = "12"
    MISSING = "13"
    VALUE_NOT_SUPPORTED = "14"
    MISPLACED = "15"
    TOO_MANY_PARTS = "16"
    UNSPECIFIED = "18"
    DECIMAL_NOTATION = "19"
    BAD_ADVICE = "20"
    INVALID_CHARACTER = "21"
    INVALID_SERVICE_CHARACTER = "22"
    DUPLICATE = "26"
    REFERENCES_DIFFER = "28"
    WRONG_COUNT = "29"
    GROUPS_MIXED = "30"
    MIXED_TYPES = "31"
    EMPTY = "32"
    OUTSIDE_MESSAGE = "33"
    TOO_MANY_REPEATS = "35"
    TOO_MANY_GROUP_REPEATS = "36"
    WRONG_TYPE = "37"
    NO_LEADING_DIGIT = "38"
    TOO_LONG = "39"
    TOO_SHORT = "40"
    TRAILING_SEPARATOR = "45"
    CHARACTER_SET_NOT_SUPPORTED = "46"


@dataclass(frozen=True, slots=True)
class Fault:
    code: Code
    place: Place
    text: str
    is_warning: bool = False
    shifted_from: int | None = None  # the element from which on the values are out of place
