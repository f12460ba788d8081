"""ZIP and tar archives, compressed streams, and the S/MIME envelopes of AS2."""

import bz2
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO
from typing import IO, Any

from contrl_viewer.intake.part import ENCRYPTED, Budget, Part

_CHUNK = 1 << 20
_KEPT_ON_TRUST = 16 << 20
_DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, NotImplementedError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
_DAMAGED = "is damaged or cut off, and cannot be unpacked"
_STREAMS: dict[str, Callable[..., Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_ENCRYPTED_FLAG = 1
_OFFICE = ("word/", "xl/", "ppt/", "visio/")
_BOOKKEEPING = ("__MACOSX/", "[Content_Types].xml", "_rels/")
_PKCS = b"\x2a\x86\x48\x86\xf7\x0d\x01"
_DATA, _SIGNED, _COMPRESSED = _PKCS + b"\x07\x01", _PKCS + b"\x07\x02", _PKCS + b"\x09\x10\x01\x09"
_OCTETS, _HOLDERS_OF_OCTETS = 0x04, (0x24, 0xA0)


def open_archive(kind: str, part: Part, budget: Budget) -> Iterable[Part] | None:
    try:
        if kind == "ZIP":
            return _open_zip(part, budget)
        if kind == "tar":
            return list(_tar_members(part, budget))
        if kind == "S/MIME":
            return [_open_smime(part, budget)]
        return [part.inner(_decompressed(kind, part.data, budget))]
    except _DAMAGE:
        return [part.refused(f"is {kind} data that {_DAMAGED}")]


def _decompressed(kind: str, data: bytes, budget: Budget) -> bytes:
    try:
        return _inflated(lambda: _chunks(_STREAMS[kind](BytesIO(data))), budget)
    except gzip.BadGzipFile:
        # A transfer often adds a line end, which the library takes for a second stream.
        if len(trimmed := data.rstrip(b"\r\n\t \x1a")) == len(data):
            raise
        return _decompressed(kind, trimmed, budget)


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    with stream:
        yield from iter(partial(stream.read, _CHUNK), b"")


def _zlib_chunks(data: bytes) -> Iterator[bytes]:
    stream = zlib.decompressobj()
    while chunk := stream.decompress(data, _CHUNK):
        yield chunk
        data = stream.unconsumed_tail
    if not stream.eof:
        raise EOFError


def _inflated(chunks: Callable[[], Iterator[bytes]], budget: Budget) -> bytes:
    """A stream does not say its size, so a long one is measured before it is kept."""
    kept, size = [], 0
    for chunk in chunks():
        budget.spend(size=len(chunk))
        size += len(chunk)
        if size <= _KEPT_ON_TRUST:
            kept.append(chunk)
    return _joined(kept if size <= _KEPT_ON_TRUST else chunks(), budget)


def _joined(chunks: Iterable[bytes], budget: Budget) -> bytes:
    buffer = BytesIO()  # unlike `join`, it needs no second copy
    for chunk in chunks:
        budget.spend()
        buffer.write(chunk)
    return buffer.getvalue()


def _open_zip(part: Part, budget: Budget) -> Iterator[Part] | None:
    # Counted in the bytes, since listing a million members would itself fill the memory.
    budget.spend(parts=part.data.count(b"PK\x01\x02"))
    archive = zipfile.ZipFile(BytesIO(part.data))
    names = archive.namelist()
    is_package = "[Content_Types].xml" in names  # .NET writes this into any archive
    if "META-INF/manifest.xml" in names or (
        is_package and any(each.startswith(_OFFICE) for each in names)
    ):
        return None  # an Office document, whose text is scattered over its markup
    members = [
        each
        for each in archive.infolist()
        if each.file_size and not each.filename.startswith(_BOOKKEEPING)
    ]
    budget.spend(size=sum(each.file_size for each in members))
    return (_zip_member(archive, each, part, budget) for each in members)


def _zip_member(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, part: Part, budget: Budget
) -> Part:
    name, way_out = member.filename, "Unpack it and open the file inside"
    if member.flag_bits & _ENCRYPTED_FLAG:
        return part.refused(f"is protected by a password. {way_out}", name)
    # With its other methods, zipfile puts no bound on what one read may give.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return part.refused(f"is packed with an unusual method. {way_out}", name)
    try:
        return part.inner(_joined(_chunks(archive.open(member)), budget), name)
    except _DAMAGE:
        return part.refused(_DAMAGED, name)


def _tar_members(part: Part, budget: Budget) -> Iterator[Part]:
    with tarfile.open(fileobj=BytesIO(part.data), mode="r:") as archive:
        for member in archive:
            # Its bytes are counted already, unless it has holes.
            budget.spend(parts=1, size=member.size if member.issparse() else 0)
            if member.isfile() and (stream := archive.extractfile(member)):
                yield part.inner(stream.read(), member.name)


def _open_smime(part: Part, budget: Budget) -> Part:
    """The content of signed or compressed data (RFC 5652, RFC 3274). No signature is checked."""
    data, head = part.data, part.data[:24]
    if _SIGNED not in head and _COMPRESSED not in head:
        return part.refused(ENCRYPTED)
    content = _octets(data, data.index(_DATA) + len(_DATA))
    is_compressed = _COMPRESSED in head
    return part.inner(
        _inflated(partial(_zlib_chunks, content), budget) if is_compressed else content
    )


def _octets(data: bytes, position: int) -> bytes:
    """The octet string that stands here in BER, whole or in pieces."""
    content = bytearray()
    while position + 2 <= len(data) and data[position] in (_OCTETS, *_HOLDERS_OF_OCTETS):
        tag, length = data[position : position + 2]
        position += 2
        if length & 0x80:
            end = position + (length & 0x7F)
            length, position = int.from_bytes(data[position:end]), end
        if tag == _OCTETS:
            content += data[position : position + length]
            position += length
    return bytes(content)
