"""A finding of our own check."""

from contrl_viewer.check.fault import Fault
from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.finding import Finding, Numbers
from contrl_viewer.diagnose.location import Location
from contrl_viewer.diagnose.words.advice import own_meanings
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.segment import SECURITY_TAGS


class OwnFinding(Finding):
    __slots__ = ("_fault",)
    is_ours = True

    def __init__(self, fault: Fault, library: Library) -> None:
        level = level_for(fault.place)
        super().__init__(
            level,
            fault.code.value,
            own_meanings(fault),
            library,
            fault.is_warning,
            Location(fault.place),
        )
        self._fault = fault

    @property
    def is_confirmed(self) -> bool:
        return not self.is_warning

    @property
    def faults(self) -> tuple[Fault, ...]:
        return (self._fault,)

    @property
    def numbers(self) -> Numbers:
        return Numbers.of(self._fault.place)

    @property
    def explanation(self) -> str:
        return self._fault.text


def level_for(place: Place) -> Level:
    """The level at which a CONTRL reports an error at that place."""
    if place.message is None:
        return Level.UCF if place.group else Level.UCI
    is_service = place.tag in place.envelope_tags or place.tag in SECURITY_TAGS
    if place.is_whole or is_service or place.message.is_package:
        return Level.UCM
    return Level.UCD if place.element else Level.UCS
