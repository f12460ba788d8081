"""Importing a file that may be either a UN directory or a partner's guide."""

from pathlib import Path

from contrl_viewer.directory.library import Library
from contrl_viewer.directory.readers.guides import looks_like_guide
from contrl_viewer.directory.readers.un_archive import looks_like_directory
from contrl_viewer.directory.summary import Summary
from contrl_viewer.progress import Progress, unwatched


def is_directory_or_guide(path: Path) -> bool:
    """By its content, of which only the start is read."""
    return looks_like_directory(path) or looks_like_guide(path)


def is_pdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(1024).lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")
    except OSError:
        return False


def import_file(path: Path, progress: Progress = unwatched) -> Summary:
    is_archive = looks_like_directory(path) or (
        path.suffix.lower() == ".zip" and not looks_like_guide(path)
    )
    return (Library().import_archive if is_archive else Library().import_guide)(path, progress)
