"""The rules of ISO 9735-4, section 5.3, and the dependency notes of its corrigendum."""

from collections.abc import Iterable

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.profile_rules import ProfileRules
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import FIELDS, Level, Report, ReportPath
from contrl_viewer.contrl.rule_faults import Breach, Faults, Noted
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment, as_number
from contrl_viewer.progress import Progress, nth_stage, tracked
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


OUT_OF_ORDER = "Reports must come in the order of the subject, and this one comes too late."
SAME_NAME = (
    "An earlier report names the same reference. That is right only if the subject repeats it."
)


def check_reports(contrl: Contrl, profile: Profile, faults: Faults, progress: Progress) -> None:
    """A CONTRL says the same of thousands of messages, so each shape is judged only once."""
    noted = Noted(contrl)
    rules, profile_rules = _Rules(contrl, profile, noted), ProfileRules(contrl, profile, noted)
    known: dict[tuple[str, tuple[int, ...]], list[Breach]] = {}

    def judge(paths: Iterable[ReportPath]) -> list[Breach]:
        for path in paths:
            rules.check_report(path)
            profile_rules.check(path)
        return noted.take()

    def judge_message(report: Report, above: ReportPath, setting: str) -> None:
        reports = [report]
        for child in report.children:
            reports += child, *child.children
        shape = _shape(reports)
        if (breaches := known.get((setting, shape))) is None:
            breaches = judge(report.walk(above))
            if shape:
                numbers: dict[object, int] = {each: n for n, each in enumerate(reports)}
                known[setting, shape] = [each._replace(at=numbers[each.at]) for each in breaches]
        faults.add_all(breaches, reports)

    rules.check_message()
    root = contrl.root
    faults.add_all(judge([(root,)]))
    for index, child in enumerate(tracked(root.children, progress)):
        if child.level == Level.UCF:
            faults.add_all(judge([(root, child)]))
            for report in tracked(child.children, nth_stage(progress, index, len(root.children))):
                judge_message(report, (root, child), f"UCF {child.action}")
        else:
            judge_message(child, (root,), "")


def _shape(reports: list[Report]) -> tuple[int, ...]:
    """Equal reports share their values as they are read. Empty for the rare ones that differ."""
    if any(report.extras or report.is_implied for report in reports):
        return ()
    first, *below = reports
    shape = (*map(id, first.values[2:]), 0, *(id(report.values) for report in below))
    return shape if first.get("reference") else ()


def check_number_of_replies(contrl: Contrl, earlier: list[Contrl], faults: Faults) -> None:
    """An interchange gets at most a receipt, and then one result (5.3.1)."""
    root = contrl.root
    is_result_after_receipt = root.effect != Effect.RECEIPT and all(
        each.root.effect == Effect.RECEIPT for each in earlier[:2]
    )
    rejects_twin = root.effect == Effect.REJECT and root.code == Code.DUPLICATE
    if earlier and not (is_result_after_receipt or rejects_twin):
        text = "This interchange is answered already. It gets one receipt at most, then one result."
        faults.add(Code.DUPLICATE, root, text)


