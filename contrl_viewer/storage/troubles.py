"""What went wrong with stored data, kept until the window or the command tells the user.

The window works on without what it cannot read. A command stops, since a script would take a
result reached without the user's directories or partners for the usual one.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_strict = ContextVar("is_strict", default=False)
_standing: dict[object, str] = {}
_untold: list[str] = []


class UnusableDataError(Exception):
    """No InputError, so that nothing on the way up makes a mere note of it."""


@contextmanager
def strictly() -> Iterator[None]:
    token = _is_strict.set(True)
    try:
        yield
    finally:
        _is_strict.reset(token)


def is_strict() -> bool:
    return _is_strict.get()


def stop_if_strict(problem: str) -> None:
    if is_strict():
        raise UnusableDataError(problem)


def report(text: str, topic: object = None) -> None:
    """With a topic, it is told only once for as long as it lasts."""
    if topic is None or _standing.get(topic) != text:
        _untold.append(text)
    if topic is not None:
        note_as_told(text, topic)


def note_as_told(text: str, topic: object) -> None:
    _standing[topic] = text


def is_standing(topic: object) -> bool:
    return topic in _standing


def settle(topic: object) -> None:
    _standing.pop(topic, None)


def take_untold() -> list[str]:
    return [_untold.pop(0) for _ in range(len(_untold))]  # a worker may be adding one
