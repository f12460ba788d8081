"""From the paths on a command line to documents."""

from pathlib import Path

from contrl_viewer.diagnose.pairing.files import sort_out
from contrl_viewer.edifact.document import Document, read_again, read_file
from contrl_viewer.errors import InputError


def read_pair(paths: list[Path], encoding: str | None) -> tuple[Document | None, Document]:
    """The subject, if it is there, and the CONTRL. The encoding is the subject's."""
    subject, contrl_file = sort_out([read_file(path) for path in paths])
    if contrl_file is None:
        raise InputError(
            f"{paths[0].name} is no CONTRL. Give its CONTRL too, or use “contrl check”."
        )
    return read_again(subject, encoding) if subject and encoding else subject, contrl_file


def read_subject(path: Path, encoding: str | None = None) -> Document:
    return read_file(path, encoding)
