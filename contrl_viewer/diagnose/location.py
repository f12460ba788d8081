"""Where a reported error is, or why that is not known."""

from dataclasses import dataclass
from enum import StrEnum

from contrl_viewer.edifact.place import Place


class Resolution(StrEnum):
    EXACT = "exact"
    ABSENT = "absent"
    AMBIGUOUS = "ambiguous"
    UNRESOLVED = "unresolved"


@dataclass(slots=True)
class Location:
    place: Place | None = None
    reason: str = ""  # why there is no place
    candidates: tuple[Place, ...] = ()  # where it is ambiguous
    nearest: Place | None = None  # as far as the numbers could be followed
    is_guess: bool = False  # not even the message is certain
    is_at_trailer: bool = False  # a gap that was reported there, and may be anywhere

    @property
    def resolution(self) -> Resolution:
        if self.place:
            return Resolution.ABSENT if self.place.is_absent else Resolution.EXACT
        return Resolution.AMBIGUOUS if self.candidates else Resolution.UNRESOLVED


class Unresolved(Exception):
    def __init__(self, reason: str, nearest: Place, *, is_at_trailer: bool = False) -> None:
        self.location = Location(reason=reason, nearest=nearest, is_at_trailer=is_at_trailer)
