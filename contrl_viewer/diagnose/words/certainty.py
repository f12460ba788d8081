"""Saying how sure the weighing is of a place, and where else to look."""

from collections.abc import Iterator

from contrl_viewer.answers.answer import ReportedError
from contrl_viewer.answers.claim import Pointer
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import plain_code
from contrl_viewer.contrl.report import UCS
from contrl_viewer.contrl.security import security_counting_note
from contrl_viewer.diagnose.counting import Counting, CountingRule
from contrl_viewer.diagnose.weighing.chooser import ReadingChooser
from contrl_viewer.diagnose.weighing.rating import EvidenceFinder, Obstacle, Rating
from contrl_viewer.diagnose.weighing.readings import Reading, ReadingKind, Weighed
from contrl_viewer.diagnose.words.explanation import leading_zeros
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import quoted, sentences, shortened

_MISSING_OR_INVALID = "6"
_OTHERS_OFFERED = 3
_SOME_REJECT = "some partners reject this, and others take it"
_MOVES = {
    ReadingKind.OTHER_COUNTING: "The partner seems to count differently",
    ReadingKind.FOLLOWING: "The partner names the part just before it",
    ReadingKind.ENCLOSING: "The partner names a part inside it",
    ReadingKind.ELSEWHERE: "The partner points at the end of the message, as some do for any gap",
}
_OBSTACLES = {
    Obstacle.OTHER_ELEMENT: "that code is about another element of the UNB",
    Obstacle.COMPONENT_OF_TAG: "a tag has no components",
    Obstacle.SOUND_TAG: "the tag is sound",
    Obstacle.UNDEFINED: "the segment has no such position",
    Obstacle.NO_VALUE: "there is no value",
    Obstacle.VALUE_THERE: "the value is there",
    Obstacle.SINGLE_VALUE: "it is a single value",
}


def certainty_of(weighed: Weighed, finder: EvidenceFinder) -> str:
    lead, location = weighed.lead, weighed.location
    if location.candidates:
        order = "" if lead is weighed.reported else ", and the likeliest is shown first"
        named = weighed.reported.location.place
        standard = f"By the standard, the partner points at {_brief(named)}." if named else ""
        return sentences(f"Not confirmed: the answer does not settle the place{order}.", standard)
    if location.place is None:
        return "Not confirmed: what the partner names leads to no place."
    verdict = _verdict(location.place, lead, finder)
    if lead is weighed.reported or finder.claim.pointer.quotation:
        return verdict
    obstacle = weighed.reported.support.obstacle
    if lead.kind == ReadingKind.OTHER_COUNTING and obstacle:
        return f"{verdict} {_MOVES[lead.kind]}: where its numbers point, {_OBSTACLES[obstacle]}."
    return f"{verdict} {_MOVES[lead.kind]}."


def _brief(place: Place) -> str:
    if place.is_gap:
        return f"the gap after segment {place.position}"
    value = "" if place.may_be_password or not place.value else f", {quoted(place.value)}"
    return f"element {place.element}{value}" if place.element else f"segment {place.position}"


def _verdict(place: Place, lead: Reading, finder: EvidenceFinder) -> str:
    if lead.rating == Rating.CONFIRMED:
        witness = "the data itself shows" if lead.support.is_by_bytes else "our check finds"
        return f"Confirmed: {witness} this error here."
    if finder.claim.is_in_words:
        doubt = (
            "only the partner can judge this" if finder.claim.code else "the text only mentions it"
        )
    elif lead.rating == Rating.SUSPECT:
        doubt = "it is unusual, but breaks no rule that we know"
        if lead.support.faults and lead.support.faults[0].kind is not kinds.USUAL_SEGMENT_MISSING:
            doubt = _SOME_REJECT
        if any("pages" in each.facts for each in lead.support.faults):
            doubt = "this was read from a PDF, so look at the page"
    elif lead.support.obstacle:
        doubt = f"the code does not fit here, since {_OBSTACLES[lead.support.obstacle]}"
    elif leading_zeros(place, finder):
        doubt = _SOME_REJECT
    elif any(map(finder.claim.can_mean, finder.evidence.tolerated_in(place))) and not (
        place.is_whole and finder.differences(place)
    ):
        doubt = "the partner has accepted the same elsewhere"
    elif place.is_whole and finder.seen_within(place):
        doubt = "the data shows such an error, but the partner names no segment"
    elif finder.claim.is_testable:
        doubt = "we find no error of this kind here"
    else:
        doubt = "only the partner can judge this"
    return f"Not confirmed: {doubt}."


