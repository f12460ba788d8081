"""A folder of stored records, each built into a release or a guide when it is first asked for."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from contrl_viewer.errors import InputError, cause_of
from contrl_viewer.storage.files import delete, home, read_record, write_record
from contrl_viewer.storage.troubles import stop_if_strict

T = TypeVar("T")


class Shelf(Generic[T]):
    def __init__(
        self, folder: str, build: Callable[[dict[str, Any]], T], problems: dict[str, str]
    ) -> None:
        """`problems` takes, by name, why a record could not be loaded."""
        self.folder, self._build, self._problems = home() / folder, build, problems
        self._names: list[str] | None = None
        self._loaded: dict[str, T | None] = {}

    @property
    def names(self) -> list[str]:
        if self._names is None:
            try:
                paths = list(self.folder.iterdir())
            except FileNotFoundError:
                paths = []
            except OSError as error:
                problem = f"The folder {self.folder} could not be read: {cause_of(error)}."
                stop_if_strict(problem)
                paths, self._problems[self.folder.name] = [], problem
            self._names = sorted(path.stem for path in paths if path.suffix == ".json")
        return self._names

    def get(self, name: str) -> T | None:
        if name not in self._loaded:
            try:
                self._loaded[name] = self._load(name) if name in self.names else None
            except InputError as error:
                self._loaded[name] = None
                self._problems[name] = f"{error} Import {name} again."
        return self._loaded[name]

    def _load(self, name: str) -> T:
        path = self.folder / f"{name}.json"
        try:
            return self._build(read_record(path))
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
            raise InputError(f"{path} is damaged.") from error

    def put(self, name: str, record: dict[str, Any]) -> None:
        write_record(self.folder / f"{name}.json", record)
        self._forget(name)

    def remove(self, name: str) -> None:
        delete(self.folder / f"{name}.json")
        self._forget(name)

    def _forget(self, name: str) -> None:
        self._names = None
        self._loaded.pop(name, None)
        self._problems.pop(name, None)
