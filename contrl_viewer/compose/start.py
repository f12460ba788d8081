"""The ways to begin a reply to a subject."""

from dataclasses import replace

from contrl_viewer.check.fault import Fault
from contrl_viewer.check.run import check
from contrl_viewer.compose.address import address_of
from contrl_viewer.compose.draft import Draft, Rewrite, blank_draft
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.marking import Marker
from contrl_viewer.contrl.profiles import Profile, family_profile, profiles
from contrl_viewer.contrl.reader import CONTRL, holds_only_contrls
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.diagnose.finding import level_for
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.storage.settings import load_partner

ONLY_CONTRLS = "An interchange that holds only CONTRL messages is never answered with a CONTRL."


def usual_profile(subject: Interchange) -> Profile:
    """The family remembered for the subject's sender, in the subject's syntax version."""
    remembered = profiles().get(load_partner(subject.sender.identification).profile)
    return family_profile(remembered.family if remembered else "un", subject.syntax)


def acceptance(subject: Interchange, profile: Profile) -> Draft:
    if holds_only_contrls(subject):
        raise InputError(ONLY_CONTRLS)
    envelope = Envelope.answering(subject)
    draft = blank_draft(envelope, profile)
    if (charset := envelope.suited_to(profile).charset) != envelope.charset:
        remark = (
            f"{envelope.charset} cannot spell the name of {profile.name}'s CONTRL, "
            f"so the reply uses {charset}."
        )
        return replace(draft, remarks=(remark,))
    return draft


def receipt(subject: Interchange, profile: Profile) -> Draft:
    rewrite = Rewrite(acceptance(subject, profile), subject)
    rewrite.marker.receipt()
    return rewrite.result()


def from_check(
    subject: Interchange, profile: Profile, library: Library, progress: Progress = unwatched
) -> Draft:
    """Rejects what our own check finds errors in, and accepts the rest."""
    start = acceptance(subject, profile)
    rewrite = Rewrite(start, subject, stage(progress, 0.9, 1))
    result = check([subject], library, stage(progress, 0, 0.7))
    if not result.is_complete:
        raise InputError("The subject has too many errors to list; reject it as a whole.")
    marker = rewrite.marker
    marker.remarks.extend([*start.remarks, *result.unchecked])
    for fault in tracked(_reportable(result.errors), stage(progress, 0.7, 0.9)):
        marker.report_nearest(address_of(fault.place), fault.code)
    _keep_to_the_rules(marker.root, marker)
    return rewrite.result()


def _reportable(errors: list[Fault]) -> list[Fault]:
    """Inside a rejected envelope nothing more is reported, and nothing ever on a CONTRL."""
    errors = [
        each for each in errors if not (each.place.message and each.place.message.type == CONTRL)
    ]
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
