"""Checking one message: its envelope, the order of its segments, and what is inside each."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from contrl_viewer.check.envelopes import message_envelope_faults, without_repeated_reference
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.order.faults import Order
from contrl_viewer.check.screen import NONE_SPARED, Screen, Spared
from contrl_viewer.check.security import security_faults
from contrl_viewer.check.shifts import examined
from contrl_viewer.check.sieve import sieve_for
from contrl_viewer.check.sifting import Sifted, sift
from contrl_viewer.check.terminators import malformed_tag_fault, merged_segments, split_pieces
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.edifact.place import message_place
from contrl_viewer.edifact.segment import SECURITY_TAGS, TAG
from contrl_viewer.progress import Progress, nth_stage, stage, unwatched

_AT_ONCE = 32  # messages


def faults_of_messages(
    interchange: Interchange,
    indexes: Sequence[int],
    library: Library,
    progress: Progress = unwatched,
    tags_seen: dict[Rulebook, set[str]] | None = None,
    spared: Spared = NONE_SPARED,
) -> Iterator[Fault]:
    """All faults inside these messages, by the quickest way that each allows."""
    tags_seen = {} if tags_seen is None else tags_seen
    screens: dict[tuple[str, ...], Screen] = {}
    done = 0
    for identifier, run in groupby(indexes, interchange.identifiers.__getitem__):
        while batch := [*islice(run, _AT_ONCE)]:
            progress(done / len(indexes))
            if (screen := screens.get(identifier)) is None:
                rulebook = library.rulebook_for(interchange.message(batch[0]))
                screen = Screen(
                    interchange, rulebook, tags_seen.setdefault(rulebook, set()), spared
                )
                screens[identifier] = screen
            for index, faults in zip(batch, screen.faults_of_each(batch), strict=True):
                if faults is None:
                    message, rulebook = interchange.message(index), screen.rulebook
                    share = nth_stage(progress, done, len(indexes))
                    sifted = sift(message, rulebook, stage(share, 0, 0.5))
                    tags_seen[rulebook].update(sifted.tags)
                    yield from message_faults(message, rulebook, sifted, stage(share, 0.5, 1))
                else:
                    yield from faults
                done += 1


def message_faults(
    message: Message, rulebook: Rulebook, sifted: Sifted, progress: Progress = unwatched
) -> Iterator[Fault]:
    order = Order(message, rulebook, sifted.tags, stage(progress, 0, 0.5))
    merged = [] if "USD" in sifted.tags else merged_segments(message)
    garbled = {fault.place.segment for fault in merged}
    yield from merged
    yield from () if merged else order.faults()  # the swallowed segments would seem missing
    pieces = split_pieces(message, sifted.tags, rulebook)
    for fault in message_envelope_faults(message):
        if not ((merged or pieces) and fault.code == Code.WRONG_COUNT):
            yield fault
    if not SECURITY_TAGS.isdisjoint(sifted.tags):
        pairs = zip(message.segment_starts, sifted.tags, strict=True)
        secured = (message.segment_at(start) for start, tag in pairs if tag in SECURITY_TAGS)
        yield from security_faults(message_place(message), secured)
    sieve = sieve_for(message.interchange, rulebook)
    for done, index in enumerate(suspects := sorted(pieces.union(sifted.suspects))):
        progress(0.5 + 0.5 * done / len(suspects))
        if index in order.strays:
            continue
        place = order.place(index)
        assert place.segment is not None
        is_cut_off = not place.segment.is_terminated and message.trailer is None
        if is_cut_off or place.segment in garbled:
            continue
        if not TAG.fullmatch(sifted.tags[index]) or index in pieces:
            yield malformed_tag_fault(place)
            continue
        for fault in without_repeated_reference(examined(place, sieve)):
            is_in_next_piece = index + 1 in pieces and fault.place.span.start == place.span.end
            if not is_in_next_piece:
                yield fault
