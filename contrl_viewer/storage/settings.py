"""The user's settings, and what is remembered for each partner."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from contrl_viewer.errors import InputError
from contrl_viewer.storage.files import NewerFormatError, home, read_record, write_record

_RECENT_LIMIT = 10


@dataclass(frozen=True)
class Settings:
    recent: list[list[str]] = field(default_factory=list)  # the files of each case, latest first
    open_folder: str = ""
    search_folder: str = ""
    segment_per_line: bool = False
    appearance: str = "system"
    layout: dict[str, str] = field(default_factory=dict)  # Qt's saved states, in base 64


@dataclass(frozen=True)
class Partner:
    element_counting: str = "auto"
    missing_segment: str = "auto"
    profile: str = ""
    accepted_file: str = ""  # the path of a file that the partner took, to compare with


Stored = TypeVar("Stored", Settings, Partner)


def load_settings() -> Settings:
    stored = _typed(Settings(), _read(home() / "settings.json"))
    recent = [
        case
        for case in stored.recent
        if isinstance(case, list) and all(isinstance(name, str) for name in case)
    ]
    layout = {key: state for key, state in stored.layout.items() if isinstance(state, str)}
    return replace(stored, recent=recent, layout=layout)


def change_settings(**changes: Any) -> None:
    """Store the changes if possible: a read-only data folder must not stop the work."""
    with suppress(InputError):
        _update(home() / "settings.json", changes)


def remember_recent(paths: list[Path]) -> None:
    case = [str(path.absolute()) for path in paths]
    others = [old for old in load_settings().recent if not set(old) <= set(case)]
    change_settings(recent=[case, *others][:_RECENT_LIMIT])


def load_partner(identification: str) -> Partner:
    return _typed(Partner(), _partners().get(identification))


def change_partner(identification: str, **changes: str) -> None:
    partner = asdict(replace(load_partner(identification), **changes))
    _update(home() / "partners.json", {"partners": {**_partners(), identification: partner}})


def _partners() -> dict[str, Any]:
    partners = _read(home() / "partners.json").get("partners")
    return partners if isinstance(partners, dict) else {}


def _typed(defaults: Stored, record: object) -> Stored:
    if not isinstance(record, dict):
        return defaults
    fitting = {
        item.name: record[item.name]
        for item in fields(defaults)
        if isinstance(record.get(item.name), type(getattr(defaults, item.name)))
    }
    return replace(defaults, **fitting)


def _read(path: Path) -> dict[str, Any]:
    try:
        return read_record(path)
    except InputError:
        return {}


def _update(path: Path, changes: dict[str, Any]) -> None:
    try:
        record = read_record(path)
    except NewerFormatError:
        raise
    except InputError:
        record = {}
        with suppress(OSError):
            path.replace(path.with_suffix(".damaged"))  # kept, so that it can still be mended
    write_record(path, {**record, **changes})
