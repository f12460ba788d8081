"""What ISO 9735-4 and its corrigendum ask of one report: its action, fields and positions."""

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import FIELDS, Level, Report, ReportPath
from contrl_viewer.contrl.rule_faults import Faults
from contrl_viewer.edifact.segment import SECURITY_TAGS, as_number
from contrl_viewer.wording import listed, quoted, shortened

_OWN_TAGS = {
    Level.UCI: ("UNA", "UNB", "UNZ"),
    Level.UCF: ("UNG", "UNE"),
    Level.UCM: ("UNH", "UNT", "UNO", "UNP"),
}
# The dependency notes of the 1998 corrigendum: a field, and those that it cannot go without.
_NEEDS = {
    "tag": ("code",),
    "element": ("tag", "code"),
    "security_reference": ("tag", "code", "security_position"),
    "security_position": ("security_reference", "tag", "code"),
    "identifier": ("reference",),
    "package": ("package_identification",),
    "package_identification": ("package",),
}
_FIELD_NAMES = {
    "code": "an error code",
    "tag": "a segment tag",
    "element": "an element position",
    "security_reference": "a security reference",
    "security_position": "a security segment position",
    "reference": "a message reference",
    "identifier": "a message identifier",
    "package": "a package reference",
    "package_identification": "the package's identification",
}


class ReportRules:
    def __init__(self, contrl: Contrl, profile: Profile, faults: Faults) -> None:
        self._contrl = contrl
        self._profile = profile
        self._add = faults.add

    def check(self, path: ReportPath) -> None:
        report = path[-1]
        if report.is_implied:
            if self._contrl.message:
                self._add(Code.MISSING, report, f"The {report.level} is missing.")
            return
        if report.level in _OWN_TAGS:
            self._check_action(path)
            self._check_dependencies(report)
        elif report.level == Level.UCS and not (report.code or report.children):
            self._add(Code.MISSING, report, "A UCS needs an error code, or a UCD below it.")
        if report.repeats_lower_code:
            text = (
                f"Code {shortened(report.code, 12)} is repeated from a lower level; "
                "it belongs only there."
            )
            self._add(Code.MISPLACED, report, text, "code")
        self._check_positions(report)

    def _check_action(self, path: ReportPath) -> None:
        report, effect = path[-1], path[-1].effect
        if effect == Effect.RECEIPT and report.level == Level.UCI:
            if report.code:
                self._add(Code.MISPLACED, report, "A receipt (action 8) reports no error.", "code")
            if report.children:
                text = "Nothing may stand below a receipt (action 8)."
                self._add(Code.MISPLACED, report.children[0], text)
        if effect == Effect.ACCEPT and any(each.effect == Effect.REJECT for each in path[:-1]):
            text = "Nothing can be acknowledged below a rejection."
            self._add(Code.INVALID_VALUE, report, text, "action")
        if effect != Effect.REJECT:
            return
        noun = report.level.noun
        if not report.has_reason:
            text = f"The rejection of this {noun} needs a reason: an error code here or below."
            is_told = any(p[-1].free_texts for p in report.walk())
            self._add(Code.MISSING, report, text, "code", is_warning=is_told)
        if report.level != Level.UCM and report.children and not self._profile.error_rejects_all:
            text = f"Reports below a rejected {noun} may be ignored (clause 5.3.2)."
            self._add(Code.MISPLACED, report.children[0], text, is_warning=True)

    def _check_dependencies(self, report: Report) -> None:
        given = {name for name in FIELDS[report.level] if any(report.components(name))}
        for name, needed in _NEEDS.items():
            lacking = [_FIELD_NAMES[each] for each in needed if each not in given]
            if name in given and lacking:
                text = f"With {_FIELD_NAMES[name]}, the {report.level} also needs"
                self._add(Code.MISSING, report, f"{text} {listed(lacking)}.", name)
                break
        if report.level == Level.UCM and self._contrl.interchange.syntax == 4:
            if ("reference" in given) == ("package" in given):
                self._add(Code.MISSING, report, "A UCM names either one message or one package.")
            elif "reference" in given and "identifier" not in given:
                text = "A UCM needs the message identifier from the UNH."
                self._add(Code.MISSING, report, text, "identifier")
        if report.tag in SECURITY_TAGS:
            if "security_reference" not in given:
                text = "An error in a security segment needs its security reference and position."
                self._add(Code.MISSING, report, text, "tag")
        elif report.tag and report.tag not in _OWN_TAGS[report.level]:
            text = (
                f"A {report.level} can name {listed(_OWN_TAGS[report.level], 'or')}, "
                f"not {quoted(report.tag)}."
            )
            self._add(Code.INVALID_VALUE, report, text, "tag")

    def _check_positions(self, report: Report) -> None:
        numbers = report.components("element")
        for field, written in (("segment", [report.get("segment")]), ("element", numbers)):
            if any(number and as_number(number) == 0 for number in written):
                self._add(Code.INVALID_VALUE, report, "Positions start at 1.", field)
        if len(numbers) > 2 and all(numbers[1:3]) and self._profile.has_occurrences:
            text = "A position names a component or an occurrence, not both."
            self._add(Code.MISPLACED, report, text, "element")
