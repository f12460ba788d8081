"""Judging a file that holds CONTRL messages: by the syntax check, and by the rules of CONTRL."""

from collections import defaultdict
from dataclasses import replace

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.inspector import Inspector
from contrl_viewer.check.run import CheckResult, check, in_file_order
from contrl_viewer.contrl.answer import Answer, apply_contrl
from contrl_viewer.contrl.counting import Choice
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import COPIED_FIELDS, FIELDS, Level
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.contrl.rules import check_reports
from contrl_viewer.contrl.subject_rules import check_against_subject, check_number_of_replies
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.progress import Progress, stage, unwatched

_COPIED = {
    (level.value, position)
    for level in Level
    for name, position in FIELDS[level].items()
    if name in COPIED_FIELDS
}


def check_document(
    document: Document, library: Library, progress: Progress = unwatched
) -> CheckResult:
    """The check of any file. Its CONTRL messages are also held to their own rules."""
    result = check(document.interchanges, library, stage(progress, 0, 0.9))
    inspector = Inspector(library)
    contrls = read_contrls(document, stage(progress, 0.9, 0.95))
    answers = [apply_contrl(contrl, None, Choice(), inspector) for contrl in contrls]
    if not answers:
        return result
    faults = with_rule_faults(result.faults, answers, None, stage(progress, 0.95, 1))
    return replace(result, faults=faults)


def contrl_faults(
    reply: Document, answers: list[Answer], library: Library, progress: Progress
) -> list[Fault]:
    """What is wrong with a reply, beyond the form of its file, which has notes of its own."""
    interchanges = [each for each in reply.interchanges if holds_only_contrls(each)]
    checked = check(interchanges, library, stage(progress, 0, 0.5)).faults if interchanges else []
    inside = [each for each in checked if each.place.segment and each.code != Code.OUTSIDE_MESSAGE]
    return with_rule_faults(inside, answers, None, stage(progress, 0.5, 1))


def with_rule_faults(
    syntax_faults: list[Fault],
    answers: list[Answer],
    profile: Profile | None,
    progress: Progress = unwatched,
) -> list[Fault]:
    """`profile` overrides the one that each CONTRL shows."""
    faults = [*map(_explained_if_copied, syntax_faults)]
    taken = {fault.place for fault in faults if not fault.is_warning}
    earlier: dict[tuple[object, ...], list[Answer]] = defaultdict(list)
    for answer in answers:
        contrl, found = answer.contrl, Faults(answer.contrl)
        check_reports(contrl, profile or contrl.profile, found, progress)
        check_against_subject(answer, found)
        if not contrl.root.is_implied:
            same_subject = earlier[contrl.root.reference, *contrl.root.parties]
            check_number_of_replies(answer, same_subject, found)
            same_subject.append(answer)
        faults += [
            fault for fault in found.all if not (fault.place.element and fault.place in taken)
        ]
    return in_file_order(faults)


def _explained_if_copied(fault: Fault) -> Fault:
    if (fault.place.tag, fault.place.element) not in _COPIED:
        return fault
    text = (
        f"{fault.text} This is copied from the subject. Invalid data may be copied only if the "
        "partners agree; otherwise report the error by other means."
    )
    return replace(fault, text=text)
