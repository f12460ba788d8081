"""From a PDF file to the record that is stored beside its copy."""

import re
from pathlib import Path
from typing import Any

from contrl_viewer.directory.pdf.pdfium import Pdf, Word
from contrl_viewer.directory.pdf.rows import Row, rows_in
from contrl_viewer.directory.readers.source import opened
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress

_FEW_WORDS = 10  # on a page; a scan may carry a stamp
_MESSAGE_TYPE = "0065"
_MENTION = re.compile(r"\b([A-Z]{3}\+)([A-Z0-9]{1,3}\b)?")


def read_pdf(path: Path, message_type: str, progress: Progress) -> tuple[bytes, dict[str, Any]]:
    with opened(path) as file:
        data = file.read()
        if b"%PDF-" not in data[:1024]:
            raise Refusal("it is not a PDF, and only a PDF is tied to a partner")
        pages = Pdf(data).words(progress)
        if sum(len(words) > _FEW_WORDS for words in pages) * 4 <= len(pages):
            raise Refusal("its pages hold no text, so it is probably scanned")
        rows = rows_in(pages)
        if other := _other_type(rows, pages, message_type):
            raise Refusal(f"it describes {other} messages, and not {message_type}")
    mentions: dict[str, dict[int, None]] = {}
    for number, words in enumerate(pages, 1):
        for tag, qualifier in _MENTION.findall(" ".join(each.text for each in words)):
            for name in (tag, tag + qualifier):
                mentions.setdefault(name, {})[number] = None
    found = {name: [*numbers] for name, numbers in mentions.items()}
    return data, {"name": path.name, "pages": len(pages), "rows": rows, "mentions": found}


def _other_type(rows: list[Row], pages: list[list[Word]], wanted: str) -> str:
    """That of its UNH table, if neither that table nor its title page has the wanted one."""
    stated = " ".join(row.text for row in rows if row.id == _MESSAGE_TYPE)
    title = " ".join(word.text for word in pages[0]).upper()
    others = [each for each in re.findall(r"\b[A-Z]{6}\b", stated) if each in title]
    return "" if wanted in stated or wanted in title else next(iter(others), "")
