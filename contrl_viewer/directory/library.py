"""The releases that the user has imported, and the choice of a rulebook for a message."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from contrl_viewer.directory.builtin import BUILT_IN_RELEASES, common_release, service_release
from contrl_viewer.directory.release import Release, ReleaseRecord
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.envelope import Message
from contrl_viewer.edifact.place import Place
from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.storage.files import home, read_record, write_record
from contrl_viewer.wording import counted, listed, quoted, shortened

WHERE_TO_GET = "unece.org, under UN/EDIFACT Directories"
_RELEASE_NAME = re.compile(r"[DS]\d\d[A-C]", re.ASCII)
_SERVICE_MESSAGES = ("CONTRL", "AUTACK", "KEYMAN")


@dataclass(frozen=True)
class ReleaseSummary:
    name: str
    contents: str

    def __str__(self) -> str:
        return f"{self.name}: {self.contents}"


class Library:
    """Loads each release once. Make a new one to see what has been imported or removed since."""

    def __init__(self) -> None:
        self._folder = home() / "directories"
        self._releases: dict[str, Release | None] = {}
        self._rulebooks: dict[tuple[object, ...], Rulebook] = {}
        self.problems: dict[str, str] = {}  # stored releases that could not be loaded, and why

    def rulebook_at(self, place: Place) -> Rulebook:
        if place.message:
            return self.rulebook_for(place.message)
        return self._rulebook(place.interchange.syntax, ())

    def rulebook_for(self, message: Message) -> Rulebook:
        identifier = () if message.is_package else message.interchange.identifiers[message.index]
        return self._rulebook(message.interchange.syntax, identifier[:4])

    def _rulebook(self, syntax: int, identifier: tuple[str, ...]) -> Rulebook:
        key = (syntax, *identifier)
        if key not in self._rulebooks:
            self._rulebooks[key] = self._new_rulebook(service_release(syntax), identifier)
        return self._rulebooks[key]

    def _new_rulebook(self, service: Release, identifier: tuple[str, ...]) -> Rulebook:
        if not identifier or identifier[0] in _SERVICE_MESSAGES:
            return Rulebook(service)
        message_type, version, release, agency = (*identifier, "", "", "")[:4]
        name = version + release
        is_importable = agency in ("UN", "") and bool(_RELEASE_NAME.fullmatch(name))
        imported = self.release(name) if is_importable else None
        nearest = BUILT_IN_RELEASES[0 if "80" <= release < "97" else 1]
        user = imported or common_release(nearest)
        return Rulebook(service, user, shortened(name), message_type, bool(imported), is_importable)

    def release(self, name: str) -> Release | None:
        if name not in self._releases:
            try:
                self._releases[name] = self._load(name)
            except InputError as error:
                self._releases[name] = None
                self.problems[name] = f"{error} Import {name} again."
        return self._releases[name]

    def _load(self, name: str) -> Release | None:
        path = self._path(name)
        if not path.exists():
            return None
        record = read_record(path)
        if not ReleaseRecord.__required_keys__ <= record.keys():
            raise InputError(f"{path} is damaged.")
        return Release(cast(ReleaseRecord, record))

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.json"

    def summaries(self) -> list[ReleaseSummary]:
        names = [path.stem for path in self._folder.glob("*.json")]
        names.sort(key=lambda name: (name[1:] < "80", name[1:]))
        return [self._summary(name) for name in names]

    def _summary(self, name: str) -> ReleaseSummary:
        release = self.release(name)
        if release is None:
            return ReleaseSummary(name, self.problems.get(name, "removed"))
        record = release.record
        counts = {
            "message": len(record["messages"]),
            "segment": len(record["segments"]),
            "composite": len(record["composites"]),
            "element": len(record["elements"]),
            "code": sum(map(len, record["codes"].values())),
        }
        return ReleaseSummary(name, ", ".join(counted(n, noun) for noun, n in counts.items()))

    def import_archive(self, path: Path, progress: Progress = unwatched) -> ReleaseSummary:
        from contrl_viewer.directory.archive import read_archive  # zipfile is slow to import

        record, unreadable = read_archive(path, progress)
        name = record["release"]
        write_record(self._path(name), dict(record))
        self._releases[name] = Release(record)
        self._rulebooks.clear()
        contents = self._summary(name).contents
        if unreadable:
            contents += f" (the structure of {listed(unreadable)} could not be read)"
        return ReleaseSummary(name, contents)

    def remove(self, written_name: str) -> str:
        name = re.sub(r"[^A-Z0-9]", "", written_name.upper())
        name = f"D{name}" if name[:1].isdigit() else name
        try:
            self._path(name).unlink()
        except FileNotFoundError as error:
            raise InputError(f"No release {quoted(written_name)} is imported.") from error
        except OSError as error:
            raise InputError(f"{name} could not be removed: {cause_of(error)}.") from error
        self._releases.pop(name, None)
        self._rulebooks.clear()
        return name
