"""Proving a stored record sound as it is loaded, since its parts are used only much later."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from contrl_viewer.directory.guide import Guide, GuideRecord
from contrl_viewer.directory.release import Release, ReleaseRecord

_GUIDE_TEXTS = ("id", "name", "title", "position", "status", "format", "example")


def sound_release(record: dict[str, Any]) -> Release:
    """Raises one of the errors that a shelf takes for damage."""
    release = Release(cast(ReleaseRecord, record))
    elements, composites = record["elements"], record["composites"]
    _require(str, [release.name, *elements.values()])
    for codes in record["codes"].values():
        _require(str, codes.values())
    for lost in record.get("lost", {}).values():
        _require(str, lost)
    for layouts, parts in ((composites, elements), (record["segments"], elements | composites)):
        _require(str, (name for name, _uses in layouts.values()))
        uses = [use for _name, uses in layouts.values() for use in uses]
        _require_rows(uses, (str, bool, int, str))
        if any(use[0] not in parts for use in uses):
            raise LookupError("an element is used but not defined")
    level = record["messages"].values()
    _require(list, level)
    while slots := [slot for children in level for slot in children]:
        _require_rows(slots, (str, bool, int, list))
        level = [slot[3] for slot in slots]
    return release


def sound_guide(record: dict[str, Any]) -> Guide:
    _require(str, (record[key] for key in ("type", "version", "published")))
    parts = [*record["structure"], record.get("header", {})]
    for part in parts:
        parts += [*part.get("children", ()), *part.get("elements", ()), *part.get("components", ())]
        _require(str, (part.get(key, "") for key in _GUIDE_TEXTS))
        _require(str, part.get("codes", {}).values())
        _require(int, [part.get("repeats", 1)])
    return Guide(cast(GuideRecord, record))


def _require(kind: type, values: Iterable[object]) -> None:
    if not {*map(type, values)} <= {kind}:
        raise TypeError(f"not all are of type {kind.__name__}")


def _require_rows(rows: list[Any], kinds: Sequence[type]) -> None:
    if rows:
        for kind, column in zip(kinds, zip(*rows, strict=True), strict=True):
            _require(kind, column)
