"""What to do about a fault, in words that fit its element."""

from contrl_viewer.check.fault import Code, Fault
from contrl_viewer.contrl.codes import Meaning, error_meanings
from contrl_viewer.directory.library import Library
from contrl_viewer.directory.model import ElementSpec

_LONGEST_CODE = 3


def advice_on(fault: Fault, library: Library) -> str:
    meaning, place = own_meanings(fault)[0], fault.place
    advice = meaning.plain_advice or meaning.advice
    rulebook = library.rulebook_at(place)
    if fault.code != Code.TOO_LONG or not place.element or not (spec := rulebook.spec_at(place)):
        return advice
    if is_code(spec):
        return "Send the code for it, not a word; cutting it off may give another code."
    if spec.format and spec.format.kind == "n":
        return "Send fewer digits, such as without zeros in front or needless decimals."
    following = place.inside(place.element, (place.component or 1) + 1, place.occurrence)
    after = rulebook.spec_at(following)
    if after and after.id == spec.id and following.is_absent:
        return "Shorten the value, or continue it in the next component."
    return advice


def is_code(spec: ElementSpec) -> bool:
    form = spec.format
    return form is not None and form.kind != "n" and form.length <= _LONGEST_CODE


def own_meanings(fault: Fault) -> tuple[Meaning, ...]:
    return error_meanings(fault.code, "un4" if fault.place.interchange.syntax == 4 else "un3")
