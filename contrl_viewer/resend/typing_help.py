"""What to tell a person who is typing a value: its format, its length and its codes."""

import re
from dataclasses import dataclass, replace

from contrl_viewer.check.fault import Code
from contrl_viewer.check.segments import DATE_TAG
from contrl_viewer.check.values import DATE_PICTURES, ValueRules, date_problem
from contrl_viewer.diagnose.precedents.precedents import Precedents
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.rulebook import Rulebook
from contrl_viewer.edifact.place import Place
from contrl_viewer.resend.checking.todo import Item
from contrl_viewer.resend.edits import BREAK_SIGN
from contrl_viewer.wording import capitalised, counted, listed, paged, quoted, visible

_KINDS = {"a": "letters", "n": "a number", "an": "text"}


@dataclass(frozen=True)
class Hint:
    text: str
    is_problem: bool = False


def value_place(place: Place, rulebook: Rulebook) -> Place:
    """The single value to edit for an element: of a composite, its first component."""
    assert place.element is not None and place.field is not None
    spec = rulebook.spec_at(place)
    is_composite = bool(spec and spec.components) or len(place.field.components) > 1
    is_repeated = len(place.field.occurrences) > 1
    if place.component or not (is_composite or is_repeated):
        return place
    return place.inside(place.element, 1 if is_composite else None, place.occurrence or None)


def typed_form(place: Place) -> str:
    """A value as plain text, or a segment as raw text. Line breaks show, for the user to decide."""
    tokenizer = place.interchange.tokenizer
    text = tokenizer.data[slice(*place.span)]
    if place.element:
        text = b"".join(tokenizer.patterns.released.split(text))
    return re.sub(r"[\r\n]+", BREAK_SIGN, tokenizer.decode(text))


def value_hint(text: str, place: Place, rulebook: Rulebook) -> Hint:
    text, spec = text.replace(BREAK_SIGN, "\n"), rulebook.binding_spec_at(place)
    if (picture := _date_picture(place)) and text:
        problem = date_problem(text, picture)
        return Hint(problem.text(name="It") if problem else f"A date as {picture}", bool(problem))
    form = spec.format if spec else None
    length = form.length_of(text) if form else len(text)
    if form is None:
        facts = f"{counted(length, 'character')}; the format is not known"
    else:
        unit = "digit" if form.kind == "n" else "character"
        bound = "exactly " if form.is_fixed else ""
        facts = f"{form} ({_KINDS[form.kind]}) · {length:,} of {bound}{counted(form.length, unit)}"
    problems = ValueRules.of(place.interchange).problems(text, form) if text else []
    if problems:
        is_length = problems[0].kind.code in (
            Code.TOO_LONG,
            Code.TOO_SHORT,
        )  # which the facts show already
        return Hint(
            facts if is_length else f"{facts} · {problems[0].text(name='It')}", is_problem=True
        )
    if text and spec and spec.is_unused:
        return Hint(f"{spec.guide} does not use this, so it must be empty", is_problem=True)
    if text and spec and spec.codes and text not in spec.codes:
        return Hint(f"{facts} · {spec.guide} allows only {listed([*spec.codes], 'or')}", True)
    meaning = rulebook.codes_at(place).get(text)
    return Hint(f"{facts} · {meaning}" if meaning else facts)


def _date_picture(place: Place) -> str:
    is_date = (place.tag, place.element, place.component) == (DATE_TAG, 2, 2)
    return DATE_PICTURES.get(place.inside(2, 3).value or "", "") if is_date else ""


def segment_hint(text: str, place: Place, rulebook: Rulebook) -> Hint:
    characters = place.interchange.characters
    layout, release = rulebook.segment(text[:3]), characters.release.decode("latin-1")
    special = visible("  ".join(characters.special.decode("latin-1")))
    advice = f"In data, put “{release}” before each of these:  {special}" * bool(release)
    return Hint(" · ".join(filter(None, [layout.name if layout else "", advice])))


def codes_at(place: Place, library: Library, precedents: Precedents | None) -> dict[str, str]:
    """With their meanings: those accepted there, those of a PDF guide, then those of the list."""
    rulebook, found = library.rulebook_at(place), library.look_up(place)
    known, spec = dict(rulebook.codes_at(place)), rulebook.spec_at(place)
    if found and spec and spec.is_code:
        where = f"in the guide, {paged(found.pages)}"
        guided = {
            code: ", ".join(filter(None, [known.get(code, meaning), where]))
            for code, meaning in found.codes.items()
        }
        known = guided | known | guided
    accepted = {
        code: ", ".join(filter(None, [known.get(code), "in accepted messages"]))
        for code in (precedents.values_at(place) if precedents else ())
    }
    return accepted | {code: name for code, name in known.items() if code not in accepted}


def start_of_missing(
    item: Item, gap: Place, rulebook: Rulebook, precedents: Precedents | None
) -> str:
    """The tag of the segment that belongs in a gap, with a guide's qualifier. Never its data."""
    tags = [item.fault.tag if item.fault else "", item.finding.missing_tag if item.finding else ""]
    tags.append(item.lacking[:3])
    if gap.message and precedents:
        lacking = precedents.gaps(gap.message)
        tags += [each.name[:3] for each in lacking if each.place.span == gap.span]
    tag = next(filter(None, tags), "")
    start, layout = tag and f"{tag}+", rulebook.layout_at(replace(gap, tag=tag))
    if layout and layout.tag == tag and layout.label != tag and len(layout.qualifiers) == 1:
        start = layout.label
    characters = gap.interchange.characters
    own = (characters.element + characters.component).decode("latin-1")
    return start.translate(str.maketrans("+:", own))


def example_of(tag: str, gap: Place, precedents: Precedents | None) -> str:
    """How an accepted message has the segment that is missing here."""
    message = gap.message
    if not (precedents and message and (profile := precedents.profile_for(message))):
        return ""
    names = [each.name for each in precedents.gaps(message) if each.place.span == gap.span]
    examples = (
        f"{capitalised(outline.message.name)}, which was accepted, has "
        f"{quoted(outline.segment(index).written)}."
        for outline in profile.outlines[:1]
        for index, name in enumerate(outline.shape.names)
        if name in names and name[:3] == tag
    )
    return next(examples, "")
