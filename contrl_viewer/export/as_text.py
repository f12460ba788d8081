"""Findings as plain text, for a terminal, a ticket or a mail."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.export.content import (
    Content,
    Labelled,
    cause_paragraphs,
    code_paragraphs,
    documents_line,
    finding_paragraphs,
    lists_documents,
    location_line,
    segments_line,
)
from contrl_viewer.export.excerpt import Excerpt, finding_excerpt
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import counted, sentences, shortened, visible

_WIDTH = 96
_DOCUMENTS_SHOWN = 50
_CAUSES_SUMMARISED, _CAUSES_NAMED, _DOCUMENTS_SUMMARISED = 5, 15, 5


def content_text(content: Content, progress: Progress = unwatched) -> str:
    blocks = []
    for section in content.sections:
        blocks.append("\n".join([visible(section.headline), *_wrapped(section.summary, "")]))
        titles = [f"{n}. {section.label_of(each)}" for n, each in enumerate(section.causes, 1)]
        if len(titles) > 1:
            blocks.append("\n".join(visible(f"  {title}") for title in titles))
        for title, cause in zip(titles, tracked(section.causes, progress, 1), strict=True):
            heading = visible(title if titles[1:] else section.label_of(cause))
            findings = tracked(content.findings_of(cause), lambda _share: progress(0.5))
            texts = ["\n".join(_finding_lines(each, "  ")) for each in findings]
            closing = _paragraph_lines(
                cause_paragraphs(cause, _DOCUMENTS_SHOWN, shows_all=content.shows_all)
            )
            joint = "\n\n" if texts[1:] else "\n"
            blocks.append(f"{heading}\n{joint.join([*texts, closing])}")
    if content.notes:
        notes = (line for note in content.notes for line in _wrapped(note, "  - "))
        blocks.append("\n".join(["Notes", *notes]))
    return "\n\n".join(blocks) + "\n"


def summary_text(content: Content) -> str:
    """A few lines for a mail."""
    blocks = []
    for section in content.sections:
        lines = [f"{section.headline}.", section.summary]
        for cause in section.causes[:_CAUSES_SUMMARISED]:
            is_listed = lists_documents(cause)
            documents = (
                f" – {documents_line(cause.reported, _DOCUMENTS_SUMMARISED)}" if is_listed else ""
            )
            start = (
                "For example: "
                if is_listed and cause.findings[1:] and cause.example.has_reason
                else ""
            )
            doubt = cause.example.certainty if not cause.example.is_confirmed else ""
            lines.append(f"- {section.label_of(cause)}{documents}.")
            segments = f"It is in {names}." if (names := segments_line(cause)) else ""
            lines.append(f"  {sentences(start + cause.explanation, doubt, segments)}")
        rest = section.causes[_CAUSES_SUMMARISED:_CAUSES_NAMED]
        lines += [f"- {section.label_of(each)}." for each in rest]
        if (more := len(section.causes) - _CAUSES_NAMED) > 0:
            lines.append(f"- And {counted(more, 'further cause')}.")
        blocks.append("\n".join(map(visible, filter(None, lines))))
    return "\n\n".join(blocks) + "\n"


def finding_text(finding: Finding) -> str:
    return "\n".join([*_finding_lines(finding, ""), _paragraph_lines(code_paragraphs(finding))])


def _finding_lines(finding: Finding, indent: str) -> Iterator[str]:
    if finding.code:
        severity = "Warning" if finding.is_warning and finding.is_ours else "Error"
        yield visible(f"{indent}{severity} {shortened(finding.code, 12)}: {finding.title}")
    elif not indent:
        yield finding.title
    yield visible(f"  {location_line(finding)}")
    if excerpt := finding_excerpt(finding):
        yield from _underlined(excerpt)
    if finding.location is not NO_SUBJECT or not indent:  # the summary has said that
        yield from _wrapped(finding.explanation, "  ")
    yield from _wrapped(finding.certainty, "  ")
    if paragraphs := _paragraph_lines(finding_paragraphs(finding)):
        yield paragraphs


def _paragraph_lines(paragraphs: Iterable[Labelled]) -> str:
    lines = []
    for label, text in paragraphs:
        if isinstance(text, str):
            lines += _wrapped(f"{label}: {text}" if label else text, "  ")
        else:
            lines += [f"  {label}:", *(visible(f"    {each}") for each in text)]
    return "\n".join(lines)


def _underlined(excerpt: Excerpt) -> Iterator[str]:
    gutter = f"{excerpt.position or '':>6}"
    yield f"{gutter} | {excerpt.before}{excerpt.marked}{excerpt.after}"
    carets = "^" * _columns(excerpt.marked) or "^ nothing here"
    yield f"{' ' * len(gutter)} | {' ' * _columns(excerpt.before)}{carets}"


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def _wrapped(text: str, indent: str) -> list[str]:
    text = visible(text)
    if len(indent + text) <= _WIDTH:
        return [indent + text] if text else []
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=" " * len(indent),
        break_long_words=False,
        break_on_hyphens=False,
    )
