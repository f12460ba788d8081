"""What the list of findings holds, and the two lines that each entry is shown with."""

from collections.abc import Sequence
from dataclasses import dataclass

from contrl_viewer.contrl.report import Level
from contrl_viewer.diagnose.finding import NO_SUBJECT, Finding
from contrl_viewer.diagnose.location import Resolution
from contrl_viewer.wording import capitalised, quoted, shortened

_DOUBTS = {Resolution.AMBIGUOUS: "several places fit", Resolution.UNRESOLVED: "not located"}


@dataclass(frozen=True, eq=False)
class NoteRow:
    """A row that is no finding."""

    glyph: str
    text: str
    payload: object = None


@dataclass(frozen=True, eq=False)
class Fold:
    """One row that stands for several findings, and opens to list them."""

    title: str
    reach: str  # such as "200 invoices"
    example: Finding
    findings: Sequence[Finding]


Entry = Finding | NoteRow


@dataclass(frozen=True, eq=False)
class Section:
    heading: str
    entries: Sequence[Entry | Fold]


Item = Entry | Fold | Section


def glyph_of(entry: Entry | Fold) -> str:
    if isinstance(entry, NoteRow):
        return entry.glyph
    finding = entry.example if isinstance(entry, Fold) else entry
    return "warning" if finding.is_warning else "ours" if finding.is_ours else "error"


def lines_of(item: Item, *, is_nested: bool = False) -> tuple[str, str]:
    if isinstance(item, Section):
        return item.heading, ""
    if isinstance(item, NoteRow):
        return item.text, ""
    if isinstance(item, Fold):
        if len(item.findings) == 1:
            only = item.example
            is_in_title = only.has_reason and not (only.is_located or only.is_told_only_in_words)
            doubt = "" if is_in_title else _doubt(only)
            return item.title, _joined(_owner(only), _segment(only), doubt)
        return item.title, _joined(item.reach, shortened(item.example.numbers.tag or "", 12))
    if is_nested:
        place = item.place
        value = quoted(place.value) if place and place.value and not place.may_be_password else ""
        return capitalised(_owner(item)), _joined(_segment(item), _doubt(item), value)
    return item.heading, _joined(_owner(item), _segment(item), _element(item), _doubt(item))


def _joined(*parts: str) -> str:
    return capitalised(" · ".join(filter(None, parts)))


def _owner(finding: Finding) -> str:
    numbers = finding.numbers
    if finding.place:
        return finding.place.owner_name
    message = finding.anchor.message if finding.anchor else None
    if message and message.reference == numbers.message and not finding.location.candidates:
        return message.name
    if numbers.message or numbers.group:
        noun = "message" if numbers.message else "group"
        return f"{noun} {shortened(numbers.message or numbers.group or '', 20)}"
    return "the interchange" if finding.level == Level.UCI else ""


def _segment(finding: Finding) -> str:
    number, tag = finding.numbers.segment, shortened(finding.numbers.tag or "", 12)
    text, is_gap = tag, finding.is_about_gap
    if number:
        text = f"after segment {number}" if is_gap else f"segment {number}"
        text += f" ({tag})" if tag and not is_gap else ""
    return text


def _doubt(finding: Finding) -> str:
    return "" if finding.location is NO_SUBJECT else _DOUBTS.get(finding.location.resolution, "")


def _element(finding: Finding) -> str:
    numbers = finding.numbers
    if spec := finding.spec:
        return spec.label
    component = f":{numbers.component}" if numbers.component else ""
    return f"element {numbers.element}{component}" if numbers.element else ""
