"""The SQLite file that spares reading what has not changed. Losing it costs only time."""

import json
import os
import sqlite3
from binascii import crc32
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from contrl_viewer import __version__
from contrl_viewer.storage.files import home

_LAYOUT = 3  # raise it when a record changes its fields or its meaning
_PATIENCE = 5  # seconds to wait for another process
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
_as_json = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode


class Index:
    """JSON values by key. Where the file cannot be used, it works on without remembering."""

    def __init__(self) -> None:
        self._path = home() / "index.sqlite"
        self._table = f"entries_{crc32(f'{__version__} {_LAYOUT}'.encode())}"
        self._stored: dict[str, bytes] = {}
        self._unsaved: dict[str, bytes | None] = {}
        self._use(self._load)

    def get(self, key: str) -> Any:
        text = self._stored.get(key)
        return json.loads(text.decode()) if text else None

    def keys(self, prefix: str) -> list[str]:
        return [key for key in self._stored if key.startswith(prefix)]

    def put(self, key: str, value: object) -> None:
        text = _as_json(value).encode()
        if self._stored.get(key) != text:
            self._stored[key] = self._unsaved[key] = text

    def remove(self, key: str) -> None:
        if self._stored.pop(key, None):
            self._unsaved[key] = None

    def save(self) -> None:
        if self._unsaved:
            self._use(self._write)
            self._unsaved.clear()

    def _load(self, database: sqlite3.Connection) -> None:
        # SQLite does not notice damage inside a value, which could turn one verdict into another.
        for key, text, check in database.execute(f"SELECT key, value, crc FROM {self._table}"):
            if isinstance(key, bytes) and isinstance(text, bytes) and crc32(key + text) == check:
                self._stored[os.fsdecode(key)] = text

    def _write(self, database: sqlite3.Connection) -> None:
        changes = [(os.fsencode(key), text) for key, text in self._unsaved.items()]
        tables = database.execute("SELECT name FROM sqlite_master WHERE name GLOB 'entries_*'")
        for (name,) in tables.fetchall():
            if name != self._table:
                database.execute(f'DROP TABLE IF EXISTS "{name}"')
        database.executemany(
            f"DELETE FROM {self._table} WHERE key = ?",
            [(key,) for key, text in changes if text is None],
        )
        database.executemany(
            f"REPLACE INTO {self._table} VALUES (?, ?, ?)",
            [(key, text, crc32(key + text)) for key, text in changes if text],
        )

    def _use(self, action: Callable[[sqlite3.Connection], None]) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path, timeout=_PATIENCE)) as database, database:
                database.execute(
                    f"CREATE TABLE IF NOT EXISTS {self._table} (key BLOB PRIMARY KEY, value, crc)"
                )
                action(database)
        except (sqlite3.Error, UnicodeError) as error:
            if getattr(error, "sqlite_errorname", _DAMAGE[0]).startswith(_DAMAGE):
                self._discard()
        except OSError:
            pass

    def _discard(self) -> None:
        self._unsaved = dict(self._stored)
        with suppress(OSError):
            self._path.unlink()
            self._path.with_name(f"{self._path.name}-journal").unlink()
