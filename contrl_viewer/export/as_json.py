"""Findings as the documented JSON, written piece by piece so that it is never all in memory."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from json.encoder import encode_basestring_ascii

from contrl_viewer.diagnose.diagnosis import Diagnosis
from contrl_viewer.diagnose.finding import Finding, Numbers
from contrl_viewer.diagnose.outcome import Outcome
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.place import Place
from contrl_viewer.wording import is_undecodable

SCHEMA = 1
_BATCH = 2000
_REFERENCE = '{"reference": '


def diagnosis_json(diagnosis: Diagnosis) -> Iterator[str]:
    documents = {"subject": diagnosis.subject, "contrl": next(iter(diagnosis.answer_files), None)}
    sources = {role: json_safe(each.origin) if each else None for role, each in documents.items()}
    fields = {
        "schema": SCHEMA,
        "notes": [*filter(None, [diagnosis.unanswered_note]), *diagnosis.notes],
        "sources": sources,
    }
    yield _opened(fields) + ', "reports": ['
    for index, outcome in enumerate(part for each in diagnosis.applied for part in each.parts):
        yield (",\n" if index else "\n") + _opened(_outcome_fields(outcome)) + ', "messages": '
        yield from _array(_messages(outcome))
        yield ', "findings": '
        yield from _findings(outcome.findings, diagnosis.subject)
        yield ', "causes": '
        yield from _array(_causes(outcome, diagnosis.subject))
        yield "}"
    yield '], "subjects": ['
    for index, outcome in enumerate(each for each in diagnosis.applied if each.subject):
        yield (",\n" if index else "\n") + _opened(_subject_fields(outcome)) + ', "messages": '
        yield from _array(_messages(outcome)) if outcome.several else ["null"]
        yield "}"
    yield "]}\n"


def check_json(
    document: Document, findings: Sequence[Finding], unchecked: list[str]
) -> Iterator[str]:
    fields = {"schema": SCHEMA, "notes": document.notes + unchecked, "unchecked": unchecked}
    yield _opened(fields) + ', "findings": '
    yield from _findings([each for each in findings if not each.is_warning], document)
    yield ', "warnings": '
    yield from _findings([each for each in findings if each.is_warning], document)
    yield "}\n"


def _opened(fields: dict[str, object]) -> str:
    return json.dumps(fields)[:-1]


def _array(items: Iterable[str]) -> Iterator[str]:
    separator = "[\n"
    for item in items:
        yield separator + item
        separator = ",\n"
    yield "[]" if separator == "[\n" else "]"


def json_safe(text: str | None) -> str | None:
    """JSON has no way to hold a byte that is not a character."""
    if text is None or text.isascii():
        return text
    return "".join("\ufffd" if is_undecodable(each) else each for each in text)


def _subject_fields(outcome: Outcome) -> dict[str, object]:
    reference = json_safe(outcome.subject.reference) if outcome.subject else None
    return {
        "reference": reference or None,
        "verdict": outcome.verdict,
        "headline": outcome.headline,
    }


def _outcome_fields(outcome: Outcome) -> dict[str, object]:
    answer, root = outcome.answer, outcome.answer.root
    sender, recipient = root.parties
    return {
        "kind": answer.kind,
        "match": outcome.match.kind if outcome.match else None,
        "verdict": outcome.verdict,
        "headline": outcome.headline,
        "reference": json_safe(root.reference) or None,
        "sender": json_safe(sender.identification) or None,
        "recipient": json_safe(recipient.identification) or None,
        "action": json_safe(answer.root.action) or None,
        "profile": answer.profile or None,
        "element_counting": outcome.counting.elements,
        "missing_segment": outcome.counting.missing,
    }


def _messages(outcome: Outcome) -> Iterator[str]:
    subject, statuses = outcome.subject, outcome.statuses
    if subject is None or statuses is None:
        return
    groups: list[str | None] = [None] * subject.message_count
    for group in subject.groups:
        groups[group.first_message : group.message_indexes.stop] = [
            group.reference
        ] * group.message_count

    # Neighbours mostly differ in nothing but their reference, so each run is joined at once.
    start = 0
    for (message_type, group_name, standing), run in groupby(
        zip(subject.types, groups, statuses.messages, strict=True)
    ):
        fields = {"type": json_safe(message_type) or None, "group": json_safe(group_name)}
        rest = (
            ", "
            + json.dumps({**fields, "explicit": standing.is_explicit, "status": standing.status})[
                1:
            ]
        )
        end = start + sum(map(bool, run))
        for first in range(start, end, _BATCH):
            references = subject.references[first : min(first + _BATCH, end)]
            if not "".join(references).isascii():
                references = [json_safe(each) or "" for each in references]
            yield (
                _REFERENCE
                + f"{rest},\n{_REFERENCE}".join(map(encode_basestring_ascii, references))
                + rest
            )
        start = end


def _causes(outcome: Outcome, document: Document | None) -> Iterator[str]:
    indexes: dict[Finding, int] = {finding: index for index, finding in enumerate(outcome.findings)}
    for cause in outcome.causes:
        example = cause.example
        place = example.anchor if example.is_located else None
        yield json.dumps(
            {
                "title": cause.title,
                "explanation": cause.explanation,
                "ours": cause.is_ours,
                "messages": cause.message_count,
                "unreported": len(cause.unreported),
                "tolerated": cause.tolerated,
                "findings": [indexes[each] for each in cause.findings if each in indexes],
                **_position(Numbers.of(place) if place else example.numbers, place, document),
            }
        )


def _findings(findings: Sequence[Finding], document: Document | None) -> Iterator[str]:
    return _array(json.dumps(_finding_fields(finding, document)) for finding in findings)


def _finding_fields(finding: Finding, document: Document | None) -> dict[str, object]:
    place = finding.place
    spec = finding.spec if place else None
    alternatives = [
        _position(Numbers.of(each.place), each.place, document) for each in finding.alternatives
    ]
    has_candidates = bool(finding.location.candidates)
    return {
        "level": finding.level,
        "code": json_safe(finding.code) or None,
        "title": finding.title,
        "explanation": finding.explanation,
        "meaning": finding.meaning,
        "advice": finding.advice,
        "free_text": json_safe(" ".join(finding.free_texts)) or None,
        "resolution": finding.location.resolution,
        "confirmed": finding.is_confirmed,
        "document": json_safe(finding.document) or None,
        **_position(finding.numbers, place, document),
        "element_id": spec.id if spec else None,
        "value": json_safe(place.value) if place else None,
        "candidates": alternatives if has_candidates else [],
        "alternatives": [] if has_candidates else alternatives,
        "guide": _guide(finding),
    }


def _guide(finding: Finding) -> dict[str, object] | None:
    if (found := finding.guide) is None:
        return None
    row = found.passages[0].row
    return {
        "name": json_safe(found.guide.name),
        "pages": found.table_pages,
        "match": found.match,
        "row_page": row.page if row else None,
        "text": row.text if row else None,
    }


def _position(
    numbers: Numbers, place: Place | None, document: Document | None
) -> dict[str, object]:
    start, end = document.saved_span(place.span) if document and place else (None, None)
    return {
        "group": json_safe(numbers.group),
        "message": json_safe(numbers.message),
        "segment": numbers.segment,
        "tag": json_safe(numbers.tag),
        "element": numbers.element,
        "component": numbers.component,
        "occurrence": numbers.occurrence,
        "start": start,
        "end": end,
    }
