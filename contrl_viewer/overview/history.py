"""What the overview knows of one case: its other files, its resendings and its precedents."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from contrl_viewer.diagnose.diagnosis import History
from contrl_viewer.diagnose.pairing.files import CaseFiles
from contrl_viewer.diagnose.verdict import Verdict
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.overview.judging import TIMES_DO_NOT_DECIDE, UNANSWERED
from contrl_viewer.overview.loading import Loader
from contrl_viewer.overview.records import Received, digest_of
from contrl_viewer.overview.rows import Overview, Row
from contrl_viewer.overview.survey import survey
from contrl_viewer.overview.words import remarks_on
from contrl_viewer.progress import Progress, stage, tracked, unwatched
from contrl_viewer.wording import listed, sentences, shortened

_MOST_INTERCHANGES, _ENOUGH_MESSAGES = 40, 200  # as precedents for one type of message


@dataclass(frozen=True, eq=False)
class KnownCase:
    files: CaseFiles
    history: History = field(default_factory=History)
    rows: dict[Interchange, Row] = field(default_factory=dict)
    focus: Interchange | None = None  # the one that was asked for, if its file has several
    rivals: Sequence[Row] = ()  # where answers came alone, and fit more than one file
    away: Mapping[str, str] = field(default_factory=dict)
    is_filed: bool = True  # its sender is known from the folders

    @property
    def row(self) -> Row | None:
        """That of the case as a whole, if there is one."""
        lone = next(iter(self.rows)) if len(self.rows) == 1 else None
        subject = self.focus or lone
        return self.rows.get(subject) if subject and self.is_filed else None

    @property
    def is_ours(self) -> bool | None:
        return self.row.is_ours if self.row else None

    @property
    def unanswered(self) -> Row | None:
        """The row, if the case is of an interchange of ours that has no answer."""
        return self.row if self.is_ours and not self.files.answers else None

    @property
    def awaited(self) -> Row | None:
        """The row, if it lacks a verdict that may be the partner's to give."""
        lacks_verdict = self.row and self.row.status in (UNANSWERED, Verdict.RECEIVED)
        return self.row if lacks_verdict and self.is_ours is not False else None

    def note_on(self, interchange: Interchange) -> str:
        row = self.rows.get(interchange)
        if row and row.status == UNANSWERED and (row.is_ours is False or not self.is_filed):
            return ""  # nobody here is waiting for an answer to it
        doubt = f"{TIMES_DO_NOT_DECIDE}, so it may not be about this one."
        return sentences(doubt * row.is_ambiguous, *remarks_on(row)) if row else ""

    @property
    def rivals_note(self) -> str:
        names = [
            f"“{each.sent.position.path}” (interchange {shortened(each.sent.reference)})"
            for each in self.rivals
        ]
        return f"The answer fits several files: {listed(names, limit=4)}." if names else ""


def case_of(row: Row, overview: Overview, library: Library, progress: Progress) -> KnownCase:
    """Raises InputError if one of its files cannot be read now."""
    loader = Loader(library, overview.held)
    loaded, interchange = loader.subject(row.sent, stage(progress, 0, 0.5))
    files = CaseFiles(loaded.document)
    # Without an answer of its own, the verdict on a neighbour in its file would seem to be its own.
    rows = _rows_in(loaded.document, overview) if row.answers else {interchange: row}
    known = _known(files, rows, overview, loader, stage(progress, 0.5, 1))
    return replace(known, focus=interchange)


def look_up(
    files: CaseFiles, folders: Sequence[Path], library: Library, progress: Progress = unwatched
) -> KnownCase:
    """Completes the files from the folders, in which they need not lie themselves."""
    overview = survey(
        [], library, stage(progress, 0, 0.9), documents=files.documents, background=folders
    )
    loader, rows = Loader(library, overview.held), _rows_in(files.subject, overview)
    if overview.rows and not rows and files.subject in (None, *files.answers):
        if len({row.sent.position[:3] for row in overview.rows}) > 1:
            return KnownCase(files, rivals=overview.rows, away=overview.away)
        files = files._replace(subject=loader.subject(overview.rows[0].sent)[0].document)
        rows = {
            each: row
            for each, row in _rows_in(files.subject, overview).items()
            if row in overview.rows
        }
    known = _known(files, rows, overview, loader, stage(progress, 0.9, 1))
    filed = (
        each.sent for each in overview.all_rows if each.sent.position.file not in overview.held
    )
    senders = {each.parties[0] for each in filed}
    return replace(known, is_filed=any(each.sent.parties[0] in senders for each in rows.values()))


