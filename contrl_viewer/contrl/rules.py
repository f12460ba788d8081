"""The rules for the reports of a CONTRL. Clause numbers are those of ISO 9735-4."""

from collections.abc import Iterator

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import Effect, action_meaning, is_known_error, plain_code
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.contrl.report import FIELDS, Level, Report, ReportPath
from contrl_viewer.edifact.place import Place, owner_at
from contrl_viewer.edifact.segment import SECURITY_TAGS, Segment, as_number
from contrl_viewer.progress import Progress, tracked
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


class Faults:
    """Collects faults at the reports of one CONTRL."""

    def __init__(self, contrl: Contrl) -> None:
        self._contrl = contrl
        self.all: list[Fault] = []

    def add(
        self,
        code: Code,
        at: Report | Segment,
        text: str,
        field: str = "",
        *,
        is_warning: bool = False,
    ) -> None:
        self.all.append(Fault(code, self._place(at, field), text, is_warning))

    def _place(self, at: Report | Segment, field: str) -> Place:
        interchange = self._contrl.interchange
        segment = at if isinstance(at, Segment) else next(_segments_from(at), None)
        if segment is None:
            message = self._contrl.message
            return owner_at(interchange, message.start if message else interchange.start)
        place = owner_at(interchange, segment.start).at_segment(segment)
        has_field = isinstance(at, Report) and at.segment and field
        return (
            place.inside(FIELDS[at.level][field]) if has_field and isinstance(at, Report) else place
        )


def _segments_from(report: Report) -> Iterator[Segment]:
    return (path[-1].segment for path in report.walk() if path[-1].segment)


def check_reports(contrl: Contrl, profile: Profile, faults: Faults, progress: Progress) -> None:
    rules = _Rules(contrl, profile, faults)
    rules.check_message()
    for path in tracked(contrl.paths, progress):
        rules.check_report(path)


