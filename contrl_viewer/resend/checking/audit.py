"""Our check of a copy. What it finds in a message is kept until that message changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from contrl_viewer.check.envelopes import duplicate_faults
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import check, envelope_faults
from contrl_viewer.diagnose.causes.cause import Cause
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.place import group_place, interchange_place
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.page import Page
from contrl_viewer.resend.parts import HEAD, Key, Part, Spot

_BATCH = 500  # messages on a page; so few cannot reach the check's limit of findings unnoticed
_BETWEEN_MESSAGES = (Code.DUPLICATE, Code.MIXED_TYPES)


@dataclass(frozen=True, slots=True)
class Flaw:
    """A fault, told without the page that it was found on."""

    spot: Spot
    code: str
    text: str
    is_warning: bool
    title: str  # of its cause, such as "Party name too long"
    tag: str


class Auditor:
    def __init__(self, library: Library) -> None:
        self.library = library
        self._known: dict[tuple[Key, Part | None, bytes], list[Flaw]] = {}
        self._envelopes: dict[object, list[Flaw]] = {}

    def flaws(self, copy: Copy, progress: Progress = unwatched) -> list[Flaw]:
        """Of all that would be saved, the envelope first."""
        keys, syntax = copy.selection.included, copy.header.elements.at(2).value.encode()
        names = {key: (key, copy.edited.get(key), syntax) for key in keys}
        stale = [key for key in keys if names[key] not in self._known]
        share = stage(progress, 0, 0.9)
        for first in range(0, len(stale), _BATCH):
            share(first / len(stale))
            batch = sorted(stale[first : first + _BATCH], key=copy.codec)
            step = stage(share, first / len(stale), (first + len(batch)) / len(stale))
            for _codec, alike in groupby(batch, copy.codec):
                found = self._message_flaws(copy, list(alike), step)
                self._known.update((names[key], flaws) for key, flaws in found.items())
        outline = _outline_of(copy)
        if (envelope := self._envelopes.get(outline)) is None:
            envelope = [*self._envelope_flaws(copy, stage(progress, 0.9, 1))]
            self._envelopes[outline] = envelope
        return [*envelope, *(flaw for key in keys for flaw in self._known[names[key]])]

    def _message_flaws(
        self, copy: Copy, keys: list[Key], progress: Progress
    ) -> dict[Key, list[Flaw]]:
        page = Page(copy, *keys)
        found = {key: [*_misencoded(page, key)] for key in keys}
        for fault in check([page.interchange], self.library, progress).faults:
            if fault.place.message and fault.code not in _BETWEEN_MESSAGES:
                flaw = self._flaw_of(page, fault)
                found.get(flaw.spot.key, []).append(flaw)
        return found

    def _envelope_flaws(self, copy: Copy, progress: Progress) -> Iterator[Flaw]:
        page = Page(copy, HEAD, *copy.selection.included, progress=progress)
        interchange = page.interchange
        yield from _misencoded(page, HEAD)
        interchange.encoding_conflict = ""  # told just above
        whole = interchange_place(interchange)
        service = self.library.rulebook_at(whole)
        faults = [*envelope_faults(whole, service), *duplicate_faults(interchange)]
        for group in tracked(interchange.groups, progress):
            faults += envelope_faults(group_place(interchange, group), service)
        yield from (self._flaw_of(page, fault) for fault in faults)

    def _flaw_of(self, page: Page, fault: Fault) -> Flaw:
        cause = Cause(OwnFinding(fault, self.library), True, fault.is_warning)
        tag = fault.place.tag if TAG.fullmatch(fault.place.tag or "") else ""
        spot = page.spot_of(fault.place)
        return Flaw(spot, fault.code, fault.text, fault.is_warning, cause.title, tag or "")


def _outline_of(copy: Copy) -> object:
    """Stands for all that the envelope's check looks at: not the inside of a sound message."""

    def is_inside(key: Key, part: Part) -> bool:
        old = copy.original.part(key).rows
        return key >= 0 and part.rows[0] == old[0] and part.rows[-1].tag == old[-1].tag == "UNT"

    return copy.selection, *(each for each in copy.edited.items() if not is_inside(*each))


def _misencoded(page: Page, key: Key) -> Iterator[Flaw]:
    """Where a character would be lost in the right encoding, the check names that character."""
    copy, conflict = page.copy, page.interchange.encoding_conflict
    if conflict and copy.part(key).recoded(copy.charset.codec, copy.original.characters):
        yield Flaw(Spot(key), Code.INVALID_CHARACTER, conflict, True, "Wrong encoding", "")
