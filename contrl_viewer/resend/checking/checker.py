"""Our check of a copy. What it finds in a message is kept until that message changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from contrl_viewer.check import kinds
from contrl_viewer.check.envelopes import duplicate_faults
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import check, envelope_faults
from contrl_viewer.diagnose.causes.gathering import cause_kind
from contrl_viewer.diagnose.own_finding import OwnFinding
from contrl_viewer.diagnose.words.titles import title_for
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.characters import any_of
from contrl_viewer.edifact.place import group_place, interchange_place, place_at
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt, encoding_conflict
from contrl_viewer.resend.parts import BREAKS, HEAD, Key, Part, StablePlace
from contrl_viewer.wording import quoted

_BATCH = 500  # messages in an excerpt; so few cannot reach the check's limit of findings unnoticed
_BETWEEN_MESSAGES = (Code.DUPLICATE, Code.MIXED_TYPES)
_AROUND = 20  # bytes quoted on each side of a line break


@dataclass(frozen=True, slots=True)
class CopyFault:
    """A fault, told without the excerpt that it was found in."""

    spot: StablePlace
    code: str
    text: str
    is_warning: bool
    title: str  # of its cause, such as "Party name too long"
    cause: object  # equal for the faults that are one thing to do
    tag: str = ""
    is_impossible: bool = False  # such as a date: a warning, and yet wrong for every partner


class CopyChecker:
    def __init__(self, library: Library) -> None:
        self.library = library
        self._known: dict[tuple[Key, Part | None, bytes], list[CopyFault]] = {}
        self._envelopes: dict[object, list[CopyFault]] = {}
        self._recoded: dict[tuple[Part, str | None], Part | None] = {}

    def faults(self, copy: Copy, progress: Progress = unwatched) -> list[CopyFault]:
        """Of all that would be saved, the envelope first."""
        keys, top = copy.selection.included, copy.part(HEAD).rows[0]
        syntax = copy.header.elements.at(2).value.encode() + top.body * (top.tag == "UNA")
        names = {key: (key, copy.edited.get(key), syntax) for key in keys}
        stale = [key for key in keys if names[key] not in self._known]
        share = stage(progress, 0, 0.9)
        for first in range(0, len(stale), _BATCH):
            share(first / len(stale))
            batch = sorted(stale[first : first + _BATCH], key=copy.codec)
            step = stage(share, first / len(stale), (first + len(batch)) / len(stale))
            for _codec, alike in groupby(batch, copy.codec):
                found = self._message_faults(copy, list(alike), step)
                self._known.update((names[key], faults) for key, faults in found.items())
        outline = _outline_of(copy)
        if (envelope := self._envelopes.get(outline)) is None:
            envelope = [*self._envelope_faults(copy, stage(progress, 0.9, 1))]
            self._envelopes[outline] = envelope
        inside = (fault for key in keys for fault in self._known[names[key]])
        return [*envelope, *self._encoding_faults(copy), *inside]

    def _encoding_faults(self, copy: Copy) -> Iterator[CopyFault]:
        """Where a character would be lost in the right encoding, the check names that character."""
        declared = copy.charset.codec
        is_mixed = len(set(copy.codecs.values())) > 1
        # An encoding that the user chose is known to be wrong, and not just likely to be.
        is_warning = not (is_mixed or copy.original.document.encoding)
        for key, codec in sorted(copy.codecs.items()):
            if codec != declared and self._recoding(copy, key):
                text = encoding_conflict(copy, codec) + " Other parts are not." * is_mixed
                yield CopyFault(
                    StablePlace(key),
                    Code.INVALID_CHARACTER,
                    text,
                    is_warning,
                    "Wrong encoding",
                    kinds.OTHER_ENCODING,
                )

    def _recoding(self, copy: Copy, key: Key) -> Part | None:
        name = copy.part(key), copy.charset.codec
        if name not in self._recoded:
            self._recoded[name] = name[0].recoded(name[1], copy.original.characters)
        return self._recoded[name]

    def _message_faults(
        self, copy: Copy, keys: list[Key], progress: Progress
    ) -> dict[Key, list[CopyFault]]:
        excerpt = CopyExcerpt(copy, *keys)
        found: dict[Key, list[CopyFault]] = {key: [] for key in keys}
        for fault in check([excerpt.interchange], self.library, progress).faults:
            if fault.place.message and fault.code not in _BETWEEN_MESSAGES:
                own = self._fault_of(excerpt, fault)
                found.get(own.spot.key, []).append(own)
        for key, faults in found.items():
            told = {(fault.spot, fault.code) for fault in faults if not fault.spot.element}
            faults += [
                each for each in _line_breaks(excerpt, key) if (each.spot, each.code) not in told
            ]
        return found

    def _envelope_faults(self, copy: Copy, progress: Progress) -> Iterator[CopyFault]:
        excerpt = CopyExcerpt(copy, HEAD, *copy.selection.included, progress=progress)
        interchange = excerpt.interchange
        yield from (
            fault for key in excerpt.keys if key < 0 for fault in _line_breaks(excerpt, key)
        )
        interchange.encoding_conflict = ""  # told for each part
        whole = interchange_place(interchange)
        service = self.library.rulebook_at(whole)
        faults = [*envelope_faults(whole, service), *duplicate_faults(interchange)]
        for group in tracked(interchange.groups, progress):
            faults += envelope_faults(group_place(interchange, group), service)
        yield from (self._fault_of(excerpt, fault) for fault in faults)

    def _fault_of(self, excerpt: CopyExcerpt, fault: Fault) -> CopyFault:
        finding = OwnFinding(fault, self.library)
        title = title_for(finding, names_fact=fault.code == Code.MISSING)
        tag = fault.place.tag if TAG.fullmatch(fault.place.tag or "") else ""
        spot = excerpt.spot_of(fault.place)
        return CopyFault(
            spot,
            fault.code,
            fault.text,
            fault.is_warning,
            title,
            cause_kind(finding),
            tag or "",
            fault.kind in kinds.IMPOSSIBLE_TIMES,
        )


def _outline_of(copy: Copy) -> object:
    """Stands for all that the envelope's check looks at: not the inside of a sound message."""

    def is_inside(key: Key, part: Part) -> bool:
        old = copy.original.part(key).rows
        return key >= 0 and part.rows[0] == old[0] and part.rows[-1].tag == old[-1].tag == "UNT"

    return copy.selection, *(each for each in copy.edited.items() if not is_inside(*each))


