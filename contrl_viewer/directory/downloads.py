"""Where the UN keeps a release's archive, and whether a browser has finished fetching it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

DOWNLOAD_PAGE = "https://unece.org/trade/uncefact/unedifact/download"
RELEASES = ("D93A", *(f"D{y % 100:02}{h}" for y in range(1994, 2024) for h in "AB"), "D24A")
# The UN's site refuses programs, so these addresses are for a browser. They are pydifact's.
_FOLDERS = {
    "D94A": "https://unece.org/DAM/trade/untdid",
    "D11A": "https://www.unece.org/fileadmin/DAM/trade/untdid",
    "D20B": "https://service.unece.org/trade/untdid",
}
_UNFINISHED = (".part", ".crdownload")  # what browsers keep beside a file that is still coming


def archive_address(release: str) -> str:
    """The download page, for a release whose address is not known."""
    if release not in RELEASES:
        return DOWNLOAD_PAGE
    if release == "D93A":
        return f"{_FOLDERS['D94A']}/d93/d93a.zip"
    since = [first for first in _FOLDERS if RELEASES.index(first) <= RELEASES.index(release)]
    return f"{_FOLDERS[since[-1]]}/{release.lower()}/{release.lower()}.zip"


def downloaded(folder: Path, releases: Iterable[str]) -> Path | None:
    """The latest whole archive of one of them, also under a name such as "d96a (1).zip"."""
    names = "|".join(map(re.escape, releases))
    pattern = re.compile(rf"(?:{names})(?: ?\(\d+\)|[-_]\d+)?\.zip", re.IGNORECASE)
    with suppress(OSError):
        found = [each for each in folder.iterdir() if names and pattern.fullmatch(each.name)]
        return max(filter(_is_whole, found), key=lambda each: each.stat().st_mtime, default=None)
    return None


def _is_whole(path: Path) -> bool:
    import zipfile  # slow to import

    if not path.is_file() or any(Path(f"{path}{each}").exists() for each in _UNFINISHED):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            # Half an archive may end in a whole one that is packed inside it.
            return any(entry.header_offset == 0 for entry in archive.infolist())
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False
