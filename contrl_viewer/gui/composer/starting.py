"""Opening a composer: from an inspector tab, from nothing, or from a draft left on disk."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from contrl_viewer.compose import start
from contrl_viewer.compose.draft import Draft, blank_draft, draft_of
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.contrl.profiles import Profile, family_profile, profiles
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.edifact.document import read_file, read_text
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.composer_tab import ComposerTab
from contrl_viewer.gui.composer.keeper import Keeper, orphans
from contrl_viewer.gui.composer.session import Subject
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.opener import PASTED
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.progress import Progress
from contrl_viewer.storage.drafts import load_draft

_Maker = Callable[[Interchange, Profile, Progress], Draft]
_RECOVERED = "This reply was not saved when the program last ended, and has been recovered."


@dataclass(frozen=True)
class Starter:
    tabs: Tabs
    commands: Commands
    tasks: Tasks

    def handlers(self) -> Handlers:
        handlers: Handlers = {"reply_blank": self._blank}
        tab = self.tabs.current()
        if not (isinstance(tab, InspectorTab) and tab.case):
            return handlers
        if tab.case.outcome:
            handlers["reply_edit"] = partial(self._edit, tab)
        if tab.case.subject_lines:
            library = self.tabs.library
            handlers |= {
                "reply": partial(self._reply_to, tab, _acceptance, keeps_place=True),
                "reply_rejection": partial(self._reply_to, tab, _acceptance, rejects=True),
                "reply_receipt": partial(self._reply_to, tab, _receipt),
                "reply_from_check": partial(
                    self._reply_to,
                    tab,
                    lambda s, profile, progress: start.from_check(s, profile, library, progress),
                ),
            }
        return handlers

    def _open(
        self, draft: Draft, subject: Subject | None, keeper: Keeper | None = None
    ) -> ComposerTab:
        tab = ComposerTab(self.tabs.library, self.commands, draft, subject, keeper)
        self.tabs.add(tab)
        return tab

    def _reply_to(
        self,
        source: InspectorTab,
        make: _Maker,
        *,
        keeps_place: bool = False,
        rejects: bool = False,
    ) -> None:
        assert source.case is not None and source.case.subject_lines is not None
        lines, place = source.case.subject_lines, source.subject.place
        interchanges = lines.document.interchanges
        interchange = (
            place.interchange if place else (Matcher(interchanges).subjects or interchanges)[0]
        )
        profile = start.usual_profile(interchange)

        def show(draft: Draft) -> None:
            tab = self._open(draft, Subject(lines, interchange))
            if keeps_place:
                tab.subject.select(place)
            if rejects:
                tab.first_step = tab.pointing.reject

        self.tasks.run("reply", "Drafting the reply", partial(make, interchange, profile), show)

    def _edit(self, source: InspectorTab) -> None:
        case = source.case
        assert (
            case is not None and case.outcome is not None and case.diagnosis.contrl_file is not None
        )
        outcome, contrl_file = case.outcome, case.diagnosis.contrl_file
        subject = (
            Subject(case.subject_lines, outcome.subject)
            if case.subject_lines and outcome.subject
            else None
        )
        work = partial(draft_of, contrl_file, outcome.contrl)
        self.tasks.run(
            "reply", "Opening the CONTRL", work, lambda draft: self._open(draft, subject)
        )

    def _blank(self) -> None:
        tab = self._open(blank_draft(Envelope(), family_profile("un", 3)), None)
        tab.first_step = tab.pointing.edit_envelope

    def recover(self) -> None:
        for keeper in orphans():
            self.tasks.run(
                f"recover {keeper.path.name}",
                "Recovering a reply",
                partial(_recovered, keeper.path),
                partial(self._show_recovered, keeper),
                partial(self._set_aside, keeper),
            )

    def _show_recovered(self, keeper: Keeper, found: tuple[Draft, Subject | None]) -> None:
        self._open(*found, keeper)

    def _set_aside(self, keeper: Keeper, problem: str) -> None:
        keeper.release()
        self.tabs.said.emit(f"A draft could not be recovered. {problem}")


def _acceptance(subject: Interchange, profile: Profile, _progress: Progress) -> Draft:
    return start.acceptance(subject, profile)


def _receipt(subject: Interchange, profile: Profile, _progress: Progress) -> Draft:
    return start.receipt(subject, profile)


def _recovered(path: Path, progress: Progress) -> tuple[Draft, Subject | None]:
    stored = load_draft(path)
    draft = Draft(
        stored.text, profiles().get(stored.profile) or family_profile("un", 3), (_RECOVERED,)
    )
    try:
        if stored.subject_path:
            document = read_file(
                Path(stored.subject_path), stored.subject_encoding or None, progress
            )
        elif stored.pasted_subject:
            document = read_text(stored.pasted_subject, PASTED, progress)
        else:
            return draft, None
    except InputError as error:
        return replace(draft, remarks=(_RECOVERED, f"Its subject is not shown. {error}")), None
    same = [each for each in document.interchanges if str(each.start) == stored.subject_start]
    return draft, Subject(Lines(document, progress), (same or document.interchanges)[0])
