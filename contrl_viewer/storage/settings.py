"""The user's settings, and what is remembered of each partner and of saved copies."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from contrl_viewer.errors import InputError
from contrl_viewer.storage import files, troubles
from contrl_viewer.storage.locking import locked

_SETTINGS, _PARTNERS, _COPIES = "settings.json", "partners.json", "copies.json"
_RECENT_LIMIT = 10
_COPIES_LIMIT = 200
LONGEST_WAIT = 24 * 365  # hours


@dataclass(frozen=True)
class Settings:
    recent: list[list[str]] = field(default_factory=list)  # the files of each case, latest first
    open_folder: str = ""
    search_folder: str = ""
    segment_per_line: bool = False
    appearance: str = "system"
    layout: dict[str, str] = field(default_factory=dict)  # Qt's saved states, in base 64
    copy_folder: str = ""  # where a corrected copy was last saved
    folders: list[str] = field(default_factory=list)  # of sent files and answers


@dataclass(frozen=True)
class Partner:
    element_counting: str = "auto"
    missing_segment: str = "auto"
    profile: str = ""
    accepted_file: str = ""  # the path of a file that the partner took, to compare with
    name: str = ""
    waiting_hours: int = 24  # after which a missing answer needs attention


@dataclass(frozen=True)
class SavedCopy:
    parties: str = ""
    reference: str = ""
    name: str = ""  # of its file
    content: str = ""  # a digest, as is `subject`
    subject: str = ""
    messages: str = ""  # ranges of indexes in the subject, such as "0-2 7-8"


Stored = TypeVar("Stored", Settings, Partner, SavedCopy)
Record = dict[str, Any]

_names: dict[str, str] = {}  # kept, since every sentence that names a party asks


def load_settings() -> Settings:
    return _settings_in(_read(_SETTINGS, "Your settings are not in use."))


def load_folders() -> list[Path]:
    return [*map(Path, load_settings().folders)]


def change_settings(**changes: Any) -> None:
    _change_settings(lambda _stored: changes)


def remember_recent(paths: list[Path]) -> None:
    case = [str(path.absolute()) for path in paths]

    def put_first(stored: Settings) -> Record:
        others = [old for old in stored.recent if not set(old) <= set(case)]
        return {"recent": [case, *others][:_RECENT_LIMIT]}

    _change_settings(put_first)


def remember_layout(name: str, state: str) -> None:
    _change_settings(lambda stored: {"layout": stored.layout | {name: state}})


def load_partner(identification: str) -> Partner:
    return load_partners().get(identification) or Partner()


def load_partners() -> dict[str, Partner]:
    record = _read(_PARTNERS, "What is remembered for partners is not in use.")
    typed = {key: _typed(Partner(), each) for key, each in record.get("partners", {}).items()}
    partners = {
        key: replace(each, waiting_hours=min(max(each.waiting_hours, 0), LONGEST_WAIT))
        for key, each in typed.items()
    }
    global _names
    _names = {key: each.name for key, each in partners.items() if each.name}
    return partners


def partner_name(identification: str) -> str:
    """The user's name for it, if any, as of when the partners were last loaded or changed."""
    return _names.get(identification, "")


def change_partner(identification: str, **changes: str | int) -> None:
    """Raises InputError if it was not stored."""

    def change(record: Record) -> Record:
        partners = record.get("partners", {})
        old = partners.get(identification)
        new = (old if isinstance(old, dict) else {}) | changes
        return {"partners": partners | {identification: new}}

    _update(_PARTNERS, change)
    load_partners()


def load_saved_copies() -> list[SavedCopy]:
    """The latest first."""
    return _copies_in(_read(_COPIES, "Copies that were saved before are not known."))


def remember_saved_copy(saved: SavedCopy) -> None:
    """The copy itself is saved by now, so a failure is only reported."""

    def put_first(record: Record) -> Record:
        copies = [*dict.fromkeys([saved, *_copies_in(record)])]
        return {"copies": [*map(asdict, copies[:_COPIES_LIMIT])]}

    try:
        _update(_COPIES, put_first)
    except InputError as error:
        troubles.report(f"There will be no warning if this copy is saved again. {error}")


def _copies_in(record: Record) -> list[SavedCopy]:
    stored = record.get("copies")
    return [_typed(SavedCopy(), each) for each in stored] if isinstance(stored, list) else []


def _change_settings(changes: Callable[[Settings], Record]) -> None:
    """A read-only data folder must not stop the work, so a failure is only reported."""
    try:
        _update(_SETTINGS, lambda record: changes(_settings_in(record)))
    except InputError as error:
        _report(f"Changes to your settings are not being saved. {error}", (files.home(), "write"))
    else:
        troubles.settle((files.home(), "write"))


def _settings_in(record: Record) -> Settings:
    stored = _typed(Settings(), record)
    recent = [
        case
        for case in stored.recent
        if isinstance(case, list) and all(isinstance(name, str) for name in case)
    ]
    layout = {key: state for key, state in stored.layout.items() if isinstance(state, str)}
    folders = [each for each in stored.folders if isinstance(each, str) and "\0" not in each]
    return replace(stored, recent=recent, layout=layout, folders=[*filter(None, folders)])


def _typed(defaults: Stored, record: object) -> Stored:
    if not isinstance(record, dict):
        return defaults
    fitting = {
        item.name: record[item.name]
        for item in fields(defaults)
        if isinstance(record.get(item.name), type(getattr(defaults, item.name)))
    }
    return replace(defaults, **fitting)


def _stored(path: Path, patience: float | None = None) -> Record:
    try:
        record = files.read_record(path, patience)
    except files.MissingError:
        return {}
    if not isinstance(record.get("partners", {}), dict):
        raise files.DamagedError(f"{path} is damaged.")
    return record


def _read(name: str, loss: str) -> Record:
    path = files.home() / name
    try:
        # The window reads at every step, so it waits for a file only until that has failed.
        record = _stored(path, 0 if troubles.is_standing(path) else None)
    except InputError as error:
        # A command leaves a damaged file where it is, so that the window's user hears of it too.
        if isinstance(error, files.DamagedError):
            if not (troubles.is_strict() or troubles.is_standing(path)):
                with suppress(InputError):
                    return _update(name, lambda _record: {})
        elif not isinstance(error, files.NewerFormatError):
            troubles.stop_if_strict(str(error))
        _report(f"{loss} {error}", path)
        return {}
    troubles.settle(path)
    return record


def _report(text: str, topic: object) -> None:
    """A data folder that cannot be read is one trouble, however many files it holds."""
    try:
        files.require_readable_home()
    except InputError as error:
        troubles.report(f"Nothing stored is in use, or being saved. {error}", files.home())
        troubles.note_as_told(text, topic)
    else:
        troubles.settle(files.home())
        troubles.report(text, topic)


def _update(name: str, changes: Callable[[Record], Record]) -> Record:
    """A file that cannot be read just now is healthy for all we know, and is left alone."""
    path = files.home() / name
    files.make_folder(path.parent)
    with locked(path):
        try:
            record = _stored(path)
        except files.DamagedError:
            record, kept = {}, files.set_aside(path)
            troubles.report(
                f"The stored {path.stem} were damaged, and start empty again. "
                f"The damaged file is kept as {kept}."
            )
        changed = record | changes(record)
        if changed != record:
            files.remove_temporaries(path)
            files.write_record(path, changed)
    return changed
