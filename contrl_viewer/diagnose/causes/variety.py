"""How the findings of one cause differ, so that its one example hides nothing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.qualifiers import QUALIFIER, segment_name


class Variety(NamedTuple):
    """Counts come with the commonest first."""

    values: list[tuple[str, int]]
    segments: list[tuple[str, int]]  # such as RFF+ON and RFF+VA; empty if there is only one
    texts: list[tuple[str, str]]  # the partner's, other than those of the first finding, and where


def variety_of(example: Finding, first: Finding, findings: Sequence[Finding]) -> Variety:
    tag = example.anchor.tag if example.anchor else None
    anchors = (each.anchor for each in (example, *findings) if each.is_located)
    places = {each.span: each for each in anchors if each and each.element and each.tag == tag}
    values = Counter(
        each.value for each in places.values() if each.message or not each.may_be_password
    )
    return Variety(
        [(value, count) for value, count in values.most_common() if value is not None],
        _segments(places.values()),
        _other_texts(first, findings),
    )


def _segments(places: Iterable[Place]) -> list[tuple[str, int]]:
    """Where the qualifier itself is wrong, the values show it."""
    counts = Counter(
        segment_name(each.segment)
        for each in places
        if each.segment and each.message and (each.element, each.component or 1) != QUALIFIER
    )
    return counts.most_common() if len(counts) > 1 else []


def _other_texts(first: Finding, findings: Sequence[Finding]) -> list[tuple[str, str]]:
    told, others = set(first.free_texts), []
    for finding in findings:
        for text in finding.free_texts:
            if text not in told:
                told.add(text)
                others.append((text, finding.owner.owner_name if finding.owner else finding.where))
    return others
