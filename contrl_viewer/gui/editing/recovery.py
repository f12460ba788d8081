"""Taking up drafts at the start, each with the very interchange that it was made for."""

from collections.abc import Callable
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from contrl_viewer.edifact.document import (
    Document,
    read_bytes,
    read_file,
    read_text,
    read_words,
    unpack,
)
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.fingerprint import fingerprint_of
from contrl_viewer.errors import InputError
from contrl_viewer.gui.editing.draft_file import DraftFile, orphans
from contrl_viewer.gui.parts import prompts
from contrl_viewer.gui.parts.tasks import Tasks
from contrl_viewer.gui.shell.tabs import Tabs
from contrl_viewer.gui.shell.transfers import PASTED
from contrl_viewer.progress import Progress
from contrl_viewer.storage.drafts import StoredDraft, StoredSubject, load_draft
from contrl_viewer.storage.files import DamagedError, set_aside

T = TypeVar("T")

_DISCARD = "&Discard"
_WAITS = "If you keep it, nothing is lost, and it is tried again at each start."


def stored_subject(document: Document, interchange: Interchange) -> StoredSubject:
    source, location = document.source, document.location
    pasted = b"" if location else source.data
    return StoredSubject(
        subject_path=str(location.absolute()) if location else "",
        subject_encoding=document.encoding or "",
        subject_start=str(interchange.start),
        subject_digest=fingerprint_of(interchange),
        pasted_subject=pasted.decode(errors="replace") if source.is_decoded else "",
        pasted_bytes=""
        if source.is_decoded
        else pasted.translate(source.to_saved).decode("latin-1"),
    )


def find_subject(
    stored: StoredSubject, progress: Progress, reference: str = ""
) -> tuple[Document, Interchange]:
    """Raises InputError if it is away or has changed; it may have moved within its file.

    Where no digest was stored, the control reference has to do.
    """
    encoding = stored.subject_encoding or None
    is_text = stored.subject_digest == sha256().hexdigest()  # an answer in words
    if stored.subject_path:
        document = (read_words if is_text else read_file)(
            Path(stored.subject_path), encoding, progress
        )
    elif is_text:
        found = unpack(stored.pasted_subject or stored.pasted_bytes, PASTED, or_texts=True)
        document = (found.texts or found.documents)[0]
    elif stored.pasted_bytes:
        content = stored.pasted_bytes.encode("latin-1", "replace")
        document = read_bytes(content, PASTED, encoding, progress)
    else:
        document = read_text(stored.pasted_subject, PASTED, progress)
    digest = stored.subject_digest
    for each in sorted(document.interchanges, key=lambda i: str(i.start) != stored.subject_start):
        if fingerprint_of(each) == digest if digest else each.reference == reference:
            return document, each
    raise InputError(f"{document.name} has changed since the draft was made.")


def recover(
    kind: str,
    tasks: Tasks,
    restore: Callable[[StoredDraft, Progress], T],
    show: Callable[[DraftFile, T], object],
    tabs: Tabs,
) -> None:
    """`restore` runs off the main thread. If it raises DamagedError the draft is set aside;
    after any other InputError it waits for the next start, unless the user discards it."""

    def give_up(draft_file: DraftFile, problem: str) -> None:
        text = f"A draft could not be recovered. {problem}"
        if not draft_file.path.exists():
            tabs.said.emit(text)
        elif prompts.ask(tabs, f"{text}\n\n{_WAITS}", [_DISCARD], is_risky=True, cancel_as="&Keep"):
            try:
                draft_file.discard()
            except InputError as error:
                prompts.tell(tabs, str(error))
        draft_file.release()

    for draft_file in orphans(kind):
        work = partial(_restored, draft_file.path, restore)
        done, failed = partial(show, draft_file), partial(give_up, draft_file)
        tasks.run(f"recover {draft_file.path.name}", "Recovering a draft", work, done, failed)


def _restored(path: Path, restore: Callable[[StoredDraft, Progress], T], progress: Progress) -> T:
    try:
        return restore(load_draft(path), progress)
    except DamagedError as error:
        raise InputError(f"It is damaged, and now lies at {set_aside(path)}.") from error
