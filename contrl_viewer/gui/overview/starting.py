"""Opening overview tabs, and the cases that they lead to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from contrl_viewer.bundled import sample_folder
from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.edifact.document import Document
from contrl_viewer.gui.inspector.inspector_tab import InspectorTab
from contrl_viewer.gui.overview.dialogs import ask_for_folder
from contrl_viewer.gui.overview.overview_tab import OverviewTab
from contrl_viewer.gui.overview.source import Scope
from contrl_viewer.gui.parts.commands import Commands
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.overview.history import KnownCase
from contrl_viewer.storage.settings import change_settings, load_folders
from contrl_viewer.wording import counted

_SAMPLE = "Sample week"


@dataclass(frozen=True)
class Overviews:
    tabs: Tabs
    commands: Commands
    open_paths: Callable[[list[Path]], None]

    def show_own(self) -> None:
        """Of the user's folders. Asks for one if there are none."""
        if not load_folders():
            self.ask_for_folder()
        elif tab := self._tab_named(""):
            self.tabs.setCurrentWidget(tab)
        else:
            self._add("").source.cover(Scope(load_folders()))

    def show_sample(self) -> None:
        if tab := self._tab_named(_SAMPLE):
            self.tabs.setCurrentWidget(tab)
        else:
            self._add(_SAMPLE).source.cover(Scope([sample_folder()]))

    def show_files(self, paths: Sequence[Path], documents: Sequence[Document]) -> None:
        """They join the files on show, since sent files and answers come from two places."""
        tab = self.tabs.current()
        if not (isinstance(tab, OverviewTab) and tab.name not in ("", _SAMPLE)):
            tab = self._add(counted(0, "file"))
        scope = tab.source.scope
        paths, documents = [*dict.fromkeys([*scope.paths, *paths])], [*scope.documents, *documents]
        count = len(paths) + len(documents)
        tab.name = paths[0].name if len(paths) == count == 1 else counted(count, "file")
        tab.source.cover(Scope(paths, documents, load_folders()))

    def ask_for_folder(self) -> None:
        if folder := ask_for_folder(self.tabs.window()):
            self.add_folders([folder])

    def add_folders(self, folders: Sequence[Path]) -> None:
        """An answer that waits for its sent file stays in front, and looks for it there."""
        tab = self.tabs.current()
        self._use_folders([*load_folders(), *folders])
        if not (isinstance(tab, InspectorTab) and tab.pair.wants_subject) and load_folders():
            self.show_own()

    def _use_folders(self, folders: Sequence[Path]) -> None:
        folders = [*dict.fromkeys(each.absolute() for each in folders)]
        change_settings(folders=[*map(str, folders)])
        for tab in self.tabs.all():
            if isinstance(tab, InspectorTab):
                tab.pair.consult_history()
            elif not isinstance(tab, OverviewTab) or tab.name == _SAMPLE:
                continue
            elif tab.name:
                tab.source.cover(replace(tab.source.scope, background=folders))
            elif folders:
                tab.source.cover(Scope(folders))
            else:
                self.tabs.close_tab(tab)

    def _tab_named(self, name: str) -> OverviewTab | None:
        tabs = (each for each in self.tabs.all() if isinstance(each, OverviewTab))
        return next((each for each in tabs if each.name == name), None)

    def _add(self, name: str) -> OverviewTab:
        tab = OverviewTab(self.tabs.library, name)
        tab.case_wanted.connect(partial(self._open_case, tab))
        tab.files_wanted.connect(self._open_file)
        tab.folders_chosen.connect(self._use_folders)
        tab.partner_changed.connect(self.tabs.reload_library)  # which words every tab anew
        self.tabs.add(tab)
        return tab

    def _open_case(self, source: OverviewTab, known: KnownCase) -> None:
        """A row has one tab, so a second call leads back to it."""
        tabs = (each for each in self.tabs.all() if isinstance(each, InspectorTab))
        tab = next((each for each in tabs if each.pair.is_showing(known)), None)
        if tab is None:
            self.tabs.add(tab := InspectorTab(self.tabs.library, self.commands))
        self.tabs.setCurrentWidget(tab)
        tab.pair.load_known(known, source.source.scope.paths if source.name else ())

    def _open_file(self, file: Path | Document) -> None:
        if isinstance(file, Path):
            self.open_paths([file])
        else:
            self.tabs.add(tab := InspectorTab(self.tabs.library, self.commands))
            tab.pair.load(sort_out([file]))
