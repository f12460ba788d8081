"""Saying what is wrong at a reported place: first the faults, then the clues, and a guess last."""

from collections.abc import Sequence

from contrl_viewer.answers.quotes import is_quoted_segment
from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Fault
from contrl_viewer.diagnose.evidence.byte_tests import value_spec
from contrl_viewer.diagnose.pairing.targets import WRONG_FILE
from contrl_viewer.diagnose.weighing.neighbours import enclosing_parts, following_part
from contrl_viewer.diagnose.weighing.rating import EvidenceFinder, Rating, Support, is_beyond_doubt
from contrl_viewer.diagnose.weighing.readings import Weighed
from contrl_viewer.diagnose.words.description import Description
from contrl_viewer.edifact.numbers import number_in
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import capitalised, counted, sentences

_SHOWN_FAULTS = 3


def explanation_of(weighed: Weighed, finder: EvidenceFinder) -> str:
    lead, reported = weighed.lead, weighed.reported.location
    if (place := lead.location.place) is None:
        return reported.reason
    text = (
        _confirmed(place, lead.support, finder)
        if lead.support.rating == Rating.CONFIRMED
        else _unconfirmed(place, lead.support, finder)
    )
    quotation = finder.claim.pointer.quotation
    if (
        quotation
        and quotation.segment
        and not (place.segment and is_quoted_segment(place.segment, quotation.segment))
    ):
        text = sentences(text, f"The segment that the partner quotes is not there; {WRONG_FILE}")
    is_told = not weighed.location.candidates or reported.place or reported.is_at_trailer
    return text if is_told else sentences(reported.reason, text)


def tolerated_words(count: int, place: Place) -> str:
    return (
        f"also in {counted(count, 'accepted message' if place.message else 'accepted interchange')}"
    )


def _confirmed(place: Place, support: Support, finder: EvidenceFinder) -> str:
    faults = _told(support.faults, place)
    if place.is_whole and not finder.claim.code:
        return f"{Description(place, finder).statement} Our check finds: {faults}"
    spec = finder.evidence.library.rulebook_at(place).spec_at(place)
    return sentences(faults, _precedent(place, finder) if spec and spec.is_code else "")


def _unconfirmed(place: Place, support: Support, finder: EvidenceFinder) -> str:
    description = Description(place, finder)
    if place.is_whole and not support.faults and (seen := finder.seen_within(place)):
        return f"The partner does not say where in {place.owner_name}. {_told(seen, place)}"
    faults = _told(support.faults, place) or _other_faults(place, finder)
    tolerated = _tolerated(place, finder)
    clues = [
        faults,
        leading_zeros(place, finder),
        _unlike_accepted(place, support, finder),
        tolerated,
    ]
    is_clear = not (
        any(clues) or support.obstacle or (not place.is_whole and finder.elsewhere(place))
    )
    if support.faults:
        start = description.statement if place.is_whole and not finder.claim.code else ""
        return sentences(start, *clues, description.limitation if description.is_inexact else "")
    is_stated = tolerated and place.element
    end = description.conclusion if is_clear else description.limitation if place.is_whole else ""
    return sentences("" if is_stated else description.statement, *clues, end)


def _told(faults: Sequence[Fault], around: Place) -> str:
    def told(fault: Fault) -> str:
        place = fault.place
        if place.message != around.message:
            return f"{capitalised(str(place))}: {fault.text}"
        if place.segment != around.segment and place.position and place.segment:
            return f"Segment {place.position} ({place.shown_tag}): {fault.text}"
        return fault.text

    more = "Our check lists more." if len(faults) > _SHOWN_FAULTS else ""
    return sentences(*dict.fromkeys(map(told, faults[:_SHOWN_FAULTS])), more)


def _other_faults(place: Place, finder: EvidenceFinder) -> str:
    """Whatever else is wrong at the place, or in the parts that enclose and follow it."""
    evidence = finder.evidence
    if place.is_whole and not finder.claim.is_testable:
        return ""
    here = evidence.faults_in(place)
    if place.element and not here:
        here = [*filter(is_beyond_doubt, evidence.byte_faults(place))]
    if here:
        return f"Our check finds this instead: {_told(here, place)}"
    near = [
        fault
        for part in enclosing_parts(place)
        for fault in evidence.faults_in(part)
        if fault.place.span == part.span or not fault.is_warning
    ]
    if following := following_part(place):
        errors = (each for each in evidence.faults_in(following) if not each.is_warning)
        near += [each for each in errors if each.place.span == following.span]
    if not place.message:
        near += [each for each in evidence.listed_in(place) if each.kind is kinds.BYTE_ORDER_MARK]
    return f"Close by, our check finds: {_told([*dict.fromkeys(near)], place)}" if near else ""


def leading_zeros(place: Place, finder: EvidenceFinder) -> str:
    """Many senders pad numbers unharmed, so this is said only of a value that is reported."""
    spec = value_spec(place, finder.evidence.library.rulebook_at(place))
    is_free = spec and spec.is_number and spec.format and not spec.format.is_fixed
    number = number_in(place.value or "") if is_free and finder.claim.is_testable else None
    if number and number.whole.startswith("0") and len(number.whole) > 1:
        return "It has zeros in front, which must be left out; some receivers reject them."
    return ""


def _precedent(place: Place, finder: EvidenceFinder) -> str:
    """What the accepted messages have there, if that bears on the code."""
    contrast = finder.contrast(place)
    is_telling = contrast and (contrast.differs or not finder.claim.is_in_words)
    return contrast.text_for(finder.meant) if contrast and is_telling else ""


def _unlike_accepted(place: Place, support: Support, finder: EvidenceFinder) -> str:
    is_part = place.element or place.is_gap or support.contrast
    is_relevant = finder.claim.is_testable or not place.is_whole
    differences = [] if is_part or not is_relevant else finder.differences(place)
    faulty = [each.place for each in support.faults]
    told = (str(each) for each in differences if not any(map(each.place.contains, faulty)))
    is_told = place.is_gap and support.faults
    return "" if is_told else sentences(*told) or _precedent(place, finder)


def _tolerated(place: Place, finder: EvidenceFinder) -> str:
    """Of a whole message, they are listed as causes that come last."""
    evidence = finder.evidence
    faults = [] if place.is_whole and not finder.claim.code else evidence.tolerated_in(place)
    for fault in filter(finder.claim.can_mean, faults):
        where = tolerated_words(evidence.tolerance.count(fault), fault.place)
        return f"{_told([fault], place)} But that is {where}."
    return ""
