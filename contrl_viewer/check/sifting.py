"""Running the sieve over a whole message."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from operator import call

from contrl_viewer.check.sieve import Sieve, sieve_for
from contrl_viewer.directory.order.keys import Key
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.progress import Progress, stage, unwatched

BATCH, _BATCH_SEGMENTS = 1 << 15, 1024  # how many bytes or segments are sifted at a time


@dataclass(frozen=True)
class Sifted:
    tags: list[str]
    suspects: list[int]  # the indexes of the segments that the fast path did not pass


def sift(message: Message, rulebook: Rulebook, progress: Progress = unwatched) -> Sifted:
    sieve = sieve_for(message.interchange, rulebook)
    tags: list[str] = []
    suspects: list[int] = []
    reading = None
    if rulebook.guide:
        reading = rulebook.reading(message, stage(progress, 0, 0.8))
        progress = stage(progress, 0.8, 1)
    for batch in segment_texts(message, sieve, progress):
        if reading is None:
            tags += sieve.passed_tags(batch)
            continue
        for index, segment in enumerate(batch, len(tags)):
            layout = reading.binding_layout(index)
            tags.append(layout.tag if layout and sieve.for_variant(layout)(segment) else "")
    if "" in tags:
        starts = message.segment_starts
        suspects = [index for index, tag in enumerate(tags) if not tag]
        for index in suspects:
            tags[index] = message.segment_at(starts[index]).tag
    return Sifted(tags, suspects)


def follows_guide(segments: list[bytes], sieve: Sieve) -> bool:
    """Whether a whole message is plainly sound: each segment in its place, and valid there."""
    layouts = sieve.rulebook.readings.read([*map(guide_key_maker(sieve), segments)]).sound_layouts
    return layouts is not None and all(map(call, map(sieve.for_variant, layouts), segments))


@lru_cache(maxsize=32)
def guide_key_maker(sieve: Sieve) -> Callable[[bytes], Key]:
    element, component = (
        each.decode("latin-1") for each in (sieve.characters.element, sieve.characters.component)
    )

    @lru_cache(maxsize=4096)
    def key(segment: bytes) -> Key:
        elements = segment.decode("latin-1").split(element)
        return sieve.rulebook.readings.key([[each.split(component)] for each in elements])

    return key


def segment_texts(message: Message, sieve: Sieve, progress: Progress) -> Iterator[list[bytes]]:
    interchange = message.interchange
    tokenizer, (start, stop) = interchange.tokenizer, message.extent
    characters = interchange.characters
    if characters.ends_at_line_break or interchange.objects_in(message.extent):
        for segment in interchange.segments_in(message.extent):
            progress((segment.start - start) / (stop - start))
            yield [sieve.single(tokenizer.unwrapped(*segment.span))]
    elif stop - start < BATCH:
        yield sieve.split(tokenizer.unwrapped(start, stop))
    else:
        starts = message.segment_starts
        for edges in pairwise([*starts[::_BATCH_SEGMENTS], stop]):
            progress((edges[0] - start) / (stop - start))
            yield sieve.split(tokenizer.unwrapped(*edges))
