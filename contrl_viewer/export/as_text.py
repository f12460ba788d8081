"""Findings as plain text, for a terminal, a ticket or a mail."""

import textwrap
import unicodedata
from collections.abc import Iterator

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.export.content import Content, location_line, paragraphs
from contrl_viewer.export.excerpt import Excerpt, excerpt_of
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import visible

_WIDTH = 96


def content_text(content: Content, progress: Progress = unwatched) -> str:
    blocks = []
    for section in content.sections:
        blocks.append("\n".join([visible(section.headline), *_wrapped(section.summary, "")]))
        blocks += map(finding_text, tracked(section.findings, progress))
    if content.notes:
        notes = (line for note in content.notes for line in _wrapped(note, "  - "))
        blocks.append("\n".join(["Notes", *notes]))
    return "\n\n".join(blocks) + "\n"


def finding_text(finding: Finding) -> str:
    return "\n".join(_finding_lines(finding))


def _finding_lines(finding: Finding) -> Iterator[str]:
    severity = "Warning" if finding.is_warning and finding.is_ours else "Error"
    yield visible(f"{severity} {finding.code}".rstrip()[:24] + f": {finding.title}")
    yield visible(f"  {location_line(finding)}")
    if finding.place and (excerpt := excerpt_of(finding.place)):
        yield from _underlined(excerpt)
    yield from _wrapped(finding.explanation, "  ")
    for label, text in paragraphs(finding):
        yield from _wrapped(f"{label}: {text}", "  ")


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
