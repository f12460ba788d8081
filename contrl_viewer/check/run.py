"""The whole check of a document."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from contrl_viewer.check import envelopes
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.messages import faults_of_messages
from contrl_viewer.check.security import security_faults
from contrl_viewer.check.segments import segment_faults
from contrl_viewer.check.shifts import with_header_shift_as_one
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.directory.unchecked import unchecked_in
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import Place, group_place, interchange_place, owner_at
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.wording import Notes, quoted

MOST_FAULTS = 200_000
_SIGNS_OF_A_CUT = (Code.MISSING, Code.TRAILING_SEPARATOR)


@dataclass(frozen=True)
class CheckResult:
    faults: list[Fault]  # in the order of the file
    unchecked: list[str]  # what could not be checked, and why
    is_complete: bool = True

    @property
    def errors(self) -> list[Fault]:
        return [fault for fault in self.faults if not fault.is_warning]


def check(
    interchanges: list[Interchange], library: Library, progress: Progress = unwatched
) -> CheckResult:
    run = _Run(library)
    faults = list(islice(run.faults(interchanges, progress), MOST_FAULTS))
    is_complete = len(faults) < MOST_FAULTS
    if not is_complete:
        run.notes.add(f"The check stopped after {MOST_FAULTS:,} findings.")
    return CheckResult(in_file_order(faults), run.unchecked(), is_complete)


def in_file_order(faults: list[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda fault: (fault.place.span.start, not fault.place.is_gap))


def faults_of_whole(whole: Place, library: Library) -> list[Fault]:
    """Those of one message, or of the envelope of a group or an interchange."""
    if whole.message:
        return [*faults_of_messages([whole.message], library)]
    return [*envelope_faults(whole, library.rulebook_at(whole))]


def envelope_faults(whole: Place, rulebook: Rulebook) -> Iterator[Fault]:
    """The faults in the header and trailer of an interchange or a group, and between them."""
    header, trailer = whole.envelope(trailer=False), whole.envelope(trailer=True)
    if whole.group:
        faults = [*envelopes.group_faults(whole.interchange, whole.group)]
    else:
        faults = [*envelopes.interchange_faults(whole.interchange)]
    if header.segment:
        faults = with_header_shift_as_one(header, faults, rulebook)
    yield from faults
    if trailer.segment:
        is_closed = trailer.segment.is_terminated or whole.interchange.characters.ends_at_line_break
        for fault in envelopes.without_repeated_reference(segment_faults(trailer, rulebook)):
            if is_closed or fault.code not in _SIGNS_OF_A_CUT:
                yield fault


class _Run:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._tags: dict[Rulebook, set[str]] = {}
        self.notes = Notes()

    def faults(self, interchanges: list[Interchange], progress: Progress) -> Iterator[Fault]:
        yield from envelopes.repeated_interchange_faults(interchanges)
        for interchange in interchanges:
            yield from self._interchange_faults(interchange, progress)

    def _interchange_faults(self, interchange: Interchange, progress: Progress) -> Iterator[Fault]:
        whole = interchange_place(interchange)
        service = self._library.rulebook_at(whole)
        if interchange.charset.codec is None:
            name = interchange.charset.identifier
            reason = f"{quoted(name)} is not known to us" if name else "none is declared"
            self.notes.add(f"The character set was not checked: {reason}.", "charset")
        if any(raw.header.tag == "USD" for raw in interchange.objects):
            self.notes.add("Encrypted data was not checked.")
        yield from envelope_faults(whole, service)
        yield from envelopes.duplicate_faults(interchange)
        for group in interchange.groups:
            yield from envelope_faults(group_place(interchange, group), service)
        secured: dict[Place, list[Segment]] = {}
        for segment in interchange.loose_segments():
            if segment.tag in SECURITY_TAGS:
                owner = owner_at(interchange, segment.start)
                secured.setdefault(owner, []).append(segment)
                self._tags.setdefault(service, set()).add(segment.tag)
                yield from segment_faults(owner.at_segment(segment), service)
        for owner, segments in secured.items():
            yield from security_faults(owner, segments)
        yield from faults_of_messages(interchange.messages(), self._library, progress, self._tags)

    def unchecked(self) -> list[str]:
        for rulebook, tags in self._tags.items():
            if rulebook.service.name != "4" and tags & SECURITY_TAGS:
                self.notes.add("Security segments from before syntax 4 were not checked.")
        for note in unchecked_in(self._tags):
            self.notes.add(note, "rulebooks")
        return [*self._library.problems.values(), *self.notes.all()]
