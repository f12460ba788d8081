"""A mail as MAPI properties, which .msg files and winmail.dat store in different ways."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import BODY, Part, text_of
from contrl_viewer.intake.rich_text import compressed_text
from contrl_viewer.intake.web_page import page_text

TEXT, RICH_TEXT, HTML, CONTENT = 0x1000, 0x1009, 0x1013, 0x3701
LONG_NAME = 0x3707
_NAMES = (LONG_NAME, 0x3704, 0x3001)  # then the short one, and the one on display
INTEGER, OBJECT, ANSI, UNICODE, BINARY = 0x03, 0x0D, 0x1E, 0x1F, 0x102
HTML_CODE_PAGE, TEXT_CODE_PAGE = 0x3FDE, 0x3FFD
_ISO_8859_PAGES = 28590


@dataclass(frozen=True)
class Properties:
    """Those of a mail or of one attachment."""

    value: Callable[[int, int], bytes]  # by number and type; empty if there is none
    charset: str  # of its strings that are not Unicode

    def string(self, number: int) -> str:
        if wide := self.value(number, UNICODE):
            return wide.decode("utf-16-le", "replace").rstrip("\0")
        return text_of(self.value(number, ANSI), self.charset).rstrip("\0")

    def name(self) -> str:
        return next(filter(None, map(self.string, _NAMES)), "")

    def body(self, holder: Part) -> Part:
        """The most faithful version that holds EDIFACT, or else the most faithful."""
        versions = []
        for version in self._bodies(holder):
            if signs.has_edi(version.data):
                return version
            versions.append(version)
        return next((each for each in versions if each.data.strip() or each.problem), versions[-1])

    def _bodies(self, holder: Part) -> Iterator[Part]:
        """Plain text comes last: Outlook has wrapped it, and written its links out."""
        if page := self.value(HTML, BINARY):
            charset = charset_of(self.value(HTML_CODE_PAGE, INTEGER))
            yield holder.body(page_text(page.rstrip(b"\0"), charset))
        elif source := self.string(HTML):
            yield holder.body(page_text(source.encode(errors="replace"), "utf-8"))
        if rich_text := self.value(RICH_TEXT, BINARY):
            text = compressed_text(rich_text)
            problem = "is rich text that is damaged or too long. Copy it in Outlook and paste it"
            yield holder.refused(problem, BODY) if text is None else holder.body(text)
        yield holder.body(self.string(TEXT), is_letter=True)


def charset_of(code_page: bytes) -> str:
    page = int.from_bytes(code_page[:4], "little")
    return f"iso8859-{page - _ISO_8859_PAGES}" if 0 < page - _ISO_8859_PAGES < 16 else f"cp{page}"
