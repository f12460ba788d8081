"""The layouts that are known without any import."""

from functools import lru_cache
from typing import Any

from contrl_viewer import bundled
from contrl_viewer.directory.release import Release, ReleaseRecord, Use

BUILT_IN_RELEASES = ("D96A", "D01B")
SERVICE_MESSAGES = ("CONTRL", "AUTACK", "KEYMAN")


def service_release(syntax: int) -> Release:
    return _variant("service", str(syntax))


def common_release(name: str) -> Release:
    return _variant("common", name)


@lru_cache(maxsize=256)
def _table(name: str) -> dict[str, Any]:
    return bundled.table(name)


@lru_cache(maxsize=256)
def _variant(table_name: str, variant: str) -> Release:
    table = _table(table_name)
    entries = table["segments"] | table["composites"] | table["elements"]
    layouts = {key: layout for key, (_label, layout) in entries.items()}
    for name, changes in table["variants"].items():
        layouts |= changes
        if name == variant:
            break

    def use(written: str) -> Use:
        head, _, repeats = written.partition("*")
        key = head.rstrip("!")
        return [key, key != head, int(repeats or 1), layouts[key] if key.isdigit() else ""]

    def section(name: str) -> dict[str, list[Any]]:
        return {key: [entries[key][0], [*map(use, layouts[key].split())]] for key in table[name]}

    return Release(
        ReleaseRecord(
            release=variant,
            elements={key: entries[key][0] for key in table["elements"]},
            composites=section("composites"),
            segments=section("segments"),
            codes=table.get("codes", {}),
            messages={},
        )
    )