def other_places(
    error: ReportedError, weighed: Weighed, chooser: ReadingChooser
) -> Iterator[tuple[Place, str]]:
    """Each with the reason to look there, the likeliest first."""
    finder = chooser.finders[error.claim]
    claim, anchor = error.claim, weighed.location.place or weighed.location.nearest
    for fault in weighed.lead.support.faults[:_OTHERS_OFFERED]:
        yield fault.place, "Our check finds it at"
    if anchor is None:
        return
    is_open = not (weighed.is_confirmed and claim.code)
    if anchor.segment and claim.level is UCS and plain_code(claim.code) == _MISSING_OR_INVALID:
        yield anchor.gap_after(), "If a segment is missing"
    if is_open and claim.pointer.segment is not None:
        for fault in finder.elsewhere(anchor)[:_OTHERS_OFFERED]:
            yield fault.place, "Our check finds this error at"
    if is_open and not (anchor.element or anchor.is_gap):
        yield from ((each.place, "It differs at") for each in finder.differences(anchor))
    for offer in chooser.offers(error, weighed):
        assert offer.location.place is not None
        yield (
            offer.location.place,
            _label(offer.kind, CountingRule.raised_by(claim.pointer), chooser.counting),
        )
    if (
        claim.is_about(Code.TOO_MANY_PARTS)
        and anchor.element
        and weighed.lead.kind == ReadingKind.ENCLOSING
    ):
        yield from ((each, "The first part too many") for each in _surplus(anchor, finder))
    if weighed.lead.rating <= Rating.POSSIBLE and claim.pointer.segment is not None:
        for each in finder.differences_near(anchor)[:_OTHERS_OFFERED]:
            yield each.place, "Close by, it differs at"


def _surplus(composite: Place, finder: EvidenceFinder) -> Iterator[Place]:
    spec = finder.evidence.library.rulebook_at(composite).binding_spec_at(composite)
    if spec and composite.element:
        yield composite.inside(
            composite.element, len(spec.components or [spec]) + 1, composite.occurrence
        )


def _label(kind: ReadingKind, rule: CountingRule | None, counting: Counting) -> str:
    if rule is None or counting.is_standard(rule) == (kind == ReadingKind.REPORTED):
        return "In standard counting"
    if rule is CountingRule.ELEMENTS:
        return "If the partner does not count the tag"
    return "If its number is the one that the missing segment would have"


def counting_note(pointer: Pointer, counting: Counting, message: Message | None) -> str:
    """How the numbers were read."""
    notes = []
    if number := shortened(pointer.segment or "", 12):
        if not pointer.is_gap:
            notes.append(f"Segment {number}, with the UNH as 1.")
        elif counting.gap_shift:
            notes.append(f"Position {number} is taken as where the segment was expected.")
        else:
            notes.append(f"Segment {number} is the last one before the gap, with the UNH as 1.")
        notes.append(security_counting_note(message) if message else "")
    if pointer.security_reference:
        notes.append(
            f"Security segment {shortened(pointer.security_position, 12)}, with its USH as 1."
        )
    element, component, occurrence, *_ = (
        shortened(each, 12) for each in (*pointer.element, "", "", "")
    )
    if element:
        first = "the first data element" if counting.element_shift else "the tag"
        notes.append(f"Element {element}, with {first} as 1.")
        notes += [f"Occurrence {occurrence} of it."] * bool(occurrence)
        notes += [f"Component {component} of it."] * bool(component)
    return sentences(*notes)
