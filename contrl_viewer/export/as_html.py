"""Findings as one self-contained page. It keeps to the HTML that Qt can also print as a PDF."""

import html
from collections.abc import Iterable, Iterator

from contrl_viewer import __version__
from contrl_viewer.diagnose.finding import Finding
from contrl_viewer.export.content import (
    Content,
    Labelled,
    cause_paragraphs,
    finding_paragraphs,
    location_line,
)
from contrl_viewer.export.excerpt import Excerpt, finding_excerpt
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import listed, visible

_DOCUMENTS_SHOWN = 1000
STYLE = """
body { font-family: system-ui, sans-serif; color: #1f2328; background: #fff; line-height: 135%;
       max-width: 54em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: x-large; margin: 24px 0 4px 0; }
h2 { font-size: large; margin: 22px 0 2px 0; }
p, li { margin: 4px 0; }
p.lines { margin: 0 0 4px 20px; white-space: pre-wrap; }
pre { font-family: 'DejaVu Sans Mono', Consolas, Menlo, monospace; font-size: small;
      background: #f3f4f6; padding: 8px; margin: 8px 0; white-space: pre-wrap;
      overflow-wrap: anywhere; }
.bad { color: #b3261e; } .good { color: #17692f; } .quiet { color: #59636e; }
.mark { background: #ffd7d3; color: #8c1009; font-weight: bold; text-decoration: underline; }
"""


def escaped(text: str) -> str:
    return html.escape(visible(text))


def content_html(content: Content, progress: Progress = unwatched) -> str:
    return "\n".join(_page(content, progress)) + "\n"


def _page(content: Content, progress: Progress) -> Iterator[str]:
    title = content.sections[0].headline if content.sections else "CONTRL report"
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield (
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
        "style-src 'unsafe-inline'\">"
    )
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escaped(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>"
    yield from blocks(content, progress)
    yield "</body>\n</html>"


def blocks(content: Content, progress: Progress) -> Iterator[str]:
    """The body, in pieces that should each stay together on a printed page."""
    for section in content.sections:
        headline = f'<h1 class="{section.tone}">{escaped(section.headline)}</h1>'
        heading = f'{headline}\n<p class="quiet">{escaped(section.summary)}</p>\n'
        if len(section.causes) > 1:
            items = (f"<li>{escaped(section.label_of(each))}</li>" for each in section.causes)
            heading += f"<ol>{''.join(items)}</ol>"
        if len(section.causes) != 1:
            yield heading
            heading = ""
        for number, cause in enumerate(tracked(section.causes, progress, every=1), 1):
            title = f"{number}. " * (len(section.causes) > 1) + section.label_of(cause)
            heading += f"<h2>{escaped(title)}</h2>\n"
            for finding in tracked(content.findings_of(cause), lambda _share: progress(0.5), 1):
                yield heading + "\n".join(_finding(finding))
                heading = ""
            closing = cause_paragraphs(cause, _DOCUMENTS_SHOWN, shows_all=content.shows_all)
            yield heading + "\n".join(_paragraphs(closing))
            heading = ""
    for index, note in enumerate(content.notes):
        yield ("" if index else "<h2>Notes</h2>\n") + f"<p>{escaped(note)}</p>"
    source = f"From {listed(content.files)}, by CONTRL Viewer {__version__}. Passwords are masked."
    yield f'<hr>\n<p class="quiet">{escaped(source)}</p>'


def _finding(finding: Finding) -> Iterator[str]:
    code = f"Code {finding.heading}. " if finding.code else ""
    yield f'<p class="quiet">{escaped(code + location_line(finding))}</p>'
    if excerpt := finding_excerpt(finding):
        yield _excerpt(excerpt)
    yield f"<p>{escaped(finding.explanation)}</p>"
    if certainty := finding.certainty:
        yield f'<p class="quiet">{escaped(certainty)}</p>'
    yield from _paragraphs(finding_paragraphs(finding))


def _paragraphs(labelled: Iterable[Labelled]) -> Iterator[str]:
    for label, text in labelled:
        start = f"<p><b>{escaped(label)}:</b> " if label else "<p>"
        if isinstance(text, str):
            yield f"{start}{escaped(text)}</p>"
        else:
            yield f'{start}</p>\n<p class="lines">{"<br>".join(map(escaped, text))}</p>'


def _excerpt(excerpt: Excerpt) -> str:
    position = f'<span class="quiet">{excerpt.position}</span>  ' if excerpt.position else ""
    marked = f'<span class="mark">{escaped(excerpt.marked or "[nothing here]")}</span>'
    return f"<pre>{position}{escaped(excerpt.before)}{marked}{escaped(excerpt.after)}</pre>"
