"""Turning what the user points at, or types as a position, into changes of the reply."""

from collections.abc import Callable
from functools import partial

from contrl_viewer.check.fault import Code
from contrl_viewer.check.run import faults_of_whole
from contrl_viewer.compose.address import (
    Address,
    address_in,
    address_of,
    group_report,
    message_report,
)
from contrl_viewer.compose.draft import Rewrite
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.compose.start import report_uncovered
from contrl_viewer.compose.tree import way_to
from contrl_viewer.contrl.codes import Effect
from contrl_viewer.contrl.report import Level, ReportPath, owner_of
from contrl_viewer.diagnose.own_finding import level_for
from contrl_viewer.edifact.place import Place, interchange_place
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.code_picker import CodePicker, code_titles
from contrl_viewer.gui.composer.envelope_dialog import EnvelopeDialog
from contrl_viewer.gui.composer.session import Session
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.gui.subject.panes import SubjectPanes
from contrl_viewer.gui.subject.position_dialog import Position, PositionDialog
from contrl_viewer.wording import capitalised, counted

_QUICK_TO_EXAMINE = 30_000  # bytes


def _gap_after(place: Place) -> Place | None:
    message = place.message if place.segment and place.position else None
    is_inside = message and place.segment != message.trailer and not message.is_package
    return place.gap_after() if is_inside else None


