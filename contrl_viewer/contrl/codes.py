"""What the action codes and error codes mean."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from typing import Any

from contrl_viewer import bundled
from contrl_viewer.wording import shortened

REJECT, ACCEPT, RECEIPT = "4", "7", "8"
ERRORS_FOUND, SOME_REJECTED = "2", "3"  # GS1's, which acknowledge a level yet say more


class Effect(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    RECEIPT = "receipt"


@dataclass(frozen=True)
class Meaning:
    code: str
    title: str
    meaning: str
    advice: str
    source: str = ""
    effect: str = ""
    confirmed_by: str = ""
    about: tuple[str, ...] = ()
    phrase: str = ""
    plain_advice: str = ""
    profiles: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    levels: tuple[str, ...] = ()

    @cached_property
    def kind(self) -> str:
        """The code of our own check that is nearest to it; empty if all or none are."""
        return "" if self.confirmed_by == "any" else self.confirmed_by.partition(" ")[0]

    @cached_property
    def is_general(self) -> bool:
        return self.confirmed_by == "any" or len(self.confirmed_by.split()) > 3

    def is_confirmed_by(self, our_code: str) -> bool:
        return self.confirmed_by == "any" or our_code in self.confirmed_by.split()

    def element_in(self, tag: str) -> int | None:
        """The one element of that header that the code is about."""
        return next((int(each[4:]) for each in self.about if each[:3] == tag), None)


NO_REASON = Meaning(
    "",
    "No reason given",
    "The partner points here, but gives no error code.",
    "Correct what our check finds, if anything; else ask the partner for their log.",
    confirmed_by="any",
)
UNREADABLE = Meaning(
    "",
    "Report cannot be read",
    "This segment of the CONTRL is garbled.",
    "Get the CONTRL again as it arrived, or ask the partner what it said.",
)


@cache
def _table() -> dict[str, list[Meaning]]:
    def meaning(entry: dict[str, Any]) -> Meaning:
        frozen: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in entry.items()
        }
        return Meaning(**frozen)

    return {kind: [*map(meaning, entries)] for kind, entries in bundled.table("codes").items()}


def all_actions() -> list[Meaning]:
    return _table()["action"]


def all_errors() -> list[Meaning]:
    return _table()["error"]


def plain_code(code: str) -> str:
    """Without the blanks and leading zeros that some partners add."""
    return code.strip().lstrip("0") or code.strip()


@lru_cache(maxsize=256)
def action_meaning(code: str) -> Meaning | None:
    return next((each for each in all_actions() if each.code == plain_code(code)), None)


@lru_cache(maxsize=256)
def effect_of(code: str) -> Effect | None:
    meaning = action_meaning(code)
    return Effect(meaning.effect) if meaning else None


@lru_cache(maxsize=256)
def error_meanings(
    code: str, profile: str = "", level: str = "", tag: str = ""
) -> tuple[Meaning, ...]:
    """The meaning that applies; several where nothing in the CONTRL tells which one does."""
    if not code:
        return (NO_REASON,)
    entries = tuple(each for each in all_errors() if each.code == plain_code(code))
    by_profile = tuple(each for each in entries if profile in each.profiles)
    by_place = tuple(each for each in entries if tag in each.tags or level in each.levels)
    unknown = Meaning(
        code,
        f"Unknown code {shortened(code, 12)}",
        "This code is in none of the lists that we know; it is probably the partner's own.",
        "Look it up in the partner's guide, or ask them.",
        confirmed_by="any",
    )
    return by_place or by_profile or entries or (unknown,)


def is_known_error(code: str) -> bool:
    return bool(error_meanings(code)[0].source)


def title_of(meanings: tuple[Meaning, ...]) -> str:
    return " / ".join(meaning.title for meaning in meanings)
