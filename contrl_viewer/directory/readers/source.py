"""What all readers share: a refusal that names its cause, and XML read with care."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from xml.parsers import expat

from contrl_viewer.errors import InputError, Refusal, cause_of
from contrl_viewer.progress import Progress
from contrl_viewer.wording import visible

MAX_FILE_SIZE = 64 << 20
MAX_UNPACKED_SIZE = 256 << 20
# What the zipfile module raises for a damaged, encrypted or exotic member.
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
_CHUNK = 1 << 16


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The file to import. A refusal comes out as an `InputError` that names it."""
    name = visible(path.name)
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MAX_FILE_SIZE:
                raise Refusal(f"it is too large (the limit is {MAX_FILE_SIZE >> 20} MiB)")
            yield file
    except OSError as error:
        raise InputError(f"{name} could not be read: {cause_of(error)}.") from error
    except Refusal as refusal:
        raise InputError(f"{name} was not imported: {refusal}.") from refusal


def require_small(unpacked_size: int) -> None:
    if unpacked_size > MAX_UNPACKED_SIZE:
        raise Refusal(f"it is too large: it unpacks to over {MAX_UNPACKED_SIZE >> 20} MiB")


def read_xml(
    file: IO[bytes],
    size: int,
    progress: Progress,
    start: Callable[[str, dict[str, str]], object],
    text: Callable[[str], object],
    end: Callable[[str], object],
) -> None:
    """Streams the file to the three handlers. Without a DOCTYPE no entity can be declared."""

    def refuse(*_details: object) -> None:
        raise Refusal("its XML has a DOCTYPE, which no guide has and which is not read")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    done = 0
    try:
        while chunk := file.read(_CHUNK):
            progress(min(done / max(size, 1), 1))
            parser.Parse(chunk, False)
            done += len(chunk)
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two for an encoding
        raise Refusal(f"its XML is damaged ({visible(str(error))})") from error