class _Rules:
    def __init__(self, contrl: Contrl, profile: Profile, faults: Faults) -> None:
        self._contrl = contrl
        self._profile = profile
        self._add = faults.add
        # Of other releases, such as 2:2, we know the layout but not the code lists.
        self._is_lenient = (
            profile.is_second_hand or contrl.identifier[1:3] != profile.identifier[1:3]
        )

    def _restriction(
        self, report: Report, text: str, field: str = "", code: Code = Code.MISPLACED
    ) -> None:
        self._add(code, report, f"{self._profile.name} {text}", field, is_warning=self._is_lenient)

    def check_message(self) -> None:
        contrl, root = self._contrl, self._contrl.root
        if contrl.is_second_in_message and contrl.message:
            self._add(
                Code.TOO_MANY_REPEATS,
                root,
                "A CONTRL message answers one interchange, with one UCI.",
            )
        if contrl.message and contrl.message.group:
            self._add(Code.MISPLACED, root, "A CONTRL is never sent inside a group (UNG).")
        for segment in contrl.preamble:
            self._foreign(segment)
        if len({child.level for child in root.children}) > 1:
            first = next(child for child in root.children if child.level == Level.UCF)
            self._add(
                Code.GROUPS_MIXED,
                first,
                "Reports on groups and on messages outside groups are mixed.",
            )
        self._check_sender()

    def _foreign(self, segment: Segment) -> None:
        self._add(Code.MISPLACED, segment, f"A CONTRL has no segment {quoted(segment.tag)}.")

    def _check_sender(self) -> None:
        interchange, root = self._contrl.interchange, self._contrl.root
        if interchange.header is None or root.is_implied:
            return
        sender, recipient = root.parties
        rejects_all = root.effect == Effect.REJECT and not root.children
        is_reversed = (interchange.sender.identification, interchange.recipient.identification) == (
            recipient.identification,
            sender.identification,
        )
        if not (is_reversed or rejects_all):
            text = (
                f"The reply should go from {recipient} to {sender}, the reverse of the UCI. "
                "A third party may only reject the whole interchange."
            )
            self._add(Code.INVALID_VALUE, interchange.header, text)
        allowed = self._profile.qualifiers
        for party, field in ((sender, "sender"), (recipient, "recipient")):
            if allowed and party.qualifier and party.qualifier not in allowed:
                text = f"{self._profile.name} expects the party qualifier {listed(allowed, 'or')}."
                self._add(Code.VALUE_NOT_SUPPORTED, root, text, field, is_warning=True)

    def check_report(self, path: ReportPath) -> None:
        report = path[-1]
        for segment in report.extras:
            self._foreign(segment)
        self._check_children(report)
        if report.is_implied:
            if self._contrl.message:
                self._add(Code.MISSING, report, f"The {report.level} is missing.")
            return
        if report.level in _OWN_TAGS:
            self._check_action(path)
            self._check_dependencies(report)
            self._check_envelope_restrictions(path)
        elif report.level == Level.UCS and not (report.code or report.children):
            self._add(Code.MISSING, report, "A UCS needs an error code, or a UCD below it.")
        if report.code:
            self._check_code(path)
        self._check_positions(report)

    def _check_action(self, path: ReportPath) -> None:
        report = path[-1]
        allowed = self._profile.actions_at(report.level)
        if report.action and action_meaning(report.action) is None:
            self._add(
                Code.INVALID_VALUE, report, f"There is no action {quoted(report.action)}.", "action"
            )
        elif report.action and allowed and report.action not in allowed:
            text = f"allows only action {listed(allowed, 'or')} in a {report.level}."
            self._restriction(report, text, "action", Code.INVALID_VALUE)
        if report.effect == Effect.RECEIPT and report.level == Level.UCI:
            if report.code:
                self._add(Code.MISPLACED, report, "A receipt (action 8) reports no error.", "code")
            if report.children:
                self._add(
                    Code.MISPLACED,
                    report.children[0],
                    "Nothing may stand below a receipt (action 8).",
                )
        if report.effect == Effect.REJECT and not report.has_reason:
            text = (
                f"The rejection of this {report.level.noun} needs a reason: "
                "an error code here or below."
            )
            self._add(Code.MISSING, report, text, "code")
        if report.effect == Effect.ACCEPT and any(
            each.effect == Effect.REJECT for each in path[:-1]
        ):
            self._add(
                Code.INVALID_VALUE,
                report,
                "Nothing can be acknowledged below a rejection.",
                "action",
            )
        if self._profile.error_rejects_all:
            if report.effect == Effect.ACCEPT and report.has_reason:
                self._restriction(
                    report,
                    "rejects the whole interchange for any error.",
                    "action",
                    Code.INVALID_VALUE,
                )
        elif report.effect == Effect.REJECT and report.level != Level.UCM and report.children:
            text = (
                f"Reports below a rejected {report.level.noun} may be ignored: "
                "clause 5.3.2 wants it acknowledged."
            )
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

    def _check_envelope_restrictions(self, path: ReportPath) -> None:
        report, profile = path[-1], self._profile
        if report.level == Level.UCF and not profile.has_groups:
            self._restriction(report, "has no UCF.")
        if report.level == Level.UCM and len(path) == 2 and not profile.has_bare_messages:
            self._restriction(report, "reports on messages only below a UCF.")
        if report.get("element") and not profile.has_envelope_elements:
            self._restriction(report, f"has no element position in a {report.level}.", "element")
        if (
            report.get("package") or report.tag in SECURITY_TAGS
        ) and not profile.has_packages_and_security:
            self._restriction(report, "cannot refer to packages or security segments.")
        if (
            report.level == Level.UCM
            and profile.requires_subset
            and not report.get("identifier", 5)
        ):
            text = f"{profile.name} expects the subset code (0057) of the message in its UCM."
            self._add(Code.MISSING, report, text, "identifier", is_warning=True)

    def _check_code(self, path: ReportPath) -> None:
        report, code = path[-1], plain_code(path[-1].code)
        if not is_known_error(code):
            text = f"There is no error code {quoted(report.code)}."
            self._add(Code.INVALID_VALUE, report, text, "code", is_warning=self._is_lenient)
        elif code not in self._profile.codes_at(report.level) and self._profile.codes_at(
            report.level
        ):
            text = f"{self._profile.name} does not list code {code} for a {report.level}."
            is_warning = self._is_lenient or not self._profile.are_codes_binding
            self._add(Code.INVALID_VALUE, report, text, "code", is_warning=is_warning)
        # With a segment tag, the same code is about another place and so another error.
        if not report.tag and any(
            plain_code(below[-1].code) == code
            for child in report.children
            for below in child.walk()
        ):
            text = (
                f"Code {shortened(code, 12)} is repeated from a lower level; it belongs only there."
            )
            self._add(Code.MISPLACED, report, text, "code")

    def _check_positions(self, report: Report) -> None:
        element, component, occurrence = (report.get("element", n) for n in (1, 2, 3))
        for field, numbers in (
            ("segment", [report.get("segment")]),
            ("element", [element, component, occurrence]),
        ):
            if any(number and as_number(number) == 0 for number in numbers):
                self._add(Code.INVALID_VALUE, report, "Positions start at 1.", field)
        if component and not self._profile.has_components:
            self._restriction(report, "has no component position.", "element")
        if occurrence and not self._profile.has_occurrences:
            self._restriction(report, "has no occurrence position.", "element")
        elif component and occurrence:
            self._add(
                Code.MISPLACED,
                report,
                "A position names a component or an occurrence, not both.",
                "element",
            )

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
        seen: set[tuple[object, ...]] = set()
        furthest: tuple[int, ...] = ()
        for child in children:
            key, rank = child.key, position_rank(child)
            if key in seen and not child.is_gap:  # two segments can be missing in one gap
                self._add(
                    Code.DUPLICATE,
                    child,
                    f"This {child.level.noun} has a report already; it gets only one.",
                )
            elif rank and rank < furthest:
                self._add(Code.MISPLACED, child, OUT_OF_ORDER)
            seen.add(key)
            furthest = max(furthest, rank or ())


OUT_OF_ORDER = "Reports must come in the order of the subject, and this one comes too late."


def position_rank(report: Report) -> tuple[int, ...] | None:
    """Where a UCS or UCD belongs among its siblings. None if its position is no number."""
    if report.level == Level.UCS:
        position = as_number(report.get("segment"))
        return None if position is None else (position,)
    element, component, occurrence = (as_number(report.get("element", n)) for n in (1, 2, 3))
    if report.level != Level.UCD or element is None:
        return None
    return element, occurrence or int(component is not None), component or 0
