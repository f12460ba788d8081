"""The ways to begin a reply to a subject."""

from collections.abc import Sequence
from dataclasses import replace

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.check.run import CheckResult, check
from contrl_viewer.compose.address import Address, address_of
from contrl_viewer.compose.draft import Draft, Rewrite, blank_draft
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.marking import Marker
from contrl_viewer.contrl.profiles import Profile, family_profile, profiles
from contrl_viewer.contrl.reader import CONTRL, holds_only_contrls
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.own_finding import level_for
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.storage.settings import load_partner

ONLY_CONTRLS = "An interchange that holds only CONTRL messages is never answered with a CONTRL."


def usual_profile(subject: Interchange, otherwise: str = "un") -> Profile:
    """The family remembered for the subject's sender, in the subject's syntax version."""
    remembered = profiles().get(load_partner(subject.sender.identification).profile)
    return family_profile(remembered.family if remembered else otherwise, subject.syntax)


def family_of(subject: Interchange) -> str:
    """EANCOM, if all its messages name such a subset (0057)."""
    subsets = {"".join(each[4:5]) for each in subject.identifiers if each[0] != CONTRL}
    return "eancom" if subsets and all(each.startswith("EAN") for each in subsets) else "un"


def acceptance(subject: Interchange, profile: Profile) -> Draft:
    if holds_only_contrls(subject):
        raise InputError(ONLY_CONTRLS)
    envelope = Envelope.answering(subject)
    return replace(blank_draft(envelope, profile), remarks=tuple(envelope.remarks_for(profile)))


def receipt(subject: Interchange, profile: Profile) -> Draft:
    start = acceptance(subject, profile)
    rewrite = Rewrite(start, subject)
    rewrite.marker.remarks.extend(start.remarks)
    rewrite.marker.receipt()
    return rewrite.result()


def check_subject(
    subject: Interchange,
    library: Library,
    progress: Progress = unwatched,
    among: Sequence[Fault] = (),
) -> CheckResult:
    """What a reply can speak of: nothing in a CONTRL. `among` are faults that only the other
    interchanges of its file show."""
    result = check([subject], library, progress)
    faults = [*(each for each in among if each.place.interchange is subject), *result.faults]
    return replace(
        result,
        faults=[f for f in faults if not (f.place.message and f.place.message.type == CONTRL)],
    )


def reporting(
    subject: Interchange, profile: Profile, found: CheckResult, progress: Progress = unwatched
) -> Draft:
    start = acceptance(subject, profile)
    if not found.errors and found.is_complete:
        return start
    rewrite = Rewrite(start, subject, stage(progress, 0.7, 1))
    rewrite.marker.remarks.extend(start.remarks)
    report_errors(rewrite.marker, found, stage(progress, 0, 0.7))
    return rewrite.result()


def first_draft(
    subject: Interchange, profile: Profile, found: CheckResult, progress: Progress = unwatched
) -> Draft:
    """As `reporting`, but errors that are too many to list reject the interchange as a whole."""
    if found.is_complete:
        return reporting(subject, profile, found, progress)
    rewrite = Rewrite(acceptance(subject, profile), subject)
    if found.errors:
        rewrite.marker.report_nearest(Address(), Code.UNSPECIFIED)
    rewrite.marker.remarks.add("Our check finds too much in their file to list it.")
    return rewrite.result()


def report_errors(marker: Marker, found: CheckResult, progress: Progress = unwatched) -> None:
    """Add the errors of our check to the reports that are there."""
    if not found.is_complete:
        raise InputError("The received file has too many errors to list; reject it as a whole.")
    for fault in tracked(_reportable(found.errors), progress):
        marker.report_nearest(address_of(fault.place), fault.code)
    _keep_to_the_rules(marker.root, marker)


def report_uncovered(marker: Marker, found: CheckResult, envelope: Address) -> None:
    """Once an envelope's report is taken back: the errors inside, which nobody has let pass."""
    hidden = [each for each in found.errors if marker.is_inside(address_of(each.place), envelope)]
    if hidden and found.is_complete:
        report_errors(marker, CheckResult(hidden, []))
        marker.remarks.add("The errors inside it are now reported instead.")


def _reportable(errors: list[Fault]) -> list[Fault]:
    """Inside a rejected envelope nothing more is reported."""
    if outermost := [each for each in errors if level_for(each.place) == Level.UCI]:
        return outermost
    rejected = {each.place.group for each in errors if level_for(each.place) == Level.UCF}
    return [each for each in errors if not (each.place.message and each.place.group in rejected)]


def _keep_to_the_rules(report: Report, marker: Marker) -> None:
    """Cut to the repeat limits, and leave a code only at the lowest level that has it."""
    if len(report.children) > report.level.most_children:
        del report.children[report.level.most_children :]
        marker.remarks.add(
            f"Not all errors fit: a {report.level} takes {report.level.most_children} reports."
        )
    for child in report.children:
        _keep_to_the_rules(child, marker)
    if report.repeats_lower_code:
        report.set("code")
