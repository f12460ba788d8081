"""What a profile allows in a report: its actions, its codes and its kinds of position."""

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect, action_meaning, is_known_error, plain_code
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import Level, Report, ReportPath
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.edifact.segment import SECURITY_TAGS
from contrl_viewer.wording import listed, quoted


class ProfileRules:
    def __init__(self, contrl: Contrl, profile: Profile, faults: Faults) -> None:
        self._profile = profile
        self._add = faults.add
        # Of other releases, such as 2:2, we know the layout but not the code lists.
        self._is_lenient = contrl.identifier[1:3] != profile.identifier[1:3]

    def check(self, path: ReportPath) -> None:
        report = path[-1]
        if report.action:
            self._check_action(report)
            self._check_reach(report, is_below_uci=len(path) == 2)
        if report.level == Level.UCI:
            self._check_qualifiers(report)
        if report.code:
            self._check_code(report)
        if report.get("element", 2) and not self._profile.has_components:
            self._forbid(report, "has no component position.", "element")
        if report.get("element", 3) and not self._profile.has_occurrences:
            self._forbid(report, "has no occurrence position.", "element")

    def _forbid(
        self, report: Report, text: str, field: str = "", code: Code = Code.MISPLACED
    ) -> None:
        self._add(code, report, f"{self._profile.name} {text}", field, is_warning=self._is_lenient)

    def _check_action(self, report: Report) -> None:
        allowed = self._profile.actions_at(report.level)
        if action_meaning(report.action) is None:
            text = f"There is no action {quoted(report.action)}."
            self._add(Code.INVALID_VALUE, report, text, "action")
        elif allowed and report.action not in allowed:
            text = f"allows only action {listed(allowed, 'or')} in a {report.level}."
            self._forbid(report, text, "action", Code.INVALID_VALUE)
        elif (
            self._profile.error_rejects_all and report.effect == Effect.ACCEPT and report.has_reason
        ):
            text = "rejects the whole interchange for any error."
            self._forbid(report, text, "action", Code.INVALID_VALUE)

    def _check_reach(self, report: Report, *, is_below_uci: bool) -> None:
        profile = self._profile
        if report.level == Level.UCF and not profile.has_groups:
            self._forbid(report, "has no UCF.")
        if report.level == Level.UCM and is_below_uci and not profile.has_bare_messages:
            self._forbid(report, "reports on messages only below a UCF.")
        if report.get("element") and not profile.has_envelope_elements:
            self._forbid(report, f"has no element position in a {report.level}.", "element")
        is_special = report.get("package") or report.tag in SECURITY_TAGS
        if is_special and not profile.has_packages_and_security:
            self._forbid(report, "cannot refer to packages or security segments.")
        if (
            report.level == Level.UCM
            and profile.requires_subset
            and not report.get("identifier", 5)
        ):
            text = f"{profile.name} expects the subset code (0057) of the message in its UCM."
            self._add(Code.MISSING, report, text, "identifier", is_warning=True)

    def _check_qualifiers(self, report: Report) -> None:
        allowed = self._profile.qualifiers
        for party, field in zip(report.parties, ("sender", "recipient"), strict=True):
            if allowed and party.qualifier and party.qualifier not in allowed:
                text = f"{self._profile.name} expects the party qualifier {listed(allowed, 'or')}."
                self._add(Code.VALUE_NOT_SUPPORTED, report, text, field, is_warning=True)

    def _check_code(self, report: Report) -> None:
        code, fitting = plain_code(report.code), self._profile.codes_at(report.level)
        if not is_known_error(code):
            text = f"There is no error code {quoted(report.code)}."
            self._add(Code.INVALID_VALUE, report, text, "code", is_warning=self._is_lenient)
        elif fitting and code not in fitting:
            text = f"{self._profile.name} does not list code {code} for a {report.level}."
            is_warning = self._is_lenient or not self._profile.are_codes_binding
            self._add(Code.INVALID_VALUE, report, text, "code", is_warning=is_warning)
