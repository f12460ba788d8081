"""Outlook's .msg files, as [MS-OXMSG] lays them out."""

import struct
from collections.abc import Iterator
from io import BytesIO

from olefile import OleFileIO

from contrl_viewer.intake import signs
from contrl_viewer.intake.part import BODY, Budget, Part, text_of
from contrl_viewer.intake.web_page import page_text

_PROPERTIES, _ATTACHMENT, _STREAM = (
    "__properties_version1.0",
    "__attach_version1.0_",
    "__substg1.0_",
)
_TEXT, _HTML, _RICH_TEXT, _CONTENT = "1000", "1013", "1009", "3701"
_NAMES = ("3707", "3704", "3001")  # the long file name, the short one, the one on display
_UNICODE, _ANSI, _BINARY, _OBJECT = "001F", "001E", "0102", "000D"
_HTML_CODE_PAGE, _TEXT_CODE_PAGE = 0x3FDE0003, 0x3FFD0003
_ISO_8859_PAGES = 28590
_DAMAGE = (
    *(OSError, ValueError, TypeError, LookupError),
    *(ArithmeticError, RecursionError, struct.error),
)


def open_outlook(part: Part, budget: Budget) -> list[Part] | None:
    try:
        with OleFileIO(BytesIO(part.data)) as file:
            if file.exists("EncryptedPackage"):
                return [part.refused("is an Office document that is protected by a password")]
            if not file.exists(_PROPERTIES):
                return None
            return list(_Reader(file, budget).parts("", part))
    except _DAMAGE:
        return [part.refused("is an Outlook or Office file that is damaged or cut off")]


class _Reader:
    def __init__(self, file: "OleFileIO[str]", budget: Budget) -> None:
        self._file, self._budget = file, budget
        self._attachments: dict[str, list[str]] = {}
        for *parents, name in file.listdir(streams=False, storages=True):
            if name.startswith(_ATTACHMENT):
                budget.spend(parts=1)
                mail = "".join(f"{each}/" for each in parents)
                self._attachments.setdefault(mail, []).append(f"{mail}{name}/")

    def parts(self, mail: str, holder: Part) -> Iterator[Part]:
        yield self._body(mail, holder)
        for attachment in self._attachments.get(mail, []):
            name = next(filter(None, (self._string(attachment, each) for each in _NAMES)), "")
            forwarded = f"{attachment}{_STREAM}{_CONTENT}{_OBJECT}"
            if self._file.exists(forwarded):
                yield from self.parts(f"{forwarded}/", holder.inner(b"", name or "forwarded mail"))
            else:
                content = self._stream(f"{attachment}{_STREAM}{_CONTENT}{_BINARY}")
                yield holder.inner(content, name or "attachment")

    def _body(self, mail: str, holder: Part) -> Part:
        html = self._stream(f"{mail}{_STREAM}{_HTML}{_BINARY}")
        page = page_text(html, self._charset(mail, _HTML_CODE_PAGE))
        is_faithful = signs.has_edi(page.encode(errors="replace"))
        text = page if is_faithful else self._string(mail, _TEXT) or page
        if not text and self._file.exists(f"{mail}{_STREAM}{_RICH_TEXT}{_BINARY}"):
            return holder.refused(
                "is kept only as rich text. Copy it in Outlook and paste it", BODY
            )
        return holder.body(text, is_letter=not is_faithful)

    def _stream(self, path: str) -> bytes:
        if not self._file.exists(path):
            return b""
        self._budget.spend(size=self._file.get_size(path))
        return self._file.openstream(path).read()

    def _string(self, folder: str, tag: str) -> str:
        if wide := self._stream(f"{folder}{_STREAM}{tag}{_UNICODE}"):
            return wide.decode("utf-16-le", "replace").rstrip("\0")
        narrow = self._stream(f"{folder}{_STREAM}{tag}{_ANSI}")
        return text_of(narrow, self._charset(folder, _TEXT_CODE_PAGE)).rstrip("\0")

    def _charset(self, folder: str, tag: int) -> str:
        """An entry has 16 bytes: the tag, flags, and the value."""
        _, found, entry = self._stream(folder + _PROPERTIES).partition(struct.pack("<I", tag))
        page = int.from_bytes(entry[4:8], "little")
        is_iso = 0 < page - _ISO_8859_PAGES < 16
        return "" if not found else f"iso8859-{page - _ISO_8859_PAGES}" if is_iso else f"cp{page}"
