"""The layouts that are known without any import."""

from functools import lru_cache
from typing import Any

from contrl_viewer import bundled
from contrl_viewer.directory.model import ElementSpec
from contrl_viewer.directory.release import Release, ReleaseRecord, Use

BUILT_IN_RELEASES = ("D96A", "D01B")
SERVICE_MESSAGES = ("CONTRL", "AUTACK", "KEYMAN")
# The values that are the very fact that their segment's qualifier names, and their composites.
_FACTS = frozenset(
    {"1154", "2380", "3225", "5004", "5118", "6060", "C186", "C506", "C507", "C509", "C516", "C517"}
)


def service_release(syntax: int) -> Release:
    return _variant("service", str(syntax))


def common_release(name: str) -> Release:
    return _variant("common", name)


def fact_name(segment_name: str) -> str:
    """ "Order number" for "RFF+ON"; empty for one that we have no words for."""
    return str(_table("common")["facts"].get(segment_name, ""))


def fact_in(segment_name: str, spec: ElementSpec) -> str:
    """The segment's fact, if that is what this value of it holds."""
    return fact_name(segment_name) if spec.id in _FACTS and not spec.guide else ""


def plain_name(spec: ElementSpec) -> str:
    """Our own label is shorter than that of an imported release, and the same in all of them."""
    table = _table("common")
    own = None if spec.guide else table["elements"].get(spec.id) or table["composites"].get(spec.id)
    return own[0] if own else spec.name.removesuffix(", coded")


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
