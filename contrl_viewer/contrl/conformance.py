"""Judging a file that holds CONTRL messages: by the syntax check, and by the rules of CONTRL."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from contrl_viewer.check import kinds
from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import CheckResult, check, in_file_order
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl, holds_only_contrls, read_contrls
from contrl_viewer.contrl.report import COPIED_FIELDS, FIELDS, Level
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.contrl.rules import check_number_of_replies, check_reports
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.progress import Progress, stage, unwatched

_COPIED = {
    (level.value, position)
    for level in Level
    for name, position in FIELDS[level].items()
    if name in COPIED_FIELDS
}


MoreRules = Callable[[Contrl, Faults], None]
"""Rules that need more than the CONTRL itself, such as its subject."""


def check_document(
    document: Document, library: Library, progress: Progress = unwatched
) -> CheckResult:
    """The check of any file. Its CONTRL messages are also held to their own rules."""
    result = check(document.interchanges, library, stage(progress, 0, 0.9))
    contrls = read_contrls(document, stage(progress, 0.9, 0.95))
    if not contrls:
        return result
    faults = with_rule_faults(result.faults, contrls, progress=stage(progress, 0.95, 1))
    return replace(result, faults=faults)


def contrl_faults(
    contrl_file: Document,
    contrls: list[Contrl],
    more: MoreRules,
    library: Library,
    progress: Progress,
) -> list[Fault]:
    """What is wrong with a reply, beyond the form of its file, which has notes of its own."""
    interchanges = [each for each in contrl_file.interchanges if holds_only_contrls(each)]
    checked = check(interchanges, library, stage(progress, 0, 0.5)).faults if interchanges else []
    inside = [each for each in checked if each.place.segment and each.code != Code.OUTSIDE_MESSAGE]
    return with_rule_faults(inside, contrls, more, None, stage(progress, 0.5, 1))


def with_rule_faults(
    syntax_faults: list[Fault],
    contrls: list[Contrl],
    more: MoreRules | None = None,
    profile: Profile | None = None,
    progress: Progress = unwatched,
) -> list[Fault]:
    """`profile` overrides the one that each CONTRL shows."""
    is_our_own = profile is not None or more is None
    faults = [*map(_explained_if_copied, syntax_faults)] if is_our_own else [*syntax_faults]
    taken = {fault.place for fault in faults if not fault.is_warning}
    earlier: dict[tuple[object, ...], list[Contrl]] = defaultdict(list)
    for contrl in contrls:
        found = Faults(contrl)
        check_reports(contrl, profile or contrl.profile, found, progress)
        if more:
            more(contrl, found)
        if not contrl.root.is_implied:
            same_subject = earlier[contrl.root.reference, *contrl.root.parties]
            check_number_of_replies(contrl, same_subject, found)
            same_subject.append(contrl)
        faults += [
            fault for fault in found.all if not (fault.place.element and fault.place in taken)
        ]
    return in_file_order(faults)


def _explained_if_copied(fault: Fault) -> Fault:
    if (fault.place.tag, fault.place.element) not in _COPIED:
        return fault
    return fault.with_remark(kinds.COPIED())
