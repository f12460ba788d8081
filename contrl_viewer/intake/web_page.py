"""The text of an HTML page or mail, as its reader sees it."""

import re

from contrl_viewer.intake.part import text_of
from contrl_viewer.intake.text.escapes import without_entities

_BLOCKS = {
    *("br", "p", "div", "pre", "li", "tr", "table", "blockquote", "hr", "textarea"),
    *(f"h{level}" for level in range(1, 7)),
}
# The standard library's parser takes minutes over a megabyte of tags that are never closed.
_TOKEN = re.compile(
    r"""<!--.*?(?:-->|\Z)
    | <(?P<hidden>script|style|title)\b.*?(?:</(?P=hidden)[^<>]*>|\Z)
    | <!\[CDATA\[(?P<raw>.*?)(?:\]\]>|\Z)
    | <(?P<slash>/?)(?P<tag>[a-z][\w:-]*+)(?P<attributes>(?:="[^"<]*+"|[^<>])*+)>
    | <[!?][^<>]*+>
    | (?P<text>.[^<]*+)""",
    re.DOTALL | re.IGNORECASE | re.VERBOSE,
)


def page_text(data: bytes, charset: str = "") -> str:
    if not charset and (meta := re.search(rb"""(?i)<meta[^<>]+charset=["']?([\w-]+)""", data)):
        charset = meta[1].decode()
    pieces, row_start = ["\n"], 1
    verbatim: list[str] = []  # the tag that keeps its line breaks, as often as it is open
    for token in _TOKEN.finditer(text_of(data, charset)):
        is_line_start = pieces[-1].endswith(("\n", "\t"))
        if tag := (token["tag"] or "").lower():
            _follow_verbatim(verbatim, tag, token)
            piece = "\n" if tag in _BLOCKS and not is_line_start else ""
            if tag in ("td", "th") and not token["slash"] and len(pieces) > row_start:
                # A row is one line, even where each of its cells holds a paragraph.
                pieces[-1] = pieces[-1].rstrip("\n\t") + "\t"
            elif tag in ("tr", "table"):
                pieces[-1] = pieces[-1].rstrip("\n\t") + "\n"
                piece, row_start = "", len(pieces)
        elif text := token["text"]:
            piece = without_entities(
                text if verbatim else _flowed(text, is_line_start=is_line_start)
            )
        else:
            piece = token["raw"]
        if piece:
            pieces.append(piece)
    return "".join(pieces)


def _follow_verbatim(verbatim: list[str], tag: str, token: re.Match[str]) -> None:
    if verbatim and tag == verbatim[0]:
        verbatim[-1:] = [] if token["slash"] else [tag, tag]
    elif not (verbatim or token["slash"]) and (
        tag in ("pre", "textarea") or re.search(r"white-space: *pre", token["attributes"])
    ):
        verbatim.append(tag)


def _flowed(text: str, *, is_line_start: bool) -> str:
    """Mail programs break their source at blanks; a break before a segment was meant."""
    text = re.sub(
        r"[\r\n][ \t\r\n]*+([A-Z]{3}\+)?", lambda match: f"\n{match[1]}" if match[1] else " ", text
    )
    return text.lstrip(" \t\n") if is_line_start else text
