"""Opening a composer: from an inspector tab, from nothing, or from a draft left on disk."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from contrl_viewer.answers.from_contrl import ContrlAnswer
from contrl_viewer.check.run import CheckResult
from contrl_viewer.compose import start
from contrl_viewer.compose.draft import Draft, blank_draft, draft_of, reference_answered
from contrl_viewer.compose.envelope import Envelope
from contrl_viewer.contrl.profiles import Profile, family_profile, profiles
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.lines import Lines
from contrl_viewer.errors import InputError
from contrl_viewer.gui.composer.composer_tab import ComposerTab
from contrl_viewer.gui.composer.session import Recovered, Subject, checked
from contrl_viewer.gui.editing.draft_file import DraftFile
from contrl_viewer.gui.editing.recovery import find_subject, recover
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.commands import Commands, Handlers
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.progress import Progress, stage
from contrl_viewer.storage.drafts import REPLY, StoredDraft, StoredSubject
from contrl_viewer.storage.files import DamagedError

_Maker = Callable[[Interchange, Profile, CheckResult, Progress], Draft]
_RECOVERED = "This reply was not saved when the program last ended, and has been recovered."
_UNVERIFIED = (
    "An earlier version kept this draft, and did not note what their file held. "
    "If it has changed since, check each report."
)
_RESEND, _EDIT, _NEW = "Correct and &resend", "&Edit this CONTRL", "Write a &new reply"
_Restored = tuple[Draft, Subject | None, StoredSubject, str]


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
        if _contrl_in(tab):
            handlers["reply_edit"] = partial(self._edit, tab)
        if tab.case.subject_lines:
            handlers |= {
                "reply": partial(self._reply_to, tab, start.first_draft, keeps_place=True),
                "reply_rejection": partial(self._reply_to, tab, start.first_draft, rejects=True),
                "reply_receipt": partial(self._reply_to, tab, _receipt),
            }
        return handlers

    def _open(
        self,
        draft: Draft,
        subject: Subject | None,
        recovered: Recovered | None = None,
        found: CheckResult | None = None,
    ) -> ComposerTab:
        tab = ComposerTab(self.tabs.library, self.commands, draft, subject, recovered, found)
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
        outcome = source.case.outcome
        if outcome and outcome.subject is interchange and not self._wants_new(source, interchange):
            return
        is_at_error = source.finding is not None
        subject, library = Subject(lines, interchange), self.tabs.library
        profile = start.usual_profile(interchange, start.family_of(interchange))

        def work(progress: Progress) -> tuple[Draft, CheckResult]:
            found = checked(subject, library, stage(progress, 0, 0.7))
            return make(interchange, profile, found, stage(progress, 0.7, 1)), found

        def show(drafted: tuple[Draft, CheckResult]) -> None:
            draft, found = drafted
            tab = self._open(draft, subject, found=found)
            if keeps_place:
                tab.subject.select(place)
            if rejects:
                tab.first_step = tab.pointing.reject
            elif is_at_error:  # whose report may have had to go elsewhere
                tab.first_step = tab.select_a_report

        self.tasks.run("reply", "Drafting the reply", work, show)

    def _wants_new(self, source: InspectorTab, interchange: Interchange) -> bool:
        """Whoever reads a rejection of their own file seldom means to answer that file."""
        resend = self.commands.actions.get("resend")
        choices = [_RESEND] * bool(resend and resend.isEnabled())
        choices += [_EDIT, _NEW] if _contrl_in(source) else [_NEW]
        text = (
            f"{interchange.recipient} has answered this file already. "
            f"A new reply would go to {interchange.sender} in the name of "
            f"{interchange.recipient}.\n\nWhat do you want to do?"
        )
        choice = prompts.ask(source, text, choices)
        if resend and choice == _RESEND:
            resend.trigger()
        elif choice == _EDIT:
            self._edit(source)
        return choice == _NEW

    def _edit(self, source: InspectorTab) -> None:
        case, answer = source.case, _contrl_in(source)
        assert case and case.outcome and answer
        outcome, lines = case.outcome, case.subject_lines
        subject = Subject(lines, outcome.subject) if lines and outcome.subject else None

        def show(draft: Draft) -> None:
            self._open(draft, subject).session.opened.append(answer.document.path)

        work = partial(draft_of, answer.document, answer.contrl)
        self.tasks.run("reply", "Opening the CONTRL", work, show)

    def _blank(self) -> None:
        tab = self._open(blank_draft(Envelope(), family_profile("un", 3)), None)
        tab.first_step = tab.pointing.edit_envelope

    def recover(self) -> None:
        recover(REPLY, self.tasks, _restored, self._show_recovered, self.tabs)

    def _show_recovered(self, draft_file: DraftFile, restored: _Restored) -> None:
        draft, subject, stored, doubt = restored
        self._open(draft, subject, Recovered(draft_file, stored, doubt))


def _receipt(
    subject: Interchange, profile: Profile, _found: CheckResult, _progress: Progress
) -> Draft:
    return start.receipt(subject, profile)


def _restored(stored: StoredDraft, progress: Progress) -> _Restored:
    text, key, about = stored.work.get("text"), stored.work.get("profile"), stored.subject
    if not (isinstance(text, str) and isinstance(key, str)):
        raise DamagedError("It is damaged.")
    draft = Draft(text, profiles().get(key) or family_profile("un", 3), (_RECOVERED,))
    if about == StoredSubject():
        return draft, None, about, ""
    try:
        document, interchange = find_subject(about, progress, reference_answered(text))
    except InputError as error:
        return draft, None, about, f"Their file is not shown. {error}"
    doubt = "" if about.subject_digest or not about.subject_path else _UNVERIFIED
    return draft, Subject(Lines(document, progress), interchange), about, doubt


def _contrl_in(tab: InspectorTab) -> ContrlAnswer | None:
    """The one on show, or else the latest."""
    parts = tab.case.outcome.parts if tab.case and tab.case.outcome else ()
    answers = (tab.texts.answer, *(each.answer for each in reversed(parts)))
    return next((each for each in answers if isinstance(each, ContrlAnswer)), None)
