"""Asking for a folder, searching it for an answer's subject, and choosing among what fits."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from contrl_viewer.answers.answer import Answer
from contrl_viewer.diagnose.pairing.folder_search import SearchResult, search_folder
from contrl_viewer.gui.dialogs.chooser import Chooser
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.tab import Tab
from contrl_viewer.storage.settings import change_settings, load_settings
from contrl_viewer.wording import counted, sentences, visible


def last_folder() -> Path | None:
    name = load_settings().search_folder
    return Path(name) if name and Path(name).is_dir() else None


def find_subject(
    tab: Tab, answer: Answer, found: Callable[[Path], None], folder: Path | None = None
) -> None:
    folder = folder or prompts.folder(
        tab, "Search this folder and its subfolders", load_settings().search_folder
    )
    if folder is None:
        return
    change_settings(search_folder=str(folder.absolute()))

    def take(path: Path) -> None:
        found(path)
        tab.said.emit(f"Found {visible(str(path))}")

    def offer(result: SearchResult) -> None:
        hits = result.hits
        if not hits:
            unread = (
                f"{counted(result.unreadable, 'file')} could not be read."
                if result.unreadable
                else ""
            )
            text = (
                f"Nothing in {visible(str(folder))} holds {answer.subject_name} "
                f"({counted(result.searched, 'file')} searched)."
            )
            tab.tell(sentences(text, unread))
        elif len(hits) == 1 and hits[0].quality.names_same_parties:
            take(hits[0].path)
        else:
            rows = [
                visible(f"{hit.path.relative_to(folder)}  –  {hit.description}") for hit in hits
            ]
            question = f"These may be {answer.subject_name}. Which one was sent?"
            Chooser(
                tab, "Choose the subject", question, rows, lambda row: take(hits[row].path)
            ).open()

    tab.tasks.run(
        "search", f"Searching {visible(folder.name)}", partial(search_folder, folder, answer), offer
    )
