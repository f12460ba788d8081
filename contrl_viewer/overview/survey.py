"""From folders and files to the overview: list, read what is new, pair, judge."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document, stamp_of
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.overview.index import Index
from contrl_viewer.overview.judging import Judgement, doubted, judge_exchange, unanswered, unknown
from contrl_viewer.overview.listing import Stamp, files_below, is_within, mount_of
from contrl_viewer.overview.loading import Loader
from contrl_viewer.overview.pairing import Exchange, pair
from contrl_viewer.overview.records import restored
from contrl_viewer.overview.rows import Overview, rows_of
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.storage.files import home
from contrl_viewer.storage.settings import load_partners
from contrl_viewer.wording import sentences, visible

# The kinds of key in the index, each followed by a path or, for a verdict, by a digest.
_FILE, _DEVICE, _VERDICT = "file ", "device ", "verdict "
_FIRST_BATCH, _BATCH_GROWTH = 200, 3  # growing, so that showing them all costs linear time


def survey(
    paths: Sequence[Path],
    library: Library,
    progress: Progress = unwatched,
    *,
    documents: Sequence[Document] = (),
    background: Sequence[Path] = (),
    show: Callable[[Overview], None] | None = None,
    now: datetime | None = None,
) -> Overview:
    """`documents` are read already, and count too. `show` gets the rows so far, now and then.

    What lies in the `background` completes and settles the rows, but adds none.
    """
    work = _Survey(paths, background, documents, library)
    try:
        unread = work.take_stock(stage(progress, 0, 0.02))
        batch_end = _FIRST_BATCH
        for done, file in enumerate(unread):
            share = 0.02 + 0.83 * done / len(unread)
            if done == batch_end:
                batch_end *= _BATCH_GROWTH
                if show:
                    show(work.overview(stage(progress, share, share), None))
                work.index.save()
            progress(share)
            work.read(file, stage(progress, share, share))
        overview = work.overview(stage(progress, 0.85, 1), now or datetime.now())
        work.forget_the_deleted(overview)
        return overview
    finally:
        work.index.save()


class _Survey:
    def __init__(
        self,
        paths: Sequence[Path],
        background: Sequence[Path],
        documents: Sequence[Document],
        library: Library,
    ) -> None:
        self._asked, self._background = _absolute(paths), _absolute(background)
        self.index, self._library = Index(), library
        self._held = {f"{n}: {each.name}": each for n, each in enumerate(documents, 1)}
        self._loader = Loader(library, self._held)
        self._records = {name: self._loader.record(name) for name in self._held}
        self._stamps: dict[str, Stamp] = {}
        self._away: dict[str, str] = {}
        self._unread: dict[str, str] = {}
        self._deleted: list[str] = []
        self._rules = _stamp_of_rules()

    def take_stock(self, progress: Progress) -> list[str]:
        """Takes what the index knows. Returns the other files, the newest first."""
        roots = dict.fromkeys(self._asked + self._background)
        seen, refused = {os.path.realpath(home())}, dict[str, OSError]()
        for root in roots:
            if self._is_unmounted(root):
                self._away[root] = "nothing is mounted there"
            self._stamps.update(files_below(root, seen, refused, progress))
        known = (key.removeprefix(_FILE) for key in self.index.keys(_FILE))
        gone = [file for file in known if file not in self._stamps and is_within(file, roots)]
        for path, error in refused.items():
            if path in roots or any(is_within(file, (path,)) for file in gone):
                self._away[path] = cause_of(error)
            else:
                self._unread[path] = f"{visible(path)} could not be read: {cause_of(error)}."
        for file in gone:
            if is_within(file, self._away):
                self._stamps[file] = self.index.get(_FILE + file)[0]
            else:
                self._deleted.append(file)
        changed = []
        for file in tracked([*self._stamps], progress, 256):
            stamp, stored = self.index.get(_FILE + file) or (None, None)
            if stored:
                self._records[file] = restored(stored)
            if stamp != self._stamps[file]:
                changed.append(file)
        return sorted(changed, key=self._stamps.__getitem__, reverse=True)

    def _is_unmounted(self, root: str) -> bool:
        """A share that is not mounted leaves an empty folder on another device."""
        if (mount := mount_of(root)) is None:
            return False
        device, is_empty = mount
        if not is_empty:
            self.index.put(_DEVICE + root, device)
        return self.index.get(_DEVICE + root) not in (None, device)

    def read(self, file: str, progress: Progress) -> None:
        """If it is locked or out of reach, what was known of it stands."""
        try:
            record = self._records[file] = self._loader.record(file, progress)
        except InputError as error:
            self._unread[file] = str(error)
        else:
            self.index.put(_FILE + file, (self._stamps[file], record))

    def overview(self, progress: Progress, now: datetime | None) -> Overview:
        """Without the time, it is one of the files that have been read so far."""
        records = self._records.values()
        exchanges, strays = pair(
            (each for record in records for each in record.sent),
            (each for record in records for each in record.received),
            stage(progress, 0, 0.2),
        )
        judged = []
        for done, each in enumerate(exchanges):
            share = 0.2 + 0.8 * done / len(exchanges)
            progress(share)
            judgement = self._judgement(each, stage(progress, share, share))
            judged.append((each, doubted(judgement) if each.possible_answers else judgement))
        rows = rows_of(judged, strays, load_partners(), None if self._away else now)
        placed = {each.digest for row in rows for each in row.answers}
        unplaced = {
            one.digest: one
            for each in exchanges
            for one in each.answers
            if one.digest not in placed
        }
        problems = {
            file: sentences(*each.problems) for file, each in self._records.items() if each.problems
        }
        overview = Overview(
            rows,
            rows,
            [*strays, *unplaced.values()],
            dict(sorted((problems | self._unread).items())),
            self._away,
            self._held,
            is_complete=now is not None,
        )
        return self._without_background(overview) if self._background else overview

    def _without_background(self, overview: Overview) -> Overview:
        asked = {*self._asked, *self._held}
        records = [each for file, each in self._records.items() if is_within(file, asked)]
        digests = {each.digest for record in records for each in record.sent}
        digests |= {each.digest for record in records for each in record.received}
        return replace(
            overview,
            rows=[
                row
                for row in overview.rows
                if row.sent.digest in digests or any(each.digest in digests for each in row.answers)
            ],
            strays=[each for each in overview.strays if each.digest in digests],
            unread={file: why for file, why in overview.unread.items() if is_within(file, asked)},
        )

    def _judgement(self, exchange: Exchange, progress: Progress) -> Judgement:
        if not exchange.answers:
            return unanswered(exchange)
        key, file = _VERDICT + exchange.sent.digest, exchange.sent.position.file
        basis = [file, *(each.digest for each in exchange.answers)]
        old_basis, old_stamps, stored = self.index.get(key) or (None, None, [])
        known = Judgement(*stored) if old_basis == basis else None
        if known and old_stamps == self._stamps_for(file, known):
            return known
        try:
            judgement = judge_exchange(exchange, self._loader, self._library, progress)
        except InputError as error:
            return known or unknown(exchange, str(error).rstrip("."))
        if file not in self._held and not any(
            each.position.file in self._held for each in exchange.answers
        ):
            self.index.put(key, (basis, self._stamps_for(file, judgement), judgement))
        return judgement

    def _stamps_for(self, file: str, judgement: Judgement) -> list[object]:
        """Only the words of a cause depend on guides and on choices for the partner."""
        return [self._stamps.get(file), self._rules if judgement.cause else None]

    def forget_the_deleted(self, overview: Overview) -> None:
        remaining = {row.sent.digest for row in overview.all_rows}
        for file in self._deleted:
            record = restored(self.index.get(_FILE + file)[1])
            self.index.remove(_FILE + file)
            for digest in {each.digest for each in record.sent} - remaining:
                self.index.remove(_VERDICT + digest)


def _absolute(paths: Sequence[Path]) -> list[str]:
    return sorted({os.path.abspath(each) for each in paths})  # noqa: PTH100 (it keeps links)


def _stamp_of_rules() -> list[int]:
    """Stored files are replaced whole, which changes the time of their folder."""
    paths = (home() / name for name in ("directories", "guides", "partners.json"))
    return [(stamp_of(path) or (0, 0))[1] for path in paths]