class Pointing:
    def __init__(
        self,
        tab: Tab,
        session: Session,
        panes: SubjectPanes,
        current: Callable[[], ReportPath | None],
    ) -> None:
        """`current` gives the report that is selected, if one is."""
        self._tab, self._session, self._panes, self._current = tab, session, panes, current
        self._typed: Position | None = None

    def handlers(self) -> Handlers:
        session, place = self._session, self._panes.place
        if session.outcome is None:
            return {}
        handlers: Handlers = {
            "reject": self.reject,
            "accept": self._accept,
            "by_position": self._ask_position,
            "envelope": self.edit_envelope,
            "make_receipt": partial(session.change, lambda rewrite: rewrite.marker.receipt()),
            "recount": partial(session.change, lambda _rewrite: None),
        }
        if gap := place and _gap_after(place):
            handlers["gap"] = partial(self._report_gap, gap)
        if session.is_up_to_date and (path := self._current()) and (len(path) > 1 or path[0].code):
            handlers["remove"] = partial(self._remove, path)
        return handlers

    def _targets(self) -> tuple[str, list[Address], list[Place]]:
        places, subject = self._panes.selected_places(), self._session.interchange
        if any(place.interchange is not subject for place in places):
            raise InputError(
                "That is in another interchange of the file, which needs a reply of its own."
            )
        if len(places) > 1:
            return counted(len(places), "place"), [*map(address_of, places)], places
        if places:
            what, address = capitalised(str(places[0])), address_of(places[0])
            if address.is_whole and not places[0].is_whole:
                what += (
                    ". No position can name it, "
                    f"so the report is on the whole {address.level.noun}."
                )
            return what, [address], places
        if path := self._current():
            return f"The {path[-1].level.noun} of the selected report", [address_in(path)], []
        return "The whole interchange", [Address()], [interchange_place(subject)] if subject else []

    def reject(self) -> None:
        try:
            self._pick_code(*self._targets())
        except InputError as error:
            self._tab.tell(str(error))

    def _pick_code(self, what: str, addresses: list[Address], places: list[Place]) -> None:
        # What is there cannot be missing, so for a segment that code means the gap after it.
        are_there = bool(places) and all(each.segment and not each.element for each in places)
        gap = _gap_after(places[0]) if are_there and len(places) == 1 else None

        def report(code: str, rejects: bool) -> None:
            meant = [address_of(gap)] if gap and code == Code.MISSING else addresses

            def change(rewrite: Rewrite) -> None:
                for address in meant:
                    rewrite.marker.report(address, code, rejects=rejects)

            if meant is not addresses:
                self._panes.select(gap)
            self._session.change(change)

        profile = self._session.draft.profile
        titles = code_titles(addresses, profile)
        if are_there:
            titles.pop(Code.MISSING, None)
        if gap:
            titles[Code.MISSING.value] = "A segment is missing after this one"
        likely = self._likely_codes(places[0]) if len(places) == 1 else {}
        CodePicker(self._tab, what, addresses[0], profile, titles, likely, report).open()

    def _likely_codes(self, place: Place) -> dict[str, str]:
        whole = place.whole()
        if whole.message and whole.span.end - whole.span.start > _QUICK_TO_EXAMINE:
            return {}
        faults = [
            each for each in faults_of_whole(whole, self._tab.library) if place.contains(each.place)
        ]
        level = level_for(place)
        fitting = (
            each
            for each in reversed(faults)
            if level_for(each.place) == level and each.place.tag == place.tag
        )
        return {each.code.value: each.text for each in fitting}

    def accepted_noun(self) -> str:
        """What Accept would accept: never a value, but all that it stands in."""
        wholes = {place.whole() for place in self._panes.selected_places()}
        nouns = {level_for(whole).noun for whole in wholes}
        if not nouns and (path := self._current()):
            return owner_of(path).level.noun
        if len(nouns) > 1:
            return "selected"
        return next(iter(nouns), "interchange") + "s" * (len(wholes) > 1)

    def _accept(self) -> None:
        try:
            addresses = self._targets()[1]
        except InputError as error:
            self._tab.tell(str(error))
            return

        def change(rewrite: Rewrite) -> None:
            for address in addresses:
                rewrite.marker.accept(address)

        self._session.change(change)

    def _report_gap(self, gap: Place) -> None:
        address = address_of(gap)
        self._panes.select(gap)
        self._session.change(lambda rewrite: rewrite.marker.report(address, Code.MISSING.value))

    def _remove(self, path: ReportPath) -> None:
        way, found, address = way_to(path), self._session.found, address_in(path)
        hides_others = path[-1].level in (Level.UCI, Level.UCF) and not path[-1].children

        def change(rewrite: Rewrite) -> None:
            rewrite.marker.remove_at(way)
            if found and hides_others and path[-1].effect == Effect.REJECT:
                report_uncovered(rewrite.marker, found, address)

        self._session.change(change)

    def _ask_position(self) -> None:
        subject = self._session.interchange
        start = (self._panes.place or interchange_place(subject)) if subject else None

        def use(position: Position) -> None:
            if subject:
                place = position.place_in([subject])
                self._panes.select(place)
                self._pick_code(capitalised(str(place)), [address_of(place)], [place])
            else:
                address = self._typed_address(position)
                self._typed = position
                self._pick_code(f"The {address.level.noun} at that position", [address], [])

        dialog = PositionDialog(self._tab, "Report by position", start, use, is_for_report=True)
        if self._typed:
            dialog.repeat_references(self._typed)
        dialog.open()

    def _typed_address(self, position: Position) -> Address:
        if position.segment and not position.message:
            raise InputError("A segment needs the reference of its message.")
        if position.message and not position.identifier:
            raise InputError("Give the message's identifier from its UNH, such as INVOIC:D:96A:UN.")
        parties = (party.split(":") for party in position.group_parties)
        group = group_report(position.group, *parties) if position.group else None
        identifier = position.identifier.split(":")
        message = message_report(position.message, identifier) if position.message else None
        tag = "" if position.segment else position.tag
        if position.is_gap:
            return Address(group, message, position.segment, True, tag)
        inside = position.element, position.component, position.occurrence
        return Address(group, message, position.segment, False, tag, *inside)

    def edit_envelope(self) -> None:
        def apply(envelope: Envelope) -> None:
            self._session.change(lambda rewrite: rewrite.set_envelope(envelope))

        preview = self._session.preview
        assert preview and preview.validation.answer
        EnvelopeDialog(self._tab, Envelope.of(preview.validation.answer.contrl), apply).open()
