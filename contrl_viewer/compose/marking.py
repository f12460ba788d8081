"""Changing the tree of reports, so that levels, parents and order follow by themselves."""

from dataclasses import replace
from itertools import filterfalse, pairwise

from contrl_viewer.check.fault import Code
from contrl_viewer.compose.address import Address, expressible, nearest_code
from contrl_viewer.compose.tree import Name, ReportTree, position_in, steps_to
from contrl_viewer.compose.twins import twins_in
from contrl_viewer.contrl.codes import ACCEPT, RECEIPT, REJECT, Effect
from contrl_viewer.contrl.profiles import Profile
from contrl_viewer.contrl.reader import CONTRL
from contrl_viewer.contrl.report import ERROR_FIELDS, Level, Report, ReportPath, owner_of
from contrl_viewer.contrl.rules import name_of
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.wording import Notes

_OF_TRAILER = (Code.REFERENCES_DIFFER, Code.WRONG_COUNT)


class Marker:
    def __init__(self, root: Report, profile: Profile, subject: Interchange | None) -> None:
        self.root = root
        self.remarks = Notes()  # what the user should know about how a wish was carried out
        self._profile = profile
        self._subject = subject
        self._tree = ReportTree(root, subject, self.remarks)

    def receipt(self) -> None:
        if RECEIPT not in self._profile.actions_at(Level.UCI):
            raise InputError(f"{self._profile.name} has no receipt: it only accepts or rejects.")
        self._clear(self.root, RECEIPT)

    def accept(self, address: Address) -> None:
        """Accept an interchange, group or message, and drop the errors reported in it."""
        owner, profile = address.owner(), self._profile
        if owner.level == Level.UCI:
            self._clear(self.root, profile.no_errors_action)
            return
        _written, loss = expressible(owner, profile)
        if loss or ACCEPT not in profile.actions_at(owner.level):
            self.remarks.add(
                f"{profile.name} has no report that accepts a single {owner.level.noun}."
            )
            if path := self._tree.follow(
                (name_of(step), twin.number) for step, twin in steps_to(owner)
            ):
                self._clear(path[-1], REJECT)
                self.remove(path)
            return
        path = self._tree.path_to(owner)
        self._clear(path[-1], ACCEPT)
        self._open_parents(path)
        if any(each.effect == Effect.REJECT for each in path[:-1]):
            self.remarks.add("A higher level is still rejected, and that includes this one.")

    def report(
        self, address: Address, code: str, *, rejects: bool = True, keeps_first: bool = False
    ) -> None:
        """Report an error. A place has only one: the new one, unless `keeps_first`."""
        address, loss = expressible(address, self._profile)
        self.remarks.extend(filter(None, [loss]))
        if address.message and address.message.get("identifier") == CONTRL:
            raise InputError("A CONTRL in the received file is neither acknowledged nor rejected.")
        if address.level == Level.UCS and (code == Code.MISSING) != address.is_gap:
            raise InputError("Code 13 reports a missing segment, and is the only code for a gap.")
        path = self._tree.path_to(address)
        report = path[-1]
        if report.code and keeps_first:
            self.remarks.add(f"A {report.level} holds one error, so only its first is reported.")
            return
        if report.code and address.level in (Level.UCI, Level.UCF, Level.UCM):
            self.remarks.add(f"A {report.level} holds one error, so the earlier one was replaced.")
        if self._profile.has_strict_message_code and address.message and code:
            message = next(each for each in path if each.level == Level.UCM)
            if message.code or (message is report and message.children):
                self._keep_one_kind(message, is_own=message is report or keeps_first)
            if message.code and message is not report:
                return
            if message is report and not address.tag:
                address = replace(address, tag="UNT" if code in _OF_TRAILER else "UNH")
        self._write_error(report, address, code)
        self._settle_actions(path, rejects=rejects)

    def _keep_one_kind(self, message: Report, *, is_own: bool) -> None:
        """Either the UCM's own error stays, or the reports below it."""
        if message.children:
            kept = "that error" if is_own else "the UCS"
            self.remarks.add(
                f"In {self._profile.name}, no UCS follows an error in a UNH or UNT, "
                f"so only {kept} is reported."
            )
        if is_own:
            self._drop_children(message)
        for name in () if is_own else ERROR_FIELDS:
            message.set(name)

    def report_nearest(self, address: Address, code: str, *, rejects: bool = True) -> None:
        """Report an error that was not chosen for this profile, beside those already there."""
        nearest = nearest_code(code, address, self._profile)
        self.report(address, nearest, rejects=rejects, keeps_first=True)
        if code and nearest != code:
            text = f"Code {code} does not fit there in {self._profile.name}; it became {nearest}."
            self.remarks.add(text, "code")

    def covers(self, address: Address) -> bool:
        """Whether an error is reported there, or an envelope around it is rejected outright."""
        report = self.root
        for step, twin in steps_to(expressible(address, self._profile)[0]):
            if (
                report.level in (Level.UCI, Level.UCF)
                and report.effect == Effect.REJECT
                and report.code
            ):
                return True
            same = self._tree.named(report, name_of(step))
            if twin.number >= len(same):
                return False
            report = same[twin.number]
        return bool(report.code)

    def is_inside(self, address: Address, envelope: Address) -> bool:
        """Whether its report would stand below that of the interchange or the group."""
        inner, outer = (
            [(name_of(step), twin.number) for step, twin in steps_to(each)]
            for each in (expressible(address, self._profile)[0], envelope)
        )
        return len(inner) > len(outer) and inner[: len(outer)] == outer

    def remove(self, path: ReportPath) -> None:
        """Withdraw a report. Parents that were there only for its sake go too."""
        report = path[-1]
        had_error = bool(report.code)
        for name in ERROR_FIELDS if report.level != Level.UCD else ():
            report.set(name)
        if not had_error:
            self._drop_children(report)
        for parent, child in reversed(list(pairwise(path))):
            if child.children or (child is not report and child.code):
                break
            gone = [child]
            if twins := self._twins_of(child, parent):
                self._stand_in(child)
                gone = twins if all(map(self._is_stand_in, twins)) else []
            for each in gone:
                parent.extras += each.extras
            parent.children[:] = filterfalse(set(gone).__contains__, parent.children)
            self._tree.forget_children(parent)
        if not (self.root.has_reason or self.root.children):
            self.root.set("action", self._profile.no_errors_action)

    def _twins_of(self, report: Report, parent: Report) -> list[Report]:
        """With itself. Empty where it has none, or the subject shows it to be a mere repeat."""
        is_possible = self._subject is None or twins_in(self._subject)
        same = self._tree.named(parent, name_of(report))
        return same if is_possible and same[1:] and report.level in (Level.UCF, Level.UCM) else []

    def remove_at(self, way: list[tuple[Name, int]]) -> None:
        if path := self._tree.follow(way):
            self.remove(path)

    def _drop_children(self, report: Report) -> None:
        """Their free text moves up, so that it is not lost with them."""
        report.extras = tuple(extra for path in report.walk() for extra in path[-1].extras)
        report.children.clear()
        self._tree.forget_children(report)

    def _clear(self, report: Report, action: str) -> None:
        self._drop_children(report)
        for name in ERROR_FIELDS:
            report.set(name)
        report.set("action", action)

    def _write_error(self, report: Report, address: Address, code: str) -> None:
        report.set("code", code)
        report.set("tag", address.tag)
        report.set("element", *position_in(address))
        reference, position = address.security or ("", "")
        report.set("security_reference", reference)
        report.set("security_position", str(position))

    def _settle_actions(self, path: ReportPath, *, rejects: bool) -> None:
        owner = owner_of(path)
        if self._profile.error_rejects_all:
            if len(path) > 1 or not rejects:
                self.remarks.add(
                    f"In {self._profile.name}, any error rejects the whole interchange."
                )
            for report in path:
                report.set("action", REJECT)
            return
        if rejects and owner.effect != Effect.REJECT:
            owner.set("action", REJECT)
        elif not rejects and owner.effect != Effect.ACCEPT:
            if sum(bool(below[-1].code) for below in owner.walk()) > 1:
                self.remarks.add(f"The {owner.level.noun} stays rejected for its other errors.")
            else:
                owner.set("action", ACCEPT)
        if owner.effect == Effect.REJECT and owner.level != Level.UCM and owner.children:
            self.remarks.add(
                f"The whole {owner.level.noun} is rejected, so the reports below it were dropped."
            )
            self._drop_children(owner)
        self._open_parents(path[: path.index(owner) + 1])

    def _open_parents(self, path: ReportPath) -> None:
        """A report on a lower level needs those above it to be acknowledged (5.3.2)."""
        for parent in path[:-1]:
            if parent.effect not in (Effect.ACCEPT, Effect.REJECT):
                parent.set("action", ACCEPT)

    def _stand_in(self, report: Report) -> None:
        """Make a report that is there only to tell its twins apart."""
        if ACCEPT in self._profile.actions_at(report.level):
            self._clear(report, ACCEPT)
        else:
            self._clear(report, REJECT)
            report.set("code", Code.DUPLICATE.value)
            if self._profile.has_strict_message_code and report.level == Level.UCM:
                report.set("tag", "UNH")

    def _is_stand_in(self, report: Report) -> bool:
        if self._profile.error_rejects_all:
            return report.code == Code.DUPLICATE and not (report.get("element") or report.children)
        return report.effect == Effect.ACCEPT and not (report.code or report.children)

    def finish(self) -> None:
        remark = "; one without an error of its own has code 26."
        self._tree.finish(self._stand_in, remark if self._profile.error_rejects_all else ".")