def _line_breaks(excerpt: CopyExcerpt, key: Key) -> Iterator[CopyFault]:
    """Readers differ in what they make of one inside a segment, so the user has to say."""
    interchange, characters = excerpt.interchange, excerpt.interchange.characters
    data, ended = interchange.tokenizer.data, re.escape(characters.terminator)
    text = excerpt.copy.text(key)
    if characters.ends_at_line_break or not BREAKS.search(text):
        return
    doubtful = rb"[\r\n](?<![%s\r\n].)|%s%s[\r\n]" % (ended, any_of(characters.release), ended)
    if not re.search(doubtful, text, re.DOTALL):
        return
    for row, start in zip(excerpt.copy.part(key).rows, excerpt.row_starts(key), strict=False):
        for found in BREAKS.finditer(data, start, start + len(row.body)):
            place = place_at(interchange, found.start())
            code = Code.INVALID_CHARACTER
            if excerpt.has_tag_at(found.end()):  # a terminator may be missing here
                place, code = place.whole_segment(), Code.INVALID_SERVICE_CHARACTER
            edges = max(found.start() - _AROUND, start), found.end() + _AROUND
            near = interchange.tokenizer.decode(
                data[edges[0] : min(edges[1], start + len(row.body))]
            )
            where = f" in {quoted(near)}" if key >= 0 else ""  # a header can hold a password
            problem = (
                f"There is a line break{where}. It is not known to be wrapping, so it was kept."
            )
            yield CopyFault(
                excerpt.spot_of(place),
                code,
                problem,
                False,
                "Line break in a value",
                kinds.BREAK_IN_VALUE,
            )
