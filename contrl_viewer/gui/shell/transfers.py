"""What the clipboard or a drag holds without a file on disk."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QMimeData

from contrl_viewer.edifact.document import Contents, unpack
from contrl_viewer.errors import InputError
from contrl_viewer.gui.shell.sorting import Reading
from contrl_viewer.progress import Progress
from contrl_viewer.wording import visible

PASTED = "Pasted text"
# Outlook hands over what is dragged out of it as content, with no file on disk.
VIRTUAL_NAME = 'application/x-qt-windows-mime;value="FileGroupDescriptorW"'
_VIRTUAL_CONTENT = 'application/x-qt-windows-mime;value="FileContents"'
_FIRST_DESCRIPTOR, _DESCRIPTOR_SIZE, _NAME_OFFSET = 4, 592, 72


def pasted(text: str, html: str, progress: Progress) -> Contents:
    """A mail program's plain text may have lost what its HTML still has."""
    with suppress(InputError):
        found = unpack(text, PASTED, None, progress, or_texts=True)
        if found.documents or not html:
            return found
    return unpack(f"<html>{html}" if html else text, PASTED, None, progress, or_texts=True)


def virtual_files(data: QMimeData) -> list[Reading]:
    descriptors = bytes(data.data(VIRTUAL_NAME).data())
    readings: list[Reading] = []
    for index, start in enumerate(range(_FIRST_DESCRIPTOR, len(descriptors), _DESCRIPTOR_SIZE)):
        wide = descriptors[start + _NAME_OFFSET : start + _DESCRIPTOR_SIZE]
        name = visible(wide.decode("utf-16-le", "replace").partition("\0")[0])
        content = data.data(f"{_VIRTUAL_CONTENT};index={index}" if index else _VIRTUAL_CONTENT)
        if name:
            readings.append(partial(_virtual_file, bytes(content.data()), name))
    return readings


def _virtual_file(content: bytes, name: str, progress: Progress) -> Contents:
    if not content:  # a whole mail comes in a form that Qt cannot take
        raise InputError(
            f"The mail program did not hand over {name}. Drag its attachment here, "
            "or drag it to the desktop first and from there to this window."
        )
    return unpack(content, name, None, progress, or_texts=True)