class _Rules:
    def __init__(self, contrl: Contrl, profile: Profile, faults: Faults) -> None:
        self._contrl = contrl
        self._profile = profile
        self._add = faults.add

    def check_message(self) -> None:
        contrl, root = self._contrl, self._contrl.root
        if contrl.is_second_in_message and contrl.message:
            text = "A CONTRL message answers one interchange, with one UCI."
            self._add(Code.TOO_MANY_REPEATS, root, text)
        if contrl.message and contrl.message.group:
            self._add(Code.MISPLACED, root, "A CONTRL is never sent inside a group (UNG).")
        self._check_foreign(contrl.preamble)
        if len({child.level for child in root.children}) > 1:
            first = next(child for child in root.children if child.level == Level.UCF)
            text = "Reports on groups and on messages outside groups are mixed."
            self._add(Code.GROUPS_MIXED, first, text)
        self._check_sender()

    def _check_foreign(self, segments: Iterable[Segment]) -> None:
        for segment in segments:
            if segment.tag == "FTX":  # some subsets add it, and partners read it
                text = "The UN's CONTRL has no free text (FTX), so not every system can read it."
                self._add(Code.MISPLACED, segment, text, is_warning=True)
            else:
                text = f"A CONTRL has no segment {quoted(segment.tag)}."
                self._add(Code.MISPLACED, segment, text)

    def _check_sender(self) -> None:
        interchange, root = self._contrl.interchange, self._contrl.root
        rejects_all = root.effect == Effect.REJECT and not root.children
        if interchange.header is None or root.is_implied or rejects_all:
            return
        sender, recipient = root.parties
        pairs = ((interchange.sender, recipient), (interchange.recipient, sender))
        if any(one.identification != other.identification for one, other in pairs):
            text = (
                f"The reply should go from {recipient} to {sender}, the reverse of the UCI. "
                "A third party may only reject the whole interchange."
            )
            self._add(Code.INVALID_VALUE, interchange.header, text)

    def check_report(self, path: ReportPath) -> None:
        report = path[-1]
        self._check_foreign(report.extras)
        self._check_children(report)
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
            if name in given and (
                lacking := [_FIELD_NAMES[each] for each in needed if each not in given]
            ):
                self._add(
                    Code.MISSING,
                    report,
                    f"With {_FIELD_NAMES[name]}, the {report.level} also needs {listed(lacking)}.",
                    name,
                )
                break
        if report.level == Level.UCM and self._contrl.interchange.syntax == 4:
            if ("reference" in given) == ("package" in given):
                self._add(Code.MISSING, report, "A UCM names either one message or one package.")
            elif "reference" in given and "identifier" not in given:
                self._add(
                    Code.MISSING,
                    report,
                    "A UCM needs the message identifier from the UNH.",
                    "identifier",
                )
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

    def _check_children(self, parent: Report) -> None:
        children, limit = parent.children, parent.level.most_children
        if len(children) > limit:
            extra = children[limit]
            code = (
                Code.TOO_MANY_REPEATS if extra.level == Level.UCD else Code.TOO_MANY_GROUP_REPEATS
            )
            self._add(
                code, extra, f"At most {limit:,} {extra.level} may follow one {parent.level}."
            )
        if len(children) < 2:
            return
        if parent.level in (Level.UCI, Level.UCF):
            self._check_names(children)
        else:
            self._check_order(children)

    def _check_names(self, children: list[Report]) -> None:
        if len({child.reference for child in children}) == len(children):
            return
        first: dict[tuple[object, ...], Report] = {}
        for child in children:
            if first.setdefault(name_of(child), child) is not child:
                self._add(Code.DUPLICATE, child, SAME_NAME, is_warning=True)

    def _check_order(self, children: list[Report]) -> None:
        seen: set[tuple[object, ...]] = set()
        furthest: tuple[int, ...] = ()
        for child in children:
            key, rank = child.key, position_rank(child)
            if key in seen and not child.is_gap:  # two segments can be missing in one gap
                self._add(Code.DUPLICATE, child, reported_twice(child))
            elif rank and rank < furthest:
                self._add(Code.MISPLACED, child, OUT_OF_ORDER)
            seen.add(key)
            furthest = max(furthest, rank or ())


def reported_twice(report: Report) -> str:
    return f"This {report.level.noun} has a report already; it gets only one."


def name_of(report: Report) -> tuple[object, ...]:
    """All by which a report refers to something. Twins in a subject have the same name."""
    if report.level == Level.UCF:
        return report.level, report.reference, *report.parties
    if report.level == Level.UCM:
        identifier = ":".join(report.components("identifier")).rstrip(":")
        return report.level, report.reference, report.is_package, identifier
    return report.key


def position_rank(report: Report) -> tuple[int, ...] | None:
    """Where a UCS or UCD belongs among its siblings. None if its position is no number."""
    if report.level == Level.UCS:
        position = as_number(report.get("segment"))
        return None if position is None else (position,)
    element, component, occurrence = report.element_position
    if report.level != Level.UCD or element is None:
        return None
    return element, occurrence or int(component is not None), component or 0
