"""Findings as plain text, for a terminal, a ticket or a mail."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.diagnose.words.titles import title_for
from contrl_viewer.export.blocks import (
    Block,
    Limits,
    advice_blocks,
    documents_line,
    lists_documents,
    segments_line,
)
from contrl_viewer.export.content import Content, told
from contrl_viewer.export.excerpt import Excerpt
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import counted, sentences, visible

_WIDTH = 96
_LIMITS = Limits(documents=50)
_CAUSES_SUMMARISED, _CAUSES_NAMED, _DOCUMENTS_SUMMARISED = 5, 15, 5


def content_text(content: Content, progress: Progress = unwatched) -> str:
    blocks = []
    for section in content.sections:
        blocks.append(
            "\n".join(
                [
                    visible(section.headline),
                    *_wrapped(section.summary, ""),
                    *(visible(f"  {each}") for each in section.answers),
                ]
            )
        )
        titles = [f"{n}. {section.label_of(each)}" for n, each in enumerate(section.causes, 1)]
        if len(titles) > 1:
            blocks.append("\n".join(visible(f"  {title}") for title in titles))
        for title, cause in zip(titles, tracked(section.causes, progress, 1), strict=True):
            heading = visible(title if titles[1:] else section.label_of(cause))
            parts = []
            for part in content.parts_of(cause, _LIMITS):
                progress(0.5)
                parts.append(_lines(part))
            blocks.append(f"{heading}\n" + ("\n\n" if parts[2:] else "\n").join(parts))
    if content.notes:
        notes = (line for note in content.notes for line in _wrapped(note, "  - "))
        blocks.append("\n".join(["Notes", *notes]))
    return "\n\n".join(blocks) + "\n"


def summary_text(content: Content) -> str:
    """A few lines for a mail."""
    blocks = []
    for section in content.sections:
        lines = [f"{section.headline}.", section.summary, *section.answers]
        causes = [each for each in section.causes if not each.tolerated]
        for cause in causes[:_CAUSES_SUMMARISED]:
            is_listed = lists_documents(cause)
            documents = (
                f" – {documents_line(cause.reported, _DOCUMENTS_SUMMARISED)}" if is_listed else ""
            )
            start = (
                "For example: "
                if is_listed and cause.findings[1:] and cause.example.has_reason
                else ""
            )
            lines.append(f"- {section.label_of(cause)}{documents}.")
            segments = f"It is in {names}." if (names := segments_line(cause)) else ""
            lines.append(f"  {sentences(start + cause.explanation, segments)}")
        rest = causes[_CAUSES_SUMMARISED:_CAUSES_NAMED]
        lines += [f"- {section.label_of(each)}." for each in rest]
        if (more := len(causes) - _CAUSES_NAMED) > 0:
            lines.append(f"- And {counted(more, 'further cause')}.")
        blocks.append("\n".join(map(visible, filter(None, lines))))
    return "\n\n".join(blocks) + "\n"


def finding_text(finding: Finding, finer: Finding | None = None) -> str:
    shown = finer or finding
    lines = _lines([*told(finding, shown), *advice_blocks(finding, shown)])
    return f"{visible(title_for(shown))}\n{lines}"


def _lines(blocks: Iterable[Block | Excerpt]) -> str:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Excerpt):
            lines += _underlined(block)
        else:
            lines += _wrapped(sentences(block.label and f"{block.label}:", block.text), "  ")
            lines += (visible(f"    {each}") for each in block.lines)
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
