"""Telling the subject from its CONTRL among the files that were given."""

from contrl_viewer.contrl.reader import contrl_share, holds_only_contrls, read_contrls
from contrl_viewer.diagnose.pairing.matching import Matcher, describe
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.envelope import Interchange
from contrl_viewer.errors import InputError
from contrl_viewer.wording import listed, shortened

Pair = tuple[Document | None, Document | None]
"""A subject and its CONTRL. Either may be lacking, and one document may be both."""


def sort_out(documents: list[Document]) -> Pair:
    """The subject and the CONTRL, whichever order they came in."""
    if len(documents) == 1:
        document = documents[0]
        if not contrl_share(document):
            return document, None
        matcher = Matcher(document.interchanges)
        if not matcher.subjects:
            return None, document
        # A mail may hold both; a CONTRL among other messages usually answers something else.
        holds_both = any(map(holds_only_contrls, document.interchanges))
        return document, document if holds_both else None
    subject, contrl_file = sorted(documents, key=contrl_share)
    if not contrl_share(contrl_file):
        raise InputError(_no_contrl(documents))
    if contrl_share(subject) and _matches(subject, contrl_file) > _matches(contrl_file, subject):
        return contrl_file, subject
    return subject, contrl_file


def are_meant_as_pair(documents: list[Document]) -> bool:
    """Two files that the user picked, or a wrapper's one subject and one CONTRL."""
    return len(documents) == 2 and (
        documents[0].path != documents[1].path
        or bool(contrl_share(documents[0])) != bool(contrl_share(documents[1]))
    )


def without_quotes(documents: list[Document]) -> list[Document]:
    """Of the documents in one wrapper, drops segments that only quote a file beside them."""
    if len(documents) == 1:
        return documents
    has_contrl = any(contrl_share(each) for each in documents if not each.is_excerpt)
    return [
        each for each in documents if not each.is_excerpt or (contrl_share(each) and not has_contrl)
    ] or documents


def pair_up(documents: list[Document]) -> list[Pair]:
    """Each CONTRL with every subject that fits it best, or alone; then the other subjects."""
    singles = [sort_out([each]) for each in _distinct(documents)]
    subjects = [subject for subject, _ in singles if subject]
    holders = {interchange: each for each in subjects for interchange in each.interchanges}
    matcher = Matcher(list(holders))
    pairs: list[Pair] = []
    for itself, contrl_file in singles:
        if contrl_file:
            fitting = [holders[each] for each in _answered(contrl_file, matcher)]
            chosen = [itself] if itself in fitting or not fitting else dict.fromkeys(fitting)
            pairs += [(subject, contrl_file) for subject in chosen]
    used = {subject for subject, _ in pairs}
    return pairs + [(each, None) for each in subjects if each not in used]


def _distinct(documents: list[Document]) -> list[Document]:
    """A wrapper's copy of a file that is also there by itself, or in another, adds no choice."""
    kept = {each.source.data: each for each in reversed(documents) if each.origin}
    kept |= {each.source.data: each for each in documents if kept and not each.origin}
    return [each for each in documents if not each.origin or kept[each.source.data] is each]


def _answered(contrl_file: Document, matcher: Matcher) -> list[Interchange]:
    try:
        matches = map(matcher.match, read_contrls(contrl_file))
    except InputError:
        return []
    return [interchange for match in matches if match for interchange in match.interchanges]


def summary(interchange: Interchange) -> str:
    """What tells it from the others in a list of choices, the most telling first."""
    kinds = listed([*map(shortened, filter(None, dict.fromkeys(interchange.types)))], limit=3)
    return ", ".join(filter(None, [interchange.prepared, kinds, describe(interchange)]))


def belong_together(subject: Document, contrl_file: Document) -> bool:
    return bool(_answered(contrl_file, Matcher(subject.interchanges)))


def _matches(contrl_file: Document, subject: Document) -> int:
    matcher = Matcher(subject.interchanges)
    return sum(map(matcher.names, read_contrls(contrl_file)))


def _no_contrl(documents: list[Document]) -> str:
    held = [
        f"{each.name} holds {listed([*map(shortened, each.message_types())]) or 'no messages'}"
        for each in documents
    ]
    text = f"Neither file is a CONTRL: {listed(held)}."
    if any("APERAK" in each.message_types() for each in documents):
        text += (
            " An APERAK reports business errors. Even where it names a place,"
            " only a CONTRL can be applied here."
        )
    return text
