"""Reading the files of an overview, and keeping the latest at hand."""

from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from contrl_viewer.answers.answer import Answer
from contrl_viewer.answers.reading import read_answers
from contrl_viewer.diagnose.pairing.files import usable
from contrl_viewer.diagnose.pairing.matching import Matcher
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, read_contents
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.edifact.reading.foreign import Unrelated
from contrl_viewer.edifact.reading.locations import name_of
from contrl_viewer.errors import InputError
from contrl_viewer.overview.records import FileRecord, Position, Received, Sent, record_of
from contrl_viewer.progress import Progress, unwatched

_KEPT_BYTES = 256 << 20
_LEAST_KEPT = 2  # files: a subject and its answer
_OVERHEAD = 8000  # bytes that a document takes besides its text


@dataclass(eq=False)
class Loaded:
    document: Document
    answers: list[Answer]

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(self.document.interchanges)


class _File(NamedTuple):
    documents: list[Loaded]
    record: FileRecord
    digests: set[tuple[Position, str]]
    size: int


class Loader:
    """For one thread. `held` are documents that are open already, each under a name of its own."""

    def __init__(self, library: Library, held: Mapping[str, Document]) -> None:
        self._library, self._held = library, held
        self._kept: OrderedDict[str, _File] = OrderedDict()
        self._size = 0

    def record(self, file: str, progress: Progress = unwatched) -> FileRecord:
        """Raises InputError only if reading may succeed another time."""
        return self._file(file, progress).record

    def subject(self, sent: Sent, progress: Progress = unwatched) -> tuple[Loaded, Interchange]:
        loaded = self._document(sent, progress)
        return loaded, loaded.document.interchanges[sent.position.number]

    def answer(self, received: Received, progress: Progress = unwatched) -> Answer:
        return self._document(received, progress).answers[received.position.number]

    def _document(self, wanted: Sent | Received, progress: Progress) -> Loaded:
        position = wanted.position
        file = self._file(position.file, progress)
        if (position, wanted.digest) not in file.digests:
            raise InputError(f"{name_of(position.path)} has changed since it was last read.")
        return file.documents[position.document]

    def _file(self, name: str, progress: Progress) -> _File:
        if name in self._kept:
            self._kept.move_to_end(name)
            return self._kept[name]
        file = self._kept[name] = self._read(name, progress)
        self._size += file.size
        while self._size > _KEPT_BYTES and len(self._kept) > _LEAST_KEPT:
            self._size -= self._kept.popitem(last=False)[1].size
        return file

    def _read(self, name: str, progress: Progress) -> _File:
        documents, problems = (
            ([self._held[name]], []) if name in self._held else _documents_in(name, progress)
        )
        loaded = []
        for document in documents:
            try:
                loaded.append(Loaded(document, read_answers(document, self._library, progress)))
            except InputError as error:
                problems.append(str(error))
        record = record_of(name, [(each.document, each.answers) for each in loaded], problems)
        entries: list[Sent | Received] = [*record.sent, *record.received]
        size = sum(len(each.source.data) + _OVERHEAD for each in documents)
        return _File(loaded, record, {(each.position, each.digest) for each in entries}, size)


def _documents_in(name: str, progress: Progress) -> tuple[list[Document], list[str]]:
    try:
        contents = read_contents(Path(name), None, progress, or_texts=True)
    except Unrelated:
        return [], []
    except InputError as error:
        if isinstance(error.__cause__, OSError | MemoryError):
            raise
        return [], [str(error)]
    return usable(contents), [*contents.problems]
