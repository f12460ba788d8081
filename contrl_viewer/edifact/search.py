"""Finding text in a document, across wrapped lines and release characters."""

import re

from contrl_viewer.edifact.characters import WRAP, any_of
from contrl_viewer.edifact.document import Document
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.progress import Progress, tracked, unwatched

_WINDOW = 1 << 16


def find_text(
    document: Document,
    text: str,
    origin: int,
    *,
    backwards: bool = False,
    progress: Progress = unwatched,
) -> Span | None:
    """The first match from `origin` on, or the last before it, going round; in any case."""
    data, pattern = document.source.data, _pattern(document, text)
    after = [(at, min(at + _WINDOW, len(data))) for at in range(origin, len(data), _WINDOW)]
    before = [(at, min(at + _WINDOW, origin)) for at in range(0, origin, _WINDOW)]
    windows = (after + before)[::-1] if backwards else after + before
    for start, end in tracked(windows, progress, every=1):
        matches = pattern.finditer(data, start, end + 8 * len(text))
        spans = [Span(*match.span()) for match in matches if match.start() < end]
        if spans:
            return spans[-1 if backwards else 0]
    return None


def _pattern(document: Document, text: str) -> re.Pattern[bytes]:
    tokenizers = [interchange.tokenizer for interchange in document.interchanges]
    codecs = {tokenizer.codec for tokenizer in tokenizers}
    releases = b"".join({tokenizer.characters.release for tokenizer in tokenizers})

    def spellings(character: str) -> bytes:
        forms = {
            form.encode(codec, "ignore")
            for form in (character, character.lower(), character.upper())
            for codec in codecs
        }
        return b"(?:%s)" % (b"|".join(map(re.escape, sorted(forms - {b""}))) or b"(?!)")

    return re.compile((WRAP + any_of(releases) + b"?" + WRAP).join(map(spellings, text)))
