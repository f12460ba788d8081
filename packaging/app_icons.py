"""The app's icon in the forms that each system wants."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer

from contrl_viewer.bundled import resource
from contrl_viewer.gui.parts.icons import rendered

_ICO_SIZES = (16, 24, 32, 48, 64, 256)
_ICNS_TYPES = {128: b"ic07", 256: b"ic08", 512: b"ic09", 1024: b"ic10"}


def png(size: int) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    rendered(resource("icons/app.svg").read_bytes(), size).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def write_icons(folder: Path) -> None:
    """Both formats are a short table of contents followed by PNG images."""
    images = [png(size) for size in _ICO_SIZES]
    table, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, image in zip(_ICO_SIZES, images, strict=True):
        table += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    (folder / "app.ico").write_bytes(table + b"".join(images))
    chunks = b"".join(_icns_chunk(kind, png(size)) for size, kind in _ICNS_TYPES.items())
    (folder / "app.icns").write_bytes(_icns_chunk(b"icns", chunks))


def _icns_chunk(kind: bytes, content: bytes) -> bytes:
    return kind + struct.pack(">I", len(content) + 8) + content
