"""The releases and guides that the user has imported, and the choice of a rulebook."""

import re
from binascii import crc32
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from contrl_viewer.directory.builtin import (
    BUILT_IN_RELEASES,
    SERVICE_MESSAGES,
    common_release,
    service_release,
)
from contrl_viewer.directory.guide import Guide
from contrl_viewer.directory.release import Release
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.directory.shelf import Shelf
from contrl_viewer.directory.soundness import sound_guide, sound_release
from contrl_viewer.directory.summary import Summary, guide_summary, release_summary
from contrl_viewer.edifact.envelope import Interchange, Message, Party
from contrl_viewer.edifact.place import Place
from contrl_viewer.errors import InputError
from contrl_viewer.progress import Progress, unwatched
from contrl_viewer.storage.files import delete, make_folder, write_atomically
from contrl_viewer.storage.troubles import stop_if_strict
from contrl_viewer.wording import counted, listed, quoted, shortened

if TYPE_CHECKING:  # imported only once a PDF guide applies
    from contrl_viewer.directory.pdf.guide import PdfGuide, Reference

_RELEASE_NAME = re.compile(r"[DS]\d\d[A-C]", re.ASCII)


class Library:
    """Loads each once. Make a new one to see what has been imported or removed since."""

    def __init__(self) -> None:
        self.problems: dict[str, str] = {}  # what is stored but could not be loaded, and why
        self._releases = Shelf("directories", sound_release, self.problems)
        self._guides = Shelf("guides", sound_guide, self.problems)
        self._pdfs = Shelf("pdf-guides", self._pdf_guide, self.problems)
        self._rulebooks: dict[tuple[object, ...], Rulebook] = {}

    def rulebook_at(self, place: Place) -> Rulebook:
        if place.message:
            return self.rulebook_for(place.message)
        interchange = place.interchange
        service = self._rulebook(interchange.syntax, ())
        if place.group or place.tag not in (None, "UNB") or not self._guides.names:
            return service
        guide, *others = {each.guide for each in self._rulebooks_in(interchange)} or {None}
        # The guides describe the UNB of syntax 3, and each only for its own messages.
        if not (guide and guide.header) or others or interchange.syntax > 3:
            return service
        return self._rulebooks.setdefault((service, guide), replace(service, header=guide.header))

    def rulebook_for(self, message: Message) -> Rulebook:
        interchange = message.interchange
        identifier = () if message.is_package else interchange.identifiers[message.index]
        return self._rulebook(interchange.syntax, identifier[:5])

    def wanted_releases(self, interchanges: Iterable[Interchange]) -> list[str]:
        """The releases that would tell more about these messages if they were imported."""
        rulebooks = chain.from_iterable(map(self._rulebooks_in, interchanges))
        return sorted({rulebook.wanted_release for rulebook in rulebooks} - {""}, key=_by_year)

    def limitations_in(self, whole: Place) -> list[str]:
        """What is not known of a message, or of those in an interchange."""
        rulebooks = (
            [self.rulebook_at(whole)] if whole.message else self._rulebooks_in(whole.interchange)
        )
        return [*filter(None, dict.fromkeys(each.limitation for each in rulebooks))][:3]

    def _rulebooks_in(self, interchange: Interchange) -> list[Rulebook]:
        identifiers = dict.fromkeys(interchange.identifiers)
        return [self._rulebook(interchange.syntax, each[:5]) for each in identifiers]

    def _rulebook(self, syntax: int, identifier: tuple[str, ...]) -> Rulebook:
        key = syntax, identifier
        if key not in self._rulebooks:
            self._rulebooks[key] = self._new_rulebook(service_release(syntax), identifier)
            for problem in self.problems.values():
                stop_if_strict(problem)
        return self._rulebooks[key]

    def _new_rulebook(self, service: Release, identifier: tuple[str, ...]) -> Rulebook:
        if not identifier:
            return Rulebook(service)
        message_type, version, release, agency, subset = (*identifier, "", "", "", "")[:5]
        stored = (name.partition(" ") for name in self._guides.names)
        versions = tuple(each for kind, _, each in stored if kind == message_type)
        guide = self.guide(f"{message_type} {subset}") if subset in versions else None
        if message_type in SERVICE_MESSAGES:
            return Rulebook(service, message_type=message_type, subset=subset, guide=guide)
        name = version + release
        is_importable = agency in ("UN", "") and bool(_RELEASE_NAME.fullmatch(name))
        imported = self.release(name) if is_importable else None
        nearest = BUILT_IN_RELEASES[0 if "80" <= release < "97" else 1]
        return Rulebook(
            service,
            imported or common_release(nearest),
            shortened(name),
            message_type,
            bool(imported),
            is_importable,
            subset,
            guide,
            tuple(each for each in versions if each != subset),
        )

    def release(self, name: str) -> Release | None:
        return self._releases.get(name)

    def guide(self, name: str) -> Guide | None:
        return self._guides.get(name)

    def guides_of(self, message_type: str) -> list[Guide]:
        """The latest edition first."""
        guides = filter(None, map(self.guide, sorted(self._guides.names, reverse=True)))
        return [each for each in guides if each.message_type == message_type]

    @property
    def has_pdf_guides(self) -> bool:
        return bool(self._pdfs.names)

    def pdf_guide_at(self, place: Place) -> "PdfGuide | None":
        """The recipient's, for the message there; outside of messages, for the first one."""
        message = _message_for(place) if self.has_pdf_guides else None
        if message is None:
            return None
        return self.pdf_guide(place.interchange.recipient, message.type)

    def pdf_guide(self, partner: Party, message_type: str) -> "PdfGuide | None":
        name = _pdf_name(partner.identification, message_type)
        if name not in self._pdfs.names:  # its ID may have been copied with the qualifier
            name = _pdf_name(":".join(partner[:2]), message_type)
        guide = self._pdfs.get(name)
        if name in self.problems:
            stop_if_strict(self.problems[name])
        return guide

    def look_up(self, place: Place, missing: str = "") -> "Reference | None":
        """In the PDF guide, if there is one. `missing` names the segment that a gap lacks."""
        guide = self.pdf_guide_at(place)
        if guide and (place.tag or missing) and (message := _message_for(place)):
            is_secret = place.segment and place.secret == place.segment.span
            return None if is_secret else guide.look_up(place, self.rulebook_for(message), missing)
        return None

    def _pdf_guide(self, record: dict[str, Any]) -> "PdfGuide":
        from contrl_viewer.directory.pdf.guide import PdfGuide

        return PdfGuide(record, self._pdf_path(_pdf_name(record["partner"], record["message"])))

    def _pdf_path(self, name: str) -> Path:
        return self._pdfs.folder / f"{name}.pdf"

    def summaries(self) -> list[Summary]:
        return [self._summary(name) for name in sorted(self._releases.names, key=_by_year)]

    def guide_summaries(self) -> list[Summary]:
        pdfs = map(self._pdf_summary, self._pdfs.names)
        return [*map(self._guide_summary, self._guides.names), *pdfs]

    def _pdf_summary(self, name: str) -> Summary:
        guide = self._pdfs.get(name)
        if guide is None:
            return self._unloadable(name)
        has_tables = guide.tables(self._rulebook(3, (guide.message_type, "D", "01B")))
        return Summary(
            f"{guide.message_type} for {guide.partner}",
            f"{guide.name}, {counted(guide.page_count, 'page')}",
            "" if has_tables else "no element tables were found, so only its text is searched",
        )

    def _summary(self, name: str) -> Summary:
        release = self.release(name)
        return release_summary(name, release) if release else self._unloadable(name)

    def _guide_summary(self, name: str) -> Summary:
        guide = self.guide(name)
        return guide_summary(name, guide) if guide else self._unloadable(name)

    def _unloadable(self, name: str) -> Summary:
        return Summary(name, self.problems.get(name, "removed"))

    def import_archive(self, path: Path, progress: Progress = unwatched) -> Summary:
        # The readers are imported here, since zipfile is slow to import.
        from contrl_viewer.directory.readers.un_archive import read_archive

        record = read_archive(path, progress)
        self._releases.put(record["release"], dict(record))
        self._rulebooks.clear()
        return self._summary(record["release"])

    def import_guide(self, path: Path, progress: Progress = unwatched) -> Summary:
        from contrl_viewer.directory.readers.guides import read_guide

        record = read_guide(path, progress)
        name = f"{record['type']} {record['version']}"
        earlier = self.guide(name)
        self._guides.put(name, dict(record))
        self._rulebooks.clear()
        summary = self._guide_summary(name)
        if earlier and earlier.published not in ("", record["published"]):
            replaced = f"{summary.contents}, in place of that of {earlier.published}"
            return replace(summary, contents=replaced)
        return summary

    def import_pdf(
        self, path: Path, partner: str, message_type: str, progress: Progress = unwatched
    ) -> Summary:
        from contrl_viewer.directory.pdf.reading import read_pdf

        partner, message_type = partner.strip(), message_type.strip().upper()
        if message_type and not re.fullmatch(r"[A-Z0-9]{1,6}", message_type):
            raise InputError(f"{quoted(message_type)} is no message type, such as INVOIC.")
        if not (partner and message_type):
            raise InputError("A PDF needs its partner's ID and a message type such as INVOIC.")
        data, record = read_pdf(path, message_type, progress)
        name = _pdf_name(partner, message_type)
        earlier = self._pdfs.get(name)
        make_folder(self._pdfs.folder)
        write_atomically(self._pdf_path(name), data)
        self._pdfs.remove(name)  # should writing fail, no old rows lie beside the new pages
        self._pdfs.put(name, record | {"partner": partner, "message": message_type})
        summary = self._pdf_summary(name)
        replaced = f", in place of {earlier.name}" if earlier else ""
        return replace(summary, contents=summary.contents + replaced)

    def remove(self, written_name: str) -> str:
        name = re.sub(r"[^A-Z0-9]", "", written_name.upper())
        name = f"D{name}" if name[:1].isdigit() else name
        if name not in self._releases.names:
            raise InputError(f"No release {quoted(written_name)} is imported.")
        self._releases.remove(name)
        self._rulebooks.clear()
        return name

    def remove_guide(self, written_name: str) -> str:
        """By type and version, or by the type alone if only one guide for it is imported."""
        pdfs = {self._pdf_summary(name).name: name for name in self._pdfs.names}
        known, words = [*self._guides.names, *pdfs], _words(written_name)
        names = [each for each in known if each == written_name] or [
            each for each in known if words in (_words(each), _words(each)[:1])
        ]
        if not names:
            raise InputError(f"No guide {quoted(written_name)} is imported.")
        if len(names) > 1:
            what = "partner" if all(each in pdfs for each in names) else "version"
            raise InputError(f"Name the {what} too: {listed([*map(shortened, names)], 'or')}.")
        if names[0] in pdfs:
            self._pdfs.remove(pdfs[names[0]])
            delete(self._pdf_path(pdfs[names[0]]))
        else:
            self._guides.remove(names[0])
        self._rulebooks.clear()
        return names[0]


def _words(name: str) -> list[str]:
    return re.split(r"[\s_:-]+", name.strip().upper())


def _pdf_name(partner: str, message_type: str) -> str:
    """A partner's ID may hold anything, and so cannot be a file name."""
    return f"{message_type}-{crc32(partner.encode(errors='replace')):08x}"


def _message_for(place: Place) -> Message | None:
    return place.message or next(place.interchange.messages(), None)


def _by_year(release: str) -> tuple[bool, str]:
    return release[1:] < "80", release[1:]
