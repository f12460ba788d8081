"""Saying how sure the weighing is of a place, and where else to look."""

from collections.abc import Iterator

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import plain_code
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.counting import Question
from contrl_viewer.diagnose.weighing.rating import Meanings, Rater, Rating
from contrl_viewer.diagnose.weighing.readings import Way, Weighed
from contrl_viewer.diagnose.weighing.scale import Scale
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import sentences

_MISSING_OR_INVALID = "6"
_OTHERS_OFFERED = 3
_WAYS = {
    Way.OTHER_COUNTING: "The partner seems to count differently",
    Way.FOLLOWING: "The partner names the part just before it",
    Way.ENCLOSING: "The partner names a part inside it",
    Way.ELSEWHERE: "The partner points at the end of the message, as some do for any gap",
}


def certainty_of(weighed: Weighed, meanings: Meanings, rater: Rater) -> str:
    lead, location = weighed.lead, weighed.location
    is_testable = any(each.confirmed_by not in ("", Code.DUPLICATE) for each in meanings)
    if location.candidates:
        order = "" if lead is weighed.reported else ", and the likeliest is shown first"
        return f"Not confirmed: the CONTRL does not settle the place{order}."
    if location.place is None:
        return "Not confirmed: the CONTRL's numbers lead to no place."
    if lead.rating == Rating.CONFIRMED:
        witness = "the data itself shows" if lead.evidence.is_by_bytes else "our check finds"
        verdict = f"Confirmed: {witness} this error here."
    elif lead.rating == Rating.SUSPECT:
        verdict = "Not confirmed: it is unusual, but breaks no rule that we know."
    elif lead.rating == Rating.IMPOSSIBLE:
        verdict = f"Not confirmed: the code does not fit here, since {lead.evidence.remark}."
    elif rater.seen_in_message(location.place, meanings):
        verdict = "Not confirmed: the data shows such an error, but the CONTRL names no segment."
    elif is_testable:
        verdict = "Not confirmed: we find no error of this kind here."
    else:
        verdict = "Not confirmed: only the partner can judge this."
    if lead is weighed.reported:
        return verdict
    reason = weighed.reported.evidence.remark
    if lead.way == Way.OTHER_COUNTING and weighed.reported.rating == Rating.IMPOSSIBLE and reason:
        return f"{verdict} {_WAYS[lead.way]}: where its numbers point, {reason}."
    return sentences(verdict, f"{_WAYS[lead.way]}.")


def other_places(
    weighed: Weighed, report: Report, meanings: Meanings, scale: Scale
) -> Iterator[tuple[Place, str]]:
    """Each with the reason to look there."""
    for fault in weighed.lead.evidence.faults[:_OTHERS_OFFERED]:
        yield fault.place, "Our check finds it at"
    anchor = weighed.location.place or weighed.location.nearest
    if (
        anchor
        and anchor.segment
        and plain_code(report.code) == _MISSING_OR_INVALID
        and report.level == Level.UCS
    ):
        yield anchor.gap_after(), "If a segment is missing"
    if anchor and report.level in (Level.UCS, Level.UCD) and not weighed.is_confirmed:
        for fault in scale.rater.same_error_in(anchor, meanings, report.is_gap)[:_OTHERS_OFFERED]:
            yield fault.place, "Our check finds this error at"
    if anchor and not (anchor.element or anchor.is_gap or weighed.is_confirmed):
        for difference in scale.rater.differences(anchor):
            yield difference.place, "It differs at"
    for offer in weighed.offers:
        assert offer.location.place is not None
        yield offer.location.place, _label(offer.way, Question.raised_by(report), scale)


def _label(way: Way, question: Question | None, scale: Scale) -> str:
    if question is None or scale.counting.is_standard(question) == (way == Way.REPORTED):
        return "In standard counting"
    if question is Question.ELEMENTS:
        return "If the partner does not count the tag"
    return "If its number is the one that the missing segment would have"
