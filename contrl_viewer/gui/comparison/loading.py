"""The worker's part: a comparison, with the places that the partner reports in the message."""

from collections.abc import Mapping

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.precedents.comparison import Comparison, Point
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.gui.inspector.content.changes import Change
from contrl_viewer.progress import Progress, stage, tracked

_MOST_REPORTED = 500  # those nearest to the selection


def load_comparison(
    outcome: Outcome,
    changes: Mapping[Finding, Change],
    message: Message,
    near: Place | None,
    progress: Progress,
) -> Comparison | None:
    precedents = outcome.precedents
    if not (precedents and (profile := precedents.profile_for(message))):
        return None
    found = [
        (place, each)
        for each in tracked(outcome.findings, stage(progress, 0, 0.3))
        if each.is_located and (place := each.anchor)
        if place.message == message and not place.is_whole
    ]
    found.sort(key=lambda pair: abs(pair[0].span.start - near.span.start) if near else 0)
    kept = sorted(found[:_MOST_REPORTED], key=lambda pair: pair[0].span)
    reported = [
        Point(place, str(changes.get(each) or each.explanation), reported_as=_title(each))
        for place, each in kept
    ]
    return Comparison(precedents, profile, message, reported, near, stage(progress, 0.3, 1))


def _title(finding: Finding) -> str:
    return finding.heading if finding.place else f"{finding.heading}, perhaps here"
