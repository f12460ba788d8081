"""The dialects of CONTRL."""

import re
from dataclasses import dataclass, field
from functools import cache

from contrl_viewer import bundled
from contrl_viewer.contrl.codes import ACCEPT, RECEIPT, REJECT
from contrl_viewer.contrl.report import Level, Report
from contrl_viewer.edifact.envelope import Interchange

FAMILIES = ("un", "eancom", "dakosy", "bdew")


@dataclass(frozen=True, eq=False)
class Profile:
    key: str
    name: str
    family: str
    syntax: int
    identifier: list[str]
    actions: dict[str, str]
    codes: dict[str, str]
    has_groups: bool = True  # UCF
    has_bare_messages: bool = True  # UCM directly below UCI
    has_components: bool = True
    has_occurrences: bool = False
    has_envelope_elements: bool = True  # S011 in UCI, UCF and UCM
    has_packages_and_security: bool = False
    has_repetition_separator: bool = True  # where the syntax has one
    error_rejects_all: bool = False  # and the details then stand below a rejected UCI
    are_codes_binding: bool = False
    requires_subset: bool = False  # 0057 in the UCM
    answers_unasked: bool = False  # every interchange gets a CONTRL
    has_strict_message_code: bool = False  # a code in a UCM names UNH or UNT, and no UCS follows
    requires_segment_code: bool = False  # 0085 in every UCS
    qualifiers: list[str] = field(default_factory=list)  # of which the UNB must have one
    party_components: int = 4  # how many of S002 and S003 it uses
    charsets: list[str] = field(default_factory=list)  # empty: any
    older_versions: list[str] = field(default_factory=list)  # of the syntax, that it also answers
    receipt_needs_sound_envelope: bool = False
    receipt_remark: str = ""

    def actions_at(self, level: Level) -> list[str]:
        return self.actions.get(level, "").split()

    def codes_at(self, level: Level) -> list[str]:
        return self.codes.get(level, "").split()

    @property
    def no_errors_action(self) -> str:
        return ACCEPT if ACCEPT in self.actions_at(Level.UCI) else RECEIPT


@cache
def profiles() -> dict[str, Profile]:
    return {key: Profile(key, **entry) for key, entry in bundled.table("profiles").items()}


def family_profile(family: str, syntax: int) -> Profile:
    """The member of the family that suits a subject of that syntax version."""
    members = [profile for profile in profiles().values() if profile.family == family]
    return next((each for each in members if each.syntax == max(syntax, 3)), members[0])


def detect_profile(interchange: Interchange, identifier: list[str], root: Report) -> Profile:
    version, subset = (*identifier, "", "")[1], (*identifier, *[""] * 5)[4]
    syntax = 4 if version == "4" else 3 if version else interchange.syntax
    if subset.startswith("EAN"):
        return family_profile("eancom", syntax)
    if version == "D" and re.fullmatch(r"\d\.\d[a-z]?", subset):
        return profiles()["bdew"]
    # Others put D:3 into a syntax 4 envelope too, so that alone proves nothing.
    has_dakosy_shape = (
        interchange.version == "4"
        and identifier == profiles()["dakosy"].identifier
        and root.action in (REJECT, RECEIPT)
        and all(child.level == Level.UCF for child in root.children)
        and (bool(root.children) or interchange.charset.identifier == "UNOB")
    )
    if version == "D" and (has_dakosy_shape or interchange.sender.identification == "DAKOSY"):
        return profiles()["dakosy"]
    return family_profile("un", syntax)
