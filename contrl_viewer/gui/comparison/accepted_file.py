"""The file that the user offers as accepted: choosing it, remembering it and forgetting it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.diagnose.precedents.candidates import why_unusable
from contrl_viewer.edifact.document import Document, read_file
from contrl_viewer.edifact.envelope import Party
from contrl_viewer.errors import InputError
from contrl_viewer.gui.inspector.pair import Pair
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.banner import Notice
from contrl_viewer.gui.parts.commands import Handlers
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.progress import Progress
from contrl_viewer.storage.settings import change_partner, load_partner
from contrl_viewer.wording import listed, shortened


@dataclass(frozen=True)
class AcceptedFile:
    tab: Tab  # the one on show, which does the reading and the telling
    pair: Pair
    outcome: Outcome

    @property
    def _added(self) -> Sequence[Document]:
        return self.outcome.precedents.added if self.outcome.precedents else ()

    @property
    def _path(self) -> str:
        locations = (each.location for each in self._added if each.location)
        return next((str(each.absolute()) for each in locations), "")

    def handlers(self) -> Handlers:
        remembered = load_partner(self.outcome.partner).accepted_file
        handlers: Handlers = {"compare_file": self.choose}
        if self.outcome.partner and self._path not in ("", remembered):
            handlers["remember_accepted"] = self.remember
        if self._added or remembered:
            handlers["forget_accepted"] = self.forget
        return handlers

    def notices(self) -> list[Notice]:
        if not self._added:
            return []
        remembered = load_partner(self.outcome.partner).accepted_file
        text = f"The messages in {listed([each.name for each in self._added])} count as accepted."
        buttons: list[tuple[str, Callable[[], object]]] = [("For&get it", self.forget)]
        if "remember_accepted" in self.handlers():
            buttons.insert(0, ("Remem&ber for this partner", self.remember))
        elif remembered:
            text += f" The file is remembered for {Party(self.outcome.partner)}."
        return [Notice(text, buttons, "note")]

    def choose(self, then: Callable[[], object] | None = None) -> None:
        paths = prompts.files_to_open(self.tab, "Choose a file that this partner accepted")

        def use(documents: tuple[Document, ...]) -> None:
            self.pair.compare_with(documents)
            if then:
                then()

        if paths:
            self.tab.tasks.run("accepted", "Reading", partial(_read, paths, self.outcome), use)

    def remember(self) -> None:
        if self._store(self._path):
            name = shortened(Path(self._path).name)
            self.tab.said.emit(f"{name} is remembered for {Party(self.outcome.partner)}.")
            self.pair.changed.emit()

    def forget(self) -> None:
        """A file that is only tried out gives way to the remembered one, which stays."""
        remembered = load_partner(self.outcome.partner).accepted_file
        if remembered and self._path in ("", remembered) and not self._store(""):
            return
        self.pair.compare_with(None)

    def _store(self, path: str) -> bool:
        try:
            change_partner(self.outcome.partner, accepted_file=path)
        except InputError as error:
            self.tab.tell(str(error))
            return False
        return True


def _read(paths: list[Path], outcome: Outcome, progress: Progress) -> tuple[Document, ...]:
    assert outcome.subject is not None
    documents = tuple(read_file(path, progress=progress) for path in paths)
    for document in documents:
        if reason := why_unusable(document, outcome.subject):
            raise InputError(reason)
    return documents
