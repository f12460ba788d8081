"""The text of an HTML page or mail, as its reader sees it."""

import re
from html.parser import HTMLParser

from contrl_viewer.intake.part import text_of

_HIDDEN = {"script", "style", "title"}
_BLOCKS = {
    *("br", "p", "div", "pre", "li", "tr", "table", "blockquote", "hr", "textarea"),
    *(f"h{level}" for level in range(1, 7)),
}


def page_text(data: bytes, charset: str = "") -> str:
    if not charset and (meta := re.search(rb"""(?i)<meta[^<>]+charset=["']?([\w-]+)""", data)):
        charset = meta[1].decode()
    page = _Page()
    # Word's <![if …]> marks say nothing, and the parser fails on those that it does not know.
    page.feed(re.sub(r"<!\[(?!CDATA\[)[^<>]*>?", "", text_of(data, charset)))
    page.close()
    return "".join(page.pieces).replace("\xa0", " ").replace("\u200b", "")


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces = ["\n"]
        self._hidden_by = ""
        self._verbatim: list[str] = []  # the tag that keeps its line breaks, as often as it is open

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        style = dict(attrs).get("style") or ""
        keeps_breaks = tag in ("pre", "textarea") or re.search(r"white-space: *pre", style)
        if tag in self._verbatim[:1] or (keeps_breaks and not self._verbatim):
            self._verbatim.append(tag)
        if tag in _HIDDEN:
            self._hidden_by = tag
        self._separate(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in self._verbatim[:1]:
            self._verbatim.pop()
        if tag == self._hidden_by:
            self._hidden_by = ""
        self._separate(tag)

    def _separate(self, tag: str) -> None:
        if not self.pieces[-1].endswith("\n") and (tag in _BLOCKS or tag in ("td", "th")):
            self.pieces.append("\n" if tag in _BLOCKS else "\t")

    def handle_data(self, data: str) -> None:
        if not self._verbatim:
            # Mail programs break their source at blanks; a break before a tag was meant.
            data = re.sub(r"[\r\n][ \t\r\n]*+([A-Z]{3}\+)?", _blank_or_break, data)
            data = data.lstrip(" \t\n") if self.pieces[-1].endswith("\n") else data
        if data and not self._hidden_by:
            self.pieces.append(data)

    def unknown_decl(self, data: str) -> None:
        self.pieces.append(data.removeprefix("CDATA["))


def _blank_or_break(match: re.Match[str]) -> str:
    return f"\n{match[1]}" if match[1] else " "
