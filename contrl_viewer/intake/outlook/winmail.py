"""Outlook's winmail.dat, as [MS-OXTNEF] lays it out: attributes, some of which list properties."""

import struct
from collections.abc import Iterator
from io import BytesIO

from contrl_viewer.intake.outlook.properties import (
    ANSI,
    BINARY,
    CONTENT,
    INTEGER,
    LONG_NAME,
    OBJECT,
    TEXT,
    TEXT_CODE_PAGE,
    UNICODE,
    Properties,
    charset_of,
)
from contrl_viewer.intake.part import Budget, Part

_HEADER_SIZE, _CHECKSUM_SIZE, _GUID_SIZE = 6, 2, 16
_ATTRIBUTE = struct.Struct("<H2xI")  # after its level: the number and the size
_OF_MAIL, _OF_ATTACHMENT = b"\1", b"\2"
_NEXT_ATTACHMENT, _PROPERTY_LISTS = 0x9002, (0x9003, 0x9005)
_AS_PROPERTIES = {
    0x800C: (TEXT, ANSI),
    0x800F: (CONTENT, BINARY),
    0x8010: (LONG_NAME, ANSI),
    0x9007: (TEXT_CODE_PAGE, INTEGER),
}
_MULTIPLE, _FIRST_NAMED = 0x1000, 0x8000
# Of the types that do not take 4 bytes.
_SIZES = {0x48: _GUID_SIZE} | dict.fromkeys((0x05, 0x06, 0x07, 0x14, 0x40), 8)

_Values = dict[tuple[int, int], bytes]


def open_winmail(part: Part, budget: Budget) -> Iterator[Part]:
    mail: _Values = {}
    attachments: list[_Values] = []
    if not _read(part.data, mail, attachments, budget):
        yield part.refused("is damaged or cut off, so that some of it was not read")
    charset = charset_of(mail.get((TEXT_CODE_PAGE, INTEGER), b""))

    def properties(values: _Values) -> Properties:
        return Properties(lambda *key: values.get(key, b""), charset)

    yield properties(mail).body(part)
    for each in attachments:
        # After its GUID, an object is a forwarded mail in this same form, or a document.
        content = each.get((CONTENT, OBJECT), b"")[_GUID_SIZE:] or each.get((CONTENT, BINARY), b"")
        yield part.inner(content, properties(each).name() or "attachment")


def _read(data: bytes, mail: _Values, attachments: list[_Values], budget: Budget) -> bool:
    """Whether all of it could be read."""
    stream, is_whole = BytesIO(data), True
    stream.seek(_HEADER_SIZE)
    while (level := stream.read(1)) in (_OF_MAIL, _OF_ATTACHMENT):
        budget.spend(parts=1)
        try:
            number, size = _ATTRIBUTE.unpack(_take(stream, _ATTRIBUTE.size))
            value = _take(stream, size)
            stream.read(_CHECKSUM_SIZE)
            if level == _OF_ATTACHMENT and (number == _NEXT_ATTACHMENT or not attachments):
                attachments.append({})
            values = attachments[-1] if level == _OF_ATTACHMENT else mail
            if number in _PROPERTY_LISTS:
                values.update(_listed(BytesIO(value)))
            elif number in _AS_PROPERTIES:
                values.setdefault(_AS_PROPERTIES[number], value)
        except EOFError:
            is_whole = False
    # Mail servers leave a few bytes after the last attribute.
    return is_whole and len(stream.read().strip(b"\r\n\0")) < _ATTRIBUTE.size


def _listed(stream: BytesIO) -> Iterator[tuple[tuple[int, int], bytes]]:
    def integer() -> int:
        return int.from_bytes(_take(stream, 4), "little")

    def padded(size: int) -> bytes:
        value = _take(stream, size)
        stream.read(-size % 4)
        return value

    for _ in range(integer()):
        kind, number = struct.unpack("<HH", _take(stream, 4))
        if number >= _FIRST_NAMED:
            stream.read(_GUID_SIZE)
            is_named_by_text = integer()
            padded(integer() if is_named_by_text else 4)
        single = kind & ~_MULTIPLE
        has_sizes = single in (OBJECT, ANSI, UNICODE, BINARY)
        for _ in range(integer() if has_sizes or kind & _MULTIPLE else 1):
            if value := padded(integer() if has_sizes else _SIZES.get(single, 4)):
                yield (number, kind), value


def _take(stream: BytesIO, size: int) -> bytes:
    if len(data := stream.read(size)) < size:
        raise EOFError
    return data
