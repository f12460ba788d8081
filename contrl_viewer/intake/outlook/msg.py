"""Outlook's .msg files, as [MS-OXMSG] lays them out."""

import struct
from collections.abc import Iterator
from functools import partial
from io import BytesIO

from olefile import OleFileIO

from contrl_viewer.intake.outlook.properties import (
    BINARY,
    CONTENT,
    INTEGER,
    OBJECT,
    TEXT_CODE_PAGE,
    Properties,
    charset_of,
)
from contrl_viewer.intake.part import Budget, Part

_PROPERTIES, _ATTACHMENT = "__properties_version1.0", "__attach_version1.0_"
_DAMAGE = (
    *(OSError, ValueError, TypeError, LookupError),
    *(ArithmeticError, RecursionError, struct.error),
)


def open_msg(part: Part, budget: Budget) -> list[Part] | None:
    try:
        with OleFileIO(BytesIO(part.data)) as file:
            if file.exists("EncryptedPackage"):
                return [part.refused("is an Office document that is protected by a password")]
            if not file.exists(_PROPERTIES):
                return None
            return list(_Reader(file, budget).parts("", part))
    except _DAMAGE:
        return [part.refused("is an Outlook or Office file that is damaged or cut off")]


def _path(folder: str, number: int, kind: int) -> str:
    return f"{folder}__substg1.0_{number:04X}{kind:04X}"


class _Reader:
    def __init__(self, file: "OleFileIO[str]", budget: Budget) -> None:
        self._file, self._budget = file, budget
        self._attachments: dict[str, list[str]] = {}
        for *parents, name in file.listdir(streams=False, storages=True):
            if name.startswith(_ATTACHMENT):
                budget.spend(parts=1)
                mail = "".join(f"{each}/" for each in parents)
                self._attachments.setdefault(mail, []).append(f"{mail}{name}/")

    def parts(self, mail: str, holder: Part) -> Iterator[Part]:
        charset = charset_of(self._value(mail, TEXT_CODE_PAGE, INTEGER))
        yield Properties(partial(self._value, mail), charset).body(holder)
        for folder in self._attachments.get(mail, []):
            name = Properties(partial(self._value, folder), charset).name()
            inner = _path(folder, CONTENT, OBJECT) + "/"
            if self._file.exists(inner + _PROPERTIES):
                yield from self.parts(inner, holder.inner(b"", name or "forwarded mail"))
            elif self._file.exists(_path(folder, CONTENT, BINARY)):
                yield holder.inner(self._value(folder, CONTENT, BINARY), name or "attachment")
            else:
                problem = "is an embedded object or a link to a file. Save it from Outlook"
                yield holder.refused(problem, name or "attachment")

    def _value(self, folder: str, number: int, kind: int) -> bytes:
        if kind != INTEGER:
            return self._stream(_path(folder, number, kind))
        # An entry has 16 bytes: the type, the number, flags, and the value.
        entries = self._stream(folder + _PROPERTIES)
        return entries.partition(struct.pack("<HH", kind, number))[2][4:8]

    def _stream(self, path: str) -> bytes:
        if not self._file.exists(path):
            return b""
        self._budget.spend(size=self._file.get_size(path))
        return self._file.openstream(path).read()
