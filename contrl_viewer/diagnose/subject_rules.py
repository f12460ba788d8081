"""The rules of a CONTRL that can only be judged with its subject at hand."""

from collections.abc import Callable

from contrl_viewer.answers.from_contrl import ContrlAnswer
from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.conformance import MoreRules
from contrl_viewer.contrl.reader import CONTRL
from contrl_viewer.contrl.report import UCF, Level, Report
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.contrl.rules import OUT_OF_ORDER, SAME_NAME, reported_twice
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.pairing.targets import MOST_CANDIDATES, Target
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.place import Place


def subject_rules(outcomes: list[Outcome], *, warns: bool = True) -> MoreRules:
    """The warnings need every finding placed, which takes long in a large CONTRL."""
    by_contrl = {
        each.answer.contrl: each for each in outcomes if isinstance(each.answer, ContrlAnswer)
    }
    return lambda contrl, faults: _check_against_subject(by_contrl[contrl], faults, warns)


def _check_against_subject(outcome: Outcome, faults: Faults, warns: bool) -> None:
    subject, targets, answer = outcome.subject, outcome.targets, outcome.answer
    if subject is None or targets is None or not isinstance(answer, ContrlAnswer):
        return
    root = answer.contrl.root
    faults.withdraw(Code.DUPLICATE, SAME_NAME)
    for parent in (root, *(child for child in root.children if child.level is UCF)):
        _check_level(parent, subject, lambda report: targets.of(answer.rulings[report]), faults)
    for finding in outcome.findings if warns else ():
        place = finding.place
        if not (place and place.tag in ("UNH", "UNT") and place.segment):
            continue
        if finding.level in (Level.UCS, Level.UCD):
            text = f"An error in the {place.tag} belongs on the UCM, not on a UCS."
            faults.add(Code.MISPLACED, answer.reports[finding.error], text, is_warning=True)


def _check_level(
    parent: Report, subject: Interchange, target_of: Callable[[Report], Target], faults: Faults
) -> None:
    furthest = -1
    seen: dict[int, int] = {}
    for report in parent.children:
        if report.is_implied:
            continue
        target = target_of(report)
        place, places = target.certain, target.places
        if place or 1 < len(places) < MOST_CANDIDATES:
            start = places[0].span.start
            seen[start] = count = seen.get(start, 0) + 1
            if count > len(places):
                faults.add(Code.DUPLICATE, report, reported_twice(report))
        if report.level is UCF and not subject.groups:
            faults.add(
                Code.MISPLACED, report, "The answered file has no groups, so there can be no UCF."
            )
        if place is None:
            continue
        if place.message and place.group and parent.level == Level.UCI:
            faults.add(
                Code.MISPLACED, report, "This message is in a group, so its UCM needs a UCF."
            )
        if place.message and place.message.type == CONTRL:
            faults.add(
                Code.MISPLACED,
                report,
                "A CONTRL in the answered file is neither acknowledged nor rejected.",
            )
        if report.level is UCF:
            _check_group_parties(report, place, faults)
        if place.span.start < furthest:
            faults.add(Code.MISPLACED, report, OUT_OF_ORDER)
        else:
            furthest = place.span.start


def _check_group_parties(report: Report, place: Place, faults: Faults) -> None:
    header = place.group.header if place.group else None
    for field, element in (("sender", 3), ("recipient", 4)):
        if header and header.value(element) and not report.get(field):
            faults.add(
                Code.MISSING, report, f"The UCF must repeat the {field} from the UNG.", field
            )
