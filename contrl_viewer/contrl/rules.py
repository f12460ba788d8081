"""Holding a CONTRL to ISO 9735-4, section 5.3: its parties, and the number and order of reports."""

from collections.abc import Iterable
from operator import attrgetter

from contrl_viewer.check.fault import Code
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.profile_rules import ProfileRules
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import UCF, Level, Report, ReportPath
from contrl_viewer.contrl.report_rules import ReportRules
from contrl_viewer.contrl.rule_faults import Breach, Faults
from contrl_viewer.edifact.segment import Segment, as_number
from contrl_viewer.progress import Progress, nth_stage, tracked
from contrl_viewer.wording import quoted

OUT_OF_ORDER = "Reports must come in the order of the answered file, and this one is too late."
SAME_NAME = "An earlier report names the same reference. That is right only if the file repeats it."
_extras, _form = attrgetter("extras"), attrgetter("form")


def check_reports(contrl: Contrl, profile: Profile, faults: Faults, progress: Progress) -> None:
    """A CONTRL says the same of thousands of messages, so each shape is judged only once."""
    structure = _Structure(contrl, faults)
    standard_rules = ReportRules(contrl, profile, faults)
    profile_rules = ProfileRules(contrl, profile, faults)
    known: dict[tuple[str, tuple[object, ...]], list[tuple[int, Breach]]] = {}

    def judge(paths: Iterable[ReportPath]) -> None:
        for path in paths:
            structure.check_below(path[-1])
            standard_rules.check(path)
            profile_rules.check(path)

    def judge_message(report: Report, above: ReportPath, setting: str) -> None:
        reports = [report]
        for child in report.children:
            reports += child, *child.children
        shape = _shape(reports)
        if (breaches := known.get((setting, shape))) is not None:
            for number, breach in breaches:
                faults.breaches.append(breach._replace(at=reports[number]))
            return
        before = len(faults.breaches)
        judge(report.walk(above))
        if shape:
            numbers: dict[object, int] = {each: n for n, each in enumerate(reports)}
            known[setting, shape] = [(numbers[each.at], each) for each in faults.breaches[before:]]

    structure.check_message()
    root = contrl.root
    judge([(root,)])
    for index, child in enumerate(tracked(root.children, progress)):
        if child.level is UCF:
            judge([(root, child)])
            for report in tracked(child.children, nth_stage(progress, index, len(root.children))):
                judge_message(report, (root, child), f"UCF {child.action}")
        else:
            judge_message(child, (root,), "")


def _shape(reports: list[Report]) -> tuple[object, ...]:
    """Empty for the rare ones that have more to them than their forms."""
    return () if any(map(_extras, reports)) else tuple(map(_form, reports))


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


class _Structure:
    def __init__(self, contrl: Contrl, faults: Faults) -> None:
        self._contrl = contrl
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

    def check_below(self, parent: Report) -> None:
        self._check_foreign(parent.extras)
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
