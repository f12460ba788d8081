"""From the paths on a command line to documents."""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from contrl_viewer.answers.reading import is_only_words
from contrl_viewer.contrl.reader import contrl_share
from contrl_viewer.diagnose.diagnosis import History
from contrl_viewer.diagnose.pairing.files import (
    CaseFiles,
    are_meant_as_pair,
    belong_together,
    pair_up,
    sort_out,
    summary,
    usable,
    without_quotes,
)
from contrl_viewer.directory.library import Library
from contrl_viewer.edifact.document import Contents, Document, read_again, read_contents, stamp_of
from contrl_viewer.errors import InputError
from contrl_viewer.wording import listed, sentences, shortened

_CHOICES_SHOWN = 12


def add_history_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--history",
        type=Path,
        action="append",
        default=[],
        metavar="FOLDER",
        help="a folder of sent files or answers, to complete the case and to learn from",
    )


def require_reachable(away: Mapping[str, str]) -> None:
    if away:
        raise InputError(
            sentences(*(f"{path} cannot be reached: {cause}." for path, cause in away.items()))
        )


def with_history(
    files: CaseFiles, folders: list[Path], library: Library
) -> tuple[CaseFiles, History, list[str]]:
    """With what the folders add, and notes on that."""
    if not folders:
        return files, History(), []
    from contrl_viewer.overview.history import look_up  # here, to keep other runs short

    known = look_up(files, folders, library)
    require_reachable(known.away)
    if known.rivals:
        raise InputError(f"{known.rivals_note} Give the one that you mean too.")
    added = [f"“{each.location}”" for each in known.files.documents if each not in files.documents]
    notes = [f"From the history: {listed(added)}."] if added else []
    notes += [
        f"Interchange {shortened(each.reference)}: {note}"
        for each in known.rows
        if (note := known.note_on(each))
    ]
    return known.files, known.history, notes


def read_case(paths: list[Path], encoding: str | None, *, needs_answer: bool = True) -> CaseFiles:
    """The subject, if it is there, and its answers. The encoding is the subject's."""
    contents = _read_all(paths, encoding)
    given = [*map(usable, contents)]
    problems = [
        problem for each in contents if each.documents or each.problems for problem in each.notes
    ]
    try:
        subject, answers = _one_case(given)
    except InputError as error:
        raise InputError(sentences(str(error), *problems)) from error
    if not answers:
        assert subject is not None
        if not needs_answer:
            return CaseFiles(read_again(subject, encoding) if encoding else subject)
        text = (
            f"{subject.name} is no CONTRL or other answer. Give its answer too, or use “contrl "
            f"check”."
        )
        raise InputError(sentences(text, *problems))
    if not any(
        belong_together(subject, each)
        if subject and is_only_words(each)
        else not is_only_words(each)
        for each in answers
    ):
        unrelated = f"It quotes nothing from {subject.name} either." if subject else ""
        if refusal := sentences(*(each.refusal for each in contents)):
            raise InputError(sentences(refusal, unrelated))
    read = read_again(subject, encoding) if subject and subject.encoding != encoding else subject
    first, *others = (
        read if read and each is subject else read_again(each, None) if each.encoding else each
        for each in answers
    )
    noted = replace(first, notes=first.notes + problems)
    return CaseFiles(noted if read is first else read, (noted, *others))


def read_subject(path: Path, encoding: str | None = None) -> Document:
    """Where a wrapper holds a subject and its CONTRL, the subject."""
    contents = read_contents(path, encoding)
    documents = contents.documents
    if documents[1:]:
        documents = [each for each in without_quotes(documents) if contrl_share(each) < 1]
    return replace(contents, documents=documents or contents.documents).sole()


def _read_all(paths: list[Path], encoding: str | None) -> list[Contents]:
    """The smaller file first: if that is the CONTRL, the subject need be read only once."""
    if not encoding:
        return [read_contents(path, or_texts=True) for path in paths]
    found: dict[Path, Contents] = {}
    has_contrl = False
    for path in sorted(paths, key=lambda each: stamp_of(each) or (0, 0)):
        found[path] = read_contents(path, encoding if has_contrl else None, or_texts=True)
        has_contrl = any(map(contrl_share, found[path].documents))
    return [found[path] for path in paths]


def _one_case(given: list[list[Document]]) -> CaseFiles:
    documents = [document for each in given for document in each]
    if len(documents) == 1 or are_meant_as_pair(documents) or len(documents) == len(given) == 2:
        return sort_out(documents)
    found = pair_up(documents)
    cases = [each for each in found if each.subject and each.answers]
    # Whoever gives two files means one from each.
    cases = [
        each
        for each in cases
        if len(given) == 2
        and any((each.subject in given[0]) != (one in given[0]) for one in each.answers)
    ] or cases
    strays = tuple(
        one for each in found if not each.subject for one in each.answers if not is_only_words(one)
    )
    if len(cases) == 1:
        subject, (first, *others) = cases[0]
        unanswered = [
            each.subject.name
            for each in found
            if each.subject and not (each.answers or each.subject.member)
        ]
        if unanswered and first is not subject:
            first = replace(
                first, notes=[*first.notes, f"It does not answer {listed(unanswered, 'or')}."]
            )
        return CaseFiles(subject, (first, *others, *strays))
    if cases:
        problem = f"There are {len(cases):,} pairs of a subject and its answer. Name one"
        choices = [" with ".join(f"“{one.location}”" for one in each.documents) for each in cases]
    else:
        problem = "No subject and answer in there belong together. Name what to read"
        choices = [
            f"“{each.location}” ({summary(each.interchanges[0])})"
            for each in documents
            if not each.is_text
        ]
        if strays and not any(each.subject for each in found):
            return CaseFiles(None, strays)
    raise InputError(f"{problem}: {listed(choices, 'or', _CHOICES_SHOWN)}.")
