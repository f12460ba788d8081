"""How the findings of one cause differ, so that its one example hides nothing."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from contrl_viewer.diagnose.advice import is_code
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import shortened

_HEAD = len("RFF+AAA:")


class Variety(NamedTuple):
    """Counts come with the commonest first."""

    values: list[tuple[str, int]]
    segments: list[tuple[str, int]]  # such as RFF+ON and RFF+VA; empty if there is only one
    texts: list[tuple[str, str]]  # the partner's, other than those of the first finding, and where


def variety_of(example: Finding, findings: Sequence[Finding]) -> Variety:
    tag = example.anchor.tag if example.anchor else None
    anchors = (each.anchor for each in (example, *findings) if each.is_located)
    places = {each.span: each for each in anchors if each and each.element and each.tag == tag}
    values = Counter(
        each.value for each in places.values() if each.message or not each.may_be_password
    )
    return Variety(
        [(value, count) for value, count in values.most_common() if value is not None],
        _segments(places.values()) if _is_told_apart_by_qualifier(example) else [],
        _other_texts(findings),
    )


def _is_told_apart_by_qualifier(example: Finding) -> bool:
    place, layout = example.anchor, example.layout
    first = layout.elements[0].component(1) if layout and layout.elements else None
    if not (place and place.message and first and is_code(first)):
        return False
    return (place.element, place.component or 1) != (2, 1)


def _segments(places: Collection[Place]) -> list[tuple[str, int]]:
    by_head: dict[bytes, list[Place]] = {}
    for place in places:
        if segment := place.segment:
            head = segment.tokenizer.data[segment.start : segment.start + _HEAD]
            by_head.setdefault(head, []).append(place)
    counts = Counter[str]()
    for same in by_head.values():
        qualifier = shortened(same[0].inside(2, 1).value or "", 8)
        counts[f"{same[0].shown_tag}+{qualifier}"] += len(same)
    return counts.most_common() if len(counts) > 1 else []


def _other_texts(findings: Sequence[Finding]) -> list[tuple[str, str]]:
    told, others = set(findings[0].free_texts), []
    for finding in findings:
        for text in finding.free_texts:
            if text not in told:
                told.add(text)
                others.append((text, finding.owner.owner_name if finding.owner else finding.where))
    return others
