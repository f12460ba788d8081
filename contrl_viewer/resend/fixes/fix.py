"""A fix, and the place that one is looked for at."""

from dataclasses import dataclass
from enum import Enum, auto

from contrl_viewer.check.fault import Code
from contrl_viewer.check.segments import DATE_ID, segment_faults
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.edifact.tokenizer import Span
from contrl_viewer.resend import edits
from contrl_viewer.resend.copy import Copy
from contrl_viewer.resend.excerpt import CopyExcerpt
from contrl_viewer.resend.parts import StablePlace

_SHORTEST_TEXT = 17  # what allows fewer characters is a code or a number


class FixKind(Enum):
    EDIT = auto()  # the user's own, repeated
    RELEASE_TERMINATOR = auto()
    RELEASE_ELEMENT = auto()
    RELEASE_COMPONENT = auto()
    RELEASE_RELEASE = auto()
    RELEASE_TRAILING = auto()
    DROP_RELEASE = auto()
    DROP_EMPTY_SEGMENT = auto()
    DROP_TRAILING = auto()
    DROP_SPACES = auto()
    DROP_BREAK = auto()
    SPACE_FOR_BREAK = auto()
    TERMINATOR = auto()
    STRAIGHTEN = auto()
    ADVICE = auto()
    ENCODING = auto()
    DECIMAL_MARK = auto()
    DECIMAL_DIGITS = auto()
    CONTINUATION = auto()
    ONLY_CODE = auto()
    TRAILER = auto()
    COUNT = auto()
    REFERENCE = auto()


@dataclass(frozen=True)
class Fix:
    kind: FixKind  # by which the same fix is found at other places
    title: str  # an imperative
    result: Copy
    doubt: str = ""  # the other reading; empty only if there is none


@dataclass(frozen=True)
class Site:
    excerpt: CopyExcerpt
    place: Place
    code: str  # of the error there, ours or the partner's
    rulebook: Rulebook

    def replacing(self, spans: list[Span], text: bytes) -> Copy:
        return edits.splice(self.excerpt, self.place, [(span, text) for span in spans])

    def releasing(self, offsets: list[int]) -> Copy:
        release = self.place.interchange.characters.release
        return self.replacing([Span(each, each) for each in offsets], release)

    def has_errors(self, copy: Copy, spots: list[StablePlace], *ignored: Code) -> bool:
        """Whether any of these segments has one in that state of the copy."""
        excerpt = self.excerpt if copy is self.excerpt.copy else CopyExcerpt(copy, spots[0].key)
        places = (excerpt.place_of(StablePlace(spot.key, spot.origin)) for spot in spots)
        return any(
            not fault.is_warning and fault.code not in ignored
            for place in places
            if place and place.segment
            for fault in segment_faults(place, self.rulebook)
        )

    def is_text(self, place: Place) -> bool:
        """Whether a value is known to be a name, a text or an identifier."""
        spec = self.rulebook.spec_at(first_component(place))
        form = spec.format if spec and spec.id != DATE_ID else None
        return bool(form and form.kind != "n" and form.length >= _SHORTEST_TEXT)


def first_component(place: Place) -> Place:
    """An element stands for its first component."""
    return place.inside(place.element or 1, place.component or 1, place.occurrence)


def first_doubt(doubts: dict[str, object]) -> str:
    return next((text for text, holds in doubts.items() if holds), "")
