"""From a PDF file to the record that is stored beside its copy."""

import re
from pathlib import Path
from typing import Any

from contrl_viewer.directory.pdf.pdfium import Pdf
from contrl_viewer.directory.pdf.rows import rows_in
from contrl_viewer.directory.readers.source import opened
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress

_FEW_WORDS = 10  # on a page; a scan may carry a stamp
_MENTION = re.compile(r"\b([A-Z]{3}\+)([A-Z0-9]{1,3}\b)?")


def read_pdf(path: Path, progress: Progress) -> tuple[bytes, dict[str, Any]]:
    with opened(path) as file:
        data = file.read()
        if b"%PDF-" not in data[:1024]:
            raise Refusal("it is not a PDF, and only a PDF is tied to a partner")
        pages = Pdf(data).words(progress)
        if sum(len(words) > _FEW_WORDS for words in pages) * 4 <= len(pages):
            raise Refusal("its pages hold no text, so it is probably scanned")
    mentions: dict[str, dict[int, None]] = {}
    for number, words in enumerate(pages, 1):
        for tag, qualifier in _MENTION.findall(" ".join(each.text for each in words)):
            for name in (tag, tag + qualifier):
                mentions.setdefault(name, {})[number] = None
    found = {name: [*numbers] for name, numbers in mentions.items()}
    return data, {"name": path.name, "pages": len(pages), "rows": rows_in(pages), "mentions": found}
