"""The keys by which segments are fitted to the structure of a UN message."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from contrl_viewer.check.pattern_builder import Matcher
from contrl_viewer.check.segment_patterns import SegmentPatterns
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.keys import Key, similar_tags
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.qualifiers import qualifier_of, segment_names
from contrl_viewer.progress import Progress


def keys_of(
    message: Message, tags: list[str], patterns: SegmentPatterns, progress: Progress
) -> list[Key]:
    assert patterns.rulebook.structure is not None
    usable = _tags_in(patterns.rulebook.structure)
    names = segment_names(message.interchange.tokenizer, message.segment_starts)
    texts = chain.from_iterable(patterns.texts_of(message, progress))
    keys, before = [], None
    for tag, name, text in zip(tags, names, texts, strict=False):
        is_plain = tag in usable and patterns.passed_tag(text)
        resemblance = ((), False) if is_plain else _resemblance(tag, text, usable, patterns)
        keys.append(_key(tag, name, *resemblance, text == before))
        before = text
    return keys


@lru_cache(maxsize=4096)
def _key(
    tag: str, name: str, resembles: tuple[str, ...], is_far_fetched: bool, is_copy: bool
) -> Key:
    return Key(tag, qualifier_of(name), resembles, is_far_fetched=is_far_fetched, is_copy=is_copy)


@lru_cache(maxsize=4096)
def _resemblance(
    tag: str, segment: bytes, usable: frozenset[str], patterns: SegmentPatterns
) -> tuple[tuple[str, ...], bool]:
    """The tags that may have been meant, and whether that is far-fetched."""
    others, content = usable - {"UNH", "UNT", tag}, segment[len(tag) :]
    similar, is_real = similar_tags(tag, others), patterns.rulebook.segment(tag) is not None

    def suited(tags: Iterable[str], test: Matcher) -> tuple[str, ...]:
        return tuple(each for each in tags if test(each.encode() + content))

    for test in (patterns.passes, patterns.has_right_formats):
        if is_real and test(segment):
            return suited(sorted(others), patterns.passes), True
        if found := suited(similar, test):
            return found, False
    return (
        (similar, False)
        if similar and not is_real
        else (suited(sorted(others), patterns.passes), not is_real)
    )


@lru_cache(maxsize=1024)
def _tags_in(slot: Slot) -> frozenset[str]:
    return (
        frozenset().union(*map(_tags_in, slot.children))
        if slot.children
        else frozenset([slot.name])
    )
