"""Fitting a UN message whose tags alone are not in order, with the help of its content."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain

from contrl_viewer.check.pattern_builder import Matcher
from contrl_viewer.check.segment_patterns import SegmentPatterns
from contrl_viewer.directory.model import Slot
from contrl_viewer.directory.order.fitting import fit
from contrl_viewer.directory.order.keys import Key, similar_tags
from contrl_viewer.directory.order.misfit import Fit
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.qualifiers import qualifier_of, segment_names
from contrl_viewer.progress import Progress, stage

_ENVELOPE = {"UNH", "UNT"}


def fit_by_content(
    message: Message,
    tags: list[str],
    indexes: Sequence[int],
    patterns: SegmentPatterns,
    progress: Progress,
) -> Fit:
    """`indexes` are those of the segments that take part. A missing UNT is supplied."""
    structure = patterns.rulebook.structure
    assert structure is not None
    usable = _tags_in(structure)
    names = segment_names(message.interchange.tokenizer, message.segment_starts)
    texts = [*chain.from_iterable(patterns.texts_of(message, stage(progress, 0, 0.2)))]
    keys, odd = [], {}
    for at, index in enumerate(indexes):
        tag, text = tags[index], texts[index]
        keys.append(_key(tag, names[index], index > 0 and text == texts[index - 1]))
        if not (tag in usable and patterns.passed_tag(text)):
            odd[at] = text
            keys[at] = _with_similar_tags(keys[at], text, usable, patterns)
    keys += [] if keys[-1].tag == "UNT" else [Key("UNT")]
    found = fit(structure, keys, stage(progress, 0.2, 1))

    # Trying every tag is slow, so it is done only for an odd segment beside a misfit.
    troubled = {each.at + step for each in found.misfits if not each.meant for step in (-1, 0, 1)}
    others = {
        at: _with_any_tag(keys[at], odd[at], usable, patterns) for at in troubled & odd.keys()
    }
    if all(key == keys[at] for at, key in others.items()):
        return found
    return fit(
        structure, [others.get(at, key) for at, key in enumerate(keys)], stage(progress, 1, 1)
    )


@lru_cache(maxsize=4096)
def _key(tag: str, name: str, is_copy: bool) -> Key:
    return Key(tag, qualifier_of(name), is_copy=is_copy)


def _with_similar_tags(
    key: Key, segment: bytes, usable: frozenset[str], patterns: SegmentPatterns
) -> Key:
    """Of those, the ones that the content suits best come alone."""
    similar, is_real = similar_tags(key.tag, usable - _ENVELOPE), patterns.rulebook.segment(key.tag)
    for test in (patterns.passes, patterns.has_right_formats):
        if is_real and test(segment):
            return key
        if suited := _suited(similar, segment[len(key.tag) :], test):
            return key._replace(resembles=suited)
    return key if is_real else key._replace(resembles=similar)


def _with_any_tag(
    key: Key, segment: bytes, usable: frozenset[str], patterns: SegmentPatterns
) -> Key:
    if key.resembles:
        return key
    suited = _suited(
        sorted(usable - _ENVELOPE - {key.tag}), segment[len(key.tag) :], patterns.passes
    )
    is_faulty = patterns.rulebook.segment(key.tag) and not patterns.has_right_formats(segment)
    return key._replace(resembles=suited, is_far_fetched=bool(suited) and not is_faulty)


def _suited(tags: Iterable[str], content: bytes, test: Matcher) -> tuple[str, ...]:
    return tuple(each for each in tags if test(each.encode() + content))


@lru_cache(maxsize=1024)
def _tags_in(slot: Slot) -> frozenset[str]:
    return (
        frozenset().union(*map(_tags_in, slot.children))
        if slot.children
        else frozenset([slot.name])
    )
