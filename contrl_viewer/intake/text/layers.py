"""Unwrapping text that has no mark at its start: logs, exports, and what people write."""

import re
from dataclasses import replace

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import Part, Via
from contrl_viewer.intake.text import embedded, escapes, exports, letters, links, logs, remarks

_LONGEST_LETTER = 4 << 20
# Those that make the lines come before those that read them.
_REWRITERS = (
    ("quoted-printable", escapes.from_quoted_printable),
    ("", exports.from_table),  # which names its own kind
    ("escaped", escapes.from_unknown_wrapper),
    ("log", logs.from_syslog),
    ("log", logs.without_prefixes),
)
_WRITTEN_BY_PEOPLE = (Via.MAIL, Via.PASTE, Via.PAGE, Via.DOCUMENT)


def open_text(part: Part) -> list[Part]:
    """Takes off one layer. Nothing if there is none."""
    # An interchange may carry a mail, base64 or hex as its data.
    is_other_text = not signs.starts_plainly(part.data[:200].lstrip())
    if is_other_text and (bodies := embedded.mime_bodies(part)):
        return bodies
    if (is_other_text or part.is_prose) and (
        found := embedded.uuencoded_files(part) or embedded.hex_dump(part)
    ):
        return found
    for kind, rewriter in _REWRITERS:
        if rewritten := rewriter(part):
            return [replace(rewritten, wrapper=kind or rewritten.wrapper)]
    if is_other_text and (runs := embedded.base64_runs(part)):
        return [replace(each, wrapper="base64") for each in runs]
    is_written = part.via in _WRITTEN_BY_PEOPLE or (not part.via and _has_greeting(part.data))
    if not is_written or len(part.data) > _LONGEST_LETTER:
        return []
    letter = letters.as_written(part) or links.without_links(part) or remarks.without_remarks(part)
    return [replace(letter.through(Via.DOCUMENT), wrapper=part.wrapper or "mail")] if letter else []


def _has_greeting(data: bytes) -> bool:
    """Whether a file is a saved text: it has words before its first segment, or no header."""
    start = re.search(signs.START, data[: signs.HEAD])
    return bool(start and (start[0][1:2] == b"C" or re.search(rb"[a-z]{2}", data[: start.start()])))
