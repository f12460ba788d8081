"""What each row of the tree says."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import lru_cache

from contrl_viewer.check.order.faults import Order
from contrl_viewer.diagnose.status import Standing, Status, Statuses
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.passwords import MASK
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.export.excerpt import masked
from contrl_viewer.gui.parts.entries import glyph_of
from contrl_viewer.gui.subject.marks import Mark, tone_of
from contrl_viewer.gui.subject.structure.outline import Node
from contrl_viewer.wording import capitalised, counted, shortened

COLUMNS = ("Position", "Name", "Value", "Format", "Status")
POSITION_COLUMN, NAME_COLUMN, VALUE_COLUMN, FORMAT_COLUMN, STATUS_COLUMN = range(len(COLUMNS))
_LONGEST_VALUE = 200
_QUICK_MESSAGE = 200_000  # bytes; the segment groups of a longer one are not worked out for show

STATUS_LOOKS = {
    Status.ACCEPTED: ("accepted", "Accepted"),
    Status.REJECTED: ("error", "Rejected"),
    Status.RECEIVED: ("received", "Received"),
    Status.NOT_APPLICABLE: ("", "Not answered"),
    Status.UNKNOWN: ("unknown", "Unknown"),
}


@dataclass(frozen=True, slots=True)
class Cells:
    texts: tuple[str, ...]
    badge: tuple[str, str]  # the position: the number that a CONTRL would give, and what is there
    glyph: str = ""  # beside the status
    tint: str = ""  # the tone of the whole row
    is_absent: bool = False


def order_of(message: Message | None, rulebook: Rulebook) -> Order | None:
    """None where working it out would hold up the window."""
    is_quick = message and message.stop - message.start < _QUICK_MESSAGE
    return Order.of(message, rulebook) if message and is_quick else None


def segment_group(place: Place, order: Order | None) -> str:
    return " › ".join(_groups_of(place, order))


def _groups_of(place: Place, order: Order | None) -> list[str]:
    node = order.node_at(place.whole_segment()) if order and place.segment else None
    return [group.name for group in node.groups] if node else []


def written_value(place: Place) -> str:
    """With what could be a password masked, since the window is often shown to others."""
    start, end = place.span
    end, tokenizer = min(end, start + 4 * _LONGEST_VALUE), place.interchange.tokenizer
    if place.element:
        text = MASK if place.may_be_password else tokenizer.value(start, end)
    else:
        text = masked(tokenizer, Span(start, end), place.secret)
    return shortened(text, _LONGEST_VALUE)


class Describer:
    def __init__(self, library: Library, statuses: Statuses | None) -> None:
        self._library = library
        self._order = lru_cache(maxsize=64)(order_of)
        self._statuses = statuses

    def cells(self, node: Node, place: Place | None) -> Cells:
        mark = node.mark
        if node.is_range or place is None:
            return self._range(node, place)
        standing = self._statuses.at(place) if self._statuses and place.is_whole else None
        glyph, status = self._status(standing, mark)
        is_accepted = standing and standing.status == Status.ACCEPTED
        if is_accepted and not place.message and mark and mark.theirs:
            # A green "Accepted" above rejected messages would mislead.
            glyph, status = "error", f"{counted(mark.theirs, 'error')} · envelope accepted"
        tint = tone_of(mark.findings[0]) if mark and mark.findings else ""
        number, what, *others = self._facts(place, mark)
        texts = f"{number}  {what}".strip(), *others, status
        return Cells(texts, (number, what), glyph, tint, place.is_absent)

    def _facts(self, place: Place, mark: Mark | None) -> tuple[str, ...]:
        rulebook = self._library.rulebook_at(place)
        if place.is_whole:
            return "", capitalised(place.owner_name), *_about_whole(place), ""
        if place.is_gap and place.element is None:
            return self._missing(place, mark)
        if place.element is None:
            layout, order = rulebook.layout_at(place), self._order(place.message, rulebook)
            name, group = layout.name if layout else "", "".join(_groups_of(place, order)[-1:])
            return str(place.position or ""), place.shown_tag, name, written_value(place), group
        spec = rulebook.spec_at(place)
        position = str(place.component or place.element), spec.id if spec else ""
        if place.occurrence and not place.component:
            position = "", f"Occurrence {place.occurrence}"
        value = "(empty)" if place.is_absent else written_value(place)
        if spec and not spec.components and (meaning := rulebook.meaning_of(value, spec)):
            value += f"  ({meaning})"
        form = ""
        if binding := rulebook.binding_spec_at(place):
            status = "M" if binding.is_mandatory else "C"
            form = "N" if binding.is_unused else f"{status} {binding.format or ''}".rstrip()
        return *position, spec.name if spec else "Tag" if place.element == 1 else "", value, form

    def _missing(self, gap: Place, mark: Mark | None) -> tuple[str, ...]:
        tag = gap.tag
        named = mark.findings[0].missing_segment if mark and mark.findings and not tag else ""
        tag = tag or (mark.findings[0].missing_tag if mark and mark.findings else None)
        layout = self._library.rulebook_at(gap).layout_at(replace(gap, tag=tag))
        name = layout.name if layout else named or "A segment"
        return "–", shortened(tag or "", 12), name, "(missing)", ""

    def _status(self, standing: Standing | None, mark: Mark | None) -> tuple[str, str]:
        glyph, word = STATUS_LOOKS[standing.status] if standing else ("", "")
        parts = [word]
        theirs, ours = (mark.theirs, mark.ours) if mark else (0, 0)
        if mark and mark.findings:
            first = mark.findings[0]
            glyph = glyph or glyph_of(first)
            doubt = " (perhaps here)" if first.location.candidates else " (not located)"
            heading = first.heading if first.place else first.heading + doubt
            parts.append(f"Our check: {heading}" if first.is_ours else heading)
            theirs, ours = theirs - (not first.is_ours), ours - first.is_ours
        parts += _counts(theirs, ours)
        return glyph or _glyph_for(theirs, ours), " · ".join(filter(None, parts))

    def _range(self, node: Node, place: Place | None) -> Cells:
        assert node.folded is not None
        marks = node.mark.children if node.mark else {}
        inside = [marks[key] for key in node.folded if key in marks] if marks else []
        theirs, ours = sum(mark.theirs for mark in inside), sum(mark.ours for mark in inside)
        texts = (*_about_range(node, place), "", " · ".join(_counts(theirs, ours)))
        return Cells(texts, ("", texts[0]), _glyph_for(theirs, ours))


def _counts(theirs: int, ours: int) -> list[str]:
    return [counted(theirs, "error")] * bool(theirs) + [f"{ours:,} from our check"] * bool(ours)


def _glyph_for(theirs: int, ours: int) -> str:
    return "error" if theirs else "ours" if ours else ""


def _about_whole(place: Place) -> tuple[str, str]:
    interchange = place.interchange
    if message := place.message:
        identifier = shortened(":".join(message.identifier[1:]))
        reference = f" · {message}" if message.document_number else ""
        return shortened(message.type) + reference, identifier
    if place.group:
        return "", counted(place.group.message_count, "message")
    parties = f"{interchange.sender} → {interchange.recipient}" if interchange.header else ""
    return counted(interchange.message_count, "message"), parties


def _about_range(node: Node, place: Place | None) -> tuple[str, str, str]:
    """By the numbers that a CONTRL uses, where there are any."""
    assert node.folded is not None
    edges = node.folded[0], node.folded[-1]
    if place and place.is_whole and place.message:
        starts = place.message.counted_starts
        first, last = (max(bisect_right(starts, key), 1) for key in edges)
        return f"{first:,} – {last:,}", "Segments", ""
    if place and place.is_whole and not (place.interchange.groups and place.group is None):
        starts, references = place.interchange.starts, place.interchange.references
        first, last = bisect_left(starts, edges[0]), bisect_right(starts, edges[1]) - 1
        if first <= last:
            names = f"{shortened(references[first], 14)} – {shortened(references[last], 14)}"
            numbers = [place.interchange.message(n).document_number for n in (first, last)]
            documents = " – ".join(shortened(each, 35) for each in numbers) if all(numbers) else ""
            return names, "Messages", documents
    return f"Rows {node.first + 1:,} – {node.first + len(node.folded):,}", "", ""
