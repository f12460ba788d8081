"""A fix, and the place that one is looked for at."""

from dataclasses import dataclass

from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.page import Page


@dataclass(frozen=True)
class Site:
    page: Page
    place: Place
    code: str  # of the error there, ours or the partner's
    rulebook: Rulebook


@dataclass(frozen=True)
class Fix:
    title: str  # an imperative, the same at every place that has this fault
    result: Copy
    doubt: str = ""  # what it guesses; empty if it is certain and loses nothing
