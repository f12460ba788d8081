"""What a profile asks of a reply that we write, and that we do not hold against a partner's."""

from contrl_viewer.check.fault import Code
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Level
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.edifact.segment import Segment
from contrl_viewer.wording import counted, listed


def check_demands(contrl: Contrl, profile: Profile, faults: Faults) -> None:
    header = contrl.message.header if contrl.message else None
    if header and contrl.identifier[: len(profile.identifier)] != profile.identifier:
        text = f"{profile.name} calls its message {':'.join(profile.identifier)}."
        faults.add(Code.INVALID_VALUE, header, text, is_warning=True)
    if header := contrl.interchange.header:
        envelope = Envelope.of(contrl)
        _check_syntax(envelope, header, profile, faults)
        _check_parties(envelope, header, profile, faults)
    for report in contrl.root.children if profile.has_strict_message_code else ():
        if report.level == Level.UCM and report.code and report.tag not in ("UNH", "UNT"):
            text = f"In {profile.name}, a code in a UCM comes with the tag UNH or UNT."
            faults.add(Code.MISSING, report, text)
        elif report.level == Level.UCM and report.code and report.children:
            text = f"In {profile.name}, no UCS follows a UCM that has a code."
            faults.add(Code.MISPLACED, report.children[0], text)
    if profile.requires_segment_code:
        reports = (path[-1] for path in contrl.root.walk())
        if bare := next((r for r in reports if r.level == Level.UCS and not r.code), None):
            text = (
                f"{profile.name} marks the error code as required in a UCS; "
                "this reply has it only in the UCD below."
            )
            if bare.children:  # else it breaks the standard, which is said already
                faults.add(Code.MISSING, bare, text, is_warning=True)


def _check_syntax(envelope: Envelope, header: Segment, profile: Profile, faults: Faults) -> None:
    if profile.charsets and envelope.charset not in profile.charsets:
        text = f"{profile.name} allows only {listed(profile.charsets, 'or', limit=20)}."
        faults.add(Code.SYNTAX_NOT_SUPPORTED, header, text)
    elif (version := envelope.suited_to(profile).version) != envelope.version:
        text = f"With {envelope.charset}, {profile.name} needs syntax {version} in the UNB."
        # Partners do send the UN's CONTRL in an envelope of another version.
        is_warning = profile.family == "un"
        faults.add(Code.SYNTAX_NOT_SUPPORTED, header, text, is_warning=is_warning)


def _check_parties(envelope: Envelope, header: Segment, profile: Profile, faults: Faults) -> None:
    """Only warnings, since the parties must be the subject's."""
    parties = [party for party in (envelope.sender, envelope.recipient) if any(party)]
    if profile.qualifiers and not all(any(party[1:2]) for party in parties):
        allowed = listed(profile.qualifiers, "or")
        text = f"{profile.name} expects the party qualifier {allowed}, and the UNB lacks one."
        faults.add(Code.MISSING, header, text, is_warning=True)
    if any(any(party[profile.party_components :]) for party in parties):
        most = counted(profile.party_components, "component")
        text = f"{profile.name} names a party by {most}, and the UNB has more."
        faults.add(Code.MISPLACED, header, text, is_warning=True)
