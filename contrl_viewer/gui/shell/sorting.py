"""Reading what was opened, and sorting it into cases, files for an overview, and guides."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from pathlib import Path

from contrl_viewer.answers.reading import answer_share, is_only_words
from contrl_viewer.diagnose.pairing.files import (
    CaseFiles,
    are_meant_as_pair,
    belong_together,
    pair_up,
    sort_out,
    subject_of,
    usable,
)
from contrl_viewer.edifact.document import Contents, Document, read_contents
from contrl_viewer.errors import InputError
from contrl_viewer.gui.dialogs.directories import import_files
from contrl_viewer.progress import Progress, nth_stage
from contrl_viewer.wording import listed, sentences

_OPENED_AT_ONCE = 20

Reading = Callable[[Progress], Contents]


@dataclass
class Intake:
    cases: list[CaseFiles] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)
    listed: list[Path] = field(default_factory=list)  # files for an overview
    held: list[Document] = field(default_factory=list)  # likewise, but without a path
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    has_imported: bool = False
    pdfs: list[Path] = field(default_factory=list)  # guides, of which the user must say whose


def take_in(
    items: Sequence[Path | Reading],
    waiting: list[Document],
    subjects: list[Document],
    progress: Progress,
) -> Intake:
    """`waiting` are the current tab's answers, if it lacks their subject; `subjects` are open."""
    from contrl_viewer.directory.importing import is_directory_or_guide, is_pdf  # slow to import

    intake, documents = Intake(), []
    refusals: dict[Document, str] = {}
    for done, item in enumerate(items):
        share = nth_stage(progress, done, len(items))
        if isinstance(item, Path) and os.path.isdir(item):  # noqa: PTH112 (it never raises)
            intake.folders.append(item)
            continue
        if isinstance(item, Path) and is_pdf(item):
            intake.pdfs += [item] * (len(items) <= _OPENED_AT_ONCE)
            continue
        if isinstance(item, Path) and is_directory_or_guide(item):
            imported, problems = import_files([item], share)
            intake.remarks += imported
            intake.has_imported |= bool(imported)
            intake.problems += problems
            continue
        if isinstance(item, Path) and len(items) > _OPENED_AT_ONCE:
            intake.listed.append(item)
            continue
        try:
            contents = (
                read_contents(item, None, share, or_texts=True)
                if isinstance(item, Path)
                else item(share)
            )
        except InputError as error:
            intake.problems.append(str(error))
            continue
        found = _noted(usable(contents), contents.notes if contents.documents else [])
        documents += found
        refusals |= dict.fromkeys(found, contents.refusal)
        intake.remarks += contents.notes[len(contents.problems) :] if contents.documents else []
        intake.problems += contents.problems
    others = [each for each in (*documents, *subjects) if not each.is_excerpt]
    for text in [each for each in documents if each.is_text and is_only_words(each)]:
        if not any(belong_together(each, text) for each in others):
            documents.remove(text)
            hint = "It quotes nothing from what is open either." if others else ""
            intake.problems.append(sentences(refusals[text] or f"{text.name} is no answer.", hint))
    if are_meant_as_pair(documents):
        try:
            intake.cases = _joined([sort_out(documents)], subjects)
        except InputError as error:
            intake.problems.append(f"{error} Each is shown alone.")
    if not intake.cases:
        _arrange(intake, _joined(pair_up(documents), subjects), waiting, subjects)
    return intake


def _joined(cases: list[CaseFiles], subjects: list[Document]) -> list[CaseFiles]:
    """Lone answers go to the open subject that they are about."""
    answers: dict[Document, tuple[Document, ...]] = {}
    others = []
    for case in cases:
        is_lone = not case.subject or (not case.answers and is_only_words(case.subject))
        found = {each: subject_of(each, subjects) for each in case.documents if is_lone}
        for answer, subject in found.items():
            if subject:
                answers[subject] = (*answers.get(subject, ()), answer)
        if not any(found.values()):
            others.append(case)
        elif left := tuple(answer for answer, subject in found.items() if not subject):
            others.append(CaseFiles(None, left))
    return [*starmap(CaseFiles, answers.items()), *others]


def _noted(documents: list[Document], notes: list[str]) -> list[Document]:
    """What was not read stays among the notes of the tab, and there only once."""
    if not notes:
        return documents
    bearers = set(filter(answer_share, documents)) or set(documents)
    return [
        replace(each, notes=each.notes + notes) if each in bearers else each for each in documents
    ]


def _arrange(
    intake: Intake, cases: list[CaseFiles], waiting: list[Document], subjects_open: list[Document]
) -> None:
    """One case opens by itself, and several make an overview."""
    documents = [document for each in cases for document in each.documents]
    if waiting and cases[1:] and len({each.path for each in documents}) == 1:
        subjects = [each.subject for each in pair_up([*waiting, *documents]) if all(each)]
        cases = [each for each in cases if each.subject in subjects and not each.answers] or cases
    # An answer that has joined an open subject stays there, and only whole files make rows.
    rows = [each for each in cases if each.subject not in subjects_open and _suits_overview(each)]
    if rows[1:]:
        documents = [*dict.fromkeys(one for each in rows for one in each.documents)]
        intake.listed += (each.path for each in documents if each.path)
        intake.held += (each for each in documents if not each.path)
        cases = [each for each in cases if each not in rows]
    intake.cases = cases[:_OPENED_AT_ONCE]
    if left := [each.documents[0].name for each in cases[_OPENED_AT_ONCE:]]:
        intake.remarks.append(f"Not opened, since they are many: {listed(left)}.")


def _suits_overview(case: CaseFiles) -> bool:
    is_whole = case.subject is None or any(each.header for each in case.subject.interchanges)
    return is_whole and not any(map(is_only_words, case.answers))
