"""Turning an official directory archive into a release record."""

import io
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from contrl_viewer.directory.builtin import SERVICE_MESSAGES
from contrl_viewer.directory.readers import un_text
from contrl_viewer.directory.readers.source import ZIP_ERRORS, opened, require_small
from contrl_viewer.directory.release import Release, ReleaseRecord
from contrl_viewer.errors import Refusal
from contrl_viewer.progress import Progress, stage, tracked
from contrl_viewer.wording import listed, visible

_MAX_DEPTH = 3

_PART = re.compile(r"(?:(?:ED|TR)([SCE]D)|(UN[CS]L)(?:-?\d)?|([A-Z]{6})_([DS]))\.(\d\d[A-Z0-9])")
_INDEX = re.compile(r"(?:ED|TR)([MSCE]D)I1?\.\d\d[A-Z0-9]")
_NEEDED_ARCHIVE = re.compile(r"(?:(?:ED|TR)[MSCE]D|UNCL).*\.ZIP")
_PART_NAMES = {"SD": "segments", "CD": "composites", "ED": "elements", "MD": "messages"}


@dataclass(frozen=True)
class _Part:
    kind: str  # "SD", "CD", "ED", "UNCL", "UNSL" or "MD"; with "I" after it, the index of those
    release: str
    message_type: str
    text: str


def looks_like_directory(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [_base_name(name) for name in archive.namelist()]
    except ZIP_ERRORS:
        return False
    return any(
        _NEEDED_ARCHIVE.fullmatch(name)
        or _PART.fullmatch(name)
        or re.match(r"D\d\d[AB].*ZIP", name)
        for name in names
    )


def read_archive(path: Path, progress: Progress) -> ReleaseRecord:
    with opened(path) as file:
        try:
            with zipfile.ZipFile(file) as archive:
                parts = list(_Unpacker(progress).parts_of(archive, 1))
        except ZIP_ERRORS as error:
            raise Refusal(f"it is damaged or not a ZIP archive ({visible(str(error))})") from error
        return _record(parts, stage(progress, 0.2, 1))


def _base_name(member: str) -> str:
    return re.split(r"[/\\]", member)[-1].upper()


class _Unpacker:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._unpacked = 0

    def parts_of(self, archive: zipfile.ZipFile, depth: int) -> Iterator[_Part]:
        for member in archive.infolist():
            self._progress(min(0.2, self._unpacked / 1e8))
            name = _base_name(member.filename)
            # Interactive messages (IDMD) look like batch ones, but use other segments.
            if name.startswith("._") or re.search(r"(?i)\b(IDMD|TIMD)", member.filename):
                continue
            if match := _PART.fullmatch(name):
                release = (match[4] or "") + match[5]
                kind = match[1] or match[2] or "MD"
                yield _Part(kind, release, match[3] or "", self._text(archive, member))
            elif match := _INDEX.fullmatch(name):
                yield _Part(f"{match[1]}I", "", "", self._text(archive, member))
            elif name.endswith(".ZIP") and depth < _MAX_DEPTH:
                try:
                    with zipfile.ZipFile(io.BytesIO(self._read(archive, member))) as inner:
                        yield from self.parts_of(inner, depth + 1)
                except ZIP_ERRORS:
                    # Official archives hold broken extras, which we do not need.
                    if _NEEDED_ARCHIVE.fullmatch(name):
                        raise

    def _text(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> str:
        return self._read(archive, member).decode("cp437").replace("\r", "")

    def _read(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
        self._unpacked += member.file_size
        require_small(self._unpacked)
        with archive.open(member) as file:
            return file.read(member.file_size + 1)


def _record(parts: list[_Part], progress: Progress) -> ReleaseRecord:
    by_kind: dict[str, list[_Part]] = defaultdict(list)
    for part in parts:
        by_kind[part.kind].append(part)
    if lacking := [name for kind, name in _PART_NAMES.items() if not by_kind[kind]]:
        raise Refusal(f"it is not a whole UN/EDIFACT directory; it has no {listed(lacking, 'or')}")
    if len({part.release for part in by_kind["SD"]}) > 1:
        raise Refusal("it holds several releases; import them one by one")

    def text_of(kind: str) -> str:
        progress(0)
        return ("\n" + "-" * 70 + "\n").join(part.text for part in by_kind[kind])

    record = ReleaseRecord(
        release=Counter(part.release for part in by_kind["MD"]).most_common(1)[0][0],
        elements=un_text.parse_elements(text_of("ED")),
        composites=un_text.parse_composites(text_of("CD")),
        segments=un_text.parse_segments(text_of("SD")),
        codes=un_text.parse_codes(text_of("UNCL")),
        messages={},
    )
    # Of the service codes, which only older archives hold, those for the parties' IDs.
    if record["codes"] and (qualifiers := un_text.parse_codes(text_of("UNSL")).get("0007")):
        record["codes"]["0007"] = qualifiers
    for part in tracked(by_kind["MD"], progress, every=1):
        if structure := un_text.parse_structure(part.text):
            record["messages"][part.message_type] = structure
    _require_whole(record)
    expected = {kind: un_text.parse_index(text_of(f"{kind}I"), kind) for kind in _PART_NAMES}
    expected["MD"] |= {part.message_type for part in by_kind["MD"]}
    expected["SD"] |= Release(record).undefined_tags
    read = {*record["messages"], *record["segments"], *record["composites"], *record["elements"]}
    record["lost"] = {
        section: sorted(each for each in expected[kind] - read if not _is_service(each))
        for kind, section in _PART_NAMES.items()
    }
    return record


def _is_service(name: str) -> bool:
    """The syntax defines these, and some indexes list them all the same."""
    return name in SERVICE_MESSAGES or name[0] == "0" or (len(name) == 3 and name[0] == "U")


def _require_whole(record: ReleaseRecord) -> None:
    if not (record["segments"] and record["messages"]):
        raise Refusal("it is damaged; its segments or messages cannot be read")
    known = record["elements"].keys() | record["composites"].keys()
    for owners, defined in (
        (record["segments"], known),
        (record["composites"], record["elements"]),
    ):
        for owner, (_name, uses) in owners.items():
            if missing := [use[0] for use in uses if use[0] not in defined]:
                raise Refusal(f"it is damaged; {owner} uses {missing[0]}, which it does not define")
