"""Searching a folder for the interchange that a CONTRL answers, whatever its file is called."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from contrl_viewer.contrl.reader import Contrl
from contrl_viewer.diagnose.pairing.matching import Likeness, Matcher, describe, likeness, loosened
from contrl_viewer.edifact.document import MAX_FILE_SIZE, read_file
from contrl_viewer.edifact.reading import foreign
from contrl_viewer.edifact.reading.source import is_plain_bytes
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, nth_stage, stage

_CHUNK = 1 << 19
_OVERLAP = 256


@dataclass(frozen=True)
class Hit:
    path: Path
    description: str
    likeness: Likeness


@dataclass(frozen=True)
class SearchResult:
    hits: list[Hit]  # the best first
    searched: int
    unreadable: int


def search_folder(folder: Path, contrl: Contrl, progress: Progress) -> SearchResult:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    refused: list[OSError] = []
    paths = list(_files_below(folder, refused, progress))
    # The longest run that no release character or encoding can have altered.
    runs = re.findall(rb"[A-Z0-9]+", loosened(contrl.root.reference).encode())
    needle = max(runs, key=len, default=b"")
    hits = []
    for done, path in enumerate(paths):
        share = nth_stage(progress, done, len(paths))
        share(0)
        try:
            if _may_hold(path, needle, stage(share, 0, 0.3)):
                hits += _hits_in(path, contrl, stage(share, 0.3, 1))
        except OSError as error:
            refused.append(error)
    hits.sort(key=lambda hit: hit.likeness.distance)
    # A short reference is reused by many senders; those files matter only for want of better.
    hits = [hit for hit in hits if hit.likeness.names_same_parties] or hits
    return SearchResult(hits, len(paths), len(refused))


def _files_below(folder: Path, refused: list[OSError], progress: Progress) -> Iterator[Path]:
    for parent, _folders, names in os.walk(folder, onerror=refused.append):
        for name in sorted(names):
            progress(0)
            yield Path(parent, name)


def _may_hold(path: Path, needle: bytes, progress: Progress) -> bool:
    """A quick look that spares most files from being indexed."""
    size = path.stat().st_size
    if not path.is_file() or size > MAX_FILE_SIZE:
        return False
    with path.open("rb") as file:
        chunk = file.read(_CHUNK)
        if foreign.container_kind(chunk):
            return False
        if not is_plain_bytes(chunk):
            return True
        tail = b""
        while chunk:
            progress(min(1, file.tell() / max(size, 1)))
            text = tail + chunk.translate(None, b"\r\n").upper()
            if needle in text:
                return True
            tail, chunk = text[-_OVERLAP:], file.read(_CHUNK)
    return False


def _hits_in(path: Path, contrl: Contrl, progress: Progress) -> list[Hit]:
    try:
        document = read_file(path, progress=progress)
    except InputError:
        return []
    hits = [
        Hit(path, ", prepared ".join(filter(None, [describe(each), each.prepared])), found)
        for each in Matcher(document.interchanges).subjects
        if each.reference
        and (found := likeness(contrl.root, each.reference, each.sender, each.recipient))
    ]
    return sorted(hits, key=lambda hit: hit.likeness.distance)[:1]