def _rows_in(subject: Document | None, overview: Overview) -> dict[Interchange, Row]:
    by_digest = {row.sent.digest: row for row in overview.all_rows}
    interchanges = subject.interchanges if subject else []
    return {each: row for each in interchanges if (row := by_digest.get(digest_of(each)))}


def _known(
    files: CaseFiles,
    rows: dict[Interchange, Row],
    overview: Overview,
    loader: Loader,
    progress: Progress,
) -> KnownCase:
    holders = _answer_files(files, [*rows.values()], overview, loader, stage(progress, 0, 0.5))
    ours = {each.digest for row in rows.values() for each in row.answers}
    elsewhere = {
        document: {each.position.number for each in answers if each.digest not in ours}
        for document, answers in holders.items()
        if any(each.digest in ours for each in answers)
    }
    settled = {
        interchange: {each.number for each in row.sendings() if each.settled_by}
        for interchange, row in rows.items()
        if row.resent
    }
    wanted = {
        (row.sent.parties[1].identification, heading.type)
        for row in rows.values()
        for heading in row.sent.headings
    }
    own = set(rows.values())
    precedents = {row: None for each in sorted(wanted) for row in _accepted(overview, *each, own)}
    accepted = tuple(_documents([*precedents], loader, stage(progress, 0.5, 1)))
    return KnownCase(
        CaseFiles(files.subject, tuple(holders)),
        History(accepted, settled, elsewhere, _foreign(holders, own, overview) if rows else {}),
        rows,
        away=overview.away,
    )


def _foreign(
    holders: Mapping[Document, Sequence[Received]], own: set[Row], overview: Overview
) -> dict[Document, str]:
    """The files whose answers the folders show to be about other interchanges."""
    meant: dict[str, list[Row]] = {each.digest: [] for held in holders.values() for each in held}
    for row in overview.all_rows:
        for answer in (each for each in row.answers if each.digest in meant):
            meant[answer.digest].append(row)
    told = {}
    for document, answers in holders.items():
        rows = [meant[each.digest] for each in answers]
        if rows and all(each and own.isdisjoint(each) for each in rows):
            sent = rows[0][0].sent
            told[document] = (
                f"{document.name} answers interchange {shortened(sent.reference)} in "
                f"“{sent.position.path}”, which was sent {sent.prepared or 'too'}."
            )
    return told


def _answer_files(
    files: CaseFiles, rows: list[Row], overview: Overview, loader: Loader, progress: Progress
) -> dict[Document, Sequence[Received]]:
    """Those at hand, and those with further answers to the rows; each with all that it holds."""
    names = {document: name for name, document in overview.held.items()}
    found = {each: loader.record(names[each]).received for each in files.answers}
    seen = {each.digest for answers in found.values() for each in answers}
    for answer in tracked([each for row in rows for each in row.answers], progress):
        if answer.digest not in seen:
            in_file = loader.record(answer.position.file).received
            beside = [each for each in in_file if each.position[:3] == answer.position[:3]]
            found[loader.answer(answer).document] = beside
            seen.update(each.digest for each in beside)
    return found


def _accepted(overview: Overview, partner: str, kind: str, own: set[Row]) -> Iterator[Row]:
    """The latest interchanges with such messages that the partner has accepted whole."""
    rows = (
        row
        for row in overview.all_rows
        if row.status == Verdict.ACCEPTED
        and row.partner.identification == partner
        and set(row.judgement.statuses) == {row.status}
        and row not in own
    )
    interchanges = messages = 0
    for row in rows:
        if count := sum(each.type == kind for each in row.sent.headings):
            yield row
            interchanges, messages = interchanges + 1, messages + count
            if interchanges == _MOST_INTERCHANGES or messages >= _ENOUGH_MESSAGES:
                return


def _documents(rows: list[Row], loader: Loader, progress: Progress) -> Iterator[Document]:
    """Each with only the row's interchange. A precedent that is out of reach is no loss."""
    for row in tracked(rows, progress, 1):
        with suppress(InputError):
            loaded, interchange = loader.subject(row.sent)
            yield replace(loaded.document, interchanges=[interchange])
