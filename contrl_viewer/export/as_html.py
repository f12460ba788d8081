"""Findings as one self-contained page. It keeps to the HTML that Qt can also print as a PDF."""

import html
from collections.abc import Iterator

from contrl_viewer import __version__
from contrl_viewer.export.blocks import Block, Limits
from contrl_viewer.export.content import Content
from contrl_viewer.export.excerpt import Excerpt
from contrl_viewer.progress import Progress, tracked, unwatched
from contrl_viewer.wording import listed, visible

_LIMITS = Limits(documents=1000)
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
.caution { color: #7d4e00; } .label { font-weight: bold; }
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
        heading += block_html(Block("", lines=section.answers)) if section.answers else ""
        if len(section.causes) > 1:
            items = (f"<li>{escaped(section.label_of(each))}</li>" for each in section.causes)
            heading += f"<ol>{''.join(items)}</ol>"
        if len(section.causes) != 1:
            yield heading
            heading = ""
        for number, cause in enumerate(tracked(section.causes, progress, every=1), 1):
            title = f"{number}. " * (len(section.causes) > 1) + section.label_of(cause)
            heading += f"<h2>{escaped(title)}</h2>\n"
            for part in content.parts_of(cause, _LIMITS):
                progress(0.5)
                yield heading + "\n".join(map(block_html, part))
                heading = ""
    for index, note in enumerate(content.notes):
        yield ("" if index else "<h2>Notes</h2>\n") + f"<p>{escaped(note)}</p>"
    source = f"From {listed(content.files)}, by CONTRL Viewer {__version__}. Passwords are masked."
    yield f'<hr>\n<p class="quiet">{escaped(source)}</p>'


def block_html(block: Block | Excerpt, link: str = "") -> str:
    """With a `link`, its text can be clicked."""
    if isinstance(block, Excerpt):
        return _excerpt(block)
    label = f'<span class="label">{escaped(block.label)}:</span> ' if block.label else ""
    text = f'<a href="{link}">{escaped(block.text)}</a>' if link else escaped(block.text)
    lines = (
        f'\n<p class="lines">{"<br>".join(map(escaped, block.lines))}</p>' if block.lines else ""
    )
    return f'<p class="{block.tone}">{label}{text}</p>{lines}'


def _excerpt(excerpt: Excerpt) -> str:
    position = f'<span class="quiet">{excerpt.position}</span>  ' if excerpt.position else ""
    marked = f'<span class="mark">{escaped(excerpt.marked or "[nothing here]")}</span>'
    return f"<pre>{position}{escaped(excerpt.before)}{marked}{escaped(excerpt.after)}</pre>"
