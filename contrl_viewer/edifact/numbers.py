"""What a number is in EDIFACT."""

import re
from typing import NamedTuple

_NUMBER = re.compile(r"-?([0-9]*)(?:([.,])([0-9]*))?([eE]-?[0-9]+)?")


class Number(NamedTuple):
    whole: str
    mark: str
    fraction: str
    exponent: str

    @property
    def length(self) -> int:
        """The sign, the decimal mark and the exponent do not count."""
        return len(self.whole) + len(self.fraction)


def number_in(value: str) -> Number | None:
    """As any syntax version may write it, and also with no digit on one side of its mark."""
    match = _NUMBER.fullmatch(value)
    return Number(*match.groups("")) if match and (match[1] or match[3]) else None
