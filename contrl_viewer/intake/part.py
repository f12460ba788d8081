"""What comes out of a wrapper, and the limits on how much may."""

import codecs
from dataclasses import dataclass, replace
from enum import StrEnum

from contrl_viewer.progress import Progress

BODY = "text"
ENCRYPTED = "is encrypted. Take the decrypted file from your AS2 server or mail program"
MAX_DEPTH = 16
MAX_PARTS = 50_000
MAX_UNPACKED = 512 << 20
MAX_MAIL = 160 << 20  # parsing a mail takes several times its size


class Via(StrEnum):
    """What a text has passed through, so that it may differ from the file that was sent."""

    MAIL = "a mail's text"
    PASTE = "the clipboard"
    PAGE = "a web page"
    DOCUMENT = "a text document"
    LOG = "a log"
    CSV = "a CSV export"
    DATABASE = "a database export"
    JSON = "a JSON string"
    XML = "an XML document"
    UNKNOWN = "a log or an export"


@dataclass(frozen=True)
class Part:
    data: bytes
    names: tuple[str, ...] = ()  # the way to it, from the outermost wrapper in
    wrapper: str = ""  # the kind of the innermost one
    is_decoded: bool = False  # it was text, and is UTF-8 here whatever it was before
    is_prose: bool = False  # a mail's body or a log, where other text is to be expected
    is_letter: bool = False  # the plain text of a mail, which its mail program has laid out
    is_unquoted: bool = False  # the backslashes that are left in its quotes are data
    via: Via | None = None  # None while its bytes are those that were sent
    note: str = ""  # what the user should know of how it was unwrapped
    problem: str = ""  # why it cannot be read, as the rest of a sentence after its name

    def inner(self, data: bytes | str, name: str = "", *, is_prose: bool = False) -> "Part":
        names = (*self.names, name) if name else self.names
        content = data.encode(errors="replace") if isinstance(data, str) else data
        is_text = isinstance(data, str)
        via = self.via if is_text else None
        return Part(content, names, self.wrapper, is_text, is_prose, via=via, note=self.note)

    def through(self, via: Via) -> "Part":
        """The outermost is the one that the user knows of."""
        return replace(self, via=self.via or via, is_prose=True)

    def body(self, data: bytes | str, *, is_letter: bool = False) -> "Part":
        return replace(self.inner(data, BODY, is_prose=True), via=Via.MAIL, is_letter=is_letter)

    def refused(self, problem: str, name: str = "") -> "Part":
        return replace(self.inner(b"", name), problem=problem)

    def rewritten(self, data: bytes) -> "Part":
        """The same text in other bytes. What wrote it has probably encoded it anew."""
        return replace(self, data=data, is_decoded=decoded(data, "utf-8") is not None)


class LimitPassed(Exception):
    """The message is the rest of a sentence that starts with the file's name."""


class Budget:
    """What all the wrappers of one file may still give, taken together."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self.parts_left = MAX_PARTS
        self.bytes_left = MAX_UNPACKED

    def spend(self, *, parts: int = 0, size: int = 0) -> None:
        self.parts_left -= parts
        self.bytes_left -= size
        if self.parts_left < 0:
            raise LimitPassed(f"holds more than {MAX_PARTS:,} parts")
        if self.bytes_left < 0:
            raise LimitPassed(f"unpacks to more than {MAX_UNPACKED >> 20} MiB")
        self._progress(1 - self.bytes_left / MAX_UNPACKED)


def decoded(data: bytes, charset: str) -> str | None:
    """The text, if the character set is known and the bytes fit it."""
    try:
        codec = codecs.lookup(charset).name
        # Mail programs and browsers mean Windows-1252 by this name.
        return (codec == "iso8859-1" and decoded(data, "cp1252")) or data.decode(codec)
    except (LookupError, ValueError):
        return None


def text_of(data: bytes, charset: str = "") -> str:
    """For a format that is text by nature, and so must be read somehow."""
    return decoded(data, charset) or decoded(data, "utf-8-sig") or decoded(data, "latin-1") or ""
