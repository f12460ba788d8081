"""Which messages can serve as precedents, and a sample of them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from random import Random

from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange, Message
from contrl_viewer.wording import listed, shortened

_MOST_DRAWN = 2000

Version = tuple[str, ...]  # type, version and release
Source = tuple[Interchange, list[int]]  # with the indexes of its messages


def candidates(
    subject: Interchange | None, accepted: Sequence[int], added: Sequence[Document]
) -> dict[Version, list[Source]]:
    offered: list[tuple[Interchange, Sequence[int]]] = [
        (each, range(each.message_count))
        for document in added
        for each in document.interchanges
        if not (subject and _is_copy(each, subject))
    ]
    if subject:
        offered.append((subject, accepted))
    found = defaultdict(list)
    for interchange, indexes in offered:
        by_identifier: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for identifier, run in groupby(indexes, interchange.identifiers.__getitem__):
            by_identifier[identifier] += run
        for identifier, alike in by_identifier.items():
            if identifier[0]:
                found[identifier[:3]].append((interchange, alike))
    return found


def version_of(message: Message) -> Version:
    return message.interchange.identifiers[message.index][:3]


def shuffled(sources: list[Source]) -> Iterator[Message]:
    """At random, since files repeat in rhythms, but the same each time."""
    ends = [*accumulate(len(indexes) for _, indexes in sources)]
    total = ends[-1] if ends else 0
    for number in Random(0).sample(range(total), min(total, _MOST_DRAWN)):
        source = bisect_right(ends, number)
        interchange, indexes = sources[source]
        yield interchange.message(indexes[number - ends[source]])


def why_unusable(added: Document, subject: Interchange) -> str:
    """Why a file that is offered as accepted shows nothing about the subject; else empty."""
    others = [each for each in added.interchanges if not _is_copy(each, subject)]
    if not others:
        return f"{added.name} is the rejected file itself. Choose a file that the partner accepted."
    wanted = {each[:3] for each in set(subject.identifiers)}
    found = {each[:3] for other in others for each in set(other.identifiers)}
    if wanted & found:
        return ""
    ours, theirs = (
        [shortened(":".join(each)) for each in sorted(some)] for some in (wanted, found)
    )
    only = f", only {listed(theirs)}" if theirs else ""
    return f"{added.name} has no {listed(ours, 'or')} message to compare with{only}."


def _is_copy(one: Interchange, other: Interchange) -> bool:
    """The subject itself proves nothing, even if the user offers it as accepted."""
    ours, theirs = (
        memoryview(each.tokenizer.data)[each.start : each.stop] for each in (one, other)
    )
    return ours == theirs
