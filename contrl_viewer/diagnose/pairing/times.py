"""What the times in two UNBs say of which interchange an answer is about. They have no zone."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TypeVar

T = TypeVar("T")

ACROSS_TIME_ZONES = timedelta(hours=14)
_USUAL_WAIT = timedelta(days=1)


def time_of(prepared: str) -> datetime | None:
    try:
        return datetime.fromisoformat(prepared)
    except ValueError:
        return None


def delay_between(sent: str, answered: str) -> timedelta:
    """Nothing, unless both tell their time."""
    start, end = time_of(sent), time_of(answered)
    return end - start if start and end else timedelta()


def latest_before(
    answered: str,
    candidates: list[T],
    prepared: Callable[[T], str],
    *,
    is_by_reference: bool,
    lag: timedelta = timedelta(),
) -> list[T]:
    """The latest candidate before the answer; or all that it may mean, where times do not decide.

    `lag` is how far the partner's clock is known to be behind the sender's.
    """
    if len(candidates) < 2 or (time := time_of(answered)) is None:
        return candidates
    dated = [(when - time, each) for each in candidates if (when := time_of(prepared(each)))]
    latest = max((ahead for ahead, _each in dated if ahead <= timedelta()), default=None)
    if latest is None or len(dated) < len(candidates):
        return candidates
    # An objection to a document may well come late, but an answer to a reference seldom does.
    if is_by_reference and -latest > _USUAL_WAIT:
        lag = ACROSS_TIME_ZONES
    return [each for ahead, each in dated if latest <= ahead <= lag]
