"""Groups or messages that a report cannot tell apart by name.

Reports come in the order of the subject, so one report for each of them tells which is which.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar

from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.contrl.rules import name_of
from contrl_viewer.edifact.envelope import Interchange, Party

T = TypeVar("T")


class Twin(NamedTuple):
    number: int = 0  # how many of the same name come before it
    total: int = 1


ALONE = Twin()


@lru_cache(maxsize=2)
def twins_in(subject: Interchange) -> dict[tuple[Level, int], Twin]:
    """By the level that reports on each, and its offset. Empty for most subjects."""
    return dict(_numbered(_named_parts(subject)))


def twins_among(root: Report) -> dict[Report, Twin]:
    """The reports that share their name with a sibling."""
    parents = (path[-1] for path in root.walk() if len(path[-1].children) > 1)
    return dict(
        _numbered(((parent, name_of(each)), each) for parent in parents for each in parent.children)
    )


def _named_parts(subject: Interchange) -> Iterator[tuple[object, tuple[Level, int]]]:
    for group in subject.groups:
        if header := group.header:
            parties = (Party.of(header.components(element)) for element in (3, 4))
            yield (group.reference, *parties), (Level.UCF, group.start)
    for message in subject.messages() if subject.repeats_references else ():
        identifier = ":".join(message.identifier).rstrip(":")
        name = message.group, message.reference, message.is_package, identifier
        yield name, (Level.UCM, message.start)


def _numbered(named: Iterable[tuple[object, T]]) -> Iterator[tuple[T, Twin]]:
    by_name: dict[object, list[T]] = {}
    for name, each in named:
        by_name.setdefault(name, []).append(each)
    for same in by_name.values():
        if len(same) > 1:
            yield from ((each, Twin(number, len(same))) for number, each in enumerate(same))
