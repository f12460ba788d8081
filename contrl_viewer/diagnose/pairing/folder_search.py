"""Searching a folder for the interchange that a CONTRL answers, whatever its file is called."""

import os
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

from contrl_viewer.answers.answer import Answer
from contrl_viewer.diagnose.pairing.files import summary
from contrl_viewer.diagnose.pairing.matching import Matcher, MatchQuality, quality
from contrl_viewer.diagnose.pairing.references import loosened
from contrl_viewer.edifact.document import Document, read_contents
from contrl_viewer.edifact.reading import foreign
from contrl_viewer.edifact.reading.locations import MAX_FILE_SIZE
from contrl_viewer.edifact.reading.source import is_plain_bytes
from contrl_viewer.errors import InputError
from contrl_viewer.intake.embedded import may_have_base64
from contrl_viewer.intake.unwrap import is_wrapped
from contrl_viewer.progress import Progress, nth_stage, stage

_CHUNK = 1 << 19
_OVERLAP = 256


@dataclass(frozen=True)
class Hit:
    path: Path  # it may go on inside a wrapper
    description: str
    quality: MatchQuality


@dataclass(frozen=True)
class SearchResult:
    hits: list[Hit]  # the best first
    searched: int
    unreadable: int


def search_folder(folder: Path, answer: Answer, progress: Progress) -> SearchResult:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    refused: list[Exception] = []
    paths = list(_files_below(folder, refused, progress))
    # The longest run that no release character or encoding can have altered.
    runs = re.findall(rb"[A-Z0-9]+", loosened(answer.root.reference).encode())
    needle = max(runs, key=len, default=b"")
    hits = []
    for done, path in enumerate(paths):
        share = nth_stage(progress, done, len(paths))
        share(0)
        try:
            if _may_hold(path, needle, stage(share, 0, 0.3)):
                for document in read_contents(path, None, stage(share, 0.3, 1)).documents:
                    hits += _best_hit(document, answer)
        except foreign.Unrelated:
            continue
        except (OSError, InputError) as error:
            refused.append(error.with_traceback(None))
    hits.sort(key=lambda hit: hit.quality.distance)
    # A short reference is reused by many senders; those files matter only for want of better.
    hits = [hit for hit in hits if hit.quality.names_same_parties] or hits
    return SearchResult(hits, len(paths), len(refused))


def _files_below(folder: Path, refused: list[Exception], progress: Progress) -> Iterator[Path]:
    """Follows links, but takes each folder and file once, and without a link if there is a way."""
    seen: set[str] = set()
    waiting = deque([(folder, os.path.realpath(folder))])
    while waiting:
        path, real = waiting.popleft()
        progress(0)
        if real in seen:
            continue
        seen.add(real)
        try:
            if not path.is_dir():
                yield path
                continue
            with os.scandir(path) as entries:
                for entry in sorted(entries, key=attrgetter("name"), reverse=True):
                    direct = str(Path(real, entry.name))
                    # Windows' junctions are links that do not say so.
                    may_be_link = entry.is_symlink() or entry.is_dir()
                    target = os.path.realpath(direct) if may_be_link else direct
                    add = waiting.appendleft if target == direct else waiting.append
                    add((path / entry.name, target))
        except OSError as error:
            refused.append(error)


def _may_hold(path: Path, needle: bytes, progress: Progress) -> bool:
    """A quick look that spares most files from being indexed."""
    size = path.stat().st_size
    if not path.is_file() or size > MAX_FILE_SIZE:
        return False
    with path.open("rb") as file:
        chunk = file.read(_CHUNK)
        if is_wrapped(chunk):
            return True
        if foreign.container_refusal(path.name, chunk):
            return False
        if not is_plain_bytes(chunk):
            return True
        tail = b""
        while chunk:
            progress(min(1, file.tell() / max(size, 1)))
            text = tail + chunk.translate(None, b"\r\n").upper()
            if needle in text or may_have_base64(chunk):
                return True
            tail, chunk = text[-_OVERLAP:], file.read(_CHUNK)
    return False


def _best_hit(document: Document, answer: Answer) -> list[Hit]:
    assert document.location is not None
    hits = [
        Hit(document.location, summary(each), found)
        for each in Matcher(document.interchanges).subjects
        if each.reference
        and (found := quality(answer.root, each.reference, each.sender, each.recipient))
    ]
    return sorted(hits, key=lambda hit: hit.quality.distance)[:1]
