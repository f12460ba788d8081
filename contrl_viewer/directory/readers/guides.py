"""Reading a guide in any of the known formats, and testing what was read.

A reader is a module with `can_read`, `looks_like_guide` and `read`. A new format is one more.
"""

import re
from pathlib import Path
from typing import IO, Protocol

from contrl_viewer.directory.guide import Guide, GuideRecord, SlotRecord
from contrl_viewer.directory.readers import bdew_word, bdew_xml
from contrl_viewer.directory.readers.source import opened
from contrl_viewer.edifact.segment import TAG
from contrl_viewer.errors import InputError, Refusal
from contrl_viewer.progress import Progress
from contrl_viewer.wording import counted, listed, quoted


class _Reader(Protocol):
    def can_read(self, start: bytes, /) -> bool:
        """Whether a file that starts so is of this reader's kind, guide or not."""

    def looks_like_guide(self, file: IO[bytes], /) -> bool:
        """A quick look, for a file that may as well be something to open."""

    def read(self, file: IO[bytes], size: int, progress: Progress, /) -> GuideRecord: ...


_READERS: tuple[_Reader, ...] = (bdew_word, bdew_xml)
_NAME = re.compile(r"[A-Z0-9]{1,6} [A-Za-z0-9][A-Za-z0-9.]{0,9}")  # it becomes a file name
_TOLERATED_SHARE = 0.2  # of examples that do not fit; more mean that the layouts were misread


def looks_like_guide(path: Path) -> bool:
    try:
        with opened(path) as file:
            return _reader_for(file).looks_like_guide(file)
    except InputError:
        return False


def read_guide(path: Path, progress: Progress) -> GuideRecord:
    with opened(path) as file:
        record = _reader_for(file).read(file, path.stat().st_size, progress)
        if not _NAME.fullmatch(name := f"{record['type']} {record['version']}"):
            raise Refusal(f"{quoted(name)} is not a message type and version")
        _require_layouts(record["structure"])
        _test(Guide(record))
        return record


def _reader_for(file: IO[bytes]) -> _Reader:
    start = file.read(256)
    file.seek(0)
    for reader in _READERS:
        if reader.can_read(start):
            return reader
    if start.startswith(b"%PDF"):
        raise Refusal("it is a PDF, which needs --partner and --message to say what it is for")
    raise Refusal("it is neither Word (.docx), XML nor PDF")


def _require_layouts(slots: list[SlotRecord]) -> None:
    for slot in slots:
        name, children = slot["name"], slot["children"]
        if slot["status"] == "unused":
            if name in ("UNH", "UNT"):
                raise Refusal(f"it does not use the {name}")
            continue
        if not slot["repeats"]:
            raise Refusal(f"{name} ({quoted(slot['title'])}) is used, but may occur 0 times")
        if children:
            if children[0]["children"] or children[0]["status"] == "unused":
                raise Refusal(f"its group {name} does not start with a segment")
            _require_layouts(children)
        elif not (TAG.fullmatch(name) and slot.get("elements")):
            raise Refusal(f"{name} ({quoted(slot['title'])}) has no layout")
        for element in slot.get("elements", []):
            is_bare = not (element["id"].isdigit() or element["components"])
            if is_bare and element["status"] != "unused":
                raise Refusal(f"the composite {element['id']} in {name} has no components")


def _test(guide: Guide) -> None:
    tested = sum(bool(slot.example) for slot in guide.segments)
    if tested < len(guide.segments) / 2:
        raise Refusal("most of its segments have no example, so the import cannot be tested")
    tolerated = max(2, _TOLERATED_SHARE * tested)
    if len(faulty := guide.faulty_examples) > tolerated:
        share = f"{len(faulty)} of its {counted(tested, 'example')}"
        raise Refusal(f"{share} do not fit the layouts as they were read ({listed(faulty)})")
    if len(guide.unread) > tolerated:
        raise Refusal(f"the format or codes of {listed(guide.unread)} cannot be read")
