"""From the paths on a command line to documents."""

from dataclasses import replace
from pathlib import Path

from contrl_viewer.contrl.reader import contrl_share
from contrl_viewer.diagnose.pairing.files import (
    Pair,
    are_meant_as_pair,
    pair_up,
    sort_out,
    summary,
    without_quotes,
)
from contrl_viewer.edifact.document import (
    Contents,
    Document,
    read_again,
    read_contents,
    stamp_of,
)
from contrl_viewer.errors import InputError
from contrl_viewer.wording import listed, sentences

_CHOICES_SHOWN = 12


def read_pair(paths: list[Path], encoding: str | None) -> tuple[Document | None, Document]:
    """The subject, if it is there, and the CONTRL. The encoding is the subject's."""
    contents = _read_all(paths, encoding)
    problems = [problem for each in contents for problem in each.notes]
    try:
        subject, contrl_file = _one_pair([without_quotes(each.documents) for each in contents])
    except InputError as error:
        raise InputError(sentences(str(error), *problems)) from error
    if contrl_file is None:
        assert subject is not None
        text = f"{subject.name} is no CONTRL. Give its CONTRL too, or use “contrl check”."
        raise InputError(sentences(text, *problems))
    if subject and subject.encoding != encoding:
        subject = read_again(subject, encoding)
    if contrl_file.encoding and contrl_file is not subject:
        contrl_file = read_again(contrl_file, None)
    noted = replace(contrl_file, notes=contrl_file.notes + problems)
    return noted if subject is contrl_file else subject, noted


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
        return [read_contents(path) for path in paths]
    found: dict[Path, Contents] = {}
    has_contrl = False
    for path in sorted(paths, key=lambda each: stamp_of(each) or (0, 0)):
        found[path] = read_contents(path, encoding if has_contrl else None)
        has_contrl = any(map(contrl_share, found[path].documents))
    return [found[path] for path in paths]


def _one_pair(given: list[list[Document]]) -> Pair:
    documents = [document for each in given for document in each]
    if len(documents) == len(given) or are_meant_as_pair(documents):
        return sort_out(documents)
    pairs = [(subject, contrl) for subject, contrl in pair_up(documents) if subject and contrl]
    # Whoever gives two files means one from each.
    pairs = [pair for pair in pairs if (pair[0] in given[0]) != (pair[1] in given[0])] or pairs
    if len(pairs) == 1:
        return pairs[0]
    if pairs:
        problem = f"There are {len(pairs):,} pairs of a subject and its CONTRL. Name one"
        choices = [f"“{subject.location}” with “{contrl.location}”" for subject, contrl in pairs]
    else:
        problem = "No subject and CONTRL in there belong together. Name what to read"
        choices = [f"“{each.location}” ({summary(each.interchanges[0])})" for each in documents]
    raise InputError(f"{problem}: {listed(choices, 'or', _CHOICES_SHOWN)}.")
